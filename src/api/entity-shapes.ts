/** The UDDI structures as /api/v1 gives them. They are released, so a field may be added here and none may change. */
import { boolean, derived, described, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

const URL_TYPES = ['mailto', 'http', 'https', 'ftp', 'fax', 'phone', 'other'] as const;

const maybeText = optional(text);
const localText = object('LocalText', { value: text, lang: maybeText });
export const localTexts = list(localText);
const descriptions = localTexts;
const stewardship = { operator: maybeText, authorizedName: maybeText };

const bag = list(object('KeyedReference', { tModelKey: text, keyName: maybeText, keyValue: text }));
const categoryGroups = optional(list(object('KeyedReferenceGroup', { tModelKey: text, keyedReferences: bag })));
const overviewDoc = object('OverviewDoc', { descriptions, overviewURL: maybeText, useType: maybeText });
const documented = {
  overviewDoc: optional(overviewDoc),
  otherOverviewDocs: described(optional(list(overviewDoc)), 'Those that follow the first.'),
};

const signed = derived(
  described(optional(boolean), 'True if it carries a signature of its own. The registry does not verify it.'),
  (entity) => ('signatures' in entity && entity.signatures ? true : undefined),
);

const operationalInfo = described(
  optional(
    object('OperationalInfo', {
      created: maybeText,
      modified: maybeText,
      modifiedIncludingChildren: maybeText,
      nodeID: described(maybeText, 'The businessKey of the node that has custody.'),
      authorizedName: maybeText,
    }),
  ),
  'Only in the entity that is asked for by its key.',
);

const accessPoint = object('AccessPoint', {
  URLType: oneOf(URL_TYPES),
  // In the model, undefined stands for endPoint and null for none.
  useType: derived<string | null | undefined>(maybeText, (point) =>
    'useType' in point && point.useType !== undefined ? (point.useType ?? undefined) : 'endPoint',
  ),
  value: text,
});

const contactPoints = list(object('ContactPoint', { useType: maybeText, value: text }));

const address = object('Address', {
  lang: maybeText,
  useType: maybeText,
  sortCode: maybeText,
  tModelKey: maybeText,
  addressLines: list(object('AddressLine', { keyName: maybeText, keyValue: maybeText, value: text })),
});

const contact = object('Contact', {
  useType: maybeText,
  descriptions,
  personName: text,
  personNameLang: maybeText,
  otherPersonNames: described(optional(localTexts), 'Those that follow the first.'),
  phones: contactPoints,
  emails: contactPoints,
  addresses: list(address),
});

const instanceInfo = object('TModelInstanceInfo', {
  tModelKey: text,
  descriptions,
  instanceDetails: optional(object('InstanceDetails', { descriptions, ...documented, instanceParms: maybeText })),
});

export const bindingTemplate = object('BindingTemplate', {
  bindingKey: text,
  v3Key,
  serviceKey: text,
  descriptions,
  accessPoint: optional(accessPoint),
  hostingRedirector: optional(object('HostingRedirector', { bindingKey: text })),
  tModelInstanceInfos: list(instanceInfo),
  categoryBag: optional(bag),
  categoryGroups,
  signed,
  operationalInfo,
});

export const businessService = object('BusinessService', {
  serviceKey: text,
  v3Key,
  businessKey: text,
  names: localTexts,
  descriptions,
  bindingTemplates: list(bindingTemplate),
  categoryBag: bag,
  categoryGroups,
  signed,
  operationalInfo,
});

export const businessEntity = object('BusinessEntity', {
  businessKey: text,
  v3Key,
  ...stewardship,
  discoveryURLs: list(object('DiscoveryURL', { useType: text, value: text })),
  names: localTexts,
  descriptions,
  contacts: list(contact),
  businessServices: described(list(businessService), 'One whose businessKey names another business is a projection.'),
  identifierBag: bag,
  categoryBag: bag,
  categoryGroups,
  signed,
  operationalInfo,
});

export const tModel = object('TModel', {
  tModelKey: text,
  v3Key,
  deleted: described(optional(boolean), 'True if it is hidden.'),
  ...stewardship,
  name: localText,
  descriptions,
  ...documented,
  identifierBag: bag,
  categoryBag: bag,
  categoryGroups,
  signed,
  operationalInfo,
});

export const serviceInfo = object('ServiceInfo', {
  serviceKey: text,
  v3Key,
  businessKey: text,
  names: localTexts,
});
export const tModelInfo = object('TModelInfo', { tModelKey: text, v3Key, name: localText });

export const businessInfo = object('BusinessInfo', {
  businessKey: text,
  v3Key,
  names: localTexts,
  descriptions,
  serviceInfos: list(serviceInfo),
});
