import { attribute, child, many, optional, text } from '../fields.js';
import { anyText, boolean, enumeration, integer } from '../scalars.js';
import { admin, base64, operation, warnings, type Done } from './vocabulary.js';

export const IMPORT_KINDS = ['business', 'tModel', 'assertion'] as const;
export type ImportKind = (typeof IMPORT_KINDS)[number];

export interface ImportFile {
  kind: ImportKind;
  /** Keep what succeeds, where the alternative is all or nothing. */
  partial?: boolean;
  overwrite?: boolean;
  /** The tModels arrive hidden. */
  hidden?: boolean;
  /** Which sides of the assertions are made. */
  fromSide?: boolean;
  toSide?: boolean;
  file: Buffer;
}

export interface ImportFailure {
  /** Its place in the file, from 1. */
  position: number;
  /** Its kind, and its key and name as the file spells them. */
  subject: string;
  code: string;
  reason: string;
}

export interface Imported extends Done {
  imported: number;
  /** Canonical tModels. */
  skipped: number;
  failures: ImportFailure[];
}

const failure = admin.struct<ImportFailure>('importFailure', {
  position: attribute('position', integer),
  subject: attribute('subject', anyText),
  code: attribute('code', anyText),
  reason: text(anyText),
});

const imported = admin.struct<Imported>('imported', {
  summary: attribute('summary', anyText),
  imported: attribute('imported', integer),
  skipped: attribute('skipped', integer),
  failures: many(failure),
  warnings,
});

export const import_file = operation<ImportFile, Imported>('import_file', imported, {
  kind: attribute('kind', enumeration(IMPORT_KINDS)),
  partial: optional(attribute('partial', boolean)),
  overwrite: optional(attribute('overwrite', boolean)),
  hidden: optional(attribute('hidden', boolean)),
  fromSide: optional(attribute('fromSide', boolean)),
  toSide: optional(attribute('toSide', boolean)),
  file: child(admin.simple('importFile', base64)),
});
