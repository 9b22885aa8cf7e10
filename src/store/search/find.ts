/** The five finds. */
import type { BindingTemplate, KeyedReference } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import type {
  BusinessInfo,
  RegisteredInfo,
  RelatedBusinessInfo,
  ServiceInfo,
  TModelInfo,
} from '../../model/messages.js';
import type { BusinessSearch, Groups, Ordering, Page, Search, ServiceSearch } from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import { KEYED_REFERENCE } from '../entities/assertions.js';
import { businessInfo, serviceInfo, SUMMARY } from '../entities/copies.js';
import { byAnyReference, byFingerprint, byNames, byReferences, implementsAll, type Criterion } from './criteria.js';
import type { Queryable } from '../database/database.js';
import { readFitting, readSome, type Fitted } from '../database/fitting.js';
import { findPage, orderBy } from './hits.js';
import { all, any, join, literal, sql, type Sql } from '../database/sql.js';

const TMODEL_INFO = sql`json_build_object('tModelKey', e.body->'tModelKey', 'name', e.body->'name')`;

function listed(projections: boolean): Sql[] {
  return projections ? [] : [sql`not l.projected`];
}

function byDiscoveryURLs(urls: BusinessSearch['discoveryURLs']): Criterion[] {
  if (urls.length === 0) return [];
  const stored = urls.map(({ url, useType }) =>
    all([sql`url = ${url}`, ...(useType ? [sql`use_type = ${useType}`] : [])]),
  );
  const generated = urls.flatMap(({ generatedFor }) =>
    generatedFor === undefined ? [] : [sql`select key from business where key = ${generatedFor} and owner is not null`],
  );
  return [{ keys: join([sql`select key from discovery_url where ${any(stored)}`, ...generated], ' union all ') }];
}

export function findBusinesses(db: Queryable, room: Room, search: BusinessSearch): Promise<Page<BusinessInfo>> {
  const among = (services: Criterion): Sql => sql`l.service_key in (${services.keys})`;
  const offering = (services: Criterion): Sql =>
    sql`select l.business_key from listing l where ${all([among(services), ...listed(search.projections)])}`;

  const categories = search.categories.map((group): Criterion => {
    const own = byAnyReference('business', 'category', group);
    if (search.categoriesOf === 'business') return own;
    const ofServices = offering(byAnyReference('service', 'category', group));
    return { keys: search.categoriesOf === 'both' ? sql`${own.keys} union all ${ofServices}` : ofServices };
  });
  const fingerprint = byFingerprint(search.fingerprint);
  const criteria = [
    ...byReferences('business', 'identifier', search.identifiers),
    ...byNames('business', search.names),
    ...categories,
    ...fingerprint.map((services) => ({ keys: offering(services) })),
    ...byDiscoveryURLs(search.discoveryURLs),
  ];
  const subset =
    search.categoriesOf === 'services' ? [byAnyReference('service', 'category', search.categories.flat())] : [];
  const narrowing = [...[...fingerprint, ...subset].map(among), ...listed(search.projections)];
  const shortcut = narrowing.length === 0 ? sql`e.info` : undefined;
  return findPage(db, room, { entities: sql`business`, criteria, columns: businessInfo(narrowing), shortcut }, search);
}

export function findServices(db: Queryable, room: Room, search: ServiceSearch): Promise<Page<ServiceInfo>> {
  const criteria = [
    ...byNames('service', search.names),
    ...byFingerprint(search.fingerprint),
    ...byReferences('service', 'category', search.categories),
  ];
  if (search.businessKey !== undefined) {
    const conditions = [sql`l.business_key = ${search.businessKey}`, ...listed(search.projections)];
    criteria.push({ keys: sql`select l.service_key from listing l where ${all(conditions)}` });
  }
  return findPage(db, room, { entities: sql`service`, criteria, columns: serviceInfo(sql`e.body`) }, search);
}

export function findTModels(db: Queryable, room: Room, search: Search): Promise<Page<TModelInfo>> {
  const criteria = [
    ...byReferences('tmodel', 'identifier', search.identifiers),
    ...byNames('tmodel', search.names),
    ...byReferences('tmodel', 'category', search.categories),
  ];
  return findPage(
    db,
    room,
    { entities: sql`(select * from tmodel where not hidden)`, criteria, columns: TMODEL_INFO },
    search,
  );
}

export function findBindings(
  db: Queryable,
  room: Room,
  serviceKey: string,
  fingerprint: Groups<string>,
  { order, limit }: Ordering,
): Promise<Fitted<BindingTemplate>> {
  const rows = sql`
    select body from binding m where service_key = ${serviceKey} and ${implementsAll(sql`m.key`, fingerprint)}
    ${orderBy(order.filter(({ by }) => by === 'date'))} limit ${literal(limit + 1)}`;
  return readSome(db, room, { rows, item: sql`e.body`, most: limit });
}

/** Only complete assertions count. */
export function findRelatedBusinesses(
  db: Queryable,
  room: Room,
  businessKey: string,
  reference: KeyedReference | undefined,
  { order, limit }: Ordering,
): Promise<Fitted<RelatedBusinessInfo>> {
  const named = reference
    ? sql`(tmodel_key, key_name, key_value) = (${uuidOf(reference.tModelKey)}, ${reference.keyName ?? ''}, ${reference.keyValue})`
    : sql`true`;
  const rows = sql`
    with complete as not materialized (select * from assertion where from_side and to_side and ${named}),
    shared as (
      select other, direction, json_agg(${KEYED_REFERENCE} order by a.position) as refs
      from (
        select *, to_key as other, 'fromKey' as direction from complete where from_key = ${businessKey}
        union all select *, from_key, 'toKey' from complete where to_key = ${businessKey}
      ) a group by other, direction),
    related as (
      select other, json_agg(json_build_object('direction', direction, 'keyedReferences', refs) order by direction) as shared
      from shared group by other)
    select m.body, shared
    from related, lateral (select * from business where key = other offset 0) m
    ${orderBy(order)} limit ${literal(limit + 1)}`;
  return readSome(db, room, {
    rows,
    item: sql`json_build_object(${SUMMARY}, 'sharedRelationships', e.shared)`,
    most: limit,
  });
}

/** All that a user owns, hidden tModels too, as far as it fits. */
export async function findOwned(db: Queryable, room: Room, owner: string): Promise<RegisteredInfo> {
  const list = <Info>(table: Sql, item: Sql): Promise<Fitted<Info>> =>
    readFitting(db, room, {
      rows: sql`select * from ${table} where owner = ${owner} order by sort_name, updated_at, key`,
      item,
    });
  const tModels = await list<TModelInfo>(sql`tmodel`, TMODEL_INFO);
  const businesses = await list<BusinessInfo>(sql`business`, businessInfo([]));
  return {
    businessInfos: businesses.items,
    tModelInfos: tModels.items,
    truncated: businesses.more || tModels.more || undefined,
  };
}
