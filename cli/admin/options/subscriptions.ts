import { end_subscriptions, get_subscriptionStatuses } from '../../../src/wire/admin/subscriptions.js';
import { table } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';

const toTheSecond = (time = ''): string => time.slice(0, 19).replace('T', ' ');

export const SUBSCRIPTION_OPTIONS: AdminOption[] = [
  {
    name: '-getSubscriptions',
    usage: '[-user USER]',
    summary:
      'Lists the subscriptions, with the last delivery and error of each. Times are UTC; -json adds the filters.',
    example: '-user uddi_publisher',
    flags: ['-user'],
    prepare(args) {
      const user = args.value('-user');
      return async (session) => {
        const { subscriptions, truncated } = await session.call(get_subscriptionStatuses, { user });
        const rows = subscriptions.map((one) => [
          one.subscriptionKey,
          one.owner,
          one.call,
          one.bindingKey === undefined ? 'polled' : (one.notificationInterval ?? ''),
          toTheSecond(one.expiresAfter),
          toTheSecond(one.deliveredAt),
          one.lastError ?? '',
        ]);
        return {
          text: table([['key', 'owner', 'filter', 'interval', 'expires', 'last delivery', 'error'], ...rows]),
          data: subscriptions,
          warnings: truncated ? ['There are more than one reply holds. Give -user.'] : [],
        };
      };
    },
  },
  {
    name: '-deleteSubscription',
    usage: 'KEY...',
    summary: 'Ends subscriptions, whoever owns them.',
    example: 'uddi:example.org:watch',
    prepare(args) {
      const keys = args.rest('KEY');
      return (session) => outputOf(session.call(end_subscriptions, { keys }));
    },
  },
];
