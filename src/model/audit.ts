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

export interface LoggedAuditEntry extends Omit<AuditEntry, 'outcome'> {
  time: string;
  outcome: string;
}

/** Every condition that is given must hold. Times are ISO 8601; `since` is inclusive and `until` is not. */
export interface AuditFilter {
  user?: string;
  address?: string;
  key?: string;
  since?: string;
  until?: string;
  /** How many of the newest entries to return. */
  limit?: number;
}
