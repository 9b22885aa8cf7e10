/** The UDDI v1 replies. */
import type * as Message from '../../model/messages.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { attribute, child, many, oneOrMore, optional, text } from '../fields.js';
import { anyText, enumeration, integer, key } from '../scalars.js';
import { truncated } from '../v2/replies.js';
import { parentKey } from '../v2/structures.js';
import {
  bindingTemplate,
  businessEntity,
  businessService,
  descriptions,
  firstName,
  name,
  requiredListOf,
  tModel,
  v1,
} from './structures.js';

function reply<T>(element: string, fields: Fields<T>): Element<T> {
  return v1.struct<T>(element, fields, { stamps: ['generic', 'operator'] });
}

const serviceInfos = requiredListOf(
  'serviceInfos',
  v1.struct<Message.ServiceInfo>('serviceInfo', {
    serviceKey: attribute('serviceKey', key('service')),
    businessKey: parentKey('business'),
    names: firstName,
  }),
);

const businessInfos = requiredListOf(
  'businessInfos',
  mapped(
    v1.struct<Message.BusinessInfo>('businessInfo', {
      businessKey: attribute('businessKey', key('business')),
      names: firstName,
      descriptions,
      serviceInfos,
    }),
    (info) => info,
    // get_registeredInfo lists projections too.
    (info) => ({ ...info, serviceInfos: info.serviceInfos.filter((one) => one.businessKey === info.businessKey) }),
  ),
);

const tModelInfos = requiredListOf(
  'tModelInfos',
  v1.struct<Message.TModelInfo>('tModelInfo', { tModelKey: attribute('tModelKey', key('tModel')), name: child(name) }),
);

const errInfo = v1.struct<Required<Message.Result>['errInfo']>('errInfo', {
  errCode: attribute('errCode', anyText),
  value: text(anyText),
});

const result = v1.struct<Message.Result>('result', {
  keyType: optional(attribute('keyType', enumeration(['businessKey', 'serviceKey', 'bindingKey', 'tModelKey']))),
  errno: attribute('errno', integer),
  errInfo: optional(child(errInfo)),
});

export const authInfo = v1.simple('authInfo', anyText);
export const authToken = reply<Message.AuthInfo>('authToken', { authInfo: child(authInfo) });
export const dispositionReport = reply<Message.DispositionReport>('dispositionReport', {
  truncated,
  results: oneOrMore(result),
});
export const businessList = reply<Message.BusinessList>('businessList', { truncated, businessInfos });
export const serviceList = reply<Message.ServiceList>('serviceList', { truncated, serviceInfos });
export const tModelList = reply<Message.TModelList>('tModelList', { truncated, tModelInfos });
export const registeredInfo = reply<Message.RegisteredInfo>('registeredInfo', {
  truncated,
  businessInfos,
  tModelInfos,
});
export const tModelDetail = reply<Message.TModelDetail>('tModelDetail', { truncated, tModels: many(tModel) });
export const businessDetail = reply<Message.BusinessDetail>('businessDetail', {
  truncated,
  businessEntities: many(businessEntity),
});
export const businessDetailExt = reply<Message.BusinessDetail>('businessDetailExt', {
  truncated,
  businessEntities: many(v1.wrapper('businessEntityExt', child(businessEntity))),
});
export const serviceDetail = reply<Message.ServiceDetail>('serviceDetail', {
  truncated,
  businessServices: many(businessService),
});
export const bindingDetail = reply<Message.BindingDetail>('bindingDetail', {
  truncated,
  bindingTemplates: many(bindingTemplate),
});
