import type { FindService, ServiceList } from '../model/messages.js';
import type { ServiceSearch } from '../model/search.js';
import type { Registry } from '../context/registry.js';
import { findServices } from '../store/search/find.js';
import { fingerprintOf } from './find-tmodel.js';
import { Qualifiers } from './qualifiers.js';
import { judged, paged, requireEntity, restingOn, runFind, searchOf, type Paged, type Paging } from './search.js';

export async function serviceSearchOf(registry: Registry, request: FindService & Paging): Promise<ServiceSearch> {
  const { businessKey } = request;
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'service');
  const search: ServiceSearch = {
    ...searchOf(registry, request, qualifiers),
    businessKey: businessKey || undefined,
    fingerprint: await fingerprintOf(registry, request, qualifiers),
    projections: !request.withoutProjections && !qualifiers.has('suppressProjectedServices'),
    categoriesOf: qualifiers.categoriesOf,
  };
  return judged(registry, search, businessKey ? 1 : 0);
}

export async function findService(registry: Registry, request: FindService & Paging): Promise<ServiceList & Paged> {
  const { businessKey } = request;
  const search = await serviceSearchOf(registry, request);
  const page = await runFind(registry, search, () => findServices(registry.inquiryDb, registry.room, search));
  if (businessKey && page.items.length === 0) await requireEntity(registry, { kind: 'business', key: businessKey });
  const keys = page.items.map(({ serviceKey }) => serviceKey);
  registry.onFound?.({ filter: { find_service: request }, ...restingOn(page, search, keys) });
  return { serviceInfos: page.items, ...paged(page, search) };
}
