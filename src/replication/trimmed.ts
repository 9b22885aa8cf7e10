/** The refusal of a peer that lacks records which the journal no longer holds. */
import type { Registry } from '../context/registry.js';
import { badRequest } from '../model/errors.js';
import { nodeKey, type Marks } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import { RemoteFault } from '../soap/outgoing.js';
import { readTrimmedMarks } from '../store/journal/trim.js';

const TRIMMED = 'WUR-05091';

/** The caller would otherwise pass over what is missing, and never know. */
export async function requireUntrimmed(
  { db }: Registry,
  topology: Topology,
  seen: Marks,
  origin?: string,
): Promise<void> {
  const wanted = (await readTrimmedMarks(db)).vector.filter(
    (mark) => topology.fits(mark) && mark.nodeID === nodeKey(origin ?? mark.nodeID),
  );
  const missing = wanted.find((mark) => !seen.covers(mark));
  if (!missing) return;
  const name = topology.withID(missing.nodeID)?.custodyName ?? missing.nodeID;
  throw badRequest(
    `${TRIMMED}: The journal of ${topology.self.custodyName} is trimmed of the records of ${name} up to ${missing.originatingUSN.toString()}, which the caller lacks.`,
    { messageNumber: TRIMMED },
  );
}

/** Undefined for any other error. */
export function trimmedUpTo(error: unknown): bigint | undefined {
  if (!(error instanceof RemoteFault) || !error.message.startsWith(TRIMMED)) return undefined;
  return BigInt(/(\d+), which the caller lacks/.exec(error.message)?.[1] ?? 0);
}
