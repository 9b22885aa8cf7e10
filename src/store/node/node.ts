/** What every process caches: the node's identity, its properties, quota groups and replication configuration. */
import type { QuotaGroup } from '../../model/quota.js';
import type { Queryable } from '../database/database.js';
import { announce } from '../database/notifications.js';
import { sql } from '../database/sql.js';

export interface StoredNode {
  revision: string;
  businessKey: string;
  properties: [name: string, value: string][];
  quotaGroups: QuotaGroup[];
  replicationConfiguration: string | null;
  restoredAtUsn: string | null;
}

/** Undefined until the registry is seeded. */
export async function readNode(db: Queryable): Promise<StoredNode | undefined> {
  const [node] = await db.query<StoredNode>(sql`
    select revision, business_key as "businessKey",
      replication_configuration as "replicationConfiguration", restored_at_usn as "restoredAtUsn",
      (select coalesce(json_agg(json_build_array(name, value)), '[]') from property) as properties,
      (select coalesce(json_agg(json_build_object(
          'name', name, 'businesses', businesses, 'servicesPerBusiness', services_per_business,
          'bindingsPerService', bindings_per_service, 'tModels', tmodels, 'assertions', assertions
        ) order by name collate "C"), '[]') from quota_group) as "quotaGroups"
    from node`);
  return node;
}

/** Makes every process reload what it caches, once the transaction commits. */
export async function reviseNode(db: Queryable): Promise<void> {
  await db.query(sql`update node set revision = revision + 1`);
  await announce(db, 'node');
}

export async function writeNode(db: Queryable, businessKey: string): Promise<void> {
  await db.query(sql`
    insert into node (business_key) values (${businessKey})
    on conflict (singleton) do update set business_key = excluded.business_key`);
  await reviseNode(db);
}

export async function writeProperty(db: Queryable, name: string, value: string): Promise<void> {
  await db.query(sql`
    insert into property values (${name}, ${value}) on conflict (name) do update set value = excluded.value`);
  await reviseNode(db);
}

export async function writeReplicationConfiguration(db: Queryable, xml: string): Promise<void> {
  await db.query(sql`update node set replication_configuration = ${xml}`);
  await reviseNode(db);
}

export async function writeQuotaGroup(db: Queryable, group: QuotaGroup): Promise<void> {
  const { name, businesses, servicesPerBusiness, bindingsPerService, tModels, assertions } = group;
  await db.query(sql`delete from quota_group where name = ${name}`);
  await db.query(sql`
    insert into quota_group
    values (${name}, ${businesses}, ${servicesPerBusiness}, ${bindingsPerService}, ${tModels}, ${assertions})`);
  await reviseNode(db);
}

export async function deleteQuotaGroups(db: Queryable, names: string[]): Promise<void> {
  await db.query(sql`delete from quota_group where name = any(${names})`);
  await reviseNode(db);
}
