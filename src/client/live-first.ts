/** Orders endpoints by what the registry's checks have found. Another vendor's registry has none. */
import { HEALTH_STATUSES, type HealthStatus } from '../model/health.js';
import { get_bindingStatuses } from '../wire/binding-statuses.js';
import { isUnknownCall } from './key-directory.js';
import type { Endpoint } from './resolve.js';
import type { Session } from './session.js';

const KEYS_AT_ONCE = 1000;

export interface ResolveOptions {
  /** Those that are up come first and those that are down last, each with its `status`. None is left out. */
  liveFirst?: boolean;
}

export interface CheckedEndpoint extends Endpoint {
  status: HealthStatus;
}

async function statusesOf(session: Session, keys: string[]): Promise<Map<string, HealthStatus>> {
  const found = new Map<string, HealthStatus>();
  try {
    for (let start = 0; start < keys.length; start += KEYS_AT_ONCE) {
      const { statuses } = await session.inquire(get_bindingStatuses, {
        keys: keys.slice(start, start + KEYS_AT_ONCE),
      });
      for (const { bindingKey, status } of statuses) found.set(bindingKey, status);
    }
  } catch (error) {
    if (!isUnknownCall(error)) throw error;
  }
  return found;
}

export async function liveFirst(session: Session, endpoints: Endpoint[]): Promise<CheckedEndpoint[]> {
  const statuses = await statusesOf(
    session,
    endpoints.map(({ bindingKey }) => bindingKey),
  );
  return endpoints
    .map((endpoint) => ({ ...endpoint, status: statuses.get(endpoint.bindingKey) ?? 'unchecked' }))
    .sort((a, b) => HEALTH_STATUSES.indexOf(a.status) - HEALTH_STATUSES.indexOf(b.status));
}
