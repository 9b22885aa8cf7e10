import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import soap from 'soap';
import { describe, expect, test, vi } from 'vitest';
import { BreakingChangeError, UddiClient, UddiV3Client } from '../../src/client/index.js';
import * as keeper from '../../src/wsdl/contract/keeper.js';
import { newClient, newV3Client, webServer } from '../client/support.js';
import { newUser, User } from '../console/support.js';
import { exported } from '../moving/support.js';
import { configuration, enrol } from '../replication/support.js';
import { uddiadminOk } from '../support/admin.js';
import { basicHeader } from '../support/basics.js';
import { run } from '../support/processes.js';
import { fileOf, registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { INSTALLED, JavaClient, runPython } from '../support/toolkits.js';
import { billing, billingFiles, billingService, WITHOUT_PING, type Edit } from './support.js';

const registry = await registryForFile();
const api = async (path: string, init = {}, { url } = registry) => (await fetch(`${url}/api/v1${path}`, init)).json();
const as = ({ user }) => ({ headers: basicHeader(user, 'secret') });
const statusOf = async (url: string, init = {}) => (await fetch(url, init)).status;
const namesOf = async (path: string, at = registry) =>
  (await api(`${path}/operations`, {}, at)).items.map(({ name }) => name);
const BOTH = ['RefundInvoice', 'Ping'];
/** In the manner of W3C's schemas. */
const WITH_DOCTYPE: Edit = [
  /^(?=<xs:schema[^>]*targetNamespace="urn:money")/g,
  `<!-- it's <old> --><!DOCTYPE schema PUBLIC "-//W3C//DTD XMLSchema 200102//EN" "XMLSchema.dtd" [
    <!ATTLIST schema xmlns:ds CDATA #FIXED "urn:ds"> <!-- it's ]> --> <!ENTITY % p ']>'> ]>`,
];

/** A publisher with a namespace of their own, so that nobody else's tModels are reused. */
async function publisher(at = registry) {
  const uddi = await newClient(at);
  const own: Edit = ['"urn:billing"', `"urn:${uddi.user}"`];
  const file = (...edits: Edit[]) => billingFiles(own, ...edits)[0];
  async function publish(edits: Edit[] = [], options = {}, by: UddiClient = uddi) {
    const report = await by.publishWsdl(file(...edits), { business: uddi.user, ...options });
    const keyOf = (kind: string) => report.entries.find((entry) => entry.kind === kind)?.key ?? '';
    const [business, service, binding, portType] = ['business', 'service', 'binding', 'portType'].map(keyOf);
    return { ...report, business, service, binding, portType, url: report.stored?.url ?? '' };
  }
  const overviewOf = async (key: string) => (await uddi.getTModelDetail(key))[0].overviewDoc?.overviewURL;
  return { uddi, user: uddi.user, own, file, publish, overviewOf };
}

/** An administrator's import is the one way in which a generated key comes to another publisher. */
function takeKey(at: typeof registry, service: string) {
  const taken = `<businessDetail xmlns="urn:uddi-org:api_v2" generic="2.0" operator="x"><businessEntity businessKey="${randomUUID()}"><name>Bob</name>
    <businessServices><businessService serviceKey="${service}"><name>Taken</name><bindingTemplates/></businessService></businessServices></businessEntity></businessDetail>`;
  return uddiadminOk(at, '-import', '-businesses', fileOf(taken));
}

/** As if the days of history had passed. A registry tidies up as it starts. */
async function forgetHistory(at: typeof registry) {
  await at.sql("select settle_changes(); update version set at = at - interval '1 year'");
  await registryForTest({ databaseUrl: at.databaseUrl });
}

describe('a client is built from the overviewURL', () => {
  async function published() {
    const [{ publish, overviewOf }, { address }] = [await publisher(), await billingService()];
    return (await overviewOf((await publish([WITH_DOCTYPE], { addresses: { Main: address } })).binding)) ?? '';
  }

  test('by soap', async () => {
    const client = await soap.createClientAsync(await published());
    expect((await client.RefundInvoiceAsync({ invoice: 'A-1234' }))[0]).toEqual({ creditNote: 'CN-A-1234', days: 3 });
  });

  test.skipIf(!INSTALLED.zeep)('by zeep', async () => {
    const script = `import sys, zeep
print(zeep.Client(sys.argv[1]).service.RefundInvoice('A-1234', {'amount': 1, 'currency': 'SEK'}).creditNote)`;
    expect(await runPython(fileOf(script, 'refund.py'), await published())).toBe('CN-A-1234\n');
  });

  test.skipIf(!INSTALLED.jaxws)('by wsimport', async () => {
    expect(await new JavaClient().wsimport(await published(), '-p', 'billing')).toEqual([]);
  });
});

test('publishing again tells what changed, and earlier versions stay', async () => {
  const alice = await publisher();
  const first = await alice.publish();
  expect(first).toMatchObject({ stored: { outcome: 'created', version: 1 }, changes: [], warnings: [] });
  const again = await alice.publish();
  expect([again.stored?.outcome, ...new Set(again.entries.map(({ outcome }) => outcome))]).toEqual([
    'unchanged',
    'unchanged',
  ]);

  const changes = [{ verdict: 'breaking', message: 'The operation Ping is removed from Billing.' }];
  const refusal = await alice
    .publish([WITHOUT_PING, ['billing.example', 'b.example']], { failOnBreaking: true })
    .catch((error: unknown) => error);
  expect(refusal).toBeInstanceOf(BreakingChangeError);
  expect((await alice.uddi.resolve({ service: first.service }))[0].url).toBe('https://billing.example/soap');
  expect(await alice.publish([WITHOUT_PING], { dryRun: true })).toMatchObject({ changes });
  expect(await namesOf(`/services/${first.service}`)).toEqual(BOTH);

  const second = await alice.publish([WITHOUT_PING]);
  expect(second).toMatchObject({ changes, url: first.url, stored: { outcome: 'updated', version: 2 } });
  expect(second.entries.map(({ outcome }) => outcome).join()).toBe('unchanged,updated,updated,updated,unchanged');
  for (const path of [`/services/${first.service}`, `/tmodels/${first.binding}`, `/tmodels/${first.portType}`]) {
    expect(await namesOf(path)).toEqual(['RefundInvoice']);
    expect((await api(`${path}/history`, as(alice))).wsdlVersions[0]).toMatchObject({ changes, user: alice.user });
  }
  const { items } = await api(`/services/${first.service}/wsdl`);
  expect(await (await fetch(items[1].url)).text()).toContain('<operation name="Ping">');
  expect(await (await fetch(first.url)).text()).not.toContain('<operation name="Ping">');

  const back = await alice.uddi.publishWsdl(items[1].url, { business: alice.user, failOnBreaking: true });
  expect(back).toMatchObject({ stored: { version: 3 }, changes: [{ verdict: 'compatible' }] });
});

test('the command names breaking changes and exits with 1, and history shows them', async () => {
  const { user, file, publish } = await publisher();
  const { service } = await publish();
  const command = (...args: string[]) =>
    run('uddi-registry', [...args, '--url', registry.url, '--user', user, '--data-dir', scratchFolder()], {
      env: { UDDI_PASSWORD: 'secret' },
    });
  const args = ['publish-wsdl', file(WITHOUT_PING), '--business', user];
  const line = /breaking +The operation Ping is removed/;
  expect(await command(...args, '--fail-on-breaking')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(line),
  });
  expect(await command(...args)).toMatchObject({ status: 0, stdout: expect.stringMatching(line) });
  expect((await command('history', service)).stdout).toMatch(line);
});

test('a service that is renamed, or moves to another namespace, is compared with the old one', async () => {
  const { user, publish } = await publisher();
  await publish();
  const moved: Edit = [`urn:${user}`, 'urn:v2'];
  await expect(publish([moved], { failOnBreaking: true })).rejects.toThrow(
    `namespace of the service BillingService changes from "urn:${user}" to "urn:v2"`,
  );
  await expect(publish([['BillingService', 'Bills']], { failOnBreaking: true })).rejects.toThrow(
    'service BillingService is removed',
  );
  expect((await publish([moved], { failOnBreaking: true, newService: true })).changes).toEqual([]);
});

test('services that share an interface each keep their own document, and do not break each other', async () => {
  const { publish } = await publisher();
  const other: Edit[] = [
    ['BillingService', 'Staging'],
    ['billing.example', 'staging.example'],
  ];
  const { binding } = await publish();
  for (const edits of [other, [], other]) expect((await publish(edits)).changes).toEqual([]);
  expect((await api(`/tmodels/${binding}/wsdl`)).items).toHaveLength(1);
  const { url } = await publish([...other, WITHOUT_PING]);
  expect(await (await fetch(url)).text()).toContain('staging.example');
});

test('a given URL stays the overviewURL, a fetched WSDL is copied, and storing can be declined', async () => {
  const [alice, bob, carol] = [await publisher(), await publisher(), await publisher()];
  const given = await alice.publish([], { wsdlUrl: 'https://acme.example/b.wsdl' });
  await alice.publish();
  expect([await alice.overviewOf(given.binding), await statusOf(given.url)]).toEqual([
    'https://acme.example/b.wsdl',
    200,
  ]);

  const site = await webServer(({ path }) => billing(bob.own)[path.slice(1)]);
  const { entries } = await bob.uddi.publishWsdl(`${site.url}/billing.wsdl`, { business: 'Bob' });
  expect((await bob.uddi.getTModelDetail(entries[1].key))[0].overviewDoc).toMatchObject({
    overviewURL: expect.stringContaining(`${registry.url}/uddi/contracts/tmodels/`),
    descriptions: [{ value: `A copy of ${site.url}/billing.wsdl` }],
  });
  expect(site.requests.map(({ path }) => path)).toEqual(['/billing.wsdl', '/xsd/types.xsd', '/money.xsd']);

  const declined = await carol.publish([], { store: false });
  expect([
    declined.stored,
    await carol.overviewOf(declined.binding),
    await namesOf(`/services/${declined.service}`),
  ]).toEqual([undefined, undefined, []]);
  expect((await carol.publish([], { failOnBreaking: true })).changes).toEqual([
    { verdict: 'unknown', message: expect.stringContaining('No earlier version') },
  ]);
  expect(await statusOf((await carol.overviewOf(declined.binding)) ?? '')).toBe(200);
});

test('a registry that speaks only UDDI is sent no document, and no schema is read for it', async () => {
  const { user, own } = await publisher();
  const vendor = await webServer(({ path, body, headers }, response) => {
    if (body === '') return void response.writeHead(405).end();
    void fetch(registry.url + path, {
      method: 'POST',
      body,
      headers: { 'content-type': headers['content-type'] ?? '' },
    }).then(async (reply) => response.writeHead(reply.status, { 'content-type': 'text/xml' }).end(await reply.text()));
  });
  const uddi = new UddiClient({ url: vendor.url, user, password: 'secret' });
  const site = await webServer(({ path }) => billing(own)[path.slice(1)]);
  const publish = (options = {}) => uddi.publishWsdl(`${site.url}/billing.wsdl`, { business: 'Far', ...options });
  const report = await publish();
  expect([Object.keys(report), site.requests.length]).toEqual([['entries', 'skipped', 'warnings'], 1]);
  expect((await uddi.getTModelDetail(report.entries[1].key))[0].overviewDoc?.overviewURL).toBe(
    `${site.url}/billing.wsdl`,
  );
  await expect(publish({ failOnBreaking: true })).rejects.toThrow('keeps no WSDL');
});

test('only the owner replaces a document, and a bad request is refused with its cause', async () => {
  const [alice, bob] = [await publisher(), await publisher()];
  const { service } = await alice.publish();
  const main = { name: 'main.wsdl', text: billing()['billing.wsdl'] };
  const holders = [{ kind: 'service', namespace: 'urn:billing', name: 'BillingService', key: service }];
  const put = async (who: object, more = {}) => {
    const body = JSON.stringify({ mode: 'store', files: [main], holders, businessKey: '', ...more });
    return (await fetch(`${registry.url}/uddi/publishing?contracts`, { method: 'PUT', body, ...who })).text();
  };
  expect(await put({})).toMatch(/^E_authTokenRequired/);
  expect(await put(as(bob))).toMatch(/^E_userMismatch/);
  expect(await put(as(alice), { files: [main, { name: '../a.html', text: '' }] })).toContain('"../a.html" does not');
  expect(await put(as(alice), { files: [main, { name: 'a.xsd', text: '<html/>' }] })).toContain('a.xsd cannot be read');
  expect(await put(as(alice), { holders: [{ ...holders[0], name: 'Other' }] })).toContain('has no service');
  expect((await api(`/services/${service}/wsdl`)).items).toHaveLength(1);
});

test('publishings at the same moment each get a version', async () => {
  const { publish } = await publisher();
  await publish();
  const reports = await Promise.all(['a', 'b', 'c'].map((word) => publish([['Does a', word]])));
  expect(reports.map(({ stored }) => stored?.version).sort()).toEqual([2, 3, 4]);
});

test('a document is served as inert text, and its words stay text on the pages', async () => {
  const { publish } = await publisher();
  const { url, service } = await publish([
    ['Does a Ping.', '&lt;img src=x&gt;<h:b xmlns:h="http://www.w3.org/1999/xhtml">bold</h:b>'],
  ]);
  const { headers } = await fetch(url, { headers: { accept: 'text/html,application/xhtml+xml' } });
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'text/plain; charset=utf-8',
    'content-security-policy': expect.stringMatching(/^sandbox; default-src 'none'/),
    'x-content-type-options': 'nosniff',
  });
  expect((await fetch(url)).headers.get('content-type')).toBe('text/xml; charset=utf-8');
  const page = await new User(registry.url).open(`/uddi/services/${service}`);
  expect([page.text.includes('<img src=x> bold'), page.main.includes('<img')]).toEqual([true, false]);
  for (const name of ['other.xsd', '9/main.wsdl', '1/2/main.wsdl']) {
    expect(await statusOf(url.replace('main.wsdl', name))).toBe(404);
  }
});

test('a delete hides the documents, an undo brings them back, and a purge erases them', async () => {
  const alice = await publisher();
  await alice.publish([['Does a Ping', `Leaks ${alice.user}`]]);
  const { business, service, binding, portType, url } = await alice.publish();
  await alice.uddi.deleteBusiness(business);
  expect(await statusOf(url)).toBe(404);
  await api(`/businesses/${business}/undo`, { method: 'POST', ...as(alice) });
  expect([await statusOf(url), await namesOf(`/services/${service}`)]).toEqual([200, BOTH]);

  for (const key of [business, binding, portType]) await uddiadminOk(registry, '-purgeHistory', key);
  expect((await api(`/services/${service}/wsdl`)).items.map(({ version }) => version)).toEqual([2]);
  expect(
    await registry.sql('select from contract_document where strpos(content, $1) > 0', [`Leaks ${alice.user}`]),
  ).toEqual([]);
  expect(await statusOf(url.replace('main.wsdl', 'money.xsd'))).toBe(200);
});

test("after a hand-over the new owner replaces the service's WSDL, and the old owner's interfaces stay", async () => {
  const [alice, bob] = [await publisher(), await newV3Client(registry)];
  const first = await alice.publish();
  const giver = new UddiV3Client({ url: registry.url, user: alice.user, password: 'secret' });
  const keys = [`uddi:${first.business.toLowerCase()}`];
  await bob.transferEntities(await giver.getTransferToken(keys), keys);
  const second = await alice.publish([WITHOUT_PING], {}, bob.inV2);
  expect(second).toMatchObject({ url: first.url, stored: { version: 2 }, changes: [{ verdict: 'breaking' }] });
  expect(await namesOf(`/tmodels/${first.binding}`)).toEqual(BOTH);
});

test('a service made by hand shows the operations of its interface, at its own address', async () => {
  const { uddi, publish } = await publisher();
  const { business, binding, portType } = await publish();
  const bindingTemplates = [{ accessPoint: 'https://mine.example/', tModelInstanceInfos: [portType, binding] }];
  const [{ serviceKey }] = await uddi.saveService({ businessKey: business, name: 'Mine', bindingTemplates });
  const first = await api(`/services/${serviceKey}/operations?limit=1`);
  expect(first.items).toMatchObject([
    { name: 'RefundInvoice', documentation: 'Does a RefundInvoice.', sample: { address: 'https://mine.example/' } },
  ]);
  expect(first.items[0].input[1]).toEqual({
    name: 'invoice',
    depth: 1,
    type: 'string',
    required: true,
    repeated: false,
    rule: 'minLength 6; maxLength 12',
    documentation: 'As printed, à gauche.',
  });
  const rest = await api(`/services/${serviceKey}/operations?cursor=${first.nextCursor}`);
  expect([rest.items.length, rest.nextCursor]).toEqual([1, undefined]);
});

test("the console's upload stores the schemas, and its preview and history tell the changes", async () => {
  const dora = await newUser(registry);
  const upload = async (edits: Edit[], fields = {}) =>
    dora.upload(await dora.open('/uddi/wsdl'), billing(['"urn:billing"', '"urn:dora"'], ...edits), {
      business: 'Dora',
      ...fields,
    });
  const publish = (preview) => dora.upload(preview, {}, preview.button('Publish'));
  const path = (await publish(await upload([]))).href('BillingService');
  expect((await dora.open(path)).text).toContain('@currency string · one of EUR, SEK');
  await publish(await upload([WITHOUT_PING], { store: 'no' }));
  expect((await dora.open(path)).text).toContain('These may be out of date');
  const preview = await upload([WITHOUT_PING]);
  expect(preview.text).toMatch(/Breaking The operation Ping is removed.* will be stored as version 2/);
  await publish(preview);
  expect((await dora.open(`${path}/history`)).text).toMatch(/WSDL version 2 .* Breaking The operation Ping is removed/);
});

test('the size limit and the quota refuse a publishing that needs the store, and protected inquiry covers the documents', async () => {
  const own = await registryForTest({ protectInquiry: 'true' });
  const alice = await publisher(own);
  await own.setProperties({ wsdlMaxBytes: '1000' });
  await expect(alice.publish([], { failOnBreaking: true })).rejects.toThrow(/wsdlMaxBytes allows .* Nothing was saved/);
  expect(await alice.uddi.getRegisteredInfo()).toMatchObject({ businessInfos: [], tModelInfos: [] });
  await own.setProperties({ wsdlMaxBytes: '100000', wsdlBytesPerPublisher: '5000' });
  const { url, service } = await alice.publish();
  await expect(alice.publish([WITHOUT_PING], { failOnBreaking: true })).rejects.toMatchObject({
    code: 'E_accountLimitExceeded',
  });
  expect((await alice.publish([WITHOUT_PING])).warnings[0]).toMatch(
    /neither stored nor compared.* The limit on stored WSDL/,
  );
  expect((await alice.publish()).stored?.outcome).toBe('unchanged');
  for (const address of [
    url,
    url.replace('main.wsdl', '1/money.xsd'),
    `${own.url}/api/v1/services/${service}/operations`,
  ]) {
    expect([await statusOf(address), await statusOf(address, as(alice))]).toEqual([401, 200]);
  }
});

test('a WSDL that cannot be stored is published all the same, with the URL that it was read from', async () => {
  const own = await registryForTest();
  const alice = await publisher(own);
  await own.setProperties({ wsdlMaxBytes: '1000' });
  const site = await webServer(({ path }) => billing(alice.own)[path.slice(1)]);
  const { stored, entries, warnings } = await alice.uddi.publishWsdl(`${site.url}/billing.wsdl`, { business: 'A' });
  expect([stored, await alice.overviewOf(entries[1].key), warnings]).toEqual([
    undefined,
    `${site.url}/billing.wsdl`,
    [expect.stringMatching(/neither stored nor compared.*wsdlMaxBytes/)],
  ]);
});

test('a registry that calls itself by a loopback address is not linked to from another machine', async () => {
  const { uddi, user, own, overviewOf } = await publisher();
  const site = await webServer(({ path }) => billing(own)[path.slice(1)]);
  // Tests have only loopback, so the client is told that its way to the registry is another.
  expect(['http://localhost:1', 'http://[::1]', 'http://127.example'].map(keeper.isLoopbackUrl)).toEqual([
    true,
    true,
    false,
  ]);
  vi.spyOn(keeper, 'isLoopbackUrl').mockReturnValueOnce(true).mockReturnValueOnce(false);
  const { stored, entries, warnings } = await uddi.publishWsdl(`${site.url}/billing.wsdl`, { business: user });
  expect([stored?.version, await overviewOf(entries[1].key), warnings]).toEqual([
    1,
    `${site.url}/billing.wsdl`,
    [expect.stringContaining('businessEntityURLPrefix')],
  ]);
});

test('a publishing that stores nothing marks the stored version as outdated, until one stores again', async () => {
  const { publish } = await publisher();
  const { service } = await publish();
  const isOutdated = async () => (await api(`/services/${service}/operations`)).outdated;
  await publish([WITHOUT_PING], { store: false, dryRun: true });
  expect(await isOutdated()).toBe(false);
  expect((await publish([WITHOUT_PING], { store: false })).warnings.at(-1)).toContain('is marked as outdated');
  expect(await isOutdated()).toBe(true);
  expect(await publish()).toMatchObject({ stored: { version: 1 }, changes: [{ verdict: 'unknown' }] });
  expect(await isOutdated()).toBe(false);
});

test('a backup holds the documents, and the journal holds only the address of their node', async () => {
  const [source, target] = [await registryForTest(), await registryForTest()];
  await enrol(source, 'a', configuration({ a: { url: 'https://a.example' } }), { 'scheduler.status': '0' });
  const { url, service, binding } = await (await publisher(source)).publish();
  const journal = JSON.stringify(await source.sql('select * from journal'));
  expect(journal).toContain(`${source.url}/uddi/contracts/tmodels/${binding.slice(5).toLowerCase()}/main.wsdl`);
  expect(journal).not.toContain('RefundInvoice');
  const backup = join(scratchFolder(), 'registry.backup');
  await uddiadminOk(source, '-backup', backup);
  await uddiadminOk(target, '-restore', backup);
  expect(await (await fetch(url.replace(source.url, target.url))).text()).toBe(await (await fetch(url)).text());
  expect(await namesOf(`/services/${service}`, target)).toEqual(BOTH);
});

test('an export says that it leaves the documents out', async () => {
  await (await publisher()).publish();
  expect((await exported(registry)).warnings).toContainEqual(expect.stringContaining('Stored WSDL is left out'));
});

test('whoever takes the key of a deleted service does not get its documents', async () => {
  const alice = await publisher();
  const { business, service, url } = await alice.publish([['Ping', 'Zebra']]);
  await alice.uddi.deleteService(service);
  await takeKey(registry, service);
  expect((await api(`/services/${service}`)).businessKey).not.toBe(business);
  expect([await statusOf(url), await namesOf(`/services/${service}`)]).toEqual([404, []]);
  expect([(await api('/search?q=taken')).items.length, (await api('/search?q=taken+zebra')).items]).toEqual([1, []]);
  await uddiadminOk(registry, '-purgeHistory', service);
  expect(await registry.sql('select from contract_operation where key = $1', [service])).toEqual([]);
  expect(await statusOf(url)).toBe(404);
});

test('an undo after a new WSDL takes back nothing older, and tells the way back', async () => {
  const alice = await publisher();
  const undo = (path: string, query = '') => api(`${path}/undo${query}`, { method: 'POST', ...as(alice) });
  const { service, binding, url } = await alice.publish();
  const [path, first] = [`/services/${service}`, url.replace('main.wsdl', '1/main.wsdl')];
  await alice.publish([WITHOUT_PING]);
  expect(JSON.stringify(await undo(path))).toContain(`To go back, publish ${first} again.`);
  expect(JSON.stringify(await undo(`/tmodels/${binding}`))).toContain('E_requestDenied');
  expect(await statusOf(url)).toBe(200);

  const [saved] = await alice.uddi.getServiceDetail(service);
  await alice.uddi.saveService({ ...saved, descriptions: [{ value: 'A later edit' }] });
  expect(await undo(path)).toMatchObject({ outcome: 'restored', notes: [] });
  await alice.publish([WITHOUT_PING, ['billing.example', 'wrong.example']]);
  const { items } = await api(`${path}/history`, as(alice));
  expect(await undo(path, `?to=${items[1].version}`)).toMatchObject({
    outcome: 'restored',
    notes: [expect.stringContaining('WSDL stays at version 3')],
  });
});

test('going back to a stored version leaves the overviewDoc as it is', async () => {
  for (const options of [{}, { wsdlUrl: 'https://billing.example/billing.wsdl' }]) {
    const alice = await publisher();
    const { service, binding } = await alice.publish([], options);
    await alice.publish([WITHOUT_PING], options);
    const before = await alice.uddi.getTModelDetail(binding);
    const first = `${registry.url}/uddi/contracts/services/${service}/1/main.wsdl`;
    await alice.uddi.publishWsdl(first, { business: alice.user });
    expect([await alice.uddi.getTModelDetail(binding), await namesOf(`/services/${service}`)]).toEqual([before, BOTH]);
  }
});

test('what is imported again for its owner has its documents, also after a hand-over and once history has expired', async () => {
  const at = await registryForTest();
  const { business, service, binding } = await (await publisher(at)).publish();
  const names = async () => [await namesOf(`/services/${service}`, at), await namesOf(`/tmodels/${binding}`, at)];
  const folder = join(scratchFolder(), 'export');
  await uddiadminOk(at, '-changeOwner', 'uddi_publisher', '-businessKey', business, '-export', folder);
  await uddiadminOk(
    at,
    '-deleteEntity',
    '-businessKey',
    business,
    '-destroyTModel',
    binding,
    '-import',
    '-m',
    '-keepOwners',
    folder,
  );
  expect(await names()).toEqual([BOTH, BOTH]);
  await uddiadminOk(at, '-changeOwner', 'uddi_publisher1', '-businessKey', business, '-tModelKey', binding);
  expect(await names()).toEqual([BOTH, BOTH]);
  await uddiadminOk(at, '-purgeHistory', business, '-purgeHistory', binding);
  expect(await names()).toEqual([BOTH, BOTH]);
  await forgetHistory(at);
  expect(await names()).toEqual([BOTH, BOTH]);
});

test("a deleted service's documents expire with its history, and a restored registry still sees a key taken", async () => {
  const [source, target] = [await registryForTest(), await registryForTest()];
  const [alice, bob] = [await publisher(source), await publisher(source)];
  const [gone, kept] = [await alice.publish(), await bob.publish()];
  const holders = async () =>
    (await source.sql("select key::text from contract_version where kind = 'service'")).map(({ key }) =>
      key.toUpperCase(),
    );
  await alice.uddi.deleteService(gone.service);
  await registryForTest({ databaseUrl: source.databaseUrl });
  expect(await holders()).toContain(gone.service);
  await forgetHistory(source);
  expect([await holders(), await namesOf(`/tmodels/${gone.binding}`, source)]).toEqual([[kept.service], BOTH]);
  expect(await statusOf(kept.url.replace('main.wsdl', 'money.xsd'))).toBe(200);

  const backup = join(scratchFolder(), 'registry.backup');
  await uddiadminOk(source, '-backup', backup);
  await uddiadminOk(target, '-restore', backup, '-deleteEntity', '-serviceKey', kept.service);
  await takeKey(target, kept.service);
  expect(await namesOf(`/services/${kept.service}`, target)).toEqual([]);
});
