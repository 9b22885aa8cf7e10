import { readFile } from 'node:fs/promises';
import { CANONICAL } from '../model/canonical-tmodels.js';
import { packageFile } from '../package-files.js';
import type { Queryable } from '../store/database.js';
import { replaceValues } from '../store/value-sets.js';
import { readValueSetFile } from './file/index.js';

const SHIPPED = [
  { tModelKey: CANONICAL.types, file: 'uddi-types.txt', complete: true },
  { tModelKey: CANONICAL.iso3166, file: 'iso-3166.txt', complete: true },
  { tModelKey: CANONICAL.naics2017, file: 'naics-2017.txt', complete: true },
  { tModelKey: CANONICAL.naics1997, file: 'naics-1997.txt', complete: false },
];

export async function loadShippedValueSets(db: Queryable): Promise<void> {
  for (const { tModelKey, file, complete } of SHIPPED) {
    const { values } = readValueSetFile(await readFile(packageFile(`taxonomy-data/${file}`)));
    await replaceValues(db, tModelKey, values, complete);
  }
  // UNSPSC's list is not known to be free to redistribute.
  await replaceValues(db, CANONICAL.unspsc, [], false);
}
