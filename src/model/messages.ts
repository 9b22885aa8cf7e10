/** The requests and replies of the inquiry and publishing APIs, in no particular UDDI version. */
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  DiscoveryURL,
  KeyedReference,
  LocalText,
  PublisherAssertion,
  TModel,
} from './entities.js';

export interface Find {
  findQualifiers: string[];
  maxRows?: number;
}

export interface FindService extends Find {
  /** Empty means every business. */
  businessKey: string;
  names: LocalText[];
  categoryBag: KeyedReference[];
  tModelBag: string[];
  /** For a UDDI version that has no service projections. */
  withoutProjections?: boolean;
}

export interface FindBusiness extends Omit<FindService, 'businessKey'> {
  identifierBag: KeyedReference[];
  discoveryURLs: DiscoveryURL[];
}

export interface FindTModel extends Find {
  name?: LocalText;
  identifierBag: KeyedReference[];
  categoryBag: KeyedReference[];
}

export interface FindBinding extends Find {
  serviceKey: string;
  tModelBag: string[];
}

export interface FindRelatedBusinesses extends Find {
  businessKey: string;
  keyedReference?: KeyedReference;
}

export interface Keys {
  keys: string[];
}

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

export interface BusinessDetail extends Truncatable {
  businessEntities: BusinessEntity[];
}

export interface ServiceDetail extends Truncatable {
  businessServices: BusinessService[];
}

export interface BindingDetail extends Truncatable {
  bindingTemplates: BindingTemplate[];
}

export interface TModelDetail extends Truncatable {
  tModels: TModel[];
}

export interface RegisteredInfo extends BusinessList, TModelList {}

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

export interface GetAssertionStatusReport {
  completionStatus?: string;
}

export interface AssertionStatusItem extends PublisherAssertion {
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
  get_serviceDetail: Exchange<Keys, ServiceDetail>;
  get_tModelDetail: Exchange<Keys, TModelDetail>;
}

export interface PublishingApi {
  get_authToken: Exchange<Credentials, AuthInfo>;
  discard_authToken: Exchange<AuthInfo, DispositionReport>;
  get_registeredInfo: Exchange<AuthInfo, RegisteredInfo>;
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
