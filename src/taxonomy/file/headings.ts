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
  ['parent', /^(\w+ ){0,2}(parent|broader) ?\w*$/],
  ['description', /^(\w+ ){0,3}(description|desc|name|keyname|title|label|text)s?$/],
  ['value', /^(\w+ ){0,3}(value|keyvalue|code|key|id)s?$/],
] as const;

function roleOf(cell: string): (typeof ROLES)[number][0] | undefined {
  const words = cell.toLowerCase().replace(/[\s_-]+/g, ' ');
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

function columnsNamedBy({ cells }: Row, separated: boolean): typeof PLAIN | undefined {
  const roles = cells.map(roleOf);
  const value = roles.indexOf('value');
  const description = roles.indexOf('description');
  const parent = roles.indexOf('parent');
  if (value < 0 || (separated && description < 0 && parent < 0)) return undefined;
  // A column under a name that is not known keeps its usual meaning, unless another column has that.
  const usual = (named: number, index: number): number =>
    named >= 0 ? named : value === 0 && roles[index] === undefined ? index : -1;
  return { value, description: usual(description, 1), parent: usual(parent, 2), width: Math.max(3, cells.length) };
}

/** A header in another language shows by having no digit, above codes that all have one. */
function isForeignHeader(row: Row, below: Row[]): boolean {
  const hasDigit = (text = ''): boolean => /\d/.test(text);
  return (
    below.length > 0 && filled(row) > 2 && !row.cells.some(hasDigit) && below.every(({ cells }) => hasDigit(cells[0]))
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
    const named = columnsNamedBy(row, separated);
    if (named) return split(index + 1, named);
    if (index <= lone && isForeignHeader(row, rows.slice(index + 1))) return split(index + 1);
  }
  const below = rows.slice(lone);
  const firstValue = rows.slice(0, lone).findIndex((row) => !isTitle(row, below, separated));
  return split(firstValue < 0 ? lone : firstValue);
}
