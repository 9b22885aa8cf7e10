import type { AuditEntry } from '../model/audit.js';
import { cut } from '../model/text.js';
import type { Queryable } from './database.js';
import { sql } from './sql.js';

/** A failed login names whatever the caller sent, and PostgreSQL cannot store a NUL. */
function storable(text: string, limit: number): string {
  return cut(text, limit).replaceAll('\0', '\ufffd');
}

export async function insertAuditEntry(db: Queryable, entry: AuditEntry): Promise<void> {
  const { user, address, requestId, action, keys, outcome, detail } = entry;
  await db.query(sql`
    insert into audit (user_name, address, request_id, action, keys, outcome, detail)
    values (${storable(user, 255)}, ${address}, ${requestId}, ${action}, ${keys}, ${outcome}, ${storable(detail, 2000)})`);
}

export async function deleteOldAuditEntries(db: Queryable, days: number): Promise<void> {
  await db.query(sql`delete from audit where at < now() - make_interval(secs => ${days * 86_400})`);
}
