/** The ten filters: what each watches, and how it shows what has changed. */
import type { Registry } from '../context/registry.js';
import { bindingSearchOf, findBinding } from '../inquiry/find-binding.js';
import { businessSearchOf, findBusiness } from '../inquiry/find-business.js';
import { findRelatedBusinesses, relatedSearchOf } from '../inquiry/find-related-businesses.js';
import { findService, serviceSearchOf } from '../inquiry/find-service.js';
import { findTModel, tModelSearchOf } from '../inquiry/find-tmodel.js';
import { checkKeyCount } from '../inquiry/get-detail.js';
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { badRequest } from '../model/errors.js';
import { keyFromUuid, unknownKey } from '../model/keys.js';
import type { Keys, Listed } from '../model/messages.js';
import type { Results, SubscriptionFilter, Watch } from '../model/subscriptions.js';
import { readDetails } from '../store/entities/details.js';
import { readStewardships } from '../store/entities/stewardship.js';

export interface Filter {
  watch(): Watch | Promise<Watch>;
  /** Throws if it names a key that is not known. */
  check(): Promise<unknown>;
  /** The present state of those of these entities that match. Undefined if they do not all fit into the reply. */
  show(among: string[]): Promise<Results | undefined>;
}

/** A filter's own paging would make changes vanish. */
const UNPAGED = { maxRows: undefined, listHead: undefined };

/** `registry.maxRows` must let a find return all that `show` is given. */
export function filterOf(registry: Registry, filter: SubscriptionFilter, owner: string): Filter {
  function finding<Request, List extends Listed>(
    request: Request,
    watch: Filter['watch'],
    find: (registry: Registry, request: Request & { among?: string[] }) => Promise<List>,
    results: (list: List) => Results,
  ): Filter {
    return {
      watch,
      check: () => find({ ...registry, maxRows: 1 }, { ...request, ...UNPAGED }),
      async show(among) {
        const list = await find(registry, { ...request, ...UNPAGED, among });
        const { includeCount, actualCount } = list.listDescription ?? {};
        return includeCount === actualCount ? results({ ...list, listDescription: undefined }) : undefined;
      },
    };
  }

  function getting<K extends EntityKind>(
    kind: K,
    { keys }: Keys,
    results: (found: EntityTypes[K][]) => Results,
  ): Filter {
    checkKeyCount(keys);
    return {
      watch: () => ({ on: 'keys', kind, keys }),
      async check() {
        const refs = keys.map((key) => ({ kind, key }));
        const known = await readStewardships(registry.inquiryDb, refs);
        for (const ref of refs) if (!known.of(ref)) throw unknownKey(ref);
      },
      async show(among) {
        const wanted = among.map((uuid) => keyFromUuid(kind, uuid));
        const { items, more } = await readDetails(registry.inquiryDb, registry.room, kind, wanted);
        return more ? undefined : results(items.filter((entity) => entity !== null));
      },
    };
  }

  const { find_binding: binding, find_business: business, find_service: service, find_tModel: tModel } = filter;
  const { find_relatedBusinesses: related, get_assertionStatusReport: report } = filter;
  if (binding) {
    const watch = async (): Promise<Watch> => ({ on: 'binding', search: await bindingSearchOf(registry, binding) });
    return finding(binding, watch, findBinding, (bindingDetail) => ({ bindingDetail }));
  }
  if (business) {
    const watch = async (): Promise<Watch> => ({ on: 'business', search: await businessSearchOf(registry, business) });
    return finding(business, watch, findBusiness, (businessList) => ({ businessList }));
  }
  if (service) {
    const watch = async (): Promise<Watch> => ({ on: 'service', search: await serviceSearchOf(registry, service) });
    return finding(service, watch, findService, (serviceList) => ({ serviceList }));
  }
  if (tModel) {
    const watch = (): Watch => ({ on: 'tModel', search: tModelSearchOf(registry, tModel) });
    return finding(tModel, watch, findTModel, (tModelList) => ({ tModelList }));
  }
  if (related) {
    const watch = (): Watch => ({ on: 'related', search: relatedSearchOf(registry, related) });
    return finding(related, watch, findRelatedBusinesses, (relatedBusinessesList) => ({ relatedBusinessesList }));
  }
  if (filter.get_bindingDetail) {
    return getting('binding', filter.get_bindingDetail, (bindingTemplates) => ({
      bindingDetail: { bindingTemplates },
    }));
  }
  if (filter.get_businessDetail) {
    return getting('business', filter.get_businessDetail, (businessEntities) => ({
      businessDetail: { businessEntities },
    }));
  }
  if (filter.get_serviceDetail) {
    return getting('service', filter.get_serviceDetail, (businessServices) => ({
      serviceDetail: { businessServices },
    }));
  }
  if (filter.get_tModelDetail) {
    return getting('tModel', filter.get_tModelDetail, (tModels) => ({ tModelDetail: { tModels } }));
  }
  if (!report) throw badRequest('A subscriptionFilter needs one find or get.');
  // Assertions have no keys, and `results.ts` shows them itself.
  return {
    watch: () => ({ on: 'assertions', owner, completionStatus: report.completionStatus }),
    check: () => Promise.resolve(),
    show: () => Promise.resolve({}),
  };
}
