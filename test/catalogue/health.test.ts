import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test } from 'vitest';
import { portOf } from '../../src/server/listeners.js';
import { UddiClient } from '../../src/client/index.js';
import { clientOf, User } from '../console/support.js';
import { setProperties, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { registryForTest, scratchFolder, type TestRegistry } from '../support/registry.js';
import { UNKNOWN_KEY } from '../support/xml.js';

const ON = { outboundAllowList: '127.0.0.1', endpointCheckSeconds: '1' };

async function listening(server: Server, scheme = 'http') {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { url: `${scheme}://127.0.0.1:${portOf(server)}`, stop };
}

/** Answers /404 with that status, and so on, unless it is told otherwise. */
async function service(
  answer: RequestListener = ({ url = '' }, response) =>
    response.writeHead(Number(url.slice(1)), { location: '/redirected' }).end(),
) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    answer(request, response);
  });
  return { ...(await listening(server)), requests };
}

async function publish(registry: TestRegistry, addresses: string[]) {
  const bindingTemplates = addresses.map((accessPoint) => ({ accessPoint }));
  const [business] = await clientOf(registry).saveBusiness({
    name: 'Acme',
    businessServices: [{ name: 'Orders', bindingTemplates }],
  });
  return { business, keys: business.businessServices[0].bindingTemplates.map(({ bindingKey }) => bindingKey) };
}

const api = async ({ url }, path: string) => JSON.parse(await (await fetch(`${url}/api/v1/${path}`)).text());
const healthOf = (registry, key: string) => api(registry, `bindings/${key}/health`);
const metricsOf = async ({ url }) => (await fetch(`${url}/metrics`)).text();

const until = (registry, key: string, expected: object) =>
  eventually(async () => {
    const health = await healthOf(registry, key);
    expect(health).toMatchObject(expected);
    return health;
  });

test('any answer but 404, 410 and 502 to 504 is up, and a check is a bare GET that follows no redirect', async () => {
  const [registry, { url, requests }] = [await registryForTest(), await service()];
  const [up, down] = [
    [200, 302, 401, 405, 500],
    [404, 410, 502, 503, 504],
  ];
  const withLogin = url.replace('//', '//user:secret@');
  const { keys } = await publish(
    registry,
    [...up, ...down].map((status) => `${withLogin}/${status}`),
  );
  await setProperties(registry, ON);
  for (const [index, status] of [...up, ...down].entries()) {
    const reason = `It answered with HTTP ${status}.`;
    await until(registry, keys[index], { status: up.includes(status) ? 'up' : 'down', reason });
  }
  expect(new Set(requests.map(({ method, headers }) => [method, headers.authorization].join()))).toEqual(
    new Set(['GET,']),
  );
  expect(requests.map((request) => request.url)).not.toContain('/redirected');
  expect(await metricsOf(registry)).toMatch(/uddi_endpoints\{status="up"\} 5\nuddi_endpoints\{status="down"\} 5\n/);
  const first = await api(registry, 'dead-endpoints?limit=3');
  const second = await api(registry, `dead-endpoints?limit=3&cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items].map(({ bindingKey }) => bindingKey).sort()).toEqual(keys.slice(5).sort());
  expect(second.nextCursor).toBeUndefined();
});

test('three failures in a row mean down, since the first of them, and one answer means up', async () => {
  const waiting: ServerResponse[] = [];
  const [registry, { url }] = [await registryForTest(), await service((_request, response) => waiting.push(response))];
  const { keys, business } = await publish(registry, [url]);
  await setProperties(registry, ON);
  const seen: Record<string, string>[] = [];
  for (const status of [503, 200, 503, 503, 200, 503, 503, 503, 503, 200]) {
    await eventually(() => expect(waiting).toHaveLength(1));
    waiting.pop()?.writeHead(status).end();
    seen.push(
      await until(registry, keys[0], {
        checkedAt: expect.not.stringMatching(`${seen.at(-1)?.checkedAt}`),
        reason: `It answered with HTTP ${status}.`,
      }),
    );
    await clientOf(registry).saveBusiness(business);
  }
  expect(seen.map(({ status }) => status).join(' ')).toBe('unchecked up up up up up up down down up');
  expect(seen.map(({ since }) => seen.findIndex(({ checkedAt }) => checkedAt === since))).toEqual([
    -1, 1, 1, 1, 1, 1, 1, 5, 5, 9,
  ]);
});

test('nothing is called while checks are off, nor what the list does not allow', async () => {
  const [registry, allowed, other] = [await registryForTest(), await service(), await service()];
  const byName = allowed.url.replace('127.0.0.1', 'localhost');
  const { keys } = await publish(registry, [`${other.url}/200`, 'mailto:desk@acme.example', `${byName}/200`]);
  await setProperties(registry, { outboundAllowList: 'localhost' });
  expect(await healthOf(registry, keys[2])).toMatchObject({
    status: 'unchecked',
    reason: expect.stringContaining('Checks are off'),
  });
  expect(await uddiadminOk(registry, '-getDeadEndpoints')).toContain('No endpoint is known to be down.');
  expect(allowed.requests).toEqual([]);

  await setProperties(registry, { endpointCheckSeconds: '1' });
  await eventually(() => expect(allowed.requests.length).toBeGreaterThan(1));
  await until(registry, keys[2], { status: 'up' });
  expect(other.requests).toEqual([]);
  expect(await Promise.all(keys.slice(0, 2).map((key) => healthOf(registry, key)))).toMatchObject([
    { status: 'unchecked', reason: expect.stringContaining('outboundAllowList') },
    { status: 'unchecked', reason: 'Only HTTP access points are checked.' },
  ]);

  await setProperties(registry, { outboundAllowList: '' });
  expect(await healthOf(registry, keys[2])).toMatchObject({ status: 'unchecked' });
  await eventually(async () => expect(await registry.sql('select from endpoint_check')).toEqual([]));
  expect((await fetch(`${registry.url}/api/v1/bindings/${UNKNOWN_KEY}/health`)).status).toBe(404);
});

test('a service that stops is listed everywhere and resolved last, until its address changes', async () => {
  const [registry, dying, living] = [await registryForTest(), await service(), await service()];
  const addresses = [`${dying.url}/200`, 'mailto:desk@acme.example', `${living.url}/200`];
  const { keys, business } = await publish(registry, addresses);
  await setProperties(registry, ON);
  await until(registry, keys[0], { status: 'up' });
  dying.stop();
  await until(registry, keys[0], { status: 'down', reason: 'The connection was refused.' });
  await until(registry, keys[2], { status: 'up' });

  const listed = { accessPoint: addresses[0], bindingKey: keys[0], serviceName: 'Orders', businessName: 'Acme' };
  expect(await uddiadminJson(registry, '-getDeadEndpoints')).toMatchObject([listed]);
  const [visitor, uddi, [orders]] = [new User(registry.url), clientOf(registry), business.businessServices];
  expect((await visitor.open('/uddi/dead-endpoints')).rows).toEqual([addresses[0]]);
  for (const path of [`businesses/${business.businessKey}`, `services/${orders.serviceKey}`]) {
    expect((await visitor.open(`/uddi/${path}`)).text).toMatch(/200 Down .*example Unchecked .*200 Up/);
  }
  expect((await visitor.open(`/uddi/bindings/${keys[0]}`)).text).toMatch(/Down Since .* The connection was refused/);

  expect((await uddi.resolve('Orders')).map(({ url }) => url)).toEqual(addresses);
  expect((await uddi.resolve('Orders', { liveFirst: true })).map(({ status }) => status)).toEqual([
    'up',
    'unchecked',
    'down',
  ]);
  const { stdout } = await run('uddi-registry', ['find', 'binding', 'Orders', '--live-first', '--url', registry.url]);
  expect(stdout).toMatch(/STATUS\n.* up\n.* unchecked\n.* down\n/);

  await uddi.saveBinding({ ...orders.bindingTemplates[0], accessPoint: 'tel:1' });
  expect(await api(registry, 'dead-endpoints')).toMatchObject({ items: [], checking: true });
  await uddi.deleteBusiness(business.businessKey);
  await eventually(async () => expect(await registry.sql('select from endpoint_check')).toEqual([]));
});

test('at a registry that knows no statuses, live first keeps the order', async () => {
  const registry = await registryForTest();
  await publish(registry, ['tel:1', 'tel:2']);
  const vendor = await service((request, response) => {
    void text(request).then(async (body) => {
      const renamed = body.replaceAll('get_bindingStatuses', 'get_unheardOf');
      const reply = await fetch(`${registry.url}/uddi/inquiry`, { method: 'POST', body: renamed });
      response.writeHead(reply.status, { 'content-type': 'text/xml' }).end(await reply.text());
    });
  });
  expect(await new UddiClient({ inquiryUrl: vendor.url }).resolve('Orders', { liveFirst: true })).toMatchObject([
    { url: 'tel:1', status: 'unchecked' },
    { url: 'tel:2', status: 'unchecked' },
  ]);
});

test("a certificate's expiry is told, also where it has passed", async () => {
  const [notBeforeDate, notAfterDate] = [new Date('2020-01-01Z'), new Date('2021-02-03T04:05:06Z')];
  const pair = await generate([{ name: 'commonName', value: 'old' }], {
    algorithm: 'sha256',
    notBeforeDate,
    notAfterDate,
  });
  const server = createTlsServer({ key: pair.private, cert: pair.cert }, (_request, response) => response.end());
  const [registry, { url }] = [await registryForTest(), await listening(server, 'https')];
  const { keys } = await publish(registry, [url]);
  await setProperties(registry, ON);
  expect(await until(registry, keys[0], { status: 'up' })).toMatchObject({
    certificateExpires: '2021-02-03T04:05:06.000000Z',
    reason: expect.stringContaining('CERT_HAS_EXPIRED'),
  });
  expect((await new User(registry.url).open(`/uddi/bindings/${keys[0]}`)).text).toContain('Certificate expired');
});

test('a host that never answers gets four checks at once, and holds up neither the others nor a stop', async () => {
  const [registry, silent, endless] = [
    await registryForTest(),
    await service(() => undefined),
    await service((_request, response) => response.write('and so on')),
  ];
  const { keys } = await publish(registry, [
    ...Array.from({ length: 12 }, (_, n) => `${silent.url}/${n}`),
    endless.url,
  ]);
  await setProperties(registry, ON);
  await until(registry, keys[12], { status: 'up' });
  await until(registry, keys[0], { reason: 'It did not answer within 5 seconds.' });
  const asked = silent.requests.length;
  expect(asked).toBeLessThanOrEqual(Number(/outcome="failed"\} (\d+)/.exec(await metricsOf(registry))?.[1]) + 4);
  await registry.stop();
  await eventually(() => expect(silent.requests.filter(({ socket }) => !socket.destroyed)).toEqual([]));
});

test('one of two processes checks, and the other takes over', async () => {
  const [first, { url, requests }] = [await registryForTest(), await service()];
  const { keys } = await publish(first, [`${url}/200`]);
  await setProperties(first, ON);
  await until(first, keys[0], { status: 'up' });
  const second = await registryForTest({ databaseUrl: first.databaseUrl });
  const before = requests.length;
  await eventually(() => expect(requests.length).toBeGreaterThan(before + 1));
  expect(await metricsOf(second)).not.toContain('uddi_endpoint_checks_total{');
  await first.stop();
  await eventually(async () =>
    expect(await metricsOf(second)).toContain('uddi_endpoint_checks_total{outcome="answered"}'),
  );
});

test("the demo's hints lead to a hit and to a dead endpoint, and no other host is tried", async () => {
  const registry = await registryForTest();
  const flags = ['--url', registry.url, '--data-dir', scratchFolder()];
  const { stdout } = await run('uddi-registry', ['demo', ...flags], {
    env: { UDDI_PASSWORD: PASSWORDS.uddi_publisher },
  });
  const hints = (command: string) =>
    [...stdout.matchAll(new RegExp(`^  ${command} (.*)`, 'gm'))].map(([, args]) => args.split(' '));
  expect((await run('uddi-registry', [...hints('uddi-registry')[0], ...flags])).stdout).toContain(
    'Larkspur Cold Stores',
  );
  for (const args of hints('uddiadmin')) await uddiadminOk(registry, ...args);
  await setProperties(registry, { endpointCheckSeconds: '1' });
  await eventually(async () =>
    expect((await api(registry, 'dead-endpoints')).items).toMatchObject([{ accessPoint: `${registry.url}/retired` }]),
  );
  const { items } = await api(registry, 'bindings?service=Payments');
  expect((await healthOf(registry, items[0].bindingKey)).reason).toContain('does not allow its host');
});
