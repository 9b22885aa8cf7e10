import { messageOf, UddiError } from '../model/errors.js';
import { Marks, type Operator } from '../model/replication.js';
import type { Route } from '../model/topology.js';
import type { Registry } from '../registry.js';
import { readMarks } from '../store/journal.js';
import { writePullError, writePullSuccess } from '../store/peers.js';
import { pull_changeRecords } from '../wire/replication/messages.js';
import { adviceOn } from './advice.js';
import { changeIdIn, receiveRecords } from './receive.js';
import { journallingTopologyOf } from './topology.js';

const RECORDS_ASKED_FOR = 500;

export interface Pulling {
  registry: Registry;
  signal: AbortSignal;
  /** Whether this process should still be sending. */
  active(): boolean;
  /** Waits for one of the places that scheduler.timer_pool_size allows. */
  inTurn<T>(work: () => Promise<T>): Promise<T>;
}

/** A reply never says whether more is to come, so the peer is asked until it has nothing new. */
async function drain(pulling: Pulling, peer: Operator): Promise<boolean> {
  const { registry, signal } = pulling;
  while (pulling.active()) {
    const topology = journallingTopologyOf(registry.node);
    const request = {
      requestingNode: topology.self.nodeID,
      changesAlreadySeen: topology.vectorOf(await readMarks(registry.db)),
      responseLimitCount: RECORDS_ASKED_FOR,
    };
    const records = await registry.peers.call(peer, pull_changeRecords, request, { signal });
    if (records.length === 0) return true;
    await pulling.inTurn(() => receiveRecords(registry, peer, records));
    // A peer may repeat for ever what was seen already.
    const asked = new Marks(request.changesAlreadySeen);
    if (records.map(changeIdIn).every((changeID) => !changeID || asked.covers(changeID))) return true;
  }
  return false;
}

async function report({ db, log }: Registry, peer: Operator, error: unknown): Promise<void> {
  const messageNumber = error instanceof UddiError ? error.details.messageNumber : undefined;
  const [message, advice] = [messageOf(error), adviceOn(error)];
  log.warn({ peer: peer.custodyName, messageNumber, advice }, `Pulling failed. ${message}`);
  await writePullError(db, peer.nodeID, { time: new Date().toISOString(), message, messageNumber, advice });
}

/** Tries the route's nodes in order, and returns whether one of them gave all that it had. */
export async function pull(pulling: Pulling, route: Route): Promise<boolean> {
  for (const peer of route) {
    try {
      if (!(await drain(pulling, peer))) return false;
      await writePullSuccess(pulling.registry.db, peer.nodeID);
      return true;
    } catch (error) {
      if (!pulling.active()) return false;
      await report(pulling.registry, peer, error);
    }
  }
  return false;
}
