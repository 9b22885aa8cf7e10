/**
 * The UDDI v2 structures, as the package exports them. A list that XML leaves out is an empty array here.
 * The types in this folder are released, so they import nothing from the model and do not follow it.
 */

/** A name or a description. */
export interface LocalText {
  value: string;
  lang?: string;
}

export interface KeyedReference {
  tModelKey: string;
  keyName?: string;
  keyValue: string;
}

export interface DiscoveryURL {
  useType: string;
  value: string;
}

/** A phone number or an email address. */
export interface ContactPoint {
  useType?: string;
  value: string;
}

export interface AddressLine {
  keyName?: string;
  keyValue?: string;
  value: string;
}

export interface Address {
  useType?: string;
  sortCode?: string;
  tModelKey?: string;
  addressLines: AddressLine[];
}

export interface Contact {
  useType?: string;
  descriptions: LocalText[];
  personName: string;
  phones: ContactPoint[];
  emails: ContactPoint[];
  addresses: Address[];
}

export type URLType = 'mailto' | 'http' | 'https' | 'ftp' | 'fax' | 'phone' | 'other';

export interface AccessPoint {
  URLType: URLType;
  value: string;
}

export interface HostingRedirector {
  bindingKey: string;
}

export interface OverviewDoc {
  descriptions: LocalText[];
  overviewURL?: string;
}

export interface InstanceDetails {
  descriptions: LocalText[];
  overviewDoc?: OverviewDoc;
  instanceParms?: string;
}

export interface TModelInstanceInfo {
  tModelKey: string;
  descriptions: LocalText[];
  instanceDetails?: InstanceDetails;
}

/** In a save, an empty key asks for a new one, and an empty parent key means the enclosing or current parent. */
export interface BindingTemplate {
  serviceKey: string;
  bindingKey: string;
  descriptions: LocalText[];
  accessPoint?: AccessPoint;
  hostingRedirector?: HostingRedirector;
  tModelInstanceInfos: TModelInstanceInfo[];
}

export interface BusinessService {
  serviceKey: string;
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  bindingTemplates: BindingTemplate[];
  categoryBag: KeyedReference[];
}

export interface BusinessEntity {
  businessKey: string;
  operator?: string;
  authorizedName?: string;
  discoveryURLs: DiscoveryURL[];
  names: LocalText[];
  descriptions: LocalText[];
  contacts: Contact[];
  /** A service whose businessKey names another business is a projection. */
  businessServices: BusinessService[];
  identifierBag: KeyedReference[];
  categoryBag: KeyedReference[];
}

export interface TModel {
  tModelKey: string;
  operator?: string;
  authorizedName?: string;
  name: LocalText;
  descriptions: LocalText[];
  overviewDoc?: OverviewDoc;
  identifierBag: KeyedReference[];
  categoryBag: KeyedReference[];
}

export interface PublisherAssertion {
  fromKey: string;
  toKey: string;
  keyedReference: KeyedReference;
}
