import type { BindingDetail, FindBinding } from '../model/messages.js';
import type { Registry } from '../context/registry.js';
import { findBindings } from '../store/search/find.js';
import { Qualifiers } from './qualifiers.js';
import { checkBagSizes, orderingOf, requireEntity, requireTModels } from './search.js';

/** An empty tModelBag is no filter, so it finds all the service's bindings. */
export async function findBinding(registry: Registry, request: FindBinding): Promise<BindingDetail> {
  const { serviceKey, tModelBag } = request;
  checkBagSizes({ tModelBag });
  const qualifiers = new Qualifiers(request.findQualifiers, 'binding');
  const ordering = orderingOf(registry, request, qualifiers);
  const { items: found, more } = await findBindings(
    registry.inquiryDb,
    registry.room,
    serviceKey,
    qualifiers.fingerprint(tModelBag),
    ordering,
  );
  if (found.length === 0) await requireEntity(registry, { kind: 'service', key: serviceKey });
  if (found.length === 0 || qualifiers.has('orAllKeys')) await requireTModels(registry, tModelBag);
  return { bindingTemplates: found, truncated: more };
}
