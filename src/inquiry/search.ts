/** What the finds share: from a request to the store's explicit search, and from its page to a reply. */
import type { EntityRef, KeyedReference, LocalText } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { Find, Truncatable } from '../model/messages.js';
import type { Groups, NamePattern, Ordering, Page, Position, Search } from '../model/search.js';
import { isLongerThan } from '../model/text.js';
import type { Registry } from '../context/registry.js';
import { firstUnknownTModel, readStewardships } from '../store/entities/stewardship.js';
import type { Qualifiers } from './qualifiers.js';

const MOST_NAMES = 5;
const LONGEST_NAME = 255;
const LARGEST_BAG = 200;

/** SOAP has no paging. Other callers pass a reply's `next` as `after`, in the default order, for the next page. */
export interface Paging {
  after?: Position;
}

export interface Paged extends Truncatable {
  next?: Position;
}

interface Criteria {
  names: LocalText[];
  categoryBag: KeyedReference[];
  identifierBag?: KeyedReference[];
}

export function orderingOf(
  registry: Registry,
  { maxRows = 0, after }: Find & Paging,
  qualifiers: Qualifiers,
): Ordering {
  return {
    order: qualifiers.order,
    limit: maxRows > 0 ? Math.min(maxRows, registry.maxRows) : registry.maxRows,
    after,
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

export function searchOf(registry: Registry, request: Find & Paging & Criteria, qualifiers: Qualifiers): Search {
  const { names, categoryBag, identifierBag = [] } = request;
  if (names.length > MOST_NAMES) {
    throw new UddiError('E_tooManyOptions', `The find has ${names.length} names; it takes at most ${MOST_NAMES}.`);
  }
  checkBagSizes({ categoryBag, identifierBag });
  identifierBag.forEach(requireTModelKey);
  return {
    ...orderingOf(registry, request, qualifiers),
    names: names.map((name) => patternOf(name, qualifiers)),
    identifiers: qualifiers.identifiers(identifierBag),
    categories: qualifiers.categories(categoryBag),
  };
}

export async function requireTModels(registry: Registry, keys: string[]): Promise<void> {
  const key = await firstUnknownTModel(registry.inquiryDb, keys);
  if (key !== undefined) throw unknownKey({ kind: 'tModel', key });
}

export async function requireEntity(registry: Registry, ref: EntityRef): Promise<void> {
  if (!(await readStewardships(registry.inquiryDb, [ref])).of(ref)) throw unknownKey(ref);
}

/**
 * Runs a find. One with no criteria finds nothing, and one that names an unknown tModel is an error.
 * `others` counts the criteria that a Search has no place for.
 */
export async function runFind<T>(
  registry: Registry,
  search: Search & { fingerprint?: Groups<string> },
  others: number,
  find: () => Promise<Page<T>>,
): Promise<Page<T>> {
  const references = [...search.identifiers, ...search.categories].map((group) =>
    group.map(({ tModelKey }) => tModelKey),
  );
  const groups = [...references, ...(search.fingerprint ?? [])];
  if (search.names.length + groups.length + others === 0) return { items: [] };
  const page = await find();
  // A hit has shown that the keys which it had to match are in use, which spares most finds a statement.
  await requireTModels(registry, groups.filter((group) => page.items.length === 0 || group.length > 1).flat());
  return page;
}

export function paged({ next }: Page<unknown>): Paged {
  return { truncated: next !== undefined, next };
}
