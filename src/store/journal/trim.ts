/** Removes records from the journal. */
import { Marks } from '../../model/replication.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { IS_CONDITIONAL } from './conditions.js';
import { marksAsJson, marksIn } from './journal.js';

/** For each node, the USN up to which records may be missing. */
export async function readTrimmedMarks(db: Queryable): Promise<Marks> {
  const [row] = await db.query<{ marks: Record<string, string> }>(sql`select trimmed_marks as marks from node`);
  return marksIn(row?.marks);
}

/** The first of this node's USNs behind which a lost record may still turn up. */
export async function readFirstGap(db: Queryable): Promise<bigint | undefined> {
  const [row] = await db.query<{ usn: string | null }>(sql`select min(after_usn) as usn from usn_gap`);
  return row?.usn ? BigInt(row.usn) : undefined;
}

/**
 * Removes the records that the marks cover, and returns their number. Each node's last stays, since it is that node's
 * mark. So do transfers and claims, by which later records are judged.
 */
export async function trimJournal(db: Queryable, upTo: Marks): Promise<number> {
  const removed = await db.query<{ nodeID: string; usn: string; count: number }>(
    sql`
    with removed as (
      delete from journal j using high_water_mark m
      where j.node_id = m.node_id and j.originating_usn < m.originating_usn
        and j.originating_usn <= (${marksAsJson(upTo)}::jsonb ->> j.node_id)::bigint
        and strpos(record, 'changeRecordCustodyTransfer') = 0 and not ${IS_CONDITIONAL}
      returning j.node_id, j.originating_usn)
    select node_id as "nodeID", max(originating_usn) as usn, count(*)::int from removed group by node_id`,
    { replan: true },
  );
  const trimmed = await readTrimmedMarks(db);
  for (const { nodeID, usn } of removed) {
    const changeID = { nodeID, originatingUSN: BigInt(usn) };
    if (!trimmed.covers(changeID)) trimmed.set(changeID);
  }
  await db.query(sql`update node set trimmed_marks = ${marksAsJson(trimmed)}`);
  return removed.reduce((sum, { count }) => sum + count, 0);
}

/** With all that is known of peers. The counter goes on, so no USN is given out twice. `left` stays as trimmed marks. */
export async function clearJournal(db: Queryable, left = new Marks([])): Promise<void> {
  for (const table of [sql`journal`, sql`found_record`, sql`usn_gap`, sql`peer`]) {
    await db.query(sql`delete from ${table}`, { replan: true });
  }
  await db.query(sql`update node set trimmed_marks = ${marksAsJson(left)}`);
}
