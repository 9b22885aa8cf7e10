/** The UDDI v3 inquiry calls. */
import { badRequest } from '../../model/errors.js';
import type * as Message from '../../model/messages.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { attribute, child, many, oneOrMore, optional } from '../fields.js';
import type { Operations } from '../operations.js';
import { anyText, integer } from '../scalars.js';
import {
  bagged,
  categories,
  identifierBag,
  keyedReference,
  keyElement,
  listOf,
  name,
  optionalKey,
  unbagged,
  v3,
  type WithBag,
} from './parts.js';
import * as replies from './replies.js';
import { discoveryURLs, fromKey, toKey } from './structures.js';

/** Any v3 inquiry may carry a token. */
type Asked<T> = T & Partial<Message.AuthInfo>;

const authInfo = optional(child(replies.authInfo));

const find: Fields<Asked<Message.Find>> = {
  maxRows: optional(attribute('maxRows', integer)),
  listHead: optional(attribute('listHead', integer)),
  authInfo,
  findQualifiers: listOf('findQualifiers', v3.simple('findQualifier', anyText)),
};

const tModelBag = listOf('tModelBag', keyElement('tModel'));

const findTModel = mapped(
  v3.struct<WithBag<Asked<Message.FindTModel>>>('find_tModel', {
    ...find,
    name: optional(child(name)),
    identifierBag,
    categories,
  }),
  (read): Message.FindTModel => unbagged(read),
  bagged,
);

const ROLES = ['fromKey', 'toKey'] as const;
type Related = Omit<Message.FindRelatedBusinesses, 'businessKey' | 'role'> &
  Partial<Record<'businessKey' | (typeof ROLES)[number], string>>;

const findRelatedBusinesses = mapped(
  v3.struct<Asked<Related>>(
    'find_relatedBusinesses',
    {
      ...find,
      businessKey: optional(child(keyElement('business'))),
      fromKey: optional(child(fromKey)),
      toKey: optional(child(toKey)),
      keyedReference: optional(child(keyedReference)),
    },
    { choice: ['businessKey', ...ROLES] },
  ),
  (read): Message.FindRelatedBusinesses => {
    const { fromKey: from, toKey: to, businessKey = from ?? to, ...rest } = read;
    if (businessKey === undefined) throw badRequest('<find_relatedBusinesses> names no business.');
    return { ...rest, businessKey, role: ROLES.find((role) => read[role] !== undefined) };
  },
  ({ businessKey, role, ...rest }) => ({ ...rest, [role ?? 'businessKey']: businessKey }),
);

const nested = optional(child(findTModel));

const findBinding = mapped(
  v3.struct<WithBag<Asked<Message.FindBinding>>>('find_binding', {
    ...find,
    serviceKey: optionalKey('service'),
    tModelBag,
    findTModel: nested,
    categories,
  }),
  (read): Message.FindBinding => unbagged(read),
  bagged,
);

const findBusiness = mapped(
  v3.struct<WithBag<Asked<Message.FindBusiness>>>('find_business', {
    ...find,
    names: many(name),
    identifierBag,
    categories,
    tModelBag,
    findTModel: nested,
    discoveryURLs,
    findRelatedBusinesses: optional(child(findRelatedBusinesses)),
  }),
  (read): Message.FindBusiness => unbagged(read),
  bagged,
);

const findService = mapped(
  v3.struct<WithBag<Asked<Message.FindService>>>('find_service', {
    ...find,
    businessKey: optionalKey('business'),
    names: many(name),
    categories,
    tModelBag,
    findTModel: nested,
  }),
  (read): Message.FindService => unbagged(read),
  bagged,
);

function get(call: string, key: Element<string>): Element<Message.Keys> {
  return v3.struct<Asked<Message.Keys>>(call, { authInfo, keys: oneOrMore(key) });
}

export const inquiry: Operations<Omit<Message.InquiryApi, 'get_businessDetailExt'>> = {
  find_binding: { request: findBinding, reply: replies.bindingDetail },
  find_business: { request: findBusiness, reply: replies.businessList },
  find_relatedBusinesses: { request: findRelatedBusinesses, reply: replies.relatedBusinessesList },
  find_service: { request: findService, reply: replies.serviceList },
  find_tModel: { request: findTModel, reply: replies.tModelList },
  get_bindingDetail: { request: get('get_bindingDetail', keyElement('binding')), reply: replies.bindingDetail },
  get_businessDetail: { request: get('get_businessDetail', keyElement('business')), reply: replies.businessDetail },
  get_operationalInfo: {
    request: get('get_operationalInfo', keyElement('business', 'entityKey')),
    reply: replies.operationalInfos,
  },
  get_serviceDetail: { request: get('get_serviceDetail', keyElement('service')), reply: replies.serviceDetail },
  get_tModelDetail: { request: get('get_tModelDetail', keyElement('tModel')), reply: replies.tModelDetail },
};
