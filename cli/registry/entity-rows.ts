/** An entity as rows of a label and a value, with what it holds indented beneath it. */
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  Contact,
  Entity,
  KeyedReference,
  LocalText,
  TModel,
} from '../../src/model/entities.js';
import { withShownKeys } from '../../src/model/shown-keys.js';
import type { KeyNames } from '../../src/model/v3-keys.js';

type Row = [label: string, value: string];

/** Names a tModel, given its key. */
type Namer = (tModelKey: string) => string;

const KEYED_ROWS = ['Business', 'Service', 'Binding', 'tModel', 'Redirects to', 'Implements', 'Category', 'Identifier'];

function row(label: string, value: string | undefined, note?: string): Row[] {
  return value ? [[label, note ? `${value} (${note})` : value]] : [];
}

function beneath(heading: Row, rows: Row[]): Row[] {
  return [heading, ...rows.map(([label, value]): Row => [`  ${label}`, value])];
}

/** A description may run over several lines, and a row may not. */
function texts(label: string, values: LocalText[]): Row[] {
  return values.flatMap(({ value, lang }) => row(label, value.replace(/\s+/g, ' '), lang));
}

function references(label: string, bag: KeyedReference[], nameOf: Namer): Row[] {
  return bag.flatMap(({ tModelKey, keyName, keyValue }) => row(label, `${nameOf(tModelKey)} = ${keyValue}`, keyName));
}

function contactRows(contact: Contact): Row[] {
  return beneath(
    ['Contact', contact.personName],
    [
      ...row('Role', contact.useType),
      ...texts('Description', contact.descriptions),
      ...contact.phones.flatMap(({ value, useType }) => row('Phone', value, useType)),
      ...contact.emails.flatMap(({ value, useType }) => row('Email', value, useType)),
      ...contact.addresses.flatMap(({ addressLines, useType }) =>
        row('Address', addressLines.map(({ value }) => value).join(', '), useType),
      ),
    ],
  );
}

function bindingRows(binding: BindingTemplate, nameOf: Namer, serviceKey?: string): Row[] {
  return beneath(
    ['Binding', binding.bindingKey],
    [
      ...row('Service', serviceKey),
      ...row('Access point', binding.accessPoint?.value),
      ...row('Redirects to', binding.hostingRedirector?.bindingKey),
      ...texts('Description', binding.descriptions),
      ...binding.tModelInstanceInfos.flatMap(({ tModelKey, instanceDetails }) =>
        row('Implements', nameOf(tModelKey), instanceDetails?.instanceParms),
      ),
    ],
  );
}

/** `listedBy` is the business that it is shown in. Any other business, as of a projection, gets a row. */
function serviceRows(service: BusinessService, nameOf: Namer, listedBy?: string): Row[] {
  return beneath(
    ['Service', service.serviceKey],
    [
      ...texts('Name', service.names),
      ...row('Business', service.businessKey === listedBy ? undefined : service.businessKey),
      ...texts('Description', service.descriptions),
      ...references('Category', service.categoryBag, nameOf),
      ...service.bindingTemplates.flatMap((binding) => bindingRows(binding, nameOf)),
    ],
  );
}

function commonRows(entity: BusinessEntity | TModel, nameOf: Namer): Row[] {
  return [
    ...texts('Name', 'names' in entity ? entity.names : [entity.name]),
    ...texts('Description', entity.descriptions),
    ...row('Publisher', entity.authorizedName, entity.operator),
    ...references('Identifier', entity.identifierBag, nameOf),
    ...references('Category', entity.categoryBag, nameOf),
  ];
}

function rowsWith({ kind, value }: Entity, nameOf: Namer): Row[] {
  switch (kind) {
    case 'business':
      return beneath(
        ['Business', value.businessKey],
        [
          ...commonRows(value, nameOf),
          ...value.discoveryURLs.flatMap((url) => row('Discovery URL', url.value, url.useType)),
          ...value.contacts.flatMap(contactRows),
          ...value.businessServices.flatMap((service) => serviceRows(service, nameOf, value.businessKey)),
        ],
      );
    case 'service':
      return serviceRows(value, nameOf);
    case 'binding':
      return bindingRows(value, nameOf, value.serviceKey);
    case 'tModel':
      return beneath(
        ['tModel', value.tModelKey],
        [...commonRows(value, nameOf), ...row('Overview', value.overviewDoc?.overviewURL)],
      );
  }
}

/** The tModels that the rows name. */
export function tModelKeysIn(entity: Entity): Set<string> {
  const keys = new Set<string>();
  rowsWith(entity, (key) => {
    keys.add(key);
    return key;
  });
  return keys;
}

export function rowsOf(entity: Entity, tModelNames: Map<string, string>, keyNames: KeyNames): Row[] {
  return rowsWith(entity, (key) => tModelNames.get(key) ?? key).map(([label, value]) => [
    label,
    KEYED_ROWS.includes(label.trim()) ? withShownKeys(value, keyNames) : value,
  ]);
}
