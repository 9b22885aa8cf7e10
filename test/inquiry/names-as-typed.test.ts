import { expect, test } from 'vitest';
import { registryForFile, registryForTest } from '../support/registry.js';
import { business, element, keys, keysIn, qualifiers, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const publish = await registry.logIn();

const ALIKE = [
  ['accents', 'Caf\u00e9 Zo\u00eb', 'Cafe\u0301 Zoe\u0308'],
  ['no-break spaces', 'Van\u00a0der\u202fBerg', 'Van der Berg'],
  ['repeated spaces', 'North   Star', 'North Star'],
  ['a line break', 'Wrapped\n      Name', 'Wrapped Name'],
  ['full-width letters', 'ＮＴＴ　Ｄａｔａ', 'NTT Data'],
  ['a soft hyphen and a ligature', 'Pro\u00adﬁt', 'Profit'],
  ['a no-break space at either end', '\u00a0Padded\u00a0', 'Padded'],
];

async function found(call: string, name: string, ...given: string[]) {
  return (await registry.inquire(call, qualifiers(...given) + element('name', name))).ok.all('/*/*/*/*/*/name').sort();
}

test.each(ALIKE)(
  'a name is found whichever way it was typed, and stays as it was saved: %s',
  async (_kind, ...names) => {
    await publish('save_business', names.map((name) => business(name, { services: [service(name)] })).join(''));
    await publish('save_tModel', names.map((name) => tModel(name)).join(''));
    for (const call of ['find_business', 'find_service', 'find_tModel']) {
      for (const name of names) {
        expect(await found(call, name, 'exactNameMatch', 'caseSensitiveMatch')).toEqual(names.toSorted());
        expect(await found(call, name.toUpperCase())).toEqual(names.toSorted());
        expect(await found(call, `%${name.slice(1)}`)).toEqual(expect.arrayContaining([name]));
        expect(await found(call, name.toUpperCase(), 'caseSensitiveMatch')).toEqual([]);
      }
    }
  },
);

test('Turkish İ and ı match i in any case', async () => {
  await publish('save_business', business('İstanbul Işık'));
  for (const name of ['istanbul işik', 'İSTANBUL IŞIK', 'ISTANBUL ışık', 'I\u0307stanbul']) {
    expect(await found('find_business', name)).toEqual(['İstanbul Işık']);
  }
});

test('a name that expands when it is folded is stored and found', async () => {
  const name = 'ﷺ'.repeat(255);
  const key = keysIn(await publish('save_business', business(name))).business;
  expect(await found('find_business', name, 'exactNameMatch')).toEqual([name]);
  expect((await registry.inquire('get_businessDetail', keys('business', key))).one('//name')).toBe(name);
});

test('names that an earlier release folded are folded again at the start', async () => {
  const old = await registryForTest();
  const name = 'Ｏld\u00a0Cafe\u0301';
  keysIn(await (await old.logIn())('save_business', business(name)));
  await old.sql('update business_name set folded = $1, sort_name = $1 where name = $2', [name.toLowerCase(), name]);
  await old.sql('update node set content_version = 1');
  await old.stop();
  const upgraded = await registryForTest({ databaseUrl: old.databaseUrl });
  expect((await upgraded.inquire('find_business', '<name>old café</name>')).all('//name')).toEqual([name]);
});
