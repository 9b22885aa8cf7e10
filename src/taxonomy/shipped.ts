import { readFile } from 'node:fs/promises';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { PlacedValue } from '../model/value-sets.js';
import { packageFile } from '../support/package-files.js';
import type { Queryable } from '../store/database/database.js';
import { readValues, replaceValues } from '../store/value-sets/lists.js';
import type { Entry } from './file/entries.js';
import { readValueSetFile } from './file/index.js';
import { treeOf } from './file/tree.js';

export interface ValueList {
  values: PlacedValue[];
  complete: boolean;
}

const SHIPPED: Record<string, { file?: string; complete: boolean }> = {
  [CANONICAL.types]: { file: 'uddi-types.txt', complete: true },
  [CANONICAL.iso3166]: { file: 'iso-3166.txt', complete: true },
  [CANONICAL.naics2017]: { file: 'naics-2017.txt', complete: true },
  [CANONICAL.naics1997]: { file: 'naics-1997.txt', complete: false },
  // UNSPSC's list is not known to be free to redistribute.
  [CANONICAL.unspsc]: { complete: false },
};

/** Undefined if no list ships for the tModel. */
export async function shippedList(tModelKey: string): Promise<ValueList | undefined> {
  const shipped = SHIPPED[tModelKey];
  if (!shipped) return undefined;
  const { file, complete } = shipped;
  return {
    values: file ? (await readValueSetFile(await readFile(packageFile(`taxonomy-data/${file}`)))).values : [],
    complete,
  };
}

export async function loadShippedValueSets(db: Queryable): Promise<void> {
  for (const tModelKey of Object.keys(SHIPPED)) {
    const list = await shippedList(tModelKey);
    if (list) await replaceValues(db, tModelKey, list.values, list.complete);
  }
}

function entriesOf(values: PlacedValue[]): Entry[] {
  return values.map((one) => ({ ...one, parent: values[one.parentPosition - 1]?.value ?? '', line: one.position }));
}

/** For a list that has grown since it was loaded. What an administrator has added or reworded stays. */
export async function addShippedValues(db: Queryable, tModelKey: string): Promise<void> {
  const [shipped, stored] = [await shippedList(tModelKey), await readValues(db, tModelKey)];
  if (!shipped || stored.length === 0) return;
  const merged = new Map(entriesOf(shipped.values).map((entry) => [entry.value, entry]));
  for (const entry of entriesOf(stored)) {
    merged.set(entry.value, { ...entry, parent: merged.get(entry.value)?.parent ?? entry.parent });
  }
  await replaceValues(db, tModelKey, treeOf([...merged.values()]), shipped.complete);
}
