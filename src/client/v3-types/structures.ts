/** The UDDI v3 structures. A list that XML leaves out is an empty array, and an attribute that it leaves out is undefined. */

/** A name or a description. */
export interface LocalText {
  value: string;
  lang?: string;
}

/** An address of some kind: an accessPoint, a discoveryURL, an overviewURL, a phone number or an email address. */
export interface TypedValue {
  useType?: string;
  value: string;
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

export interface Categorized {
  categoryBag: KeyedReference[];
  /** The keyedReferenceGroups of the categoryBag. */
  categoryGroups: KeyedReferenceGroup[];
}

export interface Signed {
  /** Each is the XML of one Signature element. */
  signatures: string[];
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
  personNames: LocalText[];
  phones: TypedValue[];
  emails: TypedValue[];
  addresses: Address[];
}

export interface OverviewDoc {
  descriptions: LocalText[];
  overviewURL?: TypedValue;
}

export interface InstanceDetails {
  descriptions: LocalText[];
  overviewDocs: OverviewDoc[];
  instanceParms?: string;
}

export interface TModelInstanceInfo {
  tModelKey: string;
  descriptions: LocalText[];
  instanceDetails?: InstanceDetails;
}

export interface BindingTemplate extends Categorized, Signed {
  bindingKey: string;
  /** Empty if it was signed without one. */
  serviceKey: string;
  descriptions: LocalText[];
  accessPoint?: TypedValue;
  hostingRedirector?: { bindingKey: string };
  tModelInstanceInfos: TModelInstanceInfo[];
}

export interface BusinessService extends Categorized, Signed {
  serviceKey: string;
  /** Empty if it was signed without one. */
  businessKey: string;
  names: LocalText[];
  descriptions: LocalText[];
  bindingTemplates: BindingTemplate[];
}

export interface BusinessEntity extends Categorized, Signed {
  businessKey: string;
  discoveryURLs: TypedValue[];
  names: LocalText[];
  descriptions: LocalText[];
  contacts: Contact[];
  /** A service whose businessKey names another business is a projection. */
  businessServices: BusinessService[];
  identifierBag: KeyedReference[];
}

export interface TModel extends Categorized, Signed {
  tModelKey: string;
  /** True if it is hidden. */
  deleted?: boolean;
  name: LocalText;
  descriptions: LocalText[];
  overviewDocs: OverviewDoc[];
  identifierBag: KeyedReference[];
}

export interface PublisherAssertion extends Signed {
  fromKey: string;
  toKey: string;
  keyedReference: KeyedReference;
}
