/** Wires notifications into a process: the mail relay, the notifier and its metrics. */
import type { Mailer, Registry } from '../context/registry.js';
import { messageOf } from '../model/errors.js';
import { TransportError } from '../soap/http.js';
import type { Notifications } from '../store/database/notifications.js';
import { countSubscriptions } from '../store/subscriptions/subscriptions.js';
import { Notifier } from '../subscription/notifier.js';
import type { Metrics } from './metrics.js';
import type { Settings } from './settings.js';

const PATIENCE_MS = 10_000;

export async function createMailer(settings: Settings): Promise<Mailer | undefined> {
  const url = settings.find('smtpUrl');
  if (url === undefined) return undefined;
  // Loaded only when needed, which spares other starts its time and memory.
  const { createTransport } = await import('nodemailer');
  const { hostname, username } = new URL(url);
  const onLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(hostname);
  const transport = createTransport({
    url,
    // A relay on this machine seldom has a certificate that can be verified, and a password goes elsewhere only over TLS.
    ignoreTLS: onLoopback,
    requireTLS: !onLoopback && username !== '',
    connectionTimeout: PATIENCE_MS,
    greetingTimeout: PATIENCE_MS,
    socketTimeout: 2 * PATIENCE_MS,
  });
  return {
    async send(to, subject, text) {
      await transport.sendMail({ from: settings.get('mailFrom'), to, subject, text }).catch((cause: unknown) => {
        throw new TransportError('connection', `The mail relay did not take the message: ${messageOf(cause)}`);
      });
    },
  };
}

export function startNotifier(registry: Registry, notifications: Notifications, metrics: Metrics): Notifier {
  metrics.gauge(
    'uddi_subscriptions',
    'Subscriptions that are only polled, are listening, or whose deliveries fail.',
    'state',
    async () => Object.entries(await countSubscriptions(registry.db).catch(() => ({}))),
  );
  const count = metrics.counter('uddi_notifications_total', 'Deliveries to listeners by this process.', 'outcome');
  const notifier = new Notifier(registry, notifications, count);
  notifier.start();
  return notifier;
}
