import type { EntityKind, EntityTypes } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { BindingDetail, BusinessDetail, Keys, ServiceDetail, TModelDetail } from '../model/messages.js';
import type { Registry } from '../registry.js';
import { readEntities } from '../store/details.js';

/** A small request must not be able to ask for a reply of any size. */
const MOST_KEYS = 10_000;

/** The entities, in the order of their keys. One unknown key fails the call. */
export async function getEntities<K extends EntityKind>(
  registry: Registry,
  kind: K,
  keys: string[],
): Promise<EntityTypes[K][]> {
  const found = await readEntities(
    registry.inquiryDb,
    kind,
    keys,
    registry.node.properties.get('businessEntityURLPrefix'),
  );
  return keys.map((key) => {
    const entity = found.get(key);
    if (!entity) throw unknownKey({ kind, key });
    return entity;
  });
}

function limited(keys: string[]): string[] {
  if (keys.length <= MOST_KEYS) return keys;
  throw new UddiError('E_tooManyOptions', `The call has ${keys.length} keys; it takes at most ${MOST_KEYS}.`);
}

export async function getBusinessDetail(registry: Registry, { keys }: Keys): Promise<BusinessDetail> {
  return { businessEntities: await getEntities(registry, 'business', limited(keys)) };
}

export async function getServiceDetail(registry: Registry, { keys }: Keys): Promise<ServiceDetail> {
  return { businessServices: await getEntities(registry, 'service', limited(keys)) };
}

export async function getBindingDetail(registry: Registry, { keys }: Keys): Promise<BindingDetail> {
  return { bindingTemplates: await getEntities(registry, 'binding', limited(keys)) };
}

export async function getTModelDetail(registry: Registry, { keys }: Keys): Promise<TModelDetail> {
  return { tModels: await getEntities(registry, 'tModel', limited(keys)) };
}
