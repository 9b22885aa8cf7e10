/** What the checks have found. While they are off, that is out of date, and every endpoint is unchecked. */
import type { Registry } from '../../context/registry.js';
import type { DeadEndpoints, Health, HealthStatus } from '../../model/health.js';
import type { Properties } from '../../model/properties.js';
import {
  countBindings,
  countByStatus,
  readChecks,
  readDeadEndpoints,
  type CheckedBinding,
} from '../../store/catalogue/endpoint-checks.js';
import { mayCheck, urlToCheck } from './probe.js';

export function isChecking({ node }: Registry): boolean {
  return node.properties.get('endpointCheckSeconds') > 0;
}

function obstacleTo(properties: Properties, address: string | null): string | undefined {
  const url = urlToCheck(address);
  if (!url) return 'Only HTTP access points are checked.';
  if (properties.get('endpointCheckSeconds') === 0) {
    return 'Checks are off, since the property endpointCheckSeconds is 0.';
  }
  return mayCheck(properties, url) ? undefined : 'The property outboundAllowList does not allow its host.';
}

function healthOf(properties: Properties, { key, address, health }: CheckedBinding): Health {
  const obstacle = obstacleTo(properties, address);
  if (health && obstacle === undefined) return health;
  const reason = obstacle ?? 'Its turn has not come, or its host leads to no address that outboundAllowList allows.';
  return { bindingKey: key, status: 'unchecked', failures: 0, reason };
}

/** By the key of each binding that exists. */
export async function getHealth({ inquiryDb, node }: Registry, keys: string[]): Promise<Map<string, Health>> {
  const bindings = keys.length === 0 ? [] : await readChecks(inquiryDb, keys);
  return new Map(bindings.map((binding) => [binding.key, healthOf(node.properties, binding)]));
}

/** The longest dead first. */
export async function getDeadEndpoints(registry: Registry, skip = 0, limit = Infinity): Promise<DeadEndpoints> {
  if (!isChecking(registry)) return { checking: false, endpoints: [], truncated: false };
  const { inquiryDb, room, maxRows } = registry;
  const { items, more } = await readDeadEndpoints(inquiryDb, room, skip, Math.min(limit, maxRows));
  return { checking: true, endpoints: items, truncated: more };
}

/** Of all bindings. Nothing while checks are off. */
export async function countEndpoints(registry: Registry): Promise<Partial<Record<HealthStatus, number>>> {
  if (!isChecking(registry)) return {};
  const [{ up = 0, down = 0 }, all] = await Promise.all([countByStatus(registry.db), countBindings(registry.db)]);
  return { up, down, unchecked: Math.max(0, all - up - down) };
}
