/** Reads a value-set file: bytes to rows, rows to a table, the table to entries, and entries to a tree. */
import { badRequest, UddiError } from '../../model/errors.js';
import type { ColumnChoices, PlacedValue, Reading } from '../../model/value-sets.js';
import { decodeText } from '../../wire/decode.js';
import { findColumns, keyColumnOf } from './columns.js';
import { ColumnDoubt, columnsOf, labelOf, listOf } from './doubt.js';
import {
  checkWholeLines,
  entryOf,
  noteExportMarks,
  rowsWithValues,
  withoutRepeats,
  withShortDescriptions,
  type Entry,
} from './entries.js';
import { tableOf, type Table } from './headings.js';
import { entriesOfLevels, levelsOf, type Level } from './levels.js';
import { withGroups, withParentsByKey, withRootsUnmarked, withWholeParents } from './parents.js';
import { sheetOfText } from './rows.js';
import { schemeOf, withParentsByCode, withSchemeSpelling } from './schemes.js';
import { treeOf } from './tree.js';
import { isWorkbook, sheetOfWorkbook } from './workbook.js';

export interface ValueSetFile {
  values: PlacedValue[];
  reading: Reading;
  /** Each guess, repair and part left out. */
  notices: string[];
}

export interface FileOptions extends ColumnChoices {
  /** The name of the set's tModel, which may say what kind of codes these are. */
  setName?: string;
}

/** Entries, and where their parts came from. */
interface Taken extends Pick<Reading, 'values' | 'descriptions' | 'parents'> {
  entries: Entry[];
}

const MOST_SKIPPED = 20;

function byLevels(table: Table, levels: Level[], notices: string[]): Taken {
  return {
    entries: entriesOfLevels(table, levels, notices),
    values: levels.map(({ value }) => labelOf(table, value)).join(', '),
    descriptions: levels.map(({ description }) => labelOf(table, description)).join(', '),
    parents: 'the level to the left',
  };
}

function byRows(whole: Table, choices: ColumnChoices, notices: string[]): Taken {
  const columns = findColumns(whole, choices, notices);
  const table = { ...whole, body: rowsWithValues(whole, columns, choices.valueColumn !== undefined, notices) };
  if (table.body.length === 0) throw badRequest(`The file holds no values in ${labelOf(table, columns.value)}.`);
  const key = keyColumnOf(table, columns.value, columns.parent);
  let entries = table.body.map((row) => entryOf(row, columns, table.separated));
  if (!table.separated && choices.valueColumn === undefined) checkWholeLines(entries);
  noteExportMarks(entries, notices);
  entries = withWholeParents(withRootsUnmarked(entries, table, key ?? columns.value, notices), notices);
  if (key !== undefined) entries = withParentsByKey(entries, table, key);
  else if (choices.parentColumn !== undefined) entries = withGroups(entries, table, columns, notices);
  const used = (column: number): string =>
    table.body.some(({ cells }) => cells[column]) ? labelOf(table, column) : 'none';
  return {
    entries: withoutRepeats(entries, notices),
    values: used(columns.value),
    descriptions: used(columns.description),
    parents: used(columns.parent) + (key === undefined ? '' : `, which refers to ${labelOf(table, key)}`),
  };
}

function take(table: Table, { setName = '', ...choices }: FileOptions, notices: string[]): Taken {
  const levels = (choices.valueColumn ?? choices.descriptionColumn ?? choices.parentColumn) ? [] : levelsOf(table);
  const taken = levels.length > 0 ? byLevels(table, levels, notices) : byRows(table, choices, notices);
  const titles = table.headings.filter((row) => row !== table.header).flatMap(({ cells }) => cells);
  const scheme = schemeOf(taken.entries, [setName, taken.values, ...titles].join(' '));
  if (!scheme) return taken;
  const entries = withSchemeSpelling(taken.entries, scheme, notices);
  const placed = taken.parents === 'none' && !choices.parentColumn && withParentsByCode(entries, scheme);
  if (!placed) return { ...taken, entries };
  notices.push(`No column gives parents, so the tree is worked out from the ${scheme.name} codes.`);
  return { ...taken, entries: placed, parents: `the ${scheme.name} codes` };
}

/** Throws an error that names the first fault and its line. */
export async function readValueSetFile(bytes: Buffer, options: FileOptions = {}): Promise<ValueSetFile> {
  const notices: string[] = [];
  const { source, rows, comments } = isWorkbook(bytes)
    ? await sheetOfWorkbook(bytes, notices)
    : sheetOfText(decodeText(bytes));
  const { valueColumn, descriptionColumn, parentColumn } = options;
  const table = tableOf(
    rows,
    [valueColumn, descriptionColumn, parentColumn].filter((choice) => choice !== undefined),
  );
  const unused = table.headings.filter((row) => row !== table.header);
  const skipped = [...unused.map(({ line }) => line), ...comments].sort((a, b) => a - b);
  if (table.header) notices.push(`Read as the header: line ${table.header.line}.`);
  if (skipped.length > 0) {
    notices.push(`Skipped as a title, a repeated header or a comment: line ${listOf(skipped, MOST_SKIPPED)}.`);
  }
  const columns = columnsOf(table);
  try {
    const { entries, ...used } = take(table, options, notices);
    const values = treeOf(
      withShortDescriptions(entries, notices).map((entry) =>
        entry.parent === entry.value ? { ...entry, parent: '' } : entry,
      ),
    );
    return { values, reading: { source, ...used, columns }, notices };
  } catch (error) {
    // Any of these faults may come of reading the wrong column.
    throw error instanceof UddiError ? new ColumnDoubt(error.message, table) : error;
  }
}
