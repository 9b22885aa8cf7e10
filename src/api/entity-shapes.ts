/** The UDDI structures as /api/v1 gives them. They are released, so a field may be added here and none may change. */
import { described, list, object, oneOf, optional, text } from './shapes.js';

const URL_TYPES = ['mailto', 'http', 'https', 'ftp', 'fax', 'phone', 'other'] as const;

const maybeText = optional(text);
const localText = object('LocalText', { value: text, lang: maybeText });
export const localTexts = list(localText);
const descriptions = localTexts;
const stewardship = { operator: maybeText, authorizedName: maybeText };

const bag = list(object('KeyedReference', { tModelKey: text, keyName: maybeText, keyValue: text }));
const overviewDoc = optional(object('OverviewDoc', { descriptions, overviewURL: maybeText }));
const contactPoints = list(object('ContactPoint', { useType: maybeText, value: text }));

const address = object('Address', {
  useType: maybeText,
  sortCode: maybeText,
  tModelKey: maybeText,
  addressLines: list(object('AddressLine', { keyName: maybeText, keyValue: maybeText, value: text })),
});

const contact = object('Contact', {
  useType: maybeText,
  descriptions,
  personName: text,
  phones: contactPoints,
  emails: contactPoints,
  addresses: list(address),
});

const instanceInfo = object('TModelInstanceInfo', {
  tModelKey: text,
  descriptions,
  instanceDetails: optional(object('InstanceDetails', { descriptions, overviewDoc, instanceParms: maybeText })),
});

export const bindingTemplate = object('BindingTemplate', {
  bindingKey: text,
  serviceKey: text,
  descriptions,
  accessPoint: optional(object('AccessPoint', { URLType: oneOf(URL_TYPES), value: text })),
  hostingRedirector: optional(object('HostingRedirector', { bindingKey: text })),
  tModelInstanceInfos: list(instanceInfo),
});

export const businessService = object('BusinessService', {
  serviceKey: text,
  businessKey: text,
  names: localTexts,
  descriptions,
  bindingTemplates: list(bindingTemplate),
  categoryBag: bag,
});

export const businessEntity = object('BusinessEntity', {
  businessKey: text,
  ...stewardship,
  discoveryURLs: list(object('DiscoveryURL', { useType: text, value: text })),
  names: localTexts,
  descriptions,
  contacts: list(contact),
  businessServices: described(list(businessService), 'One whose businessKey names another business is a projection.'),
  identifierBag: bag,
  categoryBag: bag,
});

export const tModel = object('TModel', {
  tModelKey: text,
  ...stewardship,
  name: localText,
  descriptions,
  overviewDoc,
  identifierBag: bag,
  categoryBag: bag,
});

export const serviceInfo = object('ServiceInfo', {
  serviceKey: text,
  businessKey: text,
  names: localTexts,
});
export const tModelInfo = object('TModelInfo', { tModelKey: text, name: localText });

export const businessInfo = object('BusinessInfo', {
  businessKey: text,
  names: localTexts,
  descriptions,
  serviceInfos: list(serviceInfo),
});
