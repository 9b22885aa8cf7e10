import type { Keys } from '../../model/messages.js';
import type { SubscriptionStatus, SubscriptionStatuses } from '../../model/subscriptions.js';
import { attribute, child, many, oneOrMore, optional } from '../fields.js';
import { anyText, boolean } from '../scalars.js';
import { admin, done, operation } from './vocabulary.js';

const subscriptionStatus = admin.struct<SubscriptionStatus>('subscriptionStatus', {
  subscriptionKey: attribute('subscriptionKey', anyText),
  owner: attribute('owner', anyText),
  call: attribute('call', anyText),
  bindingKey: optional(attribute('bindingKey', anyText)),
  notificationInterval: optional(attribute('notificationInterval', anyText)),
  expiresAfter: attribute('expiresAfter', anyText),
  deliveredAt: optional(attribute('deliveredAt', anyText)),
  failedAt: optional(attribute('failedAt', anyText)),
  lastError: optional(attribute('lastError', anyText)),
  filter: child(admin.simple('filter', anyText)),
});

const subscriptionStatuses = admin.struct<SubscriptionStatuses>('subscriptionStatuses', {
  truncated: attribute('truncated', boolean),
  subscriptions: many(subscriptionStatus),
});

export const get_subscriptionStatuses = operation<{ user?: string }, SubscriptionStatuses>(
  'get_subscriptionStatuses',
  subscriptionStatuses,
  { user: optional(attribute('user', anyText)) },
);

export const end_subscriptions = operation<Keys>('end_subscriptions', done, {
  keys: oneOrMore(admin.simple('key', anyText)),
});
