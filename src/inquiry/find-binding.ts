import type { Registry } from '../context/registry.js';
import type { BindingDetail, FindBinding } from '../model/messages.js';
import type { BindingSearch } from '../model/search.js';
import { findBindings } from '../store/search/find.js';
import { fingerprintOf } from './find-tmodel.js';
import { Qualifiers } from './qualifiers.js';
import { paged, requireEntity, runFind, searchOf } from './search.js';

/** An empty tModelBag is no filter, so it finds all the service's bindings. */
export async function findBinding(registry: Registry, request: FindBinding): Promise<BindingDetail> {
  const { serviceKey } = request;
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'binding');
  const search: BindingSearch = {
    ...searchOf(registry, { ...request, names: [] }, qualifiers),
    serviceKey: serviceKey || undefined,
    fingerprint: await fingerprintOf(registry, request, qualifiers),
  };
  const page = await runFind(registry, search, serviceKey ? 1 : 0, () =>
    findBindings(registry.inquiryDb, registry.room, search),
  );
  if (serviceKey && page.items.length === 0) await requireEntity(registry, { kind: 'service', key: serviceKey });
  return { bindingTemplates: page.items, ...paged(page, search) };
}
