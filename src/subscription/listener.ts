/** Where a subscription's notifications go. A binding can change, so this is worked out for each delivery. */
import type { Registry } from '../context/registry.js';
import { getEntities } from '../inquiry/get-detail.js';
import { quote, UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { SubscriptionResultsList } from '../model/subscriptions.js';
import { allowedDestination } from '../soap/outbound.js';
import { call } from '../soap/outgoing.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { notifySubscriptionListener } from '../wire/v3/subscription.js';
import { viewForResults } from './results.js';

const TIMEOUT_MS = 20_000;
const LARGEST_ANSWER = 65_536;
const ONE_MAILBOX = /^[\w.!#$&'*+/=^`{|}~-]{1,64}@[a-z\d](?:[a-z\d.-]{0,251}[a-z\d])?$/i;

export interface Listener {
  address: string;
  /** The list has its keys in their v3 spelling. */
  notify(list: SubscriptionResultsList, signal: AbortSignal): Promise<unknown>;
}

function byMail({ mailer }: Registry, address: string): Listener {
  const mailbox = address
    .replace(/^mailto:|\?.*/gis, '')
    .replace(/%40/g, '@')
    .replace(/%2b/gi, '+');
  if (!ONE_MAILBOX.test(mailbox)) throw new UddiError('E_unsupported', `${quote(address)} is not one e-mail address.`);
  if (!mailer) {
    throw new UddiError('E_unsupported', 'This registry sends no e-mail. The setting UDDI_SMTP_URL would let it.');
  }
  return {
    address,
    notify: (list) =>
      mailer.send(
        mailbox,
        `UDDI subscription ${list.subscription.subscriptionKey}`,
        notifySubscriptionListener.request.write(list),
      ),
  };
}

/** Throws if the binding cannot be served, or is not the owner's. */
export async function listenerAt(registry: Registry, bindingKey: string, owner: string): Promise<Listener> {
  const ref = { kind: 'binding', key: bindingKey } as const;
  const steward = (await readStewardships(registry.db, [ref])).of(ref);
  if (!steward) throw unknownKey(ref);
  if (steward.owner !== owner) {
    throw new UddiError('E_userMismatch', `The binding ${bindingKey} belongs to another publisher.`, {
      keyKind: 'binding',
    });
  }
  const [binding] = await getEntities(viewForResults(registry), 'binding', [bindingKey]);
  const { value: address, URLType } = binding?.accessPoint ?? {};
  if (address === undefined) {
    throw new UddiError('E_unsupported', `The binding ${bindingKey} has no accessPoint to notify.`);
  }
  if (URLType === 'mailto' || /^mailto:/i.test(address)) return byMail(registry, address);
  const to = await allowedDestination(registry.node.properties, address, TIMEOUT_MS);
  return {
    address,
    notify: (list, signal) => call({ ...to, signal }, notifySubscriptionListener, list, { limit: LARGEST_ANSWER }),
  };
}
