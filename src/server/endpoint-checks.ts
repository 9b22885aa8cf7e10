/** Wires the checks of access points, and their metrics, into a process. */
import { Checker } from '../catalogue/health/checker.js';
import { countEndpoints } from '../catalogue/health/health.js';
import type { Registry } from '../context/registry.js';
import type { Notifications } from '../store/database/notifications.js';
import type { Metrics } from './metrics.js';

export function startChecker(registry: Registry, notifications: Notifications, metrics: Metrics): Checker {
  metrics.gauge('uddi_endpoints', 'Bindings that are up, down or unchecked, while checks are on.', 'status', async () =>
    Object.entries(await countEndpoints(registry).catch(() => ({}))),
  );
  const count = metrics.counter('uddi_endpoint_checks_total', 'Checks of access points by this process.', 'outcome');
  const checker = new Checker(registry, notifications, count);
  checker.start();
  return checker;
}
