/** An administrator sees and ends anyone's subscriptions. */
import type { Actor } from '../context/registry.js';
import { quote } from '../model/errors.js';
import type { Keys } from '../model/messages.js';
import { tryEitherKey } from '../model/v3-keys.js';
import { deleteSubscriptions, readSubscriptions } from '../store/subscriptions/subscriptions.js';
import { unknownSubscription } from '../subscription/results.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, done } from './administer.js';

export function endSubscriptions(actor: Actor, { keys: given }: Keys): Promise<Done> {
  const keys = given.map((text) => tryEitherKey('business', text) ?? '');
  return administer(actor, { name: 'end_subscriptions', keys }, async ({ db }) => {
    const found = await readSubscriptions(db, keys.filter(Boolean));
    const known = new Set(found.map(({ subscription }) => subscription.subscriptionKey));
    const unknown = given.find((_, index) => !known.has(keys[index] ?? ''));
    if (unknown !== undefined) throw unknownSubscription(quote(unknown));
    await deleteSubscriptions(db, keys);
    return done(known.size === 1 ? 'The subscription is ended.' : `The ${known.size} subscriptions are ended.`);
  });
}
