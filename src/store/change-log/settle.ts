/** Puts the change log in order, and keeps it short. */
import type { Database, Queryable } from '../database/database.js';
import { literal, sql, type Sql } from '../database/sql.js';

const VERSIONS_PER_STATEMENT = 1000;

/** ISO 8601 in UTC, to the microsecond. Such texts sort as their times do. */
export function instant(time: Sql): Sql {
  return sql`to_char((${time}) at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;
}

/** The rows of the log behind `since` and up to `upTo`, each with its place, `at`. */
export function loggedBetween(since: string, upTo: string): Sql {
  return sql`(
    select c.*, v.at from version v, lateral (select kind, key, holders, action from change where version = v.id offset 0) c
    where v.at > ${since} and v.at <= ${upTo})`;
}

/** Returns a time up to which the log is complete for good. It is later than every commit so far. */
export async function settleChanges(db: Queryable): Promise<string> {
  const [row] = await db.query<{ closed: string }>(sql`select ${instant(sql`settle_changes()`)} as closed`);
  if (!row) throw new Error('The change log has no row.');
  return row.closed;
}

/** The place of the newest version, settling first if one has none. Without changes it writes nothing. */
export async function lastChange(db: Queryable): Promise<string> {
  const [row] = await db.query<{ last: string | null }>(sql`
    select case when not exists (select from version where at is null)
      then ${instant(sql`greatest(kept_since, (select max(at) from version))`)} end as last from change_log`);
  return row?.last ?? settleChanges(db);
}

export async function deleteOldChanges(db: Database, days: number): Promise<void> {
  for (let full = true; full;) {
    const [row] = await db.query<{ count: number }>(sql`
      with old as (
        delete from version where id = any(array(
          select id from version where at < now() - make_interval(secs => ${days * 86_400})
          order by at limit ${literal(VERSIONS_PER_STATEMENT)})) returning id, at),
      changes as (delete from change where version = any(array(select id from old))),
      kept as (update change_log set kept_since = greatest(kept_since, (select max(at) from old)) where exists (select from old))
      select count(*)::int from old`);
    full = row?.count === VERSIONS_PER_STATEMENT;
  }
}
