import { messageOf, UddiError } from '../model/errors.js';
import { Marks, type ChangeID, type Operator } from '../model/replication.js';
import type { Route, Topology } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { unaskedAfter, writeReturned } from '../store/journal/gaps.js';
import { hasHad, readMarks } from '../store/journal/journal.js';
import { writePullError, writePullSuccess } from '../store/journal/peers.js';
import { MESSAGES_IN } from '../wire/replication/messages.js';
import { changeIdIn, type RecordXml } from '../wire/replication/supplemented.js';
import { adviceOn } from './advice.js';
import { receiveReturned } from './returned.js';
import { trimmedUpTo } from './trimmed.js';
import { journallingTopologyOf, topologyOf } from '../context/topology.js';

const RECORDS_ASKED_FOR = 500;
/** After so many replies, the peer may be making records as fast as they are fetched. */
const LONG_RUN = 5;

export interface Pulling {
  registry: Registry;
  signal: AbortSignal;
  /** Whether this process should still be sending. */
  active(): boolean;
  /** Waits for one of the places that scheduler.timer_pool_size allows. */
  inTurn<T>(work: () => Promise<T>): Promise<T>;
}

/** Undefined if the peer cannot or may not be asked. */
export async function marksOf(
  registry: Registry,
  peer: Operator,
  signal: AbortSignal,
): Promise<ChangeID[] | undefined> {
  const topology = topologyOf(registry.node);
  if (!topology.allows('get_highWaterMarks', topology.self, peer)) return undefined;
  return registry.peers
    .call(peer, MESSAGES_IN[topology.format].get_highWaterMarks, {}, { signal })
    .catch(() => undefined);
}

function fetchRecords({ registry, signal }: Pulling, peer: Operator, seen: Marks): Promise<RecordXml[]> {
  const topology = topologyOf(registry.node);
  const requestingNode = topology.self.nodeID;
  const { pull_changeRecords, pull_ownChangeRecords } = MESSAGES_IN[topology.format];
  const request = {
    requestingNode,
    changesAlreadySeen: topology.vectorOf(seen),
    responseLimitCount: RECORDS_ASKED_FOR,
  };
  return topology.allows('get_changeRecords', topology.self, peer)
    ? registry.peers.call(peer, pull_changeRecords, request, { signal })
    : registry.peers.call(
        peer,
        pull_ownChangeRecords,
        { requestingNode, afterUSN: seen.of(requestingNode) },
        { signal },
      );
}

/** A node that joined from a trimmed journal cannot be asked about an earlier gap. Any other error is thrown on. */
async function passOverTrimmedGap(pulling: Pulling, peer: Operator, seen: Marks, error: unknown): Promise<void> {
  const { db, node, log } = pulling.registry;
  const { self, audience } = topologyOf(node);
  const mark = { nodeID: self.nodeID, originatingUSN: trimmedUpTo(error) ?? 0n };
  // A trimmed record that this node never had is a lost one, and must not be passed over.
  if (seen.covers(mark) || !(await hasHad(db, mark))) throw error;
  // This fails again unless it was this node's own records that were meant.
  await fetchRecords(pulling, peer, new Marks([...seen.vector, mark]));
  await writeReturned(
    db,
    peer.nodeID,
    mark.originatingUSN,
    audience.map(({ nodeID }) => nodeID),
  );
  const usn = mark.originatingUSN.toString();
  log.warn(
    { peer: peer.custodyName, usn },
    'The peer has trimmed its journal, so it cannot be asked for lost records up to this USN.',
  );
}

/**
 * A reply never says whether more is to come, so the peer is asked until it has nothing new. A busy peer always has
 * something, so a long run ends at the marks that the peer had at some point during it.
 */
async function drain(pulling: Pulling, peer: Operator): Promise<boolean> {
  const { registry, signal } = pulling;
  let goal: ChangeID[] | undefined;
  for (let replies = 0; pulling.active(); replies++) {
    const topology = journallingTopologyOf(registry.node);
    const requestingNode = topology.self.nodeID;
    const marks = await readMarks(registry.db);
    const own = marks.of(requestingNode);
    const afterUSN = (await unaskedAfter(registry.db, peer.nodeID, own)) ?? own;
    marks.set({ nodeID: requestingNode, originatingUSN: afterUSN });
    if (replies === LONG_RUN) goal = await marksOf(registry, peer, signal);
    if (goal?.every((mark) => marks.covers(mark))) return true;
    const records = await fetchRecords(pulling, peer, marks).catch(async (error: unknown) => {
      await passOverTrimmedGap(pulling, peer, marks, error);
      return undefined;
    });
    if (!records) continue;
    if (records.length === 0) return true;
    await pulling.inTurn(() => receiveReturned(registry, peer, afterUSN, records));
    // A peer may repeat for ever what was seen already.
    if (records.map(changeIdIn).every((changeID) => !changeID || marks.covers(changeID))) return true;
  }
  return false;
}

async function report({ db, log }: Registry, peer: Operator, error: unknown): Promise<void> {
  const messageNumber = error instanceof UddiError ? error.details.messageNumber : undefined;
  const [message, advice] = [messageOf(error), adviceOn(error)];
  log.warn({ peer: peer.custodyName, messageNumber, advice }, `Pulling failed. ${message}`);
  await writePullError(db, peer.nodeID, { time: new Date().toISOString(), message, messageNumber, advice });
}

/** Tries the route's nodes in order, and returns the one that gave all that it had, if any did. */
export async function pull(pulling: Pulling, route: Route): Promise<Operator | undefined> {
  for (const peer of route) {
    try {
      if (!(await drain(pulling, peer))) return undefined;
      await writePullSuccess(pulling.registry.db, peer.nodeID);
      return peer;
    } catch (error) {
      if (!pulling.active()) return undefined;
      await report(pulling.registry, peer, error);
    }
  }
  return undefined;
}

/** Whether the peer may hold lost records of this node that its mark hides. */
export async function isUnasked(db: Queryable, { self }: Topology, peer: Operator): Promise<boolean> {
  const mark = (await readMarks(db)).of(self.nodeID);
  return (await unaskedAfter(db, peer.nodeID, mark)) !== undefined;
}

/** For a peer that this node does not otherwise pull from, and may well be unable to reach. */
export async function askAboutGaps(pulling: Pulling, peer: Operator): Promise<boolean> {
  const { db, node } = pulling.registry;
  if (!(await isUnasked(db, journallingTopologyOf(node), peer))) return true;
  return drain(pulling, peer).catch((error: unknown) => {
    pulling.registry.log.info({ peer: peer.custodyName }, `Asking for lost records failed. ${messageOf(error)}`);
    return false;
  });
}
