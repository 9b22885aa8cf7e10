/** Taxonomies, their trees, and what is published beneath a value. */
import * as inquiry from '../inquiry/taxonomies.js';
import { CATEGORIZED_KINDS } from '../model/value-sets.js';
import * as types from '../model/value-types.js';
import { tModelKeyOf } from './criteria.js';
import { localTexts } from './entity-shapes.js';
import { cursor, cursorParameter, limit, listing, pageOf, writeCursor } from './paging.js';
import { anyText, required, single } from './parameters.js';
import { resource, type Resource } from './resource.js';
import { boolean, described, integer, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

const taxonomyShape = object('Taxonomy', {
  tModelKey: text,
  v3Key,
  name: text,
  size: described(integer, 'The number of values in its list.'),
  complete: described(boolean, 'The list holds every value of the set.'),
  checking: described(
    oneOf(['values', 'rule', 'external', 'unchecked', 'unvalidatable']),
    'How a reference to it is checked.',
  ),
});

const valueFields = { value: text, description: text, hasChildren: boolean };
const count = described(integer, 'How many are published at or beneath the value.');

const countedValue = object('CountedValue', {
  ...valueFields,
  businesses: count,
  services: count,
  tModels: count,
});

const valueDetail = object('ValueDetail', {
  ...valueFields,
  ancestors: described(list(object('Value', valueFields)), 'From the root down.'),
});

const valueMatch = object('ValueMatch', { tModelKey: text, tModelName: text, ...valueFields });

const published = object('Published', {
  kind: oneOf(CATEGORIZED_KINDS),
  key: text,
  v3Key,
  businessKey: described(optional(text), 'For a service, its business.'),
  names: localTexts,
  descriptions: localTexts,
});

const taxonomy = required(single('The key or name of a tModel.', anyText));
const value = required(single('A value of the taxonomy.', anyText));

export const TAXONOMY_RESOURCES: Resource[] = [
  resource(
    {
      path: '/taxonomies',
      operationId: 'listTaxonomies',
      summary: 'The tModels that have a list of values, all on one page.',
      parameters: {},
      reply: listing('TaxonomyPage', taxonomyShape),
    },
    async (registry) => ({ items: await inquiry.listTaxonomies(registry) }),
  ),
  resource(
    {
      path: '/taxonomies/{taxonomy}',
      operationId: 'getTaxonomy',
      summary: 'One taxonomy.',
      parameters: { taxonomy },
      reply: taxonomyShape,
    },
    async (registry, given) => inquiry.getTaxonomy(registry, await tModelKeyOf(registry, given.taxonomy)),
  ),
  resource(
    {
      path: '/taxonomies/{taxonomy}/values',
      operationId: 'browseTaxonomy',
      summary: 'One level of the tree, with counts.',
      parameters: {
        taxonomy,
        parent: single('The value whose children are listed. Without it, the roots are.', anyText),
        limit,
        cursor: cursorParameter(([after, extra]) => (extra === undefined ? after : undefined)),
      },
      reply: listing('ValuePage', countedValue),
    },
    async (registry, given) => {
      const key = await tModelKeyOf(registry, given.taxonomy);
      const page = { parent: given.parent, after: given.cursor, maxRows: given.limit };
      const { values, next } = await inquiry.browseTaxonomy(registry, key, page);
      return { items: values, nextCursor: next === undefined ? undefined : writeCursor([next]) };
    },
  ),
  resource(
    {
      path: '/taxonomies/{taxonomy}/values/{value}',
      operationId: 'getValue',
      summary: 'One value, with those above it.',
      parameters: { taxonomy, value },
      reply: valueDetail,
    },
    async (registry, given) => {
      const path = await inquiry.pathOfValue(registry, await tModelKeyOf(registry, given.taxonomy), given.value);
      return { value: given.value, description: '', hasChildren: false, ...path.at(-1), ancestors: path.slice(0, -1) };
    },
  ),
  resource(
    {
      path: '/taxonomies/{taxonomy}/values/{value}/published',
      operationId: 'findPublished',
      summary: 'What is categorised at or beneath a value, by name.',
      parameters: {
        taxonomy,
        value,
        kind: single('What to list.', types.oneOf(...CATEGORIZED_KINDS), {
          ...oneOf(CATEGORIZED_KINDS).schema,
          default: 'business',
        }),
        limit,
        cursor,
      },
      reply: listing('PublishedPage', published),
    },
    async (registry, { kind = 'business', ...given }) => {
      const key = await tModelKeyOf(registry, given.taxonomy);
      const page = { after: given.cursor, maxRows: given.limit };
      const { items, next } = await inquiry.publishedUnder(registry, key, given.value, kind, page);
      // An unknown value is an error, and not an empty list.
      if (items.length === 0) await inquiry.pathOfValue(registry, key, given.value);
      return pageOf(items, next);
    },
  ),
  resource(
    {
      path: '/values',
      operationId: 'searchValues',
      summary: 'The best of the taxonomy values that match, on one page.',
      parameters: {
        text: required(single('Words that the code or the description must all hold.', anyText)),
        taxonomy: single('The key or name of the one taxonomy to search.', anyText),
        limit,
      },
      reply: listing('ValueMatchPage', valueMatch),
    },
    async (registry, given) => {
      const tModelKey = given.taxonomy && (await tModelKeyOf(registry, given.taxonomy));
      return { items: await inquiry.searchValues(registry, given.text, { tModelKey, maxRows: given.limit }) };
    },
  ),
];
