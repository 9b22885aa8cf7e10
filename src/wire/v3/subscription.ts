/** The UDDI v3 subscription calls, and the one that a subscriber's listener answers. */
import { ENTITY_KINDS, type EntityKind } from '../../model/entities.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import type * as Message from '../../model/messages.js';
import type * as Model from '../../model/subscriptions.js';
import { strip } from '../../model/text.js';
import { secondsIn, tryDateTime } from '../../model/xsd-time.js';
import { mapped, Vocabulary, type Element, type Fields } from '../elements.js';
import { attribute, child, excused, many, oneOrMore, optional, orElse, unlessEmpty, type Field } from '../fields.js';
import type { Operation, Operations } from '../operations.js';
import { anyText, boolean, integer, type Scalar } from '../scalars.js';
import { inquiry } from './inquiry.js';
import { keyElement, v3 } from './parts.js';
import * as replies from './replies.js';
import { key } from './scalars.js';

export const sub = new Vocabulary('urn:uddi-org:sub_v3');

const dateTime: Scalar<string> = {
  xsd: 'dateTime',
  parse(text) {
    const time = tryDateTime(strip(text));
    if (time !== undefined) return time;
    throw new UddiError('E_invalidTime', `${quote(text)} is not a time such as 2026-01-31T12:00:00Z.`);
  },
  format: (time) => time.replace(/(\.\d{3})000Z$/, '$1Z'),
};

const duration: Scalar<string> = {
  xsd: 'duration',
  parse(text) {
    if (text.length < 100 && secondsIn(strip(text)) !== undefined) return strip(text);
    throw badRequest(`${quote(text)} is not a duration such as PT30S or P1D.`);
  },
  format: String,
};

function maybe<T>(element: Element<T>): Field<T | undefined> {
  return optional(child(element));
}

const authInfo = orElse(child(replies.authInfo), () => '');
const subscriptionKey = sub.simple('subscriptionKey', key('business'));
const chunkToken = unlessEmpty(child(sub.simple('chunkToken', anyText)));

const FILTERS: Fields<Model.SubscriptionFilter> = {
  find_binding: maybe(inquiry.find_binding.request),
  find_business: maybe(inquiry.find_business.request),
  find_relatedBusinesses: maybe(inquiry.find_relatedBusinesses.request),
  find_service: maybe(inquiry.find_service.request),
  find_tModel: maybe(inquiry.find_tModel.request),
  get_bindingDetail: maybe(inquiry.get_bindingDetail.request),
  get_businessDetail: maybe(inquiry.get_businessDetail.request),
  get_serviceDetail: maybe(inquiry.get_serviceDetail.request),
  get_tModelDetail: maybe(inquiry.get_tModelDetail.request),
  get_assertionStatusReport: maybe(
    v3.struct<Message.GetAssertionStatusReport & Partial<Message.AuthInfo>>('get_assertionStatusReport', {
      authInfo: maybe(replies.authInfo),
      completionStatus: maybe(v3.simple('completionStatus', anyText)),
    }),
  ),
};

export const subscriptionFilter = sub.struct<Model.SubscriptionFilter>('subscriptionFilter', FILTERS, {
  choice: Object.keys(FILTERS),
});

const subscription = sub.struct<Model.Subscription>('subscription', {
  brief: optional(attribute('brief', boolean)),
  subscriptionKey: orElse(child(sub.simple('subscriptionKey', key('business', { mayBeEmpty: true }))), () => ''),
  filter: maybe(subscriptionFilter),
  bindingKey: unlessEmpty(child(v3.simple('bindingKey', key('binding', { mayBeEmpty: true })))),
  notificationInterval: maybe(sub.simple('notificationInterval', duration)),
  maxEntities: maybe(sub.simple('maxEntities', integer)),
  expiresAfter: maybe(sub.simple('expiresAfter', dateTime)),
});

const coveragePeriod = excused(
  child(
    sub.struct<Model.CoveragePeriod>('coveragePeriod', {
      startPoint: maybe(sub.simple('startPoint', dateTime)),
      endPoint: maybe(sub.simple('endPoint', dateTime)),
    }),
  ),
  () => ({}),
);

const keysOf = (kind: EntityKind): Field<string[]> => many(keyElement(kind));

const keyBag = mapped(
  sub.struct<{ deleted: boolean } & Record<EntityKind, string[]>>('keyBag', {
    deleted: child(sub.simple('deleted', boolean)),
    tModel: keysOf('tModel'),
    business: keysOf('business'),
    service: keysOf('service'),
    binding: keysOf('binding'),
  }),
  (bag): Model.KeyBag => {
    const kind = ENTITY_KINDS.find((one) => bag[one].length > 0) ?? 'business';
    return { deleted: bag.deleted, kind, keys: bag[kind] };
  },
  ({ deleted, kind, keys }) => ({ deleted, tModel: [], business: [], service: [], binding: [], [kind]: keys }),
);

const subscriptionResultsList = sub.struct<Model.SubscriptionResultsList>('subscriptionResultsList', {
  someResultsUnavailable: optional(attribute('someResultsUnavailable', boolean)),
  chunkToken,
  coveragePeriod,
  subscription: child(subscription),
  bindingDetail: maybe(replies.bindingDetail),
  businessDetail: maybe(replies.businessDetail),
  serviceDetail: maybe(replies.serviceDetail),
  tModelDetail: maybe(replies.tModelDetail),
  businessList: maybe(replies.businessList),
  relatedBusinessesList: maybe(replies.relatedBusinessesList),
  serviceList: maybe(replies.serviceList),
  tModelList: maybe(replies.tModelList),
  assertionStatusReport: maybe(replies.assertionStatusReport),
  keyBags: many(keyBag),
});

const subscriptions = sub.struct<Model.Subscriptions>('subscriptions', { subscriptions: many(subscription) });

type Asked<N extends keyof Model.SubscriptionApi> = Model.SubscriptionApi[N]['request'];

export const subscriptionCalls: Operations<Model.SubscriptionApi> = {
  save_subscription: {
    request: sub.struct<Asked<'save_subscription'>>('save_subscription', {
      authInfo,
      subscriptions: oneOrMore(subscription),
    }),
    reply: subscriptions,
  },
  get_subscriptions: { request: sub.struct<Message.AuthInfo>('get_subscriptions', { authInfo }), reply: subscriptions },
  get_subscriptionResults: {
    request: sub.struct<Asked<'get_subscriptionResults'>>('get_subscriptionResults', {
      authInfo,
      subscriptionKey: child(subscriptionKey),
      coveragePeriod,
      chunkToken,
    }),
    reply: subscriptionResultsList,
  },
  delete_subscription: {
    request: sub.struct<Asked<'delete_subscription'>>('delete_subscription', {
      authInfo,
      keys: oneOrMore(subscriptionKey),
    }),
    reply: replies.nothing,
  },
};

export const notifySubscriptionListener: Operation<Model.SubscriptionResultsList, Message.DispositionReport> = {
  request: new Vocabulary('urn:uddi-org:subr_v3').wrapper(
    'notify_subscriptionListener',
    child(subscriptionResultsList),
  ),
  reply: replies.nothing,
};
