/** The switch to v3 removes the v2 journal, so it is refused wherever only that could bring the nodes together again. */
import type { Registry } from '../context/registry.js';
import { badRequest } from '../model/errors.js';
import { Marks, type Format, type Operator } from '../model/replication.js';
import { Topology } from '../model/topology.js';
import type { Queryable } from '../store/database/database.js';
import { hasHad, hasTransferAbove, readMarks } from '../store/journal/journal.js';
import { readPeer } from '../store/journal/peers.js';
import { MESSAGES_IN } from '../wire/replication/messages.js';

const PATIENCE_MS = 10_000;
const OLD_COPY =
  'Restore a later backup of this node. Without one, replace it as a lost node: -joinFromBackup under a new name, and -takeOverCustody.';

export interface Standing {
  peer: Operator;
  /** Of a peer that has switched, those that it left v2 with. */
  inV2: Marks;
  /** Only if it has switched. */
  inV3?: Marks;
}

async function standingOf({ peers }: Registry, peer: Operator): Promise<Standing> {
  const ask = (format: Format): Promise<Marks | undefined> =>
    peers.call(peer, MESSAGES_IN[format].get_highWaterMarks, {}, { signal: AbortSignal.timeout(PATIENCE_MS) }).then(
      (vector) => new Marks(vector),
      () => undefined,
    );
  const [inV2, inV3] = await Promise.all([ask('v2'), ask('v3')]);
  if (inV2 ?? inV3) return { peer, inV2: inV2 ?? new Marks([]), inV3 };
  throw badRequest(
    `${peer.custodyName} did not tell its marks, so this node stays in v2. If it is gone for good, list it as resigned.`,
  );
}

/** Of the peers that the graph lets this node ask. */
export function askStandings(registry: Registry, old: Topology): Promise<Standing[]> {
  const asked = old.activePeers.filter((peer) => old.allows('get_highWaterMarks', old.self, peer));
  return Promise.all(asked.map((peer) => standingOf(registry, peer)));
}

/** An old copy would journal its stale entities over the later ones, and keep those that were deleted since. */
export async function requireCurrent(db: Queryable, old: Topology, next: Topology, all: Standing[]): Promise<void> {
  const marks = await readMarks(db);
  for (const { peer, inV2, inV3 } of all) {
    const name = peer.custodyName;
    if (inV3?.of(next.self.nodeID)) {
      throw badRequest(`${name} has v3 records of this node, so this database is from before the switch. ${OLD_COPY}`);
    }
    const own = { nodeID: old.self.nodeID, originatingUSN: inV2.of(old.self.nodeID) };
    const lacksOwn = own.originatingUSN > 0n && !(await hasHad(db, own));
    const hears = new Topology(old.configuration, peer).audience.includes(old.self);
    if (lacksOwn || (inV3 && hears && inV2.of(peer.nodeID) > marks.of(peer.nodeID))) {
      throw badRequest(
        `This database is an old copy: it lacks v2 records that ${name} has had. Let it catch up from a node that is still in v2, if there is one. ${OLD_COPY}`,
      );
    }
  }
}

/** Once a peer has switched, waiting is of no use, and the transfer is handed over in v3. */
export async function requireTransfersArrived(db: Queryable, { audience }: Topology, all: Standing[]): Promise<void> {
  if (all.some(({ inV3 }) => inV3)) return;
  for (const { peer, inV2 } of all) {
    if (audience.includes(peer) && (await hasTransferAbove(db, inV2))) {
      throw badRequest(`A transfer of custody has yet to reach ${peer.custodyName}. Switch once it has.`);
    }
  }
}

/** As far as the last pull from each peer tells. */
export async function requireNoSwitch(db: Queryable, topology: Topology): Promise<void> {
  for (const { nodeID, custodyName } of topology.format === 'v2' ? topology.activePeers : []) {
    if (!(await readPeer(db, nodeID)).lastError?.message.includes('replicates in UDDI v3')) continue;
    throw badRequest(`${custodyName} has gone over to v3. Transfer custody once this node has too.`);
  }
}
