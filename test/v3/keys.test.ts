import { describe, expect, test } from 'vitest';
import { registryForFile, registryForTest } from '../support/registry.js';
import {
  ACCESS_POINT,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  generator,
  HTTP,
  implementing,
  inquire,
  name,
  publisher,
  reference,
  service,
  services,
  tag,
  tModel,
  TYPES,
} from './support.js';

const registry = await registryForFile();
const [owner, other] = [await domainHolder(registry), await domainHolder(registry)];
const { key } = owner;
const save = async (entity: string, as = owner) => (await as('save_business', entity)).code;
const saveTModel = async (entity: string, as = owner) => (await as('save_tModel', entity)).code;

test("a named key has the specification's v2 form, and one spelling", async () => {
  await owner('save_tModel', generator('UDDI:TempURI.org:KeyGenerator'));
  const saved = await owner('save_business', business('uddi:TEMPURI.org', name('Temp')));
  expect(saved.ok.one('//@businessKey')).toBe('uddi:tempuri.org');
  const inV2 = await registry.inquire('get_businessDetail', tag('businessKey', '5de0d2b4-ce18-318a-a7fa-64692c42dc25'));
  expect(inV2.ok.one('//name')).toBe('Temp');
  const generatorInV2 = tag('tModelKey', 'uuid:eabe885f-9de2-3924-bd41-9eff2ce52606');
  expect((await registry.inquire('get_tModelDetail', generatorInV2)).ok.one('//name')).toBe('Keys');
  expect((await inquire(registry, 'find_business', name('Temp'))).one('//@businessKey')).toBe('uddi:tempuri.org');
  const byHash = await inquire(
    registry,
    'get_businessDetail',
    tag('businessKey', 'uddi:5de0d2b4-ce18-318a-a7fa-64692c42dc25'),
  );
  expect([byHash.code, byHash.reason]).toEqual(['E_invalidKeyPassed', expect.stringContaining('uddi:tempuri.org')]);
});

test('a key that is left out or empty is chosen by the registry', async () => {
  const saved = await owner('save_business', business('', name('A')) + business('', name('B'), 'businessKey=""'));
  expect(saved.ok.all('//@businessKey')).toEqual(Array(2).fill(expect.stringMatching(/^uddi:[\da-f-]{36}$/)));
});

test.each([
  'example.org:a',
  'uddi:',
  'uddi:-a.org:x',
  'uddi:a.org::x',
  'uddi:a.org:x y',
  'uddi:a.org:é',
  'uddi:a.org:%zz',
  'uddi:a.org:keygenerator:x',
  `uddi:a.org:${'x'.repeat(245)}`,
  'uuid:AC104DCC-D623-452F-88A7-F8ACD94D9B2B',
])('%s is no v3 key', async (text) => {
  expect(await saveTModel(tModel(text, name('T')))).toBe('E_invalidKeyPassed');
});

describe('a new key', () => {
  test("needs the caller's own generator of its partition", async () => {
    expect(await save(business(key('a'), name('A')), other)).toBe('E_keyUnavailable');
    expect(await save(business('uddi:unclaimed.example:a', name('A')))).toBe('E_keyUnavailable');
    expect(await save(business(`uddi:sub.${owner.domain}:a`, name('A')))).toBe('E_keyUnavailable');
    const deep = await owner('save_business', business(key('a:b'), name('A')));
    expect([deep.code, deep.reason]).toEqual(['E_keyUnavailable', expect.stringContaining(key('a:keygenerator'))]);
    expect(await saveTModel(generator(key('a:keygenerator')), other)).toBe('E_keyUnavailable');
    expect(await saveTModel(generator(key('a:keygenerator')) + tModel(key('a:t'), name('T')))).toBe('E_success');
    expect(await save(business(key('a:b'), name('A')))).toBe('E_success');
    expect(await save(business(key('a:b'), name('A')), other)).toBe('E_userMismatch');
  });

  test('is checked in children too, and a refusal stores nothing', async () => {
    const child = service(key('s'), bindings(binding(other.key('b'), ACCESS_POINT)));
    expect(await save(business(key('parent'), name('P') + services(child)))).toBe('E_keyUnavailable');
    expect((await inquire(registry, 'get_businessDetail', tag('businessKey', key('parent')))).code).toBe(
      'E_invalidKeyPassed',
    );
  });

  test('is refused under a hidden generator, which stays taken', async () => {
    const holder = await domainHolder(registry);
    await holder('save_business', business(holder.key('old'), name('Old')));
    await holder('delete_tModel', tag('tModelKey', holder.key('keygenerator')));
    expect(await save(business(holder.key('new'), name('New')), holder)).toBe('E_keyUnavailable');
    expect(await save(business(holder.key('old'), name('Renamed')), holder)).toBe('E_success');
    expect(await saveTModel(generator(holder.key('keygenerator')))).toBe('E_userMismatch');
  });

  test('may not be a UUID, or under uddi.org', async () => {
    const uuid = 'uddi:0f8fad5b-d9cb-469f-a165-70867728950e';
    expect(await save(business(uuid, name('U')))).toBe('E_keyUnavailable');
    for (const root of [uuid, 'uddi:www.uddi.org', 'uddi:uddi.org:mine']) {
      expect(await saveTModel(generator(`${root}:keygenerator`))).toBe('E_keyUnavailable');
    }
  });

  test('names one entity of one kind, until that is deleted', async () => {
    expect(await save(business(key('twice'), name('A')) + business(key('twice'), name('B')))).toBe(
      'E_invalidKeyPassed',
    );
    expect(await save(business(key('both'), name('A') + services(service(key('both'), ''))))).toBe(
      'E_invalidKeyPassed',
    );
    expect(await save(business(key('kind'), name('A')))).toBe('E_success');
    expect(await saveTModel(tModel(key('kind'), name('T')))).toBe('E_invalidKeyPassed');
    await owner('delete_business', tag('businessKey', key('kind')));
    expect(await saveTModel(tModel(key('kind'), name('T')))).toBe('E_success');
  });

  test('is refused if a UUID key already has its hash', async () => {
    await owner('save_tModel', tModel(key('hashed'), name('Hashed')));
    await registry.sql('delete from key_name where name = $1', [key('hashed')]);
    expect(await saveTModel(tModel(key('hashed'), name('Named')))).toBe('E_keyUnavailable');
    expect((await inquire(registry, 'find_tModel', name('Hashed'))).one('//@tModelKey')).toMatch(/^uddi:[\da-f-]{36}$/);
  });
});

test('of those who race for a domain, one wins', async () => {
  const racers = await Promise.all(Array.from({ length: 6 }, () => publisher(registry)));
  const replies = await Promise.all(
    racers.map((racer) => racer('save_tModel', generator('uddi:race.example:keygenerator'))),
  );
  expect(replies.map(({ code }) => code).sort()).toEqual(['E_success', ...Array(5).fill('E_userMismatch')]);
});

test('a property keeps domains to administrators', async () => {
  const strict = await registryForTest();
  await strict.setProperties({ domainKeyGenerators: 'administrators' });
  const claim = generator('uddi:example.org:keygenerator');
  const refused = await (await publisher(strict))('save_tModel', claim);
  expect([refused.code, refused.reason]).toEqual(['E_keyUnavailable', expect.stringContaining('domainKeyGenerators')]);
  expect((await (await publisher(strict, ['uddiadmin']))('save_tModel', claim)).code).toBe('E_success');
});

describe('a generator', () => {
  test('with no key gets one, and with it a partition', async () => {
    const minted = (await owner('save_tModel', generator(''))).ok.one('//tModel/@tModelKey');
    expect(minted).toMatch(/^uddi:[\da-f-]{36}:keygenerator$/);
    expect(await save(business(minted.replace('keygenerator', 'x'), name('X')))).toBe('E_success');
  });

  test('has its type, which nothing else may have', async () => {
    const type = bag(reference(TYPES, 'keyGenerator'));
    expect(await saveTModel(tModel(key('keygenerator'), name('Bare')))).toBe('E_fatalError');
    expect(await saveTModel(tModel(key('plain'), name('T') + type))).toBe('E_valueNotAllowed');
    expect(await save(business('', name('B') + type))).toBe('E_valueNotAllowed');
    expect(await save(business(key('b:keygenerator'), name('B')))).toBe('E_invalidKeyPassed');
  });

  test('cannot be saved or stripped in v2', async () => {
    const found = await owner.inV2('get_registeredInfo');
    const v2Key = found.one("//tModelInfo[name='Keys']/@tModelKey");
    const type = bag(reference('uuid:C1ACF26D-9672-4404-9D70-39B756E62AB4', 'keyGenerator'));
    expect((await owner.inV2('save_tModel', tModel(v2Key, name('K') + type))).code).toBe('E_valueNotAllowed');
    expect((await owner.inV2('save_tModel', tModel(v2Key, name('K')))).code).toBe('E_fatalError');
  });
});

test('a new tModel may refer to an earlier one, but not to itself or a later one', async () => {
  const citing = (own: string, cited: string) => tModel(key(own), name(own) + bag(reference(key(cited), 'v')));
  expect(await saveTModel(citing('self', 'self'))).toBe('E_invalidKeyPassed');
  expect(await saveTModel(citing('first', 'second') + tModel(key('second'), name('2')))).toBe('E_invalidKeyPassed');
  expect(await saveTModel(tModel(key('second'), name('2')) + citing('first', 'second'))).toBe('E_success');
});

describe('keys in keyValues', () => {
  const OWNING = 'uddi:uddi.org:categorization:owningbusiness';
  const inV2 = async (text: string) => {
    const found = await registry.inquire('find_tModel', name(text));
    return registry.inquire('get_tModelDetail', tag('tModelKey', found.one('//@tModelKey')));
  };

  test('are translated both ways, in finds too', async () => {
    await save(business(key('owning'), name('Owning')));
    const saved = await owner('save_tModel', tModel('', name('Owned') + bag(reference(OWNING, key('OWNING')))));
    expect(saved.ok.one('//@keyValue')).toBe(key('owning'));
    const businessKey = (await registry.inquire('find_business', name('Owning'))).one('//@businessKey');
    expect((await inV2('Owned')).one('//@keyValue')).toBe(businessKey);
    expect((await inquire(registry, 'find_tModel', bag(reference(OWNING, key('owning'))))).all('//name')).toEqual([
      'Owned',
    ]);
  });

  test("are translated and checked in a publisher's own set", async () => {
    const kinds = bag(reference('uddi:uddi.org:categorization:entitykeyvalues', 'entityKey'));
    const using = (text: string, value: string) => tModel('', name(text) + bag(reference(key('links'), value)));
    expect(await saveTModel(tModel(key('links'), name('Links') + kinds) + using('Linked', HTTP))).toBe('E_success');
    const read = await inV2('Linked');
    expect(read.one('//@keyValue')).toBe('uuid:68DE9E80-AD09-469D-8A37-088422BFBC36');
    const lowered = bag(reference(read.one('//keyedReference/@tModelKey'), read.one('//@keyValue').toLowerCase()));
    await owner.inV2('save_tModel', tModel('', name('From v2') + lowered, 'tModelKey=""'));
    const found = await inquire(registry, 'find_tModel', bag(reference(key('links'), HTTP)));
    expect(found.all('//name')).toEqual(['From v2', 'Linked']);
    expect(
      (await inquire(registry, 'get_tModelDetail', tag('tModelKey', found.one('//@tModelKey')))).one('//@keyValue'),
    ).toBe(HTTP);
    expect(await saveTModel(using('Dangling', key('nothing')))).toBe('E_invalidValue');
  });

  test('stay text in any other set', async () => {
    await saveTModel(tModel(key('free'), name('Free')));
    await saveTModel(tModel('', name('Textual') + bag(reference(key('free'), 'uddi:Some.org:Thing'))));
    expect((await inV2('Textual')).one('//@keyValue')).toBe('uddi:Some.org:Thing');
  });
});

test('a broken projection keeps both its names', async () => {
  await save(business(key('home'), name('Home') + services(service(key('lent'), name('Lent')))));
  await save(
    business(other.key('shop'), name('Shop') + services(service(key('lent'), '', `businessKey="${key('home')}"`))),
    other,
  );
  await owner('delete_business', tag('businessKey', key('home')));
  const shop = await inquire(registry, 'get_businessDetail', tag('businessKey', other.key('shop')));
  expect(shop.all('//businessService/@*')).toEqual([key('lent'), key('home')]);
});

test('a fault names keys as the asker knows them', async () => {
  const reply = await owner(
    'save_business',
    business('', name('B') + services(service('', bindings(binding('', ACCESS_POINT + implementing(key('absent'))))))),
  );
  expect([reply.code, reply.reason]).toEqual(['E_invalidKeyPassed', expect.stringContaining(key('absent'))]);
});

test('when lenient, a v2 key is read as its v3 form', async () => {
  const lenient = await registryForTest();
  const get = () => inquire(lenient, 'get_tModelDetail', tag('tModelKey', 'uuid:C1ACF26D-9672-4404-9D70-39B756E62AB4'));
  expect((await get()).reason).toContain('compatibility=lenient');
  await lenient.setProperties({ compatibility: 'lenient' });
  expect((await get()).ok.one('//tModel/@tModelKey')).toBe(TYPES);
});
