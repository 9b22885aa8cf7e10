import { describe, expect, onTestFinished, test } from 'vitest';
import { setProperties, uddiadmin, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { serve } from '../support/processes.js';
import { createDatabase, fileOf, registryForTest } from '../support/registry.js';
import { assertion, business, element, keys, keysIn, service, tModel } from '../support/xml.js';
import {
  cluster,
  configuration,
  contentOf,
  enrol,
  getRecords,
  idOf,
  inV2,
  linkTo,
  markOf,
  newData,
  payloadsIn,
  record,
  repl,
  scriptedPeer,
  settled,
  statusOf,
  upload,
} from './support.js';

const AN_HOUR = String(3_600_000);
const nameAt = async (registry, key: string) =>
  (await registry.inquire('get_businessDetail', keys('business', key))).ok.one('//name');

describe('real nodes', () => {
  test('in a line relay at once, without waiting for a period, and complete an assertion end to end', async () => {
    const properties = { 'replication.taskExecutionPeriod': AN_HOUR, 'replication.pushTaskExecutionPeriod': AN_HOUR };
    const {
      nodes: { a, b, c },
      links,
    } = await cluster('abc', { edges: ['a>b', 'b>a', 'b>c', 'c>b'], properties });
    const [alice, carol] = [await a.logIn(), await c.logIn()];
    const one = keysIn(await alice('save_business', business('One', { services: [service('s')] }))).business;
    const two = keysIn(await carol('save_business', business('Two'))).business;
    await settled(a, b, c);
    await alice('add_publisherAssertions', assertion(one, two));
    await carol('add_publisherAssertions', assertion(one, two));
    await settled(a, b, c);

    expect(
      (await b.inquire('find_relatedBusinesses', keys('business', one))).all('//relatedBusinessInfo/name'),
    ).toEqual(['Two']);
    expect(await contentOf(c)).toEqual(await contentOf(a));
    expect([...links.a.seen, ...links.c.seen].filter((call) => !call.startsWith('b '))).toEqual([]);
  });

  test('use an alternate while the receiver is cut off, and report how far a peer is behind', async () => {
    const {
      nodes: { a, b, c },
      links,
    } = await cluster('abc', { edges: ['b>a', 'c>b>a'] });
    await eventually(async () => expect(await markOf(c, 'a')).toBe('1'));
    links.b.cut.add('c');
    links.a.cut.add('b');
    const key = keysIn(await (await a.logIn())('save_business', business('One') + business('Two'))).business;
    await eventually(async () => expect(await nameAt(c, key)).toBe('One'));
    expect((await statusOf(c)).peers[1].lastError?.advice).toContain('Check that the peer is running');
    expect((await uddiadminJson(a, '-getReplicationStatus')).peers[0]).toMatchObject({ name: 'b', recordsBehind: 2 });
    links.a.cut.clear();
    await eventually(async () => expect(await nameAt(b, key)).toBe('One'));
  });

  test('transfer custody, which both acknowledge, and only the new custodian then changes the entity', async () => {
    const {
      nodes: { a, b },
    } = await cluster('ab');
    const [alice, bob] = [await a.logIn(), await b.newPublisher('bob')];
    const key = keysIn(await alice('save_business', business('One'))).business;
    const refusal = async (...args: string[]) => (await uddiadmin(a, '-transferCustody', ...args)).stderr;
    expect(await refusal('a', 'b', 'bob', '-serviceKey', key)).toContain('WUR-05002');
    expect(await refusal('b', 'a', 'bob', '-businessKey', key)).toContain('this node is a');
    expect(await refusal('a', 'x', 'bob', '-businessKey', key)).toContain('can take custody (b)');
    await uddiadminOk(a, '-transferCustody', 'a', 'b', 'bob', '-businessKey', key);
    await settled(a, b);

    expect((await alice('save_business', business('Mine', { key }))).code).toBe('E_userMismatch');
    expect(await contentOf(a)).toEqual(await contentOf(b));
    expect((await getRecords(a)).all('//changeRecord[changeRecordAcknowledgement]/changeID/nodeID')).toEqual([
      idOf('a'),
      idOf('b'),
    ]);
    await bob('save_business', business('Now his', { key }));
    await eventually(async () => expect(await nameAt(a, key)).toBe('Now his'));
  });

  test('get past a damaged record once its originator corrects it', async () => {
    const {
      nodes: { a, b },
      links,
    } = await cluster('ab');
    await settled(a, b);
    links.a.cut.add('b');
    const key = keysIn(await (await a.logIn())('save_tModel', tModel('Draft'))).tModel;
    const usn = await markOf(a, 'a');
    const right = await uddiadminOk(a, '-getChangeRecord', usn);
    await a.sql(`update journal set record = replace(record, 'operator="a"', 'operator="b"') where local_usn = $1`, [
      usn,
    ]);
    links.a.cut.clear();
    await eventually(async () => expect((await statusOf(b)).peers[0].lastError?.messageNumber).toBe('WUR-05000'));

    const current = fileOf(newData(tModel('Final', { key })).replace('>', ' xmlns="urn:uddi-org:repl">'));
    const wrong = (origin: string, number) =>
      fileOf(repl('changeRecordCorrection', record(origin, number, '<changeRecordNull/>')));
    expect((await uddiadmin(a, '-correctChangeRecord', wrong('b', 1), current)).stderr).toContain(
      'Only its originator',
    );
    expect((await uddiadmin(a, '-correctChangeRecord', wrong('a', 999), current)).stderr).toContain(
      'no record with the USN 999',
    );
    expect((await uddiadmin(a, '-correctChangeRecord', current, current)).stderr).toContain(
      'Its root is <changeRecordNewData>',
    );
    const stillWrong = fileOf(right.replace('operator="a"', 'operator="b"'));
    expect((await uddiadmin(a, '-correctChangeRecord', stillWrong, current)).stderr).toContain('Peers would refuse');
    await uddiadminOk(a, '-correctChangeRecord', fileOf(right), current);
    await settled(a, b);
    expect(payloadsIn(await getRecords(b, '', 'a')).slice(-4)).toEqual(['NewData', 'Correction', 'NewData', 'NewData']);
    const shown = await b.inquire('get_tModelDetail', keys('tModel', key));
    expect(shown.all('//@authorizedName | //name')).toEqual(['uddi_publisher', 'Final']);
    expect(await contentOf(a)).toEqual(await contentOf(b));
  });

  test('are not delayed by a peer that never answers', async () => {
    const [a, b, silent] = [await registryForTest(), await registryForTest(), await scriptedPeer()];
    silent.silent = true;
    for (const [name, node] of Object.entries({ a, b })) await enrol(node, name, configuration({ c: silent, a, b }));
    const key = keysIn(await (await a.logIn())('save_business', business('One'))).business;
    await eventually(async () => expect(await nameAt(b, key)).toBe('One'));
    await setProperties(a, { 'replication.soapRequestTimeout': '50' });
    expect((await uddiadmin(a, '-doPing', `${silent.url}/uddirepl/replication`)).stderr).toContain(
      'did not answer within 50 ms',
    );
  });

  test('answer -doPing and -getHighWaterMarks, and -getChangeRecord names the nearest USN', async () => {
    const {
      nodes: { a, b },
    } = await cluster('ab');
    await settled(a, b);
    const url = `${b.url}/uddirepl/replication`;
    expect(await uddiadminOk(a, '-doPing', url)).toBe(`${idOf('b')}\n`);
    expect(await uddiadminOk(a, '-getHighWaterMarks', url)).toBe(`${idOf('a')}  1\n${idOf('b')}  1\n`);
    expect(await uddiadmin(a, '-doPing', `${b.url}/uddi/inquiry`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('answered E_fatalError'),
    });
    expect((await uddiadmin(a, '-getChangeRecord', '99')).stderr).toContain('The last is 2.');
  });
});

test('of two processes on one database one schedules, and the other takes over when it is killed', async () => {
  const [databaseUrl, b] = [await createDatabase(), await registryForTest()];
  const first = await serve({ databaseUrl });
  onTestFinished(async () => {
    await first.stop('SIGKILL');
  });
  const toB = await linkTo(() => b.url);
  const xml = configuration({ a: first, b: toB });
  await enrol(first, 'a', xml);
  await enrol(b, 'b', xml);
  await settled(first, b);

  // The second process has the wrong password, so any pull that it makes shows as a failed login.
  const second = await registryForTest({ databaseUrl, replicatorPassword: 'not the one' });
  const failedLogins = async () => (await b.sql("select from audit where action = 'login'")).length;
  const pulls = toB.seen.length;
  await eventually(() => expect(toB.seen.length).toBeGreaterThan(pulls + 2));
  expect(await failedLogins()).toBe(0);
  await first.stop('SIGKILL');
  await eventually(async () =>
    expect((await statusOf(second)).peers[0].lastError?.advice).toContain('UDDI_REPLICATOR_PASSWORD'),
  );
  expect(await failedLogins()).toBeGreaterThan(0);
});

test('a node whose peer has its own URL says so', async () => {
  const a = await registryForTest();
  await enrol(a, 'a', configuration({ a, b: a }));
  await eventually(async () =>
    expect((await statusOf(a)).peers[0].lastError?.message).toContain('leads to the wrong node'),
  );
});

test('a node that has resigned takes no changes', async () => {
  const a = await registryForTest();
  await enrol(a, 'a', configuration({ a }));
  await upload(a, configuration({ a: { url: a.url, status: 'resigned' } }, { serial: 2 }));
  expect((await (await a.logIn())('save_business', business('Unheard'))).reason).toContain('has resigned');
});

test('a hidden tModel stays hidden when its record is corrected', async () => {
  const a = await registryForTest();
  await enrol(a, 'a', configuration({ a }));
  const publisher = await a.logIn();
  const key = keysIn(await publisher('save_tModel', tModel('Retired'))).tModel;
  const mended = fileOf(await uddiadminOk(a, '-getChangeRecord', await markOf(a, 'a')));
  await publisher('delete_tModel', keys('tModel', key));
  await uddiadminOk(a, '-correctChangeRecord', mended, fileOf(inV2(tModel('Retired', { key }))));
  expect((await a.inquire('find_tModel', '<name>Retired</name>')).ok.all('//tModelInfo')).toEqual([]);
});

describe('a configuration', () => {
  const [a, b] = [{ url: 'https://a.example' }, { url: 'https://b.example' }];
  const good = configuration({ a, b }, { serial: 5, edges: ['a>b'] });

  test('is printed as uploaded, however its file was saved, and only once there is one', async () => {
    const registry = await registryForTest();
    expect((await uddiadmin(registry, '-downloadReplicationConfiguration')).status).toBe(1);
    const padded = good.replace('Registry desk', 'Bürö').replaceAll(idOf('a'), `\r\n  ${idOf('a')}\r\n`);
    await uddiadminOk(
      registry,
      '-uploadReplicationConfiguration',
      fileOf(Buffer.from(`\ufeff<!-- ours -->${padded}`, 'utf16le')),
    );
    const printed = await uddiadminOk(registry, '-downloadReplicationConfiguration');
    validateOfficially(printed);
    expect(printed.replace(/^<\?.*|\n */g, '').replace(/<(\w+)><\/\1>/g, '<$1/>')).toBe(
      good.replace('Registry desk', 'Bürö'),
    );
  });

  test('is refused, and the old one kept, when it is wrong', async () => {
    const registry = await registryForTest();
    await enrol(registry, 'a', good, { 'scheduler.status': '0' });
    const next = good.replace('>5<', '>6<');
    for (const [xml, reason] of [
      [good, 'serialNumber must rise'],
      [next.replace('<operatorCustodyName>b', '<operatorCustodyName>a'), 'operatorCustodyName a appears twice'],
      [next.replace('<operatorCustodyName>a', '<operatorCustodyName>x'), 'not in the replication configuration'],
      [next.replaceAll(idOf('a'), idOf('d')), 'operatorNodeID must stay'],
      [next.replace(element('node', idOf('b')), ''), 'not a <node> of the graph'],
      [next.replace('<message>get_changeRecords', '<message>get_changerecord'), 'Did you mean get_changeRecords?'],
      [next.replace('https://b', 'ftp://b'), 'not an http or https URL'],
      [
        next.replace('<certSubjectName/>', '<certSubjectName/><certificate>AAAA</certificate>'),
        'not an X.509 certificate',
      ],
      [next.replace(idOf('b'), `uuid:${idOf('b')}`), 'has 36 characters'],
      [next.slice(0, -5), 'cannot be read'],
    ]) {
      await expect(upload(registry, xml)).rejects.toThrow(reason);
    }
    expect((await statusOf(registry)).serialNumber).toBe(5n);
  });
});
