/** An administrator cannot sign for a publisher, so a change that voids a signature must be asked for. */
import type { EntityRef } from '../model/entities.js';
import { badRequest } from '../model/errors.js';
import type { Queryable } from '../store/database/database.js';
import { readSignedHolders } from '../store/entities/signed.js';

const MOST_NAMED = 3;

/** The signed service and business that an entity lies in. */
export async function signedAround(db: Queryable, entity: EntityRef): Promise<EntityRef[]> {
  return (await readSignedHolders(db, [entity])).map(({ holder }) => holder);
}

export function requireUnsigned(signed: EntityRef[]): void {
  if (signed.length === 0) return;
  const named = signed.slice(0, MOST_NAMED).map(({ kind, key }) => `the ${kind} ${key}`);
  const more = signed.length > MOST_NAMED ? ` and ${signed.length - MOST_NAMED} more` : '';
  throw badRequest(`This would void the signature of ${named.join(', ')}${more}; -voidSignatures goes ahead.`);
}
