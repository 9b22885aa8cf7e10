/** What clients do with paths, sockets and TLS. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { lockStatements } from '../../src/store/database/locks.js';
import { eventually } from '../support/basics.js';
import { freePort, launch } from '../support/processes.js';
import { createDatabase, registryForFile, registryForTest, TestRegistry } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import { postHead } from '../support/sockets.js';
import { business } from '../support/xml.js';

const registry = await registryForFile();
const { token } = await registry.logIn();
const FIND = envelope(v2('find_tModel', '<name>uddi-org:http</name>'));
const SAVE = envelope(v2('save_business', `<authInfo>${token}</authInfo>${business('Saved')}`));
const portIn = (url: string) => Number(new URL(url).port);

test.each([
  ['/uddi/inquiry', '/uddi/publishing'],
  ['/juddi/inquiry', '/juddi/publish'],
  ['/juddiv3/services/inquiryv2', '/juddiv3/services/publishv2'],
])('%s and %s answer, with any query string', async (inquiry, publishing) => {
  for (const ending of ['', '?', '?wsdl', '?businessKey=x&a=%zz&b=/', '/?a']) {
    expect((await post(registry.url + inquiry + ending, FIND)).one('//name')).toBe('uddi-org:http');
    expect((await post(registry.url + publishing + ending, SAVE)).one('//name')).toBe('Saved');
  }
  expect((await post(registry.url, FIND, {}, { path: registry.url + inquiry.toUpperCase() })).code).toBe('E_success');
  expect((await request(`${registry.url}${publishing}?wsdl`)).all('//@location')).toContain(registry.url + publishing);
});

test.each(['HTTP', 'HTTPS'])('a client that half-closes its %s socket gets its reply', async (scheme) => {
  const socket =
    scheme === 'HTTP'
      ? connect(portIn(registry.url), '127.0.0.1')
      : tls.connect(portIn(registry.httpsUrl), '127.0.0.1', { ca: registry.folder.read('certificate') });
  await once(socket, scheme === 'HTTP' ? 'connect' : 'secureConnect');
  socket.end(postHead('/uddi/publishing', SAVE.length).replace('Connection: close\r\n', '') + SAVE);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 .*Saved/s);
});

test('a registry that is starting answers SOAP calls with E_busy, in their own version', async () => {
  const [databaseUrl, httpPort] = [await createDatabase(), String(await freePort())];
  const migrating = new pg.Client(databaseUrl);
  await migrating.connect();
  await migrating.query(`begin; ${lockStatements([{ on: 'migration' }])}`);
  const starting = TestRegistry.start({ databaseUrl, httpPort });
  const url = `http://127.0.0.1:${httpPort}`;
  try {
    await eventually(async () => expect((await request(`${url}/healthz`)).status).toBe(503));
    for (const path of ['/uddi/inquiry?a', '/juddi/publish', '/uddi/admin', '/uddirepl/replication']) {
      const reply = await post(url + path, FIND);
      expect([reply.status, reply.one('//faultcode'), reply.code]).toEqual([500, 'soap:Server', 'E_busy']);
    }
    expect((await post(`${url}/uddi/publishing`, FIND + ' '.repeat(2 ** 21))).code).toBe('E_busy');
    const v1 = FIND.replace('"2.0"', '"1.0"').replace('api_v2', 'api');
    expect((await post(`${url}/uddi/inquiry`, v1)).one('//@generic')).toBe('1.0');
  } finally {
    await migrating.end();
    await (await starting).stop();
  }
});

describe.skipIf(spawnSync('openssl', ['version']).status !== 0)('an old client', () => {
  async function findOver(to: TestRegistry, version: string) {
    // Java 6's strongest suite by default.
    const suite = ['-cipher', 'AES128-SHA:@SECLEVEL=0'];
    const args = ['s_client', '-quiet', version, ...suite, '-connect', new URL(to.httpsUrl).host];
    return launch('openssl', args, { input: postHead('/uddi/inquiry', FIND.length) + FIND }).finished;
  }

  test.each(['-tls1', '-tls1_1'])('with %s is admitted only by the setting', async (version) => {
    expect((await findOver(registry, version)).stderr).toContain('alert protocol version');
    const lenient = await registryForTest({ allowOldTls: 'true' });
    expect((await findOver(lenient, version)).stdout).toMatch(/^HTTP\/1.1 200 .*uddi-org:http/s);
  });
});

test.skipIf(process.platform !== 'linux')(
  'the self-signed certificate gains a new UDDI_HOST, and is otherwise kept',
  async () => {
    const first = await TestRegistry.start();
    const { folder, databaseUrl } = first;
    await first.stop();
    const original = folder.read('certificate');
    const certificateAt = async (host: string) => {
      const moved = await TestRegistry.start({ host, databaseUrl, dataDir: folder.path });
      const ca = folder.read('certificate');
      expect((await request(`${moved.httpsUrl}/healthz`, { ca }).finally(() => moved.stop())).status).toBe(200);
      return { ca, said: moved.logged.join('').includes('made anew') };
    };
    const renewed = await certificateAt('127.0.0.2');
    expect([renewed.ca === original, renewed.said]).toEqual([false, true]);
    const again = await certificateAt('127.0.0.3');
    expect(await certificateAt('127.0.0.2')).toEqual({ ca: again.ca, said: false });
  },
);
