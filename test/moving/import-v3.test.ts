import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readOwnersFile } from '../../cli/admin/moving/owners-file.js';
import { toV2Key, toV3Key } from '../../src/model/v3-keys.js';
import { add_user } from '../../src/wire/admin/users.js';
import { administer, uddiadmin, uddiadminOk } from '../support/admin.js';
import { fileOf, registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { post, v2 } from '../support/soap.js';
import * as inV2 from '../support/xml.js';
import {
  ACCESS_POINT,
  assertion,
  bag,
  binding,
  bindings,
  business,
  generator,
  get,
  getInV2,
  implementing,
  inquire,
  name,
  publisher,
  reference,
  RELATIONSHIPS,
  service,
  services,
  signature,
  tag,
  tModel,
  TYPES,
  v3,
} from '../v3/support.js';
import { moved, ownerOf, stock, v3File } from './support.js';

const SAMPLES = join(process.env.UDDI_REFERENCE_DIR ?? '', 'samples/juddi3-export');
const REPLACED_BY = 'uddi:uddi.org:identifier:isreplacedby';

const registry = await registryForFile();
const businesses = (members: string, ...flags: string[]) =>
  moved(registry, '-import', ...flags, '-businesses', fileOf(v3File('businessDetail', members)));
const tModels = (members: string, ...flags: string[]) =>
  moved(registry, '-import', ...flags, '-tmodels', fileOf(v3File('tModelDetail', members)));
const v2Businesses = (members: string, ...flags: string[]) =>
  moved(registry, '-import', ...flags, '-businesses', fileOf(v2('businessDetail', members)));
const hashOf = (key: string) => toV3Key(toV2Key('business', key));
const said = (findings: { problem: string; detail: string }[]) =>
  findings.map(({ problem, detail }) => `${problem}: ${detail}`);
const like = (...patterns: string[]) => patterns.map((pattern) => expect.stringMatching(pattern));

describe.skipIf(!existsSync(SAMPLES))("jUDDI 3's own files", () => {
  test("its migration tool's folder comes in by one command, with owners and signatures", async () => {
    const target = await registryForTest();
    const result = await moved(target, '-import', SAMPLES, '-keepOwners');
    expect(result).toMatchObject({
      status: 0,
      repairs: [],
      identical: true,
      ownersWithoutAccount: [{ name: 'alice', entities: 4 }],
    });
    const value = /SignatureValue>([^<]+)/.exec(readFileSync(join(SAMPLES, 'tmodel-export.xml'), 'utf8'))?.[1];
    expect((await get(target, 'tModel', 'uddi:example.org:orders-interface')).ok.text).toContain(value);
    const alice = await target.newPublisher('alice');
    const saving = v3('save_business', tag('authInfo', alice.token) + business('uddi:example.org:new', name('New')));
    expect((await post(`${target.url}/juddiv3/services/publish`, saving)).code).toBe('E_success');
  });

  test('its v3 replies give back the names that its v2 reply had cost', async () => {
    const target = await registryForTest();
    const importing = (flag: string, file: string, ...flags: string[]) =>
      moved(target, '-import', flag, join(SAMPLES, file), ...flags);
    expect(await importing('-tmodels', 'tModelDetail-v3-reply.xml')).toMatchObject({ status: 0, identical: true });
    expect(await importing('-businesses', 'businessDetail-v2-reply.xml')).toMatchObject({
      status: 0,
      identical: false,
    });
    expect(await importing('-businesses', 'businessDetail-v3-reply.xml', '-overwrite')).toMatchObject({
      status: 0,
      identical: true,
    });
  });
});

describe('keys', () => {
  test('one that is not legal is mapped wherever it stands, and a signature over it is said to be void', async () => {
    const uuid = randomUUID();
    const old = tModel('urn:old', name(' Old ') + tag('identifierBag', reference(REPLACED_BY, `uuid:${uuid}`)));
    const first = await tModels(
      old + tModel(`uuid:${uuid}`, name('New')) + tModel('plain', name('Plain')) + tModel(TYPES, name('Theirs')),
    );
    expect(first).toMatchObject({ status: 0, imported: 3, skipped: 1, identical: false });
    expect(said(first.repairs)).toEqual(
      like(
        `mapped: "urn:old" becomes ${hashOf('urn:old')}`,
        `becomes uddi:${uuid}`,
        `becomes uddi:${uuid}`,
        '"plain" becomes uddi:',
      ),
    );
    expect((await get(registry, 'tModel', hashOf('urn:old'))).ok.one('//@keyValue')).toBe(`uddi:${uuid}`);

    const bound = services(
      service(
        'uddi:map.example:s',
        bindings(binding('uddi:map.example:n', ACCESS_POINT + implementing('URN:OLD', 'plain'))),
      ),
    );
    const signed = await businesses(business('uddi:map.example:b', name('B') + bound + signature()));
    expect(said(signed.repairs).at(-1)).toContain('signature over what changed is void');
    expect(said(signed.differences)).toEqual(
      like('no longer verifies: at .*tModelInstanceInfo.1./@tModelKey, the source has "URN:OLD"'),
    );
    expect((await get(registry, 'business', 'uddi:map.example:b')).ok.all('//@tModelKey')[0]).toBe(hashOf('urn:old'));
  });

  test('a signed key in upper case is folded, which the comparison does not let pass', async () => {
    const { differences } = await tModels(
      tModel('uddi:Case.example:A', name('A') + signature()) + tModel('uddi:Case.example:B', name('B')),
    );
    expect(said(differences)).toEqual(like('no longer verifies: at tModel/@tModelKey'));
  });

  test('of two that are mapped to one, the second is refused and replaces nothing', async () => {
    const uuid = randomUUID();
    const { status, failures } = await tModels(
      tModel(`uddi:${uuid}`, name('First')) + tModel(`uuid:${uuid}`, name('Second')),
      '-m',
      '-overwrite',
    );
    expect([status, failures]).toMatchObject([1, [{ position: 2, reason: expect.stringContaining('twice') }]]);
    expect((await get(registry, 'tModel', `uddi:${uuid}`)).ok.one('//name')).toBe('First');
  });

  test('a hash gets its name back only with -overwrite, and keeps its URLType', async () => {
    const [key, serviceKey, bindingKey] = ['b', 's', 'n'].map((part) => `uddi:back.example:${part}`);
    const served = [
      inV2.service('S', { key: serviceKey, bindings: [inV2.binding('http://example.org/', { key: bindingKey })] }),
      inV2.service('Added', { key: randomUUID() }),
    ];
    await v2Businesses(inV2.business('B', { key, services: served }));
    const urlType = async () => (await getInV2(registry, 'binding', bindingKey)).ok.one('//@URLType');
    const before = await urlType();
    const named = business(
      key,
      name('B') + services(service(serviceKey, name('S') + bindings(binding(bindingKey, ACCESS_POINT)))),
    );
    const referring = business(
      'uddi:back.example:old',
      name('Old') + tag('identifierBag', reference(REPLACED_BY, key)),
    );
    expect((await businesses(named + referring, '-m')).failures.map(({ reason }) => reason)).toEqual(
      like('gives it the name back', 'gives it the name back'),
    );
    expect((await get(registry, 'business', hashOf(key))).code).toBe('E_success');

    const { identical, repairs } = await businesses(named, '-overwrite');
    expect([identical, said(repairs)]).toEqual([
      true,
      like('A service that is here, and not in the source, is deleted'),
    ]);
    expect((await get(registry, 'business', key)).ok.all('//@bindingKey')).toEqual([bindingKey]);
    expect([await urlType(), before]).toEqual([before, expect.not.stringMatching('other')]);
  });

  test("a name does not come back at the cost of another publisher's signature, unless that is asked for", async () => {
    const key = 'uddi:cited.example:t';
    await moved(registry, '-import', '-tmodels', fileOf(v2('tModelDetail', inV2.tModel('T', { key }))));
    const citing = business(
      '',
      name('Citing') +
        services(service('', bindings(binding('', ACCESS_POINT + implementing(hashOf(key)))))) +
        signature(),
    );
    inV2.keysIn(await (await publisher(registry))('save_business', citing));
    expect((await tModels(tModel(key, name('T')), '-overwrite')).error.message).toContain(
      'would void the signature of the binding',
    );
    expect(said((await tModels(tModel(key, name('T')), '-overwrite', '-voidSignatures')).repairs)).toEqual(
      like('signature of a binding is lost or void'),
    );
  });
});

test('a signature is replaced by a signature, and an assertion keeps the one that it has', async () => {
  const [from, to] = ['from', 'to'].map((part) => `uddi:signed.example:${part}`);
  await businesses(business(from, name('F') + signature()) + business(to, name('T')));
  expect(await businesses(business(from, name('G') + signature('BBBB')), '-overwrite')).toMatchObject({
    status: 0,
    warnings: [],
  });
  expect((await businesses(business(from, name('H')), '-overwrite')).error.message).toContain(
    `signature of the business ${from}`,
  );

  const asserting = (more: string) => {
    const file = fileOf(
      v3File('publisherAssertions', assertion(from, to, reference(RELATIONSHIPS, 'peer-peer', 'k'), more)),
    );
    return moved(registry, '-import', '-assertions', file, '-fromBusinessCheck', 'true', '-toBusinessCheck', 'true');
  };
  expect((await asserting(signature('CCCC'))).identical).toBe(true);
  expect(said((await asserting('')).differences)).toEqual(
    like('at publisherAssertion/Signature, the source has nothing'),
  );
  expect((await inquire(registry, 'find_relatedBusinesses', tag('businessKey', from))).text).toContain('CCCC');
});

test('what v3 clients would get cut is a difference', async () => {
  const { status, stdout } = await uddiadmin(
    registry,
    '-import',
    '-tmodels',
    fileOf(v3File('tModelDetail', tModel('uddi:long.example:t', name('T') + tag('description', 'x'.repeat(300))))),
  );
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/Differs: tModel uddi:long.example:t .* at tModel\/description.*source: 1 different\.\n$/s),
  ]);
});

test('a dry run tells what the run then does, and leaves nothing', async () => {
  const members =
    generator('uddi:dry.example:keygenerator') +
    tModel('urn:dry', name('D')) +
    tModel('uddi:dry.example:bad', name('B') + bag(reference(TYPES, 'nonsense')));
  const state = async () => [
    await stock(registry),
    await registry.sql('select (select count(*) from key_name) names, count(*) from change_log'),
  ];
  const before = await state();
  const { summary, ...dry } = await tModels(members, '-m', '-dryRun');
  expect([summary, await state()]).toEqual(['Nothing is changed. A run would import 2 of 3 tModels.', before]);
  expect(await tModels(members, '-m')).toEqual({ ...dry, summary: 'Imported 2 of 3 tModels.' });
});

describe('owners', () => {
  const addUser = (user: string, authorizedName: string) =>
    administer(registry, add_user, { name: user, authorizedName, password: 'secret', groups: ['uddipublisher'] });
  const ownedBy = (key: string, authorizedName: string) =>
    `<businessEntity businessKey="${key}" authorizedName="${authorizedName}"><name>N</name></businessEntity>`;
  const userOf = async (key: string) =>
    (await registry.sql('select owner from business where key = $1', [key]))[0]?.owner;

  test('-keepOwners follows the authorizedName, -owners comes first, and nothing is guessed', async () => {
    await Promise.all([addUser('ann', 'Ann Smith'), addUser('twin1', 'Twin'), addUser('twin2', 'Twin')]);
    const names = ['Ann Smith', 'ann', 'gone', 'Ann Smith', 'root', '', 'Twin'];
    const keys = names.map(() => randomUUID());
    const mapping = fileOf(`key,owner\n${keys[3]},twin2\nroot,ias_admin\n`, 'owners.csv');
    const result = await v2Businesses(
      names.map((one, n) => ownedBy(keys[n], one)).join(''),
      '-m',
      '-keepOwners',
      '-owners',
      mapping,
    );
    expect(await Promise.all(keys.map(userOf))).toEqual([
      'ann',
      'ann',
      'gone',
      'twin2',
      'ias_admin',
      'ias_admin',
      undefined,
    ]);
    expect(result).toMatchObject({
      ownersWithoutAccount: [{ name: 'gone', entities: 1 }],
      failures: [{ reason: expect.stringContaining('Both twin1 and twin2') }],
    });
    expect(said(result.repairs)).toEqual(like('No owner is known'));
    expect((await addUser('gone', 'Back')).warnings).toEqual(like('now owns'));
    expect((await (await registry.logIn('gone'))('delete_business', tag('businessKey', keys[2]))).code).toBe(
      'E_success',
    );
  });

  test('-changeOwner takes several keys, or all of one user, and gives all or none', async () => {
    const keys = [1, 2, 3].map(() => randomUUID());
    await v2Businesses(keys.map((key) => ownedBy(key, 'cn=old:1')).join(''), '-keepOwners');
    const naming = (...some: string[]) => some.flatMap((key) => ['-businessKey', key]);
    expect((await uddiadmin(registry, '-changeOwner', 'uddi_publisher', ...naming(keys[2], randomUUID()))).status).toBe(
      1,
    );
    expect(await uddiadminOk(registry, '-changeOwner', 'uddi_publisher', ...naming(keys[0], keys[1]))).toContain(
      '2 entities',
    );
    await uddiadminOk(registry, '-changeOwner', 'uddi_publisher1', '-from', 'cn=old:1');
    expect(await Promise.all(keys.map(userOf))).toEqual(['uddi_publisher', 'uddi_publisher', 'uddi_publisher1']);
    expect((await uddiadmin(registry, '-changeOwner', 'uddi_publisher', '-from', 'cn=old:1')).stderr).toContain(
      'owns nothing',
    );
  });

  test('a second run leaves alone what was changed here since, and says so', async () => {
    const folder = scratchFolder();
    const [edited, given] = ['edited', 'given', 'same'].map((part) => `uddi:again.example:${part}`);
    const members = ['edited', 'given', 'same'].map((part) => business(`uddi:again.example:${part}`, name(part)));
    writeFileSync(join(folder, 'business-export.xml'), v3File('saveBusiness', ...members));
    writeFileSync(
      join(folder, 'entityusermappings.properties'),
      ['edited', 'given', 'same'].map((part) => `uddi\\:again.example\\:${part}=zoe\n`).join(''),
    );
    await moved(registry, '-import', folder, '-keepOwners');
    await businesses(business(edited, name('Edited')), '-overwrite', '-owners', fileOf(`${edited},zoe`));
    await uddiadminOk(registry, '-changeOwner', 'uddi_publisher', '-businessKey', given);
    const again = await moved(registry, '-import', '-m', folder, '-keepOwners');
    expect(again).toMatchObject({ status: 1, imported: 0, unchanged: 1, identical: false });
    expect(again.failures.map(({ reason }) => reason)).toEqual(
      like(`${edited} already exists, with other content`, `${given} already exists`),
    );
    expect([(await get(registry, 'business', edited)).ok.one('//name'), await ownerOf(registry, given)]).toEqual([
      'Edited',
      'uddi_publisher',
    ]);
  });

  const read = (text: string, encoding: BufferEncoding = 'utf8') =>
    readOwnersFile(Buffer.from(text, encoding)).map(({ of, user }) => `${of} ${user}`);

  test.each<[string, BufferEncoding?]>([
    ['#no comments\r\nuddi\\:a.example\\:x=Zo\\u00eb\r\nusernames=uddi,bob\r\n'],
    ['uddi\\:a.example\\:x = Zoë \n', 'latin1'],
    ['uddi:a.example:x=Zoë\n'],
    ['uddi:a.example:x,Zoë'],
    ['\ufeffOwners\r\n\r\nUser;Name;businessKey\r\n"Zoë";X;uddi:a.example:x\r\n;;\r\n'],
    ['\ufeffkey\towner\nuddi:a.example:x\tZoë\nUDDI:A.example:x\tZoë\n', 'utf16le'],
  ])('the mapping %j is read', (text, encoding) => {
    expect(read(text, encoding)).toEqual(['uddi:a.example:x Zoë']);
  });

  test.each([
    ['uddi:a.example:x,ann\nuddi:a.example:X,bob', 'Line 1 gives .* to "ann", and line 2 to "bob"'],
    ['key,owner\n', 'The file names no owner'],
    ['key,owner\nuddi:a.example:x,', 'Line 2 names no owner'],
    ['#\nuddi\\:a.example\\:x=ann\nuddi\\:a.example\\:y=', 'Line 3 names no owner'],
    ['ann,uddi:a.example:x', 'Line 1 is not a key and then its owner'],
    ['uddi:a.example:x,Sales,ann', 'Line 1 is not a key and then its owner'],
  ])('the mapping %j is refused', (text, reason) => {
    expect(() => read(text)).toThrow(new RegExp(reason));
  });
});
