/** Lists that tell their whole length, and may start anywhere, as in v3. */
import type { Filter, Page, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readSome } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { leaderOf, orderBy, passing, sourceOf, type HitQuery } from './hits.js';

/** With more matches than these, a walk through the entities in their order soon fills a page. */
const MOST_NARROWED = 200_000;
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
  { columns, shortcut }: Pick<HitQuery, 'columns' | 'shortcut'>,
  { order, limit, listHead, among }: Filter,
  total?: number,
): Promise<Page<Item>> {
  const source = among ? sql`${whole} and m.key = any(${uuids(among)})` : whole;
  const skipped = (listHead ?? 1) - 1;
  const { items, more } = await readSome<Item>(db, room, {
    rows: sql`select m.* from ${source} ${orderBy(order)} offset ${literal(skipped)} limit ${literal(limit + 1)}`,
    item: columns,
    shortcut: shortcut ?? columns,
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

/**
 * The rows of the page, each with the `total`, or none if there are too many matches. The search table alone tells
 * between which two places in the rough order the page lies, so only the entities between them are read and sorted.
 */
function narrowed(entities: Sql, matches: (columns: Sql) => Sql, { order, limit, listHead = 1 }: Filter): Sql {
  const [first] = order;
  const rough = first && ROUGHLY[first.by];
  const most = rough ? MOST_NARROWED : MOST_SORTED;
  const [direction, before] = first?.descending ? [sql`desc`, sql`>`] : [sql`asc`, sql`<`];
  const placeOf = (index: number): Sql =>
    sql`(select place from hit order by place ${direction} offset ${index} limit 1)`;
  const skipped = listHead - 1;
  const isEarly = skipped === 0 ? sql`false` : sql`place ${before} ${placeOf(skipped)}`;
  return sql`
    with found as materialized (select * from (${matches(sql`m.key, ${rough ?? sql`0`} as place`)}) m limit ${literal(most + 1)}),
    hit as materialized (select distinct key, place from found where (select count(*) from found) <= ${literal(most)}),
    near as (select key from hit where not ${isEarly} and (${placeOf(skipped + limit)} ${before} place) is not true)
    select m.*, (select count(*) from hit) as total
    from near, lateral (select * from ${entities} e where e.key = near.key offset 0) m ${orderBy(order)}
    offset ${skipped} - (select count(*) from hit where ${isEarly}) limit ${literal(limit + 1)}`;
}

export async function findCounted<Item>(
  db: Queryable,
  room: Room,
  query: HitQuery,
  filter: Filter,
): Promise<Page<Item>> {
  const leader = filter.among ? undefined : await leaderOf(db, query.criteria);
  if (!leader?.ranked) return findStretch(db, room, sourceOf(query), query, filter);
  const { table, alternatives } = leader.ranked;
  const others = passing(query.criteria.filter((criterion) => criterion !== leader));
  const matches = (columns: Sql, order = sql``): Sql =>
    join(
      alternatives.map(
        (alternative) => sql`(select ${columns} from ${table} m where ${all([alternative, ...others])} ${order})`,
      ),
      ' union all ',
    );
  const { items, more, place } = await readSome<Item, number>(db, room, {
    rows: narrowed(query.entities, matches, filter),
    item: query.columns,
    shortcut: query.shortcut ?? query.columns,
    most: filter.limit,
    place: sql`to_json(e.total)`,
    replan: others.length > 0 || leader.varies,
  });
  const skipped = (filter.listHead ?? 1) - 1;
  if (items.length > 0) return { items, more, total: place ?? skipped + items.length };
  // In the order of the index, rows that repeat are neighbours.
  const rank = sql`m.sort_name, m.updated_at, m.key`;
  const sorted = sql`select * from (${matches(rank, sql`order by ${rank}`)}) m order by ${rank}`;
  const total = await countOf(db, sql`(select distinct on (${rank}) * from (${sorted}) m) hit`);
  return total > skipped ? findStretch(db, room, sourceOf(query), query, filter, total) : { items, total };
}
