/** The search for words. */
import { searchWords } from '../catalogue/search/search.js';
import { oneOf as choice } from '../model/value-types.js';
import { WORD_FIELDS, WORDED_KINDS } from '../model/word-search.js';
import { countingCursor, limit, writeCursor } from './paging.js';
import { anyText, required, single } from './parameters.js';
import { resource } from './resource.js';
import { boolean, described, integer, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

const match = object('SearchMatch', {
  field: oneOf(WORD_FIELDS),
  text,
  marks: described(
    list(object('SearchMark', { start: integer, end: integer })),
    'The stretches of the text that matched, counted in UTF-16 code units.',
  ),
});

const hit = object('SearchHit', {
  kind: oneOf(WORDED_KINDS),
  key: text,
  v3Key,
  name: text,
  description: optional(text),
  businessKey: described(optional(text), "That of a service's business."),
  businessName: optional(text),
  builtIn: described(optional(boolean), 'It is a tModel that every registry has.'),
  matches: list(match),
});

export const wordSearch = resource(
  {
    path: '/search',
    operationId: 'search',
    summary: 'The businesses, services and tModels that hold all the words, best first. A page has at most 100.',
    parameters: {
      q: required(single('Words of a name, description, operation, host, identifier or namespace.', anyText)),
      kind: single('Only this kind of entity.', choice(...WORDED_KINDS), { type: 'string', enum: WORDED_KINDS }),
      limit,
      cursor: countingCursor,
    },
    reply: object('SearchPage', {
      items: list(hit),
      nextCursor: described(optional(text), 'The cursor of the next page. The last page has none.'),
      truncated: described(boolean, 'More match than the pages hold. Add a word.'),
      incomplete: described(boolean, 'The index is still taking in entries, so some may be missing.'),
    }),
  },
  async (registry, { q, kind, limit, cursor }) => {
    const { next, ...found } = await searchWords(registry, { text: q, kind, limit, skip: cursor });
    return { ...found, nextCursor: next === undefined ? undefined : writeCursor([String(next)]) };
  },
);
