import type { Fields } from '../elements.js';
import { attribute, child, many, optional, text } from '../fields.js';
import type { Repair } from '../repair.js';
import { anyText, boolean, enumeration, integer } from '../scalars.js';
import { parseXml, ROOT_PREFIXES } from '../xml.js';
import { IMPORT_KINDS, sizedParts, type ImportKind, type SizedPart } from './parts.js';
import { admin, base64, operation, warnings, type Done } from './vocabulary.js';

export interface ImportOptions {
  kind: ImportKind;
  /** Keep what succeeds, where the alternative is all or nothing. */
  partial?: boolean;
  overwrite?: boolean;
  /** The tModels arrive hidden. */
  hidden?: boolean;
  /** Which sides of the assertions are made. */
  fromSide?: boolean;
  toSide?: boolean;
  /** The values in bags and assertions are taken unchecked. */
  noValidation?: boolean;
  /** Replaces what is signed, or takes from it. */
  voidSignatures?: boolean;
}

/** The body has the `parts`, one after another, and then a file of the `kind`, if that is given. */
export interface StreamOptions extends Partial<ImportOptions> {
  parts?: SizedPart[];
  /** Each entity goes to the user of its authorizedName. */
  keepOwners?: boolean;
  /** A reference that a save would be refused for is kept, with a warning. */
  keepValues?: boolean;
  /** What is here already, and the same, is no failure. */
  resume?: boolean;
  /** What was stored is read back, and compared with the upload. */
  compare?: boolean;
  /** All is done and told, and then taken back. */
  dryRun?: boolean;
}

export interface ImportFile extends ImportOptions {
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

/** Something that was changed or left out, in a member that was imported. */
export interface ImportRepair extends Repair, Pick<ImportFailure, 'position' | 'subject'> {}

export interface ImportOutcome extends Done {
  imported: number;
  /** Canonical tModels. */
  skipped: number;
}

export interface Imported extends ImportOutcome {
  failures: ImportFailure[];
}

/** An owner who has no account. */
export interface Waiting {
  name: string;
  entities: number;
}

export interface StreamOutcome extends ImportOutcome {
  /** Of the imported, how many are of each kind. */
  kinds?: Record<ImportKind, number>;
  /** Here already, and the same. */
  unchanged?: number;
  /** Only if they were compared. */
  differing?: number;
  /** How many of the warnings are of something that the files lack, or that is left out around their members. */
  omissions?: number;
  ownersWithoutAccount: Waiting[];
}

/** A file of any size is PUT here, with its options as the query. */
export const IMPORT_PATH = '/uddi/admin/import';
/** The answer has an `importEvent` on each line, and ends with an outcome or a refusal. */
export const IMPORT_EVENTS_TYPE = 'text/plain; charset=utf-8';

export interface ImportEvent {
  /** In thousandths. */
  progress?: number;
  failure?: ImportFailure;
  repair?: ImportRepair;
  /** The first thing in a member that reads back otherwise than it came. */
  difference?: ImportRepair;
  outcome?: StreamOutcome;
  refusal?: { code: string; message: string };
}

const failure = admin.struct<ImportFailure>('importFailure', {
  position: attribute('position', integer),
  subject: attribute('subject', anyText),
  code: attribute('code', anyText),
  reason: text(anyText),
});

const repairFields: Fields<ImportRepair> = {
  position: attribute('position', integer),
  subject: attribute('subject', anyText),
  line: attribute('line', integer),
  problem: attribute('problem', anyText),
  detail: text(anyText),
};

const counts = {
  summary: attribute('summary', anyText),
  imported: attribute('imported', integer),
  skipped: attribute('skipped', integer),
};

const imported = admin.struct<Imported>('imported', { ...counts, failures: many(failure), warnings });

const optionFields: Fields<ImportOptions> = {
  kind: attribute('kind', enumeration(IMPORT_KINDS)),
  partial: optional(attribute('partial', boolean)),
  overwrite: optional(attribute('overwrite', boolean)),
  hidden: optional(attribute('hidden', boolean)),
  fromSide: optional(attribute('fromSide', boolean)),
  toSide: optional(attribute('toSide', boolean)),
  noValidation: optional(attribute('noValidation', boolean)),
  voidSignatures: optional(attribute('voidSignatures', boolean)),
};

export const import_file = operation<ImportFile, Imported>('import_file', imported, {
  ...optionFields,
  file: child(admin.simple('importFile', base64)),
});

const options = admin.struct<StreamOptions>('import', {
  ...optionFields,
  kind: optional(attribute('kind', enumeration(IMPORT_KINDS))),
  parts: optional(attribute('parts', sizedParts)),
  keepOwners: optional(attribute('keepOwners', boolean)),
  keepValues: optional(attribute('keepValues', boolean)),
  resume: optional(attribute('resume', boolean)),
  compare: optional(attribute('compare', boolean)),
  dryRun: optional(attribute('dryRun', boolean)),
});

const outcome = admin.struct<StreamOutcome>('importOutcome', {
  ...counts,
  unchanged: optional(attribute('unchanged', integer)),
  differing: optional(attribute('differing', integer)),
  omissions: optional(attribute('omissions', integer)),
  warnings,
  kinds: optional(
    child(
      admin.struct<Record<ImportKind, number>>('importedKinds', {
        tModel: attribute('tModel', integer),
        business: attribute('business', integer),
        assertion: attribute('assertion', integer),
      }),
    ),
  ),
  ownersWithoutAccount: many(
    admin.struct<Waiting>('ownerWithoutAccount', {
      name: attribute('name', anyText),
      entities: attribute('entities', integer),
    }),
  ),
});

export function readImportQuery(query: URLSearchParams): StreamOptions {
  const xml = { ...options, attributes: new Map(query), children: [], text: '', prefixes: ROOT_PREFIXES, line: 1 };
  return options.read(xml, { strict: true });
}

export function writeImportQuery(value: StreamOptions): string {
  return new URLSearchParams([...parseXml(options.write(value)).attributes]).toString();
}

const importEvent = admin.struct<ImportEvent>('importEvent', {
  progress: optional(attribute('progress', integer)),
  failure: optional(child(failure)),
  repair: optional(child(admin.struct<ImportRepair>('importRepair', repairFields))),
  difference: optional(child(admin.struct<ImportRepair>('importDifference', repairFields))),
  outcome: optional(child(outcome)),
  refusal: optional(
    child(
      admin.struct<Required<ImportEvent>['refusal']>('importRefusal', {
        code: attribute('code', anyText),
        message: text(anyText),
      }),
    ),
  ),
});

export function writeImportEvent(event: ImportEvent): string {
  return `${importEvent.write(event).replace(/[\n\u2028\u2029]/g, (end) => `&#${end.charCodeAt(0)};`)}\n`;
}

export function readImportEvent(line: string): ImportEvent {
  return importEvent.read(parseXml(line), { strict: false });
}
