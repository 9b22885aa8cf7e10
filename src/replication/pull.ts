import { messageOf, UddiError } from '../model/errors.js';
import type { ChangeID, Operator } from '../model/replication.js';
import type { Route, Topology } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { unaskedAfter } from '../store/journal/gaps.js';
import { readMarks } from '../store/journal/journal.js';
import { writePullError, writePullSuccess } from '../store/journal/peers.js';
import { get_highWaterMarks, pull_changeRecords, pull_ownChangeRecords } from '../wire/replication/messages.js';
import { adviceOn } from './advice.js';
import { changeIdIn } from './receive.js';
import { receiveReturned } from './returned.js';
import { journallingTopologyOf, topologyOf } from './topology.js';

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
  return registry.peers.call(peer, get_highWaterMarks, {}, { signal }).catch(() => undefined);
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
    const request = {
      requestingNode,
      changesAlreadySeen: topology.vectorOf(marks),
      responseLimitCount: RECORDS_ASKED_FOR,
    };
    const records = await (topology.allows('get_changeRecords', topology.self, peer)
      ? registry.peers.call(peer, pull_changeRecords, request, { signal })
      : registry.peers.call(peer, pull_ownChangeRecords, { requestingNode, afterUSN }, { signal }));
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
