import { describe, expect, test } from 'vitest';
import {
  browseTaxonomy,
  describeReferences,
  listTaxonomies,
  pathOfValue,
  publishedUnder,
  searchValues,
} from '../../src/inquiry/taxonomies.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { registryForFile } from '../support/registry.js';
import { business, keysIn, service, tModel, UNKNOWN_KEY } from '../support/xml.js';
import { categories, viewOf } from './support.js';

const { iso3166, naics1997, naics2017, unspsc, duns } = CANONICAL;
const registry = await registryForFile();
const view = await viewOf(registry);
const alice = await registry.newPublisher();
const saved = keysIn(
  await alice(
    'save_business',
    business('Delta', { more: categories(iso3166, 'US-NH', 'US-VT', 'US-NH') }) +
      business('Alpha', {
        more: categories(iso3166, 'US'),
        services: [service('Post', { more: categories(iso3166, 'US-NH') })],
      }) +
      business('Carré', { more: categories(iso3166, 'FR', 'US-NH') }) +
      business('Soft', { more: categories(naics1997, '511210', '51') }) +
      business('Cats', { more: categories(unspsc, '10101501', '10101502') }),
  ),
);
keysIn(await alice('save_tModel', tModel('Tariff', { more: categories(iso3166, 'US-VT') })));

const valuesOf = (list) => list.map(({ value }) => value);
const namesOf = ({ items }) => items.map(({ names }) => names[0].value);

test('the listing says how many values each set has, and which sets are complete', async () => {
  const listed = await listTaxonomies(view);
  expect(listed.map(({ name, size, complete, checking }) => [name, size, complete, checking])).toEqual([
    ['ntis-gov:naics:1997', 123, false, 'values'],
    ['ntis-gov:naics:2017', 2203, true, 'values'],
    ['uddi-org:iso-ch:3166-1999', 5345, true, 'values'],
    ['uddi-org:types', 26, true, 'values'],
    ['unspsc-org:unspsc', 0, false, 'values'],
  ]);
});

describe('a level', () => {
  test('counts each entity once, at or beneath each value', async () => {
    expect((await browseTaxonomy(view, iso3166)).values).toEqual([
      { value: 'World', description: 'World', hasChildren: true, businesses: 3, services: 1, tModels: 1 },
    ]);
    const { values } = await browseTaxonomy(view, iso3166.toUpperCase(), { parent: 'US' });
    expect(values.filter(({ businesses }) => businesses > 0)).toEqual([
      { value: 'US-NH', description: 'New Hampshire', hasChildren: false, businesses: 2, services: 1, tModels: 0 },
      { value: 'US-VT', description: 'Vermont', hasChildren: false, businesses: 1, services: 0, tModels: 1 },
    ]);
  });

  test('comes in pages that add up to the whole', async () => {
    const whole = await browseTaxonomy(view, iso3166, { parent: 'World', maxRows: 1000 });
    const first = await browseTaxonomy(view, iso3166, { parent: 'World', maxRows: 200 });
    const second = await browseTaxonomy(view, iso3166, { parent: 'World', maxRows: 200, after: first.next });
    expect([first.values.length, second.next]).toEqual([200, undefined]);
    expect([...first.values, ...second.values]).toEqual(whole.values);
  });

  test('of an incomplete list counts the longer codes under their subsector', async () => {
    const { values } = await browseTaxonomy(view, naics1997, { parent: '51' });
    expect(values.map(({ value, businesses }) => [value, businesses])).toEqual([
      ['511', 1],
      ['512', 0],
      ['513', 0],
      ['514', 0],
    ]);
  });

  test('of a set with no list holds the values in use', async () => {
    const first = await browseTaxonomy(view, unspsc, { maxRows: 1 });
    expect(first).toMatchObject({ values: [{ value: '10101501', businesses: 1 }], next: '10101501' });
    expect(valuesOf((await browseTaxonomy(view, unspsc, { after: first.next })).values)).toEqual(['10101502']);
  });

  test('is refused for an unknown tModel or value', async () => {
    await expect(browseTaxonomy(view, `uuid:${UNKNOWN_KEY}`)).rejects.toMatchObject({ code: 'E_invalidKeyPassed' });
    for (const parent of ['US-ZZ', 'US\0']) {
      await expect(browseTaxonomy(view, iso3166, { parent })).rejects.toMatchObject({ code: 'E_invalidValue' });
    }
  });
});

test('a path runs from the root to the value, listed or not', async () => {
  expect(valuesOf(await pathOfValue(view, iso3166, 'US-NH'))).toEqual(['World', 'US', 'US-NH']);
  expect(valuesOf(await pathOfValue(view, naics2017, '3254'))).toEqual(['31-33', '32', '325', '3254']);
  expect(valuesOf(await pathOfValue(view, naics1997, '511210'))).toEqual(['51', '511', '511210']);
  expect(valuesOf(await pathOfValue(view, unspsc, '10101501'))).toEqual(['10101501']);
  await expect(pathOfValue(view, naics1997, '519130')).rejects.toMatchObject({ code: 'E_invalidValue' });
});

test('a search finds codes and words, whatever their case and accents, with the very code first', async () => {
  expect(valuesOf(await searchValues(view, 'us', { tModelKey: iso3166, maxRows: 1 }))).toEqual(['US']);
  expect(valuesOf(await searchValues(view, 'QUEBEC'))).toEqual(['CA-QC']);
  expect(await searchValues(view, 'hampshire  new')).toEqual([
    {
      tModelKey: iso3166,
      tModelName: 'uddi-org:iso-ch:3166-1999',
      value: 'US-NH',
      description: 'New Hampshire',
      hasChildren: false,
    },
  ]);
  for (const text of ['%', '_', '\\', ' ', '\0']) expect(await searchValues(view, text)).toEqual([]);
});

test('references are put into words where there are any', async () => {
  const described = await describeReferences(view, [
    { tModelKey: duns, keyValue: '1' },
    { tModelKey: iso3166, keyValue: 'FR' },
    { tModelKey: '', keyValue: 'x' },
    { tModelKey: naics1997, keyValue: '511210' },
  ]);
  expect(described.map(({ tModelName, description, browsable }) => [tModelName, description, browsable])).toEqual([
    ['dnb-com:D-U-N-S', undefined, false],
    ['uddi-org:iso-ch:3166-1999', 'France', true],
    [undefined, undefined, false],
    ['ntis-gov:naics:1997', undefined, true],
  ]);
});

test('what is published beneath a value comes by name, once each, in pages', async () => {
  const first = await publishedUnder(view, iso3166, 'US', 'business', { maxRows: 2 });
  const second = await publishedUnder(view, iso3166, 'US', 'business', { maxRows: 2, after: first.next });
  expect([namesOf(first), namesOf(second), second.next]).toEqual([['Alpha', 'Carré'], ['Delta'], undefined]);
  expect((await publishedUnder(view, iso3166, 'World', 'service')).items).toEqual([
    {
      kind: 'service',
      key: saved.service,
      businessKey: saved.businesses[1],
      names: [{ value: 'Post' }],
      descriptions: [],
    },
  ]);
  expect(namesOf(await publishedUnder(view, iso3166, 'US', 'tModel'))).toEqual(['Tariff']);
  expect(namesOf(await publishedUnder(view, naics1997, '511', 'business'))).toEqual(['Soft']);
  expect(namesOf(await publishedUnder(view, unspsc, '10101501', 'business'))).toEqual(['Cats']);
});
