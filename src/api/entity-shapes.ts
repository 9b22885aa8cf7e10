/** The UDDI structures as JSON. They are the model's own, and so the same as the typed client's. */
import * as Model from '../model/entities.js';
import type { BusinessInfo, ServiceInfo, TModelInfo } from '../model/messages.js';
import { described, list, object, oneOf, optional, text } from './shapes.js';

const maybeText = optional(text);
const localText = object<Model.LocalText>('LocalText', { value: text, lang: maybeText });
export const localTexts = list(localText);
const descriptions = localTexts;
const stewardship = { operator: maybeText, authorizedName: maybeText };

const bag = list(
  object<Model.KeyedReference>('KeyedReference', { tModelKey: text, keyName: maybeText, keyValue: text }),
);
const overviewDoc = optional(object<Model.OverviewDoc>('OverviewDoc', { descriptions, overviewURL: maybeText }));
const contactPoints = list(object<Model.ContactPoint>('ContactPoint', { useType: maybeText, value: text }));

const address = object<Model.Address>('Address', {
  useType: maybeText,
  sortCode: maybeText,
  tModelKey: maybeText,
  addressLines: list(
    object<Model.AddressLine>('AddressLine', { keyName: maybeText, keyValue: maybeText, value: text }),
  ),
});

const contact = object<Model.Contact>('Contact', {
  useType: maybeText,
  descriptions,
  personName: text,
  phones: contactPoints,
  emails: contactPoints,
  addresses: list(address),
});

const instanceInfo = object<Model.TModelInstanceInfo>('TModelInstanceInfo', {
  tModelKey: text,
  descriptions,
  instanceDetails: optional(
    object<Model.InstanceDetails>('InstanceDetails', { descriptions, overviewDoc, instanceParms: maybeText }),
  ),
});

export const bindingTemplate = object<Model.BindingTemplate>('BindingTemplate', {
  bindingKey: text,
  serviceKey: text,
  descriptions,
  accessPoint: optional(object<Model.AccessPoint>('AccessPoint', { URLType: oneOf(Model.URL_TYPES), value: text })),
  hostingRedirector: optional(object<Model.HostingRedirector>('HostingRedirector', { bindingKey: text })),
  tModelInstanceInfos: list(instanceInfo),
});

export const businessService = object<Model.BusinessService>('BusinessService', {
  serviceKey: text,
  businessKey: text,
  names: localTexts,
  descriptions,
  bindingTemplates: list(bindingTemplate),
  categoryBag: bag,
});

export const businessEntity = object<Model.BusinessEntity>('BusinessEntity', {
  businessKey: text,
  ...stewardship,
  discoveryURLs: list(object<Model.DiscoveryURL>('DiscoveryURL', { useType: text, value: text })),
  names: localTexts,
  descriptions,
  contacts: list(contact),
  businessServices: described(list(businessService), 'One whose businessKey names another business is a projection.'),
  identifierBag: bag,
  categoryBag: bag,
});

export const tModel = object<Model.TModel>('TModel', {
  tModelKey: text,
  ...stewardship,
  name: localText,
  descriptions,
  overviewDoc,
  identifierBag: bag,
  categoryBag: bag,
});

export const serviceInfo = object<ServiceInfo>('ServiceInfo', {
  serviceKey: text,
  businessKey: text,
  names: localTexts,
});
export const tModelInfo = object<TModelInfo>('TModelInfo', { tModelKey: text, name: localText });

export const businessInfo = object<BusinessInfo>('BusinessInfo', {
  businessKey: text,
  names: localTexts,
  descriptions,
  serviceInfos: list(serviceInfo),
});
