/**
 * Counts a list and finds a page of it in one pass over a search table. Each row there has a `place`, which sorts as its
 * entity does but for ties. So only the entities between the places of the page's two ends are read and sorted.
 */
import type { Filter } from '../../model/search.js';
import type { List } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';
import type { Ranked } from './criteria.js';
import { orderBy } from './hits.js';

export interface Pass {
  /** Between them, these select the `key` and the `place` of each match once. */
  matches: Sql[];
  /** Selects a `place` that the page cannot reach past. Matches behind it are only counted. */
  reach?: Sql;
  /** With this many matches it stops counting, and gives no rows. */
  most?: number;
}

export function matchesOf({ table, alternatives, once }: Ranked, others: Sql[], place: Sql): Sql[] {
  const select = (alternative: Sql): Sql =>
    sql`select m.key, ${place} as place from ${table} m where ${all([alternative, ...others])}`;
  const distinct = (some: Sql[]): Sql => sql`select distinct * from (${join(some.map(select), ' union all ')}) hit`;
  if (!once) return [distinct(alternatives)];
  const rest = alternatives.filter((one) => one !== once);
  return [
    select(once),
    sql`${distinct(rest)} where not exists (select from ${table} m where m.key = hit.key and ${once} offset 0)`,
  ];
}

function directionOf({ order }: Filter): Sql {
  return order[0]?.descending ? sql`desc` : sql`asc`;
}

/** Any matches that would fill the list up to the page's end give a reach. The first in the index give a close one. */
export function reachOf({ table, alternatives: [first] }: Ranked, place: Sql, filter: Filter): Sql {
  const [direction, end] = [directionOf(filter), (filter.listHead ?? 1) + filter.limit];
  const some = sql`select m.key, ${place} as place from ${table} m where ${first} order by m.sort_name ${direction} limit ${2 * end}`;
  return sql`select place from (select distinct * from (${some}) m) m order by place ${direction} offset ${end - 1} limit 1`;
}

export function inOnePass(
  entities: Sql,
  filter: Filter,
  { matches, reach, most }: Pass,
): Pick<List, 'counted' | 'rows'> {
  const { order, limit, listHead = 1 } = filter;
  const skipped = listHead - 1;
  const before = order[0]?.descending ? sql`>` : sql`<`;
  const placeAt = (index: number): Sql =>
    sql`select place from kept order by place ${directionOf(filter)} offset ${index} limit 1`;
  // A bound is null where the list ends sooner, and then every place comes before it.
  const isUpTo = (bound: Sql): Sql => sql`((${bound}) ${before} place) is not true`;
  const isEarly = skipped === 0 ? sql`false` : sql`(place ${before} (${placeAt(skipped)})) is not false`;
  const inReach = reach ? sql`filter (where ${isUpTo(sql`select place from reach`)})` : sql``;
  const passes = matches.map(
    (some) => sql`
      select count(*) as total, array_agg(key) ${inReach} as keys, array_agg(place) ${inReach} as places
      from (${some} ${most ? sql`limit ${literal(most)}` : sql``}) m`,
  );
  const isWhole = most ? sql`(select sum(total) from counted) < ${literal(most)}` : sql`true`;
  return {
    counted: sql`with reach as materialized (${reach ?? sql`select`}) ${join(passes, ' union all ')}`,
    rows: sql`
      with kept as materialized (select key, place from counted, unnest(keys, places) kept (key, place) where ${isWhole})
      select m.* from kept, lateral (select * from ${entities} e where e.key = kept.key offset 0) m
      where not ${isEarly} and ${isUpTo(placeAt(skipped + limit))} ${orderBy(order)}
      offset ${skipped} - (select count(*) from kept where ${isEarly}) limit ${literal(limit + 1)}`,
  };
}
