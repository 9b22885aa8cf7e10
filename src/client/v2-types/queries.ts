/** Finds as callers write them. */
import type { Named, Text } from './drafts.js';
import type { DiscoveryURL, KeyedReference } from './structures.js';

export type FindQualifier =
  | 'exactNameMatch'
  | 'caseSensitiveMatch'
  | 'sortByNameAsc'
  | 'sortByNameDesc'
  | 'sortByDateAsc'
  | 'sortByDateDesc'
  | 'orLikeKeys'
  | 'orAllKeys'
  | 'andAllKeys'
  | 'combineCategoryBags'
  | 'serviceSubset'
  // Other registries have qualifiers of their own.
  | (string & {});

interface Query {
  findQualifiers?: readonly FindQualifier[];
  maxRows?: number;
}

export interface BusinessQuery extends Query, Named {
  identifierBag?: readonly KeyedReference[];
  categoryBag?: readonly KeyedReference[];
  tModelBag?: readonly string[];
  discoveryURLs?: readonly (string | DiscoveryURL)[];
}

export interface ServiceQuery extends Query, Named {
  businessKey?: string;
  categoryBag?: readonly KeyedReference[];
  tModelBag?: readonly string[];
}

export interface TModelQuery extends Query {
  name?: Text;
  identifierBag?: readonly KeyedReference[];
  categoryBag?: readonly KeyedReference[];
}

export interface BindingQuery extends Query {
  serviceKey: string;
  tModelBag?: readonly string[];
}

export interface RelatedBusinessesQuery extends Query {
  businessKey: string;
  keyedReference?: KeyedReference;
}
