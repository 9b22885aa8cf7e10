import { join } from 'node:path';
import { expect, test } from 'vitest';
import { uddiadminOk } from '../support/admin.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import { business, keys, keysIn } from '../support/xml.js';
import { cluster, contentOf, markOf, settled } from './support.js';

const save = async (registry, name: string, key = '') =>
  (await registry.logIn())('save_business', business(name, { key }));

/** The node a is lost, and comes back from a backup that lacks its last changes. It cannot reach b yet. */
async function restoredNode() {
  const { nodes, links } = await cluster('ab', { properties: { businessEntityURLPrefix: 'https://uddi.example/' } });
  const path = join(scratchFolder(), 'a.backup');
  const early = keysIn(await save(nodes.a, 'Before the backup')).business;
  await uddiadminOk(nodes.a, '-backup', path);
  (await save(nodes.a, 'Renamed after it', early)).ok;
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
  (await save(a, 'Renamed again', late)).ok;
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
