import { messageOf, UddiError } from '../model/errors.js';
import type { ChangeID } from '../model/replication.js';
import type { Topology } from '../model/topology.js';

export const DUPLICATE = 'WUR-05003';
export const OUT_OF_ORDER = 'WUR-05004';
export const UNKNOWN_ORIGIN = 'WUR-05005';
/** Any other fault in a record. OracleAS published no number for that, so this one is ours. */
export const INVALID = 'WUR-05000';
/** Ours too. */
export const OVERTAKING = 'WUR-05090';

/** A record that stops the stream from a peer. */
export class BadRecord extends UddiError {
  constructor(topology: Topology, changeID: ChangeID | undefined, cause: unknown) {
    const messageNumber = (cause instanceof UddiError && cause.details.messageNumber) || INVALID;
    const origin = changeID && (topology.withID(changeID.nodeID)?.custodyName ?? changeID.nodeID);
    const record = changeID
      ? `The change record ${changeID.originatingUSN.toString()} of ${origin ?? ''}`
      : 'A change record';
    super('E_fatalError', `${messageNumber}: ${record} is refused. ${messageOf(cause)}`, { messageNumber });
  }
}
