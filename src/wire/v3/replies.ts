/** The UDDI v3 replies. */
import * as Message from '../../model/messages.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { attribute, child, ifAny, many, oneOrMore, optional, text, type Field } from '../fields.js';
import { anyText, enumeration, integer, textUpTo } from '../scalars.js';
import { truncated } from '../v2/replies.js';
import { descriptions, keyedReference, keyElement, listOf, name, names, onlyName, requiredKey, v3 } from './parts.js';
import { key, timeInstant } from './scalars.js';
import {
  assertionFields,
  bindingTemplate,
  businessEntity,
  businessService,
  fromKey,
  publisherAssertion,
  tModel,
  toKey,
  withV3Name,
} from './structures.js';

const count = (element: string): Field<number> => child(v3.simple(element, integer));

const listed: Fields<Message.Listed> = {
  truncated,
  listDescription: optional(
    child(
      v3.struct<Message.ListDescription>('listDescription', {
        includeCount: count('includeCount'),
        actualCount: count('actualCount'),
        listHead: count('listHead'),
      }),
    ),
  ),
};

export const authInfo = v3.simple('authInfo', anyText);
const businessKey = child(keyElement('business'));

const serviceInfos = listOf(
  'serviceInfos',
  v3.struct<Message.ServiceInfo>('serviceInfo', {
    serviceKey: requiredKey('service'),
    businessKey: requiredKey('business'),
    names: many(name),
  }),
);

const businessInfos = listOf(
  'businessInfos',
  v3.struct<Message.BusinessInfo>('businessInfo', {
    businessKey: requiredKey('business'),
    names,
    descriptions,
    serviceInfos,
  }),
);

const tModelInfo = v3.struct<Message.TModelInfo>('tModelInfo', {
  tModelKey: requiredKey('tModel'),
  name: onlyName,
  descriptions: optional(descriptions),
});
const tModelInfos = listOf(
  'tModelInfos',
  mapped(tModelInfo, (info) => info, withV3Name),
);

const relatedBusinessInfos = listOf(
  'relatedBusinessInfos',
  v3.struct<Message.RelatedBusinessInfo>('relatedBusinessInfo', {
    businessKey,
    names,
    descriptions,
    sharedRelationships: oneOrMore(
      v3.struct<Message.SharedRelationships>('sharedRelationships', {
        direction: attribute('direction', enumeration(['fromKey', 'toKey'])),
        keyedReferences: oneOrMore(keyedReference),
        publisherAssertions: ifAny(many(publisherAssertion)),
      }),
    ),
  }),
);

const time = (element: string): Field<string | undefined> => optional(child(v3.simple(element, timeInstant)));

export const operationalInfo = v3.struct<Message.OperationalInfo>('operationalInfo', {
  entityKey: attribute('entityKey', key('business')),
  created: time('created'),
  modified: time('modified'),
  modifiedIncludingChildren: time('modifiedIncludingChildren'),
  nodeID: optional(child(keyElement('business', 'nodeID'))),
  authorizedName: optional(child(v3.simple('authorizedName', textUpTo(255)))),
});

const assertionStatusItem = v3.struct<Message.AssertionStatusItem>('assertionStatusItem', {
  completionStatus: attribute('completionStatus', anyText),
  ...assertionFields,
  keysOwned: child(
    v3.struct<Message.AssertionStatusItem['keysOwned']>('keysOwned', {
      fromKey: optional(child(fromKey)),
      toKey: optional(child(toKey)),
    }),
  ),
});

const result = v3.struct<Message.Result>('result', {
  keyType: optional(attribute('keyType', enumeration(['businessKey', 'serviceKey', 'bindingKey', 'tModelKey']))),
  errno: attribute('errno', integer),
  errInfo: optional(
    child(
      v3.struct<Required<Message.Result>['errInfo']>('errInfo', {
        errCode: attribute('errCode', anyText),
        value: text(anyText),
      }),
    ),
  ),
});

/** An empty Body, which is how v3 reports success. */
export const nothing: Element<Message.DispositionReport> = {
  namespace: v3.namespace,
  name: '',
  parts: [],
  read: () => Message.SUCCESS,
  write: () => '',
};

export const dispositionReport = v3.struct<Message.DispositionReport>('dispositionReport', {
  truncated,
  results: oneOrMore(result),
});

export const authToken = v3.struct<Message.AuthInfo>('authToken', { authInfo: child(authInfo) });
export const businessList = v3.struct<Message.BusinessList>('businessList', { ...listed, businessInfos });
export const serviceList = v3.struct<Message.ServiceList>('serviceList', { ...listed, serviceInfos });
export const tModelList = v3.struct<Message.TModelList>('tModelList', { ...listed, tModelInfos });
export const tModelDetail = v3.struct<Message.TModelDetail>('tModelDetail', { truncated, tModels: many(tModel) });

export const registeredInfo = v3.struct<Message.RegisteredInfo>('registeredInfo', {
  truncated,
  businessInfos,
  tModelInfos,
});

export const relatedBusinessesList = v3.struct<Message.RelatedBusinessesList>('relatedBusinessesList', {
  ...listed,
  businessKey,
  relatedBusinessInfos,
});

export const businessDetail = v3.struct<Message.BusinessDetail>('businessDetail', {
  truncated,
  businessEntities: many(businessEntity),
});

export const serviceDetail = v3.struct<Message.ServiceDetail>('serviceDetail', {
  truncated,
  businessServices: many(businessService),
});

export const bindingDetail = v3.struct<Message.BindingDetail>('bindingDetail', {
  ...listed,
  bindingTemplates: many(bindingTemplate),
});

export const operationalInfos = v3.struct<Message.OperationalInfos>('operationalInfos', {
  truncated,
  operationalInfos: many(operationalInfo),
});

/** The WSDL and section 5.2.13 disagree on the name of one reply. Clients are made from the WSDL. */
export function assertionList(
  element: 'publisherAssertions' | 'publisherAssertionsResponse',
): Element<Message.PublisherAssertions> {
  return mapped(
    v3.struct<Message.Assertions>(element, { publisherAssertions: many(publisherAssertion) }),
    (list) => ({ ...list, authorizedName: '' }),
    (list) => list,
  );
}

export const assertionStatusReport = v3.struct<Message.AssertionStatusReport>('assertionStatusReport', {
  assertionStatusItems: many(assertionStatusItem),
});
