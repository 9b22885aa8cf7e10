import type { FindService, ServiceList } from '../model/messages.js';
import type { ServiceSearch } from '../model/search.js';
import type { Registry } from '../context/registry.js';
import { findServices } from '../store/search/find.js';
import { fingerprintOf } from './find-tmodel.js';
import { Qualifiers } from './qualifiers.js';
import { paged, requireEntity, runFind, searchOf, type Paged, type Paging } from './search.js';

export async function findService(registry: Registry, request: FindService & Paging): Promise<ServiceList & Paged> {
  const { businessKey } = request;
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'service');
  const search: ServiceSearch = {
    ...searchOf(registry, request, qualifiers),
    businessKey: businessKey || undefined,
    fingerprint: await fingerprintOf(registry, request, qualifiers),
    projections: !request.withoutProjections && !qualifiers.has('suppressProjectedServices'),
    categoriesOf: qualifiers.categoriesOf,
  };
  const page = await runFind(registry, search, businessKey ? 1 : 0, () =>
    findServices(registry.inquiryDb, registry.room, search),
  );
  if (businessKey && page.items.length === 0) await requireEntity(registry, { kind: 'business', key: businessKey });
  return { serviceInfos: page.items, ...paged(page, search) };
}
