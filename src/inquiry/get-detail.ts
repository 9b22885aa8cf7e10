import type { EntityKind, EntityTypes } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { BindingDetail, BusinessDetail, Keys, ServiceDetail, TModelDetail } from '../model/messages.js';
import type { Registry } from '../registry.js';
import { readEntities } from '../store/details.js';

/** A small request must not be able to ask for a reply of any size. */
const MOST_KEYS = 10_000;
const MOST_REPEATED_CHARACTERS = 10 * 2 ** 20;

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

function checkRepeats(entities: object[]): void {
  const seen = new Set<object>();
  let repeated = 0;
  for (const entity of entities) {
    if (seen.has(entity)) repeated += JSON.stringify(entity).length;
    seen.add(entity);
    if (repeated > MOST_REPEATED_CHARACTERS) {
      throw new UddiError('E_tooManyOptions', 'The repeated keys would make the reply too large. Give each key once.');
    }
  }
}

async function getDetail<K extends EntityKind>(registry: Registry, kind: K, keys: string[]): Promise<EntityTypes[K][]> {
  if (keys.length > MOST_KEYS) {
    throw new UddiError('E_tooManyOptions', `The call has ${keys.length} keys; it takes at most ${MOST_KEYS}.`);
  }
  const entities = await getEntities(registry, kind, keys);
  if (keys.length > 1) checkRepeats(entities);
  return entities;
}

export async function getBusinessDetail(registry: Registry, { keys }: Keys): Promise<BusinessDetail> {
  return { businessEntities: await getDetail(registry, 'business', keys) };
}

export async function getServiceDetail(registry: Registry, { keys }: Keys): Promise<ServiceDetail> {
  return { businessServices: await getDetail(registry, 'service', keys) };
}

export async function getBindingDetail(registry: Registry, { keys }: Keys): Promise<BindingDetail> {
  return { bindingTemplates: await getDetail(registry, 'binding', keys) };
}

export async function getTModelDetail(registry: Registry, { keys }: Keys): Promise<TModelDetail> {
  return { tModels: await getDetail(registry, 'tModel', keys) };
}
