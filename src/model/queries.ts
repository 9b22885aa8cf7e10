/** Finds as callers write them. */
import type { DiscoveryURL, KeyedReference } from './entities.js';
import type * as Message from './messages.js';
import { listOf, namesOf, valued, type Named, type Text } from './drafts.js';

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

function findOf({ findQualifiers, maxRows }: Query): Message.Find {
  return { findQualifiers: listOf(findQualifiers), maxRows };
}

export function findBusinessOf(query: BusinessQuery): Message.FindBusiness {
  return {
    ...findOf(query),
    names: namesOf(query),
    identifierBag: listOf(query.identifierBag),
    categoryBag: listOf(query.categoryBag),
    tModelBag: listOf(query.tModelBag),
    discoveryURLs: listOf(query.discoveryURLs).map((url) => ({ useType: '', ...valued(url) })),
  };
}

export function findServiceOf(query: ServiceQuery): Message.FindService {
  return {
    ...findOf(query),
    businessKey: query.businessKey ?? '',
    names: namesOf(query),
    categoryBag: listOf(query.categoryBag),
    tModelBag: listOf(query.tModelBag),
  };
}

export function findTModelOf(query: TModelQuery): Message.FindTModel {
  return {
    ...findOf(query),
    name: query.name === undefined ? undefined : valued(query.name),
    identifierBag: listOf(query.identifierBag),
    categoryBag: listOf(query.categoryBag),
  };
}

export function findBindingOf(query: BindingQuery): Message.FindBinding {
  return { ...findOf(query), serviceKey: query.serviceKey, tModelBag: listOf(query.tModelBag) };
}

export function findRelatedBusinessesOf(query: RelatedBusinessesQuery): Message.FindRelatedBusinesses {
  return { ...findOf(query), businessKey: query.businessKey, keyedReference: query.keyedReference };
}
