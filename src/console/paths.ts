/** The console's addresses. /uddi/admin is the SOAP endpoint, so the administrators' pages are under /uddi/manage. */
import type { EntityKind, EntityRef } from '../model/entities.js';

export const PATH = {
  home: '/uddi/',
  assets: '/uddi/assets',
  search: '/uddi/search',
  deadEndpoints: '/uddi/dead-endpoints',
  suggestions: '/uddi/suggestions',
  taxonomies: '/uddi/taxonomies',
  login: '/uddi/login',
  logout: '/uddi/logout',
  mine: '/uddi/mine',
  deleted: '/uddi/deleted',
  relationships: '/uddi/relationships',
  handOvers: '/uddi/hand-overs',
  subscriptions: '/uddi/subscriptions',
  wsdl: '/uddi/wsdl',
  business: '/uddi/businesses',
  service: '/uddi/services',
  binding: '/uddi/bindings',
  tModel: '/uddi/tmodels',
  properties: '/uddi/manage/properties',
  users: '/uddi/manage/users',
  quotas: '/uddi/manage/quotas',
  valueSets: '/uddi/manage/value-sets',
  audit: '/uddi/manage/audit',
  replication: '/uddi/manage/replication',
} as const;

export type Query = Record<string, string | undefined>;

/** Empty parameters are left out. */
export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given).toString()}`;
}

export function entityPath(
  { kind, key }: EntityRef,
  action?: 'edit' | 'delete' | 'history' | 'undo' | 'xml' | 'projections' | 'hand-over',
): string {
  return `${PATH[kind]}/${key}${action ? `/${action}` : ''}`;
}

export function newEntityPath(kind: EntityKind, parent?: string): string {
  return withQuery(`${PATH[kind]}/new`, { parent });
}

export function taxonomyPath(tModelKey: string, value?: string): string {
  return withQuery(`${PATH.taxonomies}/${tModelKey}`, { value });
}

/** Where to go after logging in: never to another site. */
export function localPath(wanted: string | null, otherwise: string): string {
  return wanted && /^\/uddi\/[\x21-\x7e]*$/.test(wanted) && !/\\|\/\//.test(wanted.replace(/\?.*/, ''))
    ? wanted
    : otherwise;
}
