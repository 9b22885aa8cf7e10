/** The conditions on identifiers and categories. */
import { CANONICAL, KEY_VALUED } from '../../model/canonical-tmodels.js';
import type { KeyedReference, KeyedReferenceGroup } from '../../model/entities.js';
import { isUuid, uuidOf } from '../../model/keys.js';
import { isExact, tokensOf, variantsOf, type Matching } from '../../model/matching.js';
import { comparable, type Category } from '../../model/search.js';
import { all, any, identifier, join, sql, type Sql } from '../database/sql.js';
import { onTable, tallyOf, type Criterion, type Indexed } from './criteria.js';
import { matches } from './text-match.js';

/** Spelled out, since an index holds the categories alone. */
const BAGS = { category: sql`'category'`, identifier: sql`'identifier'` };

type Bag = keyof typeof BAGS;

const EXACTLY: Matching = { wildcards: false, anyCase: false, anyAccents: false };

/** A key of a publisher's own set is stored in whichever case it was saved. */
function spellingsOf(keyValue: string): string[] | undefined {
  if (!isUuid(keyValue.replace(/^uuid:/, '')) || uuidOf(keyValue) !== uuidOf(keyValue).toUpperCase()) return undefined;
  return [keyValue, keyValue.toLowerCase(), keyValue.toUpperCase()];
}

function keyNameMatches(keyName: Sql, reference: KeyedReference, matching: Matching): Sql {
  const significant = reference.tModelKey === CANONICAL.generalKeywords;
  return significant ? matches(sql`normal(${keyName})`, reference.keyName ?? '', matching) : sql`true`;
}

const MOST_RANGES = 16;

/** Every value that matches starts with one of these or, if they are `whole`, is one of them. */
function startsOf(keyValue: string, matching: Matching): { starts: string[]; whole: boolean } {
  let starts = [''];
  for (const token of tokensOf(keyValue, matching)) {
    // An accent may follow any letter.
    const variants = typeof token !== 'string' || matching.anyAccents ? undefined : variantsOf(token, matching);
    if (!variants || starts.length * variants.length > MOST_RANGES) return { starts, whole: false };
    starts = starts.flatMap((start) => variants.map((variant) => start + variant));
  }
  return { starts, whole: !matching.anyAccents };
}

/** For a value in normal form. */
function valueMatches(keyValue: string, matching: Matching): Sql {
  const decided = matches(sql`m.key_value`, keyValue, matching);
  if (isExact(matching, keyValue)) return decided;
  const { starts, whole } = startsOf(keyValue, matching);
  if (whole) return sql`m.key_value = any(${starts}::text[])`;
  return all([decided, any(starts.map((start) => sql`m.key_value between ${start} and ${`${start}\u{10ffff}`}`))]);
}

/** Nearly every stored value is in normal form. An index of their own holds the others. */
function inRows(table: string, bag: Bag, reference: KeyedReference, matching: Matching | undefined): Sql[] {
  const { tModelKey, keyName, keyValue } = comparable(reference);
  const inSet = sql`m.tmodel_key = ${uuidOf(tModelKey)} and m.bag = ${BAGS[bag]}`;
  if (!matching) return [sql`${inSet} and m.key_value = ${keyValue} and m.key_name = ${keyName}`];
  const named = sql`${inSet} and ${keyNameMatches(sql`m.key_name`, reference, matching)}`;
  const spellings = spellingsOf(keyValue);
  if (spellings) return [sql`${named} and m.key_value = any(${spellings}::text[])`];
  const isNormal = sql`m.key_value not in (
    select key_value from ${identifier(table)} m where ${inSet} and is_abnormal(m.key_value))`;
  return [
    all([named, valueMatches(keyValue, matching), ...(isExact(matching, keyValue) ? [] : [isNormal])]),
    sql`${named} and is_abnormal(m.key_value) and ${matches(sql`normal(m.key_value)`, keyValue, matching)}`,
  ];
}

/** As much of a reference as the index of a JSON bag can look up. */
function probeOf(reference: KeyedReference, matching: Matching): object {
  const { tModelKey, keyValue } = reference;
  const plain = isExact(matching, keyValue) && !/[^ -~]/.test(keyValue) && !isUuid(uuidOf(keyValue));
  return plain ? { tModelKey, keyValue } : { tModelKey };
}

function holds(bag: Sql, reference: KeyedReference, matching: Matching): Sql {
  const { tModelKey, keyValue } = reference;
  const isKey = KEY_VALUED.has(tModelKey) || spellingsOf(keyValue) !== undefined;
  return sql`exists (
    select from jsonb_array_elements(${bag}) r
    where r->>'tModelKey' = ${tModelKey} and ${keyNameMatches(sql`coalesce(r->>'keyName', '')`, reference, matching)}
      and ${matches(sql`normal(r->>'keyValue')`, keyValue, isKey ? { ...matching, anyCase: true } : matching)})`;
}

function inBindings(reference: KeyedReference, matching: Matching): Sql {
  const bag = sql`m.body->'categoryBag'`;
  return sql`${bag} @> ${JSON.stringify([probeOf(reference, matching)])} and ${holds(bag, reference, matching)}`;
}

/** One stored group must have its tModelKey and all its members. */
function inGroups({ tModelKey, keyedReferences }: KeyedReferenceGroup, matching: Matching): Sql {
  const probe = { tModelKey, keyedReferences: keyedReferences.map((member) => probeOf(member, matching)) };
  const members = keyedReferences.map((member) => holds(sql`g->'keyedReferences'`, member, matching));
  return sql`m.body->'categoryGroups' @> ${JSON.stringify([probe])} and exists (
    select from jsonb_array_elements(m.body->'categoryGroups') g where g->>'tModelKey' = ${tModelKey} and ${all(members)})`;
}

/** A tally knows neither keyNames nor the spellings of a key. */
function isTallied({ tModelKey, keyValue }: KeyedReference): boolean {
  return tModelKey !== CANONICAL.generalKeywords && !spellingsOf(keyValue);
}

export function byAnyReference(
  entity: Indexed,
  bag: Bag,
  references: KeyedReference[],
  matching?: Matching,
): Criterion {
  const table = `${entity}_reference`;
  const alternatives = references.flatMap((reference) => inRows(table, bag, reference, matching));
  const varies = matching && references.some(({ keyValue }) => !isExact(matching, keyValue));
  const [only, second] = references.map(comparable);
  const hasTally = bag === 'category' && varies === false && only && !second && isTallied(only);
  return {
    ...onTable(table, alternatives, hasTally ? tallyOf(table, only.tModelKey, only.keyValue) : undefined),
    varies,
  };
}

export function byAnyCategory(entity: Indexed | 'binding', categories: Category[], matching?: Matching): Criterion {
  const references = categories.filter((one) => 'keyValue' in one);
  const inBodies = [
    ...categories.flatMap((one) => ('keyValue' in one ? [] : inGroups(one, matching ?? EXACTLY))),
    ...(entity === 'binding' ? references.map((one) => inBindings(one, matching ?? EXACTLY)) : []),
  ];
  const ofBodies = sql`select key from ${identifier(entity)} m where ${any(inBodies)}`;
  if (entity === 'binding' || references.length === 0) return { keys: ofBodies };
  const ofRows = byAnyReference(entity, 'category', references, matching);
  return inBodies.length === 0 ? ofRows : { keys: join([ofRows.keys, ofBodies], ' union all ') };
}
