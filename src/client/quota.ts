/** Asks a publishing endpoint for the publisher's quota. This is no UDDI call, so any failure means "not known". */
import { QUOTA_LIMITS, type Quota } from '../model/quota.js';
import type { QuotaReport } from '../model/quota-report.js';
import { readBody } from '../soap/body.js';
import { exchange, type Destination } from '../soap/http.js';

const LARGEST_REPORT = 2 ** 16;

function fieldOf(value: unknown, name: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, name) : undefined;
}

function isQuota(value: unknown): value is Quota {
  return QUOTA_LIMITS.every((limit) => Number.isInteger(fieldOf(value, limit)));
}

/** With an empty token, the destination's HTTP Basic credentials say who asks. */
export function askQuota(to: Destination, token: string): Promise<QuotaReport | undefined> {
  const url = Object.assign(new URL(to.url), { search: 'quota' }).href;
  const headers = token === '' ? {} : { Authorization: `Bearer ${token}` };
  return exchange({ ...to, url }, { method: 'GET', headers }, async (response) => {
    const report: unknown = JSON.parse((await readBody(response, LARGEST_REPORT)).toString());
    const [limits, usage] = [fieldOf(report, 'limits'), fieldOf(report, 'usage')];
    return isQuota(limits) && isQuota(usage) ? { limits, usage } : undefined;
  }).catch(() => undefined);
}
