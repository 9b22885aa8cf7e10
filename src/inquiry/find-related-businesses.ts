import type { FindRelatedBusinesses, RelatedBusinessesList } from '../model/messages.js';
import type { Registry } from '../context/registry.js';
import { findRelatedBusinesses as findRelated } from '../store/search/find.js';
import { Qualifiers } from './qualifiers.js';
import { orderingOf, requireEntity, requireTModelKey, requireTModels } from './search.js';

export async function findRelatedBusinesses(
  registry: Registry,
  request: FindRelatedBusinesses,
): Promise<RelatedBusinessesList> {
  const { businessKey, keyedReference } = request;
  if (keyedReference) requireTModelKey(keyedReference);
  const ordering = orderingOf(registry, request, new Qualifiers(request.findQualifiers, 'related'));
  const { items: found, more } = await findRelated(
    registry.inquiryDb,
    registry.room,
    businessKey,
    keyedReference,
    ordering,
  );
  if (found.length === 0) {
    await requireEntity(registry, { kind: 'business', key: businessKey });
    if (keyedReference) await requireTModels(registry, [keyedReference.tModelKey]);
  }
  return { businessKey, relatedBusinessInfos: found, truncated: more };
}
