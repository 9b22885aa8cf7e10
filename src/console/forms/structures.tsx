/** The forms of UDDI's structures. Between them they show every field, the rare ones folded away. */
import { accessPointAt } from '../../model/drafts.js';
import type * as Model from '../../model/entities.js';
import { URL_TYPES } from '../../model/entities.js';
import { isLongerThan, strip } from '../../model/text.js';
import { documentedBy, overviewDocsOf } from '../../model/v3-parts.js';
import { LONGEST_URL } from '../../wire/scalars.js';
import { uri } from '../../wire/v3/scalars.js';
import { Card } from '../views/parts.js';
import { amended, choice, group, ifAny, list, optional, text, type Control } from './controls.js';
import type { Draft } from './draft.js';
import { bindingCategories, categoryBag, categoryGroups, identifierBag, keyField, pickedTModel } from './references.js';
import { descriptions, localText, names, rareDescriptions, token, v3Lang, v3Text, textList } from './texts.js';

const LONGEST_PARAMETERS = 8192;

const useType = optional(text('Use', { size: 'small' }));

function url(label: string, options: Parameters<typeof text>[1] = {}): Control<string> {
  return text(label, {
    longest: LONGEST_URL,
    required: true,
    input: { inputMode: 'url', spellcheck: false },
    ...options,
  });
}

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
    lang: v3Lang,
    sortCode: optional(text('Sort code', { size: 'small', longest: 10 })),
    tModelKey: optional(keyField('tModelKey of its layout', 'tModel')),
  },
  ({ show, fold }) => [
    show('addressLines'),
    fold('Use, language and layout', 'useType', 'lang', 'sortCode', 'tModelKey'),
  ],
);

const contact = group<Model.Contact>(
  { personName: '', descriptions: [], phones: [], emails: [], addresses: [] },
  {
    personName: text('Person or role', { required: true }),
    personNameLang: v3Lang,
    otherPersonNames: ifAny(list(v3Text('Other name', true), { noun: 'other name', add: 'Another name of theirs' })),
    useType,
    emails: contactPoints('Email', 255, true),
    phones: contactPoints('Phone', 50, true),
    descriptions: rareDescriptions,
    addresses: list(address, { noun: 'postal address', add: 'Add a postal address', boxed: true }),
  },
  ({ show, fold }) => [
    show('personName', 'personNameLang', 'useType', 'emails', 'phones'),
    fold('Other names, description and postal address', 'otherPersonNames', 'descriptions', 'addresses'),
  ],
);

const discoveryURL = amended(
  group<Model.DiscoveryURL>(
    { useType: '', value: '' },
    { value: url('URL'), useType: text('Use', { size: 'small', input: { placeholder: 'homepage' } }) },
  ),
  (value) => (value.useType === '' ? value : { ...value, withoutUseType: undefined }),
);

function document(overviewURL: Control<string>, description: Control<Model.LocalText>): Control<Model.OverviewDoc> {
  const fields = group<Model.OverviewDoc>(
    { descriptions: [] },
    {
      overviewURL: optional(overviewURL),
      useType: optional(text('Use', { size: 'small', scalar: token, choices: ['text', 'wsdlInterface'] })),
      descriptions: textList(description, { noun: 'description of the document', add: 'Describe the document' }),
    },
  );
  return amended(fields, (value, _stored, draft, path) => {
    if (value.useType && !value.overviewURL) draft.problems.set(`${path}.overviewURL`, 'A use needs a URL.');
    return value;
  });
}

const documents = {
  overviewDoc: optional(
    document(url('Overview URL', { hint: 'Where the WSDL, schema or other document is.' }), localText('Description')),
  ),
  otherOverviewDocs: ifAny(
    list(document(url('Overview URL', { scalar: uri }), v3Text('Description')), {
      noun: 'further document',
      add: 'Another document',
      boxed: true,
    }),
  ),
};

/** When the first document is emptied, the second takes its place. */
function documented<T extends Model.Documented>(control: Control<T>): Control<T> {
  return amended(control, (value) =>
    !value.overviewDoc && value.otherOverviewDocs ? { ...value, ...documentedBy(overviewDocsOf(value)) } : value,
  );
}

/** v3 keeps the white space around them, so where there was some, what was typed is not trimmed. */
const instanceParms = amended(
  text('Instance parameters', { longest: LONGEST_PARAMETERS }),
  (value, stored = '', draft, path) =>
    value !== stored && stored !== strip(stored) && !isLongerThan(draft.text(path), LONGEST_PARAMETERS)
      ? draft.text(path)
      : value,
);

const instanceDetails = documented(
  group<Model.InstanceDetails>(
    { descriptions: [] },
    {
      instanceParms: optional(instanceParms),
      descriptions: textList(localText('Description'), {
        noun: 'description of the parameters',
        add: 'Describe the parameters',
      }),
      ...documents,
    },
  ),
);

const tModelInstanceInfo = group<Model.TModelInstanceInfo>(
  { tModelKey: '', descriptions: [] },
  { tModelKey: pickedTModel, descriptions: rareDescriptions, instanceDetails: optional(instanceDetails) },
  ({ show, fold }) => [show('tModelKey'), fold('Details', 'descriptions', 'instanceDetails')],
);

const END_POINT = 'endPoint';

function accessUseAt(draft: Draft, path: string): string {
  return draft.has(path) ? draft.text(path) : END_POINT;
}

const accessUseText = text('Use', {
  size: 'small',
  scalar: token,
  choices: [END_POINT, 'wsdlDeployment', 'hostingRedirector', 'bindingTemplate'],
  shown: ({ draft }, path) => accessUseAt(draft, path),
});

/** The model has undefined for `endPoint`, which a new form offers, and null for none. */
const accessUse: Control<Model.AccessPoint['useType']> = {
  ...accessUseText,
  fill: (draft, path, value = END_POINT) => draft.set(path, value ?? ''),
  isBlank: () => true,
  read(draft, path, stored) {
    draft.set(path, accessUseAt(draft, path));
    const typed = accessUseText.read(draft, path, stored ?? undefined);
    if (typed === stored) return stored;
    return typed === END_POINT ? undefined : typed || null;
  },
};

const accessPoint = amended(
  group<Model.AccessPoint>(
    { URLType: 'other', value: '' },
    { value: url('Address'), URLType: choice('Type', URL_TYPES, 'Automatic'), useType: accessUse },
  ),
  (read, stored, draft, path) => {
    // An address that moves from http to https takes its type along, unless the type was chosen by hand.
    const follows = stored?.URLType === read.URLType && accessPointAt(stored.value).URLType === stored.URLType;
    const automatic = follows || draft.text(`${path}.URLType`) === '';
    return automatic ? { ...read, URLType: accessPointAt(read.value).URLType } : read;
  },
);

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
    categoryGroups,
    identifierBag,
    contacts: list(contact, { noun: 'contact', add: 'Add a contact', boxed: true }),
    discoveryURLs: list(discoveryURL, { noun: 'discovery URL', add: 'Add a discovery URL' }),
  },
  ({ show }) => (
    <>
      <Card title="About">{show('names', 'descriptions')}</Card>
      <Card title="Categories">{show('categoryBag', 'categoryGroups')}</Card>
      <Card title="Identifiers">{show('identifierBag')}</Card>
      <Card title="Contacts">{show('contacts')}</Card>
      <Card title="Discovery URLs">{show('discoveryURLs')}</Card>
    </>
  ),
);

export const serviceForm = group(BLANK.service, { names, descriptions, categoryBag, categoryGroups }, ({ show }) => (
  <>
    <Card title="About">{show('names', 'descriptions')}</Card>
    <Card title="Categories">{show('categoryBag', 'categoryGroups')}</Card>
  </>
));

export const bindingForm = group(
  BLANK.binding,
  {
    accessPoint: optional(accessPoint),
    hostingRedirector: optional(
      group<Model.HostingRedirector>(
        { bindingKey: '' },
        { bindingKey: keyField('bindingKey', 'binding', 'Leave the address empty to use this.') },
      ),
    ),
    descriptions,
    tModelInstanceInfos: list(tModelInstanceInfo, {
      noun: 'interface',
      add: 'Add an interface',
      picker: 'interface',
      boxed: true,
    }),
    categoryBag: bindingCategories,
    categoryGroups,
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
      <Card title="Categories">{show('categoryBag', 'categoryGroups')}</Card>
    </>
  ),
);

export const tModelForm = documented(
  group(
    BLANK.tModel,
    { name: localText('Name', true), descriptions, ...documents, categoryBag, categoryGroups, identifierBag },
    ({ show }) => (
      <>
        <Card title="About">
          <div class="fields">{show('name', 'descriptions')}</div>
        </Card>
        <Card title="Documents">
          <div class="fields">{show('overviewDoc', 'otherOverviewDocs')}</div>
        </Card>
        <Card title="Categories">{show('categoryBag', 'categoryGroups')}</Card>
        <Card title="Identifiers">{show('identifierBag')}</Card>
      </>
    ),
  ),
);
