import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { allowList } from '../../src/model/allow-list.js';
import { Properties } from '../../src/model/properties.js';
import { portOf } from '../../src/server/listeners.js';
import { exchange, type Destination } from '../../src/soap/http.js';
import { allowedDestination } from '../../src/soap/outbound.js';

async function serverOn(address: string, port = 0) {
  const server = createServer((request, response) => response.end(`${address} as ${request.headers.host}`));
  await once(server.listen(port, address), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return portOf(server);
}

const destination = (list: string, url: string) =>
  allowedDestination(new Properties(new Map([['outboundAllowList', list]])), url, 5000);
const get = (to: Destination) => exchange(to, { method: 'GET' }, text);

test.each([
  ['App.Example.ORG.', 'app.example.org', '127.0.0.1', true],
  ['app.example.org', 'app.example.org.', '192.0.2.1', true],
  ['app.example.org', 'x.app.example.org', '192.0.2.1', false],
  ['bücher.example', 'xn--bcher-kva.example', '192.0.2.1', true],
  ['*.bücher.example', 'a.xn--bcher-kva.example', '192.0.2.1', true],
  ['*.example.org', 'a.b.example.org', '192.0.2.1', true],
  ['*.example.org', 'example.org', '192.0.2.1', false],
  ['*.example.org', 'badexample.org', '192.0.2.1', false],
  ['*.example.org', 'a.example.org', '127.0.0.9', false],
  ['*.example.org', 'a.example.org', '::1', false],
  ['*.example.org', 'a.example.org', '::ffff:127.0.0.1', false],
  ['*.example.org, 127.0.0.0/8', 'a.example.org', '127.0.0.9', true],
  ['192.0.2.0/25', 'any.example', '192.0.2.127', true],
  ['192.0.2.0/25', 'any.example', '192.0.2.128', false],
  ['127.0.0.1', 'any.example', '::ffff:7f00:1', true],
  ['[::1]', 'any.example', '::1', true],
  ['::/0', 'any.example', '127.0.0.1', false],
  ['::/0', 'any.example', '::ffff:127.0.0.1', false],
  ['0.0.0.0/0', 'any.example', '::1', false],
  ['', 'localhost', '127.0.0.1', false],
])('with the list %j, %s at %s is allowed: %s', (list, host, address, allowed) => {
  expect(allowList.parse(list)?.allows(host, address)).toBe(allowed);
});

// prettier-ignore
test.each([
  '*', '*.', 'a.*.org', 'http://example.org', 'example.org/path', 'example.org:80', '127.0.0.1:80', '127.0.0.1/33', '::1/129',
  '127.0.0.1/', '127.1', '[::1', '::1%lo', 'a.org b.org', 'a.org;b.org',
])('%j is no entry of a list', (entry) => {
  expect(allowList.parse(`example.org,${entry}`)).toBeUndefined();
});

test('an address is called if the list has it or its name', async () => {
  const port = await serverOn('127.0.0.1');
  for (const [list, host] of [
    ['127.0.0.1', '127.0.0.1'],
    ['127.0.0.0/8', 'localhost'],
    ['127.0.0.1', 'LOCALHOST'],
  ]) {
    expect(await get(await destination(list, `http://${host}:${port}/`))).toBe(
      `127.0.0.1 as ${host.toLowerCase()}:${port}`,
    );
  }
  expect((await destination('localhost', `http://localhost:${port}/`)).addresses).toContainEqual({
    address: '127.0.0.1',
    family: 4,
  });
});

test.each(['127.0.0.1', 'localhost', '127.1', '2130706433', '[::ffff:127.0.0.1]', '127.0.0.2:secret@127.0.0.1'])(
  'an address that is not listed is refused when written as %s, and the refusal names the property',
  async (host) => {
    const port = await serverOn('127.0.0.1');
    for (const list of ['', '127.0.0.2', '*.example.org']) {
      await expect(destination(list, `http://${host}:${port}/`)).rejects.toMatchObject({
        code: 'E_unsupported',
        message: expect.stringMatching(/^(?!.*secret).*outboundAllowList/),
      });
    }
  },
);

test('only http and https are called', async () => {
  const port = await serverOn('127.0.0.1');
  for (const url of [`ftp://127.0.0.1:${port}/`, `127.0.0.1:${port}`, 'http://']) {
    await expect(destination('127.0.0.1', url)).rejects.toThrow('is not an http or https URL');
  }
});

test.skipIf(process.platform !== 'linux')('the connection goes to the address that was checked', async () => {
  const port = await serverOn('127.0.0.1');
  await serverOn('127.0.0.2', port);
  const to = { url: `http://localhost:${port}/`, timeoutMs: 5000, addresses: [{ address: '127.0.0.2', family: 4 }] };
  expect(await get(to)).toBe(`127.0.0.2 as localhost:${port}`);
});
