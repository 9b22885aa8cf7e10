import { isCanonical, KEY_VALUED } from '../model/canonical-tmodels.js';
import type { EntityKind } from '../model/entities.js';
import type { ValuePlace } from '../model/key-places.js';
import { keyKindsOf } from '../model/value-sets.js';
import type { Queryable } from '../store/database/database.js';
import { readValueSets } from '../store/value-sets/lists.js';
import { objectsOf, walk } from '../support/walk.js';

export interface KeyValue extends ValuePlace {
  kinds: EntityKind[];
}

/** The sets that a message itself holds, which count in place of those that are stored. */
function setsIn(message: unknown): Map<string, EntityKind[] | undefined> {
  const sets = new Map<string, EntityKind[] | undefined>();
  walk(message, ({ tModelKey, categoryBag }) => {
    if (typeof tModelKey !== 'string' || categoryBag === undefined) return;
    const categories = objectsOf(categoryBag).map((one) => ({
      tModelKey: String(one.tModelKey),
      keyValue: String(one.keyValue),
    }));
    sets.set(tModelKey, keyKindsOf({ tModelKey, categoryBag: categories }));
  });
  return sets;
}

/** Those of a message's keyValues that belong to sets whose values are keys. */
export async function keyValuesAmong(db: Queryable, values: ValuePlace[], message: unknown): Promise<KeyValue[]> {
  if (values.length === 0) return [];
  const sets = new Map([...setsIn(message), ...KEY_VALUED]);
  const unknown = new Set(
    values.map(({ tModelKey }) => tModelKey).filter((key) => key && !sets.has(key) && !isCanonical(key)),
  );
  if (unknown.size > 0) {
    for (const set of await readValueSets(db, [...unknown])) sets.set(set.tModelKey, keyKindsOf(set));
  }
  return values.flatMap((value) => {
    const kinds = sets.get(value.tModelKey);
    return kinds ? [{ ...value, kinds }] : [];
  });
}
