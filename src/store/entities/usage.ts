/** The counts that quotas limit. */
import type { QuotaLimit } from '../../model/quota.js';
import type { Queryable } from '../database/database.js';
import { join, sql, type Sql } from '../database/sql.js';
import { uuids } from './tables.js';

/** The limits to count for. Two of them are counted for each of some businesses, or services. */
export type Counted = Partial<Record<QuotaLimit, string[]>>;

export interface Count {
  limit: QuotaLimit;
  /** The business or service that it is for, if any. */
  key: string | null;
  count: number;
}

const COUNTS: Record<QuotaLimit, (owner: string, keys: Sql) => Sql> = {
  businesses: (owner) =>
    sql`select null::uuid as key, coalesce(sum(businesses), 0) as count from holding where owner = ${owner}`,
  // A hidden tModel is deleted as far as its owner can tell, so it does not count.
  tModels: (owner) => sql`select null::uuid as key, count(*) from tmodel where owner = ${owner} and not hidden`,
  assertions: (owner) => sql`
    select null::uuid as key, count(*) from (
      select position from assertion where from_side and from_key in (select key from business where owner = ${owner})
      union select position from assertion where to_side and to_key in (select key from business where owner = ${owner})
    ) made`,
  servicesPerBusiness: (_owner, keys) =>
    sql`select business_key as key, count(*) from service where business_key = any(${keys}) group by 1`,
  bindingsPerService: (_owner, keys) =>
    sql`select service_key as key, count(*) from binding where service_key = any(${keys}) group by 1`,
};

export async function countUsage(db: Queryable, owner: string, counted: [QuotaLimit, string[]][]): Promise<Count[]> {
  if (counted.length === 0) return [];
  const selects = counted.map(
    ([limit, keys]) =>
      sql`select ${limit}::text as "limit", key, count::int from (${COUNTS[limit](owner, uuids(keys))}) c`,
  );
  return db.query<Count>(join(selects, ' union all '));
}

/** A user's totals, and the figures of their fullest business and service. */
export async function readUsage(db: Queryable, owner: string): Promise<Record<QuotaLimit, number>> {
  const businesses = sql`array(select key from business where owner = ${owner})`;
  const most = (limit: QuotaLimit, keys = businesses): Sql =>
    sql`(select coalesce(max(count), 0)::int from (${COUNTS[limit](owner, keys)}) c)`;
  const [usage] = await db.query<Record<QuotaLimit, number>>(sql`
    select ${most('businesses')} as businesses, ${most('servicesPerBusiness')} as "servicesPerBusiness",
      ${most('bindingsPerService', sql`array(select key from service where business_key = any(${businesses}))`)} as "bindingsPerService",
      ${most('tModels')} as "tModels", ${most('assertions')} as assertions`);
  if (!usage) throw new Error('A select without a table gave no row.');
  return usage;
}
