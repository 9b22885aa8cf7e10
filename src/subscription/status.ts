import type { Registry } from '../context/registry.js';
import { spellInV3 } from '../keys/spelling.js';
import type { SubscriptionStatuses } from '../model/subscriptions.js';
import { listSubscriptions } from '../store/subscriptions/subscriptions.js';
import { subscriptionFilter } from '../wire/v3/subscription.js';
import { parseXml, writeXml } from '../wire/xml.js';

/** Without an owner, everyone's. */
export async function getSubscriptionStatuses({ db, room }: Registry, owner?: string): Promise<SubscriptionStatuses> {
  const { items, more } = await listSubscriptions(db, room, owner);
  const subscriptions = (await spellInV3(db, items)).map(
    ({ subscription, savedAt, seenAt, toldAt, flushedAt, ...known }) => {
      const { subscriptionKey, bindingKey, notificationInterval, expiresAfter } = subscription;
      const [call] = parseXml(subscriptionFilter.write(subscription.filter)).children;
      const filter = call ? writeXml(call, '  ') : '';
      return {
        ...known,
        subscriptionKey,
        call: call?.name ?? '',
        filter,
        bindingKey,
        notificationInterval,
        expiresAfter,
      };
    },
  );
  return { truncated: more, subscriptions };
}
