/** Whether a binding's access point answers. */

/** From the likeliest to answer to the least. */
export const HEALTH_STATUSES = ['up', 'unchecked', 'down'] as const;
export type HealthStatus = (typeof HEALTH_STATUSES)[number];

export const FAILURES_UNTIL_DOWN = 3;

/** What one check found. */
export interface Finding {
  answered: boolean;
  reason: string;
  certificateExpires?: string;
}

export interface BindingStatus {
  bindingKey: string;
  status: HealthStatus;
}

export interface Health extends BindingStatus {
  /** The first of the answers, or of the failures, that make the status. */
  since?: string;
  checkedAt?: string;
  /** How many of the latest checks failed. */
  failures: number;
  /** What the last check found, or why there is none. */
  reason: string;
  certificateExpires?: string;
}

export interface DeadEndpoint {
  bindingKey: string;
  accessPoint: string;
  serviceKey: string;
  serviceName: string;
  businessKey: string;
  businessName: string;
  since: string;
  reason: string;
}

export interface DeadEndpoints {
  /** Checks are switched on. */
  checking: boolean;
  endpoints: DeadEndpoint[];
  /** More follow these. */
  truncated: boolean;
}
