import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { createClientAsync } from 'soap';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { hashPassword } from '../../src/identity/passwords.js';
import { PASSWORDS } from '../support/basics.js';
import { REFERENCE_DIR, validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import { openSocket } from '../support/sockets.js';
import { binding, business, keys, keysIn, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const saved = keysIn(await publisher('save_business', business('Café') + business('Ёлка') + business('日本')));
const inquire = (body: string | Buffer, headers = {}) => post(`${registry.url}/uddi/inquiry`, body, headers);
const findXml = (name = 'Café') => envelope(v2('find_business', `<name>${name}</name>`));
const declared = (encoding: string, name?: string) => `<?xml version="1.0" encoding="${encoding}"?>${findXml(name)}`;
const charset = (name: string) => ({ 'content-type': `text/xml; charset=${name}` });

test.each([
  ['the name as SOAPAction', findXml(), { soapaction: '"find_business"' }],
  ['an empty SOAPAction', findXml(), { soapaction: '""' }],
  ['a wrong SOAPAction', findXml(), { soapaction: 'save_business' }],
  ['a quoted charset', findXml(), charset('"UTF-8"')],
  ["curl's default Content-Type", findXml(), { 'content-type': 'application/x-www-form-urlencoded' }],
  ['a single-quoted declaration', `<?xml version='1.0' encoding='UTF-8'?>\n${findXml()}`, {}],
  ['character references', findXml('Caf&#233;'), {}],
  ['a default namespace on the envelope', findXml().replace(/\bs:|:s(?==)/g, ''), {}],
  [
    'one namespace both as default and with a prefix',
    findXml()
      .replace(/(<\/?)find_/g, '$1u:find_')
      .replace('generic', 'xmlns:u="urn:uddi-org:api_v2" generic'),
    {},
  ],
  ['xsi:type', findXml().replace('<name', '<name xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="n"'), {}],
  ['a byte order mark', `\ufeff${findXml()}`, {}],
  ['UTF-16LE with a mark', iconv.encode(declared('UTF-16'), 'utf-16le', { addBOM: true }), {}],
  ['UTF-16BE with a mark', iconv.encode(findXml(), 'utf-16be', { addBOM: true }), {}],
  ['UTF-16 named by HTTP', iconv.encode(findXml(), 'utf-16be'), charset('utf-16be')],
  ['Latin-1 named by HTTP', iconv.encode(findXml(), 'latin1'), charset('ISO-8859-1')],
  ['Latin-1 named by the declaration', iconv.encode(declared('ISO-8859-1'), 'latin1'), {}],
])('a request is accepted with %s', async (_what, body, headers) => {
  expect((await inquire(body, headers)).ok.all('//name')).toEqual(['Café']);
});

test.each([
  ['windows-1251', 'Ёлка'],
  ['Shift_JIS', '日本'],
])('%s is read', async (encoding, name) => {
  expect((await inquire(iconv.encode(declared(encoding, name), encoding))).all('//name')).toEqual([name]);
});

test('keys are taken in any case, and go out in one spelling', async () => {
  const spellings = [CANONICAL.http.toUpperCase(), CANONICAL.http.toLowerCase(), ` ${CANONICAL.http}\n`];
  const reply = await registry.inquire('get_tModelDetail', keys('tModel', ...spellings));
  expect(reply.all('//tModel/@tModelKey')).toEqual(Array(3).fill('uuid:68DE9E80-AD09-469D-8A37-088422BFBC36'));
});

test("a save may leave out parents' keys and bindingTemplates, and its empty bags are dropped", async () => {
  const bare = '<businessService serviceKey=""><categoryBag/></businessService>';
  const nested = service('s', { bindings: [binding('http://a')] }).replace(
    / businessKey=""| serviceKey=""(?=><acc)/g,
    '',
  );
  const sent = business('b', { services: [bare, nested], more: '<identifierBag/><categoryBag/>' });
  const reply = await publisher('save_business', sent.replace('</name>', '</name><contacts/>'));
  const { business: businessKey, services } = keysIn(reply);
  expect(reply.all('//businessService/@businessKey')).toEqual([businessKey, businessKey]);
  expect(reply.all('//bindingTemplate/@serviceKey')).toEqual([services[1]]);
  expect(reply.all('//categoryBag | //identifierBag | //contacts | //@xml:lang')).toEqual([]);
});

test('each field is cut to its own limit', async () => {
  const long = 'x'.repeat(300);
  const address = `<address useType="${long}" sortCode="${long}"><addressLine>${long}</addressLine></address>`;
  const contact = `<personName>${long}</personName><phone>${long}</phone><email>${long}</email>${address}`;
  const sent = business(long).replace('</name>', `</name><contacts><contact>${contact}</contact></contacts>`);
  const reply = await publisher('save_business', sent);
  const fields = ['name', 'personName', 'phone', 'email', 'address/@useType', '@sortCode', 'addressLine'];
  expect(fields.map((field) => reply.one(`//${field}`).length)).toEqual([255, 255, 50, 255, 255, 10, 80]);
});

test('replies and faults have the headers and the form that clients need', async () => {
  const [reply, fault] = [await inquire(findXml()), await inquire(envelope(v2('get_businessDetail')))];
  for (const { headers, text } of [reply, fault]) {
    expect(headers).toMatchObject({ 'content-type': 'text/xml; charset=utf-8', soapaction: '""' });
    expect(text).toMatch(/^<\?xml version="1.0" encoding="UTF-8"\?>/);
    expect(text).toMatch(/<(businessList|dispositionReport) generic="2.0" operator="uddi-registry"/);
  }
  expect([reply.status, fault.status]).toEqual([200, 500]);
});

describe('?wsdl', () => {
  test.each([
    ['inquiry', 10],
    ['publishing', 16],
  ])('of %s lists its %i calls, names the address used, and refers to nothing outside', async (endpoint, calls) => {
    const wsdl = await request(`${registry.url}/uddi/${endpoint}?WSDL`, { headers: { host: 'uddi.example:81' } });
    expect(wsdl.all('//portType/operation')).toHaveLength(calls);
    expect(wsdl.all('//@location | //@schemaLocation')).toEqual([
      'http://uddi.example:81/uddi/xml.xsd?wsdl',
      `http://uddi.example:81/uddi/${endpoint}`,
    ]);
  });

  test('lets the npm package soap log in, publish, find and read a fault', async () => {
    const client = (endpoint: string) =>
      createClientAsync(`${registry.url}/uddi/${endpoint}?wsdl`, { wsdl_options: { proxy: false } });
    const [publishing, inquiry] = [await client('publishing'), await client('inquiry')];
    const call = async (on, name: string, content: object, attributes = {}) =>
      (await on[`${name}Async`]({ attributes: { generic: '2.0', ...attributes }, ...content }, { proxy: false }))[0];

    const credentials = { userID: 'uddi_publisher', cred: PASSWORDS.uddi_publisher };
    const { authInfo } = await call(publishing, 'get_authToken', {}, credentials);
    const businessEntity = {
      attributes: { businessKey: '' },
      name: { attributes: { 'xml:lang': 'en' }, $value: 'S & P' },
    };
    const detail = await call(publishing, 'save_business', { authInfo, businessEntity });
    const list = await call(inquiry, 'find_business', { name: 'S &' });
    expect([list.businessInfos.businessInfo].flat()).toMatchObject([
      { attributes: { businessKey: detail.businessEntity[0].attributes.businessKey }, name: [{ $value: 'S & P' }] },
    ]);
    await expect(call(inquiry, 'get_businessDetail', { businessKey: 'x' })).rejects.toThrow('E_invalidKeyPassed');
  });
});

describe.skipIf(!REFERENCE_DIR)('requests captured from UDDI4J, sent with their headers', () => {
  /** Only the path, the length and the values that were the mock server's are replaced. */
  async function replay(name: string, endpoint: string, values: Record<string, string> = {}) {
    const read = (extension: string) => readFileSync(join(REFERENCE_DIR, 'samples/requests', name + extension), 'utf8');
    const body = Object.entries(values).reduce((text, [from, to]) => text.replace(from, to), read('.xml'));
    const head = read('.headers')
      .trim()
      .replace(/ \/\w+/, ` /uddi/${endpoint}`)
      .replace(/(?<=Content-Length: )\d+/, String(Buffer.byteLength(body)));
    const { socket, reply } = await openSocket(registry.url);
    socket.write(`${head.replace(/\r?\n/g, '\r\n')}\r\n\r\n${body}`);
    validateOfficially((await reply).text);
    return (await reply).ok;
  }
  const mockKey = (n: number) => `0000000${n}-0000-4000-8000-000000000000`;

  test('log in, publish, assert and find', async () => {
    const hash = await hashPassword('sample');
    await registry.sql("insert into account values ('sample', 'sample', '{uddipublisher}', $1)", [hash]);
    const token = { 'mock-token': (await replay('uddi4j-axis-get_authToken', 'publishing')).one('//authInfo') };
    const own = keysIn(await replay('uddi4j-axis-save_business', 'publishing', token));
    const list = await replay('uddi4j-apachesoap-find_business', 'inquiry');
    expect(list.all(`//*[@businessKey="${own.business}"]/name`)).toEqual(['Sample Business', 'Sample Service']);

    const ends = { ...token, [mockKey(1)]: own.business, [mockKey(6)]: saved.business };
    expect((await replay('uddi4j-axis-add_publisherAssertions', 'publishing', ends)).one('//@errno')).toBe('0');
    expect((await publisher('get_assertionStatusReport')).all('//@keyName')).toEqual(['Holding Company']);

    const sample = await registry.logIn('sample', 'sample');
    const tModels = keysIn(await sample('save_tModel', tModel('t'))).tModels;
    await sample('save_binding', binding('http://found', { serviceKey: own.service, tModels }));
    const sought = { [mockKey(3)]: own.service, [`uuid:${mockKey(5)}`]: tModels[0] };
    expect((await replay('uddi4j-axis-find_binding', 'inquiry', sought)).all('//accessPoint')).toEqual([
      'http://found',
    ]);
  });
});

test.skipIf(!REFERENCE_DIR)('the canonical tModels have the published names, keys and categories', async () => {
  const table = readFileSync(join(REFERENCE_DIR, 'reference/tmodels.md'), 'utf8');
  const rows = [...table.matchAll(/^\| (\S+)[^|]*\| (uuid:\S+) \| ([^|]+) \|/gm)];
  expect(rows.length).toBeGreaterThan(30);
  for (const [, name, key, categories] of rows) {
    const reply = await registry.inquire('get_tModelDetail', keys('tModel', key));
    // Those that UDDI v3 adds come last.
    const published = categories === 'none' ? [] : categories.split(', ');
    expect([reply.one('//name'), reply.all('//@keyValue').slice(0, published.length)]).toEqual([name, published]);
  }
});
