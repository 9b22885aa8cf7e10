/** The five finds. */
import type { BindingTemplate, KeyedReference } from '../model/entities.js';
import { uuidOf } from '../model/keys.js';
import type { BusinessInfo, RelatedBusinessInfo, ServiceInfo, TModelInfo } from '../model/messages.js';
import type { BusinessSearch, Groups, Ordering, Page, Search, ServiceSearch } from '../model/search.js';
import { KEYED_REFERENCE } from './assertions.js';
import { businessInfo, serviceInfo, SUMMARY } from './copies.js';
import { byAnyReference, byFingerprint, byNames, byReferences, implementsAll, type Criterion } from './criteria.js';
import type { Queryable } from './database.js';
import { findPage, orderBy } from './hits.js';
import { all, any, join, literal, sql, type Sql } from './sql.js';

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

export async function findBusinesses(db: Queryable, search: BusinessSearch): Promise<Page<BusinessInfo>> {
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
  const page = (columns: Sql): Promise<Page<BusinessInfo>> =>
    findPage(db, { entities: sql`business`, criteria, columns }, search);
  const copied = narrowing.length === 0 ? await page(sql`e.info`) : undefined;
  return copied?.items.every(Boolean) ? copied : page(businessInfo(narrowing));
}

export function findServices(db: Queryable, search: ServiceSearch): Promise<Page<ServiceInfo>> {
  const criteria = [
    ...byNames('service', search.names),
    ...byFingerprint(search.fingerprint),
    ...byReferences('service', 'category', search.categories),
  ];
  if (search.businessKey !== undefined) {
    const conditions = [sql`l.business_key = ${search.businessKey}`, ...listed(search.projections)];
    criteria.push({ keys: sql`select l.service_key from listing l where ${all(conditions)}` });
  }
  return findPage(db, { entities: sql`service`, criteria, columns: serviceInfo(sql`e.body`) }, search);
}

export function findTModels(db: Queryable, search: Search): Promise<Page<TModelInfo>> {
  const criteria = [
    ...byReferences('tmodel', 'identifier', search.identifiers),
    ...byNames('tmodel', search.names),
    ...byReferences('tmodel', 'category', search.categories),
  ];
  return findPage(
    db,
    { entities: sql`(select * from tmodel where not hidden)`, criteria, columns: TMODEL_INFO },
    search,
  );
}

/** Up to one more than the limit. */
export async function findBindings(
  db: Queryable,
  serviceKey: string,
  fingerprint: Groups<string>,
  { order, limit }: Ordering,
): Promise<BindingTemplate[]> {
  const rows = await db.query<{ body: BindingTemplate }>(sql`
    select body from binding m where service_key = ${serviceKey} and ${implementsAll(sql`m.key`, fingerprint)}
    ${orderBy(order.filter(({ by }) => by === 'date'))} limit ${literal(limit + 1)}`);
  return rows.map(({ body }) => body);
}

/** Up to one more than the limit. Only complete assertions count. */
export async function findRelatedBusinesses(
  db: Queryable,
  businessKey: string,
  reference: KeyedReference | undefined,
  { order, limit }: Ordering,
): Promise<RelatedBusinessInfo[]> {
  const named = reference
    ? sql`(tmodel_key, key_name, key_value) = (${uuidOf(reference.tModelKey)}, ${reference.keyName ?? ''}, ${reference.keyValue})`
    : sql`true`;
  const rows = await db.query<{ info: RelatedBusinessInfo }>(sql`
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
    select (select json_build_object(${SUMMARY}, 'sharedRelationships', shared) from business e where e.key = m.key) as info
    from related, lateral (select * from business where key = other offset 0) m
    ${orderBy(order)} limit ${literal(limit + 1)}`);
  return rows.map(({ info }) => info);
}

/** All that a user owns, hidden tModels too. */
export async function findOwned(
  db: Queryable,
  owner: string,
): Promise<{ businessInfos: BusinessInfo[]; tModelInfos: TModelInfo[] }> {
  const list = (table: Sql, info: Sql): Sql =>
    sql`(select coalesce(json_agg(${info} order by sort_name, updated_at, key), '[]') from ${table} e where owner = ${owner})`;
  const [row] = await db.query<{ businessInfos: BusinessInfo[]; tModelInfos: TModelInfo[] }>(sql`
    select ${list(sql`business`, businessInfo([]))} as "businessInfos", ${list(sql`tmodel`, TMODEL_INFO)} as "tModelInfos"`);
  return row ?? { businessInfos: [], tModelInfos: [] };
}
