import type { EntityKind, EntityTypes } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { BindingDetail, BusinessDetail, Keys, ServiceDetail, TModelDetail } from '../model/messages.js';
import type { Registry } from '../context/registry.js';
import { readDetails } from '../store/entities/details.js';
import { Database } from '../store/database/database.js';
import { tooLarge } from '../store/database/fitting.js';
import { SHARED_READS } from './shared-reads.js';

const MOST_KEYS = 10_000;

export function checkKeyCount({ length }: string[]): void {
  if (length > MOST_KEYS) {
    throw new UddiError('E_tooManyOptions', `The call has ${length} keys; it takes at most ${MOST_KEYS}.`);
  }
}

function urlPrefixOf({ conventions, node }: Registry): string | undefined {
  return conventions.generatedUrl ? node.properties.get('businessEntityURLPrefix') : undefined;
}

/** The entities in the order of their keys: as many as fit into the reply, and one at least. One unknown key fails the call. */
export async function getLeading<K extends EntityKind>(
  registry: Registry,
  kind: K,
  keys: string[],
): Promise<EntityTypes[K][]> {
  const { inquiryDb, room } = registry;
  const { items, more } = await readDetails(inquiryDb, room, kind, keys, { urlPrefix: urlPrefixOf(registry) });
  if (more && items.length === 0) throw tooLarge(`The ${kind} ${keys[0] ?? ''}`, room);
  return items.map((entity, index) => {
    if (!entity) throw unknownKey({ kind, key: keys[index] ?? '' });
    return entity;
  });
}

/** The same, for a caller that needs them all. */
export async function getEntities<K extends EntityKind>(
  registry: Registry,
  kind: K,
  keys: string[],
): Promise<EntityTypes[K][]> {
  const entities = await getLeading(registry, kind, keys);
  if (entities.length < keys.length) throw tooLarge(`The ${kind} ${keys[entities.length] ?? ''}`, registry.room);
  return entities;
}

async function getDetail<K extends EntityKind, Detail>(
  registry: Registry,
  kind: K,
  keys: string[],
  detailOf: (entities: EntityTypes[K][]) => Detail,
): Promise<Detail> {
  checkKeyCount(keys);
  const [{ inquiryDb }, [key]] = [registry, keys];
  if (key !== undefined && keys.length === 1 && inquiryDb instanceof Database) {
    const small = await SHARED_READS[kind](inquiryDb, { key, urlPrefix: urlPrefixOf(registry) });
    if (small) return detailOf([small]);
  }
  const entities = await getLeading(registry, kind, keys);
  return entities.length < keys.length ? { ...detailOf(entities), truncated: true } : detailOf(entities);
}

export function getBusinessDetail(registry: Registry, { keys }: Keys): Promise<BusinessDetail> {
  return getDetail(registry, 'business', keys, (businessEntities) => ({ businessEntities }));
}

export function getServiceDetail(registry: Registry, { keys }: Keys): Promise<ServiceDetail> {
  return getDetail(registry, 'service', keys, (businessServices) => ({ businessServices }));
}

export function getBindingDetail(registry: Registry, { keys }: Keys): Promise<BindingDetail> {
  return getDetail(registry, 'binding', keys, (bindingTemplates) => ({ bindingTemplates }));
}

export function getTModelDetail(registry: Registry, { keys }: Keys): Promise<TModelDetail> {
  return getDetail(registry, 'tModel', keys, (tModels) => ({ tModels }));
}
