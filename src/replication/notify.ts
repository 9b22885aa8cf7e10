import { messageOf } from '../model/errors.js';
import type { Route } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import { readMarks } from '../store/journal/journal.js';
import { readPeer } from '../store/journal/peers.js';
import { MESSAGES_IN } from '../wire/replication/messages.js';
import { topologyOf } from '../context/topology.js';

/** Tells a peer that is behind, or else an alternate, that there is news. Returns false if nobody could be told. */
export async function notify(registry: Registry, route: Route, signal: AbortSignal): Promise<boolean> {
  const topology = topologyOf(registry.node);
  const changesAvailable = topology.vectorOf(await readMarks(registry.db));
  for (const peer of route) {
    const { marks } = await readPeer(registry.db, peer.nodeID);
    // A peer has its own records, even if it has not said so yet.
    if (changesAvailable.every((mark) => mark.nodeID === peer.nodeID || marks.covers(mark))) return true;
    try {
      const request = { notifyingNode: topology.self.nodeID, changesAvailable };
      await registry.peers.call(peer, MESSAGES_IN[topology.format].notify_changeRecordsAvailable, request, { signal });
      return true;
    } catch (error) {
      registry.log.info({ peer: peer.custodyName }, `Notifying failed. ${messageOf(error)}`);
    }
  }
  return false;
}
