import { describe, expect, test } from 'vitest';
import { basicHeader, PASSWORDS } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import { business, keysIn } from '../support/xml.js';

const FIND = envelope(v2('find_tModel', '<name>uddi-org:http</name>'));
const LOGIN = envelope(v2('get_authToken', '', `userID="uddi_publisher" cred="${PASSWORDS.uddi_publisher}"`));
const ELSEWHERE = { 'x-forwarded-for': '192.0.2.1' };

describe('behind a trusted proxy', async () => {
  const registry = await registryForFile({ trustProxy: 'loopback' });
  const { token } = await registry.logIn();
  const attempts = async (headers: object) =>
    [
      await post(`${registry.url}/uddi/publishing`, LOGIN, headers),
      await registry.publish('get_registeredInfo', `<authInfo>${token}</authInfo>`, '', headers),
      await registry.publish('get_registeredInfo', '<authInfo/>', '', { ...headers, ...basicHeader('uddi_publisher') }),
    ].map((reply) => (reply.status === 200 ? 'accepted' : reply.reason));

  test.each(['192.0.2.1', '127.0.0.1, 192.0.2.1', '2001:db8::1', '127.0.0.1.example'])(
    'passwords and tokens over plain HTTP from %s are refused',
    async (address) => {
      expect(await attempts({ 'x-forwarded-for': address })).toEqual(
        Array(3).fill(expect.stringContaining('Use HTTPS')),
      );
    },
  );

  test('they are accepted when the proxy was reached over HTTPS', async () => {
    expect(await attempts({ ...ELSEWHERE, 'x-forwarded-proto': 'https' })).toEqual(Array(3).fill('accepted'));
  });

  test('inquiry needs no HTTPS, and the WSDL names the outer address', async () => {
    expect((await post(`${registry.url}/uddi/inquiry`, FIND, ELSEWHERE)).code).toBe('E_success');
    const headers = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'uddi.example' };
    const wsdl = await request(`${registry.url}/uddi/inquiry?wsdl`, { headers });
    expect(wsdl.one('//@location')).toBe('https://uddi.example/uddi/inquiry');
  });
});

test('allowPlainHttp accepts passwords from anywhere', async () => {
  const registry = await registryForTest({ trustProxy: 'loopback', allowPlainHttp: 'true' });
  expect((await post(`${registry.url}/uddi/publishing`, LOGIN, ELSEWHERE)).code).toBe('E_success');
});

test.each([
  ['publishing', [200, 403]],
  ['inquiry', [403, 200]],
  ['all', [403, 403]],
])('requireHttps=%s refuses plain HTTP there, whatever an untrusted header says', async (requireHttps, statuses) => {
  const registry = await registryForTest({ requireHttps });
  const statusesAt = async (url: string, ca?: string) => [
    (await post(`${url}/uddi/inquiry`, FIND, { 'x-forwarded-proto': 'https' }, { ca })).status,
    (await post(`${url}/uddi/publishing`, LOGIN, { 'x-forwarded-proto': 'https' }, { ca })).status,
  ];
  expect(await statusesAt(registry.url)).toEqual(statuses);
  expect(await statusesAt(registry.httpsUrl, registry.folder.read('certificate'))).toEqual([200, 200]);
});

test('protected inquiry, and its discoveryURLs, are for guests, publishers and administrators', async () => {
  const registry = await registryForTest({ protectInquiry: 'true' });
  const guest = await registry.newPublisher();
  const key = keysIn(await guest('save_business', business('b'))).business;
  await registry.sql("update account set groups = '{uddiguest}' where name = $1", [guest.user]);

  for (const [headers, status] of [
    [{}, 401],
    [basicHeader(guest.user, 'wrong'), 401],
    [basicHeader('uddi_replicator'), 403],
    [basicHeader(guest.user, 'secret'), 200],
    [basicHeader('uddi_publisher'), 200],
    [basicHeader('ias_admin'), 200],
  ] as const) {
    const url = `${registry.url}/uddi/inquiry`;
    for (const reply of [await post(url, FIND, headers), await request(`${url}?businessKey=${key}`, { headers })]) {
      expect([reply.status, 'www-authenticate' in reply.headers]).toEqual([status, status === 401]);
    }
  }
  expect((await request(`${registry.url}/healthz`)).status).toBe(200);
});

test('/metrics counts calls, latency, faults and pool use, under names that callers cannot invent', async () => {
  const registry = await registryForTest();
  for (const content of ['', '', '<name/>'.repeat(6)]) await registry.inquire('find_business', content);
  await registry.inquire('invented_call');
  const { text } = await request(`${registry.url}/metrics`);
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'uddi_calls_total{endpoint="inquiry",call="find_business"} 3',
      'uddi_call_duration_seconds_count{call="find_business"} 3',
      'uddi_faults_total{endpoint="inquiry",code="E_tooManyOptions"} 1',
      'uddi_db_connections{state="waiting"} 0',
      expect.stringMatching(/^uddi_db_connections\{state="open"\} [1-9]/),
    ]),
  );
  expect(text).not.toContain('invented_call');
});
