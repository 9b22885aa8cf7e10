import type { ErrorCode } from './errors.js';

export interface AuditEntry {
  user: string;
  address: string;
  requestId: string;
  /** The name of the call. */
  action: string;
  keys: string[];
  outcome: ErrorCode;
  /** The reason for a refusal, or what an administrator changed. Never a secret. */
  detail: string;
}
