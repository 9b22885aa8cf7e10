/** What v3 shares with v2: paths, tokens, quotas, the audit trail, metrics and backups. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toV2Key } from '../../src/model/v3-keys.js';
import { get_auditLog } from '../../src/wire/admin/audit.js';
import { administer, uddiadminOk } from '../support/admin.js';
import { basicHeader } from '../support/basics.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import * as inV2 from '../support/xml.js';
import { assertion, bag, business, domainHolder, get, group, HTTP, inquire, KEYWORDS, name } from './support.js';
import { publisher, qualifiers, reference, RELATIONSHIPS, richBusiness, service, services } from './support.js';
import { signature, tag, tModel, v3 } from './support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const FIND = name('uddi-org:http');
const logIn = ({ url }, user: string, path = '/uddi/v3/security') =>
  post(url + path, v3('get_authToken', '', `userID="${user}" cred="secret"`));

test.each([
  ['/uddi/v3/inquiry', '/uddi/v3/publishing', '/uddi/v3/security'],
  ['/juddiv3/services/inquiry?from=rasp', '/juddiv3/services/publish', '/juddiv3/services/security'],
  ['/uddi/inquiry', '/uddi/publishing', '/uddi/publishing'],
])('a v3 message is answered in v3 at %s and its fellows', async (inquiry, publishing, security) => {
  const token = (await logIn(registry, owner.user, security)).ok.one('//authInfo');
  const listed = await post(
    registry.url + publishing,
    v3('get_registeredInfo', tag('authInfo', token), 'infoSelection="all"'),
  );
  expect(listed.ok.all('//@tModelKey')).toEqual([owner.key('keygenerator')]);
  expect((await post(registry.url + inquiry, v3('find_tModel', FIND))).ok.all('//@tModelKey')).toEqual([HTTP]);
  const fault = await post(registry.url + inquiry, v3('find_tModel', qualifiers('orAllKeys', 'andAllKeys')));
  expect([fault.code, fault.text]).toEqual(['E_invalidCombination', expect.stringContaining('urn:uddi-org:api_v3')]);
});

test.each([
  ['<broken', 'E_fatalError', 'malformed'],
  [envelope('<find_tModel xmlns="urn:uddi-org:api_v4"/>'), 'E_unrecognizedVersion', 'api_v4'],
  [v3('delete_tModel'), 'E_unsupported', '/uddi/v3/publishing'],
  [v3('get_businessDetailExt'), 'E_unrecognizedVersion', 'get_businessDetailExt'],
])('a fault on a v3 path is in v3: %#', async (body, code, cause) => {
  const reply = await post(`${registry.url}/uddi/v3/inquiry`, body);
  expect([reply.code, reply.reason]).toEqual([code, expect.stringContaining(cause)]);
  expect(reply.text).toContain('<dispositionReport xmlns="urn:uddi-org:api_v3">');
});

test('a token of either version works in the other, until either discards it', async () => {
  const send = await publisher(registry);
  const fromV3 = tag('authInfo', (await logIn(registry, send.user)).ok.one('//authInfo'));
  expect([
    (await registry.publish('get_registeredInfo', fromV3)).code,
    (await send('get_publisherAssertions')).code,
  ]).toEqual(['E_success', 'E_success']);
  await post(`${registry.url}/uddi/v3/security`, v3('discard_authToken', tag('authInfo', send.token)));
  expect((await send.inV2('get_registeredInfo')).code).toBe('E_authTokenRequired');
});

test('HTTP Basic stands in for an absent authInfo', async () => {
  const send = (headers = {}) => post(`${registry.url}/uddi/v3/publishing`, v3('get_publisherAssertions'), headers);
  expect([(await send()).code, (await send(basicHeader('uddi_publisher'))).code]).toEqual([
    'E_authTokenRequired',
    'E_success',
  ]);
});

test('one quota counts what both versions save', async () => {
  const send = await publisher(registry, ['uddipublisher', 'uddi_lowlimits_quota_group']);
  const codes = [
    await send.inV2('save_business', inV2.business('One').repeat(2)),
    await send('save_business', business('', name('Three'))),
  ];
  expect(codes.map(({ code }) => code)).toEqual(['E_success', 'E_accountLimitExceeded']);
});

test('v3 calls are audited and counted as v2 calls are', async () => {
  const key = owner.key('audited');
  await owner('save_business', business(key, name('Audited')));
  await (
    await publisher(registry)
  )('delete_business', tag('businessKey', key));
  const { entries } = await administer(registry, get_auditLog, { key: toV2Key('business', key) });
  expect(entries.map(({ action, outcome }) => `${action} ${outcome}`)).toEqual([
    'save_business E_success',
    'delete_business E_userMismatch',
  ]);
  await inquire(registry, 'get_operationalInfo', tag('entityKey', key));
  await registry.inquire('get_businessDetail', tag('businessKey', toV2Key('business', key)));
  await get(registry, 'business', key);
  expect((await request(`${registry.url}/metrics`)).text.split('\n')).toEqual(
    expect.arrayContaining([
      'uddi_calls_total{endpoint="inquiry",call="get_operationalInfo"} 1',
      'uddi_calls_total{endpoint="inquiry",call="get_businessDetail"} 2',
      'uddi_faults_total{endpoint="publishing",code="E_userMismatch"} 1',
    ]),
  );
});

describe('protected inquiry', async () => {
  const guarded = await registryForFile({ protectInquiry: 'true' });
  const { user } = await guarded.newPublisher();
  await guarded.sql("update account set groups = '{uddiguest}' where name = $1", [user]);
  const authInfo = tag('authInfo', (await logIn(guarded, user)).ok.one('//authInfo'));

  test("takes a guest's token or HTTP Basic, and nothing less", async () => {
    const replies = [
      await inquire(guarded, 'find_tModel', authInfo + FIND),
      await post(`${guarded.url}/uddi/v3/inquiry`, v3('find_tModel', FIND), basicHeader(user, 'secret')),
      await inquire(guarded, 'find_tModel', FIND),
      await inquire(guarded, 'find_tModel', tag('authInfo', 'invented') + FIND),
      await inquire(guarded, 'find_service', tag('find_tModel', authInfo + FIND)),
    ];
    expect(replies.map(({ status, code }) => `${status} ${code}`)).toEqual([
      ...Array(2).fill('200 E_success'),
      ...Array(3).fill('500 E_authTokenRequired'),
    ]);
    expect((await post(`${guarded.url}/uddi/v3/inquiry`, envelope(v2('find_tModel', authInfo + FIND)))).status).toBe(
      401,
    );
  });

  test("a guest's token publishes nothing", async () => {
    const reply = await post(`${guarded.url}/uddi/v3/publishing`, v3('save_tModel', authInfo + tModel('', name('No'))));
    expect(reply.code).toBe('E_unknownUser');
  });
});

test('a backup holds all v3 content, its names and its times', async () => {
  const send = await domainHolder(registry);
  const { key } = send;
  const broken = service(key('lost-s'), '', `businessKey="${key('lost')}"`);
  const keyword = (value: string) => reference(KEYWORDS, value, 'k');
  for (const [call, content] of [
    ['save_tModel', tModel(key('hidden'), name('Hidden') + signature(), 'deleted="false"')],
    ['delete_tModel', tag('tModelKey', key('hidden'))],
    ['save_business', richBusiness(key('rich')) + richBusiness(key('lost'))],
    ['save_business', richBusiness(key('rich')) + business(key('shop'), name('Shop') + services(broken))],
    ['delete_business', tag('businessKey', key('lost'))],
    ['save_service', service(key('late'), name('Late'), `businessKey="${key('shop')}"`)],
    ['delete_service', tag('serviceKey', key('late'))],
    [
      'add_publisherAssertions',
      assertion(key('rich'), key('shop'), reference(RELATIONSHIPS, 'peer-peer', ''), signature()),
    ],
  ]) {
    expect((await send(call, content)).ok.code).toBe('E_success');
  }
  const shownBy = async (one: { url: string }) => {
    const replies = await Promise.all([
      get(one, 'business', key('rich'), key('shop')),
      get(one, 'tModel', key('hidden'), key('keygenerator')),
      inquire(
        one,
        'get_operationalInfo',
        ['rich', 'rich-s', 'rich-b', 'shop', 'hidden'].map((part) => tag('entityKey', key(part))).join(''),
      ),
      inquire(one, 'find_relatedBusinesses', qualifiers('signaturePresent') + tag('fromKey', key('rich'))),
      inquire(one, 'find_business', name('Second') + bag(group(HTTP, keyword('grouped')))),
      inquire(one, 'find_binding', bag(keyword('bound'))),
    ]);
    for (const { ok } of replies) expect(ok.text).toContain(send.domain);
    return replies.map(({ text }) => text);
  };
  const [target, path] = [await registryForTest(), join(scratchFolder(), 'v3.backup')];
  await uddiadminOk(registry, '-backup', path);
  await uddiadminOk(target, '-restore', path);
  expect(await shownBy(target)).toEqual(await shownBy(registry));
  const intruder = await publisher(target);
  expect((await intruder('save_business', business(key('new'), name('New')))).code).toBe('E_keyUnavailable');
});
