/** The UDDI v2 replies. */
import type * as Message from '../../model/messages.js';
import type { Element, Fields } from '../elements.js';
import { attribute, child, excused, many, oneOrMore, optional, text, type Field } from '../fields.js';
import { anyText, boolean, enumeration, integer, key, keyOrEmpty } from '../scalars.js';
import {
  assertionFields,
  bindingTemplate,
  businessEntity,
  businessKey,
  businessService,
  descriptions,
  fromKey,
  keyedReference,
  name,
  publisherAssertion,
  tModel,
  toKey,
  v2,
} from './structures.js';

function reply<T>(element: string, fields: Fields<T>): Element<T> {
  return v2.struct<T>(element, fields, { stamps: ['generic', 'operator'] });
}

/** A wrapper that is written even when it is empty. */
function infos<T>(info: Element<T>): Field<T[]> {
  return excused(child(v2.wrapper(`${info.name}s`, many(info))), () => []);
}

export const truncated = optional(attribute('truncated', boolean));
export const authInfo = v2.simple('authInfo', anyText);

const serviceInfos = infos(
  v2.struct<Message.ServiceInfo>('serviceInfo', {
    serviceKey: attribute('serviceKey', key('service')),
    businessKey: excused(attribute('businessKey', keyOrEmpty('business')), () => ''),
    names: many(name),
  }),
);

const businessInfos = infos(
  v2.struct<Message.BusinessInfo>('businessInfo', {
    businessKey: attribute('businessKey', key('business')),
    names: oneOrMore(name),
    descriptions,
    serviceInfos,
  }),
);

const tModelInfos = infos(
  v2.struct<Message.TModelInfo>('tModelInfo', { tModelKey: attribute('tModelKey', key('tModel')), name: child(name) }),
);

const sharedRelationships = v2.struct<Message.SharedRelationships>('sharedRelationships', {
  direction: attribute('direction', enumeration(['fromKey', 'toKey'])),
  keyedReferences: oneOrMore(keyedReference),
});

const relatedBusinessInfos = infos(
  v2.struct<Message.RelatedBusinessInfo>('relatedBusinessInfo', {
    businessKey: child(businessKey),
    names: oneOrMore(name),
    descriptions,
    sharedRelationships: oneOrMore(sharedRelationships),
  }),
);

const assertionStatusItem = v2.struct<Message.AssertionStatusItem>('assertionStatusItem', {
  completionStatus: attribute('completionStatus', anyText),
  ...assertionFields,
  keysOwned: child(
    v2.struct<Message.AssertionStatusItem['keysOwned']>('keysOwned', {
      fromKey: optional(child(fromKey)),
      toKey: optional(child(toKey)),
    }),
  ),
});

const errInfo = v2.struct<Required<Message.Result>['errInfo']>('errInfo', {
  errCode: attribute('errCode', anyText),
  value: text(anyText),
});

const result = v2.struct<Message.Result>('result', {
  keyType: optional(attribute('keyType', enumeration(['businessKey', 'serviceKey', 'bindingKey', 'tModelKey']))),
  errno: attribute('errno', integer),
  errInfo: optional(child(errInfo)),
});

export const dispositionReport = reply<Message.DispositionReport>('dispositionReport', {
  truncated,
  results: oneOrMore(result),
});
export const authToken = reply<Message.AuthInfo>('authToken', { authInfo: child(authInfo) });
export const businessList = reply<Message.BusinessList>('businessList', { truncated, businessInfos });
export const serviceList = reply<Message.ServiceList>('serviceList', { truncated, serviceInfos });
export const tModelList = reply<Message.TModelList>('tModelList', { truncated, tModelInfos });
export const registeredInfo = reply<Message.RegisteredInfo>('registeredInfo', {
  truncated,
  businessInfos,
  tModelInfos,
});
export const tModelDetail = reply<Message.TModelDetail>('tModelDetail', { truncated, tModels: many(tModel) });

export const relatedBusinessesList = reply<Message.RelatedBusinessesList>('relatedBusinessesList', {
  truncated,
  businessKey: child(businessKey),
  relatedBusinessInfos,
});

export const businessDetail = reply<Message.BusinessDetail>('businessDetail', {
  truncated,
  businessEntities: many(businessEntity),
});

export const businessDetailExt = reply<Message.BusinessDetail>('businessDetailExt', {
  truncated,
  businessEntities: many(v2.wrapper('businessEntityExt', child(businessEntity))),
});

export const serviceDetail = reply<Message.ServiceDetail>('serviceDetail', {
  truncated,
  businessServices: many(businessService),
});

export const bindingDetail = reply<Message.BindingDetail>('bindingDetail', {
  truncated,
  bindingTemplates: many(bindingTemplate),
});

export const publisherAssertions = reply<Message.PublisherAssertions>('publisherAssertions', {
  authorizedName: attribute('authorizedName', anyText),
  publisherAssertions: many(publisherAssertion),
});

export const assertionStatusReport = reply<Message.AssertionStatusReport>('assertionStatusReport', {
  assertionStatusItems: many(assertionStatusItem),
});
