import {
  CHECKINGS,
  type Column,
  type ColumnChoices,
  type Reading,
  type ShownValue,
  type StrandedUse,
  type Taxonomy,
} from '../../model/value-sets.js';
import { attribute, child, many, optional, unlessEmpty } from '../fields.js';
import { anyText, boolean, enumeration, integer, key } from '../scalars.js';
import { admin, base64, done, namedKeys, operation, warnings, type Done } from './vocabulary.js';

export interface TaxonomyList {
  taxonomies: Taxonomy[];
  namedKeys?: string[];
}

export interface LoadTaxonomy extends ColumnChoices {
  /** Or the tModel's name. */
  tModelKey: string;
  /** Without one, the list that ships with the registry is loaded. */
  file?: Buffer;
  /** Answers as a load would, and changes nothing. */
  dryRun?: boolean;
}

export interface TaxonomyLoaded extends Done {
  size: number;
  /** How many uses of a missing value there are. `stranded` may hold fewer. */
  strandedCount: number;
  stranded: StrandedUse[];
  /** Missing for a list that ships. */
  reading?: Reading;
  firstValues: ShownValue[];
  namedKeys?: string[];
}

const tModelKey = attribute('tModelKey', key('tModel'));
const keyOrName = attribute('tModelKey', anyText);
const size = attribute('size', integer);

const taxonomy = admin.struct<Taxonomy>('taxonomy', {
  tModelKey,
  name: attribute('name', anyText),
  size,
  complete: attribute('complete', boolean),
  checking: attribute('checking', enumeration(CHECKINGS)),
});

const strandedUse = admin.struct<StrandedUse>('strandedUse', {
  keyValue: attribute('keyValue', anyText),
  kind: attribute('kind', enumeration(['business', 'service', 'tModel', 'assertion'])),
  key: attribute('key', anyText),
  name: attribute('name', anyText),
});

const column = admin.struct<Column>('fileColumn', {
  number: attribute('number', integer),
  name: attribute('name', anyText),
  example: attribute('example', anyText),
});

const reading = admin.struct<Reading>('fileReading', {
  source: attribute('source', anyText),
  values: attribute('values', anyText),
  descriptions: attribute('descriptions', anyText),
  parents: attribute('parents', anyText),
  columns: many(column),
});

const firstValue = admin.struct<ShownValue>('firstValue', {
  value: attribute('value', anyText),
  description: attribute('description', anyText),
  parent: attribute('parent', anyText),
});

export const get_taxonomies = operation(
  'get_taxonomies',
  admin.struct<TaxonomyList>('taxonomyList', { taxonomies: many(taxonomy), namedKeys }),
  {},
);

export const load_taxonomy = operation<LoadTaxonomy, TaxonomyLoaded>(
  'load_taxonomy',
  admin.struct<TaxonomyLoaded>('taxonomyLoaded', {
    summary: attribute('summary', anyText),
    size,
    strandedCount: attribute('strandedCount', integer),
    warnings,
    stranded: many(strandedUse),
    reading: optional(child(reading)),
    firstValues: many(firstValue),
    namedKeys,
  }),
  {
    tModelKey: keyOrName,
    dryRun: optional(attribute('dryRun', boolean)),
    valueColumn: unlessEmpty(attribute('valueColumn', anyText)),
    descriptionColumn: unlessEmpty(attribute('descriptionColumn', anyText)),
    parentColumn: unlessEmpty(attribute('parentColumn', anyText)),
    file: optional(child(admin.simple('valueSetFile', base64))),
  },
);

export const remove_taxonomy = operation<{ tModelKey: string }>('remove_taxonomy', done, { tModelKey: keyOrName });
