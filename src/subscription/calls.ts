import type { Actor, Visit } from '../context/registry.js';
import { SUCCESS, type DispositionReport, type Keys } from '../model/messages.js';
import type { SubscriptionApi, Subscriptions } from '../model/subscriptions.js';
import { loggedIn } from '../publish/calls.js';
import { audited, publisherLocks } from '../publish/write.js';
import type { Handlers } from '../soap/calls.js';
import { tooLarge } from '../store/database/fitting.js';
import { deleteSubscriptions, listSubscriptions } from '../store/subscriptions/subscriptions.js';
import { getSubscriptionResults } from './get-results.js';
import { ownSubscription } from './ownership.js';
import { unknownSubscription } from './results.js';
import { saveSubscriptions } from './save.js';

/** This list cannot be truncated. */
async function getSubscriptions({ registry: { db, room }, account }: Actor): Promise<Subscriptions> {
  const { items, more } = await listSubscriptions(db, room, account.name);
  if (more) throw tooLarge(`The subscriptions of ${account.name}`, room);
  return { subscriptions: items.map(({ subscription }) => subscription) };
}

export function deleteOwnSubscriptions(actor: Actor, { keys }: Keys): Promise<DispositionReport> {
  return audited(actor, { name: 'delete_subscription', keys }, (transact) =>
    transact(publisherLocks(actor), async ({ db }) => {
      // One at a time, so that a key that is given twice is refused.
      for (const key of keys) {
        if (!(await ownSubscription(actor, db, key))) throw unknownSubscription(key);
        await deleteSubscriptions(db, [key]);
      }
      return SUCCESS;
    }),
  );
}

export const SUBSCRIPTION_CALLS: Handlers<Visit, SubscriptionApi> = {
  save_subscription: loggedIn(saveSubscriptions),
  get_subscriptions: loggedIn(getSubscriptions),
  get_subscriptionResults: loggedIn(getSubscriptionResults),
  delete_subscription: loggedIn(deleteOwnSubscriptions),
};
