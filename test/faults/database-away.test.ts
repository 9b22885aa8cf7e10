import pg from 'pg';
import { describe, expect, test, type TestContext } from 'vitest';
import { lockStatements, WHOLE_REGISTRY } from '../../src/store/database/locks.js';
import { Notifications } from '../../src/store/database/notifications.js';
import { eventually, query } from '../support/basics.js';
import { serve } from '../support/processes.js';
import { createDatabase, TestRegistry } from '../support/registry.js';
import { request } from '../support/soap.js';
import { Proxy } from '../support/sockets.js';
import { business, keysIn } from '../support/xml.js';

async function behindProxy({ onTestFinished }: TestContext) {
  const direct = await createDatabase();
  const proxy = await Proxy.to(direct);
  const registry = await TestRegistry.start({ databaseUrl: proxy.url });
  onTestFinished(() => registry.stop().finally(() => proxy.close()));
  const publisher = await registry.logIn();
  const key = keysIn(await publisher('save_business', business('Before'))).business;
  const save = (name = 'After') => publisher('save_business', business(name, { key }));
  const find = () => registry.inquire('find_business', '<name>After</name>');
  const health = async () => (await request(`${registry.url}/healthz`)).status;
  const state = async () => [(await save()).code, (await find()).code, await health()];
  const recovered = () => eventually(async () => expect(await state()).toEqual(['E_success', 'E_success', 200]));
  return { direct, proxy, registry, save, find, health, recovered };
}

test.concurrent(
  "the scheduler's lock passes on when its holder vanishes without a word",
  async ({ onTestFinished }) => {
    const url = await createDatabase();
    const proxy = await Proxy.to(url);
    const [vanishing, other] = [new Notifications(proxy.url), new Notifications(url)];
    onTestFinished(() => Promise.all([vanishing.stop(), other.stop()]).then(() => proxy.close()));
    await Promise.all([vanishing.start(), other.start()]);
    const lock = { on: 'scheduler' } as const;
    expect([await vanishing.tryHold(lock), await other.tryHold(lock)]).toEqual([true, false]);
    proxy.silence();
    await eventually(async () => expect(await other.tryHold(lock)).toBe(true));
    expect(vanishing.holds(lock)).toBe(false);
  },
);

describe.concurrent('the registry answers E_busy, and recovers by itself,', () => {
  test.for(['refuse', 'silence'] as const)('when the way to the database is cut by: %s', async (how, context) => {
    const { direct, proxy, registry, save, find, health, recovered } = await behindProxy(context);
    proxy[how]();
    const replies = await Promise.all([...Array.from({ length: 200 }, () => save()), find(), find()]);
    expect(new Set(replies.map((reply) => `${reply.one('//faultcode')} ${reply.code}`))).toEqual(
      new Set(['soap:Server E_busy']),
    );
    expect(await health()).toBe(503);
    expect(registry.logged.join('')).toContain('WUR-00108');

    // Its announcement is missed, too.
    await query(
      direct,
      "insert into property values ('operatorName', 'meanwhile'); update node set revision = revision + 1",
    );
    proxy.reopen();
    await eventually(async () => expect((await find()).ok.one('//@operator')).toBe('meanwhile'));
    await recovered();
  });

  test('when one connection is lost in mid-transaction, with its locks, while new ones work', async (context) => {
    const { proxy, registry, save, recovered } = await behindProxy(context);
    proxy.silenceOn = /commit\0/;
    const reply = await save('Lost');
    proxy.silenceOn = undefined;
    expect(reply.reason).toMatch(/^E_busy.*did not confirm the commit/);
    expect((await registry.inquire('find_business', '<name>Lost</name>')).ok.all('//name')).toEqual([]);
    await recovered();
  });

  test('when a failover leaves it connected to a server that is read-only', async (context) => {
    const { direct, proxy, save, recovered } = await behindProxy(context);
    const alter = `set default_transaction_read_only = off; commit; alter database ${new URL(direct).pathname.slice(1)}`;
    await query(direct, `${alter} set default_transaction_read_only = on`);
    proxy.refuse();
    proxy.reopen();
    for (let attempt = 0; attempt < 3; attempt++) expect((await save()).code).toBe('E_busy');
    await query(direct, `${alter} reset all`);
    await recovered();
  });
});

test.concurrent('a reload of the properties that fails is tried again', async (context) => {
  const { direct, registry, find } = await behindProxy(context);
  await query(
    direct,
    `insert into property values ('operatorName', 'changed'); alter table property rename to away;
     update node set revision = revision + 1; notify uddi, 'node '`,
  );
  await eventually(() => expect(registry.logged.join('')).toContain('could not be reloaded'));
  await query(direct, 'alter table away rename to property');
  await eventually(async () => expect((await find()).one('//@operator')).toBe('changed'));
});

test.concurrent('a statement that is only slow is left to finish', async (context) => {
  const { direct, save, find } = await behindProxy(context);
  const holder = new pg.Client(direct);
  await holder.connect();
  await holder.query(`begin; ${lockStatements(WHOLE_REGISTRY)}`);
  const saving = save();
  expect((await find()).code).toBe('E_success');
  await holder.query('select pg_sleep(11)').finally(() => holder.end());
  expect((await saving).code).toBe('E_success');
});

test.concurrent('SIGTERM stops a registry whose database is silent', async ({ onTestFinished }) => {
  const proxy = await Proxy.to(await createDatabase());
  const server = await serve({ databaseUrl: proxy.url });
  onTestFinished(() => server.stop('SIGKILL').then(() => proxy.close()));
  proxy.silence();
  expect((await server.stop()).status).toBe(0);
});
