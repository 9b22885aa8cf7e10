/** Tells titles and a header from the values. */
import { badRequest, quote } from '../../model/errors.js';
import { ColumnDoubt } from './doubt.js';
import { faultAt, type Row } from './rows.js';
import { cellsOf, filled, indexesTo, isCode, roleOf, widthOf, wordsOf } from './shapes.js';

export interface Table {
  header?: Row;
  body: Row[];
  /** Titles, the header and its repetitions. */
  headings: Row[];
  /** How many empty columns were taken off the left. */
  margin: number;
  /** Most rows have a separator, so a line without one is not a value. */
  separated: boolean;
}

const MOST_HEADINGS = 30;
const SAMPLED_ROWS = 50;

/** Whether a row, read as a value, is a parent or has one. Then it is no heading, whatever it says. */
function isInTree(row: Row, rows: Row[]): boolean {
  const [value, , parent] = row.cells;
  return rows.some(({ cells }) => (!!value && cells[2] === value) || (!!parent && cells[0] === parent));
}

function hasKnownNames({ cells }: Row, separated: boolean): boolean {
  const roles = cells.map(roleOf);
  return roles.includes('value') && (!separated || roles.includes('description') || roles.includes('parent'));
}

/** A header shows by what it has above the first column of codes: something that is not like them. */
function isUnlike(row: Row, below: Row[]): boolean {
  if (row.cells.some((cell) => /^[\d.-]+$/.test(cell) && /\d/.test(cell))) return false;
  const hasDigit = (text: string): boolean => /\d/.test(text);
  for (const column of indexesTo(widthOf(below))) {
    const [cell = '', codes] = [row.cells[column], cellsOf(below, column)];
    const [{ length } = ''] = codes;
    const even = codes.length > 2 && length < 4 && codes.every((code) => code.length === length);
    if (codes.length === 0 || !(even || codes.every(isCode) || codes.every((code) => /^\S*\d\S*$/.test(code)))) {
      continue;
    }
    if (cell === '') return false;
    if (codes.every(hasDigit) && !hasDigit(cell)) return true;
    if (codes.every(isCode) && !isCode(cell)) return true;
    return (even || !!roleOf(cell)) && codes.every((code) => code.length < cell.length);
  }
  return false;
}

/** Undefined if the row could as well be a value. */
function isForeignHeader(row: Row, below: Row[], separated: boolean): boolean | undefined {
  const [first = '', second = ''] = row.cells;
  if (separated ? filled(row) === 1 : /\s/.test(first)) return false;
  const sample = below.slice(0, SAMPLED_ROWS).filter((other) => !separated || filled(other) > 1);
  if (isUnlike(row, sample)) {
    if (filled(row) > 2 || (separated && row.cells.some(roleOf))) return true;
    return sample.length > 1 && first.length > 2 && row.cells.every(Boolean) ? undefined : false;
  }
  const halfKnown = /^(code|value)$/i.test(first) || /^(description|name|title|label|code)$/i.test(second);
  return separated && halfKnown ? undefined : false;
}

/** Among values alone, such as the states HI, ID and IL. */
function isLikeItsNeighbours(index: number, rows: Row[]): boolean {
  const textAt = (at: number): string => rows[at]?.cells[0] ?? '';
  if (index > 0) return !rows[index - 1]?.setApart && !/\s/.test(textAt(index - 1));
  return (
    rows.length > 1 && rows.every(({ cells: [text = ''] }) => /^[A-Z]+$/.test(text) && text.length === textAt(0).length)
  );
}

/** For a row with one cell, above the first values. */
function isTitle(row: Row, below: Row[], separated: boolean): boolean {
  const [text = ''] = row.cells;
  const values = below.filter((other) => !separated || filled(other) > 1);
  if (values.length === 0) return false;
  const isPhrase = /\s/.test(text) && !values.some(({ cells }) => /\s/.test(cells[0] ?? ''));
  if (separated && (text === '' || isPhrase || row.cells.length === 1)) return true;
  const likeTheRest = separated ? below.some(({ cells }) => !cells[1]) : !isPhrase;
  if (likeTheRest) return false;
  if (row.setApart) return true;
  throw faultAt(
    row.line,
    `holds only ${quote(text)}, which could be a title or a value. Delete a title; above a value, put a header that names the columns`,
  );
}

/** `chosen` is what the user said of the columns: a name shows the header, and a number that a doubtful row is none. */
export function tableOf(allRows: Row[], chosen: string[]): Table {
  // A table need not start in a sheet's first column.
  const margin = allRows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const rows = margin === 0 ? allRows : allRows.map((row) => ({ ...row, cells: row.cells.slice(margin) }));
  const separated = rows.filter(({ cells }) => cells.length > 1).length * 2 >= rows.length;
  const split = (count: number, header?: Row): Table => {
    const repeats = ({ cells }: Row): boolean =>
      separated && !!header?.cells.every((name, column) => name === (cells[column] ?? ''));
    const below = rows.slice(count);
    const body = below.filter((row) => !repeats(row));
    if (body.length === 0) throw badRequest('The file holds no values.');
    return { header, body, headings: [...rows.slice(0, count), ...below.filter(repeats)], margin, separated };
  };

  const top = rows.slice(0, MOST_HEADINGS);
  const inTree = top.findIndex((row) => isInTree(row, rows));
  const candidates = inTree < 0 ? top : top.slice(0, inTree);
  const firstFull = candidates.findIndex((row, index) => filled(row) > 1 || (!separated && index > 0));
  const lone = firstFull < 0 ? candidates.length : firstFull;
  const starts = [...candidates.entries()].filter(([index, row]) => {
    if (!separated && isLikeItsNeighbours(index, rows)) return false;
    // Below rows that could be values, a table starts after a blank row, or with more columns than a list has.
    const widens = filled(row) > 3 && rows.slice(0, index).every((above) => filled(above) < filled(row));
    return index <= lone || rows[index - 1]?.setApart === true || widens;
  });

  const known = starts.find(([, row]) => hasKnownNames(row, separated));
  if (known) return split(known[0] + 1, known[1]);
  const names = chosen.filter((choice) => !/^(\d+|none)$/i.test(choice)).map(wordsOf);
  const named = starts.find(
    ([, row]) => (!separated || filled(row) > 1) && row.cells.some((cell) => names.includes(wordsOf(cell))),
  );
  if (named) return split(named[0] + 1, named[1]);
  const verdicts = starts.map(([index, row]) => ({
    index,
    row,
    isHeader: isForeignHeader(row, rows.slice(index + 1, index + 1 + SAMPLED_ROWS), separated),
  }));
  const foreign = verdicts.find(({ index, row, isHeader }) => isHeader && (index <= lone || filled(row) > 3));
  if (foreign) return split(foreign.index + 1, foreign.row);
  const doubtful = verdicts.find(({ index, isHeader }) => index <= lone && isHeader === undefined);
  if (doubtful && !chosen.some((choice) => /^\d+$/.test(choice))) {
    throw new ColumnDoubt(
      `Line ${doubtful.row.line} could be a header or a value. Choose the value column: by its name if the line is a header, and by its number if it is not.`,
      split(doubtful.index + 1, doubtful.row),
    );
  }
  const below = rows.slice(lone);
  const firstValue = rows.slice(0, lone).findIndex((row) => !isTitle(row, below, separated));
  return split(firstValue < 0 ? lone : firstValue);
}
