/** Names for the keys and codes in a history, those of deleted entities too. */
import type { Registry } from '../context/registry.js';
import { describeReferences } from '../inquiry/taxonomies.js';
import type { EntityRow } from '../model/change-log.js';
import type { KeyedReference } from '../model/entities.js';
import { tryAnyKey, uuidOf } from '../model/keys.js';
import { readLastNames } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import type { Words } from './fields.js';
import { nameOfRow } from './state.js';

function codeOf({ tModelKey, keyValue }: KeyedReference): string {
  return `${tModelKey} ${keyValue}`;
}

/** Leaves keys as they are, so that two entities of one name are told apart. */
export const BARE: Words = {
  name: (key) => key,
  value: ({ keyName, keyValue }) => JSON.stringify([keyName, keyValue]),
};

/**
 * Runs `phrase` twice: to learn which words it needs, and with them. The rows that are compared give
 * their own names. No other deleted binding is named: its name is its address, and anyone can put its key into an entity.
 */
export async function inWords<T>(
  registry: Registry,
  db: Queryable,
  compared: EntityRow[],
  phrase: (words: Words) => T,
): Promise<T> {
  const keys = new Set<string>();
  const references = new Map<string, KeyedReference>();
  phrase({
    name(key) {
      keys.add(key);
      return key;
    },
    value(reference) {
      references.set(codeOf(reference), reference);
      keys.add(reference.keyValue);
      return reference.keyValue;
    },
  });
  const named = await readLastNames(
    db,
    [...keys].flatMap((key) => tryAnyKey(key) ?? []),
  );
  const told = named.filter(({ kind, exists }) => exists || kind !== 'binding');
  const names = new Map(told.toReversed().map(({ key, name }) => [uuidOf(key), name]));
  for (const row of compared) names.set(uuidOf(row.key), nameOfRow(row));
  const described = await describeReferences({ ...registry, inquiryDb: db }, [...references.values()]);
  const meanings = new Map(described.map((one) => [codeOf(one), one.description]));
  const name = (key: string): string => names.get(uuidOf(tryAnyKey(key) ?? '')) || key;
  return phrase({
    name,
    value(reference) {
      const { keyName, keyValue } = reference;
      const notes = new Set([meanings.get(codeOf(reference)), keyName].filter((one) => one && one !== keyValue));
      return notes.size > 0 ? `${name(keyValue)} (${[...notes].join(', ')})` : name(keyValue);
    },
  });
}
