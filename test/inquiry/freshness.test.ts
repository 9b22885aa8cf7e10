/** Kept replies and shared reads never show less than every acknowledged write. */
import fc from 'fast-check';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { toV3Key } from '../../src/model/v3-keys.js';
import { Tail } from '../../src/store/change-log/tail.js';
import { Database } from '../../src/store/database/database.js';
import { uddiadminOk } from '../support/admin.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  qualifiers,
  reference,
  service,
  tModel,
} from '../support/xml.js';
import { inquire } from '../v3/support.js';

const inCountry = (code: string) => element('categoryBag', reference(CANONICAL.iso3166, code));
const namesLike = async (registry, name: string) =>
  (await registry.inquire('find_business', element('name', name))).all('//businessInfo/name');

test('a find is answered from memory until a change may concern it', async () => {
  const registry = await registryForTest();
  const publish = await registry.logIn();
  await publish('save_business', business('Kept'));
  for (let times = 0; times < 3; times++) expect(await namesLike(registry, 'Kept')).toEqual(['Kept']);
  // Behind the change log's back, so that only a reply which is worked out again shows it.
  await registry.sql(`update business set info = replace(info::text, 'Kept', 'Kept anew')::json`);
  await (
    await registry.newPublisher()
  )('save_business', business('Another'));
  expect(await namesLike(registry, 'Kept')).toEqual(['Kept']);
  await (
    await registry.newPublisher()
  )('save_business', business('Kept too'));
  expect(await namesLike(registry, 'Kept')).toEqual(['Kept anew', 'Kept too']);
});

test('a list that is cut stays kept while it gains only entries behind its end', async () => {
  const registry = await registryForTest();
  const publish = await registry.newPublisher();
  const first = async () =>
    (await registry.inquire('find_business', element('name', 'K'), 'maxRows="1"')).all('//name');
  await publish('save_business', business('K😀') + business('K😀😀'));
  for (let times = 0; times < 3; times++) expect(await first()).toEqual(['K😀']);
  await registry.sql(`update business set info = replace(info::text, 'K😀', 'Worked out anew')::json`);
  await publish('save_business', business('K😁'));
  expect(await first()).toEqual(['K😀']);
  // JavaScript would sort this after the emoji.
  await publish('save_business', business('K\uf8ff'));
  expect(await first()).toEqual(['K\uf8ff']);
});

test('a find that has come only once is not kept', async () => {
  const registry = await registryForTest();
  await (
    await registry.logIn()
  )('save_business', business('Once'));
  expect(await namesLike(registry, 'Once')).toEqual(['Once']);
  await registry.sql(`update business set info = replace(info::text, 'Once', 'Once more')::json`);
  expect(await namesLike(registry, 'Once')).toEqual(['Once more']);
});

test('a restore, which the change log does not tell of, ends what was kept', async () => {
  const [source, target] = [await registryForTest(), await registryForTest()];
  await (
    await source.logIn()
  )('save_business', business('Restored'));
  const path = join(scratchFolder(), 'backup');
  await uddiadminOk(source, '-backup', path);
  for (let times = 0; times < 3; times++) expect(await namesLike(target, 'Restored')).toEqual([]);
  await uddiadminOk(target, '-restore', path);
  expect(await namesLike(target, 'Restored')).toEqual(['Restored']);
});

test('a write that comes in the middle of a look hides no earlier one', async () => {
  const registry = await registryForTest();
  const publish = await registry.logIn();
  const db = new Database(registry.databaseUrl);
  onTestFinished(() => db.close());
  const between: (() => Promise<unknown>)[] = [];
  const tail = new Tail({
    async query(...statement) {
      const rows = await db.query(...statement);
      await between.pop()?.();
      return rows;
    },
  });
  const { business: key } = keysIn(await publish('save_business', business('Ash')));
  await tail.look();
  // One business named Birch is there after each of the two writes.
  keysIn(await publish('save_business', business('Birch', { key })));
  between.push(() => publish('save_business', business('Cedar', { key }) + business('Birch')));
  expect(await tail.look()).toMatchObject({ names: expect.arrayContaining(['Birch']) });
  expect(await tail.look()).toBe('nothing');
});

test('under load, a read through another process sees the write that was just acknowledged', async () => {
  const writing = await registryForTest();
  const reading = await registryForTest({ databaseUrl: writing.databaseUrl });
  const writer = async (name: string) => {
    const publish = await writing.newPublisher();
    const key = keysIn(await publish('save_business', business(name))).business;
    const read = () =>
      Promise.all([
        namesLike(reading, name),
        reading.inquire('get_businessDetail', keys('business', key)).then((reply) => reply.all('//name')),
      ]);
    const state = { busy: true };
    const crowd = (async () => {
      while (state.busy) await read();
    })();
    try {
      for (let round = 0; round < 20; round++) {
        keysIn(await publish('save_business', business(`${name} ${round}`, { key })));
        expect(await read()).toEqual([[`${name} ${round}`], [`${name} ${round}`]]);
      }
    } finally {
      state.busy = false;
      await crowd;
    }
  };
  await Promise.all(['Ash', 'Birch', 'Cedar', 'Elm'].map(writer));
});

test('after each random write, every kept reply is the one that would be worked out anew', async () => {
  const registry = await registryForTest();
  const publish = await registry.newPublisher();
  const { tModels } = keysIn(await publish('save_tModel', tModel('One') + tModel('Two') + tModel('Three')));
  const [NAMES, COUNTRIES] = [
    ['Åsa', 'Asa B', 'Bo', 'Cy', 'Di'],
    ['SE', 'NO', 'FI', 'DK'],
  ];
  const dice = fc.sample(fc.noBias(fc.nat()), { seed: Number(process.env.SOAK_SEED ?? 16), numRuns: 5000 });
  const pick = <T>(list: T[]) => list[(dice.pop() ?? 0) % list.length];
  const stored = async (table: string) =>
    (await registry.sql(`select * from ${table} order by key`)).filter(({ owner }) => owner !== 'ias_admin');
  const anyOf = async (table: string) => pick(await stored(table)) ?? { key: '', business_key: '' };
  const aBinding = (more = {}) => binding('http://example.org/', { tModels: [pick(tModels)], ...more });
  const aService = (more = {}) =>
    service(pick(NAMES), { bindings: [aBinding()], more: inCountry(pick(COUNTRIES)), ...more });
  const aBusiness = (key = '', services = [aService()]) =>
    business(pick(NAMES), { key, services, more: inCountry(pick(COUNTRIES)) });
  const home = keysIn(await publish('save_business', aBusiness()));

  const writes = [
    () => publish('save_business', aBusiness()),
    () => publish('save_business', aBusiness()),
    async () => publish('save_business', aBusiness((await anyOf('business')).key)),
    async () => {
      const { key, business_key } = await anyOf('service');
      return publish('save_business', aBusiness('', [projection(key, business_key)]));
    },
    async () => publish('save_service', aService({ businessKey: (await anyOf('business')).key })),
    async () =>
      publish(
        'save_service',
        aService({ key: (await anyOf('service')).key, businessKey: (await anyOf('business')).key }),
      ),
    async () => publish('save_binding', aBinding({ serviceKey: (await anyOf('service')).key })),
    async () =>
      publish(
        'save_binding',
        aBinding({ key: (await anyOf('binding')).key, serviceKey: (await anyOf('service')).key }),
      ),
    async () => {
      const kind = pick(['business', 'service', 'binding']);
      const { key } = await anyOf(kind);
      return publish(`delete_${kind}`, keys(kind, key.toUpperCase() === home.business ? '' : key));
    },
    async () => publish('add_publisherAssertions', assertion(home.business, (await anyOf('business')).key)),
    () => publish('save_tModel', tModel(pick(NAMES), { key: pick(tModels) })),
  ];

  const implementing = (key: string) => element('tModelBag', keys('tModel', key));
  const criteria = [
    ...['Asa', 'åsa', 'Bo'].map((name) => element('name', name)),
    ...COUNTRIES.slice(0, 2).map(inCountry),
    implementing(tModels[0]),
  ];
  const finds = [
    ...criteria.flatMap((content) => [
      ['find_business', content],
      ['find_service', content],
    ]),
    ['find_business', qualifiers('serviceSubset') + inCountry('SE')],
    ['find_business', qualifiers('sortByDateDesc') + element('name', 'Bo'), 'maxRows="1"'],
    ['find_business', element('name', 'Cy'), 'maxRows="1"'],
    ['find_business', inCountry('SE'), 'maxRows="1"'],
    ['find_business', qualifiers('sortByNameDesc') + element('name', '%'), 'maxRows="2"'],
    ['find_business', implementing(tModels[0]), 'maxRows="2"'],
    ['find_service', implementing(tModels[0]), 'maxRows="2"'],
    ['find_service', element('name', 'Di'), `businessKey="${home.business}"`],
    ['find_relatedBusinesses', keys('business', home.business)],
    ['find_tModel', element('name', 'Bo')],
  ];
  const inV3 = (text: string) => text.replace(/(uuid:)?[\dA-F-]{36}/g, (key) => toV3Key(key));
  const questions = finds.flatMap(([call, content, attributes = '']) => [
    (padding: string) => registry.inquire(call, content + padding, attributes),
    (padding: string) => inquire(registry, call, inV3(content) + padding, inV3(attributes)),
  ]);

  let written = 0;
  for (let step = 1; step <= 60; step++) {
    if ((await pick(writes)()).status === 200) written++;
    await Promise.all(
      questions.map(async (ask) =>
        expect((await ask('')).ok.text, `step ${step}`).toBe((await ask(' '.repeat(step))).text),
      ),
    );
  }
  expect(written).toBeGreaterThan(45);
});
