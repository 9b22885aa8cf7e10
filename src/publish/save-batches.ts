/**
 * Saves that come together share one transaction, and so one set of statements and one flush to disk. If that is
 * refused, each publisher's are tried together, and then each save alone, so that it gets its own answer.
 */
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { busy, codeOf, isRefusal } from '../model/errors.js';
import { uuidOf } from '../model/keys.js';
import type { Database } from '../store/database/database.js';
import { LOCK_TAKEN } from '../store/database/locks.js';
import { Batches, oneFor } from '../support/batches.js';
import { claimsRoot, saveEntities, type Save } from './save-entities.js';

const MOST_ENTITIES = 500;
/** A larger save keeps only its own publisher waiting. */
const LARGEST_SHARED = 50;

function take(waiting: Save[]): number {
  const taken = new Set<string>();
  let entities = 0;
  const end = waiting.findIndex(({ size, touched }) => {
    // Whatever the kind, since two saves may propose one key for a business and for a service.
    const ids = touched.map(({ key }) => uuidOf(key));
    entities += size;
    if (entities > MOST_ENTITIES || ids.some((id) => taken.has(id))) return true;
    for (const id of ids) taken.add(id);
    return false;
  });
  return end < 0 ? waiting.length : end;
}

type Saver<K extends EntityKind> = (save: Save) => Promise<EntityTypes[K][]>;

function batchesOf<K extends EntityKind>(
  kind: K,
  options: { ifFree: boolean },
  otherwise: Saver<K>,
): Batches<Save, EntityTypes[K][]> {
  return new Batches<Save, EntityTypes[K][]>({
    work: 'writes',
    refuse: busy,
    take,
    run: (saves) =>
      saveEntities(kind, saves, options).catch((error: unknown) => {
        // After E_busy the commit may have taken effect.
        if (isRefusal(error, 'E_busy') || (saves.length === 1 && codeOf(error) !== LOCK_TAKEN)) throw error;
        return saves.map(otherwise);
      }),
  });
}

function saverFor<K extends EntityKind>(kind: K): Saver<K> {
  const routeOf = ({ actor }: Save): string => JSON.stringify([actor.registry.conventions, actor.caller.route]);
  const ownOf = (save: Save): string => routeOf(save) + save.actor.account.name;
  const alone: Saver<K> = async (save) => (await saveEntities(kind, [save])).flat();
  const own = batchesOf(kind, { ifFree: false }, alone);
  const withOwn: Saver<K> = (save) => own.join(save, ownOf(save));
  const common = batchesOf(kind, { ifFree: true }, withOwn);
  return (save) => {
    if (save.precondition) return alone(save);
    const keepsApart = save.size > LARGEST_SHARED || claimsRoot(save) || own.isBusy(ownOf(save));
    return keepsApart ? withOwn(save) : common.join(save, routeOf(save));
  };
}

export function saverOf<K extends EntityKind>(kind: K): Saver<K> {
  const saverIn = oneFor<Database, Saver<K>>(() => saverFor(kind));
  return (save) => saverIn(save.actor.registry.db)(save);
}
