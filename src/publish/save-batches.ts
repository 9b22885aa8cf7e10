/**
 * Saves that come together share one transaction, and so one set of statements and one flush to disk. If that is
 * refused, each publisher's are tried together, and then each save alone, so that it gets its own answer.
 */
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { busy, isRefusal } from '../model/errors.js';
import { uuidOf } from '../model/keys.js';
import type { Database } from '../store/database/database.js';
import { LockTaken } from '../store/database/locks.js';
import { Batches, oneFor } from '../support/batches.js';
import { claimsRoot, saveEntities, type Save } from './save-entities.js';

const LARGEST_BATCH = 2000;
/** A larger save shares a transaction only with its own publisher's. */
const LARGEST_SHARED = 250;

function take(waiting: Save[]): number {
  const taken = new Set<string>();
  let sum = 0;
  const end = waiting.findIndex(({ size, touched }) => {
    // Whatever the kind, since two saves may propose one key for a business and for a service.
    const ids = touched.map(({ key }) => uuidOf(key));
    sum += size;
    if (sum > LARGEST_BATCH || ids.some((id) => taken.has(id))) return true;
    for (const id of ids) taken.add(id);
    return false;
  });
  return end < 0 ? waiting.length : end;
}

type Saver<K extends EntityKind> = (save: Save) => Promise<EntityTypes[K][]>;

function batchesOf<K extends EntityKind>(kind: K, across: boolean, retry: Saver<K>): Batches<Save, EntityTypes[K][]> {
  return new Batches<Save, EntityTypes[K][]>({
    work: 'writes',
    refuse: busy,
    take,
    overtaking: across,
    gathering: true,
    run: (saves) =>
      saveEntities(kind, saves, { ifFree: across }).catch((error: unknown) => {
        // After E_busy the commit may have taken effect.
        if (isRefusal(error, 'E_busy') || (saves.length === 1 && !(error instanceof LockTaken))) throw error;
        return saves.map(retry);
      }),
  });
}

function routeOf({ actor }: Save): string {
  return JSON.stringify([actor.registry.conventions, actor.caller.route]);
}

function publisherOf(save: Save): string {
  return routeOf(save) + save.actor.account.name;
}

function saverFor<K extends EntityKind>(kind: K): Saver<K> {
  const alone: Saver<K> = async (save) => (await saveEntities(kind, [save])).flat();
  const ofOnePublisher = batchesOf(kind, false, alone);
  const ofAllPublishers = batchesOf(kind, true, (save) => ofOnePublisher.join(save, publisherOf(save)));
  return (save) => {
    if (save.precondition) return alone(save);
    const publisher = publisherOf(save);
    const keepsApart = save.size > LARGEST_SHARED || claimsRoot(save) || ofOnePublisher.isBusy(publisher);
    return keepsApart ? ofOnePublisher.join(save, publisher) : ofAllPublishers.join(save, routeOf(save));
  };
}

export function saverOf<K extends EntityKind>(kind: K): Saver<K> {
  const saverIn = oneFor<Database, Saver<K>>(() => saverFor(kind));
  return (save) => saverIn(save.actor.registry.db)(save);
}
