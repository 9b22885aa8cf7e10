/**
 * A publisher's saves take turns anyway. Those that wait for the same turn share one transaction, and so one set of
 * statements and one flush to disk. If that is refused, each is tried alone, and gets its own answer.
 */
import { Batches } from '../support/batches.js';
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { withDescendants } from '../model/entity-tree.js';
import { busy, UddiError } from '../model/errors.js';
import { uuidOf } from '../model/keys.js';
import type { Database } from '../store/database/database.js';
import { saveEntities, type Save } from './save-entities.js';

const MOST_ENTITIES = 500;

function take(waiting: Save[]): number {
  const taken = new Set<string>();
  let entities = 0;
  const end = waiting.findIndex(({ submitted, touched }) => {
    // Whatever the kind, since two saves may propose one key for a business and for a service.
    const ids = touched.map(({ key }) => uuidOf(key));
    entities += submitted.flatMap(withDescendants).length;
    if (entities > MOST_ENTITIES || ids.some((id) => taken.has(id))) return true;
    for (const id of ids) taken.add(id);
    return false;
  });
  return end < 0 ? waiting.length : end;
}

async function run<K extends EntityKind>(kind: K, saves: [Save, ...Save[]]): Promise<Promise<EntityTypes[K][]>[]> {
  try {
    return (await saveEntities(kind, saves)).map((stored) => Promise.resolve(stored));
  } catch (error) {
    // After E_busy the commit may have taken effect.
    if (saves.length === 1 || (error instanceof UddiError && error.code === 'E_busy')) throw error;
    return saves.map((save) => saveAlone(kind, save));
  }
}

async function saveAlone<K extends EntityKind>(kind: K, save: Save): Promise<EntityTypes[K][]> {
  return (await saveEntities(kind, [save])).flat();
}

export function saverOf<K extends EntityKind>(kind: K): (save: Save) => Promise<EntityTypes[K][]> {
  const byDatabase = new WeakMap<Database, Batches<Save, EntityTypes[K][]>>();
  return (save) => {
    const { registry, account, caller } = save.actor;
    // A slow validator must hold up no save but its own.
    if (save.precondition || registry.node.properties.get('externalValidation')) return saveAlone(kind, save);
    const batches =
      byDatabase.get(registry.db) ??
      new Batches({ work: 'writes', refuse: busy, take, run: (saves) => run(kind, saves) });
    byDatabase.set(registry.db, batches);
    return batches.join(JSON.stringify([account, registry.conventions, caller.route]), save);
  };
}
