/** The finds of entities. */
import { CANONICAL_TMODELS } from '../../model/canonical-tmodels.js';
import type { BindingTemplate } from '../../model/entities.js';
import type { BusinessInfo, GetRegisteredInfo, RegisteredInfo, ServiceInfo, TModelInfo } from '../../model/messages.js';
import type {
  BindingSearch,
  BusinessSearch,
  Category,
  Filter,
  Page,
  Search,
  ServiceSearch,
} from '../../model/search.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readFitting, type Fitted } from '../database/fitting.js';
import { all, any, join, sql, type Sql } from '../database/sql.js';
import { businessInfo, serviceInfo } from '../entities/copies.js';
import { uuids } from '../entities/tables.js';
import { findCounted, findStretch } from './counted.js';
import { byFingerprint, byNames, implementsAll, type Criterion } from './criteria.js';
import { findFirst, showing, sourceOf, type HitQuery } from './hits.js';
import { byAnyCategory, byAnyReference } from './references.js';
import { relatedTo } from './related.js';

const TMODEL_INFO = sql`json_build_object(
  'tModelKey', e.body->'tModelKey', 'name', e.body->'name', 'descriptions', e.body->'descriptions')`;

const IS_SIGNED = sql`body->'signatures' is not null`;
const SIGNED_BUSINESSES = sql`select key from business where ${IS_SIGNED}`;
const SIGNED_SERVICES = sql`select key from service where ${IS_SIGNED} or business_key in (${SIGNED_BUSINESSES})`;
const SIGNED_BINDINGS = sql`select key from binding where ${IS_SIGNED} or service_key in (${SIGNED_SERVICES})`;

function bySignature({ signed }: Search, keys: Sql): Criterion[] {
  return signed ? [{ keys }] : [];
}

function byOrigin({ canonical }: Search): Criterion[] {
  if (canonical === undefined) return [];
  const keys = uuids(CANONICAL_TMODELS.map(({ tModelKey }) => tModelKey));
  return [{ keys: sql`select key from tmodel where (key = any(${keys})) = ${canonical}` }];
}

function either(criteria: Criterion[]): Criterion {
  const [only, second] = criteria;
  return only && !second
    ? only
    : {
        keys: join(
          criteria.map(({ keys }) => keys),
          ' union all ',
        ),
      };
}

/** The services that have one of the categories themselves, or in a binding, as far as those count. */
function servicesIn(
  categories: Category[],
  { categoriesOf, matching }: Omit<ServiceSearch, 'businessKey'>,
): Criterion[] {
  const ofBindings = (): Criterion => ({
    keys: sql`select service_key from binding where key in (${byAnyCategory('binding', categories, matching).keys})`,
  });
  return [
    ...(categoriesOf.includes('service') ? [byAnyCategory('service', categories, matching)] : []),
    ...(categoriesOf.includes('binding') ? [ofBindings()] : []),
  ];
}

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

export function businessQuery(search: BusinessSearch): HitQuery {
  const among = (services: Criterion): Sql => sql`l.service_key in (${services.keys})`;
  const offering = (services: Criterion): Sql =>
    sql`select l.business_key from listing l where ${all([among(services), ...listed(search.projections)])}`;

  const { matching } = search;
  const ownCount = search.categoriesOf.includes('business');
  const categories = search.categories.map((group) =>
    either([
      ...(ownCount ? [byAnyCategory('business', group, matching)] : []),
      ...servicesIn(group, search).map((services) => ({ keys: offering(services) })),
    ]),
  );
  const fingerprint = byFingerprint(search.fingerprint);
  const criteria = [
    ...search.identifiers.map((group) => byAnyReference('business', 'identifier', group, matching)),
    ...byNames('business', search),
    ...categories,
    ...fingerprint.map((services) => ({ keys: offering(services) })),
    ...byDiscoveryURLs(search.discoveryURLs),
    ...(search.related ? [{ keys: relatedTo(search.related) }] : []),
    ...bySignature(search, SIGNED_BUSINESSES),
  ];
  const subset = ownCount || categories.length === 0 ? [] : [either(servicesIn(search.categories.flat(), search))];
  const narrowing = [...[...fingerprint, ...subset].map(among), ...listed(search.projections)];
  const shortcut = narrowing.length === 0 ? sql`e.info` : undefined;
  return { entities: sql`business`, criteria, shown: showing(businessInfo(narrowing), shortcut) };
}

export function serviceQuery(search: ServiceSearch): HitQuery {
  const criteria = [
    ...byNames('service', search),
    ...byFingerprint(search.fingerprint),
    ...search.categories.map((group) => either(servicesIn(group, search))),
    ...bySignature(search, SIGNED_SERVICES),
  ];
  if (search.businessKey !== undefined) {
    const conditions = [sql`l.business_key = ${search.businessKey}`, ...listed(search.projections)];
    criteria.push({ keys: sql`select l.service_key from listing l where ${all(conditions)}` });
  }
  return { entities: sql`service`, criteria, shown: showing(serviceInfo(sql`e.body`)) };
}

export function tModelQuery(search: Search): HitQuery {
  const criteria = [
    ...search.identifiers.map((group) => byAnyReference('tmodel', 'identifier', group, search.matching)),
    ...byNames('tmodel', search),
    ...search.categories.map((group) => byAnyCategory('tmodel', group, search.matching)),
    ...bySignature(search, sql`select key from tmodel where ${IS_SIGNED}`),
    ...byOrigin(search),
  ];
  return { entities: sql`(select * from tmodel where not hidden)`, criteria, shown: showing(TMODEL_INFO) };
}

export function bindingQuery(search: BindingSearch): HitQuery {
  const criteria = [
    ...search.categories.map((group) => byAnyCategory('binding', group, search.matching)),
    ...bySignature(search, SIGNED_BINDINGS),
  ];
  const conditions = [
    ...(search.serviceKey === undefined ? [] : [sql`m.service_key = ${search.serviceKey}`]),
    implementsAll(sql`m.key`, search.fingerprint),
  ];
  return { entities: sql`(select * from binding m where ${all(conditions)})`, criteria, shown: showing(sql`e.body`) };
}

function findPage<Item>(db: Queryable, room: Room, query: HitQuery, search: Filter): Promise<Page<Item>> {
  return search.listHead === undefined ? findFirst(db, room, query, search) : findCounted(db, room, query, search);
}

export function findBusinesses(db: Queryable, room: Room, search: BusinessSearch): Promise<Page<BusinessInfo>> {
  return findPage(db, room, businessQuery(search), search);
}

export function findServices(db: Queryable, room: Room, search: ServiceSearch): Promise<Page<ServiceInfo>> {
  return findPage(db, room, serviceQuery(search), search);
}

export function findTModels(db: Queryable, room: Room, search: Search): Promise<Page<TModelInfo>> {
  return findPage(db, room, tModelQuery(search), search);
}

export function findBindings(db: Queryable, room: Room, search: BindingSearch): Promise<Page<BindingTemplate>> {
  const query = bindingQuery(search);
  return findStretch(db, room, sourceOf(query), query.shown, search);
}

const SELECTED = { all: sql`true`, hidden: sql`hidden`, visible: sql`not hidden` };

/** All that a user owns, as far as it fits. */
export async function findOwned(
  db: Queryable,
  room: Room,
  owner: string,
  { infoSelection = 'all' }: GetRegisteredInfo = {},
): Promise<RegisteredInfo> {
  const list = <Info>(table: Sql, selected: Sql, item: Sql): Promise<Fitted<Info>> =>
    readFitting(db, room, {
      rows: sql`select * from ${table} where owner = ${owner} and ${selected} order by sort_name, updated_at, key`,
      item,
    });
  const tModels = await list<TModelInfo>(sql`tmodel`, SELECTED[infoSelection], TMODEL_INFO);
  const businesses = await list<BusinessInfo>(sql`business`, SELECTED.all, businessInfo([]));
  return {
    businessInfos: businesses.items,
    tModelInfos: tModels.items,
    truncated: businesses.more || tModels.more || undefined,
  };
}
