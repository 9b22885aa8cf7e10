import { expect, test } from 'vitest';
import { cluster, listen, settled } from '../replication/support.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { envelope, Reply, request } from '../support/soap.js';
import { keysIn } from '../support/xml.js';
import {
  assertion,
  bag,
  business,
  domainHolder,
  get,
  inquire,
  name,
  reference,
  RELATIONSHIPS,
  richBusiness,
  tag,
  tModel,
  TYPES,
} from '../v3/support.js';
import { moved, seenInV3, stock } from './support.js';

const source = await registryForFile({ maxRows: '4' });
const owner = await domainHolder(source);
const { key } = owner;
const twins = Array.from({ length: 11 }, (_, n) => business(key(`twin${n}`), name('Twin')));
keysIn(await owner('save_tModel', tModel(key('typed'), name('Typed') + bag(reference(TYPES, 'wsdlSpec')))));
keysIn(await owner('save_business', twins.join('') + richBusiness(key('rich'))));
const spokes = twins.map((_, n) =>
  assertion(key('rich'), key(`twin${n}`), reference(RELATIONSHIPS, 'parent-child', 'owns')),
);
await owner('add_publisherAssertions', spokes.join(''));
await owner('delete_tModel', tag('tModelKey', key('keygenerator')));

const fault = (code: string, errno: number) =>
  new Reply(
    500,
    {},
    envelope(
      `<f:Fault xmlns:f="http://schemas.xmlsoap.org/soap/envelope/"><faultstring>No.</faultstring><detail><dispositionReport xmlns="urn:uddi-org:api_v3"><result errno="${errno}"><errInfo errCode="${code}">No.</errInfo></result></dispositionReport></detail></f:Fault>`,
    ),
  );

/** Stands before the source. `meddle` may answer in its place. */
async function before(meddle: (body: string, pass: (body: string) => Promise<Reply>) => Promise<Reply> | Reply) {
  const pass = async (body: string) => {
    const path = /<(get_auth|discard_|get_regist|get_assert|get_publisher)/.test(body) ? 'publishing' : 'inquiry';
    const { status, text } = await request(`${source.url}/uddi/${path}`, { method: 'POST' }, body);
    return new Reply(status, {}, text);
  };
  return `${await listen(async (body) => meddle(body, pass))}/juddiv3/services/inquiry`;
}

test("given jUDDI's v2 address, it says so and pages through the v3 one", async () => {
  const target = await registryForTest({ maxRows: '4' });
  const url = `${source.url}/juddiv3/services/inquiryv2`;
  const dry = await moved(target, '-importFrom', url, '-v2', '-dryRun');
  expect([dry.version, dry.warnings[0], await stock(target)]).toEqual([
    2,
    expect.stringMatching('better address.*Leave out -v2'),
    [],
  ]);
  const result = await moved(target, '-importFrom', url, '-keepOwners');
  expect(result).toMatchObject({
    status: 0,
    version: 3,
    identical: true,
    imported: { tModel: 2, business: 13, assertion: 11 },
  });
  expect(result.warnings[0]).toContain(`better address, ${source.url}/juddiv3/services/inquiry,`);
  expect(await seenInV3(target)).toEqual(await seenInV3(source));
});

test('the peers of a node that replicates in v3 get the copy, with its names and times', async () => {
  const { a, b } = (await cluster('ab', { format: 'v3' })).nodes;
  expect(await moved(a, '-importFrom', `${source.url}/uddi/v3/inquiry`, '-keepOwners')).toMatchObject({
    status: 0,
    identical: true,
  });
  await settled(a, b);
  const keys = [key('rich'), key('rich-b'), key('keygenerator')].map((one) => tag('entityKey', one)).join('');
  const seen = async (registry: { url: string }) => [
    (await get(registry, 'business', key('rich'))).ok.text,
    (await get(registry, 'tModel', key('keygenerator'))).ok.text,
    (await inquire(registry, 'get_operationalInfo', keys)).ok.all('//created | //modified | //authorizedName'),
  ];
  expect(await seen(b)).toEqual(await seen(source));
});

test('a run that is cut off leaves nothing, and the next one has it all', async () => {
  const target = await registryForTest();
  let failing = /<find_tModel[^>]*api_v3/;
  const url = await before((body, pass) => (failing.test(body) ? new Reply(503, {}, 'Away') : pass(body)));
  for (const next of [/<find_relatedBusinesses/, /^$/]) {
    expect([(await moved(target, '-importFrom', url)).status, await stock(target)]).toEqual([3, []]);
    failing = next;
  }
  expect(await moved(target, '-importFrom', url)).toMatchObject({ status: 0, version: 3, identical: true });
  const unchanged = 2 + 13 + spokes.length;
  expect(await moved(target, '-importFrom', url)).toMatchObject({ status: 0, unchanged, identical: true });
});

test('a value that is in no list is kept, and a source that cannot page or tell times is not called identical', async () => {
  const target = await registryForTest();
  const url = await before(async (body, pass) => {
    if (body.includes('<get_operationalInfo')) return fault('E_unsupported', 10050);
    const { status, text } = await pass(body.includes('<find_business') ? body.replace(/listHead="\d+"/, '') : body);
    return new Reply(status, {}, text.replaceAll('"wsdlSpec"', '"homemade"'));
  });
  const { status, identical, failures, missed, warnings } = await moved(target, '-importFrom', url);
  expect([status, identical, failures]).toEqual([1, false, []]);
  expect(missed).toEqual([
    expect.stringContaining('tells no owners and times'),
    expect.stringContaining('lists only 4 of its businesses'),
  ]);
  expect(warnings.join()).toMatch(/kept as it is.*homemade/);
  expect((await get(target, 'tModel', key('typed'))).ok.one('//@keyValue')).toBe('homemade');
});

test('a source that wants a token gets one, and another when it expires', async () => {
  const target = await registryForTest();
  let expired = false;
  const url = await before((body, pass) => {
    if (!body.includes('<get_authToken') && !body.includes('<authInfo>')) return fault('E_authTokenRequired', 10120);
    if (expired || !body.includes('<get_businessDetail')) return pass(body);
    expired = true;
    return fault('E_authTokenExpired', 10110);
  });
  expect((await moved(target, '-importFrom', url)).error.message).toContain('-sourceLogin');
  expect((await moved(target, '-importFrom', url, '-sourceLogin', `${owner.user}:wrong`)).error.message).toContain(
    'refused',
  );
  expect(await moved(target, '-importFrom', url, '-sourceLogin', `${owner.user}:secret`)).toMatchObject({
    status: 0,
    identical: true,
  });
  expect(expired).toBe(true);
});

test.each([[[]], [['-v2']]])("a registry with protected inquiry is read with a guest's login: %j", async (flags) => {
  const [closed, target] = await Promise.all([registryForTest({ protectInquiry: 'true' }), registryForTest()]);
  await (
    await closed.newPublisher('guest')
  )('save_business', '<businessEntity businessKey=""><name>Closed</name></businessEntity>');
  await closed.sql(`update account set groups = '{uddiguest}' where name = 'guest'`);
  const copy = (...more: string[]) => moved(target, '-importFrom', `${closed.url}/uddi/inquiry`, ...flags, ...more);
  expect((await copy()).error.message).toContain('wants a login');
  const { error, ...result } = await copy('-sourceLogin', 'guest:secret');
  expect(error).toBeUndefined();
  expect(result).toMatchObject({
    status: 0,
    identical: true,
    version: flags.length > 0 ? 2 : 3,
    imported: { business: 2 },
  });
});
