import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { uddiadmin } from '../support/admin.js';
import { registryForTest, scratchFolder, type TestRegistry } from '../support/registry.js';
import * as inV2 from '../support/xml.js';
import { domainHolder, richBusiness } from '../v3/support.js';
import { exported, moved, seenInV3, stock, validate } from './support.js';

async function v2Registry() {
  const source = await registryForTest();
  const publisher = await source.logIn();
  const { tModel: hidden } = inV2.keysIn(await publisher('save_tModel', inV2.tModel('Hidden')));
  const content = {
    services: [inV2.service('S', { bindings: [inV2.binding('https://a.example/', { tModels: [hidden] })] })],
    more: inV2.element('categoryBag', inV2.reference(CANONICAL.iso3166, 'SE')),
  };
  const { businesses } = inV2.keysIn(
    await publisher('save_business', inV2.business('A\u2028"B" &amp; C', content) + inV2.business('D')),
  );
  await publisher('add_publisherAssertions', inV2.assertion(businesses[0], businesses[1]));
  await publisher('delete_tModel', inV2.keys('tModel', hidden));
  const seenInV2 = async (registry: TestRegistry) => {
    const replies = [
      await registry.inquire('get_businessDetail', inV2.keys('business', ...businesses)),
      await registry.inquire('find_relatedBusinesses', inV2.keys('business', businesses[0])),
      await registry.inquire('get_tModelDetail', inV2.keys('tModel', hidden)),
      await registry.inquire('find_tModel', '<name>Hidden</name>'),
    ];
    return replies.map(({ ok }) => ok.text.replaceAll(registry.url, ''));
  };
  return { source, seenInV2 };
}

test.each(['-v2', '-v3', 'live'])('v2 clients see no change after a move by %s, not even in a URLType', async (way) => {
  const [{ source, seenInV2 }, target] = await Promise.all([v2Registry(), registryForTest()]);
  const { folder, texts = {} } = way === 'live' ? { folder: '' } : await exported(source, way);
  validate(texts);
  const command = way === 'live' ? ['-importFrom', `${source.url}/uddi/inquiry`] : ['-import', folder];
  expect(await moved(target, ...command, '-keepOwners')).toMatchObject({
    status: 0,
    identical: true,
    ownersWithoutAccount: [],
  });
  expect(await seenInV2(target)).toEqual(await seenInV2(source));
  expect(await seenInV3(target)).toEqual(await seenInV3(source));
});

test('a v2 export says what it has no place for, and no export replaces a file', async () => {
  const source = await registryForTest();
  const owner = await domainHolder(source);
  inV2.keysIn(await owner('save_business', richBusiness(owner.key('rich'))));
  const { warnings, texts } = await exported(source, '-v2');
  validate(texts);
  for (const what of ['a named key, so 4', 'a Signature', 'a keyedReferenceGroup']) {
    expect(warnings.join()).toContain(what);
  }

  const folder = scratchFolder();
  writeFileSync(join(folder, 'businesses.xml'), 'mine');
  expect(await uddiadmin(source, '-export', folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not empty'),
  });
  expect(readdirSync(folder)).toEqual(['businesses.xml']);
  expect((await fetch(`${source.url}/uddi/admin/export`)).status).toBe(401);
});

test('an export with a file that is cut short is not imported, even in part', async () => {
  const [{ source }, target] = await Promise.all([v2Registry(), registryForTest()]);
  const { folder, texts } = await exported(source);
  writeFileSync(join(folder, 'businesses.xml'), texts['businesses.xml'].replace('</businessDetail>', ''));
  const { status, error } = await moved(target, '-import', '-m', folder);
  expect([status, error.message, await stock(target)]).toEqual([
    1,
    expect.stringContaining('In the file of businesses'),
    [],
  ]);
});
