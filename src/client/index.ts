/** What the package exports. Nothing here loads the server. */
import type * as V3 from './v3-types/index.js';

export { CANONICAL } from '../model/canonical-tmodels.js';
export { UddiError, type ErrorCode } from '../model/errors.js';
export { TransportError } from '../soap/http.js';
export { UddiClient, type CompletionStatus, type PublishWsdlOptions } from './client.js';
export { CANONICAL_V3 } from './v3/canonical.js';
export { UddiV3Client } from './v3/client.js';
export type { V3 };
export { BreakingChangeError } from '../wsdl/publish-contract.js';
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
} from './v2-types/structures.js';
export type {
  AssertionStatusItem,
  BindingDetail,
  BusinessInfo,
  BusinessList,
  QuotaReport,
  RegisteredInfo,
  RelatedBusinessesList,
  RelatedBusinessInfo,
  RelatedInfo,
  RelatedList,
  ServiceInfo,
  ServiceList,
  SharedRelationships,
  TModelInfo,
  TModelList,
} from './v2-types/replies.js';
export type { BindingDraft, BusinessDraft, ContactDraft, ServiceDraft, TModelDraft } from './v2-types/drafts.js';
export type {
  BindingQuery,
  BusinessQuery,
  FindQualifier,
  RelatedBusinessesQuery,
  ServiceQuery,
  TModelQuery,
} from './v2-types/queries.js';
export type { Endpoint, ResolveQuery } from './resolve.js';
export type { CheckedEndpoint, ResolveOptions } from './live-first.js';
export type { ClientOptions } from './session.js';
export type { ContractChange } from '../model/contracts.js';
export type { StoredWsdl } from '../wsdl/contract/keeper.js';
export type { WsdlReport } from '../wsdl/publish.js';
export type { Loaded, WsdlLoader } from '../wsdl/read.js';
export type { WsdlEntry } from '../wsdl/target.js';
