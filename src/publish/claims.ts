/** Who may give a new entity which key (UDDI v3, section 5.2.2). It is decided under the save's locks. */
import type { Actor } from '../context/registry.js';
import { replicatingIn } from '../context/topology.js';
import { GROUP } from '../model/accounts.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf, keyOf, refOf, withDescendants } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import { uuidsIn } from '../model/key-places.js';
import { isUuid, uuidOf } from '../model/keys.js';
import { generatorOf, isGenerator, isNamed, rootOf, toV2Key, toV3Key, type KeyNames } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readKeysInUse } from '../store/entities/key-names.js';
import { readStewardships, type Stewardships } from '../store/entities/stewardship.js';
import { isClaimedByPeer } from '../store/journal/conditions.js';

export interface Claimant {
  actor: Actor;
  submitted: Entity[];
  /** The named keys in it. */
  names: KeyNames;
  /** Those of them that the registry has just made. */
  minted: KeyNames;
}

function unavailable({ kind, key }: EntityRef, name: string, reason: string): UddiError {
  return new UddiError('E_keyUnavailable', `The key ${name} is not available: ${reason}.`, {
    keyKind: kind,
    subject: key,
  });
}

function invalid({ kind, key }: EntityRef, message: string): UddiError {
  return new UddiError('E_invalidKeyPassed', message, { keyKind: kind, subject: key });
}

function generatorRef(name: string): EntityRef {
  return { kind: 'tModel', key: toV2Key('tModel', name) };
}

function objectionToRoot({ registry, account }: Actor, root: string): string | undefined {
  if (isUuid(root)) return 'the registry chooses UUIDs. Leave the key out, or start it with a domain';
  if (/(^|\.)uddi\.org\.?$/.test(root)) return 'the domain uddi.org is reserved';
  const topology = replicatingIn('v3', registry.node);
  if (topology && topology.heir !== topology.self) {
    const first = topology.heir?.custodyName ?? 'none at present';
    return `so that no two publishers get one domain, only the first normal node of the registry grants them. That is ${first}`;
  }
  if (registry.node.properties.get('domainKeyGenerators') === 'publishers' || account.groups.includes(GROUP.admin)) {
    return undefined;
  }
  return 'only an administrator may claim a domain, as the property domainKeyGenerators says';
}

function objectionToPartition({ account }: Actor, generator: string, generators: Stewardships): string | undefined {
  const found = generators.of(generatorRef(generator));
  if (!found) return `no entity has it, and a new one needs the key generator ${generator}. Save that tModel first`;
  if (found.owner !== account.name) return `its key generator, ${generator}, is not yours`;
  return found.hidden ? `its key generator, ${generator}, is hidden. Save that tModel again` : undefined;
}

/** A tModel may refer only to those that were there before it. */
function checkOrder(submitted: Entity[], claimed: ReadonlySet<string>): void {
  const later = new Set(
    submitted
      .filter((one) => one.kind === 'tModel' && claimed.has(idOf(refOf(one))))
      .map(keyOf)
      .map(uuidOf),
  );
  for (const entity of later.size > 0 ? submitted : []) {
    const cited = [...uuidsIn({ ...entity.value, tModelKey: '' })].find((uuid) => later.has(uuid));
    if (cited !== undefined) {
      const ref: EntityRef = { kind: 'tModel', key: `uuid:${cited}` };
      throw invalid(ref, `The tModel ${ref.key} is referred to before it is saved. Put it earlier in the request.`);
    }
    later.delete(uuidOf(keyOf(entity)));
  }
}

/** Grants the keys that name no entity yet, and returns the `idOf` each. */
export async function claimKeys(db: Queryable, claimant: Claimant, existing: Stewardships): Promise<Set<string>> {
  const { actor, submitted, names, minted } = claimant;
  const claimed = new Set<string>();
  if (!actor.registry.conventions.proposedKeys) return claimed;
  const proposed = submitted
    .flatMap(withDescendants)
    .map(refOf)
    .filter((ref) => ref.key !== '' && !existing.of(ref));
  if (proposed.length === 0) return claimed;

  const inUse = new Map(
    (
      await readKeysInUse(
        db,
        proposed.map(({ key }) => key),
      )
    ).map(({ key, kind }) => [key, kind]),
  );
  const needed = new Set(proposed.flatMap(({ key }) => generatorOf(toV3Key(key, names)) ?? []));
  const generators = await readStewardships(db, [...needed].map(generatorRef));
  const granted = new Set<string>();
  for (const ref of proposed) {
    const name = toV3Key(ref.key, names);
    const other = inUse.get(uuidOf(ref.key));
    if (other) throw invalid(ref, `The key ${name} is that of a ${other}, not of a ${ref.kind}.`);
    if (granted.has(name)) throw invalid(ref, `The key ${name} is given to two new entities.`);
    const generator = isNamed(name) ? generatorOf(name) : undefined;
    const objection = generator
      ? !granted.has(generator) && objectionToPartition(actor, generator, generators)
      : !minted.has(uuidOf(ref.key)) && objectionToRoot(actor, rootOf(name));
    if (objection) throw unavailable(ref, name, objection);
    if (isNamed(name) && !generator && (await isClaimedByPeer(db, name))) {
      throw unavailable(ref, name, 'another node has asked for it, and waits for all to agree');
    }
    granted.add(name);
    claimed.add(idOf(ref));
  }
  checkOrder(submitted, claimed);
  return claimed;
}

/** For a key that is not an entity's, and names nothing yet. */
export async function claimName(db: Queryable, actor: Actor, name: string): Promise<void> {
  const generator = generatorOf(name);
  const objection =
    generator === undefined || isGenerator(name)
      ? 'only a tModel can be a key generator'
      : objectionToPartition(actor, generator, await readStewardships(db, [generatorRef(generator)]));
  if (objection) throw new UddiError('E_keyUnavailable', `The key ${name} is not available: ${objection}.`);
}
