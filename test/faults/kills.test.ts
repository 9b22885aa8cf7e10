import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { DataFolder } from '../../src/server/data-folder.js';
import { runningDatabaseUrl } from '../../src/server/embedded/postgres.js';
import { eventually, query } from '../support/basics.js';
import { serveForTest } from '../support/processes.js';
import { scratchFolder } from '../support/registry.js';
import { binding, business, service } from '../support/xml.js';
import { inconsistencies } from './consistency.js';

const services = Array(2).fill(service('s', { bindings: [binding('http://a'), binding('http://b')] }));

test('after SIGKILL of the server, of PostgreSQL and of both, every acknowledged save is there, and none is half there', async () => {
  const folder = new DataFolder(scratchFolder());
  const flags = { dataDir: folder.path, maxRows: '1000000' };
  let server = await serveForTest(flags);
  const { token } = await server.logIn();
  const acknowledged: string[] = [];
  const refusals = new Set<string>();
  const publishing = new AbortController();

  async function client(id: number) {
    for (let n = 0; !publishing.signal.aborted; n++) {
      const name = `pair ${id}.${n}`;
      const content = `<authInfo>${token}</authInfo>${business(name, { services }).repeat(2)}`;
      const reply = await server.publish('save_business', content).catch(() => undefined);
      if (reply?.status === 200) acknowledged.push(name);
      else if (reply) refusals.add(reply.code);
      if (reply?.status !== 200) await sleep(50);
    }
  }

  async function moreSaves() {
    const target = acknowledged.length + 40;
    await eventually(() => expect(acknowledged.length).toBeGreaterThan(target));
  }

  /** The server process and all its sessions, as when the machine runs out of memory. */
  async function killPostgres() {
    const sessions = await query((await runningDatabaseUrl(folder)) ?? '', 'select pid from pg_stat_activity');
    const postmaster = parseInt(readFileSync(join(folder.pathOf('database'), 'postmaster.pid'), 'utf8'));
    for (const pid of [postmaster, ...sessions.map((session) => session.pid)]) {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    }
  }

  const clients = Array.from({ length: 8 }, (_, id) => client(id));
  try {
    await moreSaves();
    await server.stop('SIGKILL');
    server = await serveForTest(flags);
    await moreSaves();
    await killPostgres();
    await moreSaves();
    server.child.kill('SIGSTOP');
    await killPostgres().finally(() => server.stop('SIGKILL'));
    server = await serveForTest(flags);
    await moreSaves();
  } finally {
    publishing.abort();
    await Promise.all(clients);
  }

  expect([...refusals]).toEqual(['E_busy']);
  const databaseUrl = (await runningDatabaseUrl(folder)) ?? '';
  const names = (await server.inquire('find_business', '<name>pair</name>')).all('//businessInfo/name');
  expect(acknowledged.filter((name) => !names.includes(name))).toEqual([]);
  expect(names).toHaveLength(2 * new Set(names).size);
  const counts =
    'select (select count(*)::int from service) as services, (select count(*)::int from binding) as bindings';
  expect(await query(databaseUrl, counts)).toEqual([{ services: 2 * names.length, bindings: 4 * names.length }]);
  expect(await inconsistencies(databaseUrl)).toEqual([]);
});
