import { expect, onTestFinished, test } from 'vitest';
import { deleteOldChanges } from '../../src/store/change-log/settle.js';
import { Database } from '../../src/store/database/database.js';
import { basicHeader } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { request } from '../support/soap.js';
import { assertion, binding, business, keys, keysIn, service, tModel, UNKNOWN_KEY } from '../support/xml.js';
import { apiOf } from './support.js';

const registry = await registryForFile();
const api = apiOf(registry);
const told = ({ action, kind, name }: Record<string, string>) => `${action} ${kind} ${name}`;

test('a reader who follows the feed during concurrent writes misses nothing, and hears nothing twice', async () => {
  let { cursor } = await api.follow();
  const start = cursor;
  // Some commits come long after later ones have been read.
  await registry.sql(`
    create function dawdle() returns trigger language plpgsql as $$ begin perform pg_sleep(0.15); return null; end $$;
    create constraint trigger dawdle after insert on version deferrable initially deferred
    for each row when (new.id % 5 = 0) execute function dawdle()`);
  const writers = await Promise.all([0, 1, 2, 3].map(() => registry.newPublisher()));
  const writing = Promise.all(
    writers.map(async (publish, writer) => {
      const expected: string[] = [];
      for (let round = 0; round < 8; round++) {
        const name = `w${writer}-${round}`;
        const key = keysIn(await publish('save_business', business(name, { services: [service(name)] }))).business;
        await publish('save_business', business(`${name}+`, { key }));
        await publish('delete_business', keys('business', key));
        expected.push(`created business ${name}`, `created service ${name}`, `updated business ${name}+`);
        expected.push(`deleted service ${name}`, `deleted business ${name}+`);
      }
      return expected;
    }),
  );
  const heard: Record<string, string>[] = [];
  for (let done = false; !done;) {
    done = (await Promise.race([writing, Promise.resolve(undefined)])) !== undefined;
    const page = await api.follow(cursor, 3);
    heard.push(...page.items);
    ({ cursor } = page);
  }
  const late = await registry.sql(
    'select from (select id < max(id) over (order by at) as late from version) v where late',
  );
  await registry.sql('drop trigger dawdle on version');
  expect(late.length).toBeGreaterThan(0);
  for (const [writer, expected] of (await writing).entries()) {
    expect(heard.filter(({ name }) => name.startsWith(`w${writer}-`)).map(told)).toEqual(expected);
  }
  expect(heard).toEqual((await api.follow(start)).items);
  expect(heard.map(({ time }) => time)).toEqual(heard.map(({ time }) => time).sort());
});

test('the feeds tell of an assertion only while it is complete, and of no earlier access point', async () => {
  const [one, two] = [await registry.newPublisher(), await registry.newPublisher()];
  const saved = keysIn(
    await one('save_business', business('A', { services: [service('S', { bindings: [binding('http://old/')] })] })),
  );
  const other = keysIn(await two('save_business', business('B'))).business;
  const { cursor } = await api.follow();
  const related = assertion(saved.business, other);
  await one('add_publisherAssertions', assertion(saved.business, other, 'parent-child'));
  for (const publish of [one, two, two]) await publish('add_publisherAssertions', related);
  for (const publish of [one, two]) await publish('delete_publisherAssertions', related);
  await one('save_binding', binding('http://new/', { key: saved.binding, serviceKey: saved.service }));
  const { items } = await api.follow(cursor, 1);
  expect(items.map(told)).toEqual([
    'created assertion peer-peer',
    'deleted assertion peer-peer',
    'updated binding http://new/',
  ]);
  expect(items[0]).toMatchObject({ fromKey: saved.business, toKey: other });
  await one('delete_business', keys('business', saved.business));
  for (const path of ['changes?limit=1000', 'changes.atom', `businesses/${saved.business}/changes.atom`]) {
    expect((await request(`${registry.url}/api/v1/${path}`)).ok.text).not.toMatch(/parent-child|http:\/\/old/);
  }
});

test("a business's Atom feed has its own changes, newest first, and a name stays text", async () => {
  const publish = await registry.newPublisher();
  const businessKey = keysIn(await publish('save_business', business('R&amp;D &lt;b>]]&gt;'))).business;
  await publish('save_tModel', tModel('Elsewhere'));
  const key = keysIn(await publish('save_service', service('Orders', { businessKey }))).service;
  const feed = (await request(`${registry.url}/api/v1/businesses/${businessKey}/changes.atom`)).ok;
  expect(feed.headers['content-type']).toMatch(/^application\/atom\+xml/);
  expect(feed.one('/feed/title')).toBe('Changes to R&D <b>]]>');
  expect(feed.all('//entry/title[@type="html"]')).toEqual([
    'Service created: Orders',
    'Business created: R&#38;D &#60;b&#62;]]&#62;',
  ]);
  expect(feed.one('//entry/link/@href')).toBe(`${registry.url}/uddi/services/${key}`);
  const all = (await request(`${registry.url}/api/v1/changes.atom`)).ok;
  expect(all.all('//entry/title').slice(0, 2)).toEqual(['Service created: Orders', 'tModel created: Elsewhere']);
  expect(all.one('//entry/id')).toBe(feed.one('//entry/id'));
  expect((await request(`${registry.url}/api/v1/businesses/${UNKNOWN_KEY}/changes.atom`)).status).toBe(404);
});

test('a cursor is refused once changes behind it have been cleaned up, and not before', async () => {
  const publish = await registry.newPublisher();
  const { cursor: early } = await api.follow();
  await publish('save_business', business('Old', { services: [service('Old')] }));
  const { nextCursor: midway } = await api.ask(`changes?limit=1&cursor=${early}`);
  const { cursor: current } = await api.follow(early);
  const db = new Database(registry.databaseUrl);
  onTestFinished(() => db.close());
  await deleteOldChanges(db, 0);
  await publish('save_business', business('New'));
  for (const cursor of [early, midway]) {
    expect(await api.ask(`changes?cursor=${cursor}`)).toMatchObject({
      status: 410,
      error: { message: expect.stringContaining('older than') },
    });
  }
  for (const cursor of [current, '']) {
    expect((await api.follow(cursor)).items.map(told)).toEqual(['created business New']);
  }
  expect((await api.ask('changes?cursor=nonsense')).status).toBe(400);
});

test('the feeds obey protected inquiry, and an empty one has a cursor', async () => {
  const { url } = await registryForTest({ protectInquiry: 'true' });
  for (const path of ['changes', 'changes.atom', `businesses/${UNKNOWN_KEY}/changes.atom`]) {
    expect((await fetch(`${url}/api/v1/${path}`)).status).toBe(401);
  }
  expect((await fetch(`${url}/api/v1/changes.atom`, { headers: basicHeader('uddi_publisher') })).status).toBe(200);
  expect(await apiOf({ url }, { user: 'uddi_publisher' }).ask('changes')).toEqual({
    status: 200,
    items: [],
    nextCursor: expect.any(String),
  });
});
