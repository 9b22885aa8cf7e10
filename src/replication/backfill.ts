/** A peer learns only what is in the journal, so what was saved without it is journalled as it now stands. */
import { assertionsOfBusinesses } from '../store/entities/assertions.js';
import { keysInCustody } from '../store/entities/custody.js';
import type { Queryable } from '../store/database/database.js';
import type { Journal } from './journal.js';

export async function backfillEntities(db: Queryable, journal: Journal, kind: 'business' | 'tModel'): Promise<void> {
  for await (const keys of keysInCustody(db, kind)) await journal.recordAsStored(keys.map((key) => ({ kind, key })));
}

/** The sides of assertions that these businesses have made. */
export async function restateSides(db: Queryable, journal: Journal, keys: string[]): Promise<void> {
  for (const { assertion, ...made } of await assertionsOfBusinesses(db, keys)) {
    const fromSide = made.fromSide && keys.includes(assertion.fromKey);
    const toSide = made.toSide && keys.includes(assertion.toKey);
    if (fromSide || toSide) await journal.originate({ type: 'assert', assertion, fromSide, toSide }, true);
  }
}

/** What is referred to goes before what refers to it. */
export async function backfill(db: Queryable, journal: Journal): Promise<void> {
  await backfillEntities(db, journal, 'tModel');
  await backfillEntities(db, journal, 'business');
  for await (const keys of keysInCustody(db, 'business')) await restateSides(db, journal, keys);
}
