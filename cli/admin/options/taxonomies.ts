import type { Checking, Taxonomy } from '../../../src/model/value-sets.js';
import {
  get_taxonomies,
  load_taxonomy,
  remove_taxonomy,
  type TaxonomyLoaded,
} from '../../../src/wire/admin/taxonomies.js';
import { printable, table } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';

const EXAMPLE_KEY = 'uuid:C0B9FE13-179F-413D-8A5B-5004DB8E5BB2';

const CHECKED: Record<Checking, string> = {
  values: 'against its values',
  rule: 'by rule',
  external: 'by a validation service',
  unchecked: 'not checked',
  unvalidatable: 'unvalidatable: refused',
};

function rowOf({ tModelKey, name, size, complete, checking }: Taxonomy): (string | number)[] {
  const listless = size === 0 && checking !== 'values';
  const checked = checking === 'values' && !complete ? 'by the form of the code' : CHECKED[checking];
  return [tModelKey, name, listless ? '-' : size, listless ? '-' : complete ? 'complete' : 'incomplete', checked];
}

function describeLoad({ summary, stranded, strandedCount }: TaxonomyLoaded): string {
  if (strandedCount === 0) return printable(summary);
  const unshown = strandedCount - stranded.length;
  return [
    printable(summary),
    'These use a value that the list lacks. They stay as they are, but cannot be saved again with it:',
    table([
      ['value', 'kind', 'key', 'name'],
      ...stranded.map(({ keyValue, kind, key, name }) => [keyValue, kind, key, name]),
    ]),
    ...(unshown > 0 ? [`And ${unshown} more.`] : []),
  ].join('\n');
}

export const TAXONOMY_OPTIONS: AdminOption[] = [
  {
    name: '-getTaxonomies',
    summary: 'Lists the value sets: how each is checked, and whether its list is complete.',
    prepare: () => async (session) => {
      const { taxonomies } = await session.call(get_taxonomies, {});
      return {
        text: table([['tModelKey', 'name', 'values', 'list', 'checked'], ...taxonomies.map(rowOf)]),
        data: taxonomies,
      };
    },
  },
  {
    name: '-loadTaxonomy',
    usage: 'TMODEL_KEY {FILE | -shipped}',
    summary: 'Replaces the values of a set with a file of value|description|parent lines, or with the list that ships.',
    example: `${EXAMPLE_KEY} naics-1997.txt`,
    switches: ['-shipped'],
    prepare(args) {
      const tModelKey = args.next('TMODEL_KEY');
      const file = args.has('-shipped') ? undefined : args.file(args.next('FILE'));
      return async (session) => {
        const loaded = await session.call(load_taxonomy, { tModelKey, file });
        return { text: describeLoad(loaded), data: loaded, warnings: loaded.warnings };
      };
    },
  },
  {
    name: '-removeTaxonomy',
    usage: 'TMODEL_KEY',
    summary: 'Deletes the values of a set. Its tModel stays, and so does what is categorised with it.',
    example: EXAMPLE_KEY,
    prepare(args) {
      const tModelKey = args.next('TMODEL_KEY');
      return (session) => outputOf(session.call(remove_taxonomy, { tModelKey }));
    },
  },
];
