import type { Quota } from './quota.js';

/** What a publisher is told of their own quota. */
export interface QuotaReport {
  /** Those that are enforced. -1 is no limit. */
  limits: Quota;
  /** The publisher's totals, and the figures of their fullest business and service. */
  usage: Quota;
}
