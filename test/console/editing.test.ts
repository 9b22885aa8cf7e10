import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { eventually } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { newUser, wsdlOf } from './support.js';

const registry = await registryForFile();
const alice = await newUser(registry, 'alice');
const { uddi } = alice;
const editOf = (businessKey: string) => alice.open(`/uddi/businesses/${businessKey}/edit`);
const stored = async (businessKey: string) => (await uddi.getBusinessDetail(businessKey))[0];

describe('an edit', () => {
  test('of one field leaves every other exactly as it was, in all four kinds', async () => {
    const texts = [{ value: 'Two\nlines', lang: 'en' }, { value: 'Retour\rchariot', lang: 'fr' }, { value: '' }];
    const overviewDoc = { descriptions: texts, overviewURL: '' };
    const categoryBag = [
      { tModelKey: CANONICAL.iso3166, keyValue: 'SE' },
      { tModelKey: CANONICAL.generalKeywords, keyName: 'empty', keyValue: '' },
    ];
    const identifierBag = [{ tModelKey: CANONICAL.duns, keyName: '', keyValue: '007' }];
    const [tModel] = await uddi.saveTModel({
      name: 'Full',
      descriptions: texts,
      overviewDoc,
      categoryBag,
      identifierBag,
    });
    const [lender] = await uddi.saveBusiness({ name: 'Lender', businessServices: [{ name: 'Lent' }] });
    const tModelInstanceInfos = [
      {
        tModelKey: tModel.tModelKey,
        descriptions: texts,
        instanceDetails: { descriptions: texts, overviewDoc, instanceParms: 'a=1' },
      },
      { tModelKey: CANONICAL.http, instanceDetails: {} },
    ];
    const accessPoint = { URLType: 'other', value: 'https://full.example.com/' } as const;
    const addressLines = [
      { keyName: 'Street', keyValue: '1', value: 'Quay' },
      { keyName: '', keyValue: '', value: '' },
    ];
    const [business] = await uddi.saveBusiness({
      names: [{ value: 'Full' }, { value: 'Complet', lang: 'fr' }],
      descriptions: texts,
      discoveryURLs: [{ useType: '', value: 'https://full.example.com/about' }],
      contacts: [
        {
          useType: '',
          personName: 'Desk',
          descriptions: texts,
          phones: [{ useType: 'fax', value: '1' }],
          emails: ['a@example.com', 'b@example.com'],
          addresses: [{ useType: 'post', sortCode: 'A', tModelKey: tModel.tModelKey, addressLines }, {}],
        },
      ],
      businessServices: [
        {
          name: 'Own',
          descriptions: texts,
          categoryBag,
          bindingTemplates: [{ descriptions: texts, accessPoint, tModelInstanceInfos }],
        },
        lender.businessServices[0],
      ],
      categoryBag,
      identifierBag,
    });
    const [service] = business.businessServices;
    const [binding] = service.bindingTemplates;
    for (const [path, field, target] of [
      [`businesses/${business.businessKey}`, 'names.0.value', business.names[0]],
      [`services/${service.serviceKey}`, 'names.0.value', service.names[0]],
      [`bindings/${binding.bindingKey}`, 'descriptions.0.value', binding.descriptions[0]],
      [`tmodels/${tModel.tModelKey}`, 'name.value', tModel.name],
    ] as const) {
      expect((await alice.submit(await alice.open(`/uddi/${path}/edit`), { [field]: ' Edited ' })).text).toContain(
        'Saved.',
      );
      target.value = 'Edited';
      expect(await stored(business.businessKey)).toEqual(business);
      expect(await uddi.getTModelDetail(tModel.tModelKey)).toEqual([tModel]);
    }
  });

  test('adds and removes rows without JavaScript, and saves nothing until asked', async () => {
    const [{ businessKey }] = await uddi.saveBusiness({
      name: 'Rows',
      contacts: [{ personName: 'A' }, { personName: 'B', phones: ['2'] }],
    });
    let page = await editOf(businessKey);
    page = await alice.submit(page, { ...page.button('Remove contact 1'), 'names.0.value': 'Typed early' });
    for (const label of ['Add a category', 'Open Places', 'Open Sweden', 'Choose Stockholm', 'Add a contact']) {
      page = await alice.submit(page, page.button(label));
    }
    expect((await stored(businessKey)).contacts).toHaveLength(2);
    await alice.submit(page);
    expect(await stored(businessKey)).toMatchObject({
      names: [{ value: 'Typed early' }],
      contacts: [{ personName: 'B', phones: [{ value: '2' }] }],
      categoryBag: [{ tModelKey: CANONICAL.iso3166, keyValue: 'SE-AB' }],
    });
  });

  test('of an address takes its URLType along', async () => {
    const bindingTemplates = [{ accessPoint: 'http://old.example.com/' }];
    const [business] = await uddi.saveBusiness({ name: 'Moving', businessServices: [{ name: 'S', bindingTemplates }] });
    const { bindingKey } = business.businessServices[0].bindingTemplates[0];
    await alice.submit(await alice.open(`/uddi/bindings/${bindingKey}/edit`), {
      'accessPoint.value': 'https://new.example.com/',
    });
    expect((await uddi.getBindingDetail(bindingKey))[0].accessPoint?.URLType).toBe('https');
  });
});

describe('a newer change', () => {
  test('is overwritten only on request', async () => {
    const [business] = await uddi.saveBusiness({ name: 'Contested' });
    const form = await editOf(business.businessKey);
    await uddi.saveBusiness({ ...business, description: 'Newer' });
    const refused = await alice.submit(form, { 'names.0.value': 'Mine' });
    expect([refused.status, refused.form().fields.get('names.0.value')]).toEqual([409, 'Mine']);
    expect((await alice.submit(refused)).status).toBe(409);
    expect(await stored(business.businessKey)).toMatchObject({
      names: [{ value: 'Contested' }],
      descriptions: [{ value: 'Newer' }],
    });
    await alice.submit(refused, refused.button('Overwrite'));
    expect(await stored(business.businessKey)).toMatchObject({ names: [{ value: 'Mine' }], descriptions: [] });
  });

  test('to the services of a business is kept, and is no conflict', async () => {
    const [{ businessKey }] = await uddi.saveBusiness({ name: 'Growing' });
    const form = await editOf(businessKey);
    await uddi.saveService({ businessKey, name: 'Added meanwhile' });
    const page = await alice.submit(form, { 'names.0.value': 'Grown' });
    expect([page.text, page.rows]).toEqual([expect.stringMatching(/Saved\..*Grown/), ['Added meanwhile']]);
  });

  test('is seen even when it lands between the check of the form and the save', async () => {
    const [business] = await uddi.saveBusiness({ name: 'Raced' });
    const form = await editOf(business.businessKey);
    const blocker = new pg.Client(registry.databaseUrl);
    await blocker.connect();
    const waiting = (count: number) =>
      eventually(async () => {
        const sql = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
        expect(await registry.sql(sql)).toHaveLength(count);
      });
    // The SOAP save takes the publisher's lock and stalls, so the form is checked against the old data and queues.
    await blocker.query('begin; lock table audit');
    const first = uddi.saveBusiness({ ...business, name: 'First' });
    await waiting(1);
    const second = alice.submit(form, { 'names.0.value': 'Second' });
    await waiting(2);
    await blocker.end();
    await first;
    expect((await second).status).toBe(409);
    expect((await stored(business.businessKey)).names).toEqual([{ value: 'First' }]);
  });

  test('that deleted the entity is not undone, and what was typed is shown again', async () => {
    const [{ tModelKey }] = await uddi.saveTModel({ name: 'Doomed' });
    const [{ businessKey }] = await uddi.saveBusiness({ name: 'Doomed' });
    const forms = [await alice.open(`/uddi/tmodels/${tModelKey}/edit`), await editOf(businessKey)];
    await uddi.deleteTModel(tModelKey);
    await uddi.deleteBusiness(businessKey);
    for (const form of forms) {
      const page = await alice.submit(form, { 'descriptions.new1.value': 'Typed' });
      expect(page.status).toBeGreaterThanOrEqual(400);
      expect(page.form().fields.get('descriptions.new1.value')).toBe('Typed');
    }
    expect((await uddi.findTModel('Doomed')).tModelInfos).toEqual([]);
    await alice.submit(await alice.open((await alice.open(`/uddi/tmodels/${tModelKey}`)).href('Restore')));
    expect((await uddi.findTModel('Doomed')).tModelInfos).toHaveLength(1);
  });
});

describe('a refused form', () => {
  const category = { categoryBag: 'new1', 'categoryBag.new1.tModelKey': CANONICAL.iso3166 };
  test.each([
    ['no name', { 'names.new1.value': ' ' }, 'names.new1.value'],
    ['a name that would be cut', { 'names.new1.value': 'x'.repeat(256) }, 'names.new1.value'],
    ['a control character', { 'names.new1.value': 'a\u0007b' }, 'names.new1.value'],
    ['a wrong language', { 'names.new1.lang': 'en_US' }, 'names.new1.lang'],
    ['an unknown category', { ...category, 'categoryBag.new1.keyValue': 'Atlantis' }, 'categoryBag.new1.keyValue'],
    ['a contact without a name', { contacts: 'new1', 'contacts.new1.useType': 'sales' }, 'contacts.new1.personName'],
  ])('with %s keeps what was typed and marks the field', async (_what, wrong, field) => {
    const typed = { 'names.new1.value': 'Refused', 'descriptions.new1.value': 'Kept <as> "typed"', ...wrong };
    const page = await alice.submit(await alice.open('/uddi/businesses/new'), typed);
    expect([page.status, page.marked]).toEqual([400, [field]]);
    expect(Object.fromEntries(page.form().fields)).toMatchObject(typed);
    expect((await uddi.findBusiness('Refused')).businessInfos).toEqual([]);
  });

  test('with more rows than a page can hold says so', async () => {
    const contacts = Array.from({ length: 6000 }, (_, index) => `new${index}`).join(' ');
    const page = await alice.submit(await alice.open('/uddi/businesses/new'), { contacts });
    expect([page.status, page.text]).toEqual([400, expect.stringContaining('at most 5000 rows')]);
  });

  test('names the quota that it would exceed, which My entries shows', async () => {
    const limited = await newUser(registry, 'limited', ['uddipublisher']);
    const create = async (name: string) =>
      limited.submit(await limited.open('/uddi/businesses/new'), { 'names.new1.value': name });
    await create('Only');
    const page = await create('One too many');
    expect(page.text).toContain('The limit on businesses is 1');
    expect(page.form().fields.get('names.new1.value')).toBe('One too many');
    const mine = await limited.open('/uddi/mine');
    expect([mine.rows, mine.text]).toEqual([['Only'], expect.stringContaining('Businesses 1 of 1')]);
  });
});

test('a relationship is proposed, shown once the other owner accepts it, and withdrawn', async () => {
  const bob = await newUser(registry);
  const [parent] = await bob.uddi.saveBusiness({ name: 'Parent' });
  const [child] = await uddi.saveBusiness({ name: 'Child' });
  const related = async () => (await alice.open(`/uddi/businesses/${child.businessKey}`)).text;
  const form = await alice.open(`/uddi/relationships?mine=${child.businessKey}`);

  const refused = await alice.submit(form, { role: 'child', other: 'Nobody' }, 'Propose');
  expect([refused.marked, refused.form('Propose').fields.get('role')]).toEqual([['other'], 'child']);
  const proposed = await alice.submit(refused, { other: 'parent', label: 'Owner' }, 'Propose');
  expect(proposed.text).toContain('Parent is the parent of Child Waiting for the other owner');
  expect(await related()).not.toContain('Parent · Owner');

  expect((await bob.open('/uddi/mine')).text).toContain('1 proposed relationship');
  await bob.submit(await bob.open('/uddi/relationships'), {}, 'Accept');
  expect(await related()).toContain('Parent · Owner');
  expect((await bob.open(`/uddi/businesses/${parent.businessKey}`)).text).toContain('Child · Owner');

  await alice.submit(await alice.open('/uddi/relationships'), {}, 'Withdraw');
  expect(await related()).not.toContain('Parent · Owner');
});

describe('an uploaded WSDL', () => {
  const upload = async (files, changes = {}) =>
    alice.upload(await alice.open('/uddi/wsdl'), files, { business: 'Met office', ...changes });
  const publish = (preview, changes = {}) => alice.upload(preview, {}, { ...preview.button('Publish'), ...changes });
  const addresses = async (name: string) =>
    (await uddi.findService(name)).serviceInfos.length === 0 ? [] : (await uddi.resolve(name)).map(({ url }) => url);

  test('is previewed, then published, and updated in place the next time', async () => {
    const preview = await upload({ 'weather.wsdl': wsdlOf('Weather', 'https://one.example.com/') });
    expect(preview.text).toContain('WeatherPort https://one.example.com/ Binding of a port Create');
    expect((await uddi.findTModel('Weather')).tModelInfos).toEqual([]);
    expect((await publish(preview)).text).toContain('Weather Service Created');

    const again = await upload({ 'weather.wsdl': wsdlOf('Weather', 'https://two.example.com/') });
    expect(again.text).toMatch(/WeatherPortType tModel of a portType No change.*Binding of a port Update/);
    await publish(again);
    expect(await addresses('Weather')).toEqual(['https://two.example.com/']);
  });

  test('is previewed again, and not published, if a choice changed after the preview', async () => {
    const preview = await upload({ 'tides.wsdl': wsdlOf('Tides', 'https://tides.example.com/') });
    expect((await publish(preview, { business: 'Harbour' })).text).toContain('Harbour Business Create ');
    expect(await addresses('Tides')).toEqual([]);
  });

  test('keeps its bytes through the preview, whatever its encoding', async () => {
    const bytes = Buffer.from(`\ufeff${wsdlOf('Wide', 'https://wide.example.com/')}`, 'utf16le');
    const published = await publish(await upload({ 'météo.wsdl': bytes }));
    const href = published.links.find(({ text }) => text === 'Wide')?.href ?? '';
    expect((await alice.open(href)).text).toContain('Prévisions à cinq jours');
  });

  test('imports only from the files that come with it', async () => {
    const whole = wsdlOf('Split', 'https://split.example.com/');
    const portType = '<portType name="SplitPortType"/>';
    // The registry's own address: were it fetched, the import would not be reported as missing.
    const main = whole.replace(
      portType,
      `<import location="${registry.url}/uddi/inquiry?wsdl"/><import location="parts/types.wsdl"/>`,
    );
    const preview = await upload({ 'main.wsdl': main, 'types.wsdl': whole.replace(/<binding.*<\/service>/s, '') });
    expect(preview.text).toContain('SplitPortType tModel of a portType Create');
    expect(preview.text).toContain(`The import ${registry.url}/uddi/inquiry?wsdl is left out.`);
  });

  test('that cannot be published says why, and need not be chosen again', async () => {
    expect((await upload({ 'notes.txt': 'Not XML' })).text).toContain('notes.txt cannot be read as WSDL');
    expect((await upload({})).text).toContain('Choose a WSDL file.');
    expect((await upload({ 'huge.wsdl': Buffer.alloc(4 * 2 ** 20) })).text).toContain('larger than 3 MB');
    const refused = await upload({ 'rain.wsdl': wsdlOf('Rain', 'https://rain.example.com/') }, { business: '' });
    expect(refused.marked).toEqual(['business']);
    expect((await alice.upload(refused, {}, { business: 'Met office' })).text).toContain('Rain Service Create');
  });
});
