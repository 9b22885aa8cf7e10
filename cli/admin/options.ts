import type { AdminOption } from './option.js';
import { AUDIT_OPTIONS } from './options/audit.js';
import { BACKUP_OPTIONS } from './options/backup.js';
import { ENDPOINT_OPTIONS } from './options/endpoints.js';
import { ENTITY_OPTIONS } from './options/entities.js';
import { EXPORT_OPTIONS } from './options/export.js';
import { IMPORT_OPTIONS } from './options/import.js';
import { PROPERTY_OPTIONS } from './options/properties.js';
import { QUOTA_OPTIONS } from './options/quotas.js';
import { REPLICATION_OPTIONS } from './options/replication.js';
import { SUBSCRIPTION_OPTIONS } from './options/subscriptions.js';
import { TAXONOMY_OPTIONS } from './options/taxonomies.js';
import { USER_OPTIONS } from './options/users.js';

/** In the order of the help. */
// prettier-ignore
export const OPTIONS: AdminOption[] = [
  ...PROPERTY_OPTIONS,
  ...USER_OPTIONS,
  ...QUOTA_OPTIONS,
  ...TAXONOMY_OPTIONS,
  ...ENTITY_OPTIONS,
  ...SUBSCRIPTION_OPTIONS,
  ...ENDPOINT_OPTIONS,
  ...IMPORT_OPTIONS,
  ...EXPORT_OPTIONS,
  ...BACKUP_OPTIONS,
  ...AUDIT_OPTIONS,
  ...REPLICATION_OPTIONS,
];
