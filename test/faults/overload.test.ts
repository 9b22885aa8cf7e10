import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { lockStatements, WHOLE_REGISTRY } from '../../src/store/database/locks.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { serve, stoppedAfterTest } from '../support/processes.js';
import { createDatabase, registryForTest, type Soap } from '../support/registry.js';
import { envelope, post, v2 } from '../support/soap.js';
import { openSocket, postHead } from '../support/sockets.js';
import { business, keys, keysIn, service, tModel } from '../support/xml.js';

const MB = 2 ** 20;
const FIND = envelope(v2('find_tModel', '<name>uddi-org:ftp</name>'));
const times = <T>(count: number, make: (n: number) => T) => Array.from({ length: count }, (_, n) => make(n));
const codes = async (replies) => new Set((await Promise.all(replies)).map(({ code }) => code));

async function expectInquiryToAnswer(registry: Soap) {
  expect((await post(`${registry.url}/uddi/inquiry`, FIND)).ok.all('//name')).toEqual(['uddi-org:ftp']);
}

test('writes that cannot proceed queue up to a bound, and inquiry keeps answering', async () => {
  const registry = await registryForTest();
  const publisher = await registry.logIn();
  const holder = new pg.Client(registry.databaseUrl);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query(`begin; ${lockStatements(WHOLE_REGISTRY)}`);

  // In waves, so that it is the queue of writes that fills, and not the one for connections.
  const saves = [];
  const refused: string[] = [];
  while (refused.length === 0 && saves.length < 1500) {
    saves.push(
      ...times(50, () =>
        publisher('save_tModel', tModel('t')).then((reply) =>
          reply.status === 200 ? reply : (refused.push(reply.reason), reply),
        ),
      ),
    );
    await expectInquiryToAnswer(registry);
  }
  await eventually(() => expect(refused).toContainEqual(expect.stringContaining('Too many writes')));
  await expectInquiryToAnswer(registry);
  await holder.query('commit');
  expect(await codes(saves)).toEqual(new Set(['E_success', 'E_busy']));
  expect((await publisher('get_registeredInfo')).all('//tModelInfo')).toHaveLength(saves.length - refused.length);
});

test('clients that send slowly, or nothing, are dropped, and inquiry keeps answering', async () => {
  const registry = await registryForTest({ requestTimeoutSeconds: '2' });
  const starts = [
    '',
    'POST /uddi/inquiry HTTP/1.1\r\nX-Slow: ',
    postHead('/uddi/inquiry', MB),
    postHead('/uddi/inquiry', 99 * MB),
  ];
  const slow = await Promise.all(times(100, () => openSocket(registry.url)));
  slow.forEach(({ socket }, n) => socket.write(starts[n % 4]));
  const drip = setInterval(
    () => slow.forEach(({ socket }, n) => n % 4 > 0 && socket.writable && socket.write('x')),
    200,
  );
  onTestFinished(() => clearInterval(drip));
  const noHandshake = await openSocket(registry.httpsUrl);
  await expectInquiryToAnswer(registry);
  const replies = await Promise.all([...slow, noHandshake].map(({ reply }) => reply));
  expect(replies.filter(({ status }) => status === 200)).toEqual([]);
});

test('a client that stops reading its reply is dropped', async () => {
  const registry = await registryForTest({ requestTimeoutSeconds: '1' });
  const publisher = await registry.logIn();
  const large = business('Large', { services: Array(200).fill(service('s'.repeat(255))) });
  const get = envelope(
    v2('get_businessDetail', keys('business', keysIn(await publisher('save_business', large)).business).repeat(100)),
  );
  const { socket, reply } = await openSocket(registry.url);
  socket.pause().write((postHead('/uddi/inquiry', get.length).replace('close', 'keep-alive') + get).repeat(3));
  // Only writing shows that the other side has gone, and writing often would count as a sign of life.
  while (!socket.destroyed) socket.write(await sleep(2500, '\r\n'));
  expect((await reply).text).not.toContain('</soap:Envelope>');
});

test('large bodies in progress share a budget, which small requests never wait for', async () => {
  const registry = await registryForTest({ maxRequestBytes: String(MB) });
  const uploads = await Promise.all(times(8, () => openSocket(registry.url)));
  for (const { socket } of uploads) socket.write(postHead('/uddi/inquiry', MB) + ' '.repeat(MB - 1));
  await eventually(() =>
    expect(uploads.filter(({ soFar }) => soFar().text.includes('E_busy')).length).toBeGreaterThan(5),
  );
  await expectInquiryToAnswer(registry);
  for (const { socket } of uploads) socket.destroy();
  await eventually(async () => (await post(`${registry.url}/uddi/inquiry`, FIND.padEnd(MB))).ok);
});

test('small requests that expand hugely do not exhaust a small heap', async () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=256' };
  const server = stoppedAfterTest(await serve({ databaseUrl: await createDatabase() }, { env }));
  const send = (zipped: Buffer) => post(`${server.url}/uddi/inquiry`, zipped, { 'content-encoding': 'gzip' });
  const prefixes = times(250, (n) => `xmlns:p${n}="urn:${n}"`).join(' ');
  for (const body of [
    `<r>${'<a/>'.repeat(2 * MB)}</r>`,
    `<r ${prefixes}>${'<a xmlns="x"/>'.repeat(100_000)}</r>`,
    `<r xmlns:p="${'n'.repeat(MB)}">${'<a p:b=""/>'.repeat(10_000)}</r>`,
    `<r>${'x'.repeat(9 * MB)}</r>`,
    `<r a="${'\r'.repeat(9 * MB)}"/>`,
    `<r>${'&#65;'.repeat(1.9 * MB)}</r>`,
  ]) {
    expect((await send(gzipSync(body))).code).toMatch(/^E_(messageTooLarge|fatalError)$/);
  }
  const tooLarge = gzipSync(Buffer.alloc(11 * MB, ' '));
  expect(await codes(times(100, () => send(tooLarge)))).toContain('E_busy');
  await expectInquiryToAnswer(server);
});

test("a flood of logins from one address keeps neither inquiry nor others' logins from being answered", async () => {
  const registry = await registryForTest({ trustProxy: 'loopback', allowPlainHttp: 'true' });
  const logIn = (user: string, password: string, address: string) =>
    registry.publish('get_authToken', '', `userID="${user}" cred="${password}"`, { 'x-forwarded-for': address });
  const flood = times(300, (n) => logIn(`user ${n}`, 'guess', '192.0.2.1'));
  await Promise.any(flood.map(async (reply) => expect((await reply).code).toBe('E_busy')));
  await expectInquiryToAnswer(registry);
  expect((await logIn('uddi_publisher1', PASSWORDS.uddi_publisher1, '192.0.2.2')).code).toBe('E_success');
  expect(await codes(flood)).toEqual(new Set(['E_busy', 'E_unknownUser']));
});
