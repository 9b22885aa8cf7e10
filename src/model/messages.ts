/** The requests and replies of the inquiry and publishing APIs, in no particular UDDI version. */
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  DiscoveryURL,
  KeyedReference,
  KeyedReferenceGroup,
  LocalText,
  PublisherAssertion,
  TModel,
} from './entities.js';

export interface Find {
  findQualifiers: string[];
  maxRows?: number;
  /** The place of the first result in the whole list, from 1. */
  listHead?: number;
}

export interface ByCategory {
  categoryBag: KeyedReference[];
  categoryGroups?: KeyedReferenceGroup[];
}

export interface ByTModel {
  tModelBag: string[];
  /** What it finds is added to the tModelBag. */
  findTModel?: FindTModel;
}

export interface FindService extends Find, ByCategory, ByTModel {
  /** Empty means every business. */
  businessKey: string;
  names: LocalText[];
  /** For a UDDI version that has no service projections. */
  withoutProjections?: boolean;
}

export interface FindBusiness extends Omit<FindService, 'businessKey'> {
  identifierBag: KeyedReference[];
  discoveryURLs: DiscoveryURL[];
  /** Only what it finds can be found. */
  findRelatedBusinesses?: FindRelatedBusinesses;
}

export interface FindTModel extends Find, ByCategory {
  name?: LocalText;
  identifierBag: KeyedReference[];
}

export interface FindBinding extends Find, Partial<ByCategory>, ByTModel {
  /** Empty means every service. */
  serviceKey: string;
}

export interface FindRelatedBusinesses extends Find {
  businessKey: string;
  /** Only the relationships in which the business has this role. */
  role?: 'fromKey' | 'toKey';
  keyedReference?: KeyedReference;
}

export interface Keys {
  keys: string[];
}

export interface Truncatable {
  truncated?: boolean;
}

export interface ListDescription {
  includeCount: number;
  actualCount: number;
  listHead: number;
}

/** What a find returns. */
export interface Listed extends Truncatable {
  listDescription?: ListDescription;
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
  descriptions?: LocalText[];
}

export interface SharedRelationships {
  /** The role of the business that was asked about. */
  direction: 'fromKey' | 'toKey';
  keyedReferences: KeyedReference[];
  /** The signed ones alone. */
  publisherAssertions?: PublisherAssertion[];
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

export interface RelatedBusinessesList extends Listed {
  businessKey: string;
  relatedBusinessInfos: RelatedBusinessInfo[];
}

export interface BusinessDetail extends Truncatable {
  businessEntities: BusinessEntity[];
}

export interface ServiceDetail extends Truncatable {
  businessServices: BusinessService[];
}

export interface BindingDetail extends Listed {
  bindingTemplates: BindingTemplate[];
}

export interface TModelDetail extends Truncatable {
  tModels: TModel[];
}

export interface OperationalInfo {
  /** Whatever the entity's kind, a UUID with no prefix. */
  entityKey: string;
  created?: string;
  modified?: string;
  modifiedIncludingChildren?: string;
  /** The businessKey of the node that has custody. */
  nodeID?: string;
  authorizedName?: string;
}

export interface OperationalInfos extends Truncatable {
  operationalInfos: OperationalInfo[];
}

export interface GetRegisteredInfo {
  /** Which tModels. All, by default. */
  infoSelection?: 'all' | 'hidden' | 'visible';
}

export type RegisteredInfo = Omit<BusinessList & TModelList, 'listDescription'>;

export interface Credentials {
  userID: string;
  cred: string;
}

export interface AuthInfo {
  authInfo: string;
}

export interface SaveBusiness {
  businessEntities: BusinessEntity[];
  uploadRegisters?: string[];
}

export interface SaveService {
  businessServices: BusinessService[];
}

export interface SaveBinding {
  bindingTemplates: BindingTemplate[];
}

export interface SaveTModel {
  tModels: TModel[];
  uploadRegisters?: string[];
}

export interface Assertions {
  publisherAssertions: PublisherAssertion[];
}

export interface PublisherAssertions extends Assertions {
  authorizedName: string;
}

/** An incomplete status names the side that is missing. */
export const STATUS = {
  complete: 'status:complete',
  toMissing: 'status:toKey_incomplete',
  fromMissing: 'status:fromKey_incomplete',
};

/** Of an assertion that has been deleted. Only a subscription reports one. */
export const BOTH_MISSING = 'status:both_incomplete';

export interface GetAssertionStatusReport {
  completionStatus?: string;
}

export interface AssertionStatusItem extends Omit<PublisherAssertion, 'signatures'> {
  completionStatus: string;
  keysOwned: { fromKey?: string; toKey?: string };
}

export interface AssertionStatusReport {
  assertionStatusItems: AssertionStatusItem[];
}

export interface Result {
  keyType?: 'businessKey' | 'serviceKey' | 'bindingKey' | 'tModelKey';
  errno: number;
  errInfo?: { errCode: string; value: string };
}

export interface DispositionReport extends Truncatable {
  results: Result[];
}

export const SUCCESS: DispositionReport = { results: [{ errno: 0, errInfo: { errCode: 'E_success', value: '' } }] };

export interface Exchange<Request = unknown, Reply = unknown> {
  request: Request;
  reply: Reply;
}

export interface InquiryApi {
  find_binding: Exchange<FindBinding, BindingDetail>;
  find_business: Exchange<FindBusiness, BusinessList>;
  find_relatedBusinesses: Exchange<FindRelatedBusinesses, RelatedBusinessesList>;
  find_service: Exchange<FindService, ServiceList>;
  find_tModel: Exchange<FindTModel, TModelList>;
  get_bindingDetail: Exchange<Keys, BindingDetail>;
  get_businessDetail: Exchange<Keys, BusinessDetail>;
  get_businessDetailExt: Exchange<Keys, BusinessDetail>;
  get_operationalInfo: Exchange<Keys, OperationalInfos>;
  get_serviceDetail: Exchange<Keys, ServiceDetail>;
  get_tModelDetail: Exchange<Keys, TModelDetail>;
}

export interface PublishingApi {
  get_authToken: Exchange<Credentials, AuthInfo>;
  discard_authToken: Exchange<AuthInfo, DispositionReport>;
  get_registeredInfo: Exchange<AuthInfo & GetRegisteredInfo, RegisteredInfo>;
  save_business: Exchange<AuthInfo & SaveBusiness, BusinessDetail>;
  save_service: Exchange<AuthInfo & SaveService, ServiceDetail>;
  save_binding: Exchange<AuthInfo & SaveBinding, BindingDetail>;
  save_tModel: Exchange<AuthInfo & SaveTModel, TModelDetail>;
  delete_business: Exchange<AuthInfo & Keys, DispositionReport>;
  delete_service: Exchange<AuthInfo & Keys, DispositionReport>;
  delete_binding: Exchange<AuthInfo & Keys, DispositionReport>;
  delete_tModel: Exchange<AuthInfo & Keys, DispositionReport>;
  add_publisherAssertions: Exchange<AuthInfo & Assertions, DispositionReport>;
  set_publisherAssertions: Exchange<AuthInfo & Assertions, PublisherAssertions>;
  get_publisherAssertions: Exchange<AuthInfo, PublisherAssertions>;
  delete_publisherAssertions: Exchange<AuthInfo & Assertions, DispositionReport>;
  get_assertionStatusReport: Exchange<AuthInfo & GetAssertionStatusReport, AssertionStatusReport>;
}
