/** Databases that are not set up as the embedded one is. */
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/store/database/database.js';
import { lockStatements } from '../../src/store/database/locks.js';
import { Notifications } from '../../src/store/database/notifications.js';
import { kinshipOf } from '../../src/store/database/servers.js';
import { sql } from '../../src/store/database/sql.js';
import { setProperties } from '../support/admin.js';
import { eventually, query } from '../support/basics.js';
import { freePort, launch } from '../support/processes.js';
import { copyOf, createDatabase, registryForTest, TestRegistry } from '../support/registry.js';
import { request } from '../support/soap.js';
import { business } from '../support/xml.js';

const SCHEDULER = { on: 'scheduler' } as const;
const nameOf = (url: string) => new URL(url).pathname.slice(1);
const alter = (url: string, setting: string) => query(url, `alter database ${nameOf(url)} set ${setting}`);
const waiting = (url: string, count: number) =>
  eventually(async () =>
    expect(
      await query(url, "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"),
    ).toHaveLength(count),
  );

async function holding(url: string, statements: string) {
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${statements}`);
  return () => client.query('commit');
}

async function listening(url: string) {
  const notifications = new Notifications(url);
  onTestFinished(() => notifications.stop());
  await notifications.start();
  return notifications;
}

describe.each(['repeatable read', 'serializable'])('where the default isolation is %s', (isolation) => {
  const strict = async (template?: string) => {
    const url = await createDatabase(template);
    await alter(url, `default_transaction_isolation = '${isolation}'`);
    return url;
  };

  test('a quota holds', async () => {
    const databaseUrl = await strict();
    const processes = [await registryForTest({ databaseUrl }), await registryForTest({ databaseUrl })];
    const publishers = await Promise.all(processes.map((one) => one.logIn('uddi_publisher1')));
    const release = await holding(databaseUrl, lockStatements([{ on: 'registry' }]));
    const saves = publishers.map((publisher) => publisher('save_business', business('b')));
    await waiting(databaseUrl, 2);
    await release();
    expect((await Promise.all(saves)).map(({ code }) => code).sort()).toEqual(['E_accountLimitExceeded', 'E_success']);
  });

  test('a lone statement is not refused for a write that it waited for', async () => {
    const db = new Database(await strict());
    onTestFinished(() => db.close());
    const release = await holding(db.url, 'update node set revision = 100');
    const update = db.query(sql`update node set revision = revision + 1 returning revision`);
    await waiting(db.url, 1);
    await release();
    expect(await update).toEqual([{ revision: '101' }]);
  });
});

test('a busy pool is called that, and the process stays healthy', async () => {
  const registry = await registryForTest();
  await registry.setProperties({ 'db.maxConnections': '1' });
  await eventually(async () => {
    await registry.inquire('find_tModel', '<name>uddi</name>');
    expect((await request(`${registry.url}/metrics`)).text).toContain('uddi_db_connections{state="open"} 1\n');
  });
  const release = await holding(registry.databaseUrl, 'lock table tmodel_name');
  const find = () => registry.inquire('find_tModel', '<name>not asked before</name>');
  const slow = find();
  await waiting(registry.databaseUrl, 1);
  const [refused, health] = await Promise.all([find(), request(`${registry.url}/healthz`)]);
  await release();
  expect(refused.reason).toMatch(/^E_busy: The registry is busy/);
  expect([health.status, (await slow).code]).toEqual([200, 'E_success']);
});

test("another server's full disk is named", async () => {
  const registry = await registryForTest();
  await registry.sql(`
    create function no_room() returns trigger language plpgsql as 'begin raise disk_full; end';
    create trigger no_room before insert on business execute function no_room()`);
  expect((await (await registry.logIn())('save_business', business('b'))).reason).toContain('disk is full');
});

describe('a read replica', () => {
  test.each(['seeded', 'template0'])('that is another database (from %s) is refused', async (template) => {
    const readDatabaseUrl = await createDatabase(template);
    await expect(TestRegistry.start({ readDatabaseUrl })).rejects.toThrow(
      /not hold this registry.*UDDI_READ_DATABASE_URL/,
    );
  });

  test('is told from a copy', async () => {
    const url = await createDatabase();
    const [copy, same, primary] = [await copyOf(url), url, url].map((one) => new Database(one));
    onTestFinished(async () => {
      for (const db of [copy, same, primary]) await db.close();
    });
    expect([await kinshipOf(copy, primary), await kinshipOf(same, primary)]).toEqual(['copy', 'follower']);
  });
});

describe("another application's knex_migrations", () => {
  const theirs = (schema: string) =>
    `create table ${schema}.knex_migrations (id serial, name text); insert into ${schema}.knex_migrations (name) values ('20200101_shop.js')`;

  test("is named when it is in the registry's schema, and passed over when it is later on the path", async () => {
    const databaseUrl = await createDatabase('template0');
    await query(databaseUrl, theirs('public'));
    await expect(TestRegistry.start({ databaseUrl })).rejects.toThrow("public holds another application's");
    await query(databaseUrl, 'create schema "Own"');
    await alter(databaseUrl, 'search_path = "Own", public');
    expect((await (await (await registryForTest({ databaseUrl })).logIn())('save_business', business('b'))).code).toBe(
      'E_success',
    );
    expect(await query(databaseUrl, 'select name from public.knex_migrations')).toEqual([{ name: '20200101_shop.js' }]);
  });

  test("is passed over when it comes before a registry's own", async () => {
    const databaseUrl = await createDatabase();
    await query(databaseUrl, `create schema shop; ${theirs('shop')}`);
    await alter(databaseUrl, 'search_path = shop, public');
    expect(
      (await (await registryForTest({ databaseUrl })).inquire('find_business', '<name>%</name>')).all('//name'),
    ).toHaveLength(1);
  });
});

describe.skipIf(!existsSync('/usr/sbin/pgbouncer'))('behind PgBouncer in transaction mode', () => {
  async function pooled(direct: string) {
    const { port, username, password } = new URL(direct);
    const url = Object.assign(new URL(direct), { port: await freePort() });
    const folder = mkdtempSync(join(tmpdir(), 'uddi-test-'));
    chmodSync(folder, 0o755);
    writeFileSync(
      join(folder, 'pgbouncer.ini'),
      `[databases]\n* = host=127.0.0.1 port=${port} user=${username} password=${password}\n[pgbouncer]\n` +
        `listen_addr = 127.0.0.1\nlisten_port = ${url.port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n`,
    );
    const asUser = process.getuid?.() === 0 ? ['-u', 'nobody'] : [];
    const { child, finished } = launch('/usr/sbin/pgbouncer', [...asUser, join(folder, 'pgbouncer.ini')]);
    onTestFinished(async () => {
      child.kill();
      await finished;
      rmSync(folder, { recursive: true });
    });
    await eventually(() => query(url.href, 'select'));
    return url.href;
  }

  test('two processes work with the default properties, and both learn of a change', async () => {
    const databaseUrl = await pooled(await createDatabase('template0'));
    const [a, b] = [await registryForTest({ databaseUrl }), await registryForTest({ databaseUrl })];
    const calls = [a, b, a, b].map(async (one, n) => {
      const publisher = await one.logIn();
      await publisher('save_business', business(`Pooled ${n}`));
      return (await one.inquire('find_business', `<name>Pooled ${n}</name>`)).ok.one('//name');
    });
    expect(await Promise.all(calls)).toEqual([0, 1, 2, 3].map((n) => `Pooled ${n}`));
    await setProperties(a, { operatorName: 'renamed' });
    await eventually(async () => expect((await b.inquire('find_business')).one('//@operator')).toBe('renamed'));
    expect(await query(databaseUrl, 'show enable_seqscan')).toEqual([{ enable_seqscan: 'on' }]);
  });

  test("one process at a time has the scheduler's lock", async () => {
    const url = await pooled(await createDatabase());
    const [a, b] = [await listening(url), await listening(url)];
    expect([await a.tryHold(SCHEDULER), await b.tryHold(SCHEDULER)]).toEqual([true, false]);
    await a.stop();
    await eventually(async () => expect(await b.tryHold(SCHEDULER)).toBe(true));
  });
});
