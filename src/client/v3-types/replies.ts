/** What the v3 client's finds and reports return. */
import type { BindingTemplate, KeyedReference, LocalText, PublisherAssertion } from './structures.js';

export interface ListDescription {
  /** How many results this reply holds. */
  includeCount: number;
  /** How many there are in all. */
  actualCount: number;
  listHead: number;
}

/** A registry that leaves results out says so in one of these two ways. */
export interface Listed {
  listDescription?: ListDescription;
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
  descriptions: LocalText[];
}

export interface SharedRelationships {
  /** The role of the business that was asked about. */
  direction: 'fromKey' | 'toKey';
  keyedReferences: KeyedReference[];
  /** The signed ones alone. */
  publisherAssertions: PublisherAssertion[];
}

export interface RelatedBusinessInfo {
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  sharedRelationships: SharedRelationships[];
}

export interface BusinessList extends Listed {
  businessInfos: BusinessInfo[];
}

export interface ServiceList extends Listed {
  serviceInfos: ServiceInfo[];
}

export interface TModelList extends Listed {
  tModelInfos: TModelInfo[];
}

export interface BindingDetail extends Listed {
  bindingTemplates: BindingTemplate[];
}

export interface RelatedBusinessesList extends Listed {
  businessKey: string;
  relatedBusinessInfos: RelatedBusinessInfo[];
}

/** Times are in ISO 8601 form. */
export interface OperationalInfo {
  entityKey: string;
  created?: string;
  modified?: string;
  modifiedIncludingChildren?: string;
  /** The businessKey of the node that has custody. */
  nodeID?: string;
  authorizedName?: string;
}

export type InfoSelection = 'all' | 'hidden' | 'visible';

export interface RegisteredInfo {
  businessInfos: BusinessInfo[];
  tModelInfos: TModelInfo[];
  truncated?: boolean;
}

export type CompletionStatus = `status:${'complete' | `${'fromKey' | 'toKey' | 'both'}_incomplete`}`;

export interface AssertionStatusItem extends Omit<PublisherAssertion, 'signatures'> {
  completionStatus: string;
  keysOwned: { fromKey?: string; toKey?: string };
}
