/** Finds as callers write them. */
import type { Named, Text } from '../v2-types/drafts.js';
import type { KeyedReference, KeyedReferenceGroup, TypedValue } from './structures.js';

export type FindQualifier =
  | 'andAllKeys'
  | 'orAllKeys'
  | 'orLikeKeys'
  | 'combineCategoryBags'
  | 'serviceSubset'
  | 'bindingSubset'
  | 'exactMatch'
  | 'approximateMatch'
  | 'caseSensitiveMatch'
  | 'caseInsensitiveMatch'
  | 'diacriticSensitiveMatch'
  | 'diacriticInsensitiveMatch'
  | 'sortByNameAsc'
  | 'sortByNameDesc'
  | 'sortByDateAsc'
  | 'sortByDateDesc'
  | 'caseSensitiveSort'
  | 'caseInsensitiveSort'
  | 'binarySort'
  | 'signaturePresent'
  | 'suppressProjectedServices'
  // A qualifier's tModelKey, or one of another registry's own.
  | (string & {});

export interface Query {
  findQualifiers?: readonly FindQualifier[];
  /** The most results in one reply. */
  maxRows?: number;
  /** The place of the first result in the whole list, from 1. */
  listHead?: number;
}

interface ByCategory {
  categoryBag?: readonly KeyedReference[];
  categoryGroups?: readonly KeyedReferenceGroup[];
}

interface ByTModel {
  tModelBag?: readonly string[];
  /** What it finds is added to the tModelBag. */
  findTModel?: TModelQuery;
}

export interface TModelQuery extends Query, ByCategory {
  name?: Text;
  identifierBag?: readonly KeyedReference[];
}

export interface BindingQuery extends Query, ByCategory, ByTModel {
  serviceKey?: string;
}

export interface ServiceQuery extends Query, Named, ByCategory, ByTModel {
  businessKey?: string;
}

export interface BusinessQuery extends Query, Named, ByCategory, ByTModel {
  identifierBag?: readonly KeyedReference[];
  discoveryURLs?: readonly (string | TypedValue)[];
  /** Only what it finds can be found. */
  findRelatedBusinesses?: RelatedBusinessesQuery;
}

/** `fromKey` or `toKey` asks only for the relationships in which the business has that role. */
export type RelatedBusinessesQuery = Query & { keyedReference?: KeyedReference } & (
    | { businessKey: string; fromKey?: never; toKey?: never }
    | { businessKey?: never; fromKey: string; toKey?: never }
    | { businessKey?: never; fromKey?: never; toKey: string }
  );
