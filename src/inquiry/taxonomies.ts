/** Browsing by category. SOAP has no such calls; the console and the JSON API use these. */
import type { KeyedReference } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import { keyFromUuid, parseKey, tryKey, unknownKey } from '../model/keys.js';
import type { Page } from '../model/search.js';
import { cut } from '../model/text.js';
import type { CategorizedKind, Checking, PlacedValue, PublishedCounts, Taxonomy, Value } from '../model/value-sets.js';
import type { Registry } from '../context/registry.js';
import { readChildren, readDescriptions, readMatches, readPath } from '../store/value-sets/tree.js';
import { countAt, countBeneath, findPublished, readValuesInUse, type Published } from '../store/value-sets/usage.js';
import { readValueSets } from '../store/value-sets/lists.js';
import { taxonomyOf } from '../taxonomy/checking.js';
import { isUnspscCode, spellingsOf, subsectorOf } from '../taxonomy/codes.js';
import { isXmlText } from '../wire/well-formed.js';
import type { Paging } from './search.js';

export type { Checking, Published, Taxonomy };

export interface TaxonomyValue extends Value {
  hasChildren: boolean;
}

export interface Level {
  /** The counts are of what is published at or beneath each value. */
  values: (TaxonomyValue & PublishedCounts)[];
  /** The `after` of the next page, if there is one. */
  next?: string;
}

export interface ValueMatch extends TaxonomyValue {
  tModelKey: string;
  tModelName: string;
}

export interface DescribedReference extends KeyedReference {
  /** Absent if the tModel does not exist. */
  tModelName?: string;
  /** Absent if the value is not in a list. */
  description?: string;
  /** The tModel is one of `listTaxonomies`. */
  browsable: boolean;
}

const USUAL_ROWS = 100;
const LONGEST_SEARCH = 255;

function limitOf(registry: Registry, maxRows = USUAL_ROWS): number {
  return maxRows >= 1 ? Math.min(Math.floor(maxRows), registry.maxRows) : registry.maxRows;
}

function shown({ value, description, position, lastPosition }: PlacedValue): TaxonomyValue {
  return { value, description, hasChildren: lastPosition > position };
}

function unknownValue({ name }: Taxonomy, value: string): UddiError {
  return new UddiError('E_invalidValue', `${quote(value)} is not a value of ${name}.`, { subject: value });
}

/** The tModels that have a list of values, by name. */
export async function listTaxonomies(registry: Registry): Promise<Taxonomy[]> {
  const sets = await readValueSets(registry.inquiryDb, [], { loaded: true });
  return sets.map((set) => taxonomyOf(set, registry.node.properties));
}

/** Any tModel can be asked for; one without a list has the size 0. Throws E_invalidKeyPassed for an unknown key. */
export async function getTaxonomy(registry: Registry, tModelKey: string): Promise<Taxonomy> {
  const key = parseKey('tModel', tModelKey);
  const [set] = await readValueSets(registry.inquiryDb, [key]);
  if (!set) throw unknownKey({ kind: 'tModel', key });
  return taxonomyOf(set, registry.node.properties);
}

/** The listed values above a value, and its own row if it has one. */
async function locate(
  registry: Registry,
  taxonomy: Taxonomy,
  value: string,
): Promise<{ path: PlacedValue[]; own?: PlacedValue }> {
  if (!isXmlText(value)) throw unknownValue(taxonomy, value);
  const path = await readPath(registry.inquiryDb, taxonomy.tModelKey, value);
  return { path, own: path.find((one) => one.value === value) };
}

/**
 * From the root down to the value itself. A code that an incomplete list lacks ends the path without a description.
 * Throws E_invalidValue for a value that the set does not have.
 */
export async function pathOfValue(registry: Registry, tModelKey: string, value: string): Promise<TaxonomyValue[]> {
  const taxonomy = await getTaxonomy(registry, tModelKey);
  const unlisted = { value, description: '', hasChildren: false };
  for (const spelling of spellingsOf(taxonomy.tModelKey, value)) {
    const { path, own } = await locate(registry, taxonomy, spelling);
    if (own) return path.map(shown);
    if (path.length > 0 && subsectorOf(taxonomy.tModelKey, value) === path.at(-1)?.value) {
      return [...path.map(shown), unlisted];
    }
  }
  const open = taxonomy.checking !== 'values' || isUnspscCode(taxonomy.tModelKey, value);
  if (taxonomy.size === 0 && open) return [unlisted];
  throw unknownValue(taxonomy, value);
}

/**
 * One page of the children of `parent`, or of the roots. For a set with no values listed, such as UNSPSC before a
 * load, the roots are the values in use.
 */
export async function browseTaxonomy(
  registry: Registry,
  tModelKey: string,
  { parent, after, maxRows }: { parent?: string; after?: string; maxRows?: number } = {},
): Promise<Level> {
  const taxonomy = await getTaxonomy(registry, tModelKey);
  const [db, key, limit] = [registry.inquiryDb, taxonomy.tModelKey, limitOf(registry, maxRows)];
  if (after !== undefined && !isXmlText(after)) throw unknownValue(taxonomy, after);
  const level = (found: TaxonomyValue[], counts: PublishedCounts[]): Level => ({
    values: counts.flatMap((count, index) => (found[index] ? { ...found[index], ...count } : [])),
    next: found.length > limit ? found[limit - 1]?.value : undefined,
  });
  // One more than asked for shows whether a page follows.
  const page = { after, limit: limit + 1 };

  if (!parent && taxonomy.size === 0) {
    const used = await readValuesInUse(db, key, page);
    const values = used.map((value) => ({ value, description: '', hasChildren: false }));
    return level(values, await countAt(db, key, used.slice(0, limit)));
  }
  const above = parent ? (await locate(registry, taxonomy, parent)).own : { position: 0 };
  if (!above) {
    await pathOfValue(registry, key, parent ?? '');
    return { values: [] };
  }
  const children = await readChildren(db, key, above.position, page);
  return level(children.map(shown), await countBeneath(db, taxonomy, children.slice(0, limit)));
}

/** The values whose code or description holds every word of the text, best first, in one taxonomy or in all. */
export async function searchValues(
  registry: Registry,
  text: string,
  { tModelKey, maxRows }: { tModelKey?: string; maxRows?: number } = {},
): Promise<ValueMatch[]> {
  const taxonomies = tModelKey ? [await getTaxonomy(registry, tModelKey)] : await listTaxonomies(registry);
  const wanted = cut(text.trim(), LONGEST_SEARCH);
  if (wanted === '' || !isXmlText(wanted)) return [];
  const names = new Map(taxonomies.map((taxonomy) => [taxonomy.tModelKey, taxonomy.name]));
  const matches = await readMatches(registry.inquiryDb, [...names.keys()], wanted, limitOf(registry, maxRows));
  return matches.map((match) => {
    const key = keyFromUuid('tModel', match.key);
    return { tModelKey: key, tModelName: names.get(key) ?? '', ...shown(match) };
  });
}

/** The same references in the same order, each with the words for it. */
export async function describeReferences(
  registry: Registry,
  references: KeyedReference[],
): Promise<DescribedReference[]> {
  if (references.length === 0) return [];
  const keys = references.map(({ tModelKey }) => tryKey('tModel', tModelKey) ?? '');
  const found = await readValueSets(registry.inquiryDb, keys.filter(Boolean));
  const sets = new Map(found.map((set) => [set.tModelKey, set]));
  const wanted = references.flatMap(({ keyValue }, index) => {
    const set = sets.get(keys[index] ?? '');
    if (!set?.list || !isXmlText(keyValue)) return [];
    return spellingsOf(set.tModelKey, keyValue).map((one) => ({ index, tModelKey: set.tModelKey, keyValue: one }));
  });
  const descriptions = wanted.length === 0 ? [] : await readDescriptions(registry.inquiryDb, wanted);
  const described = new Map<number, string>();
  wanted.forEach(({ index }, at) => {
    if (descriptions[at] && !described.has(index)) described.set(index, descriptions[at]);
  });
  return references.map((reference, index) => {
    const set = sets.get(keys[index] ?? '');
    return { ...reference, tModelName: set?.name, description: described.get(index), browsable: !!set?.list };
  });
}

/** One page, by name, of the businesses, services or tModels that are categorised at or beneath a value. */
export async function publishedUnder(
  registry: Registry,
  tModelKey: string,
  value: string,
  kind: CategorizedKind,
  { after, maxRows }: Paging & { maxRows?: number } = {},
): Promise<Page<Published>> {
  const taxonomy = await getTaxonomy(registry, tModelKey);
  const { own } = await locate(registry, taxonomy, value);
  const page = { after, limit: limitOf(registry, maxRows) };
  return findPublished(registry.inquiryDb, registry.room, kind, taxonomy, own ?? value, page);
}
