/** How the console speaks of the four kinds of entity. */
import type { BindingTemplate, Entity, EntityKind, LocalText } from '../model/entities.js';
import type { QuotaLimit } from '../model/quota.js';
import type { Section } from './visitor.js';

export const ENTITY_KINDS = ['business', 'service', 'binding', 'tModel'] as const;
export const SEARCHABLE_KINDS = ['business', 'service', 'tModel'] as const;
export type SearchableKind = (typeof SEARCHABLE_KINDS)[number];

export const KIND: Record<EntityKind, { title: string; plural: string; heading: string; section: Section }> = {
  business: { title: 'Business', plural: 'businesses', heading: 'Businesses', section: 'business' },
  service: { title: 'Service', plural: 'services', heading: 'Services', section: 'service' },
  binding: { title: 'Binding', plural: 'bindings', heading: 'Bindings', section: 'service' },
  tModel: { title: 'tModel', plural: 'tModels', heading: 'tModels', section: 'tModel' },
};

export function firstName(kind: EntityKind, names: LocalText[]): string {
  return names.find(({ value }) => value !== '')?.value ?? `Unnamed ${kind}`;
}

export function bindingName({ accessPoint }: BindingTemplate): string {
  return accessPoint?.value ?? 'Redirect to another binding';
}

export function namesOf({ kind, value }: Entity): LocalText[] {
  if (kind === 'binding') return [{ value: bindingName(value) }];
  return kind === 'tModel' ? [value.name] : value.names;
}

export function nameOf(entity: Entity): string {
  return firstName(entity.kind, namesOf(entity));
}

export function figure(count: number): string {
  return count.toLocaleString('en');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}

export const QUOTA_WORDS: Record<QuotaLimit, string> = {
  businesses: 'Businesses',
  servicesPerBusiness: 'Services per business',
  bindingsPerService: 'Bindings per service',
  tModels: 'tModels',
  assertions: 'Relationships',
};
