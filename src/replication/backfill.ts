/** A peer learns only what is in the journal, so what was saved without it is journalled as it now stands. */
import type { Sides } from '../model/changes.js';
import type { Payload } from '../model/replication.js';
import { assertionsOfBusinesses, type SignedSides } from '../store/entities/assertions.js';
import { keysInCustody } from '../store/entities/custody.js';
import type { Queryable } from '../store/database/database.js';
import type { Journal } from './journal.js';

export async function backfillEntities(db: Queryable, journal: Journal, kind: 'business' | 'tModel'): Promise<void> {
  for await (const keys of keysInCustody(db, kind)) await journal.recordAsStored(keys.map((key) => ({ kind, key })));
}

/** What makes these sides. Where they were signed, each has its own form of the assertion. */
export function asserting({ assertion, fromSide, toSide, fromSigned, toSigned }: SignedSides): Payload[] {
  const payloads: (Payload & Sides)[] =
    fromSigned || toSigned
      ? [
          { type: 'assert', assertion: fromSigned ?? assertion, fromSide, toSide: false },
          { type: 'assert', assertion: toSigned ?? assertion, fromSide: false, toSide },
        ]
      : [{ type: 'assert', assertion, fromSide, toSide }];
  return payloads.filter((payload) => payload.fromSide || payload.toSide);
}

/** The sides of assertions that these businesses have made. */
export async function restateSides(db: Queryable, journal: Journal, keys: string[]): Promise<void> {
  for (const made of await assertionsOfBusinesses(db, keys)) {
    const fromSide = made.fromSide && keys.includes(made.assertion.fromKey);
    const toSide = made.toSide && keys.includes(made.assertion.toKey);
    for (const payload of asserting({ ...made, fromSide, toSide })) await journal.originate(payload, true);
  }
}

/** What is referred to goes before what refers to it. */
export async function backfill(db: Queryable, journal: Journal): Promise<void> {
  await backfillEntities(db, journal, 'tModel');
  await backfillEntities(db, journal, 'business');
  for await (const keys of keysInCustody(db, 'business')) await restateSides(db, journal, keys);
}
