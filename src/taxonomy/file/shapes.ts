/** What a cell or a column looks like, by its name and by what it holds. */
import type { Row } from './rows.js';

const ROLES = [
  ['parent', /^(\w+ ){0,2}(parent|broader)\w*( \w+){0,2}$/],
  ['description', /^(\w+ ){0,3}(description|desc|name|keyname|title|label|text)s?( [a-z]{2}| english)?$/],
  ['value', /^(\w+ ){0,3}(value|keyvalue|code|key|id)s?$|(^| )(alpha|iso) ?[23]$|^(\d+ )?(naics|unspsc|gics) ?\d*$/],
] as const;

const SAMPLED_ROWS = 1000;

export type Role = (typeof ROLES)[number][0];

export function wordsOf(name: string): string {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])|[\s_.():*-]+/g, ' ')
    .trim()
    .toLowerCase();
}

export function roleOf(name: string): Role | undefined {
  const words = wordsOf(name);
  return ROLES.find(([, pattern]) => pattern.test(words))?.[0];
}

/** What a column is about: `segment` for both Segment and Segment Title. */
export function subjectOf(name: string): string {
  return wordsOf(name).replace(/ ?\b(value|code|key|id|description|desc|name|title|label|text)s?$/, '');
}

/** Whether one column of a header has the names for another's codes, as Segment Title has for Segment. */
export function describes(names: string[], column: number, coded: number): boolean {
  const subject = subjectOf(names[coded] ?? '');
  return column !== coded && subject !== '' && subjectOf(names[column] ?? '') === subject;
}

/** The columns that have another column for their names. */
export function describedColumns(names: string[]): number[] {
  const columns = indexesTo(names.length);
  const naming = columns.filter((column) => roleOf(names[column] ?? '') === 'description');
  return columns.filter(
    (column) => !naming.includes(column) && naming.some((other) => describes(names, other, column)),
  );
}

export function filled({ cells }: Row): number {
  return cells.reduce((count, cell) => count + Number(cell !== ''), 0);
}

/** Digits or capitals, and no word. */
export function isCode(cell: string): boolean {
  return /\d/.test(cell) ? !/\s|\p{Ll}{3}/u.test(cell) : /^[A-Z][A-Z._-]*$/.test(cell);
}

/** The cells of a column that are not empty. */
export function cellsOf(rows: Row[], column: number): string[] {
  return rows.map(({ cells }) => cells[column] ?? '').filter(Boolean);
}

export function widthOf(rows: Row[]): number {
  return rows.reduce((widest, { cells }) => Math.max(widest, cells.findLastIndex(Boolean) + 1), 0);
}

export function indexesTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Real lists have a few odd rows. */
export function mostly<T>(items: T[], test: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(test).length >= 0.9 * items.length;
}

export function holdsCodes(rows: Row[], column: number): boolean {
  return mostly(cellsOf(rows.slice(0, SAMPLED_ROWS), column), isCode);
}

export function holdsWords(rows: Row[], column: number): boolean {
  const cells = cellsOf(rows.slice(0, SAMPLED_ROWS), column);
  return cells.filter((cell) => !isCode(cell) || /^\p{L}{4}/u.test(cell)).length * 2 > cells.length;
}

export function distinctIn(rows: Row[], column: number): number {
  return new Set(cellsOf(rows, column)).size;
}

/** Nearly every row has a cell of its own in the column. */
export function tellsRowsApart(rows: Row[], column: number): boolean {
  return distinctIn(rows, column) >= 0.9 * rows.length;
}
