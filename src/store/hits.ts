/** Turns criteria into one statement that filters, sorts and limits. */
import type pg from 'pg';
import type { Ordering, Page, Position, SortKey } from '../model/search.js';
import { allExist, type Criterion } from './criteria.js';
import type { Queryable } from './database.js';
import { all, join, literal, sql, type Sql } from './sql.js';

const MOST_BRANCHES = 10;
/** Every branch repeats the other criteria. */
const MOST_CONDITIONS = 250;
const MOST_CANDIDATES = 5;

interface Explained {
  'QUERY PLAN': [{ Plan: { Plans: { 'Plan Rows': number }[] } }];
}

export function orderBy(order: SortKey[]): Sql {
  const columns = order.map(({ by, descending }) => {
    const column = by === 'name' ? sql`m.sort_name` : sql`m.updated_at`;
    return descending ? sql`${column} desc` : column;
  });
  return sql`order by ${join(columns, ', ')}, m.key`;
}

export interface HitQuery {
  /** The table, or the part of it, that finds look in. */
  entities: Sql;
  criteria: Criterion[];
  /** What to read about each hit, from its row `e`. */
  columns: Sql;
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
  const filters = allExist(others.map(({ keys }) => sql`select from (${keys}) hit (key) where hit.key = m.key`));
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

export async function findPage<Row extends pg.QueryResultRow>(
  db: Queryable,
  query: HitQuery,
  ordering: Ordering,
): Promise<Page<Row>> {
  const { statement, replan } = hits(query, ordering, await leaderOf(db, query.criteria, ordering.order));
  const { limit, order } = ordering;
  const place = sql`json_build_object('sortName', sort_name, 'updatedAt', updated_at, 'key', upper(key::text))`;
  // One value for the whole page costs both sides less than a row for each hit.
  const [page] = await db.query<{ items: Row[] | null; last: Position | null; more: boolean }>(
    sql`
      select json_agg((select ${query.columns} from ${query.entities} e where e.key = m.key)) filter (where n <= ${literal(limit)}) as items,
        json_agg(${place}) filter (where n = ${literal(limit)}) -> 0 as last, count(*) > ${literal(limit)} as more
      from (select *, row_number() over (${orderBy(order)}) as n from ${statement} m order by n) m`,
    { replan },
  );
  return { items: page?.items ?? [], next: (page?.more && page.last) || undefined };
}
