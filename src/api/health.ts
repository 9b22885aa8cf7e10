/** What the checks of access points have found. */
import { getDeadEndpoints, getHealth } from '../catalogue/health/health.js';
import { FAILURES_UNTIL_DOWN, HEALTH_STATUSES } from '../model/health.js';
import { unknownKey } from '../model/keys.js';
import { countingCursor, limit, writeCursor } from './paging.js';
import { keyParameter, required } from './parameters.js';
import { resource } from './resource.js';
import { boolean, described, integer, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

const bindingHealth = resource(
  {
    path: '/bindings/{key}/health',
    operationId: 'getBindingHealth',
    summary: "Whether a binding's access point answers.",
    parameters: { key: required(keyParameter('binding')) },
    reply: object('Health', {
      bindingKey: text,
      v3Key,
      status: oneOf(HEALTH_STATUSES),
      since: described(optional(text), 'The time of the first of the answers, or failures, that make the status.'),
      checkedAt: optional(text),
      failures: described(integer, `How many of the latest checks failed. With ${FAILURES_UNTIL_DOWN} it is down.`),
      reason: described(text, 'What the last check found, or why there is none.'),
      certificateExpires: described(optional(text), 'That of the last certificate that it showed.'),
    }),
  },
  async (registry, { key }) => {
    const health = (await getHealth(registry, [key])).get(key);
    if (!health) throw unknownKey({ kind: 'binding', key });
    return health;
  },
);

const deadEndpoint = object('DeadEndpoint', {
  bindingKey: text,
  v3Key,
  accessPoint: text,
  serviceKey: text,
  serviceName: text,
  businessKey: text,
  businessName: text,
  since: text,
  reason: text,
});

const deadEndpoints = resource(
  {
    path: '/dead-endpoints',
    operationId: 'getDeadEndpoints',
    summary: 'The bindings whose access points are down, the longest dead first.',
    parameters: { limit, cursor: countingCursor },
    reply: object('DeadEndpointPage', {
      items: list(deadEndpoint),
      nextCursor: described(optional(text), 'The cursor of the next page. The last page has none.'),
      checking: described(boolean, 'Checks are switched on. Otherwise the list is empty.'),
    }),
  },
  async (registry, { limit, cursor: skip = 0 }) => {
    const { endpoints: items, truncated, checking } = await getDeadEndpoints(registry, skip, limit);
    return { items, checking, nextCursor: truncated ? writeCursor([String(skip + items.length)]) : undefined };
  },
);

export const HEALTH_RESOURCES = [bindingHealth, deadEndpoints];
