/** Saves one request, or several of one publisher as if they were one. */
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
import type { Counted } from '../store/entities/usage.js';
import { roomOf } from '../support/reply-budget.js';
import { checkEntityReferences } from '../taxonomy/references.js';
import { claimKeys, type Claimant } from './claims.js';
import { checkProjections, checkRedirectors, projectionsIn } from './links.js';
import { requireOwnership } from './ownership.js';
import { lastPlacings, withKeys } from './placing.js';
import { enforcedQuotaOf, withinQuota } from './quota.js';
import { occasionOf, publisherLocks, writing, type Action } from './write.js';

export interface SaveOptions {
  /** Runs under the save's locks, on the data as it then is, and throws to call the save off. */
  precondition?: (view: Registry) => Promise<void>;
}

export interface Save extends SaveOptions, Claimant {
  action: Action;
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

/** Returns each save's entities as they are then stored. No two of the saves may touch the same entity. */
export async function saveEntities<K extends EntityKind>(
  kind: K,
  saves: [Save, ...Save[]],
): Promise<EntityTypes[K][][]> {
  const [{ actor }] = saves;
  const { registry, account } = actor;
  const confirmReferences = await checkEntityReferences(
    actor,
    saves.flatMap(({ submitted }) => submitted),
  );
  const occasions = saves.map((save) => occasionOf(save.actor, save.action));

  // Any other key lies in the partition of one publisher, whose own lock is held.
  const claimsRoot = kind === 'tModel' && saves.some(({ names }) => [...names.values()].some(isGenerator));
  const locks: Lock[] = [...publisherLocks(actor), ...(claimsRoot ? [{ on: 'keys' as const }] : [])];

  return writing(registry, occasions, locks, async (write) => {
    const { db, view } = write;
    const { properties } = registry.node;
    await confirmReferences(db);
    for (const { precondition } of saves) await precondition?.(view);
    const touched = saves.flatMap((save) => save.touched);
    const stewardships = await readStewardships(db, touched);
    for (const save of saves) {
      const claimed = await claimKeys(db, save, stewardships);
      for (const ref of save.touched) if (!claimed.has(idOf(ref))) requireOwnership(actor, stewardships, ref);
    }

    const stamp = { operator: properties.get('operatorName'), authorizedName: account.authorizedName };
    const keyed = saves.map(({ submitted }) => submitted.map((entity) => withKeys(entity, stamp, stewardships)));
    const placed = keyed.map(lastPlacings);
    const entities = placed.flat();
    if (replicatingIn('v2', registry.node)) level(entities);
    const changeOf = (entity: Entity, request: number): Change => ({
      type: 'newData',
      entity,
      owner: account.name,
      isNew: touched.length === 0,
      keyNames: namesIn(entity, saves[request]?.names),
    });
    const projections = await projectionsIn(db, entities);
    await withinQuota(actor, db, countedFor(entities, enforcedQuotaOf(actor), stewardships), () =>
      write.apply(...placed.map((own, request) => own.map((entity) => changeOf(entity, request)))),
    );
    await checkProjections(db, projections);
    if (properties.get('hostingRedirectorValidation')) await checkRedirectors(db, entities);
    // A transaction must not wait for the budget of replies. Writers are few, and their requests have a budget.
    const stored = await getEntities({ ...view, room: roomOf(view.room.limit) }, kind, keyed.flat().map(keyOf));
    return keyed.map(({ length }) => stored.splice(0, length));
  });
}
