import type { StoredSubscription } from '../../model/subscriptions.js';
import { cut } from '../../model/text.js';
import type { Room } from '../../support/reply-budget.js';
import { instant } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { readFitting, type Fitted } from '../database/fitting.js';
import { announcement } from '../database/notifications.js';
import { literal, sql, together } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

const LIVE = sql`expires_at > now()`;
const LISTENING = sql`${LIVE} and body->'bindingKey' is not null`;
const DELETION_DAYS = 30;
const LONGEST_ERROR = 1000;

const STORED = sql`json_strip_nulls(json_build_object(
  'subscription', body, 'owner', owner, 'savedAt', ${instant(sql`saved_at`)}, 'seenAt', ${instant(sql`seen_at`)},
  'toldAt', ${instant(sql`told_at`)}, 'flushedAt', ${instant(sql`flushed_at`)},
  'deliveredAt', ${instant(sql`delivered_at`)}, 'lastError', last_error, 'failedAt', ${instant(sql`failed_at`)}))`;

/** Those that have not expired, here and below. */
export async function readSubscriptions(db: Queryable, keys: string[]): Promise<StoredSubscription[]> {
  const rows = await db.query<{ one: StoredSubscription }>(
    sql`select ${STORED} as one from subscription where key = any(${uuids(keys)}) and ${LIVE}`,
  );
  return rows.map(({ one }) => one);
}

/** Without an owner, everyone's. */
export function listSubscriptions(db: Queryable, room: Room, owner?: string): Promise<Fitted<StoredSubscription>> {
  const owned = owner === undefined ? sql`true` : sql`owner = ${owner}`;
  return readFitting(db, room, {
    rows: sql`select * from subscription where ${LIVE} and ${owned} order by owner, saved_at, key`,
    item: STORED,
  });
}

/** Changes whenever a subscription that has a listener comes, goes or is saved. Undefined while there is none. */
export async function listenersRevision(db: Queryable): Promise<string | undefined> {
  const [row] = await db.query<{ revision: string | null }>(sql`
    select count(*) || ' ' || sum(extract(epoch from saved_at)) as revision from subscription where ${LISTENING}`);
  return row?.revision ?? undefined;
}

export function listListeners(db: Queryable): Promise<{ key: string; savedAt: string }[]> {
  return db.query(sql`select key, ${instant(sql`saved_at`)} as "savedAt" from subscription where ${LISTENING}`);
}

export async function countOwned(db: Queryable, owner: string): Promise<number> {
  const [row] = await db.query<{ count: number }>(
    sql`select count(*)::int from subscription where owner = ${owner} and ${LIVE}`,
  );
  return row?.count ?? 0;
}

export async function countSubscriptions(db: Queryable): Promise<Record<'polled' | 'listening' | 'failing', number>> {
  const [counts] = await db.query<Record<'polled' | 'listening' | 'failing', number>>(sql`
    select count(*) filter (where body->'bindingKey' is null)::int as polled,
      count(*) filter (where ${LISTENING} and last_error is null)::int as listening,
      count(*) filter (where ${LISTENING} and last_error is not null)::int as failing
    from subscription where ${LIVE}`);
  return counts ?? { polled: 0, listening: 0, failing: 0 };
}

/** `now` is a settled place in the log. A listener is told of what follows it, unless it was listening already. */
export async function writeSubscription(
  db: Queryable,
  owner: string,
  subscription: StoredSubscription['subscription'],
  now: string,
): Promise<void> {
  const { subscriptionKey, expiresAfter } = subscription;
  await db.query(sql`
    insert into subscription as old (key, owner, body, expires_at, saved_at, seen_at, told_at)
    values (${subscriptionKey}, ${owner}, ${JSON.stringify(subscription)}, ${expiresAfter}, clock_timestamp(), ${now}, ${now})
    on conflict (key) do update set body = excluded.body, expires_at = excluded.expires_at, saved_at = excluded.saved_at,
      told_at = case when old.body->'bindingKey' is null then excluded.told_at else old.told_at end,
      last_error = case when old.body->'bindingKey' = excluded.body->'bindingKey' then old.last_error end
    returning ${announcement('subscription')}`);
}

export async function deleteSubscriptions(db: Queryable, keys: string[]): Promise<void> {
  await db.query(sql`delete from subscription where key = any(${uuids(keys)})`);
}

/** Nothing up to `upTo` concerned these, as they were saved. */
export async function passOver(db: Queryable, quiet: { key: string; savedAt: string }[], upTo: string): Promise<void> {
  await db.query(sql`
    update subscription s set seen_at = ${upTo}
    from json_to_recordset(${JSON.stringify(quiet)}) quiet (key uuid, "savedAt" timestamptz)
    where s.key = quiet.key and s.saved_at = "savedAt" and s.seen_at < ${upTo}`);
}

export async function markDelivered(db: Queryable, key: string, upTo: string): Promise<void> {
  await db.query(sql`
    update subscription set told_at = greatest(told_at, ${upTo}), delivered_at = now(), last_error = null, failed_at = null
    where key = ${key}`);
}

/** Null says that there is nothing left to deliver. */
export async function markFailing(db: Queryable, key: string, error: string | null): Promise<void> {
  const text = error && cut(error, LONGEST_ERROR).replace(/\p{C}/gu, ' ');
  await db.query(sql`
    update subscription set last_error = ${text}, failed_at = case when ${error !== null} then now() end where key = ${key}`);
}

export async function deleteOldSubscriptions(db: Queryable): Promise<void> {
  await db.query(
    together([
      sql`delete from subscription where not ${LIVE}`,
      sql`delete from subscription_chunks where made_at < now() - interval '1 hour'`,
    ]),
  );
  await db.query(sql`
    with forgotten as (
      delete from subscription_match where gone and changed_at < now() - interval '1 hour'
        and (told = 0 or changed_at < now() - make_interval(days => ${literal(DELETION_DAYS)}))
      returning *)
    update subscription s set flushed_at = greatest(flushed_at, last)
    from (select subscription, max(changed_at) as last from forgotten where told > 0 and not reported group by 1) f
    where s.key = f.subscription`);
}
