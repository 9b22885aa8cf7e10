/** A find as the store takes it: every matching rule is explicit, and none is a UDDI version's default. */
import { CANONICAL, KEY_VALUED } from './canonical-tmodels.js';
import type { KeyedReference, KeyedReferenceGroup } from './entities.js';
import type { Matching } from './matching.js';

export interface NamePattern {
  /** The literal runs, with a wildcard between each two: `['Acme', '']` is a prefix and `['Acme']` a whole name. */
  literals: string[];
  caseSensitive: boolean;
  /** A prefix of the name's language. */
  lang?: string;
}

/** A name as `Search.matching` compares it. */
export interface WholeName {
  value: string;
  lang?: string;
}

export type Category = KeyedReference | KeyedReferenceGroup;

/** Every group must match, and one member of a group is enough. No groups means no condition. */
export type Groups<T> = T[][];

export interface SortKey {
  /** `name` is folded, and `date` is that of the entity's own save. */
  by: 'name' | 'exactName' | 'date' | 'dateWithChildren';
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
  /** Start at this place in the list, from 1, and count the list. */
  listHead?: number;
}

export interface Filter extends Ordering {
  /** How names and values are compared. Without it, names are patterns and values are compared as they were saved. */
  matching?: Matching;
  /** Only what is signed, or is in what is. */
  signed?: boolean;
  /** Only the entities with these keys. */
  among?: string[];
  /** Only the canonical tModels, or only the others. */
  canonical?: boolean;
  /** It has no criteria, or one that nothing can meet. */
  hopeless?: boolean;
}

export interface Search extends Filter {
  /** Any one may match. */
  names: (NamePattern | WholeName)[];
  identifiers: Groups<KeyedReference>;
  categories: Groups<Category>;
}

export interface ServiceSearch extends Search {
  businessKey?: string;
  /** tModel keys, all to be found on one binding. */
  fingerprint: Groups<string>;
  projections: boolean;
  /** Whose categories count. Unless the business's do, it lists only the services that matched. */
  categoriesOf: ('business' | 'service' | 'binding')[];
}

export interface BindingSearch extends Search {
  serviceKey?: string;
  fingerprint: Groups<string>;
}

/** The businesses that have a complete relationship with one. */
export interface RelatedSearch extends Filter {
  businessKey: string;
  /** The role of that one. */
  role?: 'fromKey' | 'toKey';
  reference?: KeyedReference;
}

export interface BusinessSearch extends Omit<ServiceSearch, 'businessKey'> {
  related?: RelatedSearch;
  /** Any one may match. `generatedFor` is the business whose generated URL this would be. */
  discoveryURLs: { url: string; useType?: string; generatedFor?: string }[];
}

export interface Page<T> {
  items: T[];
  /** Where the next page starts, if more matched. */
  next?: Position;
  /** Said in place of `next` by a find that has no such paging. */
  more?: boolean;
  /** How many matched, if a listHead was given. */
  total?: number;
}

/** The parts of a reference that count in a bag: keyName only under general_keywords, and a key in any case. */
export function comparable({ tModelKey, keyName = '', keyValue }: KeyedReference): Required<KeyedReference> {
  return {
    tModelKey,
    keyName: tModelKey === CANONICAL.generalKeywords ? keyName : '',
    keyValue: KEY_VALUED.has(tModelKey) ? keyValue.toLowerCase() : keyValue,
  };
}
