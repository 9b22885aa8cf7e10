/** Notices that a peer has records of this node that its database lacks, because that was put back or lost. */
import { badRequest } from '../model/errors.js';
import { Marks, type Operator } from '../model/replication.js';
import { writing } from '../publish/write.js';
import type { Registry } from '../context/registry.js';
import { markRestored, readMarks } from '../store/journal/journal.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { marksOf } from './pull.js';
import { findTopology, topologyOf } from '../context/topology.js';

const PATIENCE_MS = 3000;

/** False too if the peer cannot or may not be asked. */
async function isAhead(registry: Registry, peer: Operator, signal: AbortSignal): Promise<boolean> {
  const { nodeID } = topologyOf(registry.node).self;
  const theirs = (await marksOf(registry, peer, signal)) ?? [];
  return new Marks(theirs).of(nodeID) > (await readMarks(registry.db)).of(nodeID);
}

/** Before a process first pulls from a peer. Otherwise one acknowledgement would lift this node's mark past its lost records. */
export async function recoverIfBehind(registry: Registry, peer: Operator, signal: AbortSignal): Promise<void> {
  if (registry.node.restoredAtUsn !== null || !(await isAhead(registry, peer, signal))) return;
  registry.log.warn({ peer: peer.custodyName }, 'The database is an old copy. This node first catches up.');
  const entry = { user: '', address: '', requestId: '', action: 'start_recovery' };
  await writing(registry, [entry], WHOLE_REGISTRY, ({ db }) => markRestored(db));
  await registry.node.refresh();
}

/** Before the journal is switched on. A peer would take the new records for ones that it has seen. */
export async function requireUnusedID(registry: Registry): Promise<void> {
  if (registry.node.properties.get('scheduler.status') === '0') return;
  const peers = findTopology(registry.node)?.routes('get_changeRecords').flat() ?? [];
  const ahead = await Promise.all(peers.map((peer) => isAhead(registry, peer, AbortSignal.timeout(PATIENCE_MS))));
  const peer = peers[ahead.indexOf(true)];
  if (!peer) return;
  throw badRequest(
    `${peer.custodyName} has change records of this node that this database lacks. Restore a backup of the node, or have it join under a new operatorNodeID and name.`,
  );
}
