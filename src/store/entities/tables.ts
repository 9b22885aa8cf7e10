import type { EntityKind, EntityRef } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import { identifier, sql, type Sql } from '../database/sql.js';

export const TABLE_NAMES = { business: 'business', service: 'service', binding: 'binding', tModel: 'tmodel' } as const;

export function tableOf(kind: EntityKind): Sql {
  return identifier(TABLE_NAMES[kind]);
}

/** The search tables whose rows repeat an entity's place in the order. */
export const RANKED_TABLES: Record<EntityKind, string[]> = {
  business: ['business_name', 'business_reference'],
  service: ['service_name', 'service_reference', 'fingerprint'],
  binding: [],
  tModel: ['tmodel_name', 'tmodel_reference'],
};

export function uuids(keys: string[]): Sql {
  return sql`${keys.map(uuidOf)}::uuid[]`;
}

export function uuidsOfKind(refs: EntityRef[], kind: EntityKind): Sql {
  return uuids(refs.filter((ref) => ref.kind === kind).map(({ key }) => key));
}
