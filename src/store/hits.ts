/** Turns criteria into one statement that filters, sorts and limits. */
import type pg from 'pg';
import type { Ordering, Page, SortKey } from '../model/search.js';
import { allExist, type Criterion } from './criteria.js';
import type { Queryable } from './database.js';
import { all, join, literal, sql, type Sql } from './sql.js';

const MOST_BRANCHES = 10;
/** Every branch repeats the other criteria. */
const MOST_CONDITIONS = 250;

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

/**
 * One criterion leads: its index is read in order until enough rows have passed the others. So the cost follows the
 * rows returned, however many match.
 */
function hits(
  { entities, criteria }: HitQuery,
  { order, limit, after }: Ordering,
): { statement: Sql; replan: boolean } {
  const leads = ({ ranked }: Criterion): boolean =>
    ranked !== undefined &&
    ranked.alternatives.length <= MOST_BRANCHES &&
    ranked.alternatives.length * criteria.length <= MOST_CONDITIONS;
  const leader = order[0]?.by === 'name' ? criteria.find(leads) : undefined;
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
  const { statement, replan } = hits(query, ordering);
  const rows = await db.query<{ item: Row; sortName: string; updatedAt: string; key: string }>(
    sql`
      select (select ${query.columns} from ${query.entities} e where e.key = m.key) as item,
        m.sort_name as "sortName", to_json(m.updated_at) as "updatedAt", m.key
      from ${statement} m ${orderBy(ordering.order)}`,
    { replan },
  );
  const last = rows.length > ordering.limit ? rows[ordering.limit - 1] : undefined;
  return {
    items: rows.slice(0, ordering.limit).map(({ item }) => item),
    next: last && { sortName: last.sortName, updatedAt: last.updatedAt, key: last.key },
  };
}
