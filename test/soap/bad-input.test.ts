import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { eventually } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { envelope, post, v2 } from '../support/soap.js';
import { openSocket, postHead } from '../support/sockets.js';
import { business, keys, tModel, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const inquire = (body: string | Buffer, headers = {}) => post(`${registry.url}/uddi/inquiry`, body, headers);
const find = v2('find_business', '<name>a</name>');
const MB = 2 ** 20;

describe('a bad request gets a fault that names the cause', () => {
  test.each([
    ['no body', '', 'E_fatalError', 'no root element'],
    ['JSON', '{"name":"a"}', 'E_fatalError', 'line 1'],
    ['malformed XML', envelope(`\n${v2('find_business', '<name>a</nome>')}`), 'E_fatalError', 'line 2'],
    ['a DOCTYPE', `<!DOCTYPE a [<!ENTITY x "y">]>${envelope(find)}`, 'E_fatalError', 'DOCTYPE'],
    ['65 levels', envelope('<a>'.repeat(63) + '</a>'.repeat(63)), 'E_fatalError', '64'],
    ['no envelope', find, 'E_fatalError', 'Envelope'],
    ['an empty Body', envelope(''), 'E_fatalError', 'Body'],
    ['two calls', envelope(find + find), 'E_fatalError', 'one element'],
    ['an unknown call', envelope(v2('find_everything')), 'E_fatalError', 'find_everything'],
    ["the other endpoint's call", envelope(v2('save_business')), 'E_unsupported', '/uddi/publishing'],
    ['another generic', envelope(find.replace('2.0', '3.0')), 'E_unrecognizedVersion', '3.0'],
    ["version 1's generic", envelope(find.replace('2.0', '1.0')), 'E_unrecognizedVersion', '1.0'],
    ['no generic', envelope(find.replace('generic="2.0"', '')), 'E_unrecognizedVersion', 'generic'],
    ['version 4', envelope(find.replace('api_v2', 'api_v4')), 'E_unrecognizedVersion', 'api_v4'],
    ['an unknown element', envelope(v2('find_business', '<nmae/>')), 'E_fatalError', 'find_business/nmae, line 1'],
    ['an unknown attribute', envelope(v2('find_business', '', 'rows="1"')), 'E_fatalError', 'rows'],
    ['elements out of order', envelope(v2('find_business', '<categoryBag/><name/>')), 'E_fatalError', 'before'],
    ['an element too many', envelope(v2('find_tModel', '<name/><name/>')), 'E_fatalError', 'only one <name>'],
    ['stray text', envelope(v2('find_business', 'Acme')), 'E_fatalError', 'text'],
    ['markup in a name', envelope(v2('find_business', '<name>a<b/></name>')), 'E_fatalError', '<b>'],
    ['a missing element', envelope(v2('get_businessDetail')), 'E_fatalError', '<businessKey>'],
    ['a missing attribute', envelope(v2('find_binding', '<tModelBag/>')), 'E_fatalError', 'serviceKey'],
    ['a maxRows that is no number', envelope(v2('find_business', '', 'maxRows="ten"')), 'E_fatalError', 'maxRows'],
    ['a malformed key', envelope(v2('get_businessDetail', keys('business', "1' or 1"))), 'E_invalidKeyPassed', "1' or"],
    ['an empty key', envelope(v2('get_serviceDetail', keys('service', ''))), 'E_invalidKeyPassed', 'serviceKey'],
    ['a bare tModelKey', envelope(v2('get_tModelDetail', keys('tModel', UNKNOWN_KEY))), 'E_invalidKeyPassed', 'uuid:'],
  ])('for %s', async (_what, body, code, named) => {
    const reply = await inquire(body);
    expect([reply.status, reply.one('//faultcode'), reply.code]).toEqual([500, 'soap:Client', code]);
    expect(reply.reason).toMatch(new RegExp(`^${code}: `));
    expect(reply.reason).toContain(named);
  });
});

test('a fault says which of several elements is wrong, and nothing is stored', async () => {
  const reply = await publisher('save_business', `${business('Fine')}\n<businessEntity businessKey=""/>`);
  expect(reply.reason).toMatch(/<name>.*save_business\/businessEntity\[2\], line 2/);
  expect((await publisher('get_registeredInfo')).ok.all('//businessInfo')).toEqual([]);
});

describe('a breach of SOAP gets a fault with no detail', () => {
  const withHeader = (attributes: string) =>
    envelope(find).replace('<s:Body>', `<s:Header><h xmlns="urn:h" ${attributes}/></s:Header><s:Body>`);
  const style = 's:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"';

  test.each([
    ['SOAP 1.2', envelope(find).replace(/http:[^"]*/, 'http://www.w3.org/2003/05/soap-envelope'), 'VersionMismatch'],
    ['mustUnderstand', withHeader('s:mustUnderstand="1"'), 'MustUnderstand'],
    ['an actor', withHeader('s:actor="urn:a"'), 'Client'],
    ['an encodingStyle on the envelope', envelope(find).replace('<s:Envelope', `<s:Envelope ${style}`), 'Client'],
    ['an encodingStyle deep inside', envelope(find.replace('<name', `<name ${style}`)), 'Client'],
  ])('for %s', async (_what, body, faultcode) => {
    const reply = await inquire(body);
    expect([reply.status, ...reply.all('//faultcode | //detail')]).toEqual([500, `soap:${faultcode}`]);
  });

  test('but another header is ignored', async () => {
    expect((await inquire(withHeader('s:mustUnderstand="0"'))).code).toBe('E_success');
  });
});

describe('the size limit', () => {
  const ofSize = (bytes: number) => envelope(find).padEnd(bytes);

  test('is 10 MB, with or without a Content-Length or gzip', async () => {
    for (const [encode, headers] of [
      [String, {}],
      [String, { 'transfer-encoding': 'chunked' }],
      [gzipSync, { 'content-encoding': 'gzip' }],
    ] as const) {
      expect((await inquire(encode(ofSize(10 * MB)), headers)).code).toBe('E_success');
      expect((await inquire(encode(ofSize(10 * MB + 1)), headers)).reason).toMatch(/^E_messageTooLarge.*10 MB/);
    }
  });

  test('is applied before the body is sent', async () => {
    const { socket, soFar } = await openSocket(registry.url);
    socket.write(postHead('/uddi/inquiry', 11 * MB));
    expect(await eventually(() => soFar().code)).toBe('E_messageTooLarge');
  });

  test('also bounds the number of elements, which costs more memory than their bytes', async () => {
    expect((await inquire(envelope('<a/>'.repeat(MB)))).reason).toMatch(/^E_messageTooLarge.*elements/);
  });

  test('can be set, and a message of the smallest entities fits it', async () => {
    const small = await registryForTest({ maxRequestBytes: '20000' });
    const user = await small.logIn();
    expect((await user('save_tModel', tModel('t').repeat(380))).code).toBe('E_success');
    expect((await user('save_tModel', tModel('t').repeat(500))).reason).toMatch(/20000 bytes.*UDDI_MAX_REQUEST_BYTES/);
  });
});

test.each([
  ['broken gzip', gzipSync(envelope(find)).subarray(0, 40), { 'content-encoding': 'gzip' }, 'not valid gzip'],
  ['another compression', envelope(find), { 'content-encoding': 'br' }, '"br"'],
  ['an unknown charset', envelope(find), { 'content-type': 'text/xml; charset=klingon' }, 'klingon'],
  ['bytes that are not UTF-8', Buffer.from(envelope(find).replace('>a<', '>é<'), 'latin1'), {}, 'UTF-8'],
])('%s is named as the cause', async (_what, body, headers, named) => {
  expect((await inquire(body, headers)).reason).toContain(named);
});

test('with schema validation off, what can be read is read, and keys are still checked', async () => {
  const lenient = await registryForTest();
  await lenient.setProperties({ schemaValidationUponIncomingRequests: 'false' });
  const user = await lenient.logIn();
  const sloppy = '<businessEntity colour="red"><description>d</description><logo/><name>n</name></businessEntity>';
  expect((await user('save_business', sloppy)).all('//name | //description')).toEqual(['n', 'd']);
  expect((await user('save_business', business('n', { key: 'mine' }))).code).toBe('E_invalidKeyPassed');
});

test('an internal failure reaches the client as a request id, and the log in full', async () => {
  const broken = await registryForTest();
  await broken.sql('alter table business rename to gone');
  const reply = await broken.inquire('get_businessDetail', keys('business', UNKNOWN_KEY));
  const id = String(reply.headers['x-request-id']);
  expect([reply.code, reply.one('//faultcode')]).toEqual(['E_fatalError', 'soap:Server']);
  expect(reply.reason).toContain(id);
  expect(reply.text).not.toMatch(/relation|select|\.[jt]s\b/);
  expect(broken.logged.find((line) => line.includes(id))).toMatch(/relation.*does not exist.*WUR-00105/);
});
