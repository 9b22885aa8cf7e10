/** Turns submitted entities into new data: every key filled in, and every entity in one place. */
import { withoutGeneratedUrl } from '../model/discovery-url.js';
import type { BindingTemplate, BusinessEntity, BusinessService, Entity, EntityKind } from '../model/entities.js';
import { idOf, isProjection, keyOf, parentOf, projectionOf, refOf } from '../model/entity-tree.js';
import { badRequest, UddiError } from '../model/errors.js';
import { newKey } from '../model/keys.js';
import type { Stewardships } from '../store/entities/stewardship.js';

export interface Stamp {
  operator: string;
  authorizedName: string;
}

/** `signed` says that it, or what it is in, has a signature. */
function placeOf(child: Pick<BusinessService, 'parentKeyUnsigned'>, parentKey: string, signed: boolean): typeof child {
  return { parentKeyUnsigned: (signed && (child.parentKeyUnsigned ?? parentKey === '')) || undefined };
}

function keyedBinding(binding: BindingTemplate, serviceKey: string, inSigned = false): BindingTemplate {
  return {
    ...binding,
    ...placeOf(binding, binding.serviceKey, inSigned || binding.signatures !== undefined),
    serviceKey,
    bindingKey: binding.bindingKey || newKey('binding'),
  };
}

function keyedService(service: BusinessService, businessKey: string, inSigned = false): BusinessService {
  const serviceKey = service.serviceKey || newKey('service');
  const signed = inSigned || service.signatures !== undefined;
  return {
    ...service,
    ...placeOf(service, service.businessKey, signed),
    serviceKey,
    businessKey,
    bindingTemplates: service.bindingTemplates.map((one) => keyedBinding(one, serviceKey, signed)),
  };
}

export function keyedBusiness(business: BusinessEntity): BusinessEntity {
  const businessKey = business.businessKey || newKey('business');
  const own = new Set(
    business.businessServices.filter((one) => !isProjection(one, business)).map((one) => one.serviceKey),
  );
  const businessServices = business.businessServices.map((service) => {
    if (!isProjection(service, business)) return keyedService(service, businessKey, business.signatures !== undefined);
    if (service.serviceKey === '') {
      const message = `A service that names another business, ${service.businessKey}, is a projection, and needs a serviceKey.`;
      throw new UddiError('E_invalidProjection', message);
    }
    if (own.has(service.serviceKey)) {
      throw badRequest(`A business cannot hold both the service ${service.serviceKey} and a projection of it.`);
    }
    return projectionOf(service);
  });
  return withoutGeneratedUrl({ ...business, businessKey, businessServices });
}

/** A lone service or binding that names no parent stays where it is. */
function parentKeyOf(entity: Entity, stewardships: Stewardships): string {
  const parent = parentOf(entity);
  const key = parent?.key || stewardships.of(refOf(entity))?.parentKey;
  if (key) return key;
  const message = `A new ${entity.kind} needs the ${parent?.kind ?? ''}Key of its ${parent?.kind ?? ''}.`;
  throw new UddiError('E_invalidKeyPassed', message, { keyKind: parent?.kind });
}

export function withKeys(entity: Entity, stamp: Stamp, stewardships: Stewardships): Entity {
  const { kind, value } = entity;
  switch (kind) {
    case 'business':
      return { kind, value: { ...keyedBusiness(value), ...stamp } };
    case 'service':
      return { kind, value: keyedService(value, parentKeyOf(entity, stewardships)) };
    case 'binding':
      return { kind, value: keyedBinding(value, parentKeyOf(entity, stewardships)) };
    case 'tModel':
      return { kind, value: { ...value, ...stamp, tModelKey: value.tModelKey || newKey('tModel') } };
  }
}

/** Where a request places one entity twice, the last placing wins. */
export function lastPlacings(entities: Entity[]): Entity[] {
  const placed = new Set<string>();

  function keepLast<T>(items: T[], id: (item: T) => string, inside: (item: T) => T): T[] {
    const kept: T[] = [];
    for (const item of items.toReversed()) {
      if (placed.has(id(item))) continue;
      placed.add(id(item));
      kept.push(inside(item));
    }
    return kept.reverse();
  }

  const id = (kind: EntityKind, key: string): string => idOf({ kind, key });

  const inService = (service: BusinessService): BusinessService => ({
    ...service,
    bindingTemplates: keepLast(
      service.bindingTemplates,
      (binding) => id('binding', binding.bindingKey),
      (binding) => binding,
    ),
  });

  const inBusiness = (business: BusinessEntity): BusinessEntity => ({
    ...business,
    businessServices: keepLast(
      business.businessServices,
      (service) => id('service', service.serviceKey) + (isProjection(service, business) ? business.businessKey : ''),
      inService,
    ),
  });

  return keepLast(
    entities,
    (entity) => id(entity.kind, keyOf(entity)),
    (entity): Entity => {
      if (entity.kind === 'business') return { kind: 'business', value: inBusiness(entity.value) };
      return entity.kind === 'service' ? { kind: 'service', value: inService(entity.value) } : entity;
    },
  );
}
