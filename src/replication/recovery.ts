/** A node that was restored from a backup first gets its own later records back from its peers. */
import type { Write } from '../publish/write.js';
import { markRecovered, readLastLocalUsn, readRecordsFrom } from '../store/journal/journal.js';
import { parseRecord } from '../wire/replication/records.js';
import { followUp } from './follow-up.js';
import { journalOf } from './journal.js';
import { topologyOf } from '../context/topology.js';

const PAGE = 200;

/** Lets the node originate records again, and sends those that it has owed since the restore. */
export async function finishRecovery(write: Write): Promise<void> {
  const { db, view } = write;
  const journal = journalOf(write);
  const { restoredAtUsn } = view.node;
  if (restoredAtUsn === null) return;
  await markRecovered(db);
  if (!journal) return;
  journal.recovering = false;
  const topology = topologyOf(view.node);
  const last = await readLastLocalUsn(db);
  for (let done = BigInt(restoredAtUsn); done < last;) {
    const page = (await readRecordsFrom(db, done + 1n, PAGE)).filter(({ localUSN }) => localUSN <= last);
    const records = page.map(({ text }) => parseRecord(text, topology.configuration.operators));
    await followUp(write, topology, records);
    done = page.at(-1)?.localUSN ?? last;
  }
}
