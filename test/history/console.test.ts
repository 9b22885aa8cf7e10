import { expect, onTestFinished, test } from 'vitest';
import { findings, hasChromium, launchChromium, logIn, openPage } from '../console/browser.js';
import { User } from '../console/support.js';
import { registryForFile } from '../support/registry.js';
import { binding, business, keys, keysIn, service } from '../support/xml.js';

const registry = await registryForFile();
const orders = service('Orders', { bindings: [binding('https://bakery.example/orders')] });

async function browsing({ user }: { user: string }) {
  const visitor = new User(registry.url);
  await visitor.submit(await visitor.open('/uddi/login'), { user, password: 'secret' });
  return visitor;
}

test('"Recently changed" puts a business first when only an endpoint of it has changed, and pages say when', async () => {
  const publish = await registry.newPublisher();
  const saved = keysIn(await publish('save_business', business('First', { services: [orders] })));
  await publish('save_business', business('Second'));
  const visitor = new User(registry.url);
  expect((await visitor.open('/uddi/')).rows.slice(0, 2)).toEqual(['Second', 'First']);
  await publish('save_binding', binding('https://new.example/', { key: saved.binding, serviceKey: saved.service }));
  const home = await visitor.open('/uddi/');
  expect(home.rows.slice(0, 2)).toEqual(['First', 'Second']);
  expect(home.text).toMatch(/First \d{4}-\d\d-\d\d [\d:]+ UTC/);
  const timeOn = async (path: string) =>
    /Last changed.*?<time date[Tt]ime="([^"]+)"/.exec((await visitor.open(path)).main)?.[1];
  const changed = await timeOn(`/uddi/bindings/${saved.binding}`);
  expect(Date.parse((await timeOn(`/uddi/businesses/${saved.business}`)) ?? '')).toBeGreaterThanOrEqual(
    Date.parse(changed ?? ''),
  );
});

test('a form that is sent twice undoes once, and nobody else sees the history or what was deleted', async () => {
  const publish = await registry.newPublisher();
  const key = keysIn(await publish('save_business', business('Private', { services: [orders] }))).business;
  await publish('delete_business', keys('business', key));
  const [owner, stranger] = [await browsing(publish), await browsing(await registry.newPublisher())];
  for (const page of ['history', 'undo']) {
    const { status, html } = await stranger.open(`/uddi/businesses/${key}/${page}`);
    expect([status, html.includes('Private')]).toEqual([403, false]);
  }
  expect((await stranger.open('/uddi/deleted')).text).toContain('Nothing that was deleted');
  const list = await owner.open('/uddi/deleted');
  expect(list.text).not.toContain('Orders');
  const form = await owner.open(list.href('Restore'));
  expect((await owner.submit(form)).text).toContain('Undone.');
  expect((await owner.submit(form)).text).toContain('has changed since');
  expect((await registry.inquire('get_businessDetail', keys('business', key))).code).toBe('E_success');
  expect((await owner.open('/uddi/deleted')).text).toContain('Nothing that was deleted');
});

test.skipIf(!hasChromium)(
  'in Chromium, a publisher undoes an edit and a delete, and goes back to a version',
  async () => {
    const publish = await registry.newPublisher();
    const key = keysIn(await publish('save_business', business('Bakery', { services: [orders] }))).business;
    const stored = async () => (await registry.inquire('get_businessDetail', keys('business', key))).text;
    const original = await stored();
    await publish('save_business', business('Bakery &lt;b>', { key }));
    const mistaken = await stored();

    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const { page, complaints } = await openPage(browser, registry.url);
    const main = page.getByRole('main');
    const press = (name: string) => main.getByRole('button', { name }).first().click();
    const follow = (name: string) => main.getByRole('link', { name }).first().click();
    const audit = async (heading: string) => {
      await page.getByRole('heading', { level: 1, name: heading }).waitFor();
      await page.waitForLoadState();
      for (const width of [375, 1280]) {
        await page.setViewportSize({ width, height: 800 });
        complaints.push(...(await findings(page)));
      }
    };
    await logIn(page, publish.user, 'secret');

    await page.goto(`/uddi/businesses/${key}`);
    await follow('History');
    await audit('History of Bakery <b>');
    expect(await main.locator('del').allTextContents()).toEqual(
      expect.arrayContaining(['Before: Bakery', 'Before: Orders']),
    );
    await follow('Undo last change');
    await audit('Undo the last change?');
    await press('Undo');
    await main.getByText('Undone.').waitFor();
    expect(await stored()).toBe(original);

    await follow('Delete');
    await press('Delete business');
    await follow('Recently deleted');
    await audit('Recently deleted');
    await follow('Restore');
    await press('Undo');
    await main.getByText('Undone.').waitFor();
    expect(await stored()).toBe(original);

    await follow('History');
    await main
      .locator('section', { hasText: 'save_business' })
      .first()
      .getByRole('link', { name: 'Restore version' })
      .click();
    await press('Restore');
    await main.getByText('Undone.').waitFor();
    expect(await stored()).toBe(mistaken);
    expect(complaints).toEqual([]);
  },
);
