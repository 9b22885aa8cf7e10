/** An entity's own row as a list of labelled texts, which is what a history compares. */
import { createHash } from 'node:crypto';
import type { AssertionBefore, EntityRow } from '../model/change-log.js';
import type {
  Address,
  BindingTemplate,
  Categorised,
  Contact,
  ContactPoint,
  Documented,
  KeyedReference,
  LocalText,
  Signed,
} from '../model/entities.js';
import { overviewDocsOf, personNamesOf } from '../model/v3-parts.js';

export type Field = [label: string, text: string];

/** How keys and codes are put. */
export interface Words {
  name(key: string): string;
  value(reference: KeyedReference): string;
}

function noted(text: string, ...notes: (string | null | undefined)[]): string {
  const given = notes.filter(Boolean);
  return given.length > 0 ? `${text} (${given.join(', ')})` : text;
}

function texts(label: string, list: LocalText[]): Field[] {
  return list.map(({ value, lang }) => [label, noted(value, lang)]);
}

function typed(label: string, list: ContactPoint[]): Field[] {
  return list.map(({ value, useType }) => [label, noted(value, useType)]);
}

function referenceText(words: Words, reference: KeyedReference): string {
  return `${words.name(reference.tModelKey)}: ${words.value(reference)}`;
}

function references(words: Words, label: string, list: KeyedReference[] = []): Field[] {
  return list.map((reference) => [label, referenceText(words, reference)]);
}

function categories(words: Words, { categoryBag, categoryGroups = [] }: Partial<Categorised>): Field[] {
  const groups = categoryGroups.map(({ tModelKey, keyedReferences }): Field => {
    const members = keyedReferences.map((member) => referenceText(words, member));
    return ['Category group', `${words.name(tModelKey)} [${members.join('; ')}]`];
  });
  return [...references(words, 'Category', categoryBag), ...groups];
}

function digests({ signatures = [] }: Signed): string[] {
  return signatures.map((one) => `SHA-256 ${createHash('sha256').update(one).digest('hex').slice(0, 12)}…`);
}

function documents(holder: Documented, of = ''): Field[] {
  return overviewDocsOf(holder).flatMap(({ overviewURL, useType, descriptions }) => [
    ...typed(`Overview URL${of}`, overviewURL === undefined ? [] : [{ value: overviewURL, useType }]),
    ...texts(`Overview description${of}`, descriptions),
  ]);
}

function addressText(words: Words, { addressLines, useType, sortCode, lang, tModelKey }: Address): string {
  const lines = addressLines.map(({ value, keyName, keyValue }) => noted(value, keyName, keyValue));
  return noted(lines.join(', '), useType, sortCode, lang, tModelKey && words.name(tModelKey));
}

function contactFields(words: Words, contact: Contact): Field[] {
  const of = ` of ${contact.personName}`;
  const names = personNamesOf(contact).map(({ value, lang }) => noted(value, lang));
  return [
    ['Contact', noted(names.join(' / '), contact.useType)],
    ...texts(`Description${of}`, contact.descriptions),
    ...typed(`Phone${of}`, contact.phones),
    ...typed(`Email${of}`, contact.emails),
    ...contact.addresses.map((address): Field => [`Address${of}`, addressText(words, address)]),
  ];
}

function bindingFields(
  words: Words,
  { accessPoint, hostingRedirector, tModelInstanceInfos }: BindingTemplate,
): Field[] {
  const fields: Field[] = [];
  if (accessPoint) {
    fields.push(['Access point', noted(accessPoint.value, accessPoint.useType)], ['URL type', accessPoint.URLType]);
  }
  if (hostingRedirector) fields.push(['Redirects to', words.name(hostingRedirector.bindingKey)]);
  return fields.concat(
    tModelInstanceInfos.flatMap(({ tModelKey, descriptions, instanceDetails: details }): Field[] => {
      const of = ` for ${words.name(tModelKey)}`;
      return [
        ['Implements', words.name(tModelKey)],
        ...texts(`Description${of}`, descriptions),
        ...texts(`Instance description${of}`, details?.descriptions ?? []),
        ...documents(details ?? {}, of),
        ...texts(`Parameters${of}`, details?.instanceParms === undefined ? [] : [{ value: details.instanceParms }]),
      ];
    }),
  );
}

function ownFields(words: Words, row: EntityRow): Field[] {
  switch (row.kind) {
    case 'business':
      return [
        ...texts('Name', row.body.names),
        ...typed('Discovery URL', row.body.discoveryURLs),
        ...row.body.contacts.flatMap((contact) => contactFields(words, contact)),
        ...(row.projections ?? [])
          .toSorted((a, b) => a.position - b.position)
          .map(({ serviceKey }): Field => ['Projected service', words.name(serviceKey)]),
      ];
    case 'service':
      return [...texts('Name', row.body.names), ['Business', words.name(row.parent)]];
    case 'binding':
      return [...bindingFields(words, row.body), ['Service', words.name(row.parent)]];
    case 'tModel':
      return [
        ...texts('Name', [row.body.name]),
        ...documents(row.body),
        ['In searches', row.hidden ? 'hidden' : 'shown'],
      ];
  }
}

export function fieldsOf(words: Words, row: EntityRow): Field[] {
  const stewardship: Field[] =
    'operator' in row
      ? [
          ['Owner', row.owner ?? 'another node'],
          ['Published by', row.authorizedName],
          ['Custodian', row.operator],
        ]
      : [];
  return [
    ...ownFields(words, row),
    ...texts('Description', row.body.descriptions),
    ...references(words, 'Identifier', 'identifierBag' in row.body ? row.body.identifierBag : []),
    ...categories(words, row.body),
    ...digests(row.body).map((digest): Field => ['Signature', digest]),
    ...stewardship,
  ];
}

export function assertionName(
  words: Words,
  { assertion: { fromKey, toKey, keyedReference } }: AssertionBefore,
): string {
  return `${words.name(fromKey)} → ${words.name(toKey)}: ${words.value(keyedReference)}`;
}

export function sideFields(
  words: Words,
  { assertion, fromSide, toSide, fromSigned, toSigned }: AssertionBefore,
): Field[] {
  const side = (made: boolean, key: string, signed: Signed | null): Field[] =>
    made ? [['Asserted by', noted(words.name(key), ...digests(signed ?? {}))]] : [];
  return [...side(fromSide, assertion.fromKey, fromSigned), ...side(toSide, assertion.toKey, toSigned)];
}
