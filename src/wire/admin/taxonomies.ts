import { CHECKINGS, type StrandedUse, type Taxonomy } from '../../model/value-sets.js';
import { attribute, child, many, optional } from '../fields.js';
import { anyText, boolean, enumeration, integer, key } from '../scalars.js';
import { admin, base64, done, operation, warnings, type Done } from './vocabulary.js';

export interface TaxonomyList {
  taxonomies: Taxonomy[];
}

export interface LoadTaxonomy {
  tModelKey: string;
  /** Without one, the list that ships with the registry is loaded. */
  file?: Buffer;
}

export interface TaxonomyLoaded extends Done {
  size: number;
  /** How many uses of a missing value there are. `stranded` may hold fewer. */
  strandedCount: number;
  stranded: StrandedUse[];
}

const tModelKey = attribute('tModelKey', key('tModel'));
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

export const get_taxonomies = operation(
  'get_taxonomies',
  admin.struct<TaxonomyList>('taxonomyList', { taxonomies: many(taxonomy) }),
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
  }),
  { tModelKey, file: optional(child(admin.simple('valueSetFile', base64))) },
);

export const remove_taxonomy = operation<{ tModelKey: string }>('remove_taxonomy', done, { tModelKey });
