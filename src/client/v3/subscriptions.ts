/** Subscriptions and their results, between the public types and the model. */
import { listOf } from '../../model/drafts.js';
import { quote, UddiError } from '../../model/errors.js';
import type * as Message from '../../model/messages.js';
import type * as Model from '../../model/subscriptions.js';
import { tryDateTime } from '../../model/xsd-time.js';
import type { OneOrMany } from '../v2-types/drafts.js';
import type * as V3 from '../v3-types/index.js';
import * as shown from './replies.js';
import * as asked from './requests.js';

function timeOf(given: string | Date | undefined): string | undefined {
  if (given === undefined) return undefined;
  const time = tryDateTime(typeof given === 'string' ? given : given.toISOString());
  if (time !== undefined) return time;
  throw new UddiError('E_invalidTime', `${quote(String(given))} is not a time such as 2026-01-31T12:00:00Z.`);
}

function keysOf(given: OneOrMany<string> | undefined): Message.Keys | undefined {
  return given === undefined ? undefined : { keys: listOf(given) };
}

function filterOf(given: V3.SubscriptionFilter): Model.SubscriptionFilter {
  const filter = {
    find_business: given.findBusiness && asked.findBusinessOf(given.findBusiness),
    find_service: given.findService && asked.findServiceOf(given.findService),
    find_binding: given.findBinding && asked.findBindingOf(given.findBinding),
    find_tModel: given.findTModel && asked.findTModelOf(given.findTModel),
    find_relatedBusinesses: given.findRelatedBusinesses && asked.findRelatedBusinessesOf(given.findRelatedBusinesses),
    get_businessDetail: keysOf(given.getBusinessDetail),
    get_serviceDetail: keysOf(given.getServiceDetail),
    get_bindingDetail: keysOf(given.getBindingDetail),
    get_tModelDetail: keysOf(given.getTModelDetail),
    get_assertionStatusReport: given.getAssertionStatusReport,
  };
  if (Object.values(filter).filter(Boolean).length === 1) return filter;
  throw new TypeError('Give a filter exactly one find or get, such as findService.');
}

export function subscriptionOf(draft: V3.SubscriptionDraft): Model.Subscription {
  const { subscriptionKey = '', filter, bindingKey, notificationInterval, maxEntities, brief } = draft;
  return {
    subscriptionKey,
    filter: filter && filterOf(filter),
    bindingKey,
    notificationInterval,
    maxEntities,
    expiresAfter: timeOf(draft.expiresAfter),
    brief,
  };
}

export function resultsRequestOf(subscriptionKey: string, query: V3.ResultsQuery): Model.GetSubscriptionResults {
  const coveragePeriod = { startPoint: timeOf(query.startPoint), endPoint: timeOf(query.endPoint) };
  return { subscriptionKey, coveragePeriod, chunkToken: query.chunkToken };
}

function relatedQueryIn({ role, businessKey, ...find }: Message.FindRelatedBusinesses): V3.RelatedBusinessesQuery {
  if (role === undefined) return { ...find, businessKey };
  return role === 'fromKey' ? { ...find, fromKey: businessKey } : { ...find, toKey: businessKey };
}

function businessQueryIn({ discoveryURLs, findRelatedBusinesses, ...find }: Message.FindBusiness): V3.BusinessQuery {
  return {
    ...find,
    discoveryURLs: discoveryURLs.map(shown.discoveryUrlOf),
    ...(findRelatedBusinesses && { findRelatedBusinesses: relatedQueryIn(findRelatedBusinesses) }),
  };
}

function filterIn(filter: Model.SubscriptionFilter): V3.SubscriptionFilter {
  if (filter.find_business) return { findBusiness: businessQueryIn(filter.find_business) };
  if (filter.find_service) return { findService: filter.find_service };
  if (filter.find_binding) return { findBinding: filter.find_binding };
  if (filter.find_tModel) return { findTModel: filter.find_tModel };
  if (filter.find_relatedBusinesses) return { findRelatedBusinesses: relatedQueryIn(filter.find_relatedBusinesses) };
  if (filter.get_businessDetail) return { getBusinessDetail: filter.get_businessDetail.keys };
  if (filter.get_serviceDetail) return { getServiceDetail: filter.get_serviceDetail.keys };
  if (filter.get_bindingDetail) return { getBindingDetail: filter.get_bindingDetail.keys };
  if (filter.get_tModelDetail) return { getTModelDetail: filter.get_tModelDetail.keys };
  return { getAssertionStatusReport: filter.get_assertionStatusReport };
}

export function subscriptionIn({ filter, ...subscription }: Model.Subscription): V3.Subscription {
  return { ...subscription, filter: filter && filterIn(filter) };
}

export function resultsIn(list: Model.SubscriptionResultsList): V3.SubscriptionResults {
  const bagged = (deleted: boolean): string[] =>
    list.keyBags.flatMap((bag) => (bag.deleted === deleted ? bag.keys : []));
  return {
    subscription: subscriptionIn(list.subscription),
    coveragePeriod: list.coveragePeriod,
    chunkToken: list.chunkToken === '0' ? undefined : list.chunkToken,
    someResultsUnavailable: list.someResultsUnavailable ?? false,
    deletedKeys: bagged(true),
    changedKeys: bagged(false),
    businessInfos: list.businessList?.businessInfos ?? [],
    serviceInfos: list.serviceList?.serviceInfos ?? [],
    tModelInfos: list.tModelList?.tModelInfos.map(shown.tModelInfoOf) ?? [],
    relatedBusinessInfos: list.relatedBusinessesList?.relatedBusinessInfos.map(shown.relatedInfoOf) ?? [],
    businessEntities: list.businessDetail?.businessEntities.map(shown.businessOf) ?? [],
    businessServices: list.serviceDetail?.businessServices.map(shown.serviceOf) ?? [],
    bindingTemplates: list.bindingDetail?.bindingTemplates.map(shown.bindingOf) ?? [],
    tModels: list.tModelDetail?.tModels.map(shown.tModelOf) ?? [],
    assertionStatusItems: list.assertionStatusReport?.assertionStatusItems ?? [],
  };
}
