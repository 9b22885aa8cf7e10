/** The names under .test exist only in the test's own proxy, which takes them to this machine. */
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test, vi } from 'vitest';
import { proxyFromVariables } from '../../cli/proxy.js';
import { portOf } from '../../src/server/listeners.js';
import { PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { registryForFile, scratchFolder } from '../support/registry.js';
import { definitions, fileWith, portType, reply, webServer } from './support.js';

const registry = await registryForFile();
const named = (url: string) => url.replace('127.0.0.1', 'host.test');
const NONE = { http_proxy: '', https_proxy: '', no_proxy: '', HTTP_PROXY: '', HTTPS_PROXY: '', NO_PROXY: '' };

/** `tunnels` is what it does about a CONNECT. */
async function proxyServer(tunnels: 'open' | 'refuse' | 'ignore' = 'open') {
  const seen: string[] = [];
  const logins = new Set<string | undefined>();
  const server = createServer(({ url = '' }) => seen.push(url))
    .on('request', (incoming, response) => {
      const { port, pathname, search } = new URL(incoming.url ?? '');
      const { method, headers } = incoming;
      logins.add(headers['proxy-authorization']);
      incoming.pipe(
        request({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
          answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
        ),
      );
    })
    .on('connect', ({ url = '' }, socket) => {
      seen.push(url);
      socket.on('error', () => undefined);
      onTestFinished(() => void socket.destroy());
      if (tunnels === 'refuse') socket.end('HTTP/1.1 407 Log in\r\n\r\n');
      if (tunnels !== 'open') return;
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      const onward = connect(Number(url.split(':')[1]), '127.0.0.1').on('error', () => undefined);
      socket.pipe(onward).pipe(socket);
    })
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const address = `127.0.0.1:${portOf(server)}`;
  const env = {
    ...NONE,
    http_proxy: `http://me:s%23cret@${address}`,
    HTTPS_PROXY: address,
    UDDI_URL: registry.url,
    UDDI_PASSWORD: PASSWORDS.uddi_publisher,
    UDDI_ADMIN_PASSWORD: PASSWORDS.ias_admin,
    UDDI_DATA_DIR: scratchFolder(),
  };
  return { seen, logins, env, address };
}

test('a WSDL is fetched through the proxy, while a registry on loopback is reached directly', async () => {
  const [{ seen, logins, env }, web] = [await proxyServer(), await webServer(() => definitions('urn:a', portType()))];
  const { status } = await run('uddi-registry', ['publish-wsdl', `${named(web.url)}/a?wsdl`], { env });
  expect([status, seen, [...logins]]).toEqual([0, [`${named(web.url)}/a?wsdl`], [`Basic ${btoa('me:s#cret')}`]]);
});

test("uddiadmin's calls, its streams and -importFrom go through it", async () => {
  const { seen, env } = await proxyServer();
  const source = await webServer(({ body }) =>
    body.includes('find_tModel') ? reply('tModelList', '<tModelInfos/>') : reply('businessList', '<businessInfos/>'),
  );
  const args = ['-importFrom', named(source.url), '-backup', join(scratchFolder(), 'backup')];
  const { status, stderr } = await run('uddiadmin', args, { env: { ...env, UDDI_URL: named(registry.url) } });
  expect([status, stderr]).toEqual([0, '']);
  expect(new Set(seen.map((url) => new URL(url).origin))).toEqual(new Set([source.url, registry.url].map(named)));
});

test('HTTPS is tunnelled, and the certificate must be that of the host behind the proxy', async () => {
  const { seen, env } = await proxyServer();
  const altNames = [{ type: 2 as const, value: 'host.test' }];
  const pair = await generate([{ name: 'commonName', value: 'host.test' }], {
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  const server = createSecureServer({ key: pair.private, cert: pair.cert }, (_, response) =>
    response.end(reply('tModelList', '<tModelInfos/>')),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const args = ['find', 'tModel', '--cacert', fileWith(pair.cert, 'ca.pem'), '--url'];
  const find = (host: string) => run('uddi-registry', [...args, `https://${host}:${portOf(server)}`], { env });
  expect([(await find('host.test')).status, seen]).toEqual([0, [`host.test:${portOf(server)}`]]);
  expect((await find('other.test')).stderr).toContain('is not trusted');
});

test.each([
  ['refuse', 'the proxy answered with HTTP 407'],
  ['ignore', 'did not answer'],
] as const)('a proxy that would %s a tunnel is named, without its password', async (tunnels, cause) => {
  const { env, address } = await proxyServer(tunnels);
  const { status, stderr } = await run('uddi-registry', ['find', '--url', 'https://host.test', '--timeout', '1'], {
    env: { ...env, HTTPS_PROXY: `http://me:secret@${address}` },
  });
  expect([status, stderr]).toEqual([3, expect.stringMatching(`${cause}.*proxy http://${address}, which https_proxy`)]);
});

function chosenFor(url: string, variables: Record<string, string>) {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [name, value] of Object.entries({ ...NONE, ...variables })) vi.stubEnv(name, value);
  return proxyFromVariables(new URL(url));
}

test.each([
  ['http://localhost:8080', '', false],
  ['http://127.1.2.3', '', false],
  ['http://[::1]', '', false],
  ['http://0.0.0.0:8080', '', false],
  ['https://a.test', '', false],
  ['http://a.test', '', true],
  ['http://a.test', '*', false],
  ['http://b.a.test', 'x.test, a.test', false],
  ['http://a.test', '.a.test', false],
  ['http://ba.test', 'a.test', true],
  ['http://a.test:81', 'a.test:80', true],
  ['http://192.0.2.7', 'a.test,192.0.2.0/24', false],
  ['http://192.0.2.7', 'a.test,192.0.2.8', true],
])('with http_proxy alone, %s and no_proxy=%s has a proxy: %s', (url, no_proxy, isProxied) => {
  expect(chosenFor(url, { http_proxy: '127.0.0.1:1', no_proxy }) !== undefined).toBe(isProxied);
});

test.each([
  ['socks5://127.0.0.1:1', 'It is not an http or https URL.'],
  ['http://me:a#b@127.0.0.1:1', 'written as %23'],
])('the proxy %s is refused', (http_proxy, cause) => {
  expect(() => chosenFor('http://a.test', { http_proxy })).toThrow(cause);
});
