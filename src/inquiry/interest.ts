/** Tells, without the database, that a stretch of the change log cannot concern a subscription or a find. In doubt, it may. */
import type { KeyedReference, LocalText } from '../model/entities.js';
import { uuidOf } from '../model/keys.js';
import type { ByCategory, ByTModel, Find } from '../model/messages.js';
import { nestsFindTModel, type Found, type Subscription, type SubscriptionFilter } from '../model/subscriptions.js';
import { sortKey } from '../model/text.js';
import type { Digest } from '../store/change-log/digest.js';

const WILDCARD = /[%_\\]/;

/** Two texts that match under any qualifiers have the same rough form. */
function rough(text: string): string {
  if (/^[!-~]*$/.test(text)) return text.toLowerCase();
  return sortKey(text).replace(/[\u0300-\u036f ]/g, '');
}

/** In the order of the database, which is not that of JavaScript's strings. */
function comesAfter(sortName: string | null, other: string | undefined): boolean {
  return sortName !== null && other !== undefined && Buffer.compare(Buffer.from(sortName), Buffer.from(other)) > 0;
}

type Criteria = Find & Partial<ByCategory & ByTModel> & { names?: LocalText[]; identifierBag?: KeyedReference[] };

export class Interest {
  private readonly keys: Set<string>;
  private readonly matching: Set<string>;
  private readonly names: string;
  private readonly references = new Set<string>();

  constructor(private readonly digest: Digest) {
    this.keys = new Set(digest.keys);
    this.matching = new Set(digest.matching);
    this.names = digest.names.map(rough).join('\n');
    for (const [uuid, keyValue] of digest.references) this.references.add(uuid).add(uuid + rough(keyValue));
  }

  mayConcern({ subscriptionKey, filter = {} }: Subscription): boolean {
    if (this.matching.has(subscriptionKey)) return true;
    return (nestsFindTModel(filter) && this.digest.kinds.includes('tModel')) || this.mayEnter(filter);
  }

  /** Whether the find may now have another answer. */
  mayChange({ filter, keys, whole, cutAt }: Found): boolean {
    const { kinds, onlyAdds, projected, lowest } = this.digest;
    if (projected || kinds.includes('tModel')) return true;
    // What a list leaves out still counts towards its length.
    if (!onlyAdds && !whole) return true;
    if (keys.some((key) => this.keys.has(key))) return true;
    return this.mayEnter(filter) && !comesAfter(filter.find_service ? lowest.service : lowest.business, cutAt);
  }

  /** Whether something may match that did not. */
  private mayEnter(filter: SubscriptionFilter): boolean {
    const { kinds, ends, transferred, projected } = this.digest;
    const { find_binding: binding, find_business: business, find_service: service, find_tModel: tModel } = filter;
    const got =
      filter.get_bindingDetail ?? filter.get_businessDetail ?? filter.get_serviceDetail ?? filter.get_tModelDetail;
    if (got) return got.keys.some((key) => this.keys.has(uuidOf(key)));
    if (tModel) return kinds.includes('tModel') && this.mayMeet({ ...tModel, names: tModel.name && [tModel.name] });
    if (filter.get_assertionStatusReport) return kinds.includes('assertion') || transferred;
    if (filter.find_relatedBusinesses) return ends.includes(filter.find_relatedBusinesses.businessKey);
    if (binding?.serviceKey) return this.keys.has(binding.serviceKey);
    if (binding) return kinds.includes('binding') && this.mayImplement(binding);
    if (service?.businessKey) return this.keys.has(service.businessKey) || projected;
    if (service) {
      return (
        (kinds.includes('service') || kinds.includes('binding')) && this.mayMeet(service) && this.mayImplement(service)
      );
    }
    if (!business) return false;
    if (ends.includes(business.findRelatedBusinesses?.businessKey ?? '')) return true;
    const byServices =
      business.tModelBag.length > 0 || business.findTModel !== undefined || !hasOwnCategories(business);
    return (projected && byServices) || (this.keys.size > 0 && this.mayMeet(business));
  }

  private mayMeet(criteria: Criteria): boolean {
    const { names = [], identifierBag = [], categoryBag = [], categoryGroups } = criteria;
    const named = ({ value }: LocalText): boolean =>
      value.split(WILDCARD).every((part) => this.names.includes(rough(part)));
    const referred = (bag: KeyedReference[]): boolean =>
      bag.length === 0 ||
      bag.some(
        ({ tModelKey, keyValue }) =>
          tModelKey === '' || this.references.has(uuidOf(tModelKey) + (WILDCARD.test(keyValue) ? '' : rough(keyValue))),
      );
    return (
      (names.length === 0 || names.some(named)) &&
      referred(identifierBag) &&
      (categoryGroups !== undefined || !hasOwnCategories(criteria) || referred(categoryBag))
    );
  }

  private mayImplement({ tModelBag, findTModel }: ByTModel): boolean {
    return (
      tModelBag.length === 0 ||
      findTModel !== undefined ||
      tModelBag.some((key) => this.digest.implemented.includes(uuidOf(key)))
    );
  }
}

function hasOwnCategories({ findQualifiers }: Find): boolean {
  return !findQualifiers.some((qualifier) => /combine|subset/i.test(qualifier));
}
