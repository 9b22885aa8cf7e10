import { describe, expect, test } from 'vitest';
import { setProperties, uddiadmin, uddiadminOk } from '../support/admin.js';
import { basicHeader, eventually } from '../support/basics.js';
import { registryForTest } from '../support/registry.js';
import { request } from '../support/soap.js';
import { assertion, binding, business, element, keys, keysIn, service, tModel } from '../support/xml.js';
import {
  besidePeer,
  configuration,
  enrol,
  getRecords,
  idOf,
  JOURNAL,
  markOf,
  notify,
  PATH,
  payloadsIn,
  record,
  repl,
  scriptedPeer,
  send,
  upload,
  vector,
} from './support.js';

const NULL = '<changeRecordNull/>';
const idsIn = (reply) => reply.ok.all('/*/*/changeRecords/changeRecord/changeID').map((id) => id[0] + id.slice(36));

describe('the journal', () => {
  test('holds a record for every write, by any route, and none for a refused one', async () => {
    const { a } = await besidePeer();
    const seen = vector('changesAlreadySeen', { a: await markOf(a, 'a') });
    const alice = await a.newPublisher('alice');
    const model = keysIn(await alice('save_tModel', tModel('t'))).tModel;
    const saved = keysIn(await alice('save_business', business('One') + business('Two')));
    const serviceKey = keysIn(await alice('save_service', service('s', { businessKey: saved.business }))).service;
    const bindingKey = keysIn(await alice('save_binding', binding('http://x', { serviceKey }))).binding;
    await alice('save_business', business('Fine') + business(''));
    await alice('add_publisherAssertions', assertion(saved.businesses[0], saved.businesses[1]));
    await alice('set_publisherAssertions');
    await alice('delete_binding', keys('binding', bindingKey));
    await alice('delete_tModel', keys('tModel', model));
    await uddiadminOk(a, '-changeOwner', 'uddi_publisher', '-tModelKey', model, '-destroyTModel', model);

    const reply = await getRecords(a, seen);
    expect(payloadsIn(reply).join(' ')).toBe(
      'NewData NewData NewData NewData NewData PublisherAssertion DeleteAssertion Delete Hide NewData Hide Delete',
    );
    expect(reply.all('//tModel/@authorizedName')).toEqual(['alice', 'uddi_publisher']);
    expect(reply.all('//businessEntity/@operator')).toEqual(['a', 'a']);
    expect(reply.one('//discoveryURL')).toBe(`${a.url}/uddi/inquiry?businessKey=${saved.business}`);
    expect(reply.one('//changeRecordNewData/bindingTemplate/@serviceKey')).toBe(serviceKey);
  });

  test('starts with what was saved before, tModels first, and without the canonical ones', async () => {
    const [a, peer] = [await registryForTest(), await scriptedPeer()];
    const [alice, bob] = [await a.newPublisher(), await a.newPublisher()];
    const one = keysIn(await alice('save_business', business('One'))).business;
    const two = keysIn(await bob('save_business', business('Two'))).business;
    await bob('add_publisherAssertions', assertion(one, two));
    await alice('delete_tModel', keys('tModel', keysIn(await alice('save_tModel', tModel('Hidden'))).tModel));
    await enrol(a, 'a', configuration({ a, b: peer }));

    const reply = await getRecords(a);
    expect(payloadsIn(reply)).toEqual(['NewData', 'Hide', 'NewData', 'NewData', 'NewData', 'PublisherAssertion']);
    expect(reply.all('//tModel/name')).toEqual(['Hidden']);
    expect(reply.all('//fromBusinessCheck | //toBusinessCheck')).toEqual(['false', 'true']);
  });

  test('shows USNs in order, so a peer that pulls during concurrent publishing skips none', async () => {
    const { a } = await besidePeer();
    const publishers = await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map(() => a.newPublisher()));
    const saved: string[] = [];
    const pulled: string[] = [];
    let [mark, publishing] = [await markOf(a, 'a'), publishers.length];
    const saving = publishers.map(async (publisher) => {
      for (let count = 0; count < 25; count++) saved.push(keysIn(await publisher('save_tModel', tModel('t'))).tModel);
      publishing--;
    });
    for (let last = false, empty = false; !(last && empty);) {
      last = publishing === 0;
      const reply = (await getRecords(a, vector('changesAlreadySeen', { a: mark }))).ok;
      pulled.push(...reply.all('//@tModelKey'));
      mark = reply.all('//originatingUSN').at(-1) ?? mark;
      empty = reply.all('//changeRecord').length === 0;
    }
    await Promise.all(saving);
    expect(pulled.sort()).toEqual(saved.sort());
  });

  test('has the node acknowledge its own record when records ask for it', async () => {
    const { a } = await besidePeer({ 'replication.changeRecordWantsAck': 'true' });
    const reply = await getRecords(a);
    expect(payloadsIn(reply)).toEqual(['NewData', 'Acknowledgement']);
    expect(reply.all('//@acknowledgementRequested')).toEqual(['true', 'false']);
    expect(reply.one('//acknowledgedChange')).toBe(reply.one('//changeID'));
  });

  test('gives peers the new discoveryURLs when the prefix changes', async () => {
    const { a } = await besidePeer();
    await setProperties(a, { businessEntityURLPrefix: 'https://a.example/find' });
    expect((await getRecords(a)).all('//discoveryURL').at(-1)).toMatch(/^https:\/\/a.example\/find\?businessKey=/);
  });

  test('needs a configuration that names the node, pins its name, and warns when it is switched off', async () => {
    const [a, peer] = [await registryForTest(), await scriptedPeer()];
    const start = () => uddiadmin(a, '-setProperty', `${JOURNAL}=true`);
    expect(await start()).toMatchObject({ status: 1, stderr: expect.stringContaining('no replication configuration') });
    expect((await upload(a, configuration({ a, b: peer }))).warnings[0]).toContain('operatorName "uddi-registry"');
    expect(await start()).toMatchObject({ status: 1, stderr: expect.stringContaining('("a", "b")') });
    await setProperties(a, { operatorName: 'a' });
    expect((await getRecords(a)).reason).toContain('keeps no journal');
    expect((await start()).status).toBe(0);

    await expect(setProperties(a, { operatorName: 'b' })).rejects.toThrow('peers know this node as a');
    const key = (await getRecords(a)).one('//@businessKey');
    expect((await uddiadmin(a, '-setOperationalInfo', '-businessKey', key, '-newOperator', 'b')).stderr).toContain(
      '-transferCustody',
    );
    expect((await uddiadmin(a, '-setProperty', `${JOURNAL}=false`)).stderr).toMatch(/^Warning: .* lost/);
  });
});

describe('get_changeRecords', () => {
  test('answers in local order from the marks on, within either kind of limit', async () => {
    const { a, peer } = await besidePeer();
    const alice = await a.newPublisher();
    peer.records.push(record('c', 7, NULL), record('b', 9223372036854775807n, NULL), record('c', 8, NULL));
    await notify(a);
    await eventually(async () => expect(await markOf(a, 'c')).toBe('8'));
    await alice('save_tModel', tModel('t'));
    const ids = async (content = '') => idsIn(await getRecords(a, content)).join(' ');

    expect(await ids()).toBe('a1 c7 b9223372036854775807 c8 a5');
    expect(await ids(vector('changesAlreadySeen', { a: 1, B: 9223372036854775807n, c: 7 }))).toBe('c8 a5');
    expect(await ids(element('responseLimitCount', '2'))).toBe('a1 c7');
    expect(await ids(vector('responseLimitVector', { c: 8 }))).toBe('a1 c7 b9223372036854775807');
    await setProperties(a, { 'replication.maxChangeRecordsSentEachTime': '1' });
    expect(await ids(element('responseLimitCount', '3'))).toBe('a1');
  });

  test.each([
    ['both limits', element('responseLimitCount', '1') + vector('responseLimitVector', {}), 'b', 'either'],
    ['a USN that is too large', vector('changesAlreadySeen', { a: 2n ** 63n }), 'b', 'not a USN'],
    ['a node outside the configuration', '', 'd', 'WUR-05005'],
    ['a node that has no edge', '', 'c', 'communication graph'],
  ])('refuses %s', async (_what, content, from, reason) => {
    const reply = await getRecords((await besidePeer()).a, content, from);
    expect([reply.code, reply.reason]).toEqual(['E_fatalError', expect.stringContaining(reason)]);
  });
});

test('do_ping names the node, get_highWaterMarks lists every node, and ?wsdl has all four calls', async () => {
  const { a } = await besidePeer();
  expect((await send(a, repl('do_ping'))).one('//operatorNodeID')).toBe(idOf('a'));
  expect((await send(a, repl('get_highWaterMarks'))).all('//highWaterMark')).toEqual([
    `${idOf('a')}1`,
    `${idOf('b')}0`,
    `${idOf('c')}0`,
  ]);
  expect((await notify(a)).one('//errInfo/@errCode')).toBe('E_success');
  expect((await request(`${a.url}${PATH}?wsdl`)).all('//portType/operation/@name')).toHaveLength(4);
});

test('a new node may pull, a resigned one may not, and a controlled ping needs an edge', async () => {
  const { a, peer } = await besidePeer();
  const members = { a, b: { ...peer, status: 'resigned' }, c: { ...peer, status: 'new' } };
  await upload(a, configuration(members, { serial: 2, edges: ['a>c'], controlled: ['do_ping'] }));
  expect((await getRecords(a, '', 'c')).code).toBe('E_success');
  expect((await getRecords(a, '', 'b')).reason).toContain('has resigned');
  expect((await send(a, repl('do_ping'))).reason).toContain('communication graph');
});

test('a caller needs the group uddireplicator, unless a setting admits anyone', async () => {
  const { a } = await besidePeer();
  const status = async (registry, headers) => (await send(registry, repl('do_ping'), headers)).status;
  expect(await status(a, {})).toBe(401);
  expect(await status(a, basicHeader('uddi_replicator', 'wrong'))).toBe(401);
  expect(await status(a, basicHeader('ias_admin'))).toBe(403);
  expect(await status((await besidePeer({}, { allowAnonymousPeers: 'true' })).a, {})).toBe(200);
});
