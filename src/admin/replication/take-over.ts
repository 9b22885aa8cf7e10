/** Only its custodian changes an entity, so those of a node that is lost for good need a new one. */
import { isCanonical } from '../../model/canonical-tmodels.js';
import { badRequest, quote } from '../../model/errors.js';
import type { Operator } from '../../model/replication.js';
import type { Topology } from '../../model/topology.js';
import type { Actor } from '../../context/registry.js';
import { adopt } from '../../replication/follow-up.js';
import { journallingTopologyOf } from '../../context/topology.js';
import { keysInCustody } from '../../store/entities/custody.js';
import type { Queryable } from '../../store/database/database.js';
import { nextInstant } from '../../store/entities/rows.js';
import { readMarks } from '../../store/journal/journal.js';
import { readPeer } from '../../store/journal/peers.js';
import type { TakeOverCustody } from '../../wire/admin/replication.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { administer, done } from '../administer.js';
import { requireAccount } from '../users.js';

function requireLost(topology: Topology, name: string): Operator {
  const lost = topology.peers.find(({ custodyName }) => custodyName === name);
  if (!lost) throw badRequest(`${quote(name)} is not another node of the configuration.`);
  if (lost.status !== 'resigned') {
    throw badRequest(`First give every node a configuration that lists ${name} as resigned.`);
  }
  if (topology.heir === topology.self) return lost;
  throw badRequest(
    `Only the first normal node of the configuration takes over, so that no two do. That is ${topology.heir?.custodyName ?? 'none'}.`,
  );
}

async function requireLastRecords(db: Queryable, topology: Topology, { nodeID, custodyName }: Operator): Promise<void> {
  const mark = (await readMarks(db)).of(nodeID);
  for (const peer of topology.activePeers) {
    if ((await readPeer(db, peer.nodeID)).marks.of(nodeID) <= mark) continue;
    throw badRequest(
      `${peer.custodyName} has records of ${custodyName} that have not arrived here. Wait until they have.`,
    );
  }
}

export function takeOverCustody(actor: Actor, { oldOperator, user }: TakeOverCustody): Promise<Done> {
  return administer(actor, { name: 'take_overCustody', detail: `from ${oldOperator} to ${user}` }, async (write) => {
    const { db } = write;
    const topology = journallingTopologyOf(actor.registry.node);
    await requireLastRecords(db, topology, requireLost(topology, oldOperator));
    const { authorizedName } = await requireAccount(db, user);
    const taking = {
      type: 'transfer',
      oldOperator,
      operator: topology.self.custodyName,
      authorizedName,
      owner: user,
    } as const;
    const taken = { tModel: 0, business: 0 };
    for (const kind of ['tModel', 'business'] as const) {
      for await (const keys of keysInCustody(db, kind, oldOperator)) {
        const entities = keys.filter((key) => !isCanonical(key)).map((key) => ({ kind, key }));
        if (entities.length === 0) continue;
        await write.apply([{ ...taking, entities, updatedAt: nextInstant() }]);
        await adopt(write, entities);
        taken[kind] += entities.length;
      }
    }
    return done(`${user} now owns what ${oldOperator} held (businesses: ${taken.business}, tModels: ${taken.tModel}).`);
  });
}
