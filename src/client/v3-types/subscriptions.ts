/** Subscriptions and their results. */
import type { OneOrMany } from '../v2-types/drafts.js';
import type { BindingQuery, BusinessQuery, RelatedBusinessesQuery, ServiceQuery, TModelQuery } from './queries.js';
import type {
  AssertionStatusItem,
  BusinessInfo,
  CompletionStatus,
  RelatedBusinessInfo,
  ServiceInfo,
  TModelInfo,
} from './replies.js';
import type { BindingTemplate, BusinessEntity, BusinessService, TModel } from './structures.js';

/** Exactly one of these, named after the client's method. */
export interface SubscriptionFilter {
  findBusiness?: BusinessQuery;
  findService?: ServiceQuery;
  findBinding?: BindingQuery;
  findTModel?: TModelQuery;
  findRelatedBusinesses?: RelatedBusinessesQuery;
  getBusinessDetail?: OneOrMany<string>;
  getServiceDetail?: OneOrMany<string>;
  getBindingDetail?: OneOrMany<string>;
  getTModelDetail?: OneOrMany<string>;
  getAssertionStatusReport?: { completionStatus?: CompletionStatus | (string & {}) };
}

export interface SubscriptionDraft {
  /** Without one, it is new. */
  subscriptionKey?: string;
  /** A renewal may leave it out. */
  filter?: SubscriptionFilter;
  /** The listener, a binding of the subscriber's own. */
  bindingKey?: string;
  /** An XML Schema duration, such as PT30S. */
  notificationInterval?: string;
  maxEntities?: number;
  expiresAfter?: string | Date;
  /** Results are keys, not entities. */
  brief?: boolean;
}

export interface Subscription extends SubscriptionDraft {
  subscriptionKey: string;
  expiresAfter?: string;
}

export interface ResultsQuery {
  /** Not in the period. Without one, it starts with the registry. */
  startPoint?: string | Date;
  endPoint?: string | Date;
  chunkToken?: string;
}

/** Of the lists of what has changed, all but the filter's own are empty. */
export interface SubscriptionResults {
  subscription: Subscription;
  coveragePeriod: { startPoint?: string; endPoint?: string };
  /** Asks for the next chunk of the same period. The last chunk has none. */
  chunkToken?: string;
  /** The registry may have left deletions out. */
  someResultsUnavailable: boolean;
  /** What was deleted, or no longer matches. */
  deletedKeys: string[];
  /** What has changed, where the registry gives keys alone. */
  changedKeys: string[];
  businessInfos: BusinessInfo[];
  serviceInfos: ServiceInfo[];
  tModelInfos: TModelInfo[];
  relatedBusinessInfos: RelatedBusinessInfo[];
  businessEntities: BusinessEntity[];
  businessServices: BusinessService[];
  bindingTemplates: BindingTemplate[];
  tModels: TModel[];
  assertionStatusItems: AssertionStatusItem[];
}
