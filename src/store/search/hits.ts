/** Turns criteria into one statement that filters, sorts and limits. */
import type { Filter, Ordering, Page, Position, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import { uuids } from '../entities/tables.js';
import { allExist, type Criterion } from './criteria.js';
import type { Queryable } from '../database/database.js';
import { readSome } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';

const MOST_BRANCHES = 10;
/** Every branch repeats the other criteria. */
const MOST_CONDITIONS = 250;
const MOST_CANDIDATES = 5;
const MOST_SORTED = 6000;

interface Explained {
  'QUERY PLAN': [{ Plan: { Plans: { 'Plan Rows': number }[] } }];
}

const SORTED_BY: Record<SortKey['by'], Sql> = {
  name: sql`m.sort_name`,
  exactName: sql`exact_name(m.body) collate "C"`,
  date: sql`m.updated_at`,
  dateWithChildren: sql`greatest(m.updated_at, m.children_changed_at)`,
};

export function orderBy(order: SortKey[]): Sql {
  const columns = order.map(({ by, descending }) => (descending ? sql`${SORTED_BY[by]} desc` : SORTED_BY[by]));
  return sql`order by ${join(columns, ', ')}, m.key`;
}

export interface HitQuery {
  /** The table, or the part of it, that finds look in. */
  entities: Sql;
  criteria: Criterion[];
  /** What to read about each hit, from its row `e`. */
  columns: Sql;
  /** A cheaper way to the same, which is null where it does not serve. */
  shortcut?: Sql;
}

/** Of the criteria whose index gives the order, the one that the planner expects to match fewest. */
async function leaderOf(db: Queryable, criteria: Criterion[], order: SortKey[]): Promise<Criterion | undefined> {
  if (order[0]?.by !== 'name') return undefined;
  const candidates = criteria
    .filter(({ ranked }) => {
      const branches = ranked?.alternatives.length ?? Infinity;
      return branches <= MOST_BRANCHES && branches * criteria.length <= MOST_CONDITIONS;
    })
    .slice(0, MOST_CANDIDATES);
  if (candidates.length < 2) return candidates[0];
  const lists = join(
    candidates.map(({ keys }) => sql`array(${keys})`),
    ', ',
  );
  const [explained] = await db.query<Explained>(sql`explain (format json) select ${lists}`, { replan: true });
  const estimates = explained?.['QUERY PLAN'][0].Plan.Plans.map((plan) => plan['Plan Rows']) ?? [];
  return candidates[estimates.indexOf(Math.min(...estimates))];
}

function passing(criteria: Criterion[]): Sql[] {
  return allExist(criteria.map(({ keys }) => sql`select from (${keys}) hit (key) where hit.key = m.key`));
}

/** All that matches, as the rows `m`. More conditions may follow it. */
export function sourceOf({ entities, criteria }: Pick<HitQuery, 'entities' | 'criteria'>): Sql {
  return sql`${entities} m where ${all(passing(criteria))}`;
}

/**
 * One criterion leads: its index is read in order until enough rows have passed the others. So the cost follows the
 * rows returned, however many match.
 */
function hits(
  { entities, criteria }: HitQuery,
  { order, limit, after }: Ordering,
  leader: Criterion | undefined,
): { statement: Sql; replan: boolean } {
  const others = criteria.filter((criterion) => criterion !== leader);
  const filters = passing(others);
  const paging = after
    ? [sql`(m.sort_name, m.updated_at, m.key) > (${after.sortName}, ${after.updatedAt}, ${after.key})`]
    : [];
  // One more than asked for shows whether the list is cut.
  const first = (source: Sql, conditions: Sql[]): Sql => sql`(
    select distinct m.sort_name, m.updated_at, m.key from ${source} m where ${all(conditions)}
    ${orderBy(order)} limit ${literal(limit + 1)})`;

  const { table, alternatives } = leader?.ranked ?? { table: entities, alternatives: [sql`true`] };
  const branches = alternatives.map((alternative) => first(table, [alternative, ...filters, ...paging]));
  const union = sql`(${join(branches, ' union all ')})`;
  return {
    statement: branches.length > 1 ? first(union, []) : union,
    replan: filters.length > 0 || leader?.varies === true,
  };
}

async function countOf(db: Queryable, source: Sql, replan: boolean): Promise<number> {
  const [row] = await db.query<{ count: number }>(sql`select count(*)::int from ${source}`, { replan });
  return row?.count ?? 0;
}

/** A stretch of the rows `m` of a source, in any order. The whole list is counted only if the stretch does not show its end. */
export async function findStretch<Item>(
  db: Queryable,
  room: Room,
  whole: Sql,
  { columns, shortcut }: Pick<HitQuery, 'columns' | 'shortcut'>,
  { order, limit, listHead, among }: Filter,
  { total, replan = listHead !== undefined }: { total?: number; replan?: boolean } = {},
): Promise<Page<Item>> {
  const source = among ? sql`${whole} and m.key = any(${uuids(among)})` : whole;
  const skipped = (listHead ?? 1) - 1;
  const { items, more } = await readSome<Item>(db, room, {
    rows: sql`select m.* from ${source} ${orderBy(order)} offset ${literal(skipped)} limit ${literal(limit + 1)}`,
    item: columns,
    shortcut,
    most: limit,
    replan,
  });
  if (listHead === undefined) return { items, more };
  const seen = skipped + items.length;
  if (!more && (items.length > 0 || skipped === 0)) return { items, more, total: seen };
  const counted = total ?? (await countOf(db, source, true));
  // A delete may have come between the two statements.
  return { items, more, total: Math.max(counted, more ? seen + 1 : 0) };
}

/**
 * No search table has UDDI v3's order. A lone criterion is counted in its own index, which has rows only for what finds
 * may list, and few matches are then sorted. Otherwise the planner chooses between that and walking the entities in order.
 */
async function findCounted<Item>(db: Queryable, room: Room, query: HitQuery, filter: Filter): Promise<Page<Item>> {
  const [only, second] = query.criteria;
  if (!only?.ranked || second || filter.among || only.ranked.alternatives.length > MOST_BRANCHES) {
    return findStretch(db, room, sourceOf(query), query, filter);
  }
  const { ranked, varies: replan = false } = only;
  const branches = ranked.alternatives.map(
    (alternative) => sql`select key from ${ranked.table} m where ${alternative}`,
  );
  const keys = sql`(select distinct key from (${join(branches, ' union all ')}) m) hit`;
  const total = await countOf(db, keys, replan);
  if (total === 0) return { items: [], total };
  if (total > MOST_SORTED) return findStretch(db, room, sourceOf(query), query, filter, { total });
  const few = sql`${keys}, lateral (select * from ${query.entities} e where e.key = hit.key offset 0) m`;
  return findStretch(db, room, few, query, filter, { total, replan });
}

export async function findPage<Item>(
  db: Queryable,
  room: Room,
  query: HitQuery,
  ordering: Ordering,
): Promise<Page<Item>> {
  if (ordering.listHead !== undefined) return findCounted(db, room, query, ordering);
  const { statement, replan } = hits(query, ordering, await leaderOf(db, query.criteria, ordering.order));
  const { items, place } = await readSome<Item, Position>(db, room, {
    rows: sql`
      select e.* from (select key from ${statement} m ${orderBy(ordering.order)} offset 0) m,
        lateral (select * from ${query.entities} e where e.key = m.key offset 0) e`,
    item: query.columns,
    shortcut: query.shortcut,
    most: ordering.limit,
    place: sql`json_build_object('sortName', e.sort_name, 'updatedAt', e.updated_at, 'key', upper(e.key::text))`,
    replan,
  });
  return { items, next: place };
}
