/** Carries a find's place from one page to the next, in the address. */
import { cursor, partsOf, writeCursor } from '../api/paging.js';
import type { Position } from '../model/search.js';
import { withQuery, type Query } from './paths.js';
import type { Visitor } from './visitor.js';

export const PAGE_SIZE = 20;

/** The page's own address, with some parameters changed. */
export function varied({ url, query }: Visitor, changes: Query): string {
  return withQuery(url.replace(/\?.*/s, ''), { ...Object.fromEntries(query), done: undefined, ...changes });
}

export function positionOf({ query }: Visitor): Position | undefined {
  const after = query.get('after');
  return cursor.read(after ? [after] : [], 'after');
}

/** For a list that is paged by counting. */
export function offsetOf({ query }: Visitor, name: string): number {
  return Number(/^\d{1,9}$/.exec(query.get(name) ?? '')?.[0] ?? 0);
}

export function pagerLinks(visitor: Visitor, next?: Position): { first?: string; next?: string } {
  return {
    first: visitor.query.get('after') ? varied(visitor, { after: undefined }) : undefined,
    next: next && varied(visitor, { after: writeCursor(partsOf(next)) }),
  };
}
