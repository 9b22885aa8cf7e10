/** Reads a table whose levels stand side by side, each with a code and a name, as UNSPSC's and GICS's do. */
import { quote } from '../../model/errors.js';
import { listOf } from './doubt.js';
import { checkWidth, descriptionAt, noteValueless, valueAt, type Entry } from './entries.js';
import type { Table } from './headings.js';
import { faultAt, type Row } from './rows.js';
import { filled, holdsCodes, holdsWords, indexesTo, isCode, mostly, roleOf, subjectOf, widthOf } from './shapes.js';

export interface Level {
  value: number;
  description: number;
}

const SAMPLED_ROWS = 500;
const MOST_COLUMNS = 100;

/** 4321 is under 43, 43210000 under 43000000, and US-NH under US. But NOR is not under NO. */
function isUnder(code: string, above: string): boolean {
  return /[\d.-]/.test(code) && code.startsWith(above.replace(/(?<=..)(\.?00)+$/, ''));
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
  return unequal.length * 2 >= pairs.length && mostly(unequal, (pair) => isUnder(...pair));
}

/** From the top down, or none. The codes themselves must show the levels, so the header's language does not matter. */
export function levelsOf({ header, body }: Table): Level[] {
  const rows = body.slice(0, SAMPLED_ROWS).filter((row) => filled(row) > 1);
  const names = header?.cells ?? [];
  if (names.some((name) => roleOf(name) === 'parent')) return [];
  const coded = indexesTo(Math.min(MOST_COLUMNS, widthOf(rows))).filter((column) => holdsCodes(rows, column));
  // Each name follows its code, or each comes before it.
  const chains = [1, -1].flatMap((side) => {
    const named = coded.filter((column) => holdsWords(rows, column + side));
    return named.map((top) => {
      const chain = [top];
      for (const column of named) if (column > top && nestsIn(rows, column, chain.at(-1) ?? top)) chain.push(column);
      return chain.map((value) => ({ value, description: value + side }));
    });
  });
  const paired = (chain: Level[]): number =>
    chain.filter(({ value, description }) => subjectOf(names[value] ?? '') === subjectOf(names[description] ?? ''))
      .length;
  const [longest = []] = chains.sort((a, b) => b.length - a.length || paired(b) - paired(a));
  // Without a header, three columns are value, description and parent.
  return longest.length > 1 && (header !== undefined || widthOf(rows) > 3) ? longest : [];
}

export function entriesOfLevels({ header, body }: Table, levels: Level[], notices: string[]): Entry[] {
  const entries = new Map<string, Entry>();
  const valueless: Row[] = [];
  const renamed = new Set<string>();
  const width = header ? Math.max(header.cells.length, ...levels.map(({ description }) => description + 1)) : Infinity;
  const path: (string | undefined)[] = [];
  for (const row of body) {
    const codes = levels.map(({ value }) => row.cells[value] ?? '');
    if (filled(row) === 1 ? !codes.some(isCode) : !codes.some(Boolean)) {
      valueless.push(row);
      continue;
    }
    checkWidth(row, width);
    for (const [depth, level] of levels.entries()) {
      if (!codes[depth] || codes.indexOf(codes[depth]) < depth) continue;
      const [value, description] = [valueAt(row, level.value), descriptionAt(row, level.description)];
      if (!isCode(value)) throw faultAt(row.line, `has ${quote(value)} where the other lines have a code`);
      const parent = path.slice(0, depth).findLast(Boolean) ?? '';
      if (path[depth] !== value) path.length = depth;
      path[depth] = value;
      const earlier = entries.get(value);
      if (!earlier) entries.set(value, { line: row.line, value, description, parent });
      else if (earlier.parent !== parent) {
        throw faultAt(
          row.line,
          `puts ${quote(value)} under ${quote(parent)}, and line ${earlier.line} under ${quote(earlier.parent)}`,
        );
      } else if (earlier.description === '') earlier.description = description;
      else if (description !== '' && description !== earlier.description) renamed.add(quote(value));
    }
  }
  noteValueless(valueless, notices);
  if (renamed.size > 0)
    notices.push(`These have several descriptions, and the first is kept: ${listOf([...renamed])}.`);
  return [...entries.values()];
}
