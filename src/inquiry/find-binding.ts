import type { Registry } from '../context/registry.js';
import type { BindingDetail, FindBinding } from '../model/messages.js';
import type { BindingSearch } from '../model/search.js';
import { findBindings } from '../store/search/find.js';
import { fingerprintOf } from './find-tmodel.js';
import { Qualifiers } from './qualifiers.js';
import { judged, paged, requireEntity, runFind, searchOf, type Paging } from './search.js';

/** An empty tModelBag is no filter, so it finds all the service's bindings. */
export async function bindingSearchOf(registry: Registry, request: FindBinding & Paging): Promise<BindingSearch> {
  const { serviceKey } = request;
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'binding');
  const search: BindingSearch = {
    ...searchOf(registry, { ...request, names: [] }, qualifiers),
    serviceKey: serviceKey || undefined,
    fingerprint: await fingerprintOf(registry, request, qualifiers),
  };
  return judged(registry, search, serviceKey ? 1 : 0);
}

export async function findBinding(registry: Registry, request: FindBinding & Paging): Promise<BindingDetail> {
  const { serviceKey } = request;
  const search = await bindingSearchOf(registry, request);
  const page = await runFind(registry, search, () => findBindings(registry.inquiryDb, registry.room, search));
  if (serviceKey && page.items.length === 0) await requireEntity(registry, { kind: 'service', key: serviceKey });
  return { bindingTemplates: page.items, ...paged(page, search) };
}
