import { listOf } from '../../model/drafts.js';
import { UddiError } from '../../model/errors.js';
import type { AuthInfo } from '../../model/messages.js';
import type { Operation } from '../../wire/operations.js';
import { inquiry } from '../../wire/v3/inquiry.js';
import { publishing } from '../../wire/v3/publishing.js';
import { subscriptionCalls } from '../../wire/v3/subscription.js';
import { V3_DIALECT, type Endpoint } from '../dialects.js';
import { Session } from '../session.js';
import type { OneOrMany } from '../v2-types/drafts.js';
import type * as V3 from '../v3-types/index.js';
import { discardTransferToken, getTransferToken, transferEntities } from './custody.js';
import { requireIntact } from './intact.js';
import { eachIn } from './paging.js';
import * as shown from './replies.js';
import * as asked from './requests.js';
import { resultsIn, resultsRequestOf, subscriptionIn, subscriptionOf } from './subscriptions.js';

function byName<Q>(query: string | Q): Q | { name: string } {
  return typeof query === 'string' ? { name: query } : query;
}

/**
 * A client of any UDDI v3 registry, with a method for each call. A refusal is a UddiError, and a call that gets no
 * usable answer is a TransportError.
 */
export class UddiV3Client {
  private readonly session: Session;

  constructor(options: string | V3.ClientOptions) {
    this.session = new Session(typeof options === 'string' ? { url: options } : options, V3_DIALECT);
  }

  /** A string is a whole name, in which case counts, here and in the next two. */
  async findBusiness(query: string | V3.BusinessQuery): Promise<V3.BusinessList> {
    return this.inquire(inquiry.find_business, asked.findBusinessOf(byName(query)));
  }

  async findService(query: string | V3.ServiceQuery): Promise<V3.ServiceList> {
    return this.inquire(inquiry.find_service, asked.findServiceOf(byName(query)));
  }

  async findTModel(query: string | V3.TModelQuery): Promise<V3.TModelList> {
    const list = await this.inquire(inquiry.find_tModel, asked.findTModelOf(byName(query)));
    return { ...list, tModelInfos: list.tModelInfos.map(shown.tModelInfoOf) };
  }

  async findBinding(query: V3.BindingQuery): Promise<V3.BindingDetail> {
    const list = await this.inquire(inquiry.find_binding, asked.findBindingOf(query));
    return { ...list, bindingTemplates: list.bindingTemplates.map(shown.bindingOf) };
  }

  async findRelatedBusinesses(query: V3.RelatedBusinessesQuery): Promise<V3.RelatedBusinessesList> {
    const list = await this.inquire(inquiry.find_relatedBusinesses, asked.findRelatedBusinessesOf(query));
    return { ...list, relatedBusinessInfos: list.relatedBusinessInfos.map(shown.relatedInfoOf) };
  }

  /** Every match, fetched a page of `maxRows` at a time, here and in the next four. */
  eachBusiness(query: V3.BusinessQuery): AsyncIterable<V3.BusinessInfo> {
    return eachIn(
      query,
      (page) => this.findBusiness(page),
      (list) => list.businessInfos,
    );
  }

  eachService(query: V3.ServiceQuery): AsyncIterable<V3.ServiceInfo> {
    return eachIn(
      query,
      (page) => this.findService(page),
      (list) => list.serviceInfos,
    );
  }

  eachTModel(query: V3.TModelQuery): AsyncIterable<V3.TModelInfo> {
    return eachIn(
      query,
      (page) => this.findTModel(page),
      (list) => list.tModelInfos,
    );
  }

  eachBinding(query: V3.BindingQuery): AsyncIterable<V3.BindingTemplate> {
    return eachIn(
      query,
      (page) => this.findBinding(page),
      (list) => list.bindingTemplates,
    );
  }

  eachRelatedBusiness(query: V3.RelatedBusinessesQuery): AsyncIterable<V3.RelatedBusinessInfo> {
    return eachIn(
      query,
      (page) => this.findRelatedBusinesses(page),
      (list) => list.relatedBusinessInfos,
    );
  }

  getBusinessDetail(keys: OneOrMany<string>): Promise<V3.BusinessEntity[]> {
    return this.session.details(inquiry.get_businessDetail, listOf(keys), (reply) =>
      reply.businessEntities.map(shown.businessOf),
    );
  }

  getServiceDetail(keys: OneOrMany<string>): Promise<V3.BusinessService[]> {
    return this.session.details(inquiry.get_serviceDetail, listOf(keys), (reply) =>
      reply.businessServices.map(shown.serviceOf),
    );
  }

  getBindingDetail(keys: OneOrMany<string>): Promise<V3.BindingTemplate[]> {
    return this.session.details(inquiry.get_bindingDetail, listOf(keys), (reply) =>
      reply.bindingTemplates.map(shown.bindingOf),
    );
  }

  getTModelDetail(keys: OneOrMany<string>): Promise<V3.TModel[]> {
    return this.session.details(inquiry.get_tModelDetail, listOf(keys), (reply) => reply.tModels.map(shown.tModelOf));
  }

  /** The keys may be of any kind. */
  getOperationalInfo(keys: OneOrMany<string>): Promise<V3.OperationalInfo[]> {
    return this.session.details(inquiry.get_operationalInfo, listOf(keys), (reply) => reply.operationalInfos);
  }

  /** The client's token. Calls log in by themselves, so this is only for checking a password or sharing. */
  getAuthToken(): Promise<string> {
    return this.session.token();
  }

  /** Logs out, if logged in. A later call logs in again. */
  discardAuthToken(): Promise<void> {
    return this.session.logOut();
  }

  /** `infoSelection` chooses among the tModels. */
  async getRegisteredInfo(infoSelection: V3.InfoSelection = 'all'): Promise<V3.RegisteredInfo> {
    const info = await this.publish(publishing.get_registeredInfo, { infoSelection });
    return { ...info, tModelInfos: info.tModelInfos.map(shown.tModelInfoOf) };
  }

  /** A save replaces the whole entity: services that are left out are deleted. */
  async saveBusiness(businesses: OneOrMany<V3.BusinessDraft>): Promise<V3.BusinessEntity[]> {
    const businessEntities = listOf(businesses).map(asked.businessOf);
    return (await this.publish(publishing.save_business, { businessEntities })).businessEntities.map(shown.businessOf);
  }

  async saveService(services: OneOrMany<V3.ServiceDraft>): Promise<V3.BusinessService[]> {
    const businessServices = listOf(services).map(asked.serviceOf);
    return (await this.publish(publishing.save_service, { businessServices })).businessServices.map(shown.serviceOf);
  }

  async saveBinding(bindings: OneOrMany<V3.BindingDraft>): Promise<V3.BindingTemplate[]> {
    const bindingTemplates = listOf(bindings).map(asked.bindingOf);
    return (await this.publish(publishing.save_binding, { bindingTemplates })).bindingTemplates.map(shown.bindingOf);
  }

  async saveTModel(tModels: OneOrMany<V3.TModelDraft>): Promise<V3.TModel[]> {
    const request = { tModels: listOf(tModels).map(asked.tModelOf) };
    return (await this.publish(publishing.save_tModel, request)).tModels.map(shown.tModelOf);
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

  async addPublisherAssertions(assertions: OneOrMany<V3.AssertionDraft>): Promise<void> {
    await this.publish(publishing.add_publisherAssertions, { publisherAssertions: listOf(assertions) });
  }

  /** Replaces all of the publisher's assertions. */
  async setPublisherAssertions(assertions: readonly V3.AssertionDraft[]): Promise<V3.PublisherAssertion[]> {
    const reply = await this.publish(publishing.set_publisherAssertions, { publisherAssertions: [...assertions] });
    return reply.publisherAssertions.map(shown.assertionOf);
  }

  async getPublisherAssertions(): Promise<V3.PublisherAssertion[]> {
    return (await this.publish(publishing.get_publisherAssertions, {})).publisherAssertions.map(shown.assertionOf);
  }

  /** A status item does for an assertion. */
  async deletePublisherAssertions(assertions: OneOrMany<V3.AssertionDraft>): Promise<void> {
    const publisherAssertions = listOf(assertions).map(({ fromKey, toKey, keyedReference }) => ({
      fromKey,
      toKey,
      keyedReference,
    }));
    await this.publish(publishing.delete_publisherAssertions, { publisherAssertions });
  }

  async getAssertionStatusReport(completionStatus?: V3.CompletionStatus): Promise<V3.AssertionStatusItem[]> {
    return (await this.publish(publishing.get_assertionStatusReport, { completionStatus })).assertionStatusItems;
  }

  /** For businesses and tModels. Whoever holds the token can take them. */
  getTransferToken(keys: OneOrMany<string>): Promise<V3.TransferToken> {
    return getTransferToken(this.session, keys);
  }

  /** Makes this publisher their owner. The keys must be those that the token was issued for. */
  transferEntities(token: V3.TransferToken, keys: OneOrMany<string>): Promise<void> {
    return transferEntities(this.session, token, keys);
  }

  /** Given keys, it discards each token that covers one of them. */
  discardTransferToken(which: V3.TransferToken | OneOrMany<string>): Promise<void> {
    return discardTransferToken(this.session, which);
  }

  /** With the key of an existing one, it renews or changes that. */
  async saveSubscription(drafts: OneOrMany<V3.SubscriptionDraft>): Promise<V3.Subscription[]> {
    const request = { subscriptions: listOf(drafts).map(subscriptionOf) };
    const reply = await this.publish(subscriptionCalls.save_subscription, request, 'subscription');
    return reply.subscriptions.map(subscriptionIn);
  }

  async getSubscriptions(): Promise<V3.Subscription[]> {
    const reply = await this.publish(subscriptionCalls.get_subscriptions, {}, 'subscription');
    return reply.subscriptions.map(subscriptionIn);
  }

  /** One chunk of what last changed in a period. Its endPoint is the startPoint of the next period. */
  async getSubscriptionResults(key: string, query: V3.ResultsQuery = {}): Promise<V3.SubscriptionResults> {
    const request = resultsRequestOf(key, query);
    return resultsIn(await this.publish(subscriptionCalls.get_subscriptionResults, request, 'subscription'));
  }

  /** Every chunk of a period. There is one at least. */
  async *eachSubscriptionChunk(key: string, query: V3.ResultsQuery = {}): AsyncIterable<V3.SubscriptionResults> {
    let { chunkToken } = query;
    do {
      const chunk = await this.getSubscriptionResults(key, { ...query, chunkToken });
      if (chunkToken !== undefined && chunk.chunkToken === chunkToken) {
        throw new UddiError('E_unsupported', 'The registry ignores chunkToken.');
      }
      ({ chunkToken } = chunk);
      yield chunk;
    } while (chunkToken !== undefined);
  }

  deleteSubscription(keys: OneOrMany<string>): Promise<void> {
    return this.session.delete(subscriptionCalls.delete_subscription, listOf(keys), 'subscription');
  }

  private inquire<Request, Reply>(operation: Operation<Request, Reply>, request: Request): Promise<Reply> {
    requireIntact(operation.request, request);
    return this.session.inquire(operation, request);
  }

  private publish<Request, Reply>(
    operation: Operation<AuthInfo & Request, Reply>,
    request: Request,
    endpoint?: Endpoint,
  ): Promise<Reply> {
    requireIntact(operation.request, { ...request, authInfo: '' });
    return this.session.publish(operation, request, endpoint);
  }
}
