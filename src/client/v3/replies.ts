/** From the model to the public types. */
import type * as Model from '../../model/entities.js';
import type * as Message from '../../model/messages.js';
import { overviewDocsOf, personNamesOf } from '../../model/v3-parts.js';
import type * as V3 from '../v3-types/index.js';

function commonOf(entity: Partial<Model.Categorised> & Model.Signed): V3.Categorized & V3.Signed {
  const { categoryBag = [], categoryGroups = [], signatures = [] } = entity;
  return { categoryBag, categoryGroups, signatures };
}

function docsOf(holder: Model.Documented): V3.OverviewDoc[] {
  return overviewDocsOf(holder).map(({ descriptions, overviewURL: value, useType }) => ({
    descriptions,
    overviewURL: value === undefined ? undefined : { useType, value },
  }));
}

function contactOf(contact: Model.Contact): V3.Contact {
  const { useType, descriptions, phones, emails, addresses } = contact;
  return { useType, descriptions, personNames: personNamesOf(contact), phones, emails, addresses };
}

function accessPointOf({ useType = 'endPoint', value }: Model.AccessPoint): V3.TypedValue {
  return { useType: useType ?? undefined, value };
}

function instanceInfoOf(info: Model.TModelInstanceInfo): V3.TModelInstanceInfo {
  const { tModelKey, descriptions, instanceDetails: details } = info;
  return {
    tModelKey,
    descriptions,
    instanceDetails: details && {
      descriptions: details.descriptions,
      overviewDocs: docsOf(details),
      instanceParms: details.instanceParms,
    },
  };
}

export function bindingOf(binding: Model.BindingTemplate): V3.BindingTemplate {
  const { bindingKey, serviceKey, descriptions, accessPoint, hostingRedirector } = binding;
  return {
    bindingKey,
    serviceKey,
    descriptions,
    accessPoint: accessPoint && accessPointOf(accessPoint),
    hostingRedirector,
    tModelInstanceInfos: binding.tModelInstanceInfos.map(instanceInfoOf),
    ...commonOf(binding),
  };
}

export function serviceOf(service: Model.BusinessService): V3.BusinessService {
  const { serviceKey, businessKey, names, descriptions } = service;
  const bindingTemplates = service.bindingTemplates.map(bindingOf);
  return { serviceKey, businessKey, names, descriptions, bindingTemplates, ...commonOf(service) };
}

export function discoveryUrlOf({ useType, withoutUseType, value }: Model.DiscoveryURL): V3.TypedValue {
  return withoutUseType ? { value } : { useType, value };
}

export function businessOf(business: Model.BusinessEntity): V3.BusinessEntity {
  const { businessKey, names, descriptions, identifierBag } = business;
  return {
    businessKey,
    discoveryURLs: business.discoveryURLs.map(discoveryUrlOf),
    names,
    descriptions,
    contacts: business.contacts.map(contactOf),
    businessServices: business.businessServices.map(serviceOf),
    identifierBag,
    ...commonOf(business),
  };
}

export function tModelOf(tModel: Model.TModel): V3.TModel {
  const { tModelKey, deleted, name, descriptions, identifierBag } = tModel;
  return { tModelKey, deleted, name, descriptions, overviewDocs: docsOf(tModel), identifierBag, ...commonOf(tModel) };
}

export function assertionOf({ signatures = [], ...assertion }: Model.PublisherAssertion): V3.PublisherAssertion {
  return { ...assertion, signatures };
}

export function tModelInfoOf({ tModelKey, name, descriptions = [] }: Message.TModelInfo): V3.TModelInfo {
  return { tModelKey, name, descriptions };
}

export function relatedInfoOf(info: Message.RelatedBusinessInfo): V3.RelatedBusinessInfo {
  const sharedRelationships = info.sharedRelationships.map(({ publisherAssertions = [], ...shared }) => ({
    ...shared,
    publisherAssertions: publisherAssertions.map(assertionOf),
  }));
  return { ...info, sharedRelationships };
}
