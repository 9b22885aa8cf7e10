import { namesFrom, shownKey } from '../../../src/model/shown-keys.js';
import type { KeyNames } from '../../../src/model/v3-keys.js';
import { factsOf, howChecked, type Taxonomy } from '../../../src/model/value-sets.js';
import {
  get_taxonomies,
  load_taxonomy,
  remove_taxonomy,
  type TaxonomyLoaded,
} from '../../../src/wire/admin/taxonomies.js';
import { printable, table } from '../../terminal.js';
import { outputOf, type AdminOption } from '../option.js';

const EXAMPLE_KEY = 'uuid:C0B9FE13-179F-413D-8A5B-5004DB8E5BB2';

function rowOf(taxonomy: Taxonomy, names: KeyNames): (string | number)[] {
  const { tModelKey, name, size, complete, checking } = taxonomy;
  const listless = size === 0 && checking !== 'values';
  return [
    shownKey(tModelKey, names),
    name,
    listless ? '-' : size,
    listless ? '-' : complete ? 'complete' : 'incomplete',
    howChecked(taxonomy),
  ];
}

function describeReading({ reading, firstValues, size }: TaxonomyLoaded): string[] {
  if (!reading) return [];
  const rows = firstValues.map(({ value, description, parent }) => [value, description, parent]);
  const more = size > rows.length ? `\nAnd ${size - rows.length} more.` : '';
  return [table(factsOf(reading)), table([['value', 'description', 'parent'], ...rows]) + more];
}

function describeStranded({ stranded, strandedCount, namedKeys }: TaxonomyLoaded): string[] {
  if (strandedCount === 0) return [];
  const names = namesFrom(namedKeys);
  const unshown = strandedCount - stranded.length;
  const lines = [
    'These use a value that the list lacks. They stay as they are, but cannot be saved again with it:',
    table([
      ['value', 'kind', 'key', 'name'],
      ...stranded.map(({ keyValue, kind, key, name }) => [keyValue, kind, shownKey(key, names), name]),
    ]),
    ...(unshown > 0 ? [`And ${unshown} more.`] : []),
  ];
  return [lines.join('\n')];
}

function describeLoad(loaded: TaxonomyLoaded): string {
  return [printable(loaded.summary), ...describeReading(loaded), ...describeStranded(loaded)].join('\n\n');
}

export const TAXONOMY_OPTIONS: AdminOption[] = [
  {
    name: '-getTaxonomies',
    summary: 'Lists the value sets: how each is checked, and whether its list is complete.',
    prepare: () => async (session) => {
      const { taxonomies, namedKeys } = await session.call(get_taxonomies, {});
      const names = namesFrom(namedKeys);
      return {
        text: table([
          ['tModelKey', 'name', 'values', 'list', 'checked'],
          ...taxonomies.map((one) => rowOf(one, names)),
        ]),
        data: taxonomies,
      };
    },
  },
  {
    name: '-loadTaxonomy',
    usage:
      'TMODEL {FILE | -shipped} [-dryRun] [-valueColumn COLUMN] [-descriptionColumn COLUMN] [-parentColumn COLUMN]',
    summary:
      'Replaces the values of a set with those of a text file or an .xlsx workbook, or with the list that ships. TMODEL is a key or a name. It says how it read the file, and -dryRun does only that. A COLUMN is a name or a number, or none.',
    example: 'uddi-org:iso-ch:3166-1999 countries.csv -valueColumn alpha-2 -dryRun',
    flags: ['-valueColumn', '-descriptionColumn', '-parentColumn'],
    switches: ['-shipped', '-dryRun'],
    prepare(args) {
      const tModelKey = args.next('TMODEL');
      const file = args.has('-shipped') ? undefined : args.file(args.next('FILE'));
      const request = {
        tModelKey,
        file,
        dryRun: args.has('-dryRun') || undefined,
        valueColumn: args.value('-valueColumn'),
        descriptionColumn: args.value('-descriptionColumn'),
        parentColumn: args.value('-parentColumn'),
      };
      return async (session) => {
        const loaded = await session.call(load_taxonomy, request);
        return { text: describeLoad(loaded), data: loaded, warnings: loaded.warnings };
      };
    },
  },
  {
    name: '-removeTaxonomy',
    usage: 'TMODEL',
    summary: 'Deletes the values of a set. Its tModel stays, and so does what is categorised with it.',
    example: EXAMPLE_KEY,
    prepare(args) {
      const tModelKey = args.next('TMODEL');
      return (session) => outputOf(session.call(remove_taxonomy, { tModelKey }));
    },
  },
];
