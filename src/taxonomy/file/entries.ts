/** Rows to values. */
import { quote } from '../../model/errors.js';
import { cut, isLongerThan } from '../../model/text.js';
import type { Value } from '../../model/value-sets.js';
import type { Columns } from './columns.js';
import { listOf } from './doubt.js';
import type { Table } from './headings.js';
import { faultAt, type Row } from './rows.js';
import { filled, isCode, mostly } from './shapes.js';

export interface Entry extends Value {
  line: number;
  /** Empty, or the value itself, for a root. */
  parent: string;
}

const LONGEST = 255;
const CODE_AND_WORDS = /^([^\s:=~]+)[\s:=~][\s:=~–-]*\p{L}{2}/u;

export function valueAt({ line, cells, dates }: Row, column: number): string {
  const value = cells[column] ?? '';
  if (value === '') throw faultAt(line, 'has no value');
  if (isLongerThan(value, LONGEST)) throw faultAt(line, `has a value longer than a keyValue's ${LONGEST} characters`);
  if (/[\t\n]/.test(value)) throw faultAt(line, `has a tab or a line break inside the value ${quote(value)}`);
  if (/^\d([.,]\d+)?E\+\d\d$/.test(value)) {
    throw faultAt(line, `has the value ${value}, a code that a spreadsheet has rounded. Format the column as text`);
  }
  if (/^#(DIV\/0!|N\/A|NAME\?|NULL!|NUM!|REF!|VALUE!)$/.test(value)) {
    throw faultAt(line, `has the spreadsheet error ${value} for its value`);
  }
  if (dates?.includes(value)) {
    throw faultAt(line, `has the value ${value}, a code that a spreadsheet has made a date. Format the column as text`);
  }
  return value;
}

export function descriptionAt({ cells }: Row, column: number): string {
  const text = cells[column] ?? '';
  return text.includes('\n') ? text.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space)) : text;
}

export function withShortDescriptions(entries: Entry[], notices: string[]): Entry[] {
  const long = entries.filter(({ description }) => isLongerThan(description, LONGEST));
  if (long.length === 0) return entries;
  notices.push(`A description is cut to ${LONGEST} characters: line ${listOf(long.map(({ line }) => line))}.`);
  return entries.map((entry) => ({ ...entry, description: cut(entry.description, LONGEST) }));
}

export function checkWidth({ line, cells }: Row, width: number): void {
  const extra = cells.slice(width).find((cell) => cell !== '');
  if (extra === undefined) return;
  throw faultAt(
    line,
    `has more than ${width} cells, so ${quote(extra)} is left over. Put a cell that holds the separator in double quotes`,
  );
}

export function entryOf(row: Row, columns: Columns, separated: boolean): Entry {
  const { line, cells } = row;
  checkWidth(row, columns.width);
  if (separated && cells.length === 1) {
    throw faultAt(
      line,
      `has no separator: ${quote(cells.join(''))}. Write value, description and parent as the other lines do`,
    );
  }
  const value = valueAt(row, columns.value);
  if (!separated && value.includes('|')) throw faultAt(line, 'has a separator, which the other lines lack');
  return { line, value, description: descriptionAt(row, columns.description), parent: cells[columns.parent] ?? '' };
}

/** With a separator that is not known, such as a space or a colon, each whole line would become a value. */
export function checkWholeLines(entries: Entry[]): void {
  const joined = entries.filter(({ value }) => isCode(CODE_AND_WORDS.exec(value)?.[1] ?? ''));
  const [first] = joined;
  if (!first || joined.length * 2 <= entries.length || entries.every(({ value }) => isCode(value))) return;
  throw faultAt(
    first.line,
    `has no known separator in ${quote(first.value)}. Put | between a code and its description, or choose column 1 as the value column to take whole lines`,
  );
}

/** These could be meant, as in a list of versions, so they stay. */
export function noteExportMarks(entries: Entry[], notices: string[]): void {
  const example = quote(entries[0]?.value ?? '');
  if (entries.every(({ value }) => /^\d+\.0$/.test(value))) {
    notices.push(`Every value ends in .0, as ${example} does. If the codes do not, export the column as text.`);
  } else if (mostly(entries, ({ value }) => value.startsWith("'"))) {
    notices.push(`The apostrophe in a value such as ${example} is kept. Only double quotes enclose a cell.`);
  }
}

export function noteValueless(rows: Row[], notices: string[]): void {
  if (rows.length > 0) notices.push(`Skipped for having no value: line ${listOf(rows.map(({ line }) => line))}.`);
}

/**
 * Leaves out a note below the table, and a row with nothing in the columns that are read. Once the value column is
 * `chosen`, any row may lack one, as a territory may lack a country code.
 */
export function rowsWithValues({ header, body }: Table, columns: Columns, chosen: boolean, notices: string[]): Row[] {
  const valueOf = ({ cells }: Row): string => cells[columns.value] ?? '';
  const end = body.findLastIndex((row) => filled(row) > 1) + 1;
  const hasPhrases = body.slice(0, end).some((row) => /\s/.test(valueOf(row)));
  const isNote = (row: Row, index: number): boolean =>
    end > 0 &&
    index >= end &&
    row.cells.length > 1 &&
    !hasPhrases &&
    /\s/.test(valueOf(row)) &&
    !body.some(({ cells }) => cells[columns.parent] === valueOf(row));
  const isEmpty = (row: Row): boolean =>
    !valueOf(row) && (chosen || (!!header && !row.cells[columns.description] && !row.cells[columns.parent]));
  const isDashed = (row: Row): boolean => valueOf(row) === '-' && row.cells[columns.description] === '-';
  const skipped = new Set(body.filter((row, index) => isEmpty(row) || isDashed(row) || isNote(row, index)));
  noteValueless([...skipped], notices);
  return body.filter((row) => !skipped.has(row));
}

/** A row that says again what an earlier one said is harmless. One that says otherwise is left for the tree to refuse. */
export function withoutRepeats(entries: Entry[], notices: string[]): Entry[] {
  const first = new Map<string, Entry>();
  const repeats: number[] = [];
  const kept = entries.filter((entry) => {
    const earlier = first.get(entry.value);
    if (!earlier) first.set(entry.value, entry);
    if (earlier?.description !== entry.description || earlier.parent !== entry.parent) return true;
    repeats.push(entry.line);
    return false;
  });
  if (repeats.length > 0) notices.push(`Skipped for repeating an earlier value exactly: line ${listOf(repeats)}.`);
  return kept;
}
