import { expect, onTestFinished, test } from 'vitest';
import { DataFolder } from '../../src/server/data-folder.js';
import { eventually, PASSWORDS, query } from '../support/basics.js';
import { run, serveForTest } from '../support/processes.js';
import { copyOf, createDatabase, registryForTest, scratchFolder } from '../support/registry.js';
import { request } from '../support/soap.js';
import { Proxy } from '../support/sockets.js';
import { business, keys, keysIn } from '../support/xml.js';

test('two processes that start at once on an empty database are one registry', async () => {
  const flags = { databaseUrl: await createDatabase('template0'), dataDir: scratchFolder() };
  const [a, b] = await Promise.all([serveForTest(flags), serveForTest(flags)]);
  expect((await b.inquire('find_business', '<name>%</name>')).all('//businessInfo')).toHaveLength(1);
  expect(
    (await request(`${b.httpsUrl}/healthz`, { ca: new DataFolder(flags.dataDir).read('certificate') })).status,
  ).toBe(200);

  const throughA = await a.logIn();
  const throughB = (call: string, content = '', token = throughA.token) =>
    b.publish(call, `<authInfo>${token}</authInfo>${content}`);
  const key = keysIn(await throughB('save_business', business('0'))).business;
  for (let version = 1; version <= 20; version++) {
    const [write, reader] = version % 2 === 0 ? [throughA, b] : [throughB, a];
    await write('save_business', business(`${version}`, { key }));
    expect((await reader.inquire('get_businessDetail', keys('business', key))).one('//name')).toBe(`${version}`);
  }

  const admin = [`${a.url}/uddi/admin`, 'ias_admin', PASSWORDS.ias_admin];
  expect((await run('uddiadmin', [...admin, '-setProperty', 'operatorName=renamed'])).status).toBe(0);
  expect((await throughB('save_business', business('b'))).one('//businessEntity/@operator')).toBe('renamed');
  expect((await b.inquire('find_business')).one('//@operator')).toBe('renamed');

  const limited = await a.logIn('uddi_publisher1');
  const race = Array.from({ length: 10 }, (_, n) =>
    n % 2 === 0 ? limited('save_business', business('b')) : throughB('save_business', business('b'), limited.token),
  );
  expect((await Promise.all(race)).filter(({ status }) => status === 200)).toHaveLength(1);

  await throughB('discard_authToken');
  expect((await throughA('get_registeredInfo')).code).toBe('E_authTokenRequired');
});

test('a read replica answers inquiry and nothing else, and /healthz needs it', async () => {
  // A read-only clone stands for a replica that has fallen behind.
  const databaseUrl = await createDatabase();
  const replicaUrl = await copyOf(databaseUrl);
  await query(
    replicaUrl,
    `alter database ${new URL(replicaUrl).pathname.slice(1)} set default_transaction_read_only = on`,
  );
  const proxy = await Proxy.to(replicaUrl);
  onTestFinished(() => proxy.close());
  const registry = await registryForTest({ databaseUrl, readDatabaseUrl: proxy.url });
  expect(registry.logged.join('')).toContain('not known to be a standby');
  const publisher = await registry.logIn();

  const key = keysIn(await publisher('save_business', business('New'))).business;
  expect((await publisher('get_registeredInfo')).all('//name')).toEqual(['New']);
  expect((await registry.inquire('get_businessDetail', keys('business', key))).code).toBe('E_invalidKeyPassed');
  expect((await registry.inquire('find_tModel', '<name>%:http</name>')).all('//name')).toContain('uddi-org:http');

  proxy.refuse();
  expect((await registry.inquire('find_tModel', '<name>a</name>')).code).toBe('E_busy');
  expect((await request(`${registry.url}/healthz`)).status).toBe(503);
  expect((await publisher('save_business', business('Newer', { key }))).code).toBe('E_success');
  proxy.reopen();
  await eventually(async () => expect((await request(`${registry.url}/healthz`)).status).toBe(200));
});

test('with prepared statements off, calls are answered the same', async () => {
  const registry = await registryForTest();
  await registry.setProperties({ 'db.stmtCacheType': 'NONE', 'db.maxConnections': '1' });
  const publisher = await registry.logIn();
  await Promise.all(['Pooled a', 'Pooled b'].map((name) => publisher('save_business', business(name))));
  expect((await registry.inquire('find_business', '<name>pool</name>')).all('//name')).toEqual([
    'Pooled a',
    'Pooled b',
  ]);
});

test('a statement cache smaller than the work drops its oldest statements', async () => {
  const registry = await registryForTest();
  await registry.setProperties({ 'db.stmtCacheSize': '1', 'db.maxConnections': '1' });
  const publisher = await registry.logIn();
  for (const name of ['a', 'b', 'c']) {
    expect((await publisher('save_business', business(name))).one('//name')).toBe(name);
  }
});
