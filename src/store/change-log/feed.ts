/** What anyone may know of the log. */
import type { FeedItem } from '../../model/history.js';
import { keyFromUuid } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { literal, sql, type Sql } from '../database/sql.js';
import { ASSERTION_KEY } from '../entities/assertions.js';
import { uuids } from '../entities/tables.js';
import { heldBy, LONGEST_NAME, PRESENT_NAME } from './rows.js';
import { instant } from './settle.js';

/** Behind the version at this time, or behind one of its rows. */
export interface LogPlace {
  time: string;
  id?: string;
}

export type LoggedItem = FeedItem & Required<LogPlace>;

function isComplete(sides: Sql): Sql {
  return sql`((${sides}->'fromSide')::boolean and (${sides}->'toSide')::boolean)`;
}

const WAS_COMPLETE = isComplete(sql`c.before`);

const BECAME_COMPLETE = sql`coalesce(
  (select ${isComplete(sql`before`)} from change where key = c.key and (version, id) > (c.version, c.id) order by version, id limit 1),
  (select from_side and to_side from assertion a where from_key = c.holders[1] and to_key = c.holders[2] and ${ASSERTION_KEY} = c.key),
  false)`;

/** An assertion is public only while both sides are made, so it appears when they are and goes when one is not. */
const IS_PUBLIC = sql`case when c.kind = 'assertion' then ${WAS_COMPLETE} <> ${BECAME_COMPLETE} else true end`;

/** A binding has no name but its access point, and an earlier one is for its owner alone. */
const ITEM = sql`
  c.id::text, ${instant(sql`c.at`)} as time, c.kind, c.key,
  case when c.kind = 'binding' then left(coalesce(${PRESENT_NAME}, ''), ${literal(LONGEST_NAME)}) else c.name end as name,
  case when c.kind <> 'assertion' then c.action when ${WAS_COMPLETE} then 'deleted' else 'created' end as action,
  case when c.kind = 'assertion' then c.holders[1] end as "fromKey", case when c.kind = 'assertion' then c.holders[2] end as "toKey"`;

async function readItems(db: Queryable, rows: Sql, replan = false): Promise<LoggedItem[]> {
  const items = await db.query<LoggedItem>(sql`select ${ITEM} from (${rows}) c`, { replan });
  return items.map(({ fromKey, toKey, ...item }) =>
    item.kind === 'assertion' ? { ...item, fromKey, toKey } : { ...item, key: keyFromUuid(item.kind, item.key) },
  );
}

/** In commit order. Without a place, from the oldest that is kept. */
export function readChangesAfter(
  db: Queryable,
  place: LogPlace | undefined,
  last: string,
  most: number,
): Promise<LoggedItem[]> {
  const [time, limit] = [sql`${place?.time ?? '-infinity'}::timestamptz`, literal(most)];
  const behind = sql`case when v.at > ${time} then 0 else ${place?.id}::bigint end`;
  return readItems(
    db,
    sql`
      select v.at, c.* from (select id, at from version where at between ${time} and ${last} order by at) v, lateral (
        select * from change c where version = v.id and id > ${behind} and ${IS_PUBLIC} order by id limit ${limit}) c
      order by v.at, c.id limit ${limit}`,
  );
}

/** Newest first: those of the registry, or of one business and all that is in it. */
export function readLatestChanges(db: Queryable, most: number, businessKey?: string): Promise<LoggedItem[]> {
  const limit = literal(most);
  if (businessKey === undefined) {
    return readItems(
      db,
      sql`
        select v.at, c.* from (select id, at from version where at is not null order by at desc) v, lateral (
          select * from change c where version = v.id and ${IS_PUBLIC} order by id desc limit ${limit}) c
        order by v.at desc, c.id desc limit ${limit}`,
    );
  }
  return readItems(
    db,
    sql`
      select v.at, c.* from (
        select * from change c where (key = ${businessKey} or ${heldBy(uuids([businessKey]))}) and ${IS_PUBLIC} offset 0) c
      join version v on v.id = c.version where at is not null order by v.at desc, c.id desc limit ${limit}`,
    true,
  );
}

export interface LogBounds {
  /** All versions behind this time are kept. */
  keptSince: string;
  /** The place of the newest version that was asked for, or else `keptSince`. */
  newest: string;
  /** The place that was asked about is one of this log's. */
  known: boolean;
}

export async function readBounds(db: Queryable, place: LogPlace | undefined, last: string): Promise<LogBounds> {
  const time = sql`coalesce(${place?.time}::timestamptz, kept_since)`;
  const [row] = await db.query<LogBounds>(sql`
    select ${instant(sql`kept_since`)} as "keptSince",
      ${instant(sql`greatest(kept_since, (select max(at) from version where at <= ${last}))`)} as newest,
      ${time} = kept_since or exists (select from version where at = ${time}) as known
    from change_log`);
  if (!row) throw new Error('The change log has no row.');
  return row;
}
