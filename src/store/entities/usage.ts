/** The counts that quotas limit. */
import { QUOTA_LIMITS, type QuotaLimit } from '../../model/quota.js';
import type { Queryable } from '../database/database.js';
import { join, sql, type Sql } from '../database/sql.js';

export interface Count {
  limit: QuotaLimit;
  /** A user's name or, for the two limits on children, the key of their parent. */
  subject: string;
}

/** Each selects the count for a `subject`. */
const COUNTS: Record<QuotaLimit, Sql> = {
  businesses: sql`select coalesce(sum(businesses), 0) from holding where owner = subject`,
  // A hidden tModel is deleted as far as its owner can tell, so it does not count.
  tModels: sql`select count(*) from tmodel where owner = subject and not hidden`,
  assertions: sql`
    select count(*) from (
      select position from assertion where from_side and from_key in (select key from business where owner = subject)
      union select position from assertion where to_side and to_key in (select key from business where owner = subject)
    ) made`,
  servicesPerBusiness: sql`select count(*) from service where business_key = subject::uuid`,
  bindingsPerService: sql`select count(*) from binding where service_key = subject::uuid`,
};

/** Returns a function that tells each of the counts. */
export async function countUsage(db: Queryable, wanted: Count[]): Promise<(count: Count) => number> {
  const selects = QUOTA_LIMITS.flatMap((limit) => {
    const subjects = new Set(wanted.filter((one) => one.limit === limit).map(({ subject }) => subject));
    if (subjects.size === 0) return [];
    return sql`select ${limit} || subject as id, (${COUNTS[limit]})::int as count from unnest(${[...subjects]}::text[]) subject`;
  });
  const rows = selects.length > 0 ? await db.query<{ id: string; count: number }>(join(selects, ' union all ')) : [];
  const counts = new Map(rows.map(({ id, count }) => [id, count]));
  return ({ limit, subject }) => counts.get(limit + subject) ?? 0;
}

/** A user's totals, and the figures of their fullest business and service. */
export async function readUsage(db: Queryable, owner: string): Promise<Record<QuotaLimit, number>> {
  const businesses = sql`select key from business where owner = ${owner}`;
  const services = sql`select key from service where business_key = any(array(${businesses}))`;
  const most = (limit: QuotaLimit, subjects = sql`select ${owner}::text`): Sql =>
    sql`(select coalesce(max((${COUNTS[limit]})), 0)::int from (${subjects}) subjects (subject))`;
  const [usage] = await db.query<Record<QuotaLimit, number>>(sql`
    select ${most('businesses')} as businesses, ${most('servicesPerBusiness', businesses)} as "servicesPerBusiness",
      ${most('bindingsPerService', services)} as "bindingsPerService",
      ${most('tModels')} as "tModels", ${most('assertions')} as assertions`);
  if (!usage) throw new Error('A select without a table gave no row.');
  return usage;
}
