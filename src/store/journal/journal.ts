/** The journal of change records, and the counter that numbers them. */
import { Marks, nodeKey, type ChangeID } from '../../model/replication.js';
import { roomOf, type Room } from '../../support/reply-budget.js';
import { SEAM } from '../../wire/replication/supplemented.js';
import type { Queryable } from '../database/database.js';
import { readFitting } from '../database/fitting.js';
import { hasArrived, named, openGap } from './gaps.js';
import { reviseNode } from '../node/node.js';
import { announcement } from '../database/notifications.js';
import { sql, type Sql } from '../database/sql.js';

/**
 * A peer's record has its USN already. One of this node's is given in two parts, and gets its USN between them.
 * Its supplement likewise gets the USN before that.
 */
export type JournalEntry = { nodeID: string; text: string; restated?: boolean } & (
  { usn: bigint } | { afterUsn: string; supplement?: [beforeUsn: string, afterUsn: string] }
);

export interface JournalledRecord {
  localUSN: bigint;
  changeID: ChangeID;
  /** The corrected record, if there is one. */
  text: string;
}

interface Row {
  local_usn: string;
  node_id: string;
  originating_usn: string;
  text: string;
}

const COLUMNS = sql`local_usn, node_id, originating_usn, coalesce(correction, record) as text`;
/** A list of records stays within this, unless its first is larger. */
const LIST_BYTES = 4 * 2 ** 20;

function changeIdOf(row: Pick<Row, 'node_id' | 'originating_usn'>): ChangeID {
  return { nodeID: row.node_id, originatingUSN: BigInt(row.originating_usn) };
}

function recordOf(row: Row): JournalledRecord {
  return { localUSN: BigInt(row.local_usn), changeID: changeIdOf(row), text: row.text };
}

export function marksAsJson(marks: Marks): string {
  return JSON.stringify(Object.fromEntries(marks.vector.map((mark) => [mark.nodeID, mark.originatingUSN.toString()])));
}

export function marksIn(json: Record<string, string> = {}): Marks {
  return new Marks(Object.entries(json).map(([nodeID, usn]) => ({ nodeID, originatingUSN: BigInt(usn) })));
}

/** The condition that the record `j` of the node `m` lies above the marks. */
function above(marks: Marks): Sql {
  return sql`j.node_id = m.node_id and j.originating_usn > coalesce((${marksAsJson(marks)}::jsonb ->> m.node_id)::bigint, 0)`;
}

/** Returns the local USN of each entry. From here to the commit, no other writer can journal. */
export async function appendToJournal(db: Queryable, entries: JournalEntry[]): Promise<bigint[]> {
  let taken = 0;
  const rows = entries.map((entry) => ({
    step: (taken += 'supplement' in entry && entry.supplement ? 2 : 1),
    node_id: nodeKey(entry.nodeID),
    text: entry.text,
    restated: entry.restated ?? false,
    ...('usn' in entry ? { usn: entry.usn.toString() } : { after_usn: entry.afterUsn, supplement: entry.supplement }),
  }));
  const [row] = await db.query<{ base: string }>(sql`
    with counter as (update usn_counter set usn = usn + ${taken} where singleton returning usn - ${taken} as base),
    appended as (
      insert into journal (local_usn, node_id, originating_usn, record, restated)
      select base + step, node_id, coalesce(usn, base + step),
        concat((supplement->>0) || (base + step - 1) || (supplement->>1) || ${SEAM}, text, (base + step) || after_usn), restated
      from counter, json_to_recordset(${JSON.stringify(rows)})
        e (step int, node_id text, text text, usn bigint, after_usn text, supplement json, restated boolean))
    select base, ${announcement('journal')} from counter`);
  if (!row) throw new Error('The table usn_counter is empty.');
  return rows.map(({ step }) => BigInt(row.base) + BigInt(step));
}

export async function readMarks(db: Queryable): Promise<Marks> {
  return new Marks((await db.query<Row>(sql`select * from high_water_mark`)).map(changeIdOf));
}

async function readRecords(db: Queryable, room: Room, rows: Sql): Promise<JournalledRecord[]> {
  const { items } = await readFitting<Row>(
    db,
    { ...roomOf(LIST_BYTES), hold: (bytes, load) => room.hold(bytes, load) },
    {
      rows,
      item: sql`json_build_object('local_usn', local_usn::text, 'node_id', node_id, 'originating_usn', originating_usn::text, 'text', text)`,
      bytes: sql`octet_length(text)`,
      atLeastOne: true,
    },
  );
  return items.map(recordOf);
}

/** In the order of their local USNs. With `origin`, only that node's. */
export function readUnseenRecords(
  db: Queryable,
  room: Room,
  seen: Marks,
  limit: number,
  origin?: string,
): Promise<JournalledRecord[]> {
  const wanted = origin === undefined ? sql`true` : sql`m.node_id = ${nodeKey(origin)}`;
  return readRecords(
    db,
    room,
    sql`
    select j.* from high_water_mark m, lateral (
      select ${COLUMNS} from journal j where ${above(seen)} order by j.originating_usn limit ${limit}) j
    where ${wanted} order by local_usn limit ${limit}`,
  );
}

/** A peer has its own records, whatever its marks say. */
export async function countUnseenRecords(db: Queryable, seen: Marks, peerID: string): Promise<number> {
  const [row] = await db.query<{ count: string | null }>(sql`
    select sum((select count(*) from journal j where ${above(seen)})) as count
    from high_water_mark m where m.node_id <> ${nodeKey(peerID)}`);
  return Number(row?.count ?? 0);
}

export async function hasTransferAbove(db: Queryable, seen: Marks): Promise<boolean> {
  const rows = await db.query(sql`
    select from high_water_mark m, journal j
    where ${above(seen)} and strpos(record, 'changeRecordCustodyTransfer') > 0 limit 1`);
  return rows.length > 0;
}

export function readRecordsFrom(db: Queryable, localUSN: bigint, limit: number): Promise<JournalledRecord[]> {
  const rows = sql`select ${COLUMNS} from journal where local_usn >= ${localUSN.toString()} order by local_usn limit ${limit}`;
  return readRecords(db, roomOf(LIST_BYTES), rows);
}

export async function readLastLocalUsn(db: Queryable): Promise<bigint> {
  const [row] = await db.query<{ usn: string | null }>(sql`select max(local_usn) as usn from journal`);
  return BigInt(row?.usn ?? 0);
}

/** Or was, before the journal was trimmed. */
export async function isJournalled(db: Queryable, changeID: ChangeID): Promise<boolean> {
  const trimmed = sql`(trimmed_marks ->> ${nodeKey(changeID.nodeID)})::bigint >= ${changeID.originatingUSN.toString()}`;
  return (
    (await db.query(sql`select from journal where ${named(changeID)} union all select from node where ${trimmed}`))
      .length > 0
  );
}

/** In its turn or late, and whether or not it has been trimmed since. */
export async function hasHad(db: Queryable, changeID: ChangeID): Promise<boolean> {
  return (await isJournalled(db, changeID)) || hasArrived(db, changeID);
}

export async function writeCorrection(db: Queryable, changeID: ChangeID, record: string): Promise<void> {
  await db.query(sql`update journal set correction = ${record} where ${named(changeID)}`);
}

/** Makes sure that this USN is not given out again. */
export async function raiseCounter(db: Queryable, usn: bigint): Promise<void> {
  await db.query(sql`update usn_counter set usn = greatest(usn, ${usn.toString()}) where singleton`);
}

/**
 * Moves the counter to the time in microseconds. No node takes a million USNs a second, so that is above every USN
 * ever given out, even those that a restored database has forgotten.
 */
export async function skipAhead(db: Queryable): Promise<void> {
  const now = BigInt(Date.now()) * 1000n;
  const last = await readLastLocalUsn(db);
  await raiseCounter(db, last > now ? last : now);
  await openGap(db, last);
}

/** Ends a restore. A node that was replicating must get its own later records back before it makes new ones. */
export async function markRestored(db: Queryable): Promise<void> {
  const replicated = await db.query(sql`select from node where replication_configuration is not null`);
  if (replicated.length === 0) return;
  await skipAhead(db);
  await db.query(sql`
    update node set restored_at_usn = coalesce(restored_at_usn, (select coalesce(max(local_usn), 0) from journal))
    where exists (select from property where name = 'replication.startMaintainingUpdateJournal' and value = 'true')`);
  await reviseNode(db);
}

export async function markRecovered(db: Queryable): Promise<void> {
  await db.query(sql`update node set restored_at_usn = null`);
  await reviseNode(db);
}
