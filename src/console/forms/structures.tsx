/** The forms of UDDI's structures. Between them they show every field, the rare ones folded away. */
import { accessPointAt } from '../../model/drafts.js';
import type * as Model from '../../model/entities.js';
import { URL_TYPES } from '../../model/entities.js';
import { key, language, LONGEST_URL } from '../../wire/scalars.js';
import { Hidden } from '../views/fields.js';
import { Card } from '../views/parts.js';
import { choice, group, list, optional, text, type Control } from './controls.js';

const lang = optional(text('Language', { size: 'small', scalar: language, input: { placeholder: 'e.g. en' } }));
const useType = optional(text('Use', { size: 'small' }));

function url(label: string, hint?: string): Control<string> {
  return text(label, { longest: LONGEST_URL, required: true, hint, input: { inputMode: 'url', spellcheck: false } });
}

function localText(label: string): Control<Model.LocalText> {
  return group<Model.LocalText>({ value: '' }, { value: text(label, { required: true }), lang });
}

const names = list(localText('Name'), { noun: 'name', add: 'Name in another language', starter: true });

const description = group<Model.LocalText>({ value: '' }, { value: text('Description'), lang });
const descriptions = list(description, { noun: 'description', add: 'Description in another language', starter: true });
const rareDescriptions = list(description, { noun: 'description', add: 'Add a description' });

/** A tModel that came from a picker. */
const pickedTModel: Control<string> = {
  ...text('tModel', { required: true, scalar: key('tModel') }),
  render({ draft, glossary }, path) {
    const reference = draft.referenceAt(path);
    const [system, meaning] = [glossary.systemName(reference.tModelKey), glossary.meaning(reference)];
    return (
      <div class="row-title">
        <Hidden fields={{ [path]: reference.tModelKey }} />
        <bdi>{meaning ?? system}</bdi>
        {meaning && <bdi class="note">{system}</bdi>}
        {draft.problems.has(path) && <p class="problem">{draft.problems.get(path)}</p>}
      </div>
    );
  },
};

const keyedReference = group<Model.KeyedReference>(
  { tModelKey: '', keyValue: '' },
  {
    tModelKey: pickedTModel,
    keyValue: text('Value', { required: true }),
    keyName: optional(text('Label')),
  },
);

const categoryBag = list(keyedReference, { noun: 'category', add: 'Add a category', picker: 'category', boxed: true });
const identifierBag = list(keyedReference, {
  noun: 'identifier',
  add: 'Add an identifier',
  picker: 'identifier',
  boxed: true,
});

function contactPoints(label: string, longest: number, starter: boolean): Control<Model.ContactPoint[]> {
  const noun = label.toLowerCase();
  const point = group<Model.ContactPoint>({ value: '' }, { value: text(label, { longest }), useType });
  return list(point, { noun, add: `Another ${noun}`, starter });
}

const addressLine = group<Model.AddressLine>(
  { value: '' },
  {
    value: text('Address line', { longest: 80 }),
    keyName: optional(text('Key name', { size: 'small' })),
    keyValue: optional(text('Key value', { size: 'small' })),
  },
);

const address = group<Model.Address>(
  { addressLines: [] },
  {
    addressLines: list(addressLine, { noun: 'address line', add: 'Another line', starter: true }),
    useType,
    sortCode: optional(text('Sort code', { size: 'small', longest: 10 })),
    tModelKey: optional(text('tModelKey of its layout', { scalar: key('tModel') })),
  },
  ({ show, fold }) => [show('addressLines'), fold('Use and layout', 'useType', 'sortCode', 'tModelKey')],
);

const contact = group<Model.Contact>(
  { personName: '', descriptions: [], phones: [], emails: [], addresses: [] },
  {
    personName: text('Person or role', { required: true }),
    useType,
    emails: contactPoints('Email', 255, true),
    phones: contactPoints('Phone', 50, true),
    descriptions: rareDescriptions,
    addresses: list(address, { noun: 'postal address', add: 'Add a postal address', boxed: true }),
  },
  ({ show, fold }) => [
    show('personName', 'useType', 'emails', 'phones'),
    fold('Description and postal address', 'descriptions', 'addresses'),
  ],
);

const discoveryURL = group<Model.DiscoveryURL>(
  { useType: '', value: '' },
  { value: url('URL'), useType: text('Use', { size: 'small', input: { placeholder: 'homepage' } }) },
);

const overviewDoc = optional(
  group<Model.OverviewDoc>(
    { descriptions: [] },
    {
      overviewURL: optional(url('Overview URL', 'Where the WSDL, schema or other document is.')),
      descriptions: list(description, { noun: 'description of the document', add: 'Describe the document' }),
    },
  ),
);

const instanceDetails = group<Model.InstanceDetails>(
  { descriptions: [] },
  {
    instanceParms: optional(text('Instance parameters', { longest: LONGEST_URL })),
    descriptions: list(description, { noun: 'description of the parameters', add: 'Describe the parameters' }),
    overviewDoc,
  },
);

const tModelInstanceInfo = group<Model.TModelInstanceInfo>(
  { tModelKey: '', descriptions: [] },
  { tModelKey: pickedTModel, descriptions: rareDescriptions, instanceDetails: optional(instanceDetails) },
  ({ show, fold }) => [show('tModelKey'), fold('Details', 'descriptions', 'instanceDetails')],
);

const typedAccessPoint = group<Model.AccessPoint>(
  { URLType: 'other', value: '' },
  { value: url('Address'), URLType: choice('Type', URL_TYPES, 'Automatic') },
);

const accessPoint: Control<Model.AccessPoint> = {
  ...typedAccessPoint,
  read(draft, path, stored) {
    const read = typedAccessPoint.read(draft, path, stored);
    const automatic = accessPointAt(read.value);
    // An address that moves from http to https takes its type along, unless the type was chosen by hand.
    const follows = stored?.URLType === read.URLType && accessPointAt(stored.value).URLType === stored.URLType;
    return follows || draft.text(`${path}.URLType`) === '' ? automatic : read;
  },
};

const BLANK: Model.EntityTypes = {
  business: {
    businessKey: '',
    discoveryURLs: [],
    names: [],
    descriptions: [],
    contacts: [],
    businessServices: [],
    identifierBag: [],
    categoryBag: [],
  },
  service: { serviceKey: '', businessKey: '', names: [], descriptions: [], bindingTemplates: [], categoryBag: [] },
  binding: { serviceKey: '', bindingKey: '', descriptions: [], tModelInstanceInfos: [] },
  tModel: { tModelKey: '', name: { value: '' }, descriptions: [], identifierBag: [], categoryBag: [] },
};

export const businessForm = group(
  BLANK.business,
  {
    names,
    descriptions,
    categoryBag,
    identifierBag,
    contacts: list(contact, { noun: 'contact', add: 'Add a contact', boxed: true }),
    discoveryURLs: list(discoveryURL, { noun: 'discovery URL', add: 'Add a discovery URL' }),
  },
  ({ show }) => (
    <>
      <Card title="About">{show('names', 'descriptions')}</Card>
      <Card title="Categories">{show('categoryBag')}</Card>
      <Card title="Identifiers">{show('identifierBag')}</Card>
      <Card title="Contacts">{show('contacts')}</Card>
      <Card title="Discovery URLs">{show('discoveryURLs')}</Card>
    </>
  ),
);

export const serviceForm = group(BLANK.service, { names, descriptions, categoryBag }, ({ show }) => (
  <>
    <Card title="About">{show('names', 'descriptions')}</Card>
    <Card title="Categories">{show('categoryBag')}</Card>
  </>
));

export const bindingForm = group(
  BLANK.binding,
  {
    accessPoint: optional(accessPoint),
    hostingRedirector: optional(
      group<Model.HostingRedirector>(
        { bindingKey: '' },
        { bindingKey: text('bindingKey', { scalar: key('binding'), hint: 'Leave the address empty to use this.' }) },
      ),
    ),
    descriptions,
    tModelInstanceInfos: list(tModelInstanceInfo, {
      noun: 'interface',
      add: 'Add an interface',
      picker: 'interface',
      boxed: true,
    }),
  },
  ({ show, fold }) => (
    <>
      <Card title="Access point">
        <div class="fields">
          {show('accessPoint', 'descriptions')}
          {fold('Redirect to another binding instead', 'hostingRedirector')}
        </div>
      </Card>
      <Card title="Interfaces">{show('tModelInstanceInfos')}</Card>
    </>
  ),
);

export const tModelForm = group(
  BLANK.tModel,
  { name: localText('Name'), descriptions, overviewDoc, categoryBag, identifierBag },
  ({ show }) => (
    <>
      <Card title="About">
        <div class="fields">{show('name', 'descriptions')}</div>
      </Card>
      <Card title="Document">
        <div class="fields">{show('overviewDoc')}</div>
      </Card>
      <Card title="Categories">{show('categoryBag')}</Card>
      <Card title="Identifiers">{show('identifierBag')}</Card>
    </>
  ),
);
