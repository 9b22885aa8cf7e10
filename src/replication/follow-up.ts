/** The records that this node owes once it has processed a peer's. */
import type { Change } from '../model/changes.js';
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
import { restateSides } from './backfill.js';
import { transferIn } from './custody.js';
import { journalOf } from './journal.js';

/** Withdraws this node's sides of the assertions that name these businesses, where one of the two is gone. */
export async function withdrawDormantSides(write: Write, keys: string[]): Promise<void> {
  const sides = keys.length === 0 ? [] : await ownDormantSides(write.db, keys);
  if (sides.length > 0) await write.apply(sides.map((side): Change => ({ type: 'retract', ...side })));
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
  await journal.recordAsStored(held);
  await restateSides(db, journal, keys);
  // The other business may only be late, so these stand too.
  for (const sides of await ownDormantSides(db, keys)) await journal.originate({ type: 'assert', ...sides }, true);
}

export async function followUp(write: Write, topology: Topology, records: ChangeRecord[]): Promise<void> {
  const received: EntityRef[][] = [];
  for (const { acknowledgementRequested, changeID, payload } of records) {
    if (topology.withID(changeID.nodeID) === topology.self) continue;
    if (acknowledgementRequested && payload.type !== 'acknowledgement') {
      await journalOf(write)?.originate({ type: 'acknowledgement', changeID });
    }
    const transfer = transferIn(payload);
    if (transfer?.operator === topology.self.custodyName) received.push(transfer.entities.filter(isTopLevel));
  }
  if (received.length === 0) return;
  const refs = received.flat();
  await adopt(write, refs);
  // A transfer that comes again can bring back, at other nodes, what has been deleted here since.
  const stewardships = await readStewardships(write.db, refs);
  for (const entity of refs.filter((ref) => !stewardships.of(ref)))
    await journalOf(write)?.originate({ type: 'delete', entity }, true);
}
