/** What is published under the values of a set. */
import type { LocalText } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import type { Page, Position } from '../../model/search.js';
import {
  CATEGORIZED_KINDS,
  type CategorizedKind,
  type PlacedValue,
  type PublishedCounts,
  type Taxonomy,
} from '../../model/value-sets.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { findFirst, showing } from '../search/hits.js';
import { identifier, join, literal, sql, type Sql } from '../database/sql.js';
import { TABLE_NAMES, tableOf } from '../entities/tables.js';
import { placeOf } from './tree.js';

export interface Published {
  kind: CategorizedKind;
  key: string;
  /** For a service, its business. */
  businessKey?: string;
  names: LocalText[];
  descriptions: LocalText[];
}

type Listed = Pick<Taxonomy, 'tModelKey' | 'complete'>;

const LONG_STRETCH = 3000;
const COUNT_NAMES = { business: 'businesses', service: 'services', tModel: 'tModels' } as const;

export function referencesOf(kind: CategorizedKind): Sql {
  return identifier(`${TABLE_NAMES[kind]}_reference`);
}

/** Selects each `value` of the set that entities of a kind use, by skipping through the index from one to the next. */
export function valuesInUse(kind: CategorizedKind, tModelKey: string, after = ''): Sql {
  const following = (value: Sql): Sql => sql`(
    select key_value from ${referencesOf(kind)} where tmodel_key = ${uuidOf(tModelKey)} and key_value > ${value}
    order by key_value limit 1)`;
  return sql`
    with recursive used (value) as (
      select ${following(sql`${after}`)} union all select ${following(sql`used.value`)} from used where value is not null)
    select value from used where value is not null`;
}

/**
 * Selects the `value`s to look for in a stretch of the tree, each with its `position`. In a long stretch, and where
 * the list lacks the longer codes, it starts from the values in use.
 */
function valuesWithin(kind: CategorizedKind, { tModelKey, complete }: Listed, first: number, last: number): Sql {
  const within = sql`position between ${first} and ${last}`;
  if (complete && last - first < LONG_STRETCH) {
    return sql`select value, position from value_set_value where tmodel_key = ${uuidOf(tModelKey)} and ${within}`;
  }
  return sql`
    select u.value, position from (${valuesInUse(kind, tModelKey)}) u, lateral (${placeOf(tModelKey, sql`u.value`)}) place
    where ${within}`;
}

function categorizedAs(kind: CategorizedKind, tModelKey: string, value: Sql): Sql {
  return sql`${referencesOf(kind)} where tmodel_key = ${uuidOf(tModelKey)} and key_value = ${value} and bag = 'category'`;
}

/** `values` selects the `value`s to count for each `slot`, from 1. An entity counts once in a slot. */
async function count(
  db: Queryable,
  tModelKey: string,
  slots: number,
  values: (kind: CategorizedKind) => Sql,
): Promise<PublishedCounts[]> {
  const counts = Array.from({ length: slots }, () => ({ businesses: 0, services: 0, tModels: 0 }));
  if (slots === 0) return counts;
  const parts = CATEGORIZED_KINDS.map(
    (kind) => sql`(
      select ${kind}::text as kind, slot, count(*)::integer from (
        select distinct u.slot, r.key
        from (${values(kind)}) u, lateral (select key from ${categorizedAs(kind, tModelKey, sql`u.value`)} offset 0) r
      ) pairs group by slot)`,
  );
  const rows = await db.query<{ kind: CategorizedKind; slot: number; count: number }>(join(parts, ' union all '));
  for (const row of rows) Object.assign(counts[row.slot - 1] ?? {}, { [COUNT_NAMES[row.kind]]: row.count });
  return counts;
}

/** For each of these neighbouring siblings, what is published at or beneath it. */
export function countBeneath(db: Queryable, set: Listed, siblings: PlacedValue[]): Promise<PublishedCounts[]> {
  const starts = siblings.map(({ position }) => position);
  return count(
    db,
    set.tModelKey,
    siblings.length,
    (kind) => sql`
      select value, width_bucket(position, ${starts}::integer[]) as slot
      from (${valuesWithin(kind, set, starts[0] ?? 0, siblings.at(-1)?.lastPosition ?? 0)}) placed`,
  );
}

/** For each value, what is published under just that value. */
export function countAt(db: Queryable, tModelKey: string, values: string[]): Promise<PublishedCounts[]> {
  const numbered = sql`select value, slot::integer from unnest(${values}::text[]) with ordinality given (value, slot)`;
  return count(db, tModelKey, values.length, () => numbered);
}

/** In code order, starting behind `after`. */
export async function readValuesInUse(
  db: Queryable,
  tModelKey: string,
  { after, limit }: { after?: string; limit: number },
): Promise<string[]> {
  const parts = CATEGORIZED_KINDS.map((kind) => sql`(${valuesInUse(kind, tModelKey, after)} limit ${limit})`);
  const rows = await db.query<{ value: string }>(sql`
    select distinct value from (${join(parts, ' union all ')}) u order by value limit ${limit}`);
  return rows.map(({ value }) => value);
}

/** By name: what is published at or beneath a listed value, or under just a value that is not listed. */
export function findPublished(
  db: Queryable,
  room: Room,
  kind: CategorizedKind,
  set: Listed,
  under: PlacedValue | string,
  { after, limit }: { after?: Position; limit: number },
): Promise<Page<Published>> {
  const values =
    typeof under === 'string'
      ? sql`select ${under}::text as value`
      : valuesWithin(kind, set, under.position, under.lastPosition);
  const behind = after
    ? sql`(sort_name, updated_at, key) > (${after.sortName}, ${after.updatedAt}, ${after.key})`
    : sql`true`;
  // The index gives each value's entities in name order, so one page of each is all that can matter.
  const table = sql`(
    select r.* from (${values}) u, lateral (
      select distinct sort_name, updated_at, key from ${categorizedAs(kind, set.tModelKey, sql`u.value`)} and ${behind}
      order by sort_name, updated_at, key limit ${literal(limit + 1)}) r)`;
  const columns = sql`json_strip_nulls(json_build_object(
    'kind', ${kind}::text, 'key', e.body->${`${kind}Key`}::text,
    'businessKey', ${kind === 'service' ? sql`e.body->'businessKey'` : sql`null`},
    'names', coalesce(e.body->'names', jsonb_build_array(e.body->'name')), 'descriptions', e.body->'descriptions'))`;
  const criterion = { keys: sql`select key from ${table} m`, ranked: { table, alternatives: [sql`true`] } };
  const order = (['name', 'date'] as const).map((by) => ({ by, descending: false }));
  return findFirst(
    db,
    room,
    { entities: tableOf(kind), criteria: [criterion], shown: showing(columns) },
    { order, limit },
  );
}
