/**
 * A node that has gone over to v3 serves no v2 record again, and its peers go over at other moments. So it journals all
 * that it holds anew, and also what a peer may have missed that leaves nothing to hold: deletes and transfers.
 */
import { badRequest } from '../model/errors.js';
import type { Topology } from '../model/topology.js';
import type { Write } from '../publish/write.js';
import type { Queryable } from '../store/database/database.js';
import { keysInCustody } from '../store/entities/custody.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { readOwnRecords } from '../store/journal/gaps.js';
import { readMarks } from '../store/journal/journal.js';
import { readPeer } from '../store/journal/peers.js';
import { clearJournal } from '../store/journal/trim.js';
import { idOf } from '../model/entity-tree.js';
import type { EntityRef } from '../model/entities.js';
import { parseRecord } from '../wire/replication/records.js';
import { backfill } from './backfill.js';
import type { TransferPayload } from './custody.js';
import { handOver, transferIn } from './handover.js';
import { Journal } from './journal.js';
import { Restatement } from './restatement.js';
import { requireCurrent, requireTransfersArrived, type Standing } from './switch-checks.js';

/** Custody goes by name. */
async function checkNames(db: Queryable, old: Topology, next: Topology): Promise<void> {
  for (const { custodyName, status } of old.peers) {
    const kept = next.named(custodyName);
    if (!kept && status !== 'resigned') {
      throw badRequest(`The v3 configuration lacks ${custodyName}. Every node keeps its name, unless it has resigned.`);
    }
    if (kept && kept.status !== 'resigned') continue;
    for (const kind of ['business', 'tModel'] as const) {
      if ((await keysInCustody(db, kind, custodyName).next()).done) continue;
      throw badRequest(
        `${custodyName} has resigned and still holds a ${kind}, which no node would journal in v3. First use uddiadmin -takeOverCustody.`,
      );
    }
  }
}

/** The last of this node's records that every peer is known to have. */
async function lastAtAll(db: Queryable, { self, audience }: Topology, standings: Standing[]): Promise<bigint> {
  let last = (await readMarks(db)).of(self.nodeID);
  for (const { nodeID } of audience) {
    const answered = standings.find(({ peer }) => peer.nodeID === nodeID)?.inV2;
    const mark = (answered ?? (await readPeer(db, nodeID)).marks).of(self.nodeID);
    if (mark < last) last = mark;
  }
  return last;
}

export async function switchToV3(
  { db, view: { node } }: Write,
  old: Topology,
  next: Topology,
  standings: Standing[],
): Promise<void> {
  await checkNames(db, old, next);
  await requireCurrent(db, old, next, standings);
  if (node.restoredAtUsn !== null) {
    throw badRequest(
      'This node was restored, and has yet to catch up. Wait for that, or use uddiadmin -resumePublishing.',
    );
  }
  await requireTransfersArrived(db, old, standings);
  // What a peer that switches later must have had: see requireCurrent.
  const left = await readMarks(db);
  const last = await lastAtAll(db, old, standings);
  left.set({ nodeID: old.self.nodeID, originatingUSN: last });
  const restatement = new Restatement(db);
  const transfers = new Map<string, [EntityRef, TransferPayload]>();
  for await (const { text, served } of readOwnRecords(db, old.self.nodeID, last)) {
    const payload = served ? parseRecord(text).payload : undefined;
    const transfer = payload && transferIn(payload);
    if (transfer) for (const entity of transfer.entities) transfers.set(idOf(entity), [entity, transfer]);
    else if (payload?.type === 'delete' || payload?.type === 'retract') await restatement.add(payload);
  }
  await clearJournal(db, left);
  const journal = new Journal(db, node, next);
  await backfill(db, journal);
  const stewardships = await readStewardships(
    db,
    [...transfers.values()].map(([entity]) => entity),
  );
  for (const [entity, transfer] of transfers.values()) {
    const now = stewardships.of(entity);
    if (now?.owner !== null || now.operator !== transfer.operator) continue;
    // No record has this ID, so each node goes by whether it still takes the entity for this node's.
    const changeID = { nodeID: next.self.nodeID, originatingUSN: 1n };
    await handOver(db, journal, restatement, changeID, { ...transfer, entities: [entity] });
  }
  await restatement.journal(journal);
  await journal.flush();
}
