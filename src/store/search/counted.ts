/** Lists that tell their whole length, and may start anywhere, as in v3. */
import type { Filter, Page, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readSome, type List } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import type { Ranked } from './criteria.js';
import { leaderOf, orderBy, passing, sourceOf, type HitQuery, type Shown } from './hits.js';

/** A prepared plan reads this many matches. A longer list is worth planning for, and may get a second core. */
const MOST_PREPARED = 100_000;
/** With more matches than these, a walk through the entities in their order soon fills a page. */
const MOST_SORTED = 6000;

/** The column of a search table that sorts as the entities do, but for ties. */
const ROUGHLY: Partial<Record<SortKey['by'], Sql>> = { exactName: sql`m.exact_start`, name: sql`m.sort_name` };

async function countOf(db: Queryable, source: Sql): Promise<number> {
  const [row] = await db.query<{ count: number }>(sql`select count(*)::int from ${source}`, { replan: true });
  return row?.count ?? 0;
}

/** A stretch of the rows `m` of a source, in any order. The whole list is counted only if the stretch does not show its end. */
export async function findStretch<Item>(
  db: Queryable,
  room: Room,
  whole: Sql,
  shown: Shown,
  { order, limit, listHead, among }: Filter,
  total?: number,
): Promise<Page<Item>> {
  const source = among ? sql`${whole} and m.key = any(${uuids(among)})` : whole;
  const skipped = (listHead ?? 1) - 1;
  const { items, more } = await readSome<Item>(db, room, {
    rows: sql`select m.* from ${source} ${orderBy(order)} offset ${literal(skipped)} limit ${literal(limit + 1)}`,
    ...shown,
    most: limit,
    replan: listHead !== undefined,
  });
  if (listHead === undefined) return { items, more };
  const seen = skipped + items.length;
  if (!more && (items.length > 0 || skipped === 0)) return { items, more, total: seen };
  const counted = total ?? (await countOf(db, source));
  // A delete may have come between the two statements.
  return { items, more, total: Math.max(counted, more ? seen + 1 : 0) };
}

/** Selects the `key` and the `place` of each match, once. */
function matchesOf(
  { table, alternatives: [first = sql`false`, ...rest], once }: Ranked,
  others: Sql[],
  place: Sql,
): Sql {
  const select = (conditions: Sql[]): Sql =>
    sql`select m.key, ${place} as place from ${table} m where ${all([...conditions, ...others])}`;
  const distinct = (alternatives: Sql[]): Sql =>
    sql`select distinct * from (${join(
      alternatives.map((one) => select([one])),
      ' union all ',
    )}) hit`;
  if (!once) return distinct([first, ...rest]);
  return sql`
    ${select([first])} union all
    ${distinct(rest)} where not exists (select from ${table} m where m.key = hit.key and ${first} offset 0)`;
}

interface Plan {
  matches: Sql;
  /** Selects a `place` that the page cannot reach past. */
  reach?: Sql;
  /** With this many matches it gives up, and has no rows. */
  most?: number;
}

function directionOf({ order }: Filter): Sql {
  return order[0]?.descending ? sql`desc` : sql`asc`;
}

/** Any matches that would fill the list up to the page's end give a reach. The first in the index give a close one. */
function reachOf({ table, alternatives: [first] }: Ranked, place: Sql, filter: Filter): Sql {
  const [direction, end] = [directionOf(filter), (filter.listHead ?? 1) + filter.limit];
  const some = sql`select m.key, ${place} as place from ${table} m where ${first} order by m.sort_name ${direction} limit ${2 * end}`;
  return sql`select place from (select distinct * from (${some}) m) m order by place ${direction} offset ${end - 1} limit 1`;
}

/**
 * One pass over the search table counts the matches, and keeps those within reach. Their places tell between which two
 * the page lies, so only the entities between those are read and sorted.
 */
function listOf(entities: Sql, filter: Filter, { matches, reach, most }: Plan): Pick<List, 'counted' | 'rows'> {
  const { order, limit, listHead = 1 } = filter;
  const before = order[0]?.descending ? sql`>` : sql`<`;
  const skipped = listHead - 1;
  const isUpTo = (bound: Sql): Sql => sql`((${bound}) ${before} place) is not true`;
  const placeOf = (index: number): Sql =>
    sql`select place from kept order by place ${directionOf(filter)} offset ${index} limit 1`;
  const isEarly = skipped === 0 ? sql`false` : sql`(place ${before} (${placeOf(skipped)})) is not false`;
  const inReach = reach ? sql`filter (where ${isUpTo(sql`select place from reach`)})` : sql``;
  const [cut, isWhole] = most ? [sql`limit ${literal(most)}`, sql`total < ${literal(most)}`] : [sql``, sql`true`];
  return {
    counted: sql`
      with reach as materialized (${reach ?? sql`select`})
      select count(*)::int as total, array_agg(key) ${inReach} as keys, array_agg(place) ${inReach} as places
      from (${matches} ${cut}) m`,
    rows: sql`
      with kept as materialized (select key, place from counted, unnest(keys, places) kept (key, place) where ${isWhole})
      select m.* from kept, lateral (select * from ${entities} e where e.key = kept.key offset 0) m
      where not ${isEarly} and ${isUpTo(placeOf(skipped + limit))} ${orderBy(order)}
      offset ${skipped} - (select count(*) from kept where ${isEarly}) limit ${literal(limit + 1)}`,
  };
}

export async function findCounted<Item>(
  db: Queryable,
  room: Room,
  query: HitQuery,
  filter: Filter,
): Promise<Page<Item>> {
  const { entities, criteria, shown } = query;
  const leader = filter.among ? undefined : await leaderOf(db, criteria);
  if (!leader?.ranked) return findStretch(db, room, sourceOf(query), shown, filter);
  const others = passing(criteria.filter((criterion) => criterion !== leader));
  const isPlain = others.length === 0 && !leader.varies;
  const place = filter.order[0] && ROUGHLY[filter.order[0].by];
  const matches = matchesOf(leader.ranked, others, place ?? sql`0`);
  const reach = place && isPlain ? reachOf(leader.ranked, place, filter) : undefined;
  const read = (most: number | undefined, replan: boolean): Promise<Page<Item>> =>
    readSome<Item>(db, room, {
      ...listOf(entities, filter, { matches, reach, most }),
      ...shown,
      most: filter.limit,
      replan,
    });

  if (place && !isPlain) return read(undefined, true);
  const most = place ? MOST_PREPARED : MOST_SORTED;
  const page = await read(most, !isPlain);
  if (page.total !== most) return page;
  return place
    ? read(undefined, true)
    : findStretch(db, room, sourceOf(query), shown, filter, await countOf(db, sql`(${matches}) m`));
}
