import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { shippedFiles } from '../../scripts/taxonomy-sources.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { packageFile } from '../../src/support/package-files.js';
import { get_taxonomies, load_taxonomy, remove_taxonomy } from '../../src/wire/admin/taxonomies.js';
import { PASSWORDS } from '../support/basics.js';
import { REFERENCE_DIR } from '../support/official-schemas.js';
import { run } from '../support/processes.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { assertion, business, keysIn, service, tModel, UNKNOWN_KEY } from '../support/xml.js';
import { administer } from '../support/admin.js';
import { categories, identifiers, load, setForTest, types } from './support.js';

const { naics1997, naics2017, unspsc } = CANONICAL;
const registry = await registryForFile();
const alice = await registry.newPublisher();

const uddiadmin = (...args: string[]) =>
  run('uddiadmin', [`${registry.url}/uddi/admin`, 'ias_admin', PASSWORDS.ias_admin, ...args]);
const use = (key: string, ...values: string[]) =>
  alice('save_business', business('User', { more: categories(key, ...values) }));
const codeOf = async (key: string, ...values: string[]) => (await use(key, ...values)).code;
const newSet = async (name: string) => keysIn(await alice('save_tModel', tModel(name))).tModel;

function fileWith(content: string | Buffer) {
  const path = join(scratchFolder(), 'values.txt');
  writeFileSync(path, content);
  return path;
}

test("Oracle's four steps add a checked set, and its two steps remove it", async () => {
  const key = keysIn(
    await alice('save_tModel', tModel('Colours', { more: types('categorization', 'checked', 'unvalidatable') })),
  ).tModel;
  expect(await codeOf(key, '007')).toBe('E_unvalidatable');

  const loaded = await uddiadmin('-loadTaxonomy', key.toUpperCase(), fileWith('0|All|0\n007|Grey|0\n'));
  expect([loaded.status, loaded.stdout.split('\n')[0]]).toEqual([0, `Loaded 2 values into Colours (${key}).`]);
  expect(loaded.stderr).toMatch(/categoryValidationTModelKeys[^]*categorised as unvalidatable/);

  const [shipped = ''] =
    /oracle\.uddi\.server\.categoryValidationTModelKeys=.*/.exec((await uddiadmin('-getProperties')).stdout) ?? [];
  expect((await uddiadmin('-setProperty', `${shipped},'${key.toUpperCase()}'`)).status).toBe(0);
  expect(await codeOf(key, '007')).toBe('E_unvalidatable');

  keysIn(await alice('save_tModel', tModel('Colours', { key, more: types('categorization', 'checked') })));
  expect([await codeOf(key, '007'), await codeOf(key, '7')]).toEqual(['E_success', 'E_invalidValue']);

  const removed = await uddiadmin('-setProperty', shipped, '-removeTaxonomy', key);
  expect([removed.status, removed.stderr]).toEqual([0, expect.stringContaining('A save that uses Colours is refused')]);
  expect(await codeOf(key, '007')).toBe('E_unvalidatable');
});

test('the listing says which sets are complete, and how each is checked', async () => {
  const { stdout } = await uddiadmin('-getTaxonomies');
  expect(stdout).toMatch(/naics:1997 +123 +incomplete +by the form of the code\n/);
  expect(stdout).toMatch(/naics:2017 +2203 +complete +against its values\n/);
  expect(stdout).toMatch(/unspsc-org:unspsc +0 +incomplete/);
  expect(stdout).toMatch(/owningBusiness +- +- +by rule\n/);
});

test('a dry run says how a file would be read and changes nothing, and a set goes by its name', async () => {
  const key = await newSet('Lands of ours');
  await use(key, 'SE');
  const file = fileWith('name;alpha-2;country-code\nFiji;FJ;242\nChad;TD;148\n');
  const refused = await uddiadmin('-loadTaxonomy', 'Lands of ours', file);
  expect([refused.status, refused.stderr]).toEqual([
    1,
    expect.stringContaining('2 "alpha-2", 3 "country-code". -valueColumn'),
  ]);

  const stored = () =>
    registry.sql('select value from value_set_value where tmodel_key = $1 order by 1', [key.slice(5)]);
  const { stdout } = await uddiadmin('-loadTaxonomy', 'Lands of ours', file, '-valueColumn', 'alpha-2', '-dryRun');
  expect(stdout).toMatch(
    /^Nothing is changed[^]*semicolons\nValues +column 2 "alpha-2"\n[^]*\nFJ +Fiji\n[^]*\nSE +business/,
  );
  expect(await stored()).toEqual([]);

  const loaded = await uddiadmin(
    '-json',
    '-loadTaxonomy',
    'Lands of ours',
    file,
    '-valueColumn',
    '3',
    '-descriptionColumn',
    '2',
  );
  expect(JSON.parse(loaded.stdout).firstValues[0]).toEqual({ value: '242', description: 'FJ', parent: '' });
  expect(await stored()).toEqual([{ value: '148' }, { value: '242' }]);
  await administer(registry, remove_taxonomy, { tModelKey: 'Lands of ours' });
  expect(await stored()).toEqual([]);

  await newSet('Lands of ours');
  await expect(load(registry, 'Lands of ours', 'a|A|')).rejects.toThrow(new RegExp(`Several tModels.*${key}`));
  await expect(load(registry, 'ntis-gov:naics:2071', 'a|A|')).rejects.toThrow('Did you mean ntis-gov:naics:2017?');
});

test('a change to categoryValidationTModelKeys that switches a loaded set off warns', async () => {
  const key = await newSet('Tastes');
  await load(registry, key, 'a|A|');
  await setForTest(registry, { categoryValidationTModelKeys: `${key},${naics2017},${unspsc}` });
  const { stderr } = await uddiadmin('-setProperty', `categoryValidationTModelKeys=${unspsc},${CANONICAL.naics2002}`);
  expect(stderr).toMatch(/Tastes .* is no longer in categoryValidationTModelKeys, so its list is not used/);
  expect(stderr).toMatch(/naics:2017 .* is no longer in .*, so a save that uses it is refused/);
  expect(stderr).toMatch(/naics:2002 is refused while .* no values are loaded/);
  expect(stderr).not.toContain('unspsc');
});

test('a load names the stored entities and assertions that use a missing value', async () => {
  const key = await newSet('Regions');
  const saved = keysIn(
    await alice(
      'save_business',
      business('Kept', {
        more: categories(key, 'north'),
        services: [service('Lost service', { more: categories(key, 'west') })],
      }) + business('Lost firm', { more: identifiers(key, 'east') + categories(key, 'east') }),
    ),
  );
  const spec = keysIn(await alice('save_tModel', tModel('Lost spec', { more: categories(key, 'south') }))).tModel;
  const [from, to] = saved.businesses;
  await alice('add_publisherAssertions', assertion(from, to, 'up').replace(CANONICAL.relationships, key));

  expect((await load(registry, key, 'north|North|')).stranded).toEqual([
    { keyValue: 'east', kind: 'business', key: to, name: 'Lost firm' },
    { keyValue: 'south', kind: 'tModel', key: spec, name: 'Lost spec' },
    { keyValue: 'up', kind: 'assertion', key: `${from} ${to}`, name: 'Kept to Lost firm' },
    { keyValue: 'west', kind: 'service', key: saved.service, name: 'Lost service' },
  ]);
  const { stdout } = await uddiadmin('-loadTaxonomy', key, fileWith('north|North|'));
  expect(stdout).toMatch(new RegExp(`east +business +${to} +Lost firm`));
});

test('a refused file leaves the old set in place, and both loads are audited', async () => {
  const key = await newSet('Sizes');
  await setForTest(registry, { categoryValidationTModelKeys: key });
  await load(registry, key, 's|Small|s');
  const refused = await uddiadmin('-loadTaxonomy', key, fileWith('m|Medium|m\nm|Middle|m\n'));
  expect([refused.status, refused.stderr]).toEqual([
    1,
    expect.stringContaining('Line 2 repeats the value "m" of line 1'),
  ]);
  expect([await codeOf(key, 's'), await codeOf(key, 'm')]).toEqual(['E_success', 'E_invalidValue']);
  const entries = await registry.sql(
    "select outcome from audit where action = 'load_taxonomy' and $1 = any(keys) order by id",
    [key],
  );
  expect(entries).toEqual([{ outcome: 'E_success' }, { outcome: 'E_fatalError' }]);
});

test('while a long list is replaced, another process never sees it half loaded', async () => {
  const key = await newSet('Parts');
  await setForTest(registry, { categoryValidationTModelKeys: key });
  const other = await registryForTest({ databaseUrl: registry.databaseUrl });
  const bob = await other.newPublisher();
  const save = async (...values: string[]) =>
    (await bob('save_tModel', tModel('t', { more: categories(key, ...values) }))).code;
  const list = Array.from({ length: 20_000 }, (_, index) => `p${index}|Part ${index}|`).join('\n');
  await load(registry, key, `old|Old|\n${list}`);

  const loading = { done: false };
  const replaced = load(registry, key, `${list}\nnew|New|`).finally(() => (loading.done = true));
  const sizes = new Set<number>();
  do {
    const [{ count }] = await registry.sql('select count(*)::int from value_set_value where tmodel_key = $1', [
      key.slice(5),
    ]);
    sizes.add(count);
  } while (!loading.done);
  await replaced;
  expect([...sizes]).toEqual([20_001]);
  expect([await save('p0', 'p19999', 'new'), await save('old')]).toEqual(['E_success', 'E_invalidValue']);
});

test('what cannot be loaded or removed is refused by name', async () => {
  const bare = await newSet('Bare');
  await expect(load(registry, `uuid:${UNKNOWN_KEY}`, 'a|A|')).rejects.toMatchObject({ code: 'E_invalidKeyPassed' });
  await expect(load(registry, CANONICAL.owningBusiness, 'a|A|')).rejects.toThrow('takes no list');
  await expect(load(registry, bare, '')).rejects.toThrow('holds no values');
  await expect(administer(registry, load_taxonomy, { tModelKey: bare })).rejects.toThrow('No list ships');
  await expect(administer(registry, remove_taxonomy, { tModelKey: bare })).rejects.toThrow(
    'No values are loaded for Bare',
  );
});

test('destroying a tModel takes its values along', async () => {
  const key = await newSet('Doomed');
  await load(registry, key, 'a|A|');
  expect((await uddiadmin('-destroyTModel', key)).status).toBe(0);
  expect(await registry.sql('select from value_set_value where tmodel_key = $1', [key.slice(5)])).toEqual([]);
});

test('a loaded UNSPSC list is exact in either spelling, and -shipped goes back to any well-formed code', async () => {
  await use(unspsc, '10.10.15.01.00');
  expect((await load(registry, unspsc, '10101501|Cats|\n10.10.15.02.00|Dogs|')).stranded).toEqual([]);
  expect(await codeOf(unspsc, '10101501', '10.10.15.01.00', '10101502', '10.10.15.02')).toBe('E_success');
  expect([await codeOf(unspsc, '10101503'), await codeOf(unspsc, '10.10.15.01.14')]).toEqual([
    'E_invalidValue',
    'E_invalidValue',
  ]);
  expect((await uddiadmin('-loadTaxonomy', unspsc, '-shipped')).status).toBe(0);
  expect(await codeOf(unspsc, '10101503')).toBe('E_success');
});

test('the shipped files are what the script makes, with no footnote mark left on a title', () => {
  for (const [name, text] of Object.entries(shippedFiles())) {
    expect(readFileSync(packageFile(`taxonomy-data/${name}`), 'utf8') === text, name).toBe(true);
    if (name.startsWith('naics')) expect(text).not.toContain('T|');
  }
});

describe.skipIf(!REFERENCE_DIR)("other people's NAICS 1997 lists", () => {
  const sample = (name: string) => readFileSync(join(REFERENCE_DIR, 'samples/taxonomies', name), 'utf8');

  test('are accepted whole before a load, and after one an invented code is refused', async () => {
    const rows = sample('naics-data.txt')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split('#').slice(1));
    const table = parse(sample('naicstb1.csv'), { relax_column_count: true, relax_quotes: true });
    const codes = [...new Set([...rows.map(([code]) => code), ...table.map(([, code]) => code)])].filter(Boolean);
    expect(codes.length).toBeGreaterThan(1800);
    expect((await use(naics1997, ...codes, '511999')).ok.code).toBe('E_success');

    const loaded = await load(registry, naics1997, sample('naics-data.txt'));
    expect([loaded.size, loaded.stranded.map(({ keyValue }) => keyValue)]).toEqual([1814, ['511999']]);
    expect([await codeOf(naics1997, ...codes), await codeOf(naics1997, '511999')]).toEqual([
      'E_success',
      'E_invalidValue',
    ]);
    const { taxonomies } = await administer(registry, get_taxonomies, {});
    expect(taxonomies.find(({ tModelKey }) => tModelKey === naics1997)).toMatchObject({ size: 1814, complete: true });
    expect(await codeOf(naics2017, '513')).toBe('E_invalidValue');
  });

  test('have exactly the subsectors that ship', () => {
    const subsectors = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, code]) => code).sort();
    expect(subsectors(shippedFiles()['naics-1997.txt'], /^(\d{3})\|/gm)).toEqual(
      subsectors(sample('naics-data.txt'), /^naics#(\d{3})#/gm),
    );
  });
});
