import type { Registry } from '../context/registry.js';
import type { FindRelatedBusinesses, RelatedBusinessesList } from '../model/messages.js';
import type { RelatedSearch } from '../model/search.js';
import { findRelatedBusinesses as findRelated } from '../store/search/related.js';
import { Qualifiers } from './qualifiers.js';
import { filterOf, paged, requireEntity, requireTModelKey, requireTModels, type Paging } from './search.js';

export function relatedSearchOf(registry: Registry, request: FindRelatedBusinesses & Paging): RelatedSearch {
  const { businessKey, role, keyedReference: reference } = request;
  if (reference) requireTModelKey(reference);
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'related');
  return { ...filterOf(registry, request, qualifiers), businessKey, role, reference };
}

/** For a find that has found nothing. */
export async function requireKeysOf(registry: Registry, { businessKey, reference }: RelatedSearch): Promise<void> {
  await requireEntity(registry, { kind: 'business', key: businessKey });
  if (reference) await requireTModels(registry, [reference.tModelKey]);
}

export async function findRelatedBusinesses(
  registry: Registry,
  request: FindRelatedBusinesses & Paging,
): Promise<RelatedBusinessesList> {
  const search = relatedSearchOf(registry, request);
  const page = await findRelated(registry.inquiryDb, registry.room, search);
  if (page.items.length === 0) await requireKeysOf(registry, search);
  return { businessKey: request.businessKey, relatedBusinessInfos: page.items, ...paged(page, search) };
}
