import { GENERATED_USE_TYPE, generatedFor } from '../model/discovery-url.js';
import type { BusinessList, FindBusiness } from '../model/messages.js';
import type { BusinessSearch } from '../model/search.js';
import type { Registry } from '../context/registry.js';
import { findBusinesses } from '../store/search/find.js';
import { relatedSearchOf, requireKeysOf } from './find-related-businesses.js';
import { fingerprintOf } from './find-tmodel.js';
import { Qualifiers } from './qualifiers.js';
import { checkBagSizes, judged, paged, restingOn, runFind, searchOf, type Paged, type Paging } from './search.js';

export async function businessSearchOf(registry: Registry, request: FindBusiness & Paging): Promise<BusinessSearch> {
  const { discoveryURLs, findRelatedBusinesses: nested } = request;
  checkBagSizes({ discoveryURLs });
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'business');
  const prefix = registry.node.properties.get('businessEntityURLPrefix');
  const generated = registry.conventions.generatedUrl ? ['', GENERATED_USE_TYPE] : [];
  const related = nested && relatedSearchOf(registry, nested);
  const search: BusinessSearch = {
    ...searchOf(registry, request, qualifiers),
    fingerprint: await fingerprintOf(registry, request, qualifiers),
    projections: !request.withoutProjections && !qualifiers.has('suppressProjectedServices'),
    categoriesOf: qualifiers.categoriesOf,
    related,
    discoveryURLs: discoveryURLs.map(({ useType, value }) => ({
      url: value,
      useType: useType || undefined,
      generatedFor: generated.includes(useType) ? generatedFor(value, prefix) : undefined,
    })),
  };
  return judged(registry, search, discoveryURLs.length + (related ? 1 : 0));
}

export async function findBusiness(registry: Registry, request: FindBusiness & Paging): Promise<BusinessList & Paged> {
  const search = await businessSearchOf(registry, request);
  const { related } = search;
  const page = await runFind(registry, search, () => findBusinesses(registry.inquiryDb, registry.room, search));
  if (related && page.items.length === 0) await requireKeysOf(registry, related);
  if (!related) {
    const keys = page.items.map(({ businessKey }) => businessKey);
    registry.onFound?.({ filter: { find_business: request }, ...restingOn(page, search, keys) });
  }
  return { businessInfos: page.items, ...paged(page, search) };
}
