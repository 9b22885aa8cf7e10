/** Short lists of what happened last. */
import type { RecentlyDeleted } from '../../model/history.js';
import { keyFromUuid } from '../../model/keys.js';
import type { BusinessInfo } from '../../model/messages.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readFitting } from '../database/fitting.js';
import { literal, sql } from '../database/sql.js';
import { businessInfo } from '../entities/copies.js';
import { instant } from './settle.js';

const VERSIONS_SEARCHED = 200;
const ROWS_SEARCHED = 50;

export interface ChangedBusiness {
  info: BusinessInfo;
  time: string;
}

/** The businesses in which anything changed last. Their own dates fill the list where the log does not. */
export async function readChangedBusinesses(db: Queryable, room: Room, most: number): Promise<ChangedBusiness[]> {
  const latest = sql`
    select key, max(time) as time from (
      select b.key, made_at as time
      from (select id, made_at from version order by id desc limit ${literal(VERSIONS_SEARCHED)}) v,
        lateral (
          select key, holders from change where version = v.id and kind in ('business', 'service', 'binding')
          order by id desc limit ${literal(ROWS_SEARCHED)}) c,
        lateral (select key from business where key = any(c.key || c.holders) offset 0) b
      union all (
        select key, greatest(updated_at, children_changed_at) from business order by updated_at desc limit ${literal(most)})
    ) changed group by key order by max(time) desc, key desc limit ${literal(most)}`;
  const rows = sql`
    select b.*, time from (${latest}) latest, lateral (select * from business where key = latest.key offset 0) b
    order by time desc, b.key desc`;
  const item = sql`json_build_object('info', ${businessInfo([])}, 'time', ${instant(sql`e.time`)})`;
  return (await readFitting<ChangedBusiness>(db, room, { rows, item })).items;
}

/** What is still gone, and has a place to come back to. Without an owner, every local publisher's. */
export async function readDeleted(db: Queryable, owner: string | undefined, most: number): Promise<RecentlyDeleted[]> {
  const owned = owner === undefined ? sql`is not null` : sql`= ${owner}`;
  const parent = sql`(c.before->>'parent')::uuid`;
  const rows = await db.query<RecentlyDeleted>(
    sql`
      select kind, key, name, ${instant(sql`made_at`)} as time, user_name as "user" from (
        select * from (
          select * from change where action in ('deleted', 'hidden') and kind <> 'assertion' and before->>'owner' ${owned}
          order by version desc offset 0) c
        where (select id from change where key = c.key order by version desc, id desc limit 1) = c.id and case kind
          when 'business' then true
          when 'tModel' then action = 'hidden' or ${owner === undefined}
          when 'service' then (select owner ${owned} from business where key = ${parent})
          else (select owner ${owned} from business where key = (select business_key from service where key = ${parent})) end
        limit ${literal(most)}) c
      join version v on v.id = c.version order by c.version desc, c.id`,
    { replan: true },
  );
  return rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) }));
}
