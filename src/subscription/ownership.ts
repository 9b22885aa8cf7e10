import type { Actor } from '../context/registry.js';
import { UddiError } from '../model/errors.js';
import type { StoredSubscription } from '../model/subscriptions.js';
import type { Queryable } from '../store/database/database.js';
import { readSubscriptions } from '../store/subscriptions/subscriptions.js';

/** Undefined if there is none, or it has expired. Another's is refused. */
export async function ownSubscription(
  { account }: Actor,
  db: Queryable,
  key: string,
): Promise<StoredSubscription | undefined> {
  const [stored] = await readSubscriptions(db, [key]);
  if (!stored || stored.owner === account.name) return stored;
  throw new UddiError('E_userMismatch', `The subscription ${key} belongs to another publisher.`, { subject: key });
}
