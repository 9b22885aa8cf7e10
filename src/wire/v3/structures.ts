/** The UDDI v3 data structures. Keys are read and written as the model has them: `keys/spelling.ts` translates. */
import { CANONICAL, NODES } from '../../model/canonical-tmodels.js';
import type * as Model from '../../model/entities.js';
import { isProjection } from '../../model/entity-tree.js';
import { toV3Key } from '../../model/v3-keys.js';
import { documentedBy, namedAs, overviewDocsOf, personNamesOf, unlessNone } from '../../model/v3-parts.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { attribute, child, expected, many, oneOrMore, optional, text, type Field } from '../fields.js';
import { withBareLang } from '../implied.js';
import { boolean, LONGEST_URL, type Scalar } from '../scalars.js';
import {
  bagged,
  categories,
  descriptions,
  identifierBag,
  keyedReference,
  keyElement,
  keyName,
  lang,
  listOf,
  localText,
  name,
  names,
  needingOneOf,
  onlyName,
  optionalKey,
  orPlaceholder,
  pruned,
  requiredKey,
  token,
  unbagged,
  useType,
  v3,
  writtenIf,
  type WithBag,
} from './parts.js';
import { instanceParms, key, textUpTo, tokenUpTo, uri } from './scalars.js';
import { signatures } from './signature.js';

type Typed = Model.ContactPoint;
type WithDocs<T> = Omit<T, keyof Model.Documented> & { overviewDocs: Model.OverviewDoc[] };

/** A child with its parent's key as XML has it, which may be absent. */
type Placed<T, K extends keyof T> = Omit<T, K> & Partial<Pick<T, K>>;

function parentKey(kind: Model.EntityKind): Field<string | undefined> {
  return optional(attribute(`${kind}Key`, key(kind, { mayBeEmpty: true })));
}

/** A signature tells an empty key from an absent one. */
function placeOf(given: string | undefined): Pick<Model.BusinessService, 'parentKeyUnsigned'> {
  return given === '' ? { parentKeyUnsigned: 'empty' } : {};
}

function asSigned(
  { parentKeyUnsigned }: Model.BusinessService | Model.BindingTemplate,
  known: string,
): string | undefined {
  if (parentKeyUnsigned === 'empty') return '';
  return parentKeyUnsigned || known === '' ? undefined : known;
}

function typed(element: string, scalar: Scalar<string>): Element<Typed> {
  return pruned(v3.struct<Typed>(element, { useType, value: text(scalar) }));
}

export const discoveryURLs = listOf(
  'discoveryURLs',
  mapped(
    typed('discoveryURL', uri),
    ({ useType: given, value }): Model.DiscoveryURL =>
      given === undefined ? { useType: '', withoutUseType: true, value } : { useType: given, value },
    ({ useType: stored, withoutUseType, generated, value }) => ({
      useType: withoutUseType ? undefined : stored,
      value: generated ? '' : value,
    }),
  ),
);

const addressLine = v3.struct<Model.AddressLine>('addressLine', {
  keyName,
  keyValue: optional(attribute('keyValue', token)),
  value: text(textUpTo(80)),
});

const address = v3.struct<Model.Address>('address', {
  lang,
  useType,
  sortCode: optional(attribute('sortCode', tokenUpTo(10))),
  tModelKey: optional(attribute('tModelKey', key('tModel', { mayBeEmpty: true }))),
  addressLines: expected(oneOrMore(pruned(addressLine)), () => []),
});

export const contact = mapped(
  v3.struct<Omit<Model.Contact, 'personName'> & { personNames: Model.LocalText[] }>('contact', {
    useType,
    descriptions,
    personNames: orPlaceholder(oneOrMore(localText('personName')), (value) => [{ value }]),
    phones: many(typed('phone', textUpTo(50))),
    emails: many(typed('email', textUpTo(255))),
    addresses: many(pruned(withBareLang(address))),
  }),
  ({ personNames, ...rest }): Model.Contact => ({ ...rest, ...namedAs(personNames) }),
  (value) => ({ ...value, personNames: personNamesOf(value) }),
);

const overviewDoc = mapped(
  v3.struct<{ descriptions: Model.LocalText[]; url?: Typed }>('overviewDoc', {
    descriptions,
    url: optional(child(typed('overviewURL', uri))),
  }),
  (doc): Model.OverviewDoc => ({
    descriptions: doc.descriptions,
    overviewURL: doc.url?.value,
    useType: doc.url?.useType,
  }),
  (doc) => ({ descriptions: doc.descriptions, url: { useType: doc.useType, value: doc.overviewURL ?? '' } }),
);

const overviewDocs = many(pruned(needingOneOf(overviewDoc, 'description', 'overviewURL')));

const instanceDetails = mapped(
  v3.struct<WithDocs<Model.InstanceDetails>>('instanceDetails', {
    descriptions,
    overviewDocs,
    instanceParms: optional(child(pruned(v3.simple('instanceParms', instanceParms)))),
  }),
  ({ overviewDocs: docs, ...rest }): Model.InstanceDetails => ({ ...rest, ...documentedBy(docs) }),
  (details) => ({ ...details, overviewDocs: overviewDocsOf(details) }),
);

const tModelInstanceInfo = v3.struct<Model.TModelInstanceInfo>('tModelInstanceInfo', {
  tModelKey: requiredKey('tModel'),
  descriptions,
  instanceDetails: optional(
    child(
      writtenIf(needingOneOf(instanceDetails, 'overviewDoc', 'instanceParms'), (markup) =>
        /<(overviewDoc|instanceParms)>/.test(markup),
      ),
    ),
  ),
});

const END_POINT = 'endPoint';

/** Its URLType is `other`, as section 10.2.4 has it. */
const accessPoint = mapped(
  v3.struct<Typed>('accessPoint', { useType, value: orPlaceholder(text(textUpTo(LONGEST_URL)), String) }),
  ({ useType: given = null, value }): Model.AccessPoint => ({
    URLType: 'other',
    useType: given === END_POINT ? undefined : given,
    value,
  }),
  ({ useType: stored = END_POINT, value }) => ({ useType: stored ?? undefined, value }),
);

const containedBinding = mapped(
  v3.struct<Placed<WithBag<Model.BindingTemplate>, 'serviceKey'>>(
    'bindingTemplate',
    {
      bindingKey: optionalKey('binding'),
      serviceKey: parentKey('service'),
      descriptions,
      accessPoint: optional(child(accessPoint)),
      hostingRedirector: optional(
        child(v3.struct<Model.HostingRedirector>('hostingRedirector', { bindingKey: requiredKey('binding') })),
      ),
      tModelInstanceInfos: listOf('tModelInstanceDetails', tModelInstanceInfo),
      categories,
      signatures,
    },
    { choice: ['accessPoint', 'hostingRedirector'] },
  ),
  (read): Model.BindingTemplate => {
    const binding = unbagged(read);
    const { serviceKey = '', categoryBag } = binding;
    return { ...binding, ...placeOf(read.serviceKey), serviceKey, categoryBag: unlessNone(categoryBag) };
  },
  (binding) =>
    bagged(binding, {
      serviceKey: asSigned(binding, binding.serviceKey),
      accessPoint: binding.hostingRedirector
        ? undefined
        : (binding.accessPoint ?? { URLType: 'other' as const, value: '' }),
    }),
);

/** Outside what was signed, only its own signature is a reason to hide its parent's key. */
function bindingAlone(binding: Model.BindingTemplate): Model.BindingTemplate {
  return binding.signatures ? binding : { ...binding, parentKeyUnsigned: undefined };
}

function serviceAlone(service: Model.BusinessService): Model.BusinessService {
  if (service.signatures) return service;
  return { ...service, parentKeyUnsigned: undefined, bindingTemplates: service.bindingTemplates.map(bindingAlone) };
}

export const bindingTemplate = mapped(containedBinding, bindingAlone, bindingAlone);

const containedService = mapped(
  v3.struct<Placed<WithBag<Model.BusinessService>, 'businessKey'>>('businessService', {
    serviceKey: optionalKey('service'),
    businessKey: parentKey('business'),
    names: many(name),
    descriptions,
    bindingTemplates: listOf('bindingTemplates', containedBinding),
    categories,
    signatures,
  }),
  (read): Model.BusinessService => ({
    ...unbagged(read),
    ...placeOf(read.businessKey),
    businessKey: read.businessKey ?? '',
  }),
  (service) => bagged(service, { businessKey: asSigned(service, service.businessKey) }),
);

export const businessService = mapped(containedService, serviceAlone, serviceAlone);

export const businessEntity = mapped(
  v3.struct<WithBag<Model.BusinessEntity>>('businessEntity', {
    businessKey: optionalKey('business'),
    discoveryURLs,
    names,
    descriptions,
    contacts: listOf('contacts', contact),
    businessServices: listOf('businessServices', containedService),
    identifierBag,
    categories,
    signatures,
  }),
  (read): Model.BusinessEntity => ({
    ...unbagged(read),
    businessServices: read.signatures ? read.businessServices : read.businessServices.map(serviceAlone),
  }),
  (business) =>
    bagged(business, {
      // Its businessKey is all that makes a service a projection.
      businessServices: business.businessServices.map((service) =>
        isProjection(service, business) ? { ...serviceAlone(service), parentKeyUnsigned: undefined } : service,
      ),
    }),
);

/** v3 has renamed one canonical tModel. */
export function withV3Name<T extends Pick<Model.TModel, 'tModelKey' | 'name'>>(value: T): T {
  return value.tModelKey === toV3Key(CANONICAL.operators) ? { ...value, name: { value: NODES } } : value;
}

export const tModel = mapped(
  v3.struct<WithBag<WithDocs<Model.TModel>>>('tModel', {
    tModelKey: optionalKey('tModel'),
    deleted: optional(attribute('deleted', boolean)),
    name: onlyName,
    descriptions,
    overviewDocs,
    identifierBag,
    categories,
    signatures,
  }),
  ({ overviewDocs: docs, ...rest }): Model.TModel => ({ ...unbagged(rest), ...documentedBy(docs) }),
  (value) => bagged(withV3Name(value), { overviewDocs: overviewDocsOf(value) }),
);

export const fromKey = keyElement('business', 'fromKey');
export const toKey = keyElement('business', 'toKey');

export const assertionFields: Fields<Omit<Model.PublisherAssertion, 'signatures'>> = {
  fromKey: child(fromKey),
  toKey: child(toKey),
  keyedReference: child(keyedReference),
};

export const publisherAssertion = v3.struct<Model.PublisherAssertion>('publisherAssertion', {
  ...assertionFields,
  signatures,
});
