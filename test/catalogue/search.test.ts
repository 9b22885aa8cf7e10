import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { clientOf, User } from '../console/support.js';
import { uddiadminOk } from '../support/admin.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { fileOf, registryForFile, registryForTest, scratchFolder } from '../support/registry.js';

const registry = await registryForFile();
const uddi = clientOf(registry);

async function searchOnce(q: string, more = '', { url } = registry) {
  const response = await fetch(`${url}/api/v1/search?q=${encodeURIComponent(q)}${more}`);
  return { status: response.status, ...JSON.parse(await response.text()) };
}

/** On a slow machine a search may run out of time, and then it says so. */
async function search(...args: Parameters<typeof searchOnce>) {
  for (;;) {
    const reply = await searchOnce(...args);
    if (!reply.incomplete) return reply;
  }
}

const names = async (q: string, more = '', at = registry) => (await search(q, more, at)).items.map(({ name }) => name);

const marked = ({ matches }) =>
  matches.map(({ field, text, marks }) => [field, ...marks.map(({ start, end }) => text.slice(start, end))]);

const [port] = await uddi.saveTModel({
  name: 'BillingPort',
  categoryBag: [{ tModelKey: CANONICAL.xmlNamespace, keyValue: 'urn:zephyr:accounts' }],
});
const [mill] = await uddi.saveBusiness([
  {
    names: ['Société Łódź Mühle', { value: '東京製粉', lang: 'ja' }],
    description: 'Grinds <b>spelt</b> & rye',
    identifierBag: [{ tModelKey: CANONICAL.duns, keyValue: '12-345-6789' }],
    businessServices: [
      {
        name: 'getRefundInvoiceXMLFile',
        bindingTemplates: [
          { accessPoint: 'https://user:hunter2@pay.mill.example/private', description: 'Sandbox' },
          { accessPoint: 'mailto:desk@post.example' },
        ],
      },
    ],
  },
  { name: 'Straße Δέλτα' },
]);
const [MILL, REFUND] = ['Société Łódź Mühle', 'getRefundInvoiceXMLFile'];

test.each([
  ['MUHLE lodz societe', [MILL]],
  ['Mu\u0308hle', [MILL]],
  ['strasse ΔΕΛΤΑ', ['Straße Δέλτα']],
  ['製粉', [MILL]],
  ['rye mühle', [MILL]],
  ['spel', [MILL]],
  ['12-345-6789', [MILL]],
  ['123456789', [MILL]],
  ['invoice', [REFUND]],
  ['invoices', [REFUND]],
  ['REFUNDINVOICE', [REFUND]],
  ['file xml refund', [REFUND]],
  ['pay.mill.example', [REFUND]],
  ['post.example sandbox', [REFUND]],
  ['urn:zephyr:accounts', ['BillingPort']],
  ["rye' | !(spelt:*) \\", [MILL]],
  ['rye invoice', []],
  ['hunter2', []],
  ['678', []],
])('%s finds %j', async (q, expected) => {
  expect(await names(q)).toEqual(expected);
});

test('a hit says where it is and what matched', async () => {
  const { items, truncated, incomplete } = await search('mill invoice');
  expect([truncated, incomplete]).toEqual([false, false]);
  const { serviceKey } = mill.businessServices[0];
  expect(items).toMatchObject([
    { kind: 'service', key: serviceKey, businessKey: mill.businessKey, businessName: MILL },
  ]);
  expect(marked(items[0])).toEqual([
    ['name', 'Invoice'],
    ['host', 'mill'],
  ]);
  expect(marked((await search('lodz 123456789')).items[0])).toEqual([
    ['name', 'Łódź'],
    ['identifier', '12-345-6789'],
  ]);
});

test('a whole name comes first, then names, then other texts, and built-in tModels last', async () => {
  await uddi.saveBusiness([
    {
      name: 'By host',
      businessServices: [{ name: 'Hosted', bindingTemplates: [{ accessPoint: 'http://fax.example' }] }],
    },
    { name: 'Described', description: 'Send a fax' },
    { name: 'Faxes' },
    { name: 'Fax and post bureau' },
    { name: 'Fax bureau' },
    { name: 'FAX' },
  ]);
  const { items } = await search('fax');
  const own = ['FAX', 'Fax bureau', 'Fax and post bureau', 'Faxes', 'Described', 'Hosted'];
  expect(items.slice(0, 7).map(({ name }) => name)).toEqual([...own, 'uddi-org:fax']);
  expect(items.filter(({ builtIn }) => !builtIn)).toHaveLength(own.length);
  expect(await names('fax', '&kind=service')).toEqual(['Hosted']);
});

test('every acknowledged write shows in the next search, through any process', async () => {
  const other = await registryForTest({ databaseUrl: registry.databaseUrl });
  const found = (q: string) => names(q, '', other);
  const [{ businessKey, businessServices }] = await uddi.saveBusiness([
    { name: 'Okapi', businessServices: [{ name: 'Tapir' }, { name: 'Ibex' }] },
  ]);
  const [tapir, ibex] = businessServices;
  expect(await found('okapi')).toEqual(['Okapi']);
  const [binding] = await uddi.saveBinding({ serviceKey: tapir.serviceKey, accessPoint: 'http://quokka.example/' });
  expect(await found('quokka')).toEqual(['Tapir']);
  await uddi.saveBinding({ ...binding, serviceKey: ibex.serviceKey });
  expect(await found('quokka')).toEqual(['Ibex']);
  await uddi.deleteBinding(binding.bindingKey);
  expect(await found('quokka')).toEqual([]);
  await uddi.saveService({ businessKey, serviceKey: tapir.serviceKey, name: 'Lemur' });
  expect([await found('tapir'), await found('lemur')]).toEqual([[], ['Lemur']]);
  const [tModel] = await uddi.saveTModel({ name: 'Okapi port' });
  expect(await found('okapi')).toEqual(['Okapi', 'Okapi port']);
  await uddi.deleteTModel(tModel.tModelKey);
  await uddi.deleteBusiness(businessKey);
  expect([await found('okapi'), await found('lemur')]).toEqual([[], []]);
  expect(await registry.sql("select from word_entry where words @@ 'okapi | lemur | ibex | quokka'")).toEqual([]);
});

test('writers who search at the same time each find their own', async () => {
  const write = async (writer: number) => {
    for (let turn = 0; turn < 5; turn++) {
      const name = `Racer ${100 * writer + turn}`;
      await uddi.saveTModel({ name });
      expect(await names(name)).toEqual([name]);
    }
  };
  await Promise.all([1, 2, 3, 4].map(write));
});

test('operations are found, also when they change and their entity does not', async () => {
  const values = [port.tModelKey.slice('uuid:'.length)];
  await registry.sql(
    "insert into contract_version values ('tModel', $1, 1, now(), '', 1e9, '{}', '{}', '{}', '[]')",
    values,
  );
  await registry.sql("insert into contract_operation values ('tModel', $1, 0, 'CancelVoucher', '{}')", values);
  expect((await search('voucher')).items.map(marked)).toEqual([[['operation', 'Voucher']]]);
  await registry.sql('delete from contract_operation where key = $1', values);
  expect(await names('voucher')).toEqual([]);
});

test('an entity with more words than the index takes is found by its first', async () => {
  const ideographs = (seed: number) => Array.from({ length: 250 }, (_, at) => String.fromCodePoint(0x4e00 + seed + at));
  const bindingTemplates = Array.from({ length: 60 }, (_, index) => ({
    accessPoint: `http://${'a1'.repeat(30)}.h${index}.example/`,
    description: ideographs(250 * index).join(''),
  }));
  await uddi.saveBusiness({ name: 'ﷺ'.repeat(255), businessServices: [{ name: 'Verbose', bindingTemplates }] });
  expect(await names('verbose 一 h0')).toEqual(['Verbose']);
});

test('pages list each ranked hit once, keep the best, and say when more match', async () => {
  const own = await registryForTest();
  const many = Array.from({ length: 600 }, (_, index) => ({ name: `Lot ${index}`, description: 'A widget' }));
  await clientOf(own).saveTModel([...many, { name: 'Widget works' }]);
  const listed: string[] = [];
  for (let cursor: string | undefined = ''; cursor !== undefined;) {
    const page = await search('widget', `&limit=1000&cursor=${cursor}`, own);
    expect([page.items.length, page.truncated]).toEqual([100, true]);
    listed.push(...page.items.map(({ name }) => name));
    cursor = page.nextCursor;
  }
  expect([listed[0], listed.length, new Set(listed).size]).toEqual(['Widget works', 500, 500]);
});

test.each([
  ['', '', 'The parameter q is required.'],
  ['?!', '', 'A search needs a word'],
  ['a'.repeat(256), '', 'at most 255 characters'],
  [Array.from({ length: 33 }, (_, index) => index).join(' '), '', 'at most 32 words'],
  ['a', '&kind=binding', 'business, service or tModel'],
  ['a', '&cursor=x', 'nextCursor'],
])('the search for %j%s is refused', async (q, more, message) => {
  expect(await search(q, more)).toMatchObject({ status: 400, error: { message: expect.stringContaining(message) } });
});

describe('the index is worked out again', () => {
  test('after a restore, without waiting for a search', async () => {
    const [file, target] = [`${fileOf('')}.backup`, await registryForTest()];
    await uddiadminOk(registry, '-backup', file);
    expect(await names('rye', '', target)).toEqual([]);
    await uddiadminOk(target, '-restore', file);
    await eventually(async () =>
      expect(await target.sql("select from word_entry where words @@ 'rye'")).toHaveLength(1),
    );
    expect(await names('rye', '', target)).toEqual([MILL]);
  });

  test('when the change log no longer reaches back to it', async () => {
    const own = await registryForTest();
    await search('anything', '', own);
    await clientOf(own).saveBusiness({ name: 'Forgotten' });
    await own.sql(
      'delete from version; delete from change; select settle_changes(); update change_log set kept_since = closed_at',
    );
    expect(await names('forgotten', '', own)).toEqual(['Forgotten']);
  });
});

test('a search that cannot catch up answers from what there is, and says so', async () => {
  const own = await registryForTest();
  await clientOf(own).saveBusiness({ name: 'Early bird' });
  await search('bird', '', own);
  await own.running.registry.db.transaction([{ on: 'words' }], async () => {
    await clientOf(own).saveBusiness({ name: 'Late bird' });
    expect(await searchOnce('bird', '', own)).toMatchObject({ items: [{ name: 'Early bird' }], incomplete: true });
  });
  expect(await names('bird', '', own)).toHaveLength(2);
});

test('the console has the box in its header, and marks what matched as text', async () => {
  const visitor = new User(registry.url);
  expect((await visitor.open('/uddi/taxonomies')).html).toMatch(/<header.*action="\/uddi\/search".*<\/header>/s);
  const page = await visitor.open('/uddi/search?q=spelt+societe');
  expect(page.rows).toEqual([MILL]);
  expect(page.main).toContain('Grinds &lt;b><mark>spelt</mark>&lt;/b>');
  expect((await visitor.open(page.href('Services'))).text).toContain('Nothing holds all of these words');
  expect(await visitor.open('/uddi/search?q=%25')).toMatchObject({ status: 400 });
  expect(await visitor.open('/uddi/search')).toMatchObject({ status: 200 });
});

test("the console lists built-in tModels apart from publishers' own", async () => {
  const visitor = new User(registry.url);
  const own = await visitor.open('/uddi/tmodels');
  expect(own.rows[0]).toBe('BillingPort');
  expect(own.rows.join()).not.toContain('-org:');
  const none = await visitor.open('/uddi/tmodels?name=org:fax');
  expect([none.rows, (await visitor.open(none.href('Built in'))).rows]).toEqual([[], ['uddi-org:fax']]);
});

test('the command searches, and logs in only where inquiry is protected', async () => {
  const command = (url: string, env: object, ...args: string[]) =>
    run('uddi-registry', ['search', '--url', url, '--data-dir', scratchFolder(), ...args], { env: { ...env } });
  expect((await command(registry.url, {}, 'mill', 'invoice')).stdout).toMatch(
    /service +getRefundInvoiceXMLFile +Société Łódź Mühle +[\dA-F-]{36} +host: pay.mill.example/,
  );
  expect(await command(registry.url, {}, 'x', '--kind', 'binding')).toMatchObject({ status: 2 });
  const closed = await registryForTest({ protectInquiry: 'true', databaseUrl: registry.databaseUrl });
  const { stdout } = await command(
    closed.url,
    { UDDI_PASSWORD: PASSWORDS.uddi_publisher },
    'uddi',
    '--limit',
    '1',
    '--json',
  );
  expect(JSON.parse(stdout)).toMatchObject({ items: [{ matches: expect.any(Array) }], truncated: true });
});
