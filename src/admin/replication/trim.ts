/** Removes from the journal what every node has. */
import type { Actor, Registry } from '../../context/registry.js';
import { journallingTopologyOf } from '../../context/topology.js';
import { badRequest } from '../../model/errors.js';
import { Marks, type ChangeID, type Operator } from '../../model/replication.js';
import type { Topology } from '../../model/topology.js';
import { marksOf } from '../../replication/pull.js';
import { readMarks } from '../../store/journal/journal.js';
import { readPeer } from '../../store/journal/peers.js';
import { readFirstGap, trimJournal } from '../../store/journal/trim.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { administer, done } from '../administer.js';

const PATIENCE_MS = 10_000;

/**
 * A peer that pulls from here has presented its marks, and keeps its own low while it asks for lost records. It is asked
 * all the same, since it may have been put back to an older state.
 */
async function heldBy(registry: Registry, topology: Topology, peer: Operator): Promise<Marks[]> {
  const answered = await marksOf(registry, peer, AbortSignal.timeout(PATIENCE_MS));
  const pulls = topology.allows('get_changeRecords', peer, topology.self);
  if (!answered && (!pulls || topology.allows('get_highWaterMarks', topology.self, peer))) {
    throw badRequest(
      `${peer.custodyName} did not tell its marks, so nothing is trimmed. If it is gone for good, list it as resigned.`,
    );
  }
  return [
    ...(answered ? [new Marks(answered)] : []),
    ...(pulls ? [(await readPeer(registry.db, peer.nodeID)).marks] : []),
  ];
}

function least(usns: bigint[]): bigint {
  return usns.reduce((a, b) => (a < b ? a : b));
}

export function trim(actor: Actor): Promise<Done> {
  const { registry } = actor;
  const held: Marks[] = [];
  const askPeers = async (): Promise<void> => {
    const topology = journallingTopologyOf(registry.node);
    held.push(...(await Promise.all(topology.audience.map((peer) => heldBy(registry, topology, peer)))).flat());
  };
  return administer(
    actor,
    { name: 'trim_journal' },
    async ({ db }) => {
      const topology = journallingTopologyOf(registry.node);
      if (registry.node.restoredAtUsn !== null) throw badRequest('This node was restored, and has yet to catch up.');
      // A lost record that turns up is weighed against this node's later ones.
      const gap = topology.audience.length > 0 ? await readFirstGap(db) : undefined;
      const upTo = (await readMarks(db)).vector.map(({ nodeID, originatingUSN }): ChangeID => {
        const own = gap !== undefined && topology.withID(nodeID) === topology.self ? [gap] : [];
        return { nodeID, originatingUSN: least([originatingUSN, ...own, ...held.map((marks) => marks.of(nodeID))]) };
      });
      const count = await trimJournal(db, new Marks(upTo));
      if (count === 0) return done('The journal holds nothing that can be removed.');
      return done(
        `Removed ${count} change ${count === 1 ? 'record' : 'records'} that every node has.`,
        'A node that is restored from an earlier backup can no longer catch up from here. Take a new backup of every node.',
      );
    },
    askPeers,
  );
}
