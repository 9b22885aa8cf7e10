import { getHealth } from '../catalogue/health/health.js';
import type { Registry } from '../context/registry.js';
import type { BindingStatus } from '../model/health.js';
import type { Keys } from '../model/messages.js';
import { checkKeyCount } from './get-detail.js';

/** Unknown keys are left out. */
export async function getBindingStatuses(registry: Registry, { keys }: Keys): Promise<{ statuses: BindingStatus[] }> {
  checkKeyCount(keys);
  const health = await getHealth(registry, keys);
  return { statuses: [...health.values()].map(({ bindingKey, status }) => ({ bindingKey, status })) };
}
