import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import * as v3 from '../v3/support.js';
import { findings, hasChromium, launchChromium, logIn, openPage } from './browser.js';
import { clientOf, wsdlOf } from './support.js';

describe.skipIf(!hasChromium)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function start(options = {}) {
    const registry = await registryForTest();
    const { page, complaints } = await openPage(browser, registry.url, options);
    const main = page.getByRole('main');
    return {
      registry,
      page,
      main,
      complaints,
      press: (name: string) => main.getByRole('button', { name }).first().click(),
      follow: (name: string) => main.getByRole('link', { name }).first().click(),
      heading: (name: string) => page.getByRole('heading', { level: 1, name }).waitFor(),
      audit: async () => {
        await page.waitForLoadState();
        complaints.push(...(await findings(page)));
      },
    };
  }

  test('a publisher logs in, publishes, finds it by browsing, edits it and deletes it', async () => {
    const { registry, page, main, complaints, press, follow, heading, audit } = await start();
    const uddi = clientOf(registry);
    const field = (label: string) => main.getByLabel(label, { exact: true });
    const picked = (text: string) => main.locator('.item', { hasText: text }).waitFor();
    await page.goto('/');
    await main.getByRole('heading', { name: 'Nothing is published here yet' }).waitFor();
    await audit();
    await logIn(page, 'uddi_publisher', PASSWORDS.uddi_publisher);

    await follow('New tModel');
    await field('Name').fill('Bread ordering');
    await field('Overview URL').fill('https://bakery.example.com/orders.wsdl');
    await press('Add a category');
    await main.getByRole('searchbox').fill('wsdlSpec');
    await press('Choose Specification written in WSDL');
    await picked('UDDI types');
    await press('Save tModel');
    await heading('Bread ordering');

    await page.getByRole('link', { name: 'My entries' }).click();
    await follow('New business');
    await field('Name').fill('Corner Bakery');
    for (const step of [
      'Add a category',
      'Open Industries (NAICS 2017)',
      'Open Manufacturing',
      'Open Food Manufacturing',
    ]) {
      await press(step);
    }
    await main.getByRole('button', { name: 'Choose Bakeries and Tortilla' }).waitFor();
    await audit();
    await press('Choose Bakeries and Tortilla');
    for (const step of ['Add a category', 'Open Places', 'Choose Sweden']) await press(step);
    await picked('Sweden');
    await press('Add a contact');
    await field('Person or role').fill('Order desk');
    await field('Email').fill('orders@bakery.example.com');
    await press('Save business');
    await heading('Corner Bakery');

    await follow('Add a service');
    await field('Name').fill('Orders');
    await field('Name').press('Enter');
    await follow('Add a binding');
    await field('Address').fill('https://bakery.example.com/soap');
    await press('Add an interface');
    await main.getByRole('searchbox').fill('bread');
    await main.getByRole('searchbox').press('Enter');
    await main.getByRole('button', { name: 'uddi-org:inquiry_v2' }).waitFor({ state: 'detached' });
    await press('Choose Bread ordering');
    await picked('Bread ordering');
    await audit();
    await press('Save binding');
    await heading('https://bakery.example.com/soap');
    expect(await uddi.resolve({ interface: 'Bread ordering' })).toMatchObject([
      { url: 'https://bakery.example.com/soap' },
    ]);

    await page.getByRole('link', { name: 'Taxonomies' }).click();
    for (const link of ['Industries (NAICS 2017)', 'Manufacturing 31-33 1', 'Corner Bakery', 'Edit']) {
      await follow(link);
    }
    await field('Name').fill('Corner Bakery & Café');
    await press('Remove category 2');
    await main.getByText('Sweden').waitFor({ state: 'detached' });
    await press('Save business');
    await heading('Corner Bakery & Café');
    const { businessInfos } = await uddi.findBusiness('Corner');
    expect(await uddi.getBusinessDetail(businessInfos[0].businessKey)).toMatchObject([
      {
        categoryBag: [{ tModelKey: CANONICAL.naics2017, keyValue: '3118' }],
        contacts: [{ personName: 'Order desk', emails: [{ value: 'orders@bakery.example.com' }], phones: [] }],
        businessServices: [{ bindingTemplates: [{ accessPoint: { URLType: 'https' } }] }],
      },
    ]);

    await follow('Delete');
    await main.getByText('Its 1 service, 1 binding').waitFor();
    await audit();
    await press('Delete business');
    await heading('My entries');
    expect((await uddi.findBusiness('Corner')).businessInfos).toEqual([]);
    expect(complaints).toEqual([]);
  });

  test('a sample request is edited and sent, and a token carries over to the next', async () => {
    const { page, main, complaints, press, follow } = await start();
    const [request, reply] = [
      main.getByRole('textbox', { name: 'Request' }),
      main.getByRole('group', { name: 'Reply' }),
    ];
    await page.goto('/uddi/publishing');
    await follow('get_authToken');
    await request.fill((await request.inputValue()).replace('cred=""', `cred="${PASSWORDS.uddi_publisher}"`));
    await press('Send');
    await reply.getByText('<authInfo>').waitFor();
    await follow('save_tModel');
    await press('Send');
    await reply.getByText('<name>Example</name>').waitFor();

    await page.goto('/uddi/admin');
    await main.getByLabel('User name').fill('ias_admin');
    await main.getByLabel('Password').fill(PASSWORDS.ias_admin);
    await press('Send');
    await main.getByText('HTTP 200').waitFor();
    expect(await reply.textContent()).toContain('oracle.uddi.server.operatorName');
    expect(complaints).toEqual([]);
  });

  test('a publisher claims a domain, groups categories, projects a service and voids a signature', async () => {
    const { registry, page, main, complaints, press, follow, heading, audit } = await start();
    const field = (label: string) => main.getByLabel(label, { exact: true });
    const send = await v3.domainHolder(registry);
    const signed = v3.name('Signed Ltd') + v3.services(v3.service('', v3.name('Parcels'))) + v3.signature();
    await send('save_business', v3.business(send.key('a/b?c'), signed));
    await logIn(page, send.user, 'secret');

    await follow('New tModel');
    await field('Name').fill('Bakery keys');
    await field('Overview URL').fill('https://bakery.example/keys');
    await press('Another document');
    await main
      .getByRole('group', { name: 'further document 1' })
      .getByLabel('Overview URL')
      .fill('https://bakery.example/more');
    await field('Proposed tModelKey').fill('uddi:bakery.example:keygenerator');
    await audit();
    await press('Save tModel');
    await main.getByRole('link', { name: 'https://bakery.example/more' }).waitFor();

    await page.goto('/uddi/businesses/new');
    await field('Name').fill('Bakery');
    await field('Proposed businessKey').fill('uddi:bakery.example:shop');
    await press('Add a group of categories');
    await main.getByRole('searchbox').fill(v3.HTTP);
    for (const step of ['Choose uddi-org:http', 'Add a member', 'Open Places', 'Choose Sweden']) await press(step);
    await main.getByRole('group', { name: 'member 1' }).waitFor();
    await audit();
    await press('Save business');
    await heading('Bakery');
    await audit();
    await follow('Projections');
    await field('Service').fill('Parcels');
    await press('Add the projection');
    await main.getByRole('button', { name: 'Remove Parcels' }).waitFor();
    await audit();
    const shop = await v3.inquire(registry, 'get_businessDetail', v3.tag('businessKey', 'uddi:bakery.example:shop'));
    expect([shop.one('//keyedReferenceGroup/keyedReference/@keyValue'), shop.one('//businessService/name')]).toEqual([
      'SE',
      'Parcels',
    ]);

    await page.goto('/uddi/');
    await main.getByRole('searchbox').fill(send.key('a/b?c'));
    await press('Search');
    await heading('Signed Ltd');
    await audit();
    await follow('Edit');
    await field('Name').fill('Unsigned Ltd');
    await press('Save business');
    await main.getByText('Nothing is saved yet').waitFor();
    await audit();
    await press('Void the signature and save');
    await heading('Unsigned Ltd');
    expect(await main.getByText('Signed', { exact: true }).count()).toBe(0);

    await page.goto('/uddi/v3/inquiry');
    await press('Send');
    await main.getByRole('group', { name: 'Reply' }).getByText('uddi:bakery.example:shop').waitFor();
    expect(complaints).toEqual([expect.stringContaining('409')]);
  });

  test('without JavaScript, a WSDL is published and a category picked', async () => {
    const { page, main, press, follow, heading } = await start({ javaScriptEnabled: false });
    await logIn(page, 'uddi_publisher', PASSWORDS.uddi_publisher);
    await follow('Publish from WSDL');
    const buffer = Buffer.from(wsdlOf('Weather', 'https://weather.example.com/'));
    await main.getByLabel('WSDL file').setInputFiles({ name: 'weather.wsdl', mimeType: 'text/xml', buffer });
    await main.getByLabel('Business', { exact: true }).fill('Met office');
    await press('Preview');
    await press('Publish');
    await main.getByRole('heading', { name: 'Published' }).waitFor();
    for (const link of ['Met office', 'Edit']) await follow(link);
    await press('Add a category');
    await main.getByRole('searchbox').fill('Iceland');
    await main.getByRole('searchbox').press('Enter');
    await press('Choose Iceland');
    await press('Save business');
    await heading('Met office');
    expect(await main.getByRole('link').allTextContents()).toEqual(expect.arrayContaining(['Iceland', 'Weather']));
  });

  test.each([
    ['wide and light', { viewport: { width: 1280, height: 800 } }],
    ['narrow and dark', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' }],
  ])('no page, %s, has a serious axe-core finding or scrolls sideways', async (_look, options) => {
    const { registry, page, complaints, follow, audit } = await start(options);
    const flags = ['--url', registry.url, '--data-dir', scratchFolder(), '--user', 'ias_admin'];
    expect(
      (await run('uddi-registry', ['demo', ...flags], { env: { UDDI_PASSWORD: PASSWORDS.ias_admin } })).status,
    ).toBe(0);
    await logIn(page, 'ias_admin', PASSWORDS.ias_admin);
    const managing = [
      'properties',
      'users',
      'users?name=uddi_publisher1',
      'quotas',
      'value-sets',
      'audit',
      'replication',
    ];
    const browsing = ['', 'search?q=freight', 'taxonomies', `taxonomies/${CANONICAL.naics2017}?value=48-49`];
    for (const path of [
      ...managing.map((one) => `manage/${one}`),
      ...browsing,
      'login',
      'publishing',
      'v3/publishing',
      'mine',
      'relationships',
      'wsdl',
      'dead-endpoints',
      'businesses',
    ]) {
      await page.goto(`/uddi/${path}`);
      await audit();
    }
    for (const link of [
      'Larkspur Freight',
      'Edit',
      'Cancel',
      'Consignment tracking',
      'https://api.',
      'Shipment tracking',
    ]) {
      await follow(link);
      await audit();
    }
    expect(complaints).toEqual([]);
  });
});
