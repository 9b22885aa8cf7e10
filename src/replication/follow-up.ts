/** The records that this node owes once it has processed a peer's. */
import type { Change } from '../model/changes.js';
import { withoutGeneratedUrl } from '../model/discovery-url.js';
import type { EntityRef } from '../model/entities.js';
import type { ChangeRecord } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Write } from '../publish/write.js';
import { readBusinessesAsSaved } from '../store/custody.js';
import { readStewardships } from '../store/stewardship.js';

/** A business that has come into this node's custody gets this node's discoveryURL, everywhere. */
async function adopt(write: Write, refs: EntityRef[]): Promise<void> {
  const stewardships = await readStewardships(write.db, refs);
  const businesses = await readBusinessesAsSaved(write.db, [...new Set(refs.map(({ key }) => key))]);
  await write.apply(
    businesses.flatMap((business): Change[] => {
      const owner = stewardships.of({ kind: 'business', key: business.businessKey })?.owner;
      return owner
        ? [{ type: 'newData', entity: { kind: 'business', value: withoutGeneratedUrl(business) }, owner }]
        : [];
    }),
  );
}

export async function followUp(write: Write, topology: Topology, records: ChangeRecord[]): Promise<void> {
  const received: EntityRef[] = [];
  for (const { acknowledgementRequested, changeID, payload } of records) {
    if (topology.withID(changeID.nodeID) === topology.self) continue;
    if (acknowledgementRequested && payload.type !== 'acknowledgement') {
      await write.journal?.originate({ type: 'acknowledgement', changeID });
    }
    if (payload.type === 'transfer' && payload.operator === topology.self.custodyName) {
      received.push(...payload.entities.filter(({ kind }) => kind === 'business'));
    }
  }
  if (received.length > 0) await adopt(write, received);
}
