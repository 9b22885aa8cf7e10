import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { setProperties, uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { request } from '../support/soap.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';
import {
  besidePeer,
  changeID,
  getRecords,
  inV2,
  markOf,
  newData,
  notify,
  payloadsIn,
  record,
  statusOf,
  vector,
} from './support.js';

const NULL = '<changeRecordNull/>';
const fresh = () => randomUUID().toUpperCase();
const heldBy = (operator: string, entity: string) =>
  newData(entity.replace(' ', ` operator="${operator}" authorizedName="alice" `));
const keyIn = (payload: string, kind: string, key: string) => element(payload, inV2(keys(kind, key)));

const sides = (payload: string, xml: string, from: string, to: string) =>
  element(payload, inV2(xml), element('fromBusinessCheck', from), element('toBusinessCheck', to));

const transfer = (from: string, to: string, ...entities: string[]) =>
  element(
    'changeRecordCustodyTransfer',
    element('oldCustodianName', from),
    element('newCustodianName', to),
    element('newAuthorizedName', 'alice'),
    ...entities.map(inV2),
  );

async function setUp(properties = {}) {
  const { a, peer } = await besidePeer(properties);
  let usn = 0;
  return {
    a,
    peer,
    detail: (kind: string, key: string) => a.inquire(`get_${kind}Detail`, keys(kind, key)),
    /** Has b originate the payloads, and waits until a has them. */
    deliver: async (...payloads: string[]) => {
      peer.records.push(...payloads.map((payload) => record('b', ++usn, payload)));
      await notify(a);
      await eventually(async () => expect(await markOf(a, 'b')).toBe(String(usn)));
    },
    failure: async () => {
      await notify(a);
      return eventually(async () => (await statusOf(a)).peers[0].lastError ?? expect.fail('No error yet.'));
    },
  };
}

describe("a peer's record", () => {
  test('creates, replaces, hides and deletes, whatever local quotas and value sets say', async () => {
    const { a, deliver, detail } = await setUp();
    const [key, serviceKey, bindingKey, tModelKey] = [fresh(), fresh(), fresh(), `uuid:${fresh()}`];
    const many = Array.from({ length: 9 }, () => service('s', { key: fresh() }));
    const more = element(
      'categoryBag',
      reference(CANONICAL.iso3166, 'Atlantis'),
      reference(`uuid:${UNKNOWN_KEY}`, 'x'),
    );
    await deliver(
      heldBy('b', tModel('Theirs', { key: tModelKey })),
      heldBy('b', business('Theirs', { key, services: [...many, projection(UNKNOWN_KEY, UNKNOWN_KEY)], more })),
      newData(service('Lone', { key: serviceKey, businessKey: key })),
      newData(binding(UNKNOWN_KEY, { key: bindingKey, serviceKey })),
      '<changeRecordNull>anything <at all="1"/></changeRecordNull>',
    );
    const stored = await detail('business', key);
    expect(stored.all('//businessService')).toHaveLength(11);
    expect(stored.all('//businessEntity/@operator | //@authorizedName | //discoveryURL')).toEqual(['b', 'alice']);

    await deliver(keyIn('changeRecordHide', 'tModel', tModelKey), keyIn('changeRecordDelete', 'binding', bindingKey));
    expect((await a.inquire('find_tModel', '<name>Theirs</name>')).all('//tModelInfo')).toEqual([]);
    expect([(await detail('tModel', tModelKey)).code, (await detail('binding', bindingKey)).code]).toEqual([
      'E_success',
      'E_invalidKeyPassed',
    ]);
    await deliver(
      keyIn('changeRecordDelete', 'tModel', tModelKey),
      keyIn('changeRecordDelete', 'business', key),
      keyIn('changeRecordDelete', 'business', key),
    );
    expect([(await detail('tModel', tModelKey)).code, (await detail('service', serviceKey)).code]).toEqual([
      'E_invalidKeyPassed',
      'E_invalidKeyPassed',
    ]);
  });

  test('gives no local user a hold on the entity, not even one of the same name', async () => {
    const { a, deliver } = await setUp();
    const [key, serviceKey] = [fresh(), fresh()];
    await deliver(heldBy('b', business('Theirs', { key, services: [service('s', { key: serviceKey })] })));
    const alice = await a.newPublisher('alice');
    for (const [call, content] of [
      ['save_business', business('Mine', { key })],
      ['save_business', business('Mine', { services: [service('s', { key: serviceKey })] })],
      ['save_binding', binding('http://x', { serviceKey })],
      ['delete_service', keys('service', serviceKey)],
    ]) {
      expect((await alice(call, content)).reason).toMatch(/^E_userMismatch: .*custody of the node b/);
    }
    expect((await alice('get_registeredInfo')).all('//businessInfo')).toEqual([]);
    expect((await uddiadmin(a, '-deleteEntity', '-businessKey', key)).stderr).toContain('custody of the node b');
  });

  test('completes and withdraws its own side of an assertion, and may name a business that is gone', async () => {
    const { a, deliver } = await setUp();
    const [theirs, alice] = [fresh(), await a.newPublisher()];
    await deliver(heldBy('b', business('Theirs', { key: theirs })));
    const link = assertion(keysIn(await alice('save_business', business('Ours'))).business, theirs);
    const status = async () => (await alice('get_assertionStatusReport')).all('//@completionStatus');
    await alice('add_publisherAssertions', link);
    await deliver(
      sides('changeRecordPublisherAssertion', link, '0', '1'),
      sides('changeRecordPublisherAssertion', assertion(theirs, UNKNOWN_KEY), 'true', 'false'),
    );
    expect(await status()).toEqual(['status:complete']);
    await deliver(sides('changeRecordDeleteAssertion', link, 'false', 'true'));
    expect(await status()).toEqual(['status:toKey_incomplete']);
  });

  test('is relayed unchanged, and acknowledged once if it asks, however often it comes', async () => {
    const { a, peer } = await setUp();
    const sent = record('c', 3, heldBy('c', tModel('  padded  ', { key: `UUID:${fresh().toLowerCase()}` })), '1');
    peer.ignoresMarks = true;
    peer.records.push(sent, sent);
    await notify(a);
    await eventually(() => expect(a.logged.filter((line) => line.includes('WUR-05003')).length).toBeGreaterThan(2));
    const reply = await getRecords(a, vector('changesAlreadySeen', { a: 1 }));
    expect(payloadsIn(reply)).toEqual(['NewData', 'Acknowledgement']);
    expect(reply.text.replace(' xmlns="urn:uddi-org:repl" ack', ' ack')).toContain(sent);
    expect(reply.text).toContain(element('acknowledgedChange', changeID('c', 3)));
    expect((await statusOf(a)).peers[0].lastError).toBeUndefined();
  });

  test('about a canonical tModel is relayed and not applied', async () => {
    const { deliver, detail } = await setUp();
    await deliver(heldBy('b', tModel('Renamed', { key: CANONICAL.types })));
    expect((await detail('tModel', CANONICAL.types)).one('//name')).toBe('uddi-org:types');
  });

  test('hands over custody, with keys in any order, and the new custodian gives the business its discoveryURL', async () => {
    const { a, deliver, detail } = await setUp();
    const [key, tModelKey, alice] = [fresh(), `uuid:${fresh()}`, await a.newPublisher('alice')];
    const urls = `<discoveryURLs><discoveryURL useType="businessEntity">http://b.example/?businessKey=${key}</discoveryURL></discoveryURLs>`;
    await deliver(
      heldBy('b', business('Theirs', { key }).replace('<name>', `${urls}<name>`)),
      heldBy('b', tModel('t', { key: tModelKey })),
      transfer('b', 'a', keys('tModel', tModelKey), keys('business', key)),
    );
    expect((await detail('business', key)).all('//businessEntity/@operator | //discoveryURL')).toEqual([
      'a',
      `${a.url}/uddi/inquiry?businessKey=${key}`,
    ]);
    expect((await alice('get_registeredInfo')).all('//@businessKey | //@tModelKey')).toEqual([key, tModelKey]);
  });

  test('that corrects another changes no data, and the corrected one is served from then on', async () => {
    const { a, deliver, detail } = await setUp();
    const key = `uuid:${fresh()}`;
    await deliver(
      heldBy('b', tModel('Wrong', { key })),
      element('changeRecordCorrection', record('b', 1, heldBy('b', tModel('Right', { key })))),
    );
    expect((await detail('tModel', key)).one('//name')).toBe('Wrong');
    expect((await getRecords(a)).all('//tModel/name')).toEqual(['Right', 'Right']);
  });
});

describe('a bad record stops the stream, and keeps what came before it', () => {
  const KEY = fresh();
  test.each([
    [
      'one that breaks the schema',
      () => record('b', 6, newData('<tModel tModelKey="nonsense"><name>t</name></tModel>')),
      'WUR-05000',
      'not a tModelKey',
    ],
    [
      'one with an unknown payload',
      () => record('b', 6, '<changeRecordNewDataConditional/>'),
      'WUR-05000',
      'has no element',
    ],
    ['one with no key', () => record('b', 6, heldBy('b', business('x'))), 'WUR-05000', 'has no key'],
    [
      'one whose parent is unknown',
      () => record('b', 6, newData(service('s', { key: fresh(), businessKey: UNKNOWN_KEY }))),
      'WUR-05000',
      UNKNOWN_KEY,
    ],
    ['one that is out of order', () => record('b', 4, NULL), 'WUR-05004', 'out of order'],
    ['one from an unknown node', () => record('d', 1, NULL), 'WUR-05005', 'not in the configuration'],
    [
      "one that changes another peer's entity",
      () => record('c', 1, keyIn('changeRecordDelete', 'business', KEY)),
      'WUR-05000',
      'custody of b',
    ],
    [
      'one that takes a local service',
      (ours) =>
        record('b', 6, heldBy('b', business('x', { key: fresh(), services: [service('s', { key: ours.service })] }))),
      'WUR-05000',
      'custody of a',
    ],
    [
      'one that makes the local side of an assertion',
      (ours) => record('b', 6, sides('changeRecordPublisherAssertion', assertion(ours.business, KEY), 'true', 'true')),
      'WUR-05000',
      'custody of a',
    ],
    [
      'one that claims another operator',
      () => record('b', 6, heldBy('a', business('x', { key: fresh() }))),
      'WUR-05000',
      'not its originator',
    ],
    ['a transfer of nothing', () => record('b', 6, transfer('b', 'a')), 'WUR-05002', 'neither'],
    [
      "a correction of another node's record",
      () => record('b', 6, element('changeRecordCorrection', record('a', 1, NULL))),
      'WUR-05000',
      'another node',
    ],
  ])('%s', async (_what, bad, messageNumber, reason) => {
    const { a, peer, detail, failure } = await setUp();
    const ours = keysIn(
      await (
        await a.newPublisher()
      )('save_business', business('Ours', { services: [service('s')] })),
    );
    peer.records.push(record('b', 5, heldBy('b', business('Before', { key: KEY }))), bad(ours), record('b', 7, NULL));
    expect(await failure()).toMatchObject({ messageNumber, message: expect.stringContaining(reason) });
    expect(await markOf(a, 'b')).toBe('5');
    expect((await detail('business', KEY)).code).toBe('E_success');
    expect((await detail('service', ours.service)).one('//@businessKey')).toBe(ours.business);
  });

  test('and shows in the status, the log and the metrics until it is corrected', async () => {
    const { a, peer, failure } = await setUp();
    const failing = async () =>
      /uddi_replication_failing\{peer="b"\} (\d)/.exec((await request(`${a.url}/metrics`)).text)?.[1];
    peer.records.push(record('b', 1, heldBy('b', business('x'))));
    await failure();
    expect(await uddiadminOk(a, '-getReplicationStatus')).toMatch(
      /last error .*WUR-05000: The change record 1 of b.*\n.*what to do .*-correctChangeRecord/,
    );
    expect(a.logged.join()).toContain('"messageNumber":"WUR-05000"');
    expect(await failing()).toBe('1');
    peer.records[0] = record('b', 1, NULL);
    await notify(a);
    await eventually(async () => expect(await failing()).toBe('0'));
  });
});

test('the scheduler pulls by itself, as uddi_replicator or as nobody, and not while its status is 0', async () => {
  const { a, peer } = await setUp({ 'scheduler.status': '0' });
  peer.records.push(record('b', 1, NULL));
  await notify(a);
  expect((await statusOf(a)).warnings).toEqual([expect.stringContaining('scheduler.status')]);
  expect(peer.requests).toEqual([]);
  await setProperties(a, { 'scheduler.status': '1' });
  await eventually(async () => expect(await markOf(a, 'b')).toBe('1'));
  expect(atob(peer.requests[0].headers.authorization?.slice(6) ?? '')).toMatch(/^uddi_replicator:/);

  await setProperties(a, { 'replication.soapRequestAuthMethod': 'NONE' });
  await eventually(() => expect(peer.requests.at(-1)?.headers.authorization).toBeUndefined());
});
