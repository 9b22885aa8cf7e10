import { UddiError } from '../../model/errors.js';
import type { Listed, Query } from '../v3-types/index.js';

/** Every result from the query's listHead on, with a find for each page of `maxRows`. */
export async function* eachIn<Q extends Query, List extends Listed, Item>(
  query: Q,
  find: (query: Q) => Promise<List>,
  itemsIn: (list: List) => Item[],
): AsyncGenerator<Item, void, undefined> {
  let listHead = Math.max(1, query.listHead ?? 1);
  let earlier = '';
  for (;;) {
    const list = await find({ ...query, listHead });
    const items = itemsIn(list);
    const page = JSON.stringify(items);
    const { listDescription, truncated } = list;
    // Only a count ends the list for sure, and without one this would go on for ever.
    if (!listDescription && page === earlier) throw new UddiError('E_unsupported', 'The registry ignores listHead.');
    yield* items;
    listHead += items.length;
    if (items.length === 0 || (listDescription ? listHead > listDescription.actualCount : !truncated)) return;
    earlier = page;
  }
}
