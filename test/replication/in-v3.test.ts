/** Nodes that replicate in UDDI v3 records. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { toV2Key } from '../../src/model/v3-keys.js';
import { FILES } from '../../src/server/data-folder.js';
import { import_file } from '../../src/wire/admin/import.js';
import * as admin from '../../src/wire/admin/replication.js';
import { parseConfiguration, writeConfiguration } from '../../src/wire/replication/configuration.js';
import { deletedIn, filter, namesIn, subscriber } from '../subscription/support.js';
import { administer, setProperties } from '../support/admin.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { run } from '../support/processes.js';
import { registryForTest } from '../support/registry.js';
import { envelope, post, Reply, request } from '../support/soap.js';
import * as v2 from '../support/xml.js';
import * as x from '../v3/support.js';
import { cluster, configuration, contentOf, enrol, getRecords, inV2, inV3, listen, member } from './support.js';
import { expectSame, replV3, send, settled, statusOf, upload } from './support.js';

const { tag } = x;
const pair = () => cluster('ab', { format: 'v3' });
const infoOf = async (at, key: string) => (await x.inquire(at, 'get_operationalInfo', tag('entityKey', key))).ok;
const pulling = (nodeID = '', more = '') => replV3('get_changeRecords', tag('requestingNode', nodeID), more);

describe('nodes', () => {
  test('agree on what only v3 can say, and on what only v2 can', async () => {
    const { nodes, members } = await pair();
    const { a, b } = nodes;
    const [holder, other] = [await x.domainHolder(a), await x.publisher(b)];
    const key = holder.key('rich');
    const prefixed = x
      .signature()
      .replace(/<(\/?)/g, '<$1ds:')
      .replace('xmlns=', 'xmlns:ds=')
      .replace('<ds:SignedInfo', '\n $&');
    const ownUrl = `<discoveryURL useType="businessEntity">http://example.org/?businessKey=${toV2Key('business', holder.key('signed'))}</discoveryURL>`;
    const saved = [
      await holder('save_business', x.richBusiness(key)),
      await holder(
        'save_business',
        x.business(holder.key('signed'), tag('discoveryURLs', ownUrl) + x.name('Signed') + prefixed),
      ),
      // It is signed without the key of its business.
      await holder('save_service', x.service(`${key}-s`, x.name('Alone') + x.signature('BBBB'))),
      await holder('save_tModel', x.tModel(holder.key('shown'), x.name('Shown'), 'deleted="true"')),
      await holder('save_tModel', x.tModel(holder.key('hidden'), x.name('Hidden'))),
      await holder('delete_tModel', tag('tModelKey', holder.key('hidden'))),
      await holder.inV2(
        'save_business',
        v2.business('Two  spaces', { services: [v2.service('S', { bindings: [v2.binding('http://x/')] })] }),
      ),
    ];
    expect(saved.map(({ code }) => code)).toEqual(saved.map(() => 'E_success'));
    const untidy = v2
      .business('Untidy', { key: toV2Key('business', 'uddi:untidy.example') })
      .replace(
        '</name>',
        '</name><description xml:lang="en_US">' + 'Odd. '.repeat(99) + '</description><description/>',
      );
    await administer(a, import_file, { kind: 'business', overwrite: false, file: Buffer.from(inV2(untidy)) });
    await settled(a, b);
    const partner = (await other('save_business', x.business('', x.name('Partner')))).ok.one('//@businessKey');
    const related = (value: string) =>
      x.assertion(key, partner, x.reference(x.RELATIONSHIPS, 'peer-peer', 'n'), x.signature(value));
    expect((await other('add_publisherAssertions', related('CCCC'))).code).toBe('E_success');
    await settled(a, b);
    expect((await holder('add_publisherAssertions', related('DDDD'))).code).toBe('E_success');
    await expectSame(a, b);

    expect((await x.get(b, 'business', holder.key('signed'))).text).toContain(
      ownUrl + '</discoveryURLs><name>Signed</name>' + prefixed,
    );
    expect((await x.inquire(b, 'find_relatedBusinesses', tag('businessKey', key))).all('//SignatureValue')).toEqual([
      'DDDD',
      'CCCC',
    ]);
    expect((await infoOf(b, `${key}-s`)).all('//nodeID | //authorizedName')).toEqual([members.a.nodeID, holder.user]);
    expect((await infoOf(a, partner)).one('//nodeID')).toBe(members.b.nodeID);

    const before = (await infoOf(b, key)).one('//modifiedIncludingChildren');
    await holder('delete_service', tag('serviceKey', `${key}-s`));
    await expectSame(a, b);
    expect((await infoOf(b, key)).one('//modifiedIncludingChildren') > before).toBe(true);
  });

  test('leave domains to the first of them, and tell subscribers of each other’s changes', async () => {
    const { a, b } = (await pair()).nodes;
    const [here, there] = [await x.domainHolder(a), await x.publisher(b)];
    const refusal = await there('save_tModel', x.generator('uddi:example.org:keygenerator'));
    expect([refusal.code, refusal.reason]).toEqual([
      'E_keyUnavailable',
      expect.stringMatching(/first normal node.*That is a\./),
    ]);
    expect((await there('save_tModel', x.generator(''))).code).toBe('E_success');

    const { next } = await subscriber(b, there).subscribe(filter('find_business', x.name('Watched')));
    await here('save_business', x.business(here.key('watched'), x.name('Watched')));
    await settled(a, b);
    expect(namesIn(await next())).toEqual(['Watched']);
    expect((await there('save_business', x.business(here.key('mine'), x.name('N')))).code).toBe('E_keyUnavailable');
    await here('delete_business', tag('businessKey', here.key('watched')));
    await settled(a, b);
    expect(deletedIn(await next())).toEqual([here.key('watched')]);
  });

  test('let no import or undo take a key that is another node’s to give', async () => {
    const { a, b } = (await pair()).nodes;
    const holder = await x.domainHolder(a);
    const key = holder.key('back');
    await holder('save_business', x.business(key, x.name('Back')));
    await holder('delete_business', tag('businessKey', key));
    const imported = async (at, xml: string) =>
      JSON.stringify(
        await administer(at, import_file, { kind: 'tModel', overwrite: false, file: Buffer.from(inV3(xml)) }).catch(
          String,
        ),
      );
    const [domain, inside] = [x.generator('uddi:both.example:keygenerator'), x.tModel(holder.key('t'), x.name('T'))];
    await settled(a, b);
    expect(await imported(b, domain)).toContain('only the first normal node grants a domain, and that is a');
    expect(await imported(b, inside)).toContain('its key generator is in the custody of a');
    await imported(a, domain);

    const entities = [{ kind: 'tModel' as const, key: toV2Key('tModel', holder.key('keygenerator')) }];
    await administer(a, admin.transfer_custody, {
      oldOperator: 'a',
      operator: 'b',
      authorizedName: 'uddi_publisher',
      entities,
    });
    await settled(a, b);
    await imported(b, inside);
    const env = { UDDI_URL: a.url, UDDI_USER: 'ias_admin', UDDI_PASSWORD: PASSWORDS.ias_admin };
    expect((await run('uddi-registry', ['undo', key], { env })).stderr).toContain(
      'its key generator is in the custody of b',
    );
    await expectSame(a, b);
    expect((await x.get(a, 'tModel', 'uddi:both.example:keygenerator', holder.key('t'))).code).toBe('E_success');
  });

  test('serve records one by one if asked to, and refuse calls in v2', async () => {
    const { nodes, members } = await pair();
    const { a } = nodes;
    const all = (await send(a, pulling(members.b.nodeID))).ok.all(
      '//changeID[nodeID="' + members.a.nodeID + '"]/originatingUSN',
    );
    const singly = new Array<string>();
    while (singly.length < all.length) {
      const marks = [
        [members.a.nodeID, singly.at(-1) ?? '0'],
        [members.b.nodeID, '999'],
      ].map(([id = '', usn = '']) => tag('highWaterMark', tag('nodeID', id), tag('originatingUSN', usn)));
      const reply = await send(
        a,
        pulling(members.b.nodeID, tag('changesAlreadySeen', ...marks) + tag('responseLimitCount', '1')),
      );
      expect(reply.ok.all('//changeRecord')).toHaveLength(1);
      singly.push(reply.one('//originatingUSN'));
    }
    expect([singly, all.length]).toEqual([all, 2]);

    expect((await getRecords(a)).reason).toContain('The node a replicates in UDDI v3, and this call is in v2');
    const stranger = await send(a, pulling('uddi:stranger.example'));
    expect([stranger.reason, stranger.text]).toEqual([
      expect.stringContaining('WUR-05005'),
      expect.stringContaining('api_v3'),
    ]);
    expect(await administer(a, admin.ping_peer, { url: `${members.b.url}/uddirepl/replication` })).toBe(
      members.b.nodeID,
    );
    const wsdl = await request(`${a.url}/uddi/v3/replication?wsdl`);
    expect(wsdl.all('//portType/operation/@name').sort()).toEqual([
      'do_ping',
      'get_changeRecords',
      'get_highWaterMarks',
      'notify_changeRecordsAvailable',
      'transfer_custody',
    ]);
  });

  test('get past a wrong record once it is corrected, and take over from one that is lost', async () => {
    const { nodes, links, members } = await pair();
    const { a, b } = nodes;
    const [holder, other] = [await x.domainHolder(a), await x.publisher(b)];
    const theirs = (await other('save_business', x.business('', x.name('Theirs')))).ok.one('//@businessKey');
    await settled(a, b);
    links.a.cut.add('*');
    const key = holder.key('t');
    await holder('save_tModel', x.tModel(key, x.name('Right')));
    const localUSN = (await statusOf(a)).lastLocalUSN;
    const right = await administer(a, admin.get_changeRecord, { localUSN });
    const trespass = tag(
      'changeRecordDelete',
      inV3(tag('businessKey', theirs)),
      tag('modified', '2020-01-01T00:00:00Z'),
    );
    const wrong = right.replace(/<changeRecordNewData>.*<\/changeRecordNewData>/s, trespass);
    await a.sql(`update journal set record = $1 where local_usn = ${localUSN}`, [wrong]);
    links.a.cut.clear();
    await eventually(async () =>
      expect((await statusOf(b)).peers[0].lastError?.message).toContain(`record ${localUSN} of a is refused`),
    );
    const files = {
      correction: Buffer.from(right),
      newData: Buffer.from(inV3(x.tModel(key, x.name('Final') + x.signature()))),
    };
    await administer(a, admin.correct_changeRecord, files);
    await expectSame(a, b);
    expect((await x.get(b, 'tModel', key)).all('//name | //SignatureValue')).toEqual(['Final', 'AAAA']);
    expect((await infoOf(b, key)).one('//authorizedName')).toBe(holder.user);

    const c = await registryForTest();
    const without = configuration(
      { ...members, b: { ...members.b, status: 'resigned' }, c: await member('v3', c) },
      { serial: 2 },
    );
    await upload(a, without);
    await enrol(c, 'c', without);
    await administer(a, admin.take_overCustody, { oldOperator: 'b', user: holder.user });
    await expectSame(a, c);
    expect((await infoOf(c, theirs)).all('//nodeID | //authorizedName')).toEqual([members.a.nodeID, holder.user]);
  });
});

test('transfer_entities takes a business and a key generator from another node', async () => {
  const { nodes, links, members } = await cluster('abc', { format: 'v3' });
  const { a, b, c } = nodes;
  const [giver, taker, cramped] = [
    await x.domainHolder(a),
    await x.publisher(b),
    await x.publisher(b, ['uddipublisher']),
  ];
  const custody = ({ url }, { token }, call: string, content: string) =>
    post(
      `${url}/uddi/v3/custody`,
      envelope(`<${call} xmlns="urn:uddi-org:custody_v3">${inV3(tag('authInfo', token))}${content}</${call}>`),
    );
  const keys = [giver.key('rich'), giver.key('keygenerator')];
  const bag = (some = keys) => tag('keyBag', ...some.map((key) => tag('key', key)));
  const offer = async () => x.markupOf(await custody(a, giver, 'get_transferToken', bag()), 'transferToken');
  await giver('save_business', x.richBusiness(keys[0]));
  await cramped('save_business', x.business('', x.name('The only one allowed')));
  await settled(a, b, c);
  const [content, before] = [
    (await x.get(c, 'business', keys[0])).text,
    (await infoOf(c, keys[0])).all('//created | //modified'),
  ];

  const wrongKeys = await custody(b, taker, 'transfer_entities', (await offer()) + bag(keys.slice(1)));
  expect([wrongKeys.code, wrongKeys.reason]).toEqual([
    'E_transferNotAllowed',
    expect.stringContaining('keyBag differs'),
  ]);
  const token = await offer();
  const take = (user) => custody(b, user, 'transfer_entities', token + bag());
  expect((await take(cramped)).code).toBe('E_accountLimitExceeded');
  links.a.cut.add('*');
  expect((await take(taker)).code).toBe('E_busy');
  links.a.cut.clear();
  expect((await take(taker)).code).toBe('E_success');
  await expectSame(a, b, c);

  expect((await take(taker)).code).toBe('E_transferNotAllowed');
  expect((await x.get(c, 'business', keys[0])).text).toBe(content);
  for (const key of [...keys, `${keys[0]}-b`]) {
    expect((await infoOf(c, key)).all('//nodeID | //authorizedName')).toEqual([members.b.nodeID, taker.user]);
  }
  const [created, modified] = (await infoOf(c, keys[0])).all('//created | //modified');
  expect([created, modified > before[1]]).toEqual([before[0], true]);
  const another = x.business(giver.key('another'), x.name('N'));
  expect([(await giver('save_business', another)).code, (await taker('save_business', another)).code]).toEqual([
    'E_keyUnavailable',
    'E_success',
  ]);
  const stated = (await send(a, pulling(members.c.nodeID))).all(
    `//changeRecord[@acknowledgementRequested="true"]//operationalInfo[nodeID="${members.b.nodeID}"]/@entityKey`,
  );
  expect(stated.sort()).toEqual(keys.toSorted());
});

describe('another vendor’s records', () => {
  const VENDOR = 'uddi:vendor.example:node';
  const TIME = '2020-01-02T03:04:05.000000Z';
  const id = (usn: number) => tag('nodeID', VENDOR) + tag('originatingUSN', String(usn));
  const data = (entity: string, nodeID = VENDOR, user = 'vera') => {
    const times = tag('created', '2019-01-01T01:00:00+01:00') + tag('modified', TIME);
    const info = `<operationalInfo entityKey="${/Key="([^"]*)"/.exec(entity)?.[1]}">${times}${tag('nodeID', nodeID)}${tag('authorizedName', user)}</operationalInfo>`;
    return tag('changeRecordNewData', inV3(entity), inV3(info));
  };

  async function besideVendor() {
    const records = new Array<string>();
    const url = await listen((body, headers) => {
      validateOfficially(body);
      const seen = new Reply(200, headers, body).all(`//*[nodeID="${VENDOR}"]/originatingUSN`).at(0) ?? 0;
      const reply = envelope(replV3('changeRecords', ...records.slice(Number(seen))));
      validateOfficially(reply);
      return Promise.resolve(new Reply(200, {}, reply));
    });
    const a = await registryForTest();
    const self = await member('v3', a);
    await enrol(a, 'a', configuration({ a: self, vendor: { url, nodeID: VENDOR } }));
    const add = (payload: string, ack = false) =>
      records.push(
        `<changeRecord acknowledgementRequested="${ack}">${tag('changeID', id(records.length + 1))}${payload}</changeRecord>`,
      );
    const heard = () =>
      eventually(async () => expect((await statusOf(a)).marks[1].originatingUSN).toBe(BigInt(records.length)));
    return { a, nodeID: self.nodeID, records, add, heard };
  }

  test('need no supplement', async () => {
    const { a, nodeID, add, heard } = await besideVendor();
    const [key, base, model] = ['rich', 'base', 'model'].map((part) => `uddi:vendor.example:${part}`);
    const derived = x.bag(x.reference('uddi:uddi.org:categorization:derivedfrom', base));
    add(data(x.richBusiness(key)));
    add(data(x.tModel(model, x.name('Hidden') + derived, 'deleted="true"')));
    add(tag('changeRecordDelete', inV3(tag('bindingKey', `${key}-b`)), tag('modified', '2021-01-01T00:00:00Z')));
    const sides = tag('fromBusinessCheck', 'true') + tag('toBusinessCheck', 'true') + tag('modified', TIME);
    add(data(x.business(`${key}2`, x.name('Second'))));
    const assertion = inV3(x.assertion(key, `${key}2`, x.reference(x.RELATIONSHIPS, 'peer-peer', 'n')));
    add(
      tag(
        'changeRecordPublisherAssertion',
        assertion,
        sides,
        tag('fromSignatures', x.signature('FFFF')),
        tag('toSignatures', x.signature('TTTT')),
      ),
    );
    add('<changeRecordNull><anything xmlns="urn:other"/>at all</changeRecordNull>');
    await heard();
    expect((await infoOf(a, key)).all('//operationalInfo/*')).toEqual([
      '2019-01-01T00:00:00.000000Z',
      TIME,
      '2021-01-01T00:00:00.000000Z',
      VENDOR,
      'vera',
    ]);
    expect((await x.get(a, 'tModel', model)).all('//@deleted | //@keyValue')).toEqual(['true', base]);
    expect((await x.getInV2(a, 'tModel', model)).all('//tModel/@operator | //@keyValue')).toEqual([
      'vendor',
      toV2Key('tModel', base),
    ]);
    expect((await x.inquire(a, 'find_relatedBusinesses', tag('businessKey', key))).all('//SignatureValue')).toEqual([
      'FFFF',
      'TTTT',
    ]);

    const usn = add(data(x.business(key, x.name('Handed over')), nodeID, 'uddi_publisher'), true);
    await heard();
    expect((await (await a.logIn())('get_registeredInfo')).all('//businessInfo/name')).toEqual(['Handed over']);
    expect((await send(a, pulling(VENDOR))).all('//acknowledgedChange/*')).toEqual([VENDOR, String(usn)]);
  });

  test('keep a domain that they ask for from being granted here, until they give up', async () => {
    const { a, add, heard } = await besideVendor();
    const [generator, user] = [x.generator('uddi:wanted.example:keygenerator'), await x.publisher(a)];
    const usn = add(tag('changeRecordNewDataConditional', data(generator)), true);
    await heard();
    expect((await send(a, pulling(VENDOR))).all('//acknowledgedChange/originatingUSN')).toEqual([String(usn)]);
    expect((await user('save_tModel', generator)).reason).toContain('another node has asked for it');
    add(tag('changeRecordConditionFailed', tag('failedChangeID', id(usn))));
    await heard();
    expect((await user('save_tModel', generator)).code).toBe('E_success');
  });

  test('stop the stream if a supplement does not fit its record', async () => {
    const { a, records, add } = await besideVendor();
    const before = await contentOf(a);
    for (const [path, value, reason] of [
      ['entity/value/nowhere/0', '1', 'which the record does not have'],
      ['entity/value/names', '5', 'a form that no record has'],
      ['entity/value/names', '[', 'is not JSON'],
    ]) {
      records.length = 0;
      add(
        tag(
          'changeRecordNull',
          `<supplement xmlns="urn:uddi-registry:replication"><set path="${path}">${value}</set></supplement>`,
        ),
      );
      add(data(x.business('uddi:vendor.example:b', x.name('B'))));
      await eventually(async () => {
        await send(a, replV3('notify_changeRecordsAvailable', tag('notifyingNode', VENDOR), '<changesAvailable/>'));
        expect((await statusOf(a)).peers[0].lastError?.message).toContain(reason);
      });
    }
    expect(await contentOf(a)).toEqual(before);
  });
});

test('a v3 configuration is written from what the nodes answer, and holds each to its own ID', async () => {
  const [a, b] = [await registryForTest(), await registryForTest()];
  const [idOfA, idOfB = ''] = [(await statusOf(a)).v3NodeID, (await statusOf(b)).v3NodeID];
  const create = (password: string, ...args: string[]) =>
    run('uddiadmin', ['-createReplicationConfiguration', '-v3', ...args], {
      env: { UDDI_REPLICATOR_PASSWORD: password },
    });
  const certificate = join(a.running.dataDir, FILES.certificate);
  const nodes = [`a=${a.httpsUrl}`, `b=${b.url}`, '-certificate', `a=${certificate}`];
  const { stdout } = await create(PASSWORDS.uddi_replicator, ...nodes);
  validateOfficially(stdout);
  const written = parseConfiguration(stdout);
  expect(written.operators).toMatchObject([
    {
      custodyName: 'a',
      nodeID: idOfA,
      url: `${a.httpsUrl}/uddi/v3/replication`,
      certSubjectName: expect.stringContaining('CN='),
    },
    { custodyName: 'b', nodeID: idOfB, certificates: [] },
  ]);
  expect(readFileSync(certificate, 'utf8').replaceAll('\n', '')).toContain(
    written.operators[0].certificates[0].toString('base64'),
  );
  Object.assign(written.operators[1], { certIssuerName: 'CN=Authority', certSubjectName: 'CN=b' });
  validateOfficially(writeConfiguration(written));
  expect(parseConfiguration(writeConfiguration(written))).toEqual(written);

  expect((await create('wrong', ...nodes)).stderr).toMatch(/a did not tell its ID.*-nodeID a=ID/);
  const swapped = await create('', ...nodes, '-nodeID', `a=${idOfB}`, '-nodeID', `b=${idOfA}`);
  await setProperties(a, { operatorName: 'a' });
  await expect(upload(a, swapped.stdout)).rejects.toThrow(`must be the key of this node's business, ${idOfA}`);
});
