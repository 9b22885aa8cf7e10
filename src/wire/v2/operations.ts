/** The UDDI v2 requests, each with its reply. */
import type * as Message from '../../model/messages.js';
import type { Element, Fields } from '../elements.js';
import { attribute, bag, child, excused, many, oneOrMore, optional } from '../fields.js';
import { implied } from '../implied.js';
import { withLenientForm } from '../lenient.js';
import type { Operation, Operations } from '../operations.js';
import { anyText, integer, key, verbatim } from '../scalars.js';
import * as replies from './replies.js';
import {
  bindingKey,
  bindingTemplate,
  businessEntity,
  businessKey,
  businessService,
  categoryBag,
  discoveryURLs,
  identifierBag,
  keyedReference,
  lenientBusinessEntity,
  parentKey,
  publisherAssertion,
  searchName,
  serviceKey,
  tModel,
  tModelBag,
  tModelKey,
  v2,
} from './structures.js';

function operation<Request, Reply>(
  name: string,
  reply: Element<Reply>,
  fields: NoInfer<Fields<Request>>,
): Operation<Request, Reply> {
  return { request: v2.struct<Request>(name, fields, { stamps: ['generic'] }), reply };
}

const { businessDetail, businessDetailExt } = withLenientForm(v2, replies, lenientBusinessEntity);

const find: Fields<Message.Find> = {
  maxRows: optional(attribute('maxRows', integer)),
  findQualifiers: bag(v2.wrapper('findQualifiers', many(v2.simple('findQualifier', anyText)))),
};

export const inquiry: Operations<Omit<Message.InquiryApi, 'get_operationalInfo'>> = {
  find_binding: operation('find_binding', replies.bindingDetail, {
    ...find,
    serviceKey: attribute('serviceKey', key('service')),
    tModelBag: implied(child(tModelBag), () => []),
  }),
  find_business: operation('find_business', replies.businessList, {
    ...find,
    names: many(searchName),
    identifierBag,
    categoryBag,
    tModelBag: bag(tModelBag),
    discoveryURLs,
  }),
  find_relatedBusinesses: operation('find_relatedBusinesses', replies.relatedBusinessesList, {
    ...find,
    businessKey: child(businessKey),
    keyedReference: optional(child(keyedReference)),
  }),
  find_service: operation('find_service', replies.serviceList, {
    ...find,
    businessKey: parentKey('business'),
    names: many(searchName),
    categoryBag,
    tModelBag: bag(tModelBag),
  }),
  find_tModel: operation('find_tModel', replies.tModelList, {
    ...find,
    name: optional(child(searchName)),
    identifierBag,
    categoryBag,
  }),
  get_bindingDetail: operation('get_bindingDetail', replies.bindingDetail, { keys: oneOrMore(bindingKey) }),
  get_businessDetail: operation('get_businessDetail', businessDetail, { keys: oneOrMore(businessKey) }),
  get_businessDetailExt: operation('get_businessDetailExt', businessDetailExt, {
    keys: oneOrMore(businessKey),
  }),
  get_serviceDetail: operation('get_serviceDetail', replies.serviceDetail, { keys: oneOrMore(serviceKey) }),
  get_tModelDetail: operation('get_tModelDetail', replies.tModelDetail, { keys: oneOrMore(tModelKey) }),
};

const authInfo = excused(child(replies.authInfo), () => '');
const uploadRegisters = optional(many(v2.simple('uploadRegister', anyText)));
const { dispositionReport } = replies;

export const publishing: Operations<Message.PublishingApi> = {
  get_authToken: operation('get_authToken', replies.authToken, {
    userID: attribute('userID', anyText),
    cred: attribute('cred', verbatim),
  }),
  discard_authToken: operation('discard_authToken', dispositionReport, { authInfo }),
  get_registeredInfo: operation('get_registeredInfo', replies.registeredInfo, { authInfo }),
  save_business: operation('save_business', businessDetail, {
    authInfo,
    businessEntities: many(businessEntity),
    uploadRegisters,
  }),
  save_service: operation('save_service', replies.serviceDetail, {
    authInfo,
    businessServices: oneOrMore(businessService),
  }),
  save_binding: operation('save_binding', replies.bindingDetail, {
    authInfo,
    bindingTemplates: oneOrMore(bindingTemplate),
  }),
  save_tModel: operation('save_tModel', replies.tModelDetail, { authInfo, tModels: many(tModel), uploadRegisters }),
  delete_business: operation('delete_business', dispositionReport, { authInfo, keys: oneOrMore(businessKey) }),
  delete_service: operation('delete_service', dispositionReport, { authInfo, keys: oneOrMore(serviceKey) }),
  delete_binding: operation('delete_binding', dispositionReport, { authInfo, keys: oneOrMore(bindingKey) }),
  delete_tModel: operation('delete_tModel', dispositionReport, { authInfo, keys: oneOrMore(tModelKey) }),
  add_publisherAssertions: operation('add_publisherAssertions', dispositionReport, {
    authInfo,
    publisherAssertions: oneOrMore(publisherAssertion),
  }),
  set_publisherAssertions: operation('set_publisherAssertions', replies.publisherAssertions, {
    authInfo,
    publisherAssertions: many(publisherAssertion),
  }),
  get_publisherAssertions: operation('get_publisherAssertions', replies.publisherAssertions, { authInfo }),
  delete_publisherAssertions: operation('delete_publisherAssertions', dispositionReport, {
    authInfo,
    publisherAssertions: oneOrMore(publisherAssertion),
  }),
  get_assertionStatusReport: operation('get_assertionStatusReport', replies.assertionStatusReport, {
    authInfo,
    completionStatus: optional(child(v2.simple('completionStatus', anyText))),
  }),
};
