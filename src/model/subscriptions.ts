/** Subscriptions (UDDI v3, section 5.5). */
import type { EntityKind } from './entities.js';
import type * as Message from './messages.js';
import type { BindingSearch, BusinessSearch, RelatedSearch, Search, ServiceSearch } from './search.js';

/** It has exactly one of these. */
export interface SubscriptionFilter {
  find_binding?: Message.FindBinding;
  find_business?: Message.FindBusiness;
  find_relatedBusinesses?: Message.FindRelatedBusinesses;
  find_service?: Message.FindService;
  find_tModel?: Message.FindTModel;
  get_bindingDetail?: Message.Keys;
  get_businessDetail?: Message.Keys;
  get_serviceDetail?: Message.Keys;
  get_tModelDetail?: Message.Keys;
  get_assertionStatusReport?: Message.GetAssertionStatusReport;
}

export interface Subscription {
  /** A UUID. Empty asks for a new one. */
  subscriptionKey: string;
  filter?: SubscriptionFilter;
  bindingKey?: string;
  /** An XML Schema duration. */
  notificationInterval?: string;
  maxEntities?: number;
  expiresAfter?: string;
  brief?: boolean;
}

/** The start is not in it, and the end is. */
export interface CoveragePeriod {
  startPoint?: string;
  endPoint?: string;
}

export interface KeyBag {
  deleted: boolean;
  kind: EntityKind;
  keys: string[];
}

/** It has at most one of these. */
export interface Results {
  bindingDetail?: Message.BindingDetail;
  businessDetail?: Message.BusinessDetail;
  serviceDetail?: Message.ServiceDetail;
  tModelDetail?: Message.TModelDetail;
  businessList?: Message.BusinessList;
  relatedBusinessesList?: Message.RelatedBusinessesList;
  serviceList?: Message.ServiceList;
  tModelList?: Message.TModelList;
  assertionStatusReport?: Message.AssertionStatusReport;
}

export interface SubscriptionResultsList extends Results {
  someResultsUnavailable?: boolean;
  chunkToken?: string;
  coveragePeriod: CoveragePeriod;
  subscription: Subscription;
  keyBags: KeyBag[];
}

export interface Subscriptions {
  subscriptions: Subscription[];
}

export interface GetSubscriptionResults {
  subscriptionKey: string;
  coveragePeriod: CoveragePeriod;
  chunkToken?: string;
}

export interface SubscriptionApi {
  save_subscription: Message.Exchange<Message.AuthInfo & Subscriptions, Subscriptions>;
  get_subscriptions: Message.Exchange<Message.AuthInfo, Subscriptions>;
  get_subscriptionResults: Message.Exchange<Message.AuthInfo & GetSubscriptionResults, SubscriptionResultsList>;
  delete_subscription: Message.Exchange<Message.AuthInfo & Message.Keys, Message.DispositionReport>;
}

/** A subscription with what the registry knows of it. Times are ISO 8601 in UTC, to the microsecond. */
export interface StoredSubscription {
  subscription: Subscription & { filter: SubscriptionFilter; expiresAfter: string };
  owner: string;
  savedAt: string;
  /** Places in the change log: up to where its matches are worked out, and up to where its listener has been told. */
  seenAt: string;
  toldAt: string;
  /** That of the last deletion that was forgotten before it had been reported, or the time of a restore. */
  flushedAt?: string;
  deliveredAt?: string;
  lastError?: string;
  failedAt?: string;
}

/** A subscription as people are shown it, with keys in their v3 spelling. */
export interface SubscriptionStatus extends Pick<
  StoredSubscription,
  'owner' | 'deliveredAt' | 'lastError' | 'failedAt'
> {
  subscriptionKey: string;
  /** The name of its filter's call. */
  call: string;
  /** As XML. */
  filter: string;
  bindingKey?: string;
  notificationInterval?: string;
  expiresAfter: string;
}

export interface SubscriptionStatuses {
  truncated: boolean;
  subscriptions: SubscriptionStatus[];
}

/** A filter as the store takes it. */
export type Watch =
  | { on: 'business'; search: BusinessSearch }
  | { on: 'service'; search: ServiceSearch }
  | { on: 'binding'; search: BindingSearch }
  | { on: 'tModel'; search: Search }
  | { on: 'related'; search: RelatedSearch }
  | { on: 'keys'; kind: EntityKind; keys: string[] }
  | { on: 'assertions'; owner: string; completionStatus?: string };

export function kindWatchedBy(watch: Watch): EntityKind {
  if (watch.on === 'keys') return watch.kind;
  return watch.on === 'related' || watch.on === 'assertions' ? 'business' : watch.on;
}

export function nestsFindTModel({ find_binding, find_business, find_service }: SubscriptionFilter): boolean {
  return (find_binding ?? find_business ?? find_service)?.findTModel !== undefined;
}

/** What the answer to a find rests on. */
export interface Found {
  filter: SubscriptionFilter;
  /** Of the businesses or services that it lists. */
  keys: string[];
  /** It lists all that match. */
  whole: boolean;
  /** The sort name of its last entry, if it is cut, rises by name and does not tell its length. */
  cutAt?: string;
}
