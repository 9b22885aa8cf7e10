/** Businesses, services, bindings and tModels, by search and by key. */
import { findBusiness } from '../inquiry/find-business.js';
import { findService } from '../inquiry/find-service.js';
import { findTModel } from '../inquiry/find-tmodel.js';
import { getEntities } from '../inquiry/get-detail.js';
import { getOperationalInfo } from '../inquiry/get-operational-info.js';
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { unknownKey, uuidOf } from '../model/keys.js';
import { bindingSearch } from './bindings.js';
import { CRITERIA, criteriaOf, NAME } from './criteria.js';
import * as shapes from './entity-shapes.js';
import { cursor, limit, listing, pageOf } from './paging.js';
import { anyText, keyParameter, required, single } from './parameters.js';
import { resource, type Resource } from './resource.js';
import type { Shape } from './shapes.js';

const { name, exact, category, identifier } = CRITERIA;

/** Compiles only while the model's entity still fits the released shape. */
type Fitting<K extends EntityKind, Reply> = EntityTypes[K] extends Reply ? Shape<Reply> : never;

function byKey<K extends EntityKind, Reply>(
  kind: K,
  collection: string,
  reply: Shape<Reply> & Fitting<K, Reply>,
): Resource {
  return resource<{ key: string }, unknown>(
    {
      path: `/${collection}/{key}`,
      operationId: `get${kind.charAt(0).toUpperCase()}${kind.slice(1)}`,
      summary: `One ${kind}, whole.`,
      parameters: { key: required(keyParameter(kind)) },
      reply,
    },
    async (registry, { key }) => {
      const [entity] = await getEntities(registry, kind, [key]);
      if (!entity) throw unknownKey({ kind, key });
      const { operationalInfos } = await getOperationalInfo(registry, { keys: [uuidOf(key)] });
      return { ...entity, operationalInfo: operationalInfos[0] };
    },
  );
}

const businessSearch = resource(
  {
    path: '/businesses',
    operationId: 'findBusinesses',
    summary: 'The businesses that match, by name.',
    parameters: { ...CRITERIA, limit, cursor },
    reply: listing('BusinessPage', shapes.businessInfo),
  },
  async (registry, given) => {
    const request = { ...(await criteriaOf(registry, given)), maxRows: given.limit, after: given.cursor };
    const { businessInfos, next } = await findBusiness(registry, { ...request, discoveryURLs: [] });
    return pageOf(businessInfos, next);
  },
);

const serviceSearch = resource(
  {
    path: '/services',
    operationId: 'findServices',
    summary: 'The services that match, by name.',
    parameters: {
      name,
      exact,
      category,
      interface: CRITERIA.interface,
      businessKey: keyParameter('business', 'Only the services that this business offers or projects.'),
      limit,
      cursor,
    },
    reply: listing('ServicePage', shapes.serviceInfo),
  },
  async (registry, given) => {
    const request = { ...(await criteriaOf(registry, given)), maxRows: given.limit, after: given.cursor };
    const { serviceInfos, next } = await findService(registry, { ...request, businessKey: given.businessKey ?? '' });
    return pageOf(serviceInfos, next);
  },
);

const tModelSearch = resource(
  {
    path: '/tmodels',
    operationId: 'findTModels',
    summary: 'The tModels that match, by name. Hidden ones are left out.',
    parameters: { name: single(NAME, anyText), exact, category, identifier, limit, cursor },
    reply: listing('TModelPage', shapes.tModelInfo),
  },
  async (registry, given) => {
    const { names, ...criteria } = await criteriaOf(registry, { ...given, name: given.name ? [given.name] : [] });
    const request = { ...criteria, name: names[0], maxRows: given.limit, after: given.cursor };
    const { tModelInfos, next } = await findTModel(registry, request);
    return pageOf(tModelInfos, next);
  },
);

export const ENTITY_RESOURCES: Resource[] = [
  businessSearch,
  byKey('business', 'businesses', shapes.businessEntity),
  serviceSearch,
  byKey('service', 'services', shapes.businessService),
  bindingSearch,
  byKey('binding', 'bindings', shapes.bindingTemplate),
  tModelSearch,
  byKey('tModel', 'tmodels', shapes.tModel),
];
