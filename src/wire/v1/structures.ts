/** The UDDI v1 data structures. What v1 has no place for is left out on the way to the wire. */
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
  type LocalText,
  type OverviewDoc,
  type TModel,
  type TModelInstanceInfo,
} from '../../model/entities.js';
import { isProjection } from '../../model/entity-tree.js';
import { mapped, Vocabulary, type Element } from '../elements.js';
import { attribute, bag, child, excused, expected, many, optional, orElse, text, type Field } from '../fields.js';
import { accessPointIn, implied, localTextIn } from '../implied.js';
import { key, keyOrEmpty, textUpTo, url, type Scalar } from '../scalars.js';
import { alwaysWritten, asCategory, ownKey, parentKey, shortText, stewardship } from '../v2/structures.js';

export const v1 = new Vocabulary('urn:uddi-org:api');

const useType = optional(attribute('useType', shortText));

function listOf<T>(name: string, member: Element<T>): Field<T[]> {
  return bag(v1.wrapper(name, many(member)));
}

/** A wrapper that is written even when it is empty. */
export function requiredListOf<T>(name: string, member: Element<T>): Field<T[]> {
  return excused(child(v1.wrapper(name, many(member))), () => []);
}

export function nameOf(scalar: Scalar<string>): Element<LocalText> {
  return v1.struct<Pick<LocalText, 'value'>>('name', { value: text(scalar) });
}

export const name = nameOf(shortText);

/** The one name of v1 is the first of the model's. */
export const firstName: Field<LocalText[]> = child(
  mapped(
    name,
    (only) => [only],
    (names) => names.find(({ value }) => value !== '') ?? { value: '' },
  ),
);

const plainDescriptions = many(localTextIn(v1, 'description', shortText));

/** defaultLang is not given twice, or what a v2 client saved could not be read and saved again. */
export const descriptions: Field<LocalText[]> = {
  ...plainDescriptions,
  read(xml, rules) {
    const all = plainDescriptions.read(xml, rules);
    const { defaultLang } = rules;
    if (!defaultLang || all?.some(({ lang }) => lang?.toLowerCase() === defaultLang.toLowerCase())) return all;
    return all?.map((one) => (one.lang ? one : { ...one, lang: defaultLang }));
  },
};

/** v1 requires keyName, so it is always written. It is not insisted on, since it seldom counts in a search. */
const keyedReference = mapped(
  v1.struct<KeyedReference>('keyedReference', {
    tModelKey: orElse(attribute('tModelKey', keyOrEmpty('tModel')), () => ''),
    keyName: optional(attribute('keyName', shortText)),
    keyValue: attribute('keyValue', shortText),
  }),
  (reference) => reference,
  (reference) => ({ ...reference, keyName: reference.keyName ?? '' }),
);

export const identifierBag = listOf('identifierBag', keyedReference);
export const categoryBag = listOf('categoryBag', asCategory(keyedReference));

export const discoveryURLs = listOf(
  'discoveryURLs',
  v1.struct<DiscoveryURL>('discoveryURL', {
    useType: implied(attribute('useType', shortText), () => ''),
    value: text(url),
  }),
);

const address = v1.struct<Omit<Address, 'tModelKey'>>('address', {
  useType,
  sortCode: optional(attribute('sortCode', textUpTo(10))),
  addressLines: many(v1.struct<Pick<AddressLine, 'value'>>('addressLine', { value: text(textUpTo(80)) })),
});

function contactPoints(kind: string, scalar: Scalar<string>): Field<ContactPoint[]> {
  return many(v1.struct<ContactPoint>(kind, { useType, value: text(scalar) }));
}

const contact = v1.struct<Contact>('contact', {
  useType,
  descriptions,
  personName: child(v1.simple('personName', shortText)),
  phones: contactPoints('phone', textUpTo(50)),
  emails: contactPoints('email', shortText),
  addresses: many(address),
});

const overviewDoc = optional(
  child(
    v1.struct<OverviewDoc>('overviewDoc', {
      descriptions,
      overviewURL: optional(child(v1.simple('overviewURL', url))),
    }),
  ),
);

const instanceDetails = v1.struct<InstanceDetails>('instanceDetails', {
  descriptions,
  overviewDoc,
  instanceParms: optional(child(v1.simple('instanceParms', url))),
});

const tModelInstanceInfo = v1.struct<TModelInstanceInfo>('tModelInstanceInfo', {
  tModelKey: attribute('tModelKey', key('tModel')),
  descriptions,
  instanceDetails: optional(child(instanceDetails)),
});

export const bindingTemplate = v1.struct<BindingTemplate>('bindingTemplate', {
  serviceKey: parentKey('service'),
  bindingKey: ownKey('binding'),
  descriptions,
  accessPoint: optional(child(accessPointIn(v1))),
  hostingRedirector: optional(
    child(v1.struct<HostingRedirector>('hostingRedirector', { bindingKey: attribute('bindingKey', key('binding')) })),
  ),
  tModelInstanceInfos: requiredListOf('tModelInstanceDetails', tModelInstanceInfo),
});

/** A service with no name has an empty one in v1. */
export const businessService = mapped(
  v1.struct<BusinessService>('businessService', {
    serviceKey: ownKey('service'),
    businessKey: parentKey('business'),
    names: expected(firstName, () => []),
    descriptions,
    bindingTemplates: requiredListOf('bindingTemplates', bindingTemplate),
    categoryBag,
  }),
  (service) => ({ ...service, names: service.names.filter(({ value }) => value !== '') }),
  (service) => service,
);

/** v1 has no projections: none is shown, and a service that is saved inside a business belongs to it. */
function businessWith(contacts: Field<Contact[]>): Element<BusinessEntity> {
  return mapped(
    v1.struct<BusinessEntity>('businessEntity', {
      businessKey: ownKey('business'),
      ...stewardship,
      discoveryURLs,
      names: firstName,
      descriptions,
      contacts,
      businessServices: alwaysWritten(v1.wrapper('businessServices', many(businessService))),
      identifierBag,
      categoryBag,
    }),
    (business) => ({
      ...business,
      businessServices: business.businessServices.map((service) => ({ ...service, businessKey: business.businessKey })),
    }),
    (business) => ({
      ...business,
      businessServices: business.businessServices.filter((service) => !isProjection(service, business)),
    }),
  );
}

export const businessEntity = businessWith(listOf('contacts', contact));
export const lenientBusinessEntity = businessWith(requiredListOf('contacts', contact));

export const tModel = v1.struct<TModel>('tModel', {
  tModelKey: ownKey('tModel'),
  ...stewardship,
  name: child(name),
  descriptions,
  overviewDoc,
  identifierBag,
  categoryBag,
});
