import { inquiry, publishing } from '../wire/v2/operations.js';
import { findRelated } from '../wire/v2/undirected.js';
import * as drafts from '../model/drafts.js';
import { listOf } from '../model/drafts.js';
import * as queries from '../model/queries.js';
import { V2_DIALECT } from './dialects.js';
import { KeyDirectory } from './key-directory.js';
import { liveFirst, type CheckedEndpoint, type ResolveOptions } from './live-first.js';
import { resolve, type Endpoint, type ResolveQuery } from './resolve.js';
import { Session, type ClientOptions } from './session.js';
import type { BindingDraft, BusinessDraft, OneOrMany, ServiceDraft, TModelDraft } from './v2-types/drafts.js';
import type * as Query from './v2-types/queries.js';
import type * as Reply from './v2-types/replies.js';
import type * as V2 from './v2-types/structures.js';
import { wsdlTargetOf } from './wsdl-target.js';
import { bundleOf, remembering } from '../wsdl/contract/bundle.js';
import { fetchingLoader, locationOf } from '../wsdl/fetch.js';
import { planWsdl, type PlanOptions } from '../wsdl/plan.js';
import { publishPlan, type PublishOptions, type WsdlReport } from '../wsdl/publish.js';
import { readWsdl, type WsdlLoader } from '../wsdl/read.js';

export interface PublishWsdlOptions extends PlanOptions, PublishOptions {
  /** Gives the document and its imports, in place of the file system and the web. */
  load?: WsdlLoader;
}

export type CompletionStatus = 'status:complete' | 'status:toKey_incomplete' | 'status:fromKey_incomplete';

function byName<Q>(query: string | Q): Q | { name: string } {
  return typeof query === 'string' ? { name: query } : query;
}

/**
 * A client of any UDDI v2 registry, with a method for each call. A refusal is a UddiError, and a call that gets no
 * usable answer is a TransportError.
 */
export class UddiClient {
  private readonly session: Session;

  constructor(options: string | ClientOptions) {
    this.session = new Session(typeof options === 'string' ? { url: options } : options, V2_DIALECT);
  }

  /** The access points of a service, or of every service that implements an interface. A string is a service. */
  resolve(query: string | ResolveQuery, options: { liveFirst: true }): Promise<CheckedEndpoint[]>;
  resolve(query: string | ResolveQuery, options?: ResolveOptions): Promise<Endpoint[]>;
  async resolve(query: string | ResolveQuery, options?: ResolveOptions): Promise<Endpoint[]> {
    const clientAt = (inquiryUrl: string): UddiClient => new UddiClient({ ...this.session.anonymous, inquiryUrl });
    const endpoints = await resolve(this, clientAt, typeof query === 'string' ? { service: query } : query);
    return options?.liveFirst ? liveFirst(this.session, endpoints) : endpoints;
  }

  /** Publishes a WSDL file or URL, or brings an earlier publishing of it up to date. */
  async publishWsdl(source: string | URL, options: PublishWsdlOptions = {}): Promise<WsdlReport> {
    const [location, load] = [locationOf(source), remembering(options.load ?? fetchingLoader(this.session.anonymous))];
    const wsdl = await readWsdl(location, load, options);
    const { store = true, failOnBreaking } = options;
    const keeper = await this.session.keeper();
    const plan = planWsdl(wsdl, options, store && keeper !== undefined);
    const keeping = keeper && {
      keeper,
      bundle: store || failOnBreaking ? await bundleOf(location, load, options) : undefined,
    };
    const directory = new KeyDirectory(this.session);
    const report = await publishPlan(wsdlTargetOf(this, this.session, directory), plan, options, keeping);
    return { ...report, entries: await directory.withV3Keys(report.entries, ({ key }) => key) };
  }

  /** A string is the start of a name, here and in the next two. */
  findBusiness(query: string | Query.BusinessQuery): Promise<Reply.BusinessList> {
    return this.session.inquire(inquiry.find_business, queries.findBusinessOf(byName(query)));
  }

  findService(query: string | Query.ServiceQuery): Promise<Reply.ServiceList> {
    return this.session.inquire(inquiry.find_service, queries.findServiceOf(byName(query)));
  }

  findTModel(query: string | Query.TModelQuery): Promise<Reply.TModelList> {
    return this.session.inquire(inquiry.find_tModel, queries.findTModelOf(byName(query)));
  }

  findBinding(query: Query.BindingQuery): Promise<Reply.BindingDetail> {
    return this.session.inquire(inquiry.find_binding, queries.findBindingOf(query));
  }

  /** A relationship whose direction the registry does not tell, as jUDDI 2 does not, is in `undirected`. */
  findRelatedBusinesses(query: Query.RelatedBusinessesQuery): Promise<Reply.RelatedList> {
    return this.session.inquire(findRelated, queries.findRelatedBusinessesOf(query));
  }

  getBusinessDetail(keys: OneOrMany<string>): Promise<V2.BusinessEntity[]> {
    return this.session.details(inquiry.get_businessDetail, listOf(keys), (reply) => reply.businessEntities);
  }

  getBusinessDetailExt(keys: OneOrMany<string>): Promise<V2.BusinessEntity[]> {
    return this.session.details(inquiry.get_businessDetailExt, listOf(keys), (reply) => reply.businessEntities);
  }

  getServiceDetail(keys: OneOrMany<string>): Promise<V2.BusinessService[]> {
    return this.session.details(inquiry.get_serviceDetail, listOf(keys), (reply) => reply.businessServices);
  }

  getBindingDetail(keys: OneOrMany<string>): Promise<V2.BindingTemplate[]> {
    return this.session.details(inquiry.get_bindingDetail, listOf(keys), (reply) => reply.bindingTemplates);
  }

  getTModelDetail(keys: OneOrMany<string>): Promise<V2.TModel[]> {
    return this.session.details(inquiry.get_tModelDetail, listOf(keys), (reply) => reply.tModels);
  }

  /** The client's token. Publishing calls log in by themselves, so this is only for checking a password or sharing. */
  getAuthToken(): Promise<string> {
    return this.session.token();
  }

  /** Logs out, if logged in. A later publishing call logs in again. */
  discardAuthToken(): Promise<void> {
    return this.session.logOut();
  }

  getRegisteredInfo(): Promise<Reply.RegisteredInfo> {
    return this.session.publish(publishing.get_registeredInfo, {});
  }

  /** The publisher's limits and usage. Undefined if the registry does not tell, as another vendor's does not. */
  getQuota(): Promise<Reply.QuotaReport | undefined> {
    return this.session.quota();
  }

  /** A save replaces the whole entity: services that are left out are deleted. */
  async saveBusiness(businesses: OneOrMany<BusinessDraft>): Promise<V2.BusinessEntity[]> {
    const businessEntities = listOf(businesses).map(drafts.businessOf);
    return (await this.session.publish(publishing.save_business, { businessEntities })).businessEntities;
  }

  async saveService(services: OneOrMany<ServiceDraft>): Promise<V2.BusinessService[]> {
    const businessServices = listOf(services).map(drafts.serviceOf);
    return (await this.session.publish(publishing.save_service, { businessServices })).businessServices;
  }

  async saveBinding(bindings: OneOrMany<BindingDraft>): Promise<V2.BindingTemplate[]> {
    const bindingTemplates = listOf(bindings).map(drafts.bindingOf);
    return (await this.session.publish(publishing.save_binding, { bindingTemplates })).bindingTemplates;
  }

  async saveTModel(tModels: OneOrMany<TModelDraft>): Promise<V2.TModel[]> {
    const request = { tModels: listOf(tModels).map(drafts.tModelOf) };
    return (await this.session.publish(publishing.save_tModel, request)).tModels;
  }

  deleteBusiness(keys: OneOrMany<string>): Promise<void> {
    return this.session.delete(publishing.delete_business, listOf(keys));
  }

  deleteService(keys: OneOrMany<string>): Promise<void> {
    return this.session.delete(publishing.delete_service, listOf(keys));
  }

  deleteBinding(keys: OneOrMany<string>): Promise<void> {
    return this.session.delete(publishing.delete_binding, listOf(keys));
  }

  /** Hides them from finds. Saving one again brings it back. */
  deleteTModel(keys: OneOrMany<string>): Promise<void> {
    return this.session.delete(publishing.delete_tModel, listOf(keys));
  }

  async addPublisherAssertions(assertions: OneOrMany<V2.PublisherAssertion>): Promise<void> {
    await this.session.publish(publishing.add_publisherAssertions, { publisherAssertions: listOf(assertions) });
  }

  /** Replaces all of the publisher's assertions. */
  async setPublisherAssertions(assertions: readonly V2.PublisherAssertion[]): Promise<V2.PublisherAssertion[]> {
    const request = { publisherAssertions: [...assertions] };
    return (await this.session.publish(publishing.set_publisherAssertions, request)).publisherAssertions;
  }

  async getPublisherAssertions(): Promise<V2.PublisherAssertion[]> {
    return (await this.session.publish(publishing.get_publisherAssertions, {})).publisherAssertions;
  }

  async deletePublisherAssertions(assertions: OneOrMany<V2.PublisherAssertion>): Promise<void> {
    await this.session.publish(publishing.delete_publisherAssertions, { publisherAssertions: listOf(assertions) });
  }

  async getAssertionStatusReport(completionStatus?: CompletionStatus): Promise<Reply.AssertionStatusItem[]> {
    const report = await this.session.publish(publishing.get_assertionStatusReport, { completionStatus });
    return report.assertionStatusItems;
  }
}
