/** Keeps what each subscription matches, and when each of those last changed. The work follows the change log. */
import type { AssertionStatusItem } from '../../model/messages.js';
import { nestsFindTModel, type StoredSubscription, type Watch } from '../../model/subscriptions.js';
import { instant, loggedBetween } from '../change-log/settle.js';
import { planFreely } from '../database/connection.js';
import type { Queryable } from '../database/database.js';
import { any, literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { matchesOf } from './watches.js';

const FREELY = { replan: true };

/** Inside the transaction that saves it. The subscriber is taken to know these. Stops at `most`, and returns the count. */
export async function seedMatches(
  db: Queryable,
  key: string,
  watch: Watch,
  now: string,
  most: number,
): Promise<number> {
  const { source, changedAt, assertion } = matchesOf(watch);
  await planFreely(db);
  const [row] = await db.query<{ count: number }>(
    sql`
      with seeded as (
        insert into subscription_match (subscription, key, changed_at, told, assertion)
        select ${key}, m.key, least(${changedAt}, ${now}), 1, ${assertion} from ${source} limit ${literal(most)} returning 1)
      select count(*)::int from seeded`,
    FREELY,
  );
  return row?.count ?? 0;
}

/**
 * Follows the log from `since` to `upTo`, both settled. False if the subscription is no longer as it was read, and then
 * nothing is done.
 */
export async function followLog(
  db: Queryable,
  { subscription, savedAt, seenAt }: StoredSubscription,
  watch: Watch,
  since: string,
  upTo: string,
): Promise<boolean> {
  const { source, changedAt, assertion, changedBy, upsets } = matchesOf(watch);
  const [key, log] = [subscription.subscriptionKey, loggedBetween(since, upTo)];
  const upsetting = any([...upsets, ...(nestsFindTModel(subscription.filter) ? [sql`c.kind = 'tModel'`] : [])]);
  const [{ purged, upsetAt } = { purged: false, upsetAt: null }] = await db.query<{
    purged: boolean;
    upsetAt: string | null;
  }>(sql`
    select kept_since > ${since} as purged, (select ${instant(sql`max(at)`)} from ${log} c where ${upsetting}) as "upsetAt"
    from change_log`);
  const inScope = (row: Sql): Sql =>
    purged || upsetAt ? sql`true` : sql`${row}.key = any(array(select key from changed))`;
  const otherwise = sql`${upsetAt ?? upTo}::timestamptz`;
  const ownTime = purged
    ? sql`case when ${changedAt} > ${since} then least(${changedAt}, ${upTo}) end`
    : sql`null::timestamptz`;
  const claimed = await db.query(
    sql`
      with claimed as (
        update subscription set seen_at = ${upTo} where key = ${key} and seen_at = ${seenAt} and saved_at = ${savedAt} returning key),
      changed as materialized (
        select touched as key, max(at) as at from ${log} c, unnest(${changedBy}) touched group by 1),
      matched as materialized (select m.key, ${assertion} as assertion, ${ownTime} as own from ${source} and ${inScope(sql`m`)}),
      entered as (
        insert into subscription_match as old (subscription, key, changed_at, told, assertion)
        select claimed.key, m.key, coalesce(c.at, m.own, ${otherwise}), 0, m.assertion
        from claimed, matched m left join changed c using (key)
        where coalesce(c.at, m.own) is not null
          or not exists (select from subscription_match s where s.key = m.key and s.subscription = ${key} and not gone)
        on conflict (key, subscription) do update
        set changed_at = excluded.changed_at, assertion = excluded.assertion, gone = false, reported = false),
      leaving as (
        select key, c.at from subscription_match s left join changed c using (key)
        where s.subscription = ${key} and not gone and ${inScope(sql`s`)} and not exists (select from matched where key = s.key)),
      departed as (
        update subscription_match s set gone = true, changed_at = coalesce(leaving.at, ${otherwise})
        from claimed, leaving where s.subscription = claimed.key and s.key = leaving.key)
      select from claimed`,
    FREELY,
  );
  return claimed.length > 0;
}

export interface Period {
  /** Not in it. */
  start: string | undefined;
  end: string;
}

function changedIn(key: string, { start, end }: Period): Sql {
  return sql`subscription_match where subscription = ${key} and changed_at > ${start ?? '-infinity'} and changed_at <= ${end}
    and (told > 0 or not gone)`;
}

/** The time by which `most` of the period's results are in, if it has more. */
export async function timeOfResult(
  db: Queryable,
  key: string,
  period: Period,
  most: number,
): Promise<string | undefined> {
  const [row] = await db.query<{ time: string }>(sql`
    select ${instant(sql`changed_at`)} as time from (
      select changed_at from ${changedIn(key, period)} order by changed_at offset ${literal(most)} limit 1) next`);
  return row?.time;
}

/** The keys of the period's results: in the filter's order, and then those that have gone. */
export async function keysChangedIn(db: Queryable, key: string, watch: Watch, period: Period): Promise<string[]> {
  const { source, order } = matchesOf(watch);
  const rows = await db.query<{ key: string }>(
    sql`
      select unnest(
        array(select m.key from ${source} and m.key = any(array(select key from ${changedIn(key, period)} and not gone)) ${order})
        || array(select key from ${changedIn(key, period)} and gone order by changed_at, key)) as key`,
    FREELY,
  );
  return rows.map((row) => row.key);
}

export interface Match {
  key: string;
  gone: boolean;
  assertion: Omit<AssertionStatusItem, 'completionStatus'> | null;
}

/** Those of the keys that are still results of the period, in the same order. */
export function readMatches(db: Queryable, key: string, period: Period, keys: string[]): Promise<Match[]> {
  return db.query(sql`
    select m.* from unnest(${uuids(keys)}) with ordinality wanted (key, place),
      lateral (select key, gone, assertion from ${changedIn(key, period)} and key = wanted.key offset 0) m
    order by place`);
}

function updating(key: string, keys: string[], change: Sql, condition = sql`true`): Sql {
  return sql`update subscription_match set ${change} where subscription = ${key} and key = any(${uuids(keys)}) and ${condition}`;
}

/** Before a message that holds these leaves, with 1. With -1 if it surely did not arrive. */
export async function countAsTold(db: Queryable, key: string, keys: string[], step: 1 | -1): Promise<void> {
  if (keys.length > 0) await db.query(updating(key, keys, sql`told = least(greatest(told + ${step}, 0), 1000)`));
}

export async function markReported(db: Queryable, key: string, keys: string[]): Promise<void> {
  if (keys.length > 0) await db.query(updating(key, keys, sql`reported = true`, sql`gone and not reported`));
}
