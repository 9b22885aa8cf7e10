import { topologyOf } from '../context/topology.js';
import { badRequest } from '../model/errors.js';
import type { Topology } from '../model/topology.js';
import { toV2Key, toV3Key } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { setOperator } from '../store/entities/owners.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { writeProperty } from '../store/node/node.js';
import { backfill } from './backfill.js';
import { Journal } from './journal.js';
import { requireV2Keys } from './v2-form.js';

/** Tokens and operationalInfo name a node by the key of its business, so in v3 that is its ID. */
export function requireOwnID({ format, self }: Topology, { businessKey }: NodeCache): void {
  if (format === 'v2' || toV2Key('business', self.nodeID) === businessKey) return;
  throw badRequest(
    `The operatorNodeID of ${self.custodyName} must be the key of this node's business, ${toV3Key(businessKey)}, and not ${self.nodeID}.`,
  );
}

/** Records all that the node holds. */
export async function beginJournal(db: Queryable, node: NodeCache): Promise<void> {
  const topology = topologyOf(node);
  const journal = new Journal(db, node);
  requireOwnID(topology, node);
  if (topology.format === 'v2') await requireV2Keys(db);
  // Peers keep the discoveryURLs that they are sent, so the prefix may no longer follow the port.
  await writeProperty(db, 'businessEntityURLPrefix', journal.urlPrefix);
  // From now on the operator says who has custody.
  await setOperator(db, node.properties.get('operatorName'));
  await backfill(db, journal);
  await journal.flush();
}
