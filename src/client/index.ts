/** What the package exports. Nothing here loads the server. */
export { CANONICAL } from '../model/canonical-tmodels.js';
export { UddiError, type ErrorCode } from '../model/errors.js';
export { TransportError } from '../soap/http.js';
export { UddiClient, type CompletionStatus, type PublishWsdlOptions } from './client.js';
export { WsdlError, type Skipped } from '../wsdl/definitions.js';

export type {
  AccessPoint,
  Address,
  AddressLine,
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  Contact,
  ContactPoint,
  DiscoveryURL,
  HostingRedirector,
  InstanceDetails,
  KeyedReference,
  LocalText,
  OverviewDoc,
  PublisherAssertion,
  TModel,
  TModelInstanceInfo,
  URLType,
} from '../model/entities.js';
export type {
  AssertionStatusItem,
  BindingDetail,
  BusinessInfo,
  BusinessList,
  RegisteredInfo,
  RelatedBusinessesList,
  RelatedBusinessInfo,
  ServiceInfo,
  ServiceList,
  SharedRelationships,
  TModelInfo,
  TModelList,
} from '../model/messages.js';
export type { QuotaReport } from '../model/quota-report.js';
export type { BindingDraft, BusinessDraft, ContactDraft, ServiceDraft, TModelDraft } from '../model/drafts.js';
export type {
  BindingQuery,
  BusinessQuery,
  FindQualifier,
  RelatedBusinessesQuery,
  ServiceQuery,
  TModelQuery,
} from '../model/queries.js';
export type { Endpoint, ResolveQuery } from './resolve.js';
export type { ClientOptions } from './session.js';
export type { RelatedInfo, RelatedList } from '../wire/v2/undirected.js';
export type { WsdlReport } from '../wsdl/publish.js';
export type { Loaded, WsdlLoader } from '../wsdl/read.js';
export type { WsdlEntry } from '../wsdl/target.js';
