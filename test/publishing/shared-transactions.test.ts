import pg from 'pg';
import { expect, test } from 'vitest';
import { lockStatements, WHOLE_REGISTRY } from '../../src/store/database/locks.js';
import { inconsistencies } from '../faults/consistency.js';
import { eventually } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { business, keys, keysIn, service, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const services = [service('Old')];

/** Sends the saves while an earlier one waits for a lock, so that they wait for the same turn. */
async function together(...businesses: string[]) {
  const holder = new pg.Client(registry.databaseUrl);
  await holder.connect();
  await holder.query(`begin; ${lockStatements(WHOLE_REGISTRY)}`);
  const first = publisher('save_business', business('First'));
  await eventually(async () => expect(await registry.sql('select from pg_locks where not granted')).not.toEqual([]));
  const replies = businesses.map((xml) => publisher('save_business', xml));
  // These are answered only once the registry has read what was sent before them.
  for (let round = 0; round < 5; round++) await publisher('get_publisherAssertions');
  await holder.end();
  await first;
  return Promise.all(replies);
}

test('saves that wait together share a transaction, and each gets its own reply and audit entry', async () => {
  const old = keysIn(await publisher('save_business', business('Old', { services })));
  const replies = await together(business('A') + business('B'), business('C', { key: old.business }), business('D'));
  expect(replies.map((reply) => reply.ok.all('//name'))).toEqual([['A', 'B'], ['C'], ['D']]);
  const entries = await registry.sql('select xmin::text, request_id, keys from audit order by id desc limit 3');
  expect(new Set(entries.map(({ xmin }) => xmin)).size).toBe(1);
  expect(
    replies.map(({ headers }) => entries.find((entry) => entry.request_id === headers['x-request-id']).keys),
  ).toEqual([keysIn(replies[0]).businesses, [old.business, old.service], keysIn(replies[2]).businesses]);
  expect(await inconsistencies(registry.databaseUrl)).toEqual([]);
});

test('a refused save takes no other with it, and none is stored twice', async () => {
  const replies = await together(business('Kept 1'), business('Kept never', { key: UNKNOWN_KEY }), business('Kept 2'));
  expect(replies.map(({ code }) => code)).toEqual(['E_success', 'E_invalidKeyPassed', 'E_success']);
  expect((await registry.inquire('find_business', '<name>Kept</name>')).all('//name')).toEqual(['Kept 1', 'Kept 2']);
});

test('two saves of one business each get what they sent', async () => {
  const key = keysIn(await publisher('save_business', business('Old'))).business;
  const replies = await together(business('One', { key }), business('Two', { key }));
  expect(replies.map((reply) => reply.ok.one('//name'))).toEqual(['One', 'Two']);
  expect((await registry.inquire('get_businessDetail', keys('business', key))).one('//name')).toMatch(/One|Two/);
});
