import type { AuditEntry, AuditFilter, LoggedAuditEntry } from '../../model/audit.js';
import { cut } from '../../model/text.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { bytesOf, readSome, type Fitted } from '../database/fitting.js';
import { all, literal, sql } from '../database/sql.js';

/** A failed login names whatever the caller sent, and PostgreSQL can store neither a NUL nor half a character. */
function storable(text: string, limit: number): string {
  return cut(text, limit).replace(/[\0\p{Cs}]/gu, '\ufffd');
}

export async function insertAuditEntries(db: Queryable, entries: AuditEntry[]): Promise<void> {
  const rows = entries.map(({ user, requestId, detail, ...rest }) => ({
    ...rest,
    user_name: storable(user, 255),
    request_id: requestId,
    detail: storable(detail, 2000),
  }));
  const columns = sql`user_name, address, request_id, action, keys, outcome, detail`;
  await db.query(sql`
    insert into audit (${columns}) select ${columns} from json_populate_recordset(null::audit, ${JSON.stringify(rows)})`);
}

/** Newest first. `keys` are the spellings that the filter's key may have. */
export function readAuditEntries(
  db: Queryable,
  room: Room,
  { user, address, since, until }: AuditFilter,
  keys: string[],
  limit: number,
): Promise<Fitted<LoggedAuditEntry>> {
  const conditions = [
    user && sql`user_name = ${user}`,
    address && sql`address = ${address}`,
    keys.length > 0 && sql`keys && ${keys}::text[]`,
    since && sql`at >= ${since}`,
    until && sql`at < ${until}`,
  ].filter((condition) => typeof condition === 'object');
  return readSome(db, room, {
    rows: sql`select * from audit where ${all(conditions)} order by id desc limit ${literal(limit + 1)}`,
    item: sql`json_build_object(
      'time', to_char(at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'), 'user', user_name, 'address', address,
      'requestId', request_id, 'action', action, 'outcome', outcome, 'detail', detail, 'keys', keys)`,
    bytes: sql`${bytesOf(sql`user_name || detail`)} + 200 + 70 * cardinality(keys)`,
    most: limit,
    replan: true,
  });
}

export async function deleteOldAuditEntries(db: Queryable, days: number): Promise<void> {
  await db.query(sql`delete from audit where at < now() - make_interval(secs => ${days * 86_400})`);
}
