/** A find as the store takes it: every matching rule is explicit, and none is a UDDI version's default. */
import { CANONICAL } from './canonical-tmodels.js';
import type { KeyedReference } from './entities.js';

export interface NamePattern {
  /** The literal runs, with a wildcard between each two: `['Acme', '']` is a prefix and `['Acme']` a whole name. */
  literals: string[];
  caseSensitive: boolean;
  /** A prefix of the name's language. */
  lang?: string;
}

/** Every group must match, and one member of a group is enough. No groups means no condition. */
export type Groups<T> = T[][];

export interface SortKey {
  by: 'name' | 'date';
  descending: boolean;
}

/** An entity's place in the default order, for paging. */
export interface Position {
  sortName: string;
  updatedAt: string;
  key: string;
}

export interface Ordering {
  order: SortKey[];
  limit: number;
  /** Start behind this place. Holds for the default order only. */
  after?: Position;
}

export interface Search extends Ordering {
  /** Any one may match. */
  names: NamePattern[];
  identifiers: Groups<KeyedReference>;
  categories: Groups<KeyedReference>;
}

export interface ServiceSearch extends Search {
  businessKey?: string;
  /** tModel keys, all to be found on one binding. */
  fingerprint: Groups<string>;
  projections: boolean;
}

export interface BusinessSearch extends Omit<ServiceSearch, 'businessKey'> {
  /** Whose categories count. With `services`, only the services that matched are listed. */
  categoriesOf: 'business' | 'services' | 'both';
  /** Any one may match. `generatedFor` is the business whose generated URL this would be. */
  discoveryURLs: { url: string; useType?: string; generatedFor?: string }[];
}

export interface Page<T> {
  items: T[];
  /** Where the next page starts, if more matched. */
  next?: Position;
}

const HOLD_KEYS = new Set<string>([
  CANONICAL.owningBusiness,
  CANONICAL.isReplacedBy,
  CANONICAL.portTypeReference,
  CANONICAL.protocolCategory,
  CANONICAL.transportCategory,
]);

/** The parts of a reference that count in a bag: keyName only under general_keywords, and a key in any case. */
export function comparable({ tModelKey, keyName = '', keyValue }: KeyedReference): Required<KeyedReference> {
  return {
    tModelKey,
    keyName: tModelKey === CANONICAL.generalKeywords ? keyName : '',
    keyValue: HOLD_KEYS.has(tModelKey) ? keyValue.toLowerCase() : keyValue,
  };
}
