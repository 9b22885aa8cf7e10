import { basicHeader, PASSWORDS } from '../support/basics.js';

export const ADMIN = { user: 'ias_admin' };

/** The JSON API as a user, or as nobody. A path is a collection and a key. */
export function apiOf({ url }: { url: string }, who?: { user: string }) {
  const credentials = who ? basicHeader(who.user, PASSWORDS[who.user] ?? 'secret') : {};
  const ask = async (
    path: string,
    { headers = {}, ...init }: { method?: string; headers?: object; body?: string } = {},
  ) => {
    const response = await fetch(`${url}/api/v1/${path}`, { ...init, headers: { ...credentials, ...headers } });
    return { status: response.status, ...JSON.parse(await response.text()) };
  };
  return {
    ask,
    history: (path: string, query = '') => ask(`${path}/history?${query}`),
    undo: (path: string, query = '') => ask(`${path}/undo?${query}`, { method: 'POST' }),
    /** Reads the feed to its end. */
    async follow(cursor = '', limit = 1000) {
      const items: Record<string, string>[] = [];
      for (;;) {
        const page = await ask(`changes?limit=${limit}&cursor=${cursor}`);
        items.push(...page.items);
        cursor = page.nextCursor;
        if (page.items.length < limit) return { items, cursor };
      }
    },
  };
}

/** A version's changes, one line a field. */
export const linesOf = ({ changes }) =>
  changes.flatMap(({ kind, action, fields }) =>
    fields.map(({ field, before = '', after = '' }) => `${kind} ${action} | ${field}: ${before} > ${after}`),
  );
