/** Whose history an entity's is. Earlier versions are for its owner and administrators alone. */
import type { Actor } from '../context/registry.js';
import { isAdministrator } from '../model/accounts.js';
import type { EntityRef } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import { unknownKey, uuidOf } from '../model/keys.js';
import { NOW, planForHolders } from '../store/change-log/states.js';
import { readLastDeletion, readLastNames, readLastOfOthers, type Span } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';

export interface Subject extends EntityRef {
  name: string;
  exists: boolean;
  /** Null if another node has custody, or nobody knows any more. */
  owner: string | null;
  /** The versions that the reader may see. */
  span: Span;
}

/** An entity in a sentence. */
export function mention({ kind, key, name }: EntityRef & { name?: string }): string {
  return `${kind} ${name ? `${quote(name)} (${key})` : key}`;
}

/** On the primary, in one view, so that no write falls between two of the reads. */
export function readingLog<T>({ registry }: Actor, work: (db: Queryable) => Promise<T>): Promise<T> {
  return registry.db.snapshot(async (db) => {
    await planForHolders(db);
    return work(db);
  });
}

export async function subjectOf({ account }: Actor, db: Queryable, { kind, key }: EntityRef): Promise<Subject> {
  const ref = { kind, key };
  const deletion = await readLastDeletion(db, ref);
  // What was deleted from a business goes with it to a new owner.
  const holder: EntityRef[] = deletion?.businessKey ? [{ kind: 'business', key: deletion.businessKey }] : [];
  const stewardships = await readStewardships(db, [ref, ...holder]);
  const present = stewardships.of(ref);
  const last = present ?? (holder[0] && stewardships.of(holder[0])) ?? deletion;
  if (!last) throw unknownKey(ref);

  const everything = isAdministrator(account);
  if (!everything && last.owner !== account.name) {
    const details = { keyKind: kind, subject: key };
    if (present && deletion?.owner === account.name) {
      const message = `The key ${key} has been taken since your ${kind} was deleted: another publisher has it now.`;
      throw new UddiError('E_userMismatch', message, details);
    }
    const erased = !present && deletion?.erased ? ' It was deleted, and its history has been purged.' : '';
    const message = `The history of the ${kind} ${key} is for its owner and administrators alone.${erased}`;
    throw new UddiError('E_userMismatch', message, details);
  }
  const to = present ? NOW : (deletion?.version ?? NOW);
  // Whoever takes a key does not inherit what others had under it.
  const from = 1 + (everything ? 0 : await readLastOfOthers(db, key, account.name, to));
  const name = (await readLastNames(db, [uuidOf(key)])).find((one) => one.kind === kind)?.name ?? '';
  return { ...ref, name, exists: present !== undefined, owner: last.owner, span: { from, to } };
}
