/** What the v2 client's finds and reports return. */
import type { BindingTemplate, KeyedReference, LocalText, PublisherAssertion } from './structures.js';

export interface Truncatable {
  truncated?: boolean;
}

export interface ServiceInfo {
  serviceKey: string;
  businessKey: string;
  names: LocalText[];
}

export interface BusinessInfo {
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  serviceInfos: ServiceInfo[];
}

export interface TModelInfo {
  tModelKey: string;
  name: LocalText;
}

export interface SharedRelationships {
  /** The role of the business that was asked about. */
  direction: 'fromKey' | 'toKey';
  keyedReferences: KeyedReference[];
}

export interface RelatedBusinessInfo {
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  sharedRelationships: SharedRelationships[];
}

export interface BusinessList extends Truncatable {
  businessInfos: BusinessInfo[];
}

export interface ServiceList extends Truncatable {
  serviceInfos: ServiceInfo[];
}

export interface TModelList extends Truncatable {
  tModelInfos: TModelInfo[];
}

export interface RelatedBusinessesList extends Truncatable {
  businessKey: string;
  relatedBusinessInfos: RelatedBusinessInfo[];
}

export interface BindingDetail extends Truncatable {
  bindingTemplates: BindingTemplate[];
}

export interface RegisteredInfo extends BusinessList, TModelList {}

export interface AssertionStatusItem extends PublisherAssertion {
  completionStatus: string;
  keysOwned: { fromKey?: string; toKey?: string };
}

export interface RelatedInfo extends RelatedBusinessInfo {
  /** The relationships whose direction is not told. They are not among `sharedRelationships`. */
  undirected?: KeyedReference[];
}

export interface RelatedList extends RelatedBusinessesList {
  relatedBusinessInfos: RelatedInfo[];
}

type Quota = Record<'businesses' | 'servicesPerBusiness' | 'bindingsPerService' | 'tModels' | 'assertions', number>;

/** What a publisher is told of their own quota. */
export interface QuotaReport {
  /** Those that are enforced. -1 is no limit. */
  limits: Quota;
  /** The publisher's totals, and the figures of their fullest business and service. */
  usage: Quota;
}
