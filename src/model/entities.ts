/**
 * The UDDI data structures, with keys in their v2 spelling. A list that XML leaves out is an empty array here, except
 * that what only UDDI v3 has is left out when there is none of it.
 */

/** A name or a description. */
export interface LocalText {
  value: string;
  lang?: string;
  /** An earlier text has the same language, which only v3 allows. */
  repeated?: true;
}

export interface Signed {
  /** Each is a Signature element as it came, with the namespaces that it uses. */
  signatures?: string[];
}

export interface Categorised {
  categoryBag: KeyedReference[];
  categoryGroups?: KeyedReferenceGroup[];
}

interface Child extends Signed {
  /** It was signed, or is in what was, with its parent's key absent or `empty`. Showing it would void the signature. */
  parentKeyUnsigned?: true | 'empty';
}

export interface KeyedReference {
  tModelKey: string;
  keyName?: string;
  keyValue: string;
}

export interface KeyedReferenceGroup {
  tModelKey: string;
  keyedReferences: KeyedReference[];
}

export interface DiscoveryURL {
  useType: string;
  /** The empty useType is there for v2, which requires one. */
  withoutUseType?: true;
  /** The node that has custody made it, and UDDI v3 does not show it. */
  generated?: true;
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
  lang?: string;
  useType?: string;
  sortCode?: string;
  tModelKey?: string;
  addressLines: AddressLine[];
}

export interface Contact {
  useType?: string;
  descriptions: LocalText[];
  personName: string;
  personNameLang?: string;
  otherPersonNames?: LocalText[];
  phones: ContactPoint[];
  emails: ContactPoint[];
  addresses: Address[];
}

export const URL_TYPES = ['mailto', 'http', 'https', 'ftp', 'fax', 'phone', 'other'] as const;
export type URLType = (typeof URL_TYPES)[number];

export interface AccessPoint {
  URLType: URLType;
  /** Undefined stands for `endPoint`, which all v2 access points are, and null for none. */
  useType?: string | null;
  value: string;
}

export interface HostingRedirector {
  bindingKey: string;
}

export interface OverviewDoc {
  descriptions: LocalText[];
  overviewURL?: string;
  /** That of the overviewURL. */
  useType?: string;
}

export interface Documented {
  overviewDoc?: OverviewDoc;
  otherOverviewDocs?: OverviewDoc[];
}

export interface InstanceDetails extends Documented {
  descriptions: LocalText[];
  instanceParms?: string;
}

export interface TModelInstanceInfo {
  tModelKey: string;
  descriptions: LocalText[];
  instanceDetails?: InstanceDetails;
}

/** In a save, an empty key asks for a new one, and an empty parent key means the enclosing or current parent. */
export interface BindingTemplate extends Child, Partial<Categorised> {
  serviceKey: string;
  bindingKey: string;
  descriptions: LocalText[];
  accessPoint?: AccessPoint;
  hostingRedirector?: HostingRedirector;
  tModelInstanceInfos: TModelInstanceInfo[];
}

export interface BusinessService extends Child, Categorised {
  serviceKey: string;
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  bindingTemplates: BindingTemplate[];
}

export interface BusinessEntity extends Signed, Categorised {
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
}

export interface TModel extends Signed, Categorised, Documented {
  tModelKey: string;
  /** True on reading a hidden one. False is kept as it was saved, since a signature may cover it. */
  deleted?: boolean;
  operator?: string;
  authorizedName?: string;
  name: LocalText;
  descriptions: LocalText[];
  identifierBag: KeyedReference[];
}

export interface PublisherAssertion extends Signed {
  fromKey: string;
  toKey: string;
  keyedReference: KeyedReference;
}

export interface EntityTypes {
  business: BusinessEntity;
  service: BusinessService;
  binding: BindingTemplate;
  tModel: TModel;
}

export type EntityKind = keyof EntityTypes;

export const ENTITY_KINDS: EntityKind[] = ['business', 'service', 'binding', 'tModel'];

/** Any of the four keyed structures, tagged with its kind. */
export type Entity = { [K in EntityKind]: { kind: K; value: EntityTypes[K] } }[EntityKind];

export interface EntityRef {
  kind: EntityKind;
  key: string;
}
