import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { inconsistencies } from '../faults/consistency.js';
import { cluster, contentOf, inV2, settled } from '../replication/support.js';
import { uddiadmin, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { fileOf, registryForFile, registryForTest } from '../support/registry.js';
import { envelope, v2 } from '../support/soap.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
} from '../support/xml.js';

const registry = await registryForFile();
const IDENTICAL = 'Read back and compared with the source: identical.\n';
const fresh = () => randomUUID().toUpperCase();
const detail = (kind: string, ...entities: string[]) => v2(`${kind}Detail`, entities.join(''), 'operator="old"');
const importing = (xml: string | Buffer, ...flags: string[]) => uddiadmin(registry, '-import', ...flags, fileOf(xml));
const get = (kind: string, key: string) => registry.inquire(`get_${kind}Detail`, keys(kind, key));
const country = (code: string) => element('categoryBag', reference(CANONICAL.iso3166, code));

test("another registry's replies, saved whole, keep their keys and content, and become the administrator's", async () => {
  const old = await registryForTest();
  const publisher = await old.logIn();
  const { tModel: spec } = keysIn(await publisher('save_tModel', tModel('Quotes')));
  const services = [service('Quoting', { bindings: [binding('https://acme.example/q', { tModels: [spec] })] })];
  const saved = keysIn(await publisher('save_business', business('Åcme &amp; Co', { services, more: country('SE') })));
  const [tModels, businesses, itsService] = await Promise.all([
    old.inquire('get_tModelDetail', keys('tModel', spec, CANONICAL.http)),
    old.inquire('get_businessDetail', keys('business', saved.business)),
    old.inquire('get_serviceDetail', keys('service', saved.service)),
  ]);

  expect((await importing(tModels.text, '-tmodels')).stdout).toBe(
    `Imported 1 of 2 tModels. Skipped 1 canonical, which every registry has.\n${IDENTICAL}`,
  );
  expect((await importing(businesses.text, '-s', '-businesses')).stdout).toBe(
    `Imported 1 of 1 business.\n${IDENTICAL}`,
  );
  expect((await get('service', saved.service)).text).toBe(itsService.text);
  const copy = await get('business', saved.business);
  expect(copy.all('//businessEntity/@authorizedName | //businessEntity/name')).toEqual(['ias_admin', 'Åcme & Co']);
  expect(copy.all('//discoveryURL')).toEqual([`${registry.url}/uddi/inquiry?businessKey=${saved.business}`]);
  const found = await registry.inquire('find_business', element('tModelBag', keys('tModel', spec)));
  expect(found.all('//businessInfo/@businessKey')).toEqual([saved.business]);
  const entries = await uddiadminJson(registry, '-getAuditLog', '-key', saved.binding);
  expect(entries).toMatchObject([{ user: 'ias_admin', action: 'import_file', outcome: 'E_success' }]);
});

describe('a file with good and bad entities', () => {
  const mixed = (good: string, bad: string) =>
    detail(
      'business',
      business('Wrong country', { key: bad, more: country('XX-1') }),
      business('Good', { key: good }),
      business('Bad key', { key: 'twelve' }),
      business('Good again', { key: good }),
      business('x'.repeat(256), { key: fresh() }),
    );

  test.each([[[]], [['-s']]])('with %j stores nothing', async (flags) => {
    const good = fresh();
    const { status, stderr } = await importing(mixed(good, fresh()), ...flags, '-businesses');
    expect([status, (await get('business', good)).code]).toEqual([1, 'E_invalidKeyPassed']);
    expect(stderr).toMatch(/Nothing was imported.*Bad key.*Wrong country.*XX-1/);
  });

  test('with -m stores the good, and says why each other failed', async () => {
    const [good, bad] = [fresh(), fresh()];
    const { status, stdout } = await importing(mixed(good, bad), '-m', '-businesses');
    expect([status, (await get('business', good)).one('//name')]).toEqual([1, 'Good']);
    expect(stdout.trimEnd().split('\n')).toEqual([
      'Imported 1 of 5 businesses.',
      expect.stringMatching(`${bad} "Wrong country": E_invalidValue: .*XX-1`),
      expect.stringMatching('"Bad key": E_invalidKeyPassed: .*twelve'),
      expect.stringMatching('"Good again": .* in the file twice'),
      expect.stringMatching('longer than 255'),
      'Read back and compared with the source: 4 not imported.',
    ]);
  });
});

test('a key that exists, nested or not, is replaced only with -overwrite', async () => {
  const publisher = await registry.newPublisher();
  const saved = keysIn(await publisher('save_business', business('Old', { services: [service('Held')] })));
  const taker = business('Taker', { key: fresh(), services: [service('Taken', { key: saved.service })] });
  const file = detail('business', business('New', { key: saved.business }), taker);
  const { stdout } = await importing(file, '-m', '-businesses');
  expect(stdout).toContain(`The businessKey ${saved.business} already exists; -overwrite replaces it.`);
  expect(stdout).toContain(`The serviceKey ${saved.service} already exists`);
  expect((await get('business', saved.business)).all('//name')).toEqual(['Old', 'Held']);

  expect((await importing(file, '-overwrite', '-businesses')).status).toBe(0);
  expect((await get('business', saved.business)).all('//name')).toEqual(['New']);
  expect((await get('service', saved.service)).all('//name')).toEqual(['Taken']);
  expect(await inconsistencies(registry.databaseUrl)).toEqual([]);
});

test('-overwrite says what it takes from a publisher, and from a business outside the file', async () => {
  const publisher = await registry.newPublisher();
  const save = async () => keysIn(await publisher('save_business', business('Old', { services: [service('Held')] })));
  const [replaced, robbed] = [await save(), await save()];
  const services = [service('Kept', { key: replaced.service }), service('Taken', { key: robbed.service })];
  const file = detail('business', business('New', { key: replaced.business, services }));
  const repairs = async () => JSON.parse((await importing(file, '-json', '-overwrite', '-businesses')).stdout).repairs;
  expect(await repairs()).toMatchObject([
    { problem: expect.stringContaining('passes from its publisher') },
    { detail: `${robbed.service} of ${robbed.business}` },
  ]);
  expect(await repairs()).toEqual([]);
});

test('members may refer to later ones, and fail with what they refer to', async () => {
  const [a, b, c, d] = [1, 2, 3, 4].map(() => `uuid:${fresh()}`);
  const using = (key: string) => element('categoryBag', reference(key, 'any'));
  const file = detail(
    'tModel',
    tModel('A', { key: a, more: using(b) }),
    tModel('B', { key: b }),
    tModel('C', { key: c, more: using(d) }),
    tModel('D', { key: d, more: country('XX-1') }),
  );
  const { failures } = JSON.parse((await importing(file, '-json', '-m', '-tmodels')).stdout);
  expect(failures.map(({ position, code }) => [position, code])).toEqual([
    [3, 'E_invalidKeyPassed'],
    [4, 'E_invalidValue'],
  ]);

  const [front, back, shared] = [fresh(), fresh(), fresh()];
  const projecting = business('Front', { key: front, services: [projection(shared, back)] });
  const holding = business('Back', { key: back, services: [service('Shared', { key: shared })] });
  await importing(detail('business', projecting, holding), '-businesses');
  expect((await get('business', front)).all('//name')).toEqual(['Front', 'Shared']);
});

test.each([
  ['uddi:tempuri.org', '5DE0D2B4-CE18-318A-A7FA-64692C42DC25'],
  ['UDDI:TempUri.org', '5DE0D2B4-CE18-318A-A7FA-64692C42DC25'],
  ['uddi:0a1b2c3d-0000-4000-8000-00000000000f', '0A1B2C3D-0000-4000-8000-00000000000F'],
  ['uddi:uddi.org:transport:http', CANONICAL.http.slice(5)],
  ['uddi:uddi.org:wsdl:types', CANONICAL.wsdlTypes.slice(5)],
])('the v3 key %s is %s', (key, uuid) => {
  expect([toV2Key('business', key), toV2Key('tModel', key)]).toEqual([uuid, `uuid:${uuid}`]);
});

test("jUDDI 3's keys are converted wherever they stand", async () => {
  const prefixed = (xml: string) => envelope(xml.replace(/<(\/?)/g, '<$1ns2:').replace('xmlns=', 'xmlns:ns2='));
  const typed = element('categoryBag', reference('uddi:uddi.org:categorization:types', 'wsdlSpec'));
  const replaced = element('identifierBag', reference('uddi:uddi.org:identifier:isreplacedby', 'uddi:tempuri.org'));
  const tModels = [
    tModel('New', { key: 'uddi:tempuri.org', more: typed }),
    tModel('Old', { key: 'uddi:old', more: replaced }),
  ];
  expect((await importing(prefixed(detail('tModel', ...tModels)), '-tmodels')).stderr).toBe('');
  const bindings = [binding('https://j.example/', { key: 'uddi:b', tModels: ['uddi:tempuri.org'] })];
  const services = [service('S', { key: 'uddi:s', businessKey: 'teams:billing and admin', bindings })];
  const team = business('Team', { key: 'teams:billing and admin', services });
  expect((await importing(prefixed(detail('business', team)), '-businesses')).stderr).toBe('');

  const converted = 'uuid:5DE0D2B4-CE18-318A-A7FA-64692C42DC25';
  expect((await get('tModel', converted)).one('//keyedReference/@tModelKey')).toBe(CANONICAL.types);
  expect((await get('tModel', toV2Key('tModel', 'uddi:old'))).one('//@keyValue')).toBe(converted);
  const stored = await get('business', toV2Key('business', 'teams:billing and admin'));
  expect(stored.all('//@bindingKey | //@tModelKey')).toEqual([toV2Key('binding', 'uddi:b'), converted]);
});

test('a v1 document is read, however it was saved', async () => {
  const key = fresh();
  const xml = `\ufeff<!-- saved -->\r\n<businessDetail xmlns="urn:uddi-org:api" generic="1.0" operator="old">
    <businessEntity businessKey=" ${key.toLowerCase()} "><name>\r\n Müller\r\n</name><description>Alt</description></businessEntity></businessDetail>`;
  expect((await importing(Buffer.from(xml, 'utf16le'), '-businesses')).stderr).toBe('');
  expect((await get('business', key)).all('//name | //description | //description/@*')).toEqual([
    'Müller',
    'Alt',
    'en',
  ]);
});

test('an assertion is made on the sides that the flags name', async () => {
  const [from, to] = [fresh(), fresh()];
  await importing(detail('business', business('From', { key: from }), business('To', { key: to })), '-businesses');
  const xml = inV2(assertion(`\n ${from} `, to)).replace('>', ' generic="2.0">');
  const assert = (sides: boolean[], text = xml) =>
    importing(text, '-fromBusinessCheck', String(sides[0]), '-toBusinessCheck', String(sides[1]), '-assertions');
  const admin = await registry.logIn('ias_admin');
  const status = async () => (await admin('get_assertionStatusReport')).all(`//*[toKey="${to}"]/@completionStatus`);

  expect((await assert([false, false])).stderr).toContain('neither business');
  expect((await assert([true, true], inV2(assertion(from, fresh())))).stderr).toContain('E_invalidKeyPassed');
  await assert([true, false]);
  expect(await status()).toEqual(['status:toKey_incomplete']);
  await assert([true, true]);
  expect(await status()).toEqual(['status:complete']);
});

test.each([
  [detail('tModel', tModel('A')), ['-businesses'], 1, 'where <businessDetail> or <businessEntity> should be'],
  [detail('business'), ['-businesses'], 1, 'holds no <businessEntity>'],
  ['<businessDetail xmlns="urn:uddi-org:api_v4"/>', ['-businesses'], 1, 'only UDDI v3, v2 and v1'],
  ['<businessDetail>', ['-businesses'], 1, 'line 1'],
  ['', ['-s', '-m', '-businesses'], 2, 'exclude each other'],
  ['', ['-assertions'], 2, '-fromBusinessCheck'],
  ['', ['-toBusinessCheck', 'true', '-tmodels'], 2, 'with -assertions only'],
])('$0 with $1 is refused', async (xml, flags, code, reason) => {
  const { status, stderr } = await importing(xml, ...flags);
  expect([status, stderr]).toEqual([code, expect.stringContaining(reason)]);
});

test('an import reaches the peers, and cannot overwrite what is in their custody', async () => {
  const { a, b } = (await cluster('ab')).nodes;
  const key = fresh();
  const file = fileOf(detail('business', business('Moved in', { key, services: [service('S', { key: fresh() })] })));
  await uddiadminOk(a, '-import', '-businesses', file);
  await settled(a, b);
  expect(await contentOf(b)).toMatchObject({ [key]: (await contentOf(a))[key] });
  expect((await uddiadmin(b, '-import', '-overwrite', '-businesses', file)).stderr).toContain('custody');
});
