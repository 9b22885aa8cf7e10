/** Deals with the records of this node that a peer sends back when it is asked about a gap in the USNs. */
import { nodeKey, type Operator } from '../model/replication.js';
import { writing } from '../publish/write.js';
import type { Registry } from '../context/registry.js';
import { readOwnRecords, readOwnUsns, writeReturned } from '../store/journal/gaps.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { parseRecord } from '../wire/replication/records.js';
import { changeIdIn, type RecordXml } from '../wire/replication/supplemented.js';
import { handOver, handoverIn, transferIn } from './handover.js';
import { journalOf } from './journal.js';
import { entryOf, receiveRecords } from './receive.js';
import { Restatement } from './restatement.js';
import { journallingTopologyOf } from '../context/topology.js';

/** After two losses, a peer's mark can have passed records that this node got back from another. */
function restateMissed(registry: Registry, peer: Operator, after: bigint, missed: Set<bigint>): Promise<void> {
  return writing(registry, [entryOf(peer)], WHOLE_REGISTRY, async (write) => {
    const [db, journal] = [write.db, journalOf(write)];
    const { self } = journallingTopologyOf(registry.node);
    const restatement = new Restatement(db);
    await journal?.despiteRecovery(async () => {
      for await (const { usn, text, served } of readOwnRecords(db, self.nodeID, after)) {
        if (!missed.has(BigInt(usn)) || !served) continue;
        const { acknowledgementRequested, changeID, payload } = parseRecord(text);
        const transfer = transferIn(payload);
        if (transfer) await handOver(db, journal, restatement, handoverIn(payload)[0]?.changeID ?? changeID, transfer);
        else if (payload.type === 'correction') await journal.originate(payload, true);
        else await restatement.add(payload);
        if (acknowledgementRequested) await journal.originate({ type: 'correction', changeID, record: text }, true);
      }
      await restatement.journal(journal);
    });
  });
}

/** Takes in a reply to a request in which this node's own mark was `after`. */
export async function receiveReturned(
  registry: Registry,
  peer: Operator,
  after: bigint,
  records: RecordXml[],
): Promise<void> {
  const { self, audience } = journallingTopologyOf(registry.node);
  const usns = records
    .map(changeIdIn)
    .map((id) => (id && nodeKey(id.nodeID) === nodeKey(self.nodeID) ? id.originatingUSN : 0n));
  const last = usns.reduce((a, b) => (a > b ? a : b), after);
  if (last === after) return receiveRecords(registry, peer, records);
  const held = await readOwnUsns(registry.db, self.nodeID, after, last);
  await receiveRecords(
    registry,
    peer,
    records.filter((_, index) => !held.has(usns[index] ?? 0n)),
  );
  for (const usn of usns) held.delete(usn);
  if (held.size > 0) await restateMissed(registry, peer, after, held);
  await writeReturned(
    registry.db,
    peer.nodeID,
    last,
    audience.map(({ nodeID }) => nodeID),
  );
}
