/** Tells a title and a header from the values, and finds the columns. */
import { badRequest, quote } from '../../model/errors.js';
import { faultAt, type Row } from './rows.js';

/** The index of each column, or -1. A row may have no cell from `width` on. */
export interface Columns {
  value: number;
  description: number;
  parent: number;
  width: number;
  /** Most rows have a separator, so a line without one is not a value. */
  separated: boolean;
}

export interface Table {
  headings: Row[];
  columns: Columns;
  body: Row[];
}

const MOST_HEADINGS = 10;
const PLAIN = { value: 0, description: 1, parent: 2, width: 3 };
const ROLES = [
  ['parent', /^(\w+ ){0,2}(parent|broader)\w*( \w+){0,2}$/],
  ['description', /^(\w+ ){0,3}(description|desc|name|keyname|title|label|text)s?$/],
  ['value', /^(\w+ ){0,3}(value|keyvalue|code|key|id)s?$/],
] as const;

function roleOf(cell: string): (typeof ROLES)[number][0] | undefined {
  const words = cell.replace(/(?<=[a-z])(?=[A-Z])|[\s_-]+/g, ' ').toLowerCase();
  return ROLES.find(([, pattern]) => pattern.test(words))?.[0];
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== '').length;
}

/** A table need not start in a sheet's first column. */
function withoutMargin(rows: Row[]): Row[] {
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return margin === 0 ? rows : rows.map((row) => ({ ...row, cells: row.cells.slice(margin) }));
}

/** Whether a row, read as a value, is a parent or has one. Then it is no heading, whatever it says. */
function isInTree(row: Row, rows: Row[]): boolean {
  const [value, , parent] = row.cells;
  return rows.some(({ cells }) => (!!value && cells[2] === value) || (!!parent && cells[0] === parent));
}

function columnsNamedBy({ cells, line }: Row, below: Row[], separated: boolean): typeof PLAIN | undefined {
  const roles = cells.map(roleOf);
  const value = roles.indexOf('value');
  const description = roles.indexOf('description');
  const parent = roles.indexOf('parent');
  if (value < 0 || (separated && description < 0 && parent < 0)) return undefined;
  const named = (index: number): string => quote(cells[index] ?? '');
  const rival = roles.lastIndexOf('value');
  if (rival !== value) {
    throw faultAt(line, `names both ${named(value)} and ${named(rival)}, and either could hold the values. Rename one`);
  }
  const isUnknown = (index: number): boolean => value === 0 && roles[index] === undefined;
  if (parent < 0 && isUnknown(2) && holdsValues(2, below)) {
    throw faultAt(line, `has the column ${named(2)}, which could hold parents. Name it Parent, or delete it`);
  }
  return {
    value,
    description: description < 0 && isUnknown(1) ? 1 : description,
    parent,
    width: Math.max(3, cells.length),
  };
}

function holdsValues(column: number, rows: Row[]): boolean {
  const values = new Set(rows.map(({ cells }) => cells[0]));
  return rows.some(({ cells }) => !!cells[column] && values.has(cells[column]));
}

/** A header with names that are not known shows by having no digit, above codes that all have one. */
function isForeignHeader(row: Row, below: Row[]): boolean {
  const hasDigit = (text = ''): boolean => /\d/.test(text);
  const [value = '', description = ''] = row.cells;
  const halfKnown =
    filled(row) > 1 && (/^(code|value)$/i.test(value) || /^(description|name|title|label)$/i.test(description));
  const unlikeTheRest = below.length > 0 && !row.cells.some(hasDigit) && below.every(({ cells }) => hasDigit(cells[0]));
  if (unlikeTheRest || !halfKnown) return unlikeTheRest && (halfKnown || filled(row) > 2);
  throw faultAt(
    row.line,
    'could be a header or a value. Start with a header that names the columns Value and Description',
  );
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

export function tableOf(allRows: Row[]): Table {
  const rows = withoutMargin(allRows);
  const separated = rows.filter(({ cells }) => cells.length > 1).length * 2 >= rows.length;
  const split = (count: number, columns = PLAIN): Table => {
    if (count === rows.length) throw badRequest('The file holds no values.');
    return { headings: rows.slice(0, count), columns: { ...columns, separated }, body: rows.slice(count) };
  };

  const top = rows.slice(0, MOST_HEADINGS);
  const inTree = top.findIndex((row) => isInTree(row, rows));
  const candidates = inTree < 0 ? top : top.slice(0, inTree);
  const firstFull = candidates.findIndex((row, index) => filled(row) > 1 || (!separated && index > 0));
  const lone = firstFull < 0 ? candidates.length : firstFull;

  for (const [index, row] of candidates.entries()) {
    // Below rows that could be values, only a blank row shows that a table starts.
    if (index > lone && !rows[index - 1]?.setApart) continue;
    if (!separated && isLikeItsNeighbours(index, rows)) continue;
    const named = columnsNamedBy(row, rows.slice(index + 1), separated);
    if (named) return split(index + 1, named);
    if (index <= lone && isForeignHeader(row, rows.slice(index + 1))) return split(index + 1);
  }
  const below = rows.slice(lone);
  const firstValue = rows.slice(0, lone).findIndex((row) => !isTitle(row, below, separated));
  return split(firstValue < 0 ? lone : firstValue);
}
