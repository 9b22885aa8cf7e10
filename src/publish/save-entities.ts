/** Saves one request, or several as if they were one. */
import { getEntities } from '../inquiry/get-detail.js';
import type { Change } from '../model/changes.js';
import type { Entity, EntityKind, EntityRef, EntityTypes } from '../model/entities.js';
import { idOf, keyOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { namesIn } from '../model/key-places.js';
import type { Quota } from '../model/quota.js';
import type { Registry } from '../context/registry.js';
import { replicatingIn } from '../context/topology.js';
import { isGenerator } from '../model/v3-keys.js';
import { level } from '../model/v3-parts.js';
import type { Lock } from '../store/database/locks.js';
import { readStewardships, type Stewardships } from '../store/entities/stewardship.js';
import { roomOf } from '../support/reply-budget.js';
import type { Confirm } from '../taxonomy/references.js';
import { claimKeys, type Claimant } from './claims.js';
import { checkProjections, checkRedirectors, projectionsIn } from './links.js';
import { requireOwnership } from './ownership.js';
import { lastPlacings, withKeys } from './placing.js';
import { enforcedQuotaOf, withinQuota, type Counted } from './quota.js';
import { locksOfPublishers, occasionOf, writing, type Action } from './write.js';

export interface SaveOptions {
  /** Runs under the save's locks, on the data as it then is, and throws to call the save off. */
  precondition?: (view: Registry) => Promise<void>;
}

export interface Save extends SaveOptions, Claimant {
  action: Action;
  /** How many structures it holds: entities, names, references and the like. */
  size: number;
  confirmReferences: Confirm;
  /** Every existing entity that it would change. */
  touched: EntityRef[];
}

/** Those that the entities name, nested ones too, and their parents. */
export function touchedBy(entities: Entity[]): EntityRef[] {
  const refs = entities.flatMap((entity) => [...withDescendants(entity).map(refOf), parentOf(entity) ?? []].flat());
  return refs.filter(({ key }) => key !== '');
}

/** The counts that saving these could take past a limit. An entity is replaced whole, so it tells how many children it will have. */
function countedFor(entities: Entity[], quota: Quota, stewardships: Stewardships): Counted {
  const [all, kind] = [entities.flatMap(withDescendants), entities[0]?.kind];
  const parentsOf = (child: EntityKind, limit: number): string[] | undefined => {
    const children = new Map<string, number>();
    for (const entity of all.filter((one) => one.kind === child)) {
      const key = parentOf(entity)?.key ?? '';
      children.set(key, (children.get(key) ?? 0) + 1);
    }
    const keys = [...children].filter(([, count]) => kind === child || count > limit).map(([key]) => key);
    return keys.length > 0 ? keys : undefined;
  };
  return {
    businesses: kind === 'business' && entities.some((entity) => !stewardships.of(refOf(entity))) ? [] : undefined,
    tModels: kind === 'tModel' ? [] : undefined,
    servicesPerBusiness: parentsOf('service', quota.servicesPerBusiness),
    bindingsPerService: parentsOf('binding', quota.bindingsPerService),
  };
}

/** Any key but a generator's lies in the partition of one publisher, whose own lock is enough. */
export function claimsRoot({ submitted, names }: Save): boolean {
  return submitted[0]?.kind === 'tModel' && [...names.values()].some(isGenerator);
}

function locksOf(saves: Save[], ifFree: boolean): Lock[] {
  const locks = locksOfPublishers(new Set(saves.map(({ actor }) => actor.account.name)), { ifFree });
  return saves.some(claimsRoot) ? [...locks, { on: 'keys' }] : locks;
}

/**
 * Returns each save's entities as they are then stored. No two of the saves may touch the same entity. With `ifFree`,
 * it waits for no publisher's lock.
 */
export async function saveEntities<K extends EntityKind>(
  kind: K,
  saves: [Save, ...Save[]],
  { ifFree = false } = {},
): Promise<EntityTypes[K][][]> {
  const { registry } = saves[0].actor;
  const occasions = saves.map((save) => occasionOf(save.actor, save.action));

  return writing(registry, occasions, locksOf(saves, ifFree), async (write) => {
    const { db, view } = write;
    const { properties } = registry.node;
    const touched = saves.flatMap((save) => save.touched);
    const stewardships = await readStewardships(db, touched);
    for (const save of saves) {
      await save.confirmReferences(db);
      await save.precondition?.(view);
      const claimed = await claimKeys(db, save, stewardships);
      for (const ref of save.touched) if (!claimed.has(idOf(ref))) requireOwnership(save.actor, stewardships, ref);
    }

    const requests = saves.map(({ actor, submitted, names }) => {
      const stamp = { operator: properties.get('operatorName'), authorizedName: actor.account.authorizedName };
      const keyed = submitted.map((entity) => withKeys(entity, stamp, stewardships));
      return { actor, names, keyed, placed: lastPlacings(keyed) };
    });
    const entities = requests.flatMap(({ placed }) => placed);
    if (replicatingIn('v2', registry.node)) level(entities);
    const changes = requests.map(({ actor, names, placed }) =>
      placed.map((entity): Change => ({
        type: 'newData',
        entity,
        owner: actor.account.name,
        savedBy: actor.account.name,
        isNew: touched.length === 0,
        keyNames: namesIn(entity, names),
      })),
    );
    const projections = await projectionsIn(db, entities);
    await withinQuota(
      db,
      requests.map(({ actor, placed }) => [actor, countedFor(placed, enforcedQuotaOf(actor), stewardships)]),
      () => write.apply(...changes),
    );
    await checkProjections(db, projections);
    if (properties.get('hostingRedirectorValidation')) await checkRedirectors(db, entities);
    const keys = requests.flatMap(({ keyed }) => keyed.map(keyOf));
    // A transaction must not wait for the budget of replies. Writers are few, and their requests have a budget.
    const stored = await getEntities({ ...view, room: roomOf(view.room.limit) }, kind, keys);
    return requests.map(({ keyed }) => stored.splice(0, keyed.length));
  });
}
