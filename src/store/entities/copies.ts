/**
 * A business's row keeps a copy of its services and of its businessInfo, so that reading either takes no join. The
 * copies are null, and the tables are read instead, for a business that has projections or is not small.
 */
import type { BusinessEntity, EntityRef } from '../../model/entities.js';
import { isProjection } from '../../model/entity-tree.js';
import type { Queryable } from '../database/database.js';
import { all, literal, sql, type Sql } from '../database/sql.js';
import { uuids, uuidsOfKind } from './tables.js';

/** Every change to a service or binding writes the copies again, so they must stay small. */
const MOST_CHILDREN = 40;
const MOST_BYTES = 16_384;

export const SUMMARY = sql`'businessKey', e.body->'businessKey', 'names', e.body->'names', 'descriptions', e.body->'descriptions'`;

export function serviceInfo(body: Sql): Sql {
  return sql`json_build_object('serviceKey', ${body}->'serviceKey', 'businessKey', ${body}->'businessKey', 'names', ${body}->'names')`;
}

export function wholeService(body: Sql, key: Sql): Sql {
  return sql`${body} || jsonb_build_object('bindingTemplates', (
    select coalesce(jsonb_agg(body order by position), '[]') from binding where service_key = ${key}))`;
}

function ofListing(item: Sql, conditions: Sql[] = []): Sql {
  return sql`(
    select coalesce(json_agg(${item} order by l.position), '[]')
    from listing l where l.business_key = e.key and ${all(conditions)})`;
}

function infoFromTables(conditions: Sql[] = []): Sql {
  return sql`json_build_object(${SUMMARY}, 'serviceInfos', ${ofListing(serviceInfo(sql`l.body`), conditions)})`;
}

export const SERVICES_FROM_TABLES = ofListing(wholeService(sql`l.body`, sql`l.service_key`));

/** The business `e`, with those of its services `l` that pass the conditions. */
export function businessInfo(conditions: Sql[]): Sql {
  return conditions.length > 0 ? infoFromTables(conditions) : sql`coalesce(e.info, ${infoFromTables()})`;
}

/** The columns, for a business that is being written whole. */
export function copiesOf(business: BusinessEntity): { info?: object; services?: object } {
  const { businessKey, names, descriptions, businessServices } = business;
  const children = businessServices.reduce((sum, { bindingTemplates }) => sum + 1 + bindingTemplates.length, 0);
  if (children > MOST_CHILDREN || businessServices.some((one) => isProjection(one, business))) return {};
  const services = businessServices.map((service) => ({
    ...service,
    businessKey,
    bindingTemplates: service.bindingTemplates.map((one) => ({ ...one, serviceKey: service.serviceKey })),
  }));
  const serviceInfos = services.map((service) => ({
    serviceKey: service.serviceKey,
    businessKey,
    names: service.names,
  }));
  const copies = { services, info: { businessKey, names, descriptions, serviceInfos } };
  return Buffer.byteLength(JSON.stringify(copies)) > MOST_BYTES ? {} : copies;
}

/** The businesses that now hold any of these services and bindings, and the services that hold the bindings. */
export async function holdersOf(
  db: Queryable,
  refs: EntityRef[],
): Promise<{ key: string; business: string; service: string | null }[]> {
  if (!refs.some(({ kind }) => kind === 'service' || kind === 'binding')) return [];
  return db.query(sql`
    select key, business_key as business, null::uuid as service from service where key = any(${uuidsOfKind(refs, 'service')})
    union all
    select n.key, (select business_key from service where key = n.service_key), n.service_key
    from binding n where n.key = any(${uuidsOfKind(refs, 'binding')})`);
}

export async function businessesHolding(db: Queryable, refs: EntityRef[]): Promise<string[]> {
  return [...new Set((await holdersOf(db, refs)).map(({ business }) => business))];
}

export async function refreshCopies(db: Queryable, businessKeys: string[]): Promise<void> {
  if (businessKeys.length === 0) return;
  const children = sql`
    select bytes from service s, lateral (
      select octet_length(s.body::text) union all select octet_length(body::text) from binding where service_key = s.key
    ) child (bytes) where business_key = e.key limit ${literal(MOST_CHILDREN + 1)}`;
  const small = sql`not exists (select from projection where business_key = e.key) and (
    select count(*) <= ${literal(MOST_CHILDREN)}
      and coalesce(sum(bytes), 0) + octet_length(json_build_object(${SUMMARY})::text) <= ${literal(MOST_BYTES)}
    from (${children}) children)`;
  // The row of a business that had no copies and gets none is left alone.
  await db.query(sql`
    update business e set (services, info) = (select ${SERVICES_FROM_TABLES}, ${infoFromTables()} where ${small})
    where key = any(${uuids(businessKeys)}) and (services is not null or ${small})`);
}
