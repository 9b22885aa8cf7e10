/** What the package exports. Nothing here loads the server. */
export { CANONICAL } from '../model/canonical-tmodels.js';
export { UddiError, type ErrorCode } from '../model/errors.js';
export { TransportError } from '../soap/http.js';
export { UddiClient, type CompletionStatus } from './client.js';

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
export type { BindingDraft, BusinessDraft, ContactDraft, ServiceDraft, TModelDraft } from './drafts.js';
export type {
  BindingQuery,
  BusinessQuery,
  FindQualifier,
  RelatedBusinessesQuery,
  ServiceQuery,
  TModelQuery,
} from './queries.js';
export type { Endpoint, ResolveQuery } from './resolve.js';
export type { ClientOptions } from './session.js';
