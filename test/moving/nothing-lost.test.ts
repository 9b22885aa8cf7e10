/** Whatever a move loses or lacks is said, and is never called identical. */
import { randomUUID } from 'node:crypto';
import { lstatSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { uddiadmin, uddiadminOk } from '../support/admin.js';
import { fileOf, registryForFile, scratchFolder } from '../support/registry.js';
import { v2 } from '../support/soap.js';
import { assertion, business, name, reference, RELATIONSHIPS, service, services, tag } from '../v3/support.js';
import { exported, moved, ownerOf, v3File } from './support.js';

const registry = await registryForFile();
const fresh = () => `uddi:${randomUUID()}`;

function folderOf(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

test.each([
  [
    'the content of a service under another business',
    v3File(
      'businessDetail',
      business(fresh(), name('B') + services(service(fresh(), name('Lost'), `businessKey="${fresh()}"`))),
    ),
  ],
  ["a vendor's attribute", v3File('businessDetail', business(fresh(), name('B'), 'xmlns:x="urn:x" x:rank="1"'))],
  [
    "a vendor's extension",
    v2(
      'businessDetailExt',
      tag('businessEntityExt', business(randomUUID(), name('B')), '<rank xmlns="urn:x">1</rank>'),
    ),
  ],
  ['the rest of a truncated reply', v2('businessDetail', business(randomUUID(), name('B')), 'truncated="true"')],
])('an import that goes without %s is not identical', async (_what, text) => {
  const result = await moved(registry, '-import', '-businesses', fileOf(text));
  expect(result).toMatchObject({ status: 0, imported: 1, identical: false });
});

test('a dry run is identical only if nothing is left to import, assertions included', async () => {
  const [from, to] = [fresh(), fresh()];
  const businesses = { 'businesses.xml': v3File('businessDetail', business(from, name('F')), business(to, name('T'))) };
  const made = v3File('publisherAssertions', assertion(from, to, reference(RELATIONSHIPS, 'peer-peer', 'k')));
  const whole = folderOf({ ...businesses, 'assertions.xml': made });
  const check = () => uddiadminOk(registry, '-import', whole, '-dryRun');
  expect(await check()).toContain('source: 3 still to import.');
  await moved(registry, '-import', folderOf({ ...businesses, 'assertions-from-side.xml': made }));
  expect(await check()).toContain('source: 1 still to import.');
  await moved(registry, '-import', whole);
  expect(await check()).toContain('source: identical.');
});

test("-owners is laid over a folder's own owners, and a line that matches nothing is named", async () => {
  const keys = ['a', 'b', 'c'].map((part) => `uddi:laid.example:${part}`);
  const folder = folderOf({
    'business-export.xml': v3File('saveBusiness', ...keys.map((key) => business(key, name('B')))),
    'entityusermappings.properties': `${keys[0]}=root\n${keys[1]}=root\n${keys[2]}=zoe\n`.replaceAll(':', '\\:'),
  });
  const mapping = fileOf(`key,owner\nroot,uddi_publisher\n${keys[1]},uddi_publisher1\nuddi:laid.example:typo,ann\n`);
  expect(await moved(registry, '-import', folder, '-keepOwners', '-owners', mapping)).toMatchObject({
    identical: true,
    warnings: [expect.stringMatching(/in the source: "uddi:laid.example:typo"\.$/)],
  });
  expect(await Promise.all(keys.map((key) => ownerOf(registry, key)))).toEqual([
    'uddi_publisher',
    'uddi_publisher1',
    'zoe',
  ]);
});

test('a v3 export names the v2 content that it cuts or changes', async () => {
  const members = [name('Long') + tag('description', 'x'.repeat(300)), name('Two  spaces'), name('Keyless')].map(
    (content) => business(randomUUID(), content),
  );
  await moved(registry, '-import', '-businesses', fileOf(v2('businessDetail', members.join(''))));
  // As a v2 peer's record may leave it.
  await registry.sql("update business set body = jsonb_set(body, '{identifierBag}', $1) where sort_name = 'keyless'", [
    JSON.stringify([{ tModelKey: '', keyName: 'n', keyValue: 'v' }]),
  ]);
  const { warnings } = await exported(registry);
  expect(warnings.map((one) => /businessEntity\/(\w+)/.exec(one)?.[1]).sort()).toEqual([
    'description',
    'identifierBag',
    'name',
  ]);
  expect((await exported(registry, '-v2')).texts['businesses.xml']).toContain('x'.repeat(300));
});

test.skipIf(process.platform === 'win32')('an export goes into an empty folder, and leaves a file alone', async () => {
  const [folder, link] = [scratchFolder(), join(scratchFolder(), 'link')];
  symlinkSync(folder, link);
  const { files } = await moved(registry, '-export', link);
  expect([readdirSync(folder).sort(), lstatSync(link).isSymbolicLink()]).toEqual([files, true]);
  expect((await uddiadmin(registry, '-export', fileOf('mine'))).status).toBe(2);
});
