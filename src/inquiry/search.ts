/** What the finds share: from a request to the store's explicit search, and from its page to a reply. */
import type { EntityRef, KeyedReference, LocalText } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import { isExact } from '../model/matching.js';
import type { ByCategory, Find, Listed } from '../model/messages.js';
import type { Filter, Groups, NamePattern, Ordering, Page, Position, Search } from '../model/search.js';
import type { Found } from '../model/subscriptions.js';
import { isLongerThan } from '../model/text.js';
import type { Registry } from '../context/registry.js';
import { categoriesOf } from '../model/v3-parts.js';
import { firstUnknownTModel, readStewardships } from '../store/entities/stewardship.js';
import type { Qualifiers } from './qualifiers.js';

const MOST_NAMES = 5;
const MOST_WHOLE_NAMES = 20;
/** Each may have to be tried on all the values of its set. */
const MOST_INEXACT_VALUES = 25;
const LONGEST_NAME = 255;
export const LARGEST_BAG = 200;

/** SOAP has no paging. Other callers pass a reply's `next` as `after`, in the default order, for the next page. */
export interface Paging {
  after?: Position;
  /** Only the entities with these keys. */
  among?: string[];
  /** Only the canonical tModels, or only the others. */
  canonical?: boolean;
}

export interface Paged extends Listed {
  next?: Position;
}

interface Criteria extends Partial<ByCategory> {
  names: LocalText[];
  identifierBag?: KeyedReference[];
}

export function filterOf(registry: Registry, request: Find & Paging, qualifiers: Qualifiers): Filter {
  const { maxRows = 0, listHead = 1, after, among, canonical } = request;
  return {
    order: qualifiers.order,
    limit: maxRows > 0 ? Math.min(maxRows, registry.maxRows) : registry.maxRows,
    after,
    among,
    canonical,
    listHead: registry.conventions.exactFinds ? Math.min(Math.max(listHead, 1), 2 ** 31 - 1) : undefined,
    matching: qualifiers.matching,
    signed: qualifiers.has('signaturePresent'),
  };
}

export function checkBagSizes(bags: Record<string, unknown[]>): void {
  for (const [name, members] of Object.entries(bags)) {
    if (members.length <= LARGEST_BAG) continue;
    throw new UddiError(
      'E_tooManyOptions',
      `The ${name} has ${members.length} members; a find takes at most ${LARGEST_BAG}.`,
    );
  }
}

export function requireTModelKey({ tModelKey, keyValue }: KeyedReference): void {
  if (tModelKey !== '') return;
  const message = `The keyedReference with the keyValue ${quote(keyValue)} needs a tModelKey.`;
  throw new UddiError('E_invalidKeyPassed', message, { keyKind: 'tModel', subject: keyValue });
}

function patternOf({ value, lang }: LocalText, qualifiers: Qualifiers): NamePattern {
  if (isLongerThan(value, LONGEST_NAME)) {
    throw new UddiError('E_nameTooLong', `The name ${quote(value)} is longer than ${LONGEST_NAME} characters.`);
  }
  const literals = qualifiers.has('exactNameMatch') ? [value] : `${value}%`.split(/%+/);
  return { literals, caseSensitive: qualifiers.has('caseSensitiveMatch'), lang };
}

function checkAtMost(most: number, what: string, { length }: unknown[]): void {
  if (length > most) {
    throw new UddiError('E_tooManyOptions', `The find has ${length} ${what}; it takes at most ${most}.`);
  }
}

export function searchOf(registry: Registry, request: Find & Paging & Criteria, qualifiers: Qualifiers): Search {
  const { names, categoryBag = [], categoryGroups = [], identifierBag = [] } = request;
  const { matching } = qualifiers;
  checkAtMost(matching ? MOST_WHOLE_NAMES : MOST_NAMES, 'names', names);
  checkBagSizes({ categoryBag: [...categoriesOf(request), ...categoryGroups], identifierBag });
  identifierBag.forEach(requireTModelKey);
  if (matching) {
    const inexact = [...categoriesOf(request), ...identifierBag].filter(({ keyValue }) => !isExact(matching, keyValue));
    checkAtMost(MOST_INEXACT_VALUES, 'keyValues that are not matched exactly', inexact);
  }
  return {
    ...filterOf(registry, request, qualifiers),
    names: matching
      ? names.map(({ value, lang }) => ({ value, lang: lang || undefined }))
      : names.map((name) => patternOf(name, qualifiers)),
    identifiers: qualifiers.identifiers(identifierBag),
    categories: qualifiers.categories([...categoryBag, ...categoryGroups]),
  };
}

export async function requireTModels(registry: Registry, keys: string[]): Promise<void> {
  const key = await firstUnknownTModel(registry.inquiryDb, keys);
  if (key !== undefined) throw unknownKey({ kind: 'tModel', key });
}

export async function requireEntity(registry: Registry, ref: EntityRef): Promise<void> {
  if (!(await readStewardships(registry.inquiryDb, [ref])).of(ref)) throw unknownKey(ref);
}

type Complete = Search & { fingerprint?: Groups<string> };

function tModelGroupsOf(search: Complete): Groups<string> {
  const references = [...search.identifiers, ...search.categories].map((group) =>
    group.flatMap((one) => [one, ...('keyValue' in one ? [] : one.keyedReferences)]).map(({ tModelKey }) => tModelKey),
  );
  return [...references, ...(search.fingerprint ?? [])];
}

/** A find with no criteria finds nothing. `others` counts the criteria that a Search has no place for. */
export function judged<S extends Complete>({ conventions, node }: Registry, search: S, others = 0): S {
  const groups = tModelGroupsOf(search);
  const listsAll = conventions.exactFinds && node.properties.get('compatibility') === 'lenient';
  // An empty group is what a nested find that found nothing leaves.
  search.hopeless =
    (search.names.length + groups.length + others === 0 && !listsAll) || groups.some(({ length }) => length === 0);
  return search;
}

/** Runs a find. One that names an unknown tModel is an error. */
export async function runFind<T>(registry: Registry, search: Complete, find: () => Promise<Page<T>>): Promise<Page<T>> {
  const page = search.hopeless ? { items: [] } : await find();
  // A hit has shown that the keys which it had to match are in use, which spares most finds a statement.
  const unproven = tModelGroupsOf(search).filter((group) => page.items.length === 0 || group.length > 1);
  if (!search.among) await requireTModels(registry, unproven.flat());
  return page;
}

export function paged({ items, next, total = 0, more }: Page<unknown>, { listHead }: Ordering): Paged {
  if (listHead === undefined) return { truncated: more ?? next !== undefined, next };
  return { listDescription: { includeCount: items.length, actualCount: total, listHead } };
}

/** What a page that lists these keys rests on. */
export function restingOn(
  { next, more, items, total }: Page<unknown>,
  { order: [first] }: Ordering,
  keys: string[],
): Omit<Found, 'filter'> {
  const rises = first?.by === 'name' && !first.descending;
  return {
    keys,
    whole: !next && !more && (total ?? items.length) === items.length,
    cutAt: rises ? next?.sortName : undefined,
  };
}
