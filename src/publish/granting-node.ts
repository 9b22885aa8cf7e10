/**
 * Two nodes that each gave one named key to an entity would refuse each other's records. A save needs the key's generator,
 * which one node has. This holds imports and undos, which need none, to the same node.
 */
import { replicatingIn } from '../context/topology.js';
import { isCanonical } from '../model/canonical-tmodels.js';
import type { EntityRef } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import { isUuid } from '../model/keys.js';
import { generatorOf, isNamed, rootOf, toV2Key, toV3Key, type KeyNames } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import type { NodeCache } from '../store/node/node-cache.js';

/** The nearest comes first. */
function generatorsAbove(name: string): EntityRef[] {
  const generators: EntityRef[] = [];
  for (let one = generatorOf(name); one !== undefined; one = generatorOf(one)) {
    generators.push({ kind: 'tModel', key: toV2Key('tModel', one) });
  }
  return generators.filter(({ key }) => !isCanonical(key));
}

/** The refusal of each new key that is another node's to give, by its `idOf`. */
export async function keysGrantedElsewhere(
  db: Queryable,
  node: NodeCache,
  refs: EntityRef[],
  names: KeyNames,
): Promise<Map<string, UddiError>> {
  const refusals = new Map<string, UddiError>();
  const topology = replicatingIn('v3', node);
  if (!topology?.activePeers.length) return refusals;
  const named = refs
    .map((ref) => ({ ref, name: toV3Key(ref.key, names) }))
    .filter(({ name }) => isNamed(name))
    .map((one) => ({ ...one, generators: generatorsAbove(one.name) }));
  const stewardships = await readStewardships(
    db,
    named.flatMap(({ ref, generators }) => [ref, ...generators]),
  );
  const [self, heir] = [topology.self.custodyName, topology.heir?.custodyName];
  for (const { ref, name, generators } of named.filter((one) => !stewardships.of(one.ref))) {
    const [nearest] = generators.flatMap((generator) => stewardships.of(generator) ?? []);
    if (nearest ? nearest.owner !== null : heir === self || isUuid(rootOf(name))) continue;
    const reason = nearest
      ? `its key generator is in the custody of ${nearest.operator}`
      : `only the first normal node grants a domain, and that is ${heir ?? 'none at present'}`;
    const message = `The key ${name} is not available at this node: ${reason}. Use that node, or have the generator transferred here.`;
    refusals.set(idOf(ref), new UddiError('E_keyUnavailable', message, { keyKind: ref.kind, subject: ref.key }));
  }
  return refusals;
}
