import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../context/registry.js';
import { isAdministrator } from '../model/accounts.js';
import { badRequest, UddiError } from '../model/errors.js';
import { namesIn } from '../model/key-places.js';
import { newKey } from '../model/keys.js';
import {
  type StoredSubscription,
  type Subscription,
  type SubscriptionFilter,
  type Subscriptions,
} from '../model/subscriptions.js';
import { instantOf, secondsIn } from '../model/xsd-time.js';
import { checkCompletionStatus } from '../publish/assertion-status.js';
import { claimName } from '../publish/claims.js';
import { audited, publisherLocks } from '../publish/write.js';
import { TransportError } from '../soap/http.js';
import { settleChanges } from '../store/change-log/settle.js';
import type { Queryable } from '../store/database/database.js';
import { insertKeyNames, readKeysInUse } from '../store/entities/key-names.js';
import { seedMatches } from '../store/subscriptions/matches.js';
import { countOwned, deleteSubscriptions, writeSubscription } from '../store/subscriptions/subscriptions.js';
import { walk } from '../support/walk.js';
import { filterOf } from './filters.js';
import { listenerAt } from './listener.js';
import { ownSubscription } from './ownership.js';
import { MOST_ENTITIES, unknownSubscription, viewForResults } from './results.js';

const DAY_MS = 86_400_000;
const USUAL_DAYS = 30;
const MOST_DAYS = 365;
const LARGEST_FILTER = 65_536;
const MOST_PER_REQUEST = 1000;

type Granted = StoredSubscription['subscription'];

function expiryOf({ expiresAfter }: Subscription, old?: Granted): string {
  const inDays = (days: number): string => instantOf(Date.now() + days * DAY_MS);
  if (expiresAfter === undefined) {
    return old && old.expiresAfter > inDays(USUAL_DAYS) ? old.expiresAfter : inDays(USUAL_DAYS);
  }
  if (expiresAfter <= inDays(0)) throw new UddiError('E_invalidTime', `The expiresAfter, ${expiresAfter}, has passed.`);
  return expiresAfter < inDays(MOST_DAYS) ? expiresAfter : inDays(MOST_DAYS);
}

/** As JSON would give it back, and with no token in it. */
function storable(filter: SubscriptionFilter): SubscriptionFilter {
  walk(filter, (part) => {
    for (const name in part) if (name === 'authInfo' || part[name] === undefined) Reflect.deleteProperty(part, name);
  });
  if (JSON.stringify(filter).length <= LARGEST_FILTER) return filter;
  throw new UddiError('E_unsupported', `A subscriptionFilter may take up to ${LARGEST_FILTER} characters. Split it.`);
}

/** A renewal without a filter keeps all that it leaves out. */
function granted(asked: Subscription, old?: Granted): Granted {
  const whole = asked.filter ? asked : { ...old, ...asked };
  const { filter, bindingKey, maxEntities = 0, notificationInterval = bindingKey && 'PT1M' } = whole;
  if (!filter) throw badRequest('A new subscription needs a subscriptionFilter.');
  return {
    ...whole,
    subscriptionKey: asked.subscriptionKey || newKey('business'),
    filter: storable(filter),
    notificationInterval:
      notificationInterval && ((secondsIn(notificationInterval) ?? 0) < 1 ? 'PT1S' : notificationInterval),
    maxEntities: maxEntities > 0 ? Math.min(maxEntities, MOST_ENTITIES) : undefined,
    expiresAfter: expiryOf(asked, old),
  };
}

async function claim(actor: Actor, db: Queryable, { subscriptionKey: key, filter }: Subscription): Promise<void> {
  const name = actor.registry.keyNames?.get(key);
  if (name === undefined || !filter) throw unknownSubscription(key);
  const [other] = await readKeysInUse(db, [key]);
  if (other) {
    throw new UddiError('E_invalidKeyPassed', `The key ${name} is that of a ${other.kind}, not of a subscription.`);
  }
  await claimName(db, actor, name);
}

/** The keys that a filter names must be known. */
async function seed(actor: Actor, db: Queryable, { subscriptionKey, filter }: Granted, now: string): Promise<void> {
  const view = { ...viewForResults(actor.registry), inquiryDb: db };
  checkCompletionStatus(filter.get_assertionStatusReport ?? {}, view.conventions);
  const asked = filterOf(view, filter, actor.account.name);
  const watch = await asked.watch();
  await asked.check();
  const most = view.node.properties.get('subscriptionMaxMatches');
  if ((await seedMatches(db, subscriptionKey, watch, now, most + 1)) <= most) return;
  const message = `The subscriptionFilter matches more than ${most} entities. Narrow it, or have the property subscriptionMaxMatches raised.`;
  throw new UddiError('E_resultSetTooLarge', message);
}

async function saveOne(actor: Actor, db: Queryable, asked: Subscription, now: string): Promise<Granted> {
  const key = asked.subscriptionKey;
  const old = key === '' ? undefined : (await ownSubscription(actor, db, key))?.subscription;
  if (key !== '' && !old) await claim(actor, db, asked);
  const subscription = granted(asked, old);
  const anew = !isDeepStrictEqual(old?.filter, subscription.filter);
  if (anew && key !== '') await deleteSubscriptions(db, [key]);
  await writeSubscription(db, actor.account.name, subscription, now);
  await insertKeyNames(db, namesIn(subscription, actor.registry.keyNames) ?? new Map());
  if (anew) await seed(actor, db, subscription, now);
  return subscription;
}

/** A name that cannot be looked up just now is no reason to refuse. */
async function checkListener({ registry, account }: Actor, bindingKey: string): Promise<void> {
  await listenerAt(registry, bindingKey, account.name).catch((error: unknown) => {
    if (!(error instanceof TransportError)) throw error;
  });
}

export function saveSubscriptions(actor: Actor, { subscriptions }: Subscriptions): Promise<Subscriptions> {
  const { registry, account } = actor;
  return audited(
    actor,
    { name: 'save_subscription', keys: subscriptions.map((one) => one.subscriptionKey) },
    async (transact) => {
      if (subscriptions.length > MOST_PER_REQUEST) {
        throw new UddiError('E_accountLimitExceeded', `One request may save up to ${MOST_PER_REQUEST} subscriptions.`);
      }
      for (const key of new Set(subscriptions.flatMap(({ bindingKey }) => bindingKey ?? []))) {
        await checkListener(actor, key);
      }
      const now = await settleChanges(registry.db);
      return transact(publisherLocks(actor), async (write) => {
        const before = await countOwned(write.db, account.name);
        const saved: Granted[] = [];
        for (const asked of subscriptions) saved.push(await saveOne(actor, write.db, asked, now));
        const [count, most] = [
          await countOwned(write.db, account.name),
          registry.node.properties.get('subscriptionsPerPublisher'),
        ];
        if (count > Math.max(most, before) && !isAdministrator(account)) {
          const message = `The limit on subscriptions is ${most}, and this request would make ${count} for ${account.name}.`;
          throw new UddiError('E_accountLimitExceeded', `${message} The property subscriptionsPerPublisher sets it.`);
        }
        write.audit(saved.map((one) => one.subscriptionKey));
        return { subscriptions: saved };
      });
    },
  );
}
