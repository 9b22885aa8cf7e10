/** The USNs that a start or a restore skipped, how far each peer has been asked about them, and what turned up. */
import { nodeKey, type ChangeID } from '../../model/replication.js';
import { inBatches } from '../database/cursor.js';
import type { Queryable } from '../database/database.js';
import { sql, type Sql } from '../database/sql.js';

/** From the end of the journal to the counter, which has just been moved ahead. */
export async function openGap(db: Queryable, lastLocalUsn: bigint): Promise<void> {
  await db.query(sql`
    insert into usn_gap select ${lastLocalUsn.toString()}, usn from usn_counter
    on conflict (after_usn) do update set before_usn = excluded.before_usn`);
}

/**
 * The USN behind which the peer may hold lost records that this node's mark would hide, if any. A peer has been asked
 * about a gap once it has sent back a record from beyond it: until then, it may still get lost ones from a third node.
 */
export async function unaskedAfter(db: Queryable, peerID: string, mark: bigint): Promise<bigint | undefined> {
  const [row] = await db.query<{ usn: string | null }>(sql`
    select min(greatest(after_usn, returned)) as usn
    from usn_gap, coalesce((select returned_usn from peer where node_id = ${nodeKey(peerID)}), 0) returned
    where returned < before_usn`);
  return row?.usn && BigInt(row.usn) < mark ? BigInt(row.usn) : undefined;
}

/** Also forgets the gaps that all of `peerIDs` have been asked about. */
export async function writeReturned(db: Queryable, peerID: string, usn: bigint, peerIDs: string[]): Promise<void> {
  await db.query(sql`
    insert into peer (node_id, returned_usn) values (${nodeKey(peerID)}, ${usn.toString()})
    on conflict (node_id) do update set returned_usn = greatest(peer.returned_usn, excluded.returned_usn)`);
  await db.query(sql`
    delete from usn_gap where before_usn <= (
      select min(coalesce(returned_usn, 0)) from unnest(${peerIDs.map(nodeKey)}::text[]) node_id left join peer using (node_id))`);
}

export function named({ nodeID, originatingUSN }: ChangeID): Sql {
  return sql`node_id = ${nodeKey(nodeID)} and originating_usn = ${originatingUSN.toString()}`;
}

/** False if it is journalled, or had been found before. */
export async function keepFoundRecord(db: Queryable, changeID: ChangeID, text: string): Promise<boolean> {
  const rows = await db.query(sql`
    insert into found_record select ${nodeKey(changeID.nodeID)}, ${changeID.originatingUSN.toString()}, ${text}
    where not exists (select from journal where ${named(changeID)})
    on conflict do nothing returning 1`);
  return rows.length > 0;
}

/** Whether the record has come, in its turn or late. */
export async function hasArrived(db: Queryable, changeID: ChangeID): Promise<boolean> {
  const where = named(changeID);
  const rows = await db.query(
    sql`select from journal where ${where} union all select from found_record where ${where}`,
  );
  return rows.length > 0;
}

/** Other nodes' records that were journalled after this one, and may be transfers of the key. */
export async function* readTransfersSince(db: Queryable, changeID: ChangeID, key: string): AsyncGenerator<string> {
  const select = sql`
    select record as item from journal
    where local_usn > coalesce((select local_usn from journal where ${named(changeID)}), 0)
      and node_id <> ${nodeKey(changeID.nodeID)}
      and strpos(record, 'changeRecordCustodyTransfer') > 0 and strpos(upper(record), upper(${key})) > 0`;
  for await (const batch of inBatches<string>(db, select)) yield* batch;
}

/** The USNs of this node's journalled records, from behind `after` up to `last`. */
export async function readOwnUsns(db: Queryable, nodeID: string, after: bigint, last: bigint): Promise<Set<bigint>> {
  const rows = await db.query<{ usn: string }>(sql`
    select originating_usn as usn from journal
    where node_id = ${nodeKey(nodeID)} and originating_usn > ${after.toString()} and originating_usn <= ${last.toString()}`);
  return new Set(rows.map(({ usn }) => BigInt(usn)));
}

export interface OwnRecord {
  usn: string;
  /** As it was first written. */
  text: string;
  restated: boolean;
  /** Peers get it in that form. */
  served: boolean;
}

/** This node's records behind a USN, the found ones too, in order. */
export async function* readOwnRecords(db: Queryable, nodeID: string, after: bigint): AsyncGenerator<OwnRecord> {
  const select = sql`
    select json_build_object('usn', originating_usn::text, 'text', record, 'restated', restated, 'served', served) as item
    from (
      select node_id, originating_usn, record, restated, correction is null as served from journal
      union all select node_id, originating_usn, record, false, false from found_record
    ) own where node_id = ${nodeKey(nodeID)} and originating_usn > ${after.toString()} order by originating_usn`;
  for await (const batch of inBatches<OwnRecord>(db, select)) yield* batch;
}
