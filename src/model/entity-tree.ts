import type { BusinessEntity, BusinessService, Entity, EntityRef } from './entities.js';

export function keyOf(entity: Entity): string {
  switch (entity.kind) {
    case 'business':
      return entity.value.businessKey;
    case 'service':
      return entity.value.serviceKey;
    case 'binding':
      return entity.value.bindingKey;
    case 'tModel':
      return entity.value.tModelKey;
  }
}

/** Its first name or, for a binding, its address. */
export function nameOf({ kind, value }: Entity): string {
  if (kind === 'binding') return value.accessPoint?.value ?? '';
  return (kind === 'tModel' ? value.name : value.names[0])?.value ?? '';
}

export function refOf(entity: Entity): EntityRef {
  return { kind: entity.kind, key: keyOf(entity) };
}

export function parentOf(entity: Entity): EntityRef | undefined {
  if (entity.kind === 'service') return { kind: 'business', key: entity.value.businessKey };
  if (entity.kind === 'binding') return { kind: 'service', key: entity.value.serviceKey };
  return undefined;
}

/** Only these have an owner and a custodian of their own. */
export function isTopLevel({ kind }: EntityRef): boolean {
  return kind === 'business' || kind === 'tModel';
}

/** Keys are unique within a kind only, so maps of mixed entities are indexed by this. */
export function idOf({ kind, key }: EntityRef): string {
  return `${kind} ${key}`;
}

export function isProjection(service: BusinessService, business: BusinessEntity): boolean {
  return service.businessKey !== '' && service.businessKey !== business.businessKey;
}

/** A projection as it is saved, and as it is read once the real service is gone: two keys and nothing else. */
export function projectionOf({
  serviceKey,
  businessKey,
}: {
  serviceKey: string;
  businessKey: string;
}): BusinessService {
  return { serviceKey, businessKey, names: [], descriptions: [], bindingTemplates: [], categoryBag: [] };
}

/** Projections are not contained. */
export function childrenOf({ kind, value }: Entity): Entity[] {
  if (kind === 'service') return value.bindingTemplates.map((binding) => ({ kind: 'binding', value: binding }));
  if (kind !== 'business') return [];
  const own = value.businessServices.filter((service) => !isProjection(service, value));
  return own.map((service) => ({ kind: 'service', value: service }));
}

function addWithDescendants(all: Entity[], entity: Entity): Entity[] {
  all.push(entity);
  return childrenOf(entity).reduce(addWithDescendants, all);
}

/** The entity and all that it contains, parents first. */
export function withDescendants(entity: Entity): Entity[] {
  return addWithDescendants([], entity);
}
