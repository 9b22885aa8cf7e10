/** Turns criteria into one statement that filters, sorts and limits. */
import type { Ordering, Page, Position, SortKey } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import { allExist, type Criterion } from './criteria.js';
import type { Queryable } from '../database/database.js';
import { readSome, type List } from '../database/fitting.js';
import { all, join, literal, sql, type Sql } from '../database/sql.js';

const MOST_BRANCHES = 10;
/** Every branch repeats the other criteria. */
const MOST_CONDITIONS = 250;
const MOST_CANDIDATES = 5;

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

/** What to read about each hit, from its row `e`. */
export type Shown = Required<Pick<List, 'item' | 'shortcut'>>;

export function showing(item: Sql, shortcut = item): Shown {
  return { item, shortcut };
}

export interface HitQuery {
  /** The table, or the part of it, that finds look in. */
  entities: Sql;
  criteria: Criterion[];
  shown: Shown;
}

/** Of the criteria whose index gives the order, the one that the planner expects to match fewest. */
export async function leaderOf(db: Queryable, criteria: Criterion[]): Promise<Criterion | undefined> {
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

export function passing(criteria: Criterion[]): Sql[] {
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

/** A list that tells only whether it goes on, as in v2. */
export async function findFirst<Item>(
  db: Queryable,
  room: Room,
  query: HitQuery,
  ordering: Ordering,
): Promise<Page<Item>> {
  const leader = ordering.order[0]?.by === 'name' ? await leaderOf(db, query.criteria) : undefined;
  const { statement, replan } = hits(query, ordering, leader);
  const { items, place } = await readSome<Item, Position>(db, room, {
    rows: sql`
      select e.* from (select key from ${statement} m ${orderBy(ordering.order)} offset 0) m,
        lateral (select * from ${query.entities} e where e.key = m.key offset 0) e`,
    ...query.shown,
    most: ordering.limit,
    place: sql`json_build_object('sortName', e.sort_name, 'updatedAt', e.updated_at, 'key', upper(e.key::text))`,
    replan,
  });
  return { items, next: place };
}
