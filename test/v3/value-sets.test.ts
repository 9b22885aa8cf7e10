import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CANONICAL, CANONICAL_V3_KEYS } from '../../src/model/canonical-tmodels.js';
import { hashedKey } from '../../src/model/keys.js';
import { toV2Key, toV3Key } from '../../src/model/v3-keys.js';
import { listen } from '../replication/support.js';
import { REFERENCE_DIR, validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { envelope, Reply } from '../support/soap.js';
import * as inV2 from '../support/xml.js';
import { setForTest } from '../taxonomy/support.js';
import { ACCESS_POINT, assertion, bag, binding, bindings, business, domainHolder, get, group } from './support.js';
import { HTTP, inquire, KEYWORDS, name, reference, service, services, tag, tModel, TYPES } from './support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { key } = owner;
const LICENCES = key('licences');
const checked = bag(reference(TYPES, 'categorization'), reference(TYPES, 'checked'));
await owner('save_tModel', tModel(LICENCES, name('Licences') + checked));
const home = services(service(key('s'), bindings(binding(key('t'), ACCESS_POINT))));
await owner('save_business', business(key('home'), name('Home') + home) + business(key('away'), name('Away')));

const saveBinding = (categories: string) => owner('save_binding', binding(key('t'), ACCESS_POINT + bag(categories)));
const saveBusiness = (categories: string) =>
  owner('save_business', business(key('away'), name('Away') + bag(categories)));

describe('the canonical tModels', () => {
  test.skipIf(!REFERENCE_DIR)('of chapter 11 have their keys, names and types', async () => {
    const lines = readFileSync(join(REFERENCE_DIR, 'reference/v3-tmodels.tsv'), 'utf8').trim().split('\n').slice(1);
    expect(lines).toHaveLength(55);
    for (const [text, v3Key, v2Key, , types, , keyKinds] of lines.map((line) => line.split('\t'))) {
      const reply = (await get(registry, 'tModel', v3Key)).ok;
      const valuesIn = (set: string) => reply.all(`//keyedReference[@tModelKey="${set}"]/@keyValue`);
      expect([reply.one('//tModel/@tModelKey'), reply.one('//name')]).toEqual([v3Key, text]);
      expect(valuesIn(TYPES), text).toEqual(expect.arrayContaining(types.split(',')));
      expect(valuesIn('uddi:uddi.org:categorization:entitykeyvalues').join(), text).toBe(keyKinds);
      expect((await inquire(registry, 'find_tModel', name(text))).ok.all('//@tModelKey')).toContain(v3Key);
      const seenByV2 = (await registry.inquire('get_tModelDetail', tag('tModelKey', v2Key))).ok;
      expect(seenByV2.one('//name')).toBe(text.replace(':nodes', ':operators'));
    }
  });

  test("of WSDL have the technical note's v3 keys, which hash to their v2 keys", async () => {
    const named = [...CANONICAL_V3_KEYS].filter(([, v3Key]) => /:(wsdl|xml):|:protocol:(soap|http)$/.test(v3Key));
    expect(named).toHaveLength(9);
    for (const [uuid, v3Key] of named) {
      expect(hashedKey('business', v3Key), v3Key).toBe(uuid);
      expect((await get(registry, 'tModel', v3Key)).ok.one('//tModel/@tModelKey')).toBe(v3Key);
    }
  });

  test('belong to nobody', async () => {
    const replies = [
      await owner('save_tModel', tModel(HTTP, name('Mine'))),
      await owner('delete_tModel', tag('tModelKey', HTTP)),
    ];
    expect(replies.map(({ code }) => code)).toEqual(['E_userMismatch', 'E_userMismatch']);
  });
});

describe.each([
  ['a binding', saveBinding],
  ['a group', (member: string) => saveBusiness(group(HTTP, member))],
  ['a group in a binding', (member: string) => saveBinding(group(HTTP, member))],
])('a reference in %s is checked', (_, save) => {
  const country = toV3Key(CANONICAL.iso3166);
  const VALIDATED_BY = 'uddi:uddi.org:categorization:validatedby';

  test.each([
    [reference(country, 'SE'), 'E_success'],
    [reference(country, 'Atlantis'), 'E_invalidValue'],
    [reference(TYPES, 'wsdlDeployment'), 'E_success'],
    [reference(TYPES, 'keyGenerator'), 'E_valueNotAllowed'],
    [reference(KEYWORDS, 'nameless'), 'E_invalidValue'],
    [reference(key('unknown'), 'x'), 'E_invalidKeyPassed'],
    [reference(LICENCES, 'no way to check'), 'E_unsupported'],
    [reference(VALIDATED_BY, key('home')), 'E_invalidValue'],
  ])('%#: $1', async (member, code) => {
    expect((await save(member)).code).toBe(code);
  });
});

test('a tModel may derive from another, but not from itself', async () => {
  const deriving = (from: string) =>
    owner(
      'save_tModel',
      tModel(key('derived'), name('D') + bag(reference('uddi:uddi.org:categorization:derivedfrom', from))),
    );
  expect([(await deriving(HTTP)).code, (await deriving(key('derived'))).code]).toEqual(['E_success', 'E_invalidValue']);
});

test("a group's own tModel must exist", async () => {
  expect((await saveBusiness(group(key('unknown')))).code).toBe('E_invalidKeyPassed');
});

describe('a validation service', () => {
  const licence = reference(LICENCES, 'L-1', 'k');
  const report = (code: string, errno: number) =>
    `<dispositionReport xmlns="urn:uddi-org:api_v3"><result errno="${errno}"><errInfo errCode="${code}">Revoked</errInfo></result></dispositionReport>`;

  async function validator(status: number, body: string, speaksV3 = true) {
    const received: Reply[] = [];
    const url = await listen((text, headers) => {
      validateOfficially(text);
      received.push(new Reply(200, headers, text));
      return Promise.resolve(new Reply(status, {}, envelope(body)));
    });
    const set = toV2Key('tModel', LICENCES);
    const inV3 = speaksV3 ? { externalValidationV3TModelKeys: set } : {};
    await setForTest(registry, { externalValidation: 'true', externalValidationTModelList: `${set},${url}`, ...inV3 });
    return received;
  }

  test('that speaks v3 gets bindings, groups, assertions and v2 saves, all under v3 keys', async () => {
    const received = await validator(200, '');
    const more = bag(inV2.reference(toV2Key('tModel', LICENCES), 'L-1'));
    const replies = [
      await saveBinding(licence),
      await owner('save_business', business(key('new'), name('New') + bag(group(HTTP, licence)))),
      await owner('add_publisherAssertions', assertion(key('home'), key('away'), licence)),
      await owner.inV2('save_business', inV2.business('Away', { key: toV2Key('business', key('away')), more })),
    ];
    expect(replies.map(({ code }) => code)).toEqual(Array(4).fill('E_success'));
    const keys = '//@bindingKey | //@businessKey | //fromKey | //keyedReference/@tModelKey';
    expect(received.map((message) => message.all(keys))).toEqual(
      ['t', 'new', 'home', 'away'].map((part) => [key(part), LICENCES]),
    );
    expect(received[0].text).toContain('<validate_values xmlns="urn:uddi-org:vs_v3">');
  });

  test('may accept with a report, as its WSDL has it', async () => {
    await validator(200, report('E_success', 0));
    expect((await saveBinding(licence)).code).toBe('E_success');
  });

  test('refuses with its own reason, and nothing is stored', async () => {
    const detail = tag('detail', report('E_invalidValue', 20200));
    await validator(500, tag('s:Fault', tag('faultcode', 's:Client'), tag('faultstring', 'No'), detail));
    const reply = await saveBinding(reference(LICENCES, 'L-2'));
    expect([reply.code, reply.reason]).toEqual(['E_invalidValue', expect.stringContaining('Revoked')]);
    expect((await get(registry, 'binding', key('t'))).ok.all('//@keyValue')).toEqual(['L-1']);
  });

  test('that speaks v2 gets a v3 save in v2, and what v2 cannot carry is unsupported', async () => {
    const received = await validator(
      200,
      report('E_success', 0).replace('v3"', 'v2" generic="2.0" operator="v"'),
      false,
    );
    expect((await saveBusiness(licence)).code).toBe('E_success');
    expect(received.map((message) => message.one('//@businessKey'))).toEqual([toV2Key('business', key('away'))]);
    for (const reply of [await saveBinding(licence), await saveBusiness(group(HTTP, licence))]) {
      expect([reply.code, reply.reason]).toEqual([
        'E_unsupported',
        expect.stringContaining('externalValidationV3TModelKeys'),
      ]);
    }
  });
});
