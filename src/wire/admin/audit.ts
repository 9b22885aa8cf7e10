import type { AuditFilter, LoggedAuditEntry } from '../../model/audit.js';
import { attribute, many, optional } from '../fields.js';
import { anyText, boolean, integer } from '../scalars.js';
import { admin, instant, namedKeys, operation } from './vocabulary.js';

export interface AuditLog {
  /** Older entries match too. */
  truncated: boolean;
  /** Oldest first. */
  entries: LoggedAuditEntry[];
  namedKeys?: string[];
}

const auditEntry = admin.struct<LoggedAuditEntry>('auditEntry', {
  time: attribute('time', anyText),
  user: attribute('user', anyText),
  address: attribute('address', anyText),
  requestId: attribute('requestId', anyText),
  action: attribute('action', anyText),
  outcome: attribute('outcome', anyText),
  detail: attribute('detail', anyText),
  keys: many(admin.simple('key', anyText)),
});

const auditLog = admin.struct<AuditLog>('auditLog', {
  truncated: attribute('truncated', boolean),
  entries: many(auditEntry),
  namedKeys,
});

export const get_auditLog = operation<AuditFilter, AuditLog>('get_auditLog', auditLog, {
  user: optional(attribute('user', anyText)),
  address: optional(attribute('address', anyText)),
  key: optional(attribute('key', anyText)),
  since: optional(attribute('since', instant)),
  until: optional(attribute('until', instant)),
  limit: optional(attribute('limit', integer)),
});
