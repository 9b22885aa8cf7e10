/** The UDDI v1 requests, each with its reply. v1 has no assertions and no find_relatedBusinesses. */
import type { EntityKind } from '../../model/entities.js';
import type * as Message from '../../model/messages.js';
import type { Element, Fields } from '../elements.js';
import { attribute, child, excused, many, oneOrMore, optional, type Field } from '../fields.js';
import { withLenientForm } from '../lenient.js';
import type { Operation, Operations } from '../operations.js';
import { anyText, key, verbatim } from '../scalars.js';
import { findBinding, findBusiness, findService, findTModel } from './finds.js';
import * as replies from './replies.js';
import { bindingTemplate, businessEntity, businessService, lenientBusinessEntity, tModel, v1 } from './structures.js';

function operation<Request, Reply>(
  name: string,
  reply: Element<Reply>,
  fields: NoInfer<Fields<Request>>,
): Operation<Request, Reply> {
  return { request: v1.struct<Request>(name, fields, { stamps: ['generic'] }), reply };
}

const { businessDetail, businessDetailExt } = withLenientForm(v1, replies, lenientBusinessEntity);

function keysOf(kind: EntityKind): Field<string[]> {
  return oneOrMore(v1.simple(`${kind}Key`, key(kind)));
}

export const inquiry: Partial<Operations<Message.InquiryApi>> = {
  find_binding: { request: findBinding, reply: replies.bindingDetail },
  find_business: { request: findBusiness, reply: replies.businessList },
  find_service: { request: findService, reply: replies.serviceList },
  find_tModel: { request: findTModel, reply: replies.tModelList },
  get_bindingDetail: operation('get_bindingDetail', replies.bindingDetail, { keys: keysOf('binding') }),
  get_businessDetail: operation('get_businessDetail', businessDetail, { keys: keysOf('business') }),
  get_businessDetailExt: operation('get_businessDetailExt', businessDetailExt, { keys: keysOf('business') }),
  get_serviceDetail: operation('get_serviceDetail', replies.serviceDetail, { keys: keysOf('service') }),
  get_tModelDetail: operation('get_tModelDetail', replies.tModelDetail, { keys: keysOf('tModel') }),
};

const authInfo = excused(child(replies.authInfo), () => '');
const uploadRegisters = optional(many(v1.simple('uploadRegister', anyText)));

function deletion(kind: EntityKind): Operation<Message.AuthInfo & Message.Keys, Message.DispositionReport> {
  return operation(`delete_${kind}`, replies.dispositionReport, { authInfo, keys: keysOf(kind) });
}

export const publishing: Partial<Operations<Message.PublishingApi>> = {
  get_authToken: operation('get_authToken', replies.authToken, {
    userID: attribute('userID', anyText),
    cred: attribute('cred', verbatim),
  }),
  discard_authToken: operation('discard_authToken', replies.dispositionReport, { authInfo }),
  get_registeredInfo: operation('get_registeredInfo', replies.registeredInfo, { authInfo }),
  delete_business: deletion('business'),
  delete_service: deletion('service'),
  delete_binding: deletion('binding'),
  delete_tModel: deletion('tModel'),
  save_business: operation('save_business', businessDetail, {
    authInfo,
    businessEntities: many(businessEntity),
    uploadRegisters,
  }),
  save_tModel: operation('save_tModel', replies.tModelDetail, { authInfo, tModels: many(tModel), uploadRegisters }),
  save_service: operation('save_service', replies.serviceDetail, {
    authInfo,
    businessServices: oneOrMore(businessService),
  }),
  save_binding: operation('save_binding', replies.bindingDetail, {
    authInfo,
    bindingTemplates: oneOrMore(bindingTemplate),
  }),
};
