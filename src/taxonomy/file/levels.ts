/** Reads a table whose levels stand side by side, each with a code and a name, as UNSPSC's and GICS's do. */
import { quote } from '../../model/errors.js';
import { NAICS_RANGES } from '../codes.js';
import { labelOf, listOf } from './doubt.js';
import { checkWidth, descriptionAt, noteValueless, valueAt, type Entry } from './entries.js';
import type { Table } from './headings.js';
import { faultAt, type Row } from './rows.js';
import {
  cellsOf,
  describedColumns,
  describes,
  filled,
  holdsWords,
  indexesTo,
  isCode,
  roleOf,
  widthOf,
} from './shapes.js';

export interface Level {
  value: number;
  description: number;
}

const SAMPLED_ROWS = 500;
const MOST_COLUMNS = 100;

/** 4321 is under 43, 43210000 under 43000000, and US-NH under US. But NOR is not under NO. */
function isUnder(code: string, above: string): boolean {
  const starts = Object.hasOwn(NAICS_RANGES, above) ? NAICS_RANGES[above] : undefined;
  const stem = above.replace(/\.0$/, '').replace(/(?<=..)(\.?00)+$/, '');
  return /[\d.-]/.test(code) && (starts ?? [stem]).some((start) => code.startsWith(start));
}

/** A damaged cell must not hide a level. It is refused later, with its line. */
function often<T>(items: T[], test: (item: T) => boolean): boolean {
  return items.length > 0 && items.filter(test).length * 2 >= items.length;
}

function nestsIn(rows: Row[], column: number, upper: number): boolean {
  const pairs: [code: string, above: string][] = [];
  let above = '';
  for (const { cells } of rows) {
    // A merged cell is written only in its first row.
    if (cells[upper]) above = cells[upper];
    if (cells[column] && above) pairs.push([cells[column], above]);
  }
  const unequal = pairs.filter(([code, other]) => code !== other);
  return unequal.length * 2 >= pairs.length && often(unequal, (pair) => isUnder(...pair));
}

/** From the top down, or none. The codes themselves must show the levels, so the header's language does not matter. */
export function levelsOf({ header, body }: Table): Level[] {
  const rows = body.slice(0, SAMPLED_ROWS).filter((row) => filled(row) > 1);
  const names = header?.cells ?? [];
  if (names.some((name) => roleOf(name) === 'parent')) return [];
  const coded = indexesTo(Math.min(MOST_COLUMNS, widthOf(rows))).filter((column) =>
    often(cellsOf(rows, column), isCode),
  );
  // Each name follows its code, or each comes before it.
  const chains = [1, -1].flatMap((side) => {
    const named = coded.filter((column) => holdsWords(rows, column + side) || describes(names, column + side, column));
    return named.map((top) => {
      const chain = [top];
      for (const column of named) if (column > top && nestsIn(rows, column, chain.at(-1) ?? top)) chain.push(column);
      return chain.map((value) => ({ value, description: value + side }));
    });
  });
  const paired = (chain: Level[]): number =>
    chain.filter(({ value, description }) => describes(names, description, value)).length;
  const [longest = []] = chains.sort((a, b) => b.length - a.length || paired(b) - paired(a));
  // Without a header, three columns are value, description and parent.
  return longest.length > 1 && (header !== undefined || widthOf(rows) > 3) ? longest : [];
}

function codeAt(row: Row, column: number): string {
  const code = valueAt(row, column);
  if (!isCode(code)) throw faultAt(row.line, `has ${quote(code)} where the other lines have a code`);
  if (/^\d+\.0$|^\d{1,3}([,.]\d{3}){2,}$/.test(code)) {
    throw faultAt(row.line, `has ${quote(code)}, a code that was saved as a number. Format the column as text`);
  }
  return code;
}

export function entriesOfLevels(table: Table, levels: Level[], notices: string[]): Entry[] {
  const { header, body } = table;
  for (const column of describedColumns(header?.cells ?? [])) {
    if (levels.some(({ value }) => value === column)) continue;
    notices.push(`No level is read from ${labelOf(table, column)}, since its codes do not fit the others.`);
  }
  const entries = new Map<string, Entry>();
  const valueless: Row[] = [];
  const renamed = new Set<string>();
  const strays: string[] = [];
  const width = header ? Math.max(header.cells.length, ...levels.map(({ description }) => description + 1)) : Infinity;
  const path: (string | undefined)[] = [];
  for (const row of body) {
    const codes = levels.map(({ value }) => (row.cells[value] === '-' ? '' : (row.cells[value] ?? '')));
    if (filled(row) === 1 ? !codes.some(isCode) : !codes.some(Boolean)) {
      valueless.push(row);
      continue;
    }
    checkWidth(row, width);
    for (const [depth, level] of levels.entries()) {
      const value = codes[depth];
      if (!value || codes.indexOf(value) < depth) continue;
      const description = descriptionAt(row, level.description);
      const parent = path.slice(0, depth).findLast(Boolean) ?? '';
      if (path[depth] !== value) path.length = depth;
      path[depth] = value;
      const earlier = entries.get(value);
      if (!earlier) {
        entries.set(codeAt(row, level.value), { line: row.line, value, description, parent });
        if (parent !== '' && !isUnder(value, parent)) strays.push(quote(value));
      } else if (earlier.parent !== parent) {
        throw faultAt(
          row.line,
          `puts ${quote(value)} under ${quote(parent)}, and line ${earlier.line} under ${quote(earlier.parent)}`,
        );
      } else if (earlier.description === '') earlier.description = description;
      else if (description !== '' && description !== earlier.description) renamed.add(quote(value));
    }
  }
  noteValueless(valueless, notices);
  if (renamed.size > 0) {
    notices.push(`These have several descriptions, and the first is kept: ${listOf([...renamed])}.`);
  }
  if (strays.length > 0) notices.push(`These do not extend the code that they stand under: ${listOf(strays)}.`);
  return [...entries.values()];
}
