/** The records that this node owes once it has processed a peer's. */
import { withoutGeneratedUrl } from '../model/discovery-url.js';
import type { EntityRef } from '../model/entities.js';
import { idOf, isTopLevel } from '../model/entity-tree.js';
import type { ChangeRecord } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Write } from '../publish/write.js';
import { applyChanges } from '../store/entities/apply.js';
import { ownDormantSides } from '../store/entities/assertions.js';
import { readBusinessesAsSaved } from '../store/entities/custody.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { asserting, restateSides } from './backfill.js';
import { handoverIn, transferIn } from './handover.js';
import { journalOf, type Journal } from './journal.js';
import { Restatement } from './restatement.js';

export function deletedBusinesses({ payload }: ChangeRecord): string[] {
  return payload.type === 'delete' && payload.entity.kind === 'business' ? [payload.entity.key] : [];
}

/** Withdraws this node's sides of the assertions that name these businesses, where one of the two is gone. */
async function withdrawDormantSides(write: Write, journal: Journal, keys: string[]): Promise<void> {
  for (const sides of keys.length === 0 ? [] : await ownDormantSides(write.db, keys)) {
    await applyChanges(write.db, [{ type: 'retract', ...sides }]);
    // No publisher decided this, so it supersedes no lost record.
    await journal.originate({ type: 'retract', ...sides }, true);
    write.audit([sides.assertion.fromKey, sides.assertion.toKey]);
  }
}

/** What comes into this node's custody is journalled as this node holds it, so a business gets its discoveryURL everywhere. */
export async function adopt(write: Write, refs: EntityRef[]): Promise<void> {
  const [db, journal] = [write.db, journalOf(write)];
  if (!journal) return;
  const stewardships = await readStewardships(db, refs);
  const held = [...new Map(refs.filter((ref) => stewardships.of(ref)?.owner).map((ref) => [idOf(ref), ref])).values()];
  const keys = held.filter(({ kind }) => kind === 'business').map(({ key }) => key);
  for await (const business of readBusinessesAsSaved(db, keys)) {
    const owner = stewardships.of({ kind: 'business', key: business.businessKey })?.owner ?? null;
    await applyChanges(db, [
      { type: 'newData', entity: { kind: 'business', value: withoutGeneratedUrl(business) }, owner },
    ]);
  }
  // A record that the old custodian had lost can have deleted it here alone.
  for (const entity of refs.filter((ref) => !stewardships.of(ref))) {
    await journal.originate({ type: 'delete', entity }, true);
  }
  await journal.recordAsStored(held);
  await restateSides(db, journal, keys);
  // The other business may only be late, so these stand too.
  for (const payload of (await ownDormantSides(db, keys)).flatMap(asserting)) await journal.originate(payload, true);
}

/** The acknowledgements come first: they keep what follows from overtaking a lost transfer. */
export async function followUp(write: Write, topology: Topology, records: ChangeRecord[]): Promise<void> {
  const journal = journalOf(write);
  if (!journal || journal.recovering) return;
  const theirs = records.filter(({ changeID }) => topology.withID(changeID.nodeID) !== topology.self);
  const received: EntityRef[][] = [];
  const handedOver = new Restatement(write.db);
  for (const { acknowledgementRequested, changeID, payload } of theirs) {
    if (acknowledgementRequested && payload.type !== 'acknowledgement') {
      await journal.originate({ type: 'acknowledgement', changeID });
    }
    const transfer = transferIn(payload);
    if (transfer?.operator === topology.self.custodyName) received.push(transfer.entities.filter(isTopLevel));
    // Nodes may differ on the sides that a handover names, so their custodian has the last word.
    for (const { payload: inner } of handoverIn(payload)) {
      if (inner.type === 'assert' || inner.type === 'retract') handedOver.addAssertion(inner);
    }
  }
  if (received.length > 0) await adopt(write, received.flat());
  await handedOver.journal(journal);
  await withdrawDormantSides(write, journal, theirs.flatMap(deletedBusinesses));
}
