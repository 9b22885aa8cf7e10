/** No request can make the registry hold more than its limits say, however large the data is. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { UddiClient } from '../../src/client/index.js';
import { besidePeer } from '../replication/support.js';
import { uddiadminJson, uddiadminOk } from '../support/admin.js';
import { query } from '../support/basics.js';
import { serve, stoppedAfterTest } from '../support/processes.js';
import { createDatabase, registryForTest, scratchFolder } from '../support/registry.js';
import { envelope, request, v2 } from '../support/soap.js';
import { assertion, binding, business, element, keys, keysIn, projection, service } from '../support/xml.js';

const times = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index));

const underHeapCap = async (databaseUrl: string) =>
  stoppedAfterTest(await serve({ databaseUrl }, { env: { NODE_OPTIONS: '--max-old-space-size=256' } }));

/** About so many kilobytes of contacts. */
const bulky = (name: string, kilobytes: number, key = '') =>
  business(name, { key }).replace(
    '</name>',
    `</name>${element('contacts', ...times(kilobytes * 4, () => element('contact', element('personName', 'p'.repeat(210)))))}`,
  );

/** Copies a business in the database, which is far quicker than saving each. */
async function multiply(databaseUrl: string, key: string, count: number) {
  const copies = times(count, () => randomUUID().toUpperCase());
  await query(
    databaseUrl,
    `with copy as (select k, upper(k::text) as spelt from unnest($2::uuid[]) k),
     businesses as (
       insert into business (key, owner, operator, authorized_name, sort_name, updated_at, body)
       select k, owner, operator, authorized_name, sort_name, updated_at, body || jsonb_build_object('businessKey', spelt)
       from business, copy where key = $1)
     insert into projection select k, position, key, business_key from service, copy where business_key = $1`,
    [key, copies],
  );
  return copies;
}

describe('a reply', () => {
  const LIMIT = 100_000;

  test('stays within the limit whatever its text, is marked truncated, and the client fetches the rest', async () => {
    const registry = await registryForTest({ maxReplyBytes: String(LIMIT) });
    const publish = await registry.logIn();
    const awkward = [
      element('name', '&amp;'.repeat(255)),
      element('name', 'x') + element('contacts', ...times(50, () => element('contact', element('personName', 'p')))),
      element('name', 'x') +
        element('businessServices', ...times(10, () => service('s', { bindings: [binding('http://x')] }))),
      element('name', '語'.repeat(255)),
    ];
    for (const content of awkward) {
      const [key] = keysIn(await publish('save_business', element('businessEntity', content))).businesses;
      const reply = (await registry.inquire('get_businessDetail', keys('business', key).repeat(500))).ok;
      expect(reply.one('//@truncated')).toBe('true');
      expect(Buffer.byteLength(reply.text)).toBeLessThanOrEqual(LIMIT);
      expect(Buffer.byteLength(reply.text)).toBeGreaterThan(LIMIT / 3);
      expect(await new UddiClient(registry.url).getBusinessDetail(times(200, () => key))).toHaveLength(200);
    }
  });

  test('that cannot be cut is an error that names the limit, in SOAP, JSON and the console', async () => {
    const registry = await registryForTest({ maxReplyBytes: String(LIMIT) });
    const publish = await registry.logIn();
    const tooMuch = await publish('save_business', bulky('Too much', 150));
    expect([tooMuch.code, await registry.sql("select from business where sort_name = 'too much'")]).toEqual([
      'E_messageTooLarge',
      [],
    ]);

    const key = keysIn(await publish('save_business', business('Grown'))).business;
    for (let round = 0; round < 4; round++) {
      expect((await publish('save_service', service('s'.repeat(250), { businessKey: key }).repeat(100))).code).toBe(
        'E_success',
      );
    }
    const replies = [
      await registry.inquire('get_businessDetail', keys('business', key)),
      await registry.inquire('find_business', '<name>Grown</name>'),
      ...(await Promise.all(
        [`/api/v1/businesses/${key}`, `/uddi/inquiry?businessKey=${key}`, `/uddi/businesses/${key}`].map((path) =>
          request(registry.url + path),
        ),
      )),
    ];
    for (const { text } of replies) expect(text).toContain('limit of 100000 bytes, which UDDI_MAX_REPLY_BYTES sets');
    expect((await publish('get_registeredInfo')).one('//@truncated')).toBe('true');
    expect(
      (
        await publish(
          'save_business',
          business('Mirror', {
            services: (await registry.inquire('find_service', '<name>s</name>', 'maxRows="1"'))
              .all('//@serviceKey')
              .map((one) => projection(one, key)),
          }),
        )
      ).code,
    ).toBe('E_success');
  });

  test('of the JSON API goes on behind the last item that fitted', async () => {
    const registry = await registryForTest({ maxReplyBytes: String(LIMIT) });
    const publish = await registry.logIn();
    const services = times(20, (index) => service('s'.repeat(250), { bindings: [binding(`http://x/${index}`)] }));
    for (let index = 0; index < 30; index++) {
      keysIn(await publish('save_business', business(`Shop ${index}`, { services })));
    }
    for (const [path, count] of [
      ['businesses?name=Shop', 30],
      ['bindings?service=s', 600],
    ] as const) {
      const pages: unknown[][] = [];
      for (let cursor: string | undefined = ''; cursor !== undefined;) {
        const page = JSON.parse(
          (await request(`${registry.url}/api/v1/${path}&limit=1000${cursor && `&cursor=${cursor}`}`)).ok.text,
        );
        pages.push(page.items);
        cursor = page.nextCursor;
      }
      expect(pages.length).toBeGreaterThan(1);
      expect(new Set(pages.flat().map((item) => JSON.stringify(item))).size).toBe(count);
      expect(pages.flat()).toHaveLength(count);
    }
  });

  test('of assertions or of the audit trail is bounded too, and one assertion can still be deleted', async () => {
    const registry = await registryForTest({ maxReplyBytes: String(LIMIT) });
    const publish = await registry.logIn();
    const [one, other, third] = keysIn(await publish('save_business', business('x').repeat(3))).businesses;
    const many = times(300, (index) => assertion(one, other, 'peer-peer', `${index}`.repeat(60)));
    expect((await publish('add_publisherAssertions', many.join('') + assertion(one, third))).code).toBe('E_success');
    expect((await publish('get_assertionStatusReport')).code).toBe('E_messageTooLarge');
    expect((await publish('delete_publisherAssertions', many[0])).code).toBe('E_success');
    for (let round = 0; round < 20; round++) keysIn(await publish('save_business', business('y').repeat(100)));
    expect((await uddiadminJson(registry, '-getAuditLog')).length).toBeLessThan(20);
  });
});

describe.each([100, 1000])('under a heap cap of 256 MB, with %i large businesses', (count) => {
  test('many callers at once ask for all of them, and each gets a truncated reply', async () => {
    const databaseUrl = await createDatabase();
    const registry = await underHeapCap(databaseUrl);
    const publish = await registry.logIn();
    const large = keysIn(await publish('save_business', bulky('Large', 400))).business;
    const services = times(1000, () => service('s'.repeat(100)));
    const wide = keysIn(await publish('save_business', business('Wide', { services }))).business;
    const all = keys('business', ...(await multiply(databaseUrl, large, count)));
    await multiply(databaseUrl, wide, count);
    const ask = (message: string) => request(`${registry.url}/uddi/inquiry`, { method: 'POST' }, envelope(message));
    const messages = [v2('get_businessDetail', all), v2('find_business', '<name>%</name>')];
    for (const reply of await Promise.all([...messages, ...messages, ...messages].map(ask))) {
      expect(reply.text.slice(0, 600)).toContain('truncated="true"');
      expect(reply.text.length).toBeLessThanOrEqual(16 * 2 ** 20);
    }
  });
});

test.each([15, 150])('a backup of small records followed by %i of a megabyte stays under a heap cap', async (count) => {
  const { a } = await besidePeer({ 'scheduler.status': '0' });
  const publish = await a.logIn();
  for (let index = 0; index < 12; index++) keysIn(await publish('save_business', business('Small')));
  keysIn(await publish('save_business', bulky('Large', 1000)));
  await a.sql(
    `insert into journal (local_usn, node_id, originating_usn, record)
     select local_usn + n, node_id, originating_usn + n, record
     from (select * from journal order by local_usn desc limit 1) last, generate_series(1, $1) n`,
    [count],
  );
  const backup = await uddiadminJson(await underHeapCap(a.databaseUrl), '-backup', join(scratchFolder(), 'backup'));
  const restored = await createDatabase();
  await uddiadminOk(await underHeapCap(restored), '-restore', backup.file);
  expect(await query(restored, 'select from journal where length(record) > 1e6')).toHaveLength(count + 1);
});

test('saving a binding writes no more in a business of 5,000 bindings than in one of 50', async () => {
  const registry = await registryForTest();
  const publish = await registry.logIn();
  for (const count of [50, 500, 5000]) {
    const saved = keysIn(
      await publish(
        'save_business',
        business('b', {
          services: [service('s', { bindings: times(count, (index) => binding(`http://x/${index}`)) })],
        }),
      ),
    );
    // The log is the whole server's, which other tests write to. A row that was written has a new version.
    const versions = `select xmin::text from business union all select xmin::text from service union all select xmin::text from binding`;
    const before = new Set((await registry.sql(versions)).map(({ xmin }) => xmin));
    keysIn(await publish('save_binding', binding('http://new', { serviceKey: saved.service })));
    expect((await registry.sql(versions)).filter(({ xmin }) => !before.has(xmin)).length).toBeLessThanOrEqual(3);
    const [{ bytes }] = await registry.sql('select pg_column_size(b.*) as bytes from business b where key = $1', [
      saved.business,
    ]);
    expect(bytes).toBeLessThan(1000);
  }
});
