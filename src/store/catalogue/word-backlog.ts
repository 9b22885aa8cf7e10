/** Which entries of the word index are out of date. Whoever changes the index holds its lock. */
import { keyFromUuid } from '../../model/keys.js';
import type { WordedRef } from '../../model/word-search.js';
import { instant, loggedBetween } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import type { Lock } from '../database/locks.js';
import { literal, sql } from '../database/sql.js';

export const WORD_INDEX: Lock = { on: 'words' };

export async function isBehind(db: Queryable): Promise<boolean> {
  const [row] = await db.query<{ behind: boolean }>(sql`
    select exists (select from version where at is null) or (select max(changed_at) from word_backlog) is not null
      or followed_to < greatest(kept_since, (select max(at) from version)) as behind
    from word_index, change_log`);
  return row?.behind ?? true;
}

async function addEverything(db: Queryable): Promise<void> {
  await db.query(
    sql`
      insert into word_backlog select key, kind, '-infinity' from (
        select key, 'business' as kind from business union all select key, 'service' from service
        union all select key, 'tModel' from tmodel union all select key, kind from word_entry) everything
      on conflict do nothing`,
    { replan: true },
  );
}

/** A binding's words are its service's. */
async function addChanged(db: Queryable, since: string, upTo: string): Promise<number> {
  const [row] = await db.query<{ count: number }>(sql`
    with added as (
      insert into word_backlog
      select one.key, one.kind, max(c.at) from ${loggedBetween(since, upTo)} c, lateral (
        select c.key, c.kind where c.kind in ('business', 'service', 'tModel')
        union all select key, 'service' from service where c.kind = 'binding' and key = any(c.holders)) one
      group by one.key, one.kind
      on conflict (key, kind) do update set changed_at = excluded.changed_at returning 1)
    select count(*)::int from added`);
  return row?.count ?? 0;
}

/** Adds what has changed up to a place in the log, and returns how much that is. If the log does not tell, it adds all. */
export async function followLog(db: Queryable, upTo: string): Promise<number> {
  const [place] = await db.query<{ since: string }>(sql`
    select ${instant(sql`followed_to`)} as since from word_index, change_log where followed_to >= kept_since`);
  if (place && place.since >= upTo) return 0;
  await db.query(sql`
    insert into word_index (followed_to) values (${upTo})
    on conflict (singleton) do update set followed_to = excluded.followed_to`);
  if (place) return addChanged(db, place.since, upTo);
  await addEverything(db);
  return 0;
}

/** Removes the latest from the backlog, and their entries from the index. */
export async function takeFromBacklog(db: Queryable, most: number): Promise<WordedRef[]> {
  const rows = await db.query<WordedRef>(sql`
    with taken as (
      delete from word_backlog where ctid = any(array(
        select ctid from word_backlog order by changed_at desc limit ${literal(most)}))
      returning key, kind),
    removed as (
      delete from word_entry where key = any(array(select key from taken)) and (key, kind) in (select * from taken))
    select * from taken`);
  return rows.map(({ kind, key }) => ({ kind, key: keyFromUuid(kind, key) }));
}

/** Has every entry worked out again. */
export async function distrustWordIndex(db: Queryable): Promise<void> {
  await db.query(sql`delete from word_index`);
}
