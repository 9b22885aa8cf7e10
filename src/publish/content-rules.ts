/** The rules about an entity's content that the schema cannot state. */
import { requireTModelKey } from '../inquiry/search.js';
import type { Address, BindingTemplate, Categorised, Entity, LocalText } from '../model/entities.js';
import { badRequest, quote, UddiError } from '../model/errors.js';

function descriptionListsOf({ tModelInstanceInfos }: BindingTemplate): LocalText[][] {
  return tModelInstanceInfos.flatMap(({ descriptions, instanceDetails }) => [
    descriptions,
    instanceDetails?.descriptions ?? [],
    instanceDetails?.overviewDoc?.descriptions ?? [],
  ]);
}

function innerDescriptionLists({ kind, value }: Entity): LocalText[][] {
  if (kind === 'business') return value.contacts.map(({ descriptions }) => descriptions);
  if (kind === 'tModel') return [value.overviewDoc?.descriptions ?? []];
  return kind === 'binding' ? descriptionListsOf(value) : [];
}

function checkOnePerLanguage(what: 'name' | 'description', texts: LocalText[]): void {
  const seen = new Set<string>();
  for (const { lang = '', value } of texts) {
    if (seen.has(lang.toLowerCase())) {
      const language = lang === '' ? 'with no xml:lang' : `in the language ${lang}`;
      const message = `The ${what} ${quote(value)} is the second one ${language}; each language may have one.`;
      throw new UddiError('E_languageError', message, { subject: value });
    }
    seen.add(lang.toLowerCase());
  }
}

export function checkLanguages(entity: Entity): void {
  if ('names' in entity.value) checkOnePerLanguage('name', entity.value.names);
  for (const texts of [entity.value.descriptions, ...innerDescriptionLists(entity)]) {
    checkOnePerLanguage('description', texts);
  }
}

function checkAddress({ tModelKey, addressLines }: Address): void {
  const unkeyed =
    tModelKey && addressLines.find(({ keyName, keyValue }) => keyName === undefined || keyValue === undefined);
  if (!unkeyed) return;
  const message = `The addressLine ${quote(unkeyed.value)} needs a keyName and a keyValue, because its address has a tModelKey.`;
  throw badRequest(message, { subject: unkeyed.value });
}

const MOST_GROUPS = 200;
const LARGEST_GROUP = 200;

function checkGroups({ categoryGroups = [] }: Partial<Categorised>): void {
  if (
    categoryGroups.length <= MOST_GROUPS &&
    categoryGroups.every((one) => one.keyedReferences.length <= LARGEST_GROUP)
  ) {
    return;
  }
  throw badRequest(
    `A categoryBag may hold up to ${MOST_GROUPS} keyedReferenceGroups, of up to ${LARGEST_GROUP} members each.`,
  );
}

export function checkContent({ kind, value }: Entity): void {
  checkGroups(value);
  if (kind === 'binding') {
    if (!value.accessPoint === !value.hostingRedirector) {
      throw badRequest('A bindingTemplate needs exactly one of accessPoint and hostingRedirector.');
    }
    if (value.accessPoint?.value === '') throw badRequest('An accessPoint may not be empty.');
  } else if (kind !== 'service') {
    const names = kind === 'business' ? value.names : [value.name];
    if (names.every((name) => name.value === '')) throw badRequest(`A ${kind} needs a name that is not empty.`);
    value.identifierBag.forEach(requireTModelKey);
    if (kind === 'business') value.contacts.flatMap(({ addresses }) => addresses).forEach(checkAddress);
  }
}
