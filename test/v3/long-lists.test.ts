/** A counted list is found in different ways as it grows. Each must give the pages that sorting it all would. */
import { beforeAll, expect, test } from 'vitest';
import { uuidOf } from '../../src/model/keys.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { inconsistencies } from '../faults/consistency.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import {
  ACCESS_POINT,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  HTTP,
  implementing,
  inquire,
  name,
  qualifiers,
  reference,
  service,
  services,
  tag,
  tModel,
} from './support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const SET = owner.key('set');
const SIZE = 12_300;
/** Each value is that of every nth business. */
const EVERY = { all: 1, few: 60 };

/** The folded order is far from the exact one, and a third of the names differ only past their first 32 bytes. */
const STARTS = ['a', 'B', 'A very long name, of which many more are the same '];
const nameOf = (n: number) => STARTS[n % 3] + ((n * 7919) % SIZE);

// Publishing so many would take minutes.
beforeAll(async () => {
  expect((await owner('save_tModel', tModel(SET, name('Set')))).code).toBe('E_success');
  await registry.sql(
    `with made as (
      insert into business (key, operator, authorized_name, sort_name, updated_at, body)
      select key, '', '', lower(name), timestamptz '2020-01-01' + n * interval '1 s', jsonb_build_object(
        'businessKey', upper(key::text), 'names', array[jsonb_build_object('value', name)], 'descriptions', '[]'::jsonb)
      from unnest($1::text[]) with ordinality given (name, n), lateral (select lpad(n::text, 32, '0')::uuid as key) keyed
      returning *, extract(epoch from updated_at - '2020-01-01')::int - 1 as n, exact_start(body))
    insert into business_reference
    select made.key, 'category', $2, '', every.key, sort_name, updated_at, exact_start
    from made, json_each_text($3) every where n % value::int = 0`,
    [Array.from({ length: SIZE }, (_, n) => nameOf(n)), uuidOf(toV2Key('tModel', SET)), JSON.stringify(EVERY)],
  );
  await registry.sql('analyze business, business_reference');
});

const ORDERS = {
  sortByNameAsc: (names: string[]) => names.sort(),
  sortByNameDesc: (names: string[]) => names.sort().reverse(),
  caseInsensitiveSort: (names: string[]) => names.sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1)),
  sortByDateDesc: (names: string[]) => names.reverse(),
};

/** One value has a tally, and two that are ORed are counted. */
const CRITERIA = {
  tallied: (order: string, value: string) => qualifiers(order) + bag(reference(SET, value)),
  counted: (order: string, value: string) =>
    qualifiers(order, 'orAllKeys') + bag(reference(SET, value), reference(SET, 'few')),
};

const CASES = Object.keys(CRITERIA).flatMap((way) =>
  Object.keys(EVERY).flatMap((value) => Object.keys(ORDERS).map((order) => [way, value, order])),
);

test.each(CASES)('the pages of the %s list of %s, with %s', async (way, value, order) => {
  const length = Math.ceil(SIZE / EVERY[value]);
  const all = ORDERS[order](Array.from({ length }, (_, index) => nameOf(index * EVERY[value])));
  const criteria = CRITERIA[way](order, value);
  for (const head of [1, 7, Math.floor(length / 3), length - 1, length + 1]) {
    const reply = (await inquire(registry, 'find_business', criteria, `listHead="${head}" maxRows="4"`)).ok;
    expect([reply.all('//name'), reply.one('//actualCount')]).toEqual([all.slice(head - 1, head + 3), String(length)]);
  }
});

test('an entity counts once, however many of its values and names match', async () => {
  const values = bag(...['one two', 'one two', 'One two'].map((value) => reference(SET, value)));
  await owner(
    'save_business',
    business('', name('Twice') + name('Twice over') + values) + business('', name('Z') + name('Twice')),
  );
  const untidy = `<keyedReference tModelKey="${toV2Key('tModel', SET)}" keyValue="one  two"/>`;
  const tidy = untidy.replace('  ', ' ');
  (await owner.inV2('save_business', business('', name('Y') + bag(untidy, tidy), 'businessKey=""'))).ok.one('//name');
  const counted = async (criteria: string) =>
    (await inquire(registry, 'find_business', criteria, 'maxRows="1"')).ok.one('//actualCount');
  expect(await counted(bag(reference(SET, 'one two')))).toBe('2');
  expect(await counted(qualifiers('caseInsensitiveMatch') + bag(reference(SET, 'ONE TWO')))).toBe('2');
  expect(await counted(qualifiers('approximateMatch') + name('Twice%'))).toBe('2');
});

test("a service is in a tModel's tally for as long as any of its bindings implements it", async () => {
  const own = await registryForTest();
  const publish = await domainHolder(own);
  const { key } = publish;
  const bound = (id: string, to = '') =>
    binding(key(id), ACCESS_POINT + implementing(HTTP), to && `serviceKey="${key(to)}"`);
  const counted = async (call: string, content: string) => {
    expect((await publish(call, content)).code).toBe('E_success');
    expect(await inconsistencies(own.databaseUrl)).toEqual([]);
    return (await inquire(own, 'find_service', tag('tModelBag', tag('tModelKey', HTTP)))).ok.one('//actualCount');
  };
  const both = services(service(key('one'), bindings(bound('a'), bound('b'))), service(key('two'), ''));
  expect(await counted('save_business', business(key('home'), name('Home') + both))).toBe('1');
  expect(await counted('save_binding', bound('c', 'one'))).toBe('1');
  expect(await counted('save_binding', bound('a', 'two'))).toBe('2');
  expect(await counted('delete_binding', tag('bindingKey', key('b')))).toBe('2');
  expect(await counted('save_business', business(key('home'), name('Home') + both))).toBe('1');
  expect(await counted('delete_business', tag('businessKey', key('home')))).toBe('0');
  expect(
    await own.sql("select from tally where list = list_of('fingerprint', $1, '')", [uuidOf(toV2Key('tModel', HTTP))]),
  ).toEqual([]);
});

test('a request that changes a tally hundreds of times leaves it right', async () => {
  const own = await registryForTest();
  const publish = await domainHolder(own);
  const home = publish.key('home');
  const keys = Array.from({ length: 250 }, (_, n) => publish.key(`s${n}`));
  const bound = bindings(binding('', ACCESS_POINT + implementing(HTTP)));
  const counted = async (call: string, content: string[]) => {
    expect((await publish(call, content.join(''))).code).toBe('E_success');
    expect([await inconsistencies(own.databaseUrl), await own.sql('select from tally_change')]).toEqual([[], []]);
    return (await inquire(own, 'find_service', tag('tModelBag', tag('tModelKey', HTTP)), 'maxRows="1"')).ok.one(
      '//actualCount',
    );
  };
  expect(await counted('save_business', [business(home, name('Home'))])).toBe('0');
  expect(
    await counted(
      'save_service',
      keys.map((key) => service(key, bound, `businessKey="${home}"`)),
    ),
  ).toBe('250');
  expect(
    await counted(
      'delete_service',
      keys.slice(10).map((key) => tag('serviceKey', key)),
    ),
  ).toBe('10');
});
