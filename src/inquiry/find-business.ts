import { GENERATED_USE_TYPE, generatedFor } from '../model/discovery-url.js';
import type { BusinessList, FindBusiness } from '../model/messages.js';
import type { BusinessSearch } from '../model/search.js';
import type { Registry } from '../context/registry.js';
import { findBusinesses } from '../store/search/find.js';
import { Qualifiers } from './qualifiers.js';
import { checkBagSizes, paged, runFind, searchOf, type Paged, type Paging } from './search.js';

function whoseCategories(request: FindBusiness, qualifiers: Qualifiers): BusinessSearch['categoriesOf'] {
  if (qualifiers.has('serviceSubset') && request.categoryBag.length > 0) return 'services';
  return qualifiers.has('combineCategoryBags') ? 'both' : 'business';
}

export async function findBusiness(registry: Registry, request: FindBusiness & Paging): Promise<BusinessList & Paged> {
  const { tModelBag, discoveryURLs } = request;
  checkBagSizes({ tModelBag, discoveryURLs });
  const qualifiers = new Qualifiers(request.findQualifiers, 'business');
  const prefix = registry.node.properties.get('businessEntityURLPrefix');
  const search: BusinessSearch = {
    ...searchOf(registry, request, qualifiers),
    fingerprint: qualifiers.fingerprint(tModelBag),
    projections: !request.withoutProjections,
    categoriesOf: whoseCategories(request, qualifiers),
    discoveryURLs: discoveryURLs.map(({ useType, value }) => ({
      url: value,
      useType: useType || undefined,
      generatedFor: ['', GENERATED_USE_TYPE].includes(useType) ? generatedFor(value, prefix) : undefined,
    })),
  };
  const page = await runFind(registry, search, discoveryURLs.length, () =>
    findBusinesses(registry.inquiryDb, registry.room, search),
  );
  return { businessInfos: page.items, ...paged(page) };
}
