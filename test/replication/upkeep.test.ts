/** Switching a registry to v3, trimming journals, and starting a node from another's backup. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  resume_publishing,
  take_overCustody,
  transfer_custody,
  trim_journal,
} from '../../src/wire/admin/replication.js';
import { inconsistencies } from '../faults/consistency.js';
import { administer, setProperties, uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import { assertion, binding, business, keys, keysIn, service, tModel } from '../support/xml.js';
import * as x from '../v3/support.js';
import {
  cluster,
  configuration,
  contentOf,
  enrol,
  expectSame,
  JOURNAL,
  member,
  settled,
  statusOf,
  upload,
} from './support.js';

const served = (name: string) => business(name, { services: [service('S', { bindings: [binding('http://x/')] })] });
const recordsAt = async (node) => Number((await node.sql('select count(*) from journal'))[0].count);

async function backupOf(node) {
  const path = join(scratchFolder(), 'backup');
  await uddiadminOk(node, '-backup', path);
  return path;
}

async function restoredFrom(path: string) {
  const node = await registryForTest();
  await uddiadminOk(node, '-restore', path);
  return node;
}

const give = (node, oldOperator: string, operator: string, key: string) =>
  administer(node, transfer_custody, {
    oldOperator,
    operator,
    authorizedName: 'uddi_publisher',
    entities: [{ kind: 'business', key }],
  });

const pairInV3 = async ({ a, b }: Record<string, unknown>, members) => ({
  a: await member('v3', a, members.a.url),
  b: await member('v3', b, members.b.url),
});

test('a registry goes over to v3 node by node, and loses nothing that is written meanwhile', async () => {
  const { nodes, links, members } = await cluster('abc');
  const { a, b, c } = nodes;
  const [atA, atB] = [await a.logIn(), await b.logIn()];
  const stays = keysIn(await atA('save_business', served('Stays'))).business;
  const saved = keysIn(await atB('save_business', ['Deleted', 'Given', 'Related'].map(served).join('')));
  const [deleted, given, related] = saved.businesses;
  const hidden = keysIn(await atB('save_tModel', tModel('Hidden'))).tModel;
  await settled(a, b, c);
  for (const publish of [atA, atB]) {
    await publish('add_publisherAssertions', assertion(stays, related) + assertion(stays, given));
  }
  await expectSame(a, b, c);

  const inV3 = {
    a: await member('v3', a, members.a.url),
    b: await member('v3', b, members.b.url),
    c: await member('v3', c, members.c.url),
  };
  await expect(upload(a, configuration({ a: inV3.a, b: inV3.b }))).rejects.toThrow('The v3 configuration lacks c');
  const xml = configuration(inV3);
  // So b does not learn of the switch, and lets the transfer below through.
  links.a.cut.add('b');
  await upload(a, xml);
  await eventually(async () =>
    expect((await statusOf(c)).peers[0].lastError?.message).toContain('a replicates in UDDI v3'),
  );
  const ofC = keysIn(await (await c.logIn())('save_business', served('Kept at c'))).business;
  await expect(give(c, 'c', 'b', ofC)).rejects.toThrow('a has gone over to v3');
  const holder = await x.domainHolder(a);
  await holder('save_business', x.richBusiness(holder.key('rich')));
  await atB('delete_business', keys('business', deleted));
  await atB('delete_service', keys('service', saved.services[2]));
  await atB('delete_tModel', keys('tModel', hidden));
  await atB('delete_publisherAssertions', assertion(stays, related));
  await give(b, 'b', 'a', given);
  await settled(b, c);
  const expected = await contentOf(b);
  for (const node of [c, b]) await upload(node, xml);
  links.a.cut.clear();
  await expectSame(a, b, c);

  const content = await contentOf(a);
  expect([deleted in content, hidden in content]).toEqual([false, false]);
  expect(content).toMatchObject({ ...expected, [given]: expect.anything() });
  expect((await atA('get_registeredInfo')).all('//businessInfo/name').sort()).toEqual(['Given', 'Stays']);
  expect((await x.get(c, 'business', holder.key('rich'))).all('//SignatureValue')).toHaveLength(3);
  await expect(upload(a, configuration(members, { serial: 9 }))).rejects.toThrow('v2 records cannot carry');
});

test('the switch waits for a peer that is down or lacks a transfer, and for the journal to be on', async () => {
  const { nodes, links, members } = await cluster('ab');
  const { a, b } = nodes;
  const xml = configuration(await pairInV3(nodes, members));
  links.b.cut.add('*');
  await expect(upload(a, xml)).rejects.toThrow('b did not tell its marks');
  links.b.cut.clear();
  links.a.cut.add('b');
  await give(a, 'a', 'b', keysIn(await (await a.logIn())('save_business', served('Given'))).business);
  await expect(upload(a, xml)).rejects.toThrow('A transfer of custody has yet to reach b');
  await setProperties(a, { [JOURNAL]: 'false' });
  await expect(upload(a, xml)).rejects.toThrow('Switch the journal on before going over to v3');
  await setProperties(a, { [JOURNAL]: 'true' });
  links.a.cut.clear();
  await settled(a, b);
  for (const node of [a, b]) await upload(node, xml);
  await expectSame(a, b);
});

test('an old copy may not switch, whether or not its node had, and is replaced as a lost node', async () => {
  const { nodes, members } = await cluster('ab');
  const { a, b } = nodes;
  const [atA, atB] = [await a.logIn(), await b.logIn()];
  const gone = keysIn(await atA('save_business', served('Gone'))).business;
  const later = keysIn(await atB('save_business', served('Early'))).business;
  await settled(a, b);
  const backup = await backupOf(b);
  await atA('delete_business', keys('business', gone));
  await settled(a, b);
  const inV3 = await pairInV3(nodes, members);
  const xml = configuration(inV3);
  await upload(a, xml);
  const old = await restoredFrom(backup);
  await administer(old, resume_publishing, {});
  await expect(upload(old, xml)).rejects.toThrow('it lacks v2 records that a has had');

  await upload(b, xml);
  await atB('save_business', business('Later', { key: later }));
  await settled(a, b);
  await expect(upload(old, xml)).rejects.toThrow(/from before the switch.*-joinFromBackup/);

  const c = await registryForTest();
  const next = configuration(
    { a: inV3.a, b: { ...inV3.b, status: 'resigned' }, c: await member('v3', c) },
    { serial: 2 },
  );
  await setProperties(c, { operatorName: 'c' });
  for (const node of [a, c]) await upload(node, next);
  await uddiadminOk(c, '-joinFromBackup', await backupOf(a));
  await administer(a, take_overCustody, { oldOperator: 'b', user: 'uddi_publisher' });
  await give(a, 'a', 'c', later);
  await expectSame(a, c);
  expect((await (await c.logIn())('get_registeredInfo')).all('//businessInfo/name')).toEqual(['Later']);
});

test('a restored node does not pass over its own lost records that a peer has trimmed', async () => {
  const { nodes, links } = await cluster('ab', { format: 'v3' });
  const { b } = nodes;
  await settled(nodes.a, b);
  const backup = await backupOf(nodes.a);
  await (
    await nodes.a.logIn()
  )('save_business', served('Lost') + served('Last'));
  await settled(nodes.a, b);
  await eventually(async () => {
    await administer(b, trim_journal, {});
    expect(await recordsAt(b)).toBe(2);
  });
  await setProperties(nodes.a, { 'scheduler.status': '0' });
  links.b.cut.add('a');
  const a = (nodes.a = await restoredFrom(backup));
  await administer(a, resume_publishing, {});
  links.b.cut.clear();
  await eventually(async () => expect((await statusOf(a)).peers[0].lastError?.message).toContain('WUR-05091'));
});

test('what a lost node held is taken over before the switch', async () => {
  const {
    nodes: { a, b },
    members,
  } = await cluster('ab');
  await settled(a, b);
  await upload(a, configuration({ a: members.a, b: { ...members.b, status: 'resigned' } }, { serial: 2 }));
  const xml = configuration({ a: await member('v3', a) });
  await expect(upload(a, xml)).rejects.toThrow(/b has resigned and still holds a business.*-takeOverCustody/);
  await administer(a, take_overCustody, { oldOperator: 'b', user: 'uddi_publisher' });
  await upload(a, xml);
  expect((await statusOf(a)).format).toBe('v3');
});

test.each(['v2', 'v3'] as const)(
  'a journal in %s is trimmed of what all have, and a new node starts from a backup',
  async (format) => {
    const {
      nodes: { a, b },
      links,
      members,
    } = await cluster('ab', { format });
    const [atA, atB] = [await a.logIn(), await b.logIn()];
    const [kept, gone] = keysIn(await atA('save_business', served('Kept') + served('Gone'))).businesses;
    const theirs = keysIn(await atB('save_business', served('Theirs'))).business;
    await settled(a, b);
    await atA('add_publisherAssertions', assertion(kept, theirs));
    await settled(a, b);
    await eventually(async () => expect((await statusOf(a)).peers[0].recordsBehind).toBe(0));

    links.b.cut.add('*');
    await expect(administer(a, trim_journal, {})).rejects.toThrow('b did not tell its marks');
    links.b.cut.clear();
    links.a.cut.add('b');
    await atA('save_tModel', tModel('Unseen').repeat(3));
    const { stdout, stderr } = await uddiadmin(a, '-trimJournal');
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/^Removed 5 change records/),
      expect.stringContaining('new backup'),
    ]);
    expect(await recordsAt(a)).toBe(4);
    links.a.cut.clear();
    await expectSame(a, b);
    await eventually(async () => {
      await administer(b, trim_journal, {});
      expect(await recordsAt(b)).toBe(2);
    });

    const backup = await backupOf(a);
    await atA('delete_business', keys('business', gone));
    const [c, d] = [await registryForTest(), await registryForTest()];
    const xml = configuration({ ...members, c: await member(format, c), d: await member(format, d) }, { serial: 2 });
    for (const node of [a, b]) await upload(node, xml);
    await enrol(d, 'd', xml);
    await eventually(async () =>
      expect((await statusOf(d)).peers[0].lastError).toMatchObject({
        message: expect.stringContaining('WUR-05091'),
        advice: expect.stringContaining('-joinFromBackup'),
      }),
    );
    expect((await uddiadmin(d, '-joinFromBackup', backup)).stderr).toContain('before its journal is switched on');

    const user = await c.newPublisher();
    await setProperties(c, { operatorName: 'c' });
    await upload(c, xml);
    expect((await uddiadmin(c, '-joinFromBackup', await backupOf(c))).stderr).toContain('whose journal was off');
    expect(await uddiadminOk(c, '-joinFromBackup', backup)).toContain('This node holds what a held at');
    expect((await user('save_business', served('Newcomer'))).code).toBe('E_success');
    expect((await (await c.logIn())('delete_business', keys('business', kept))).reason).toContain(
      'in the custody of the node a',
    );
    await atB('add_publisherAssertions', assertion(kept, theirs));
    await expectSame(a, b, c);
    expect(gone in (await contentOf(c))).toBe(false);
    expect(await inconsistencies(c.databaseUrl)).toEqual([]);
  },
);

test('a node that trimmed while it was alone still pulls from one that joins', async () => {
  const first = await registryForTest();
  await enrol(first, 'a', configuration({ a: await member('v3', first) }));
  // A second process leaves a gap in the USNs, as every start does, and no peer is there to be asked about it.
  const a = await registryForTest({ databaseUrl: first.databaseUrl });
  await (
    await a.logIn()
  )('save_business', served('One') + served('Two'));
  await administer(a, trim_journal, {});
  const [backup, b] = [await backupOf(a), await registryForTest()];
  const xml = configuration({ a: await member('v3', a), b: await member('v3', b) }, { serial: 2 });
  await setProperties(b, { operatorName: 'b' });
  for (const node of [a, b]) await upload(node, xml);
  await uddiadminOk(b, '-joinFromBackup', backup);
  await expectSame(a, b);
});
