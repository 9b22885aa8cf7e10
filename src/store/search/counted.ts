/** Lists that tell their whole length, and may start anywhere, as in v3. */
import type { Filter, Page, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readSome } from '../database/fitting.js';
import { join, literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { leaderOf, orderBy, passing, sourceOf, type HitQuery, type Shown } from './hits.js';
import { inOnePass, matchesOf, reachOf, type Pass } from './one-pass.js';

/** A prepared plan reads this many matches. A longer list is worth planning for, and may get a second core. */
const MOST_PREPARED = 60_000;
/** With more matches than these, a walk through the entities in their order soon fills a page. */
const MOST_SORTED = 6000;

/** The column of a search table that sorts as the entities do, but for ties. */
const ROUGHLY: Partial<Record<SortKey['by'], Sql>> = { exactName: sql`m.exact_start`, name: sql`m.sort_name` };

async function countOf(db: Queryable, sources: Sql[]): Promise<number> {
  const counts = sources.map((source) => sql`select count(*)::int from ${source}`);
  const rows = await db.query<{ count: number }>(join(counts, ' union all '), { replan: true });
  return rows.reduce((sum, { count }) => sum + count, 0);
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
  const counted = total ?? (await countOf(db, [source]));
  // A delete may have come between the two statements.
  return { items, more, total: Math.max(counted, more ? seen + 1 : 0) };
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
  const varies = others.length > 0 || leader.varies === true;
  const read = (pass: Pass, replan: boolean): Promise<Page<Item>> =>
    readSome<Item>(db, room, { ...inOnePass(entities, filter, pass), ...shown, most: filter.limit, replan });
  const readIfBelow = async (most: number, pass: Pass): Promise<Page<Item> | undefined> => {
    const page = await read({ ...pass, most }, varies);
    return (page.total ?? 0) < most ? page : undefined;
  };

  const place = filter.order[0] && ROUGHLY[filter.order[0].by];
  const matches = matchesOf(leader.ranked, others, place ?? sql`0`);
  if (place) {
    if (varies) return read({ matches }, true);
    const pass = { matches, reach: reachOf(leader.ranked, place, filter) };
    return (await readIfBelow(MOST_PREPARED, pass)) ?? read(pass, true);
  }
  const page = await readIfBelow(MOST_SORTED, { matches });
  if (page) return page;
  return findStretch(
    db,
    room,
    sourceOf(query),
    shown,
    filter,
    await countOf(
      db,
      matches.map((some) => sql`(${some}) m`),
    ),
  );
}
