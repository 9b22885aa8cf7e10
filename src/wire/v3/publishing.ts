/** The UDDI v3 publication and security calls. */
import type { EntityKind } from '../../model/entities.js';
import type * as Message from '../../model/messages.js';
import type { Element, Fields } from '../elements.js';
import { attribute, child, excused, expected, many, oneOrMore, optional, orElse } from '../fields.js';
import type { Operation, Operations } from '../operations.js';
import { anyText, enumeration, verbatim } from '../scalars.js';
import { keyElement, v3 } from './parts.js';
import * as replies from './replies.js';
import { bindingTemplate, businessEntity, businessService, publisherAssertion, tModel } from './structures.js';

function operation<Request, Reply>(
  name: string,
  reply: Element<Reply>,
  fields: NoInfer<Fields<Request>>,
): Operation<Request, Reply> {
  return { request: v3.struct<Request>(name, fields), reply };
}

const { nothing, assertionList } = replies;
const authInfo = orElse(child(replies.authInfo), () => '');
const publisherAssertions = oneOrMore(publisherAssertion);

function deletion(kind: EntityKind): Operation<Message.AuthInfo & Message.Keys, Message.DispositionReport> {
  return operation(`delete_${kind}`, nothing, { authInfo, keys: oneOrMore(keyElement(kind)) });
}

export const SECURITY_CALLS = ['get_authToken', 'discard_authToken'];

export const publishing: Operations<Message.PublishingApi> = {
  get_authToken: operation('get_authToken', replies.authToken, {
    userID: attribute('userID', anyText),
    cred: attribute('cred', verbatim),
  }),
  discard_authToken: operation('discard_authToken', nothing, { authInfo: excused(child(replies.authInfo), () => '') }),
  get_registeredInfo: operation('get_registeredInfo', replies.registeredInfo, {
    infoSelection: expected(attribute('infoSelection', enumeration(['all', 'hidden', 'visible'])), () => 'all'),
    authInfo,
  }),
  save_business: operation('save_business', replies.businessDetail, {
    authInfo,
    businessEntities: oneOrMore(businessEntity),
  }),
  save_service: operation('save_service', replies.serviceDetail, {
    authInfo,
    businessServices: oneOrMore(businessService),
  }),
  save_binding: operation('save_binding', replies.bindingDetail, {
    authInfo,
    bindingTemplates: oneOrMore(bindingTemplate),
  }),
  save_tModel: operation('save_tModel', replies.tModelDetail, { authInfo, tModels: oneOrMore(tModel) }),
  delete_business: deletion('business'),
  delete_service: deletion('service'),
  delete_binding: deletion('binding'),
  delete_tModel: deletion('tModel'),
  add_publisherAssertions: operation('add_publisherAssertions', nothing, { authInfo, publisherAssertions }),
  set_publisherAssertions: operation('set_publisherAssertions', assertionList('publisherAssertions'), {
    authInfo,
    publisherAssertions: many(publisherAssertion),
  }),
  get_publisherAssertions: operation('get_publisherAssertions', assertionList('publisherAssertionsResponse'), {
    authInfo,
  }),
  delete_publisherAssertions: operation('delete_publisherAssertions', nothing, { authInfo, publisherAssertions }),
  get_assertionStatusReport: operation('get_assertionStatusReport', replies.assertionStatusReport, {
    authInfo,
    completionStatus: optional(child(v3.simple('completionStatus', anyText))),
  }),
};
