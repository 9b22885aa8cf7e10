/** The UDDI v2 data structures. */
import {
  type Address,
  type AddressLine,
  type BindingTemplate,
  type BusinessEntity,
  type BusinessService,
  type Contact,
  type ContactPoint,
  type DiscoveryURL,
  type HostingRedirector,
  type InstanceDetails,
  type KeyedReference,
  type OverviewDoc,
  type PublisherAssertion,
  type TModel,
  type TModelInstanceInfo,
} from '../../model/entities.js';
import { CANONICAL } from '../../model/canonical-tmodels.js';
import { mapped, Vocabulary, type Element, type Fields } from '../elements.js';
import {
  attribute,
  bag,
  child,
  excused,
  many,
  oneOrMore,
  optional,
  orElse,
  text,
  unlessEmpty,
  type Field,
} from '../fields.js';
import { accessPointIn, implied, localTextIn } from '../implied.js';
import { anyText, key, keyOrEmpty, textUpTo, url } from '../scalars.js';

export const v2 = new Vocabulary('urn:uddi-org:api_v2');

export const shortText = textUpTo(255);
const empty = (): string => '';
const useType = optional(attribute('useType', shortText));
const keyName = optional(attribute('keyName', shortText));

/** The schema wants at least one member, but real clients send empty bags. */
function bagOf<T>(name: string, member: Element<T>): Element<T[]> {
  return v2.wrapper(
    name,
    excused(oneOrMore(member), () => []),
  );
}

/** Optional in the schema, but written even when it is empty: Apache Scout reads it without checking that it is there. */
export function alwaysWritten<T>(wrapper: Element<T[]>): Field<T[]> {
  return { ...bag(wrapper), write: (members, namespace) => wrapper.write(members, namespace) };
}

export function ownKey(kind: 'business' | 'service' | 'binding' | 'tModel'): Field<string> {
  return implied(attribute(`${kind}Key`, keyOrEmpty(kind)), empty);
}

export function parentKey(kind: 'business' | 'service'): Field<string> {
  return orElse(attribute(`${kind}Key`, keyOrEmpty(kind)), empty);
}

export const stewardship = {
  operator: optional(attribute('operator', shortText)),
  authorizedName: optional(attribute('authorizedName', shortText)),
};

export const businessKey = v2.simple('businessKey', key('business'));
export const serviceKey = v2.simple('serviceKey', key('service'));
export const bindingKey = v2.simple('bindingKey', key('binding'));
export const tModelKey = v2.simple('tModelKey', key('tModel'));
export const fromKey = v2.simple('fromKey', key('business'));
export const toKey = v2.simple('toKey', key('business'));

export const name = localTextIn(v2, 'name', shortText);
/** A name to search for is refused when it is too long, not cut. */
export const searchName = localTextIn(v2, 'name', anyText);
export const descriptions = many(localTextIn(v2, 'description', shortText));

export const keyedReference = v2.struct<KeyedReference>('keyedReference', {
  tModelKey: orElse(attribute('tModelKey', keyOrEmpty('tModel')), empty),
  keyName,
  keyValue: attribute('keyValue', shortText),
});

/** A category that names no tModel is a keyword. */
export function asCategory(reference: Element<KeyedReference>): Element<KeyedReference> {
  return mapped(
    reference,
    (read) => ({ ...read, tModelKey: read.tModelKey || CANONICAL.generalKeywords }),
    (category) => category,
  );
}

export const identifierBag = bag(bagOf('identifierBag', keyedReference));
export const categoryBag = bag(bagOf('categoryBag', asCategory(keyedReference)));
export const tModelBag = bagOf('tModelBag', tModelKey);

const discoveryURL = v2.struct<DiscoveryURL>('discoveryURL', {
  useType: implied(attribute('useType', shortText), empty),
  value: text(url),
});
export const discoveryURLs = bag(bagOf('discoveryURLs', discoveryURL));

const addressLine = v2.struct<AddressLine>('addressLine', {
  keyName,
  keyValue: optional(attribute('keyValue', shortText)),
  value: text(textUpTo(80)),
});

const address = v2.struct<Address>('address', {
  useType,
  sortCode: optional(attribute('sortCode', textUpTo(10))),
  tModelKey: unlessEmpty(attribute('tModelKey', keyOrEmpty('tModel'))),
  addressLines: many(addressLine),
});

export const contact = v2.struct<Contact>('contact', {
  useType,
  descriptions,
  personName: child(v2.simple('personName', shortText)),
  phones: many(v2.struct<ContactPoint>('phone', { useType, value: text(textUpTo(50)) })),
  emails: many(v2.struct<ContactPoint>('email', { useType, value: text(shortText) })),
  addresses: many(address),
});

const overviewDoc = v2.struct<OverviewDoc>('overviewDoc', {
  descriptions,
  overviewURL: optional(child(v2.simple('overviewURL', url))),
});

const instanceDetails = v2.struct<InstanceDetails>('instanceDetails', {
  descriptions,
  overviewDoc: optional(child(overviewDoc)),
  instanceParms: optional(child(v2.simple('instanceParms', url))),
});

const tModelInstanceInfo = v2.struct<TModelInstanceInfo>('tModelInstanceInfo', {
  tModelKey: attribute('tModelKey', key('tModel')),
  descriptions,
  instanceDetails: optional(child(instanceDetails)),
});

const hostingRedirector = v2.struct<HostingRedirector>('hostingRedirector', {
  bindingKey: attribute('bindingKey', key('binding')),
});

export const bindingTemplate = v2.struct<BindingTemplate>(
  'bindingTemplate',
  {
    serviceKey: parentKey('service'),
    bindingKey: ownKey('binding'),
    descriptions,
    accessPoint: optional(child(accessPointIn(v2))),
    hostingRedirector: optional(child(hostingRedirector)),
    tModelInstanceInfos: implied(child(v2.wrapper('tModelInstanceDetails', many(tModelInstanceInfo))), () => []),
  },
  { choice: ['accessPoint', 'hostingRedirector'] },
);

export const businessService = v2.struct<BusinessService>('businessService', {
  serviceKey: ownKey('service'),
  businessKey: parentKey('business'),
  names: many(name),
  descriptions,
  bindingTemplates: alwaysWritten(v2.wrapper('bindingTemplates', many(bindingTemplate))),
  categoryBag,
});

/** The WSDL lets it be empty, or PHP could not save what a lenient reply gave it. */
const contacts = v2.wrapper('contacts', many(contact));

const businessFields: Fields<BusinessEntity> = {
  businessKey: ownKey('business'),
  ...stewardship,
  discoveryURLs,
  names: oneOrMore(name),
  descriptions,
  contacts: bag(contacts),
  businessServices: alwaysWritten(v2.wrapper('businessServices', many(businessService))),
  identifierBag,
  categoryBag,
};

export const businessEntity = v2.struct<BusinessEntity>('businessEntity', businessFields);

/** An empty `contacts` breaks the schema, but Apache Scout fails without it. */
export const lenientBusinessEntity = v2.struct<BusinessEntity>('businessEntity', {
  ...businessFields,
  contacts: alwaysWritten(contacts),
});

export const tModel = v2.struct<TModel>('tModel', {
  tModelKey: ownKey('tModel'),
  ...stewardship,
  name: child(name),
  descriptions,
  overviewDoc: optional(child(overviewDoc)),
  identifierBag,
  categoryBag,
});

export const assertionFields: Fields<PublisherAssertion> = {
  fromKey: child(fromKey),
  toKey: child(toKey),
  keyedReference: child(keyedReference),
};

export const publisherAssertion = v2.struct<PublisherAssertion>('publisherAssertion', assertionFields);
