/** Lists that tell their whole length, and may start anywhere, as in v3. */
import type { Filter, Page, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readSome, type Counting } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import type { Ranked } from './criteria.js';
import { leaderOf, orderBy, passing, sourceOf, type HitQuery, type Shown } from './hits.js';

/** With more matches than these, a walk through the entities in their order soon fills a page. */
const MOST_SORTED = 6000;

/** For an order, the columns of a search table's index. The first is a row's place, and sorts as the entities do but for ties. */
const INDEXED: Partial<Record<SortKey['by'], [place: Sql, ...ties: Sql[]]>> = {
  exactName: [sql`m.exact_start`, sql`m.key`],
  name: [sql`m.sort_name`, sql`m.updated_at`, sql`m.key`],
};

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

function directionOf({ order }: Filter): Sql {
  return order[0]?.descending ? sql`desc` : sql`asc`;
}

/** The matches up to the page's end, straight from the index. */
function leading({ table, alternatives }: Ranked, index: [Sql, ...Sql[]], filter: Filter): Sql {
  const direction = directionOf(filter);
  const order = join(
    index.map((column) => sql`${column} ${direction}`),
    ', ',
  );
  const selects = alternatives.map(
    (alternative) => sql`(
      select * from (
        select distinct on (${join(index, ', ')}) m.key, ${index[0]} as place from ${table} m where ${alternative} order by ${order}) m
      order by place ${direction} fetch first (${(filter.listHead ?? 1) + filter.limit}::bigint) rows with ties)`,
  );
  return join(selects, ' union all ');
}

function allOf(matches: Sql): Counting {
  return {
    tables: sql`with hit as materialized (select distinct * from (${matches}) m)`,
    total: sql`select count(*) from hit`,
  };
}

/** For an order that no search table has, in which every hit must be read. With too many, there are none, and no total. */
function ifFew(matches: Sql): Counting {
  const isFew = sql`(select count(*) from found) < ${literal(MOST_SORTED)}`;
  return {
    tables: sql`
      with found as materialized (${matches} limit ${literal(MOST_SORTED)}), hit as materialized (select distinct * from found where ${isFew})`,
    total: sql`select count(*) from hit having ${isFew}`,
  };
}

/** The rows of the page. The places in `hit` tell between which two it lies, so only the entities between those are read. */
function pageAmongHits(entities: Sql, filter: Filter): Sql {
  const { order, limit, listHead = 1 } = filter;
  const skipped = listHead - 1;
  const before = order[0]?.descending ? sql`>` : sql`<`;
  // Null where the list ends sooner.
  const placeAt = (index: number): Sql =>
    sql`(select place from hit order by place ${directionOf(filter)} offset ${index} limit 1)`;
  const isEarly = skipped === 0 ? sql`false` : sql`coalesce(place ${before} ${placeAt(skipped)}, true)`;
  const isLate = sql`coalesce(${placeAt(skipped + limit)} ${before} place, false)`;
  return sql`
    select m.* from hit, lateral (select * from ${entities} e where e.key = hit.key offset 0) m
    where not ${isEarly} and not ${isLate} ${orderBy(order)}
    offset ${skipped} - (select count(*) from hit where ${isEarly}) limit ${literal(limit + 1)}`;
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
  const { table, alternatives } = leader.ranked;
  const others = passing(criteria.filter((criterion) => criterion !== leader));
  const tally = others.length === 0 ? leader.ranked.tally : undefined;
  const index = filter.order[0] && INDEXED[filter.order[0].by];
  const matches = join(
    alternatives.map(
      (one) => sql`select m.key, ${index?.[0] ?? sql`0`} as place from ${table} m where ${all([one, ...others])}`,
    ),
    ' union all ',
  );
  const { tables, total: counted } = index
    ? allOf(tally ? leading(leader.ranked, index, filter) : matches)
    : ifFew(matches);
  const page = await readSome<Item>(db, room, {
    counting: { tables, total: tally ?? counted },
    rows: pageAmongHits(entities, filter),
    ...shown,
    most: filter.limit,
    replan: others.length > 0 || leader.varies,
  });
  if (page.items.length > 0) return page;
  const total = page.total ?? (await countOf(db, sql`(select distinct key from (${matches}) m) hit`));
  return total < (filter.listHead ?? 1)
    ? { items: [], total }
    : findStretch(db, room, sourceOf(query), shown, filter, total);
}
