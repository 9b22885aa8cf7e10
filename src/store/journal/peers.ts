/** What is known of each peer. It is in the database so that any process can report it. */
import { nodeKey, type Marks, type PeerError } from '../../model/replication.js';
import type { Queryable } from '../database/database.js';
import { marksAsJson, marksIn } from './journal.js';
import { sql } from '../database/sql.js';

export interface StoredPeer {
  marks: Marks;
  lastSuccess?: string;
  lastError?: PeerError;
}

interface Row {
  marks: Record<string, string>;
  last_success: Date | null;
  last_error: PeerError | null;
}

export async function readPeer(db: Queryable, nodeID: string): Promise<StoredPeer> {
  const [row] = await db.query<Row>(sql`select * from peer where node_id = ${nodeKey(nodeID)}`);
  return {
    marks: marksIn(row?.marks),
    lastSuccess: row?.last_success?.toISOString(),
    lastError: row?.last_error ?? undefined,
  };
}

export async function writePeerMarks(db: Queryable, nodeID: string, marks: Marks): Promise<void> {
  await db.query(sql`
    insert into peer (node_id, marks)
    select ${nodeKey(nodeID)}, ${marksAsJson(marks)}
    where not exists (select from peer where node_id = ${nodeKey(nodeID)} and marks = ${marksAsJson(marks)})
    on conflict (node_id) do update set marks = excluded.marks`);
}

export async function writePullSuccess(db: Queryable, nodeID: string): Promise<void> {
  await db.query(sql`
    insert into peer (node_id, last_success) values (${nodeKey(nodeID)}, now())
    on conflict (node_id) do update set last_success = now(), last_error = null`);
}

export async function writePullError(db: Queryable, nodeID: string, error: PeerError): Promise<void> {
  await db.query(sql`
    insert into peer (node_id, last_error) values (${nodeKey(nodeID)}, ${JSON.stringify(error)})
    on conflict (node_id) do update set last_error = excluded.last_error`);
}
