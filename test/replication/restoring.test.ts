import { join } from 'node:path';
import { expect, test } from 'vitest';
import { uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { createDatabase, registryForTest, scratchFolder, TestRegistry } from '../support/registry.js';
import { business, keys, keysIn } from '../support/xml.js';
import { cluster, configuration, contentOf, enrol, linkTo, markOf, settled } from './support.js';

const save = async (registry, name: string, key = '') =>
  (await registry.logIn())('save_business', business(name, { key }));

/** The node a is lost, and comes back from a backup that lacks its last changes. It cannot reach b yet. */
async function restoredNode() {
  const { nodes, links } = await cluster('ab', { properties: { businessEntityURLPrefix: 'https://uddi.example/' } });
  const path = join(scratchFolder(), 'a.backup');
  const early = keysIn(await save(nodes.a, 'Before the backup')).business;
  await uddiadminOk(nodes.a, '-backup', path);
  expect((await save(nodes.a, 'Renamed after it', early)).code).toBe('E_success');
  const late = keysIn(await save(nodes.a, 'After the backup')).business;
  await settled(nodes.a, nodes.b);
  const seen = BigInt(await markOf(nodes.b, 'a'));
  links.b.cut.add('a');
  nodes.a = await registryForTest();
  await uddiadminOk(nodes.a, '-restore', path);
  return { a: nodes.a, b: nodes.b, cut: links.b.cut, early, late, seen };
}

test('a restored node takes no changes until its peers have given it its own back, and reuses no USN', async () => {
  const { a, b, cut, early, late, seen } = await restoredNode();
  expect((await save(a, 'Too soon')).code).toBe('E_busy');
  cut.clear();
  await settled(a, b);
  expect((await a.inquire('get_businessDetail', keys('business', early, late))).all('//name')).toEqual([
    'Renamed after it',
    'After the backup',
  ]);
  // What came back from the peer is still its publisher's.
  expect((await save(a, 'Renamed again', late)).code).toBe('E_success');
  await settled(a, b);
  expect(BigInt(await markOf(b, 'a'))).toBeGreaterThan(seen);
  expect(await contentOf(b)).toEqual(await contentOf(a));
  expect(JSON.stringify(await contentOf(b))).toContain('Renamed again');
});

test('-resumePublishing stops the wait, and what is then saved still reaches the peer', async () => {
  const { a, b, cut } = await restoredNode();
  await uddiadminOk(a, '-resumePublishing');
  const key = keysIn(await save(a, 'Without waiting')).business;
  cut.clear();
  await settled(a, b);
  expect((await b.inquire('get_businessDetail', keys('business', key))).one('//name')).toBe('Without waiting');
});

test('a node that starts on an old copy of its database gets its records back before it acknowledges any', async () => {
  const properties = { 'replication.changeRecordWantsAck': 'true', 'replication.maxChangeRecordsSentEachTime': '1' };
  const original = await TestRegistry.start();
  const nodes = { a: original, b: await registryForTest() };
  const links = { a: await linkTo(() => nodes.a.url), b: nodes.b };
  for (const [name, node] of Object.entries(nodes)) await enrol(node, name, configuration(links), properties);
  await settled(nodes.a, nodes.b);
  await original.stop();
  const databaseUrl = await createDatabase(new URL(original.databaseUrl).pathname.slice(1));

  nodes.a = await TestRegistry.start({ databaseUrl: original.databaseUrl });
  expect((await save(nodes.b, 'Wants an acknowledgement')).code).toBe('E_success');
  await settled(nodes.a, nodes.b);
  const lost = keysIn(await save(nodes.a, 'Lost')).business;
  await settled(nodes.a, nodes.b);
  await nodes.a.stop();

  nodes.a = await registryForTest({ databaseUrl });
  await settled(nodes.a, nodes.b);
  expect((await nodes.a.inquire('get_businessDetail', keys('business', lost))).ok.one('//name')).toBe('Lost');
  await eventually(async () => (await save(nodes.a, 'Found', lost)).ok);
});

test('an empty node cannot take the ID of one whose records a peer has', async () => {
  const { nodes, links } = await cluster('ab');
  await settled(nodes.a, nodes.b);
  await expect(enrol(await registryForTest(), 'a', configuration(links))).rejects.toThrow(
    'b has change records of this node',
  );
});
