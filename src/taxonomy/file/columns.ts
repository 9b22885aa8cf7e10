/** Finds the columns of a table that has one value in a row. */
import { badRequest, quote } from '../../model/errors.js';
import { didYouMean } from '../../support/nearest.js';
import type { ColumnChoices } from '../../model/value-sets.js';
import { labelOf, listOf } from './doubt.js';
import type { Table } from './headings.js';
import { faultAt } from './rows.js';
import {
  cellsOf,
  describedColumns,
  distinctIn,
  filled,
  holdsCodes,
  holdsWords,
  indexesTo,
  mostly,
  roleOf,
  subjectOf,
  tellsRowsApart,
  widthOf,
  wordsOf,
  type Role,
} from './shapes.js';

/** The index of each column, or -1. A row may have no cell from `width` on. */
export interface Columns {
  value: number;
  description: number;
  parent: number;
  width: number;
}

type Chosen = Record<Role, number | undefined>;

const NONE = -1;

function indexOf({ header, body, margin }: Table, role: Role, choice?: string): number | undefined {
  if (choice === undefined) return undefined;
  const names = header?.cells ?? [];
  const exact = indexesTo(names.length).filter((index) => names[index] === choice);
  const alike = indexesTo(names.length).filter((index) => names[index] && wordsOf(names[index]) === wordsOf(choice));
  const [found, namesake] = exact.length > 0 ? exact : alike;
  if (namesake !== undefined) throw badRequest(`Several columns are named ${quote(choice)}. Give its number.`);
  if (found !== undefined) return found;
  if (role !== 'value' && /^none$/i.test(choice)) return NONE;
  const index = /^\d+$/.test(choice) ? Number(choice) - 1 - margin : NONE;
  if (index >= 0 && index < Math.max(names.length, widthOf(body))) return index;
  throw badRequest(`There is no column ${quote(choice)} for the ${role}s.${didYouMean(choice, names.filter(Boolean))}`);
}

/** The column of row keys that the parents refer to, if they do not refer to the values. */
export function keyColumnOf({ header, body }: Table, value: number, parent: number): number | undefined {
  if (!header || parent === NONE) return undefined;
  const parents = [...new Set(cellsOf(body, parent))];
  const foundIn = (column: number): number => {
    const cells = new Set(cellsOf(body, column));
    return parents.filter((one) => cells.has(one)).length;
  };
  // "Parent key" means the column "Key", even where the keys are also codes.
  const meant = wordsOf(header.cells[parent] ?? '').replace(/ ?parent ?/, '');
  const others = indexesTo(header.cells.length).filter((column) => column !== parent);
  const named = others.filter((column) => meant && wordsOf(header.cells[column] ?? '') === meant);
  let best = { column: value, found: 0 };
  for (const column of [...named, value, ...others]) {
    if (best.found === parents.length) break;
    const found = column === NONE ? 0 : foundIn(column);
    const fits = column === value || (found * 2 >= parents.length && tellsRowsApart(body, column));
    if (found > best.found && fits) best = { column, found };
  }
  return best.column === value ? undefined : best.column;
}

/** Such as US, beside US-NH. */
function startsCodesOf({ body }: Table, column: number, other: number): boolean {
  return mostly(body, ({ cells }) => !!cells[column] && !!cells[other]?.startsWith(`${cells[column]}-`));
}

/** A known name wins over an unknown one, though "Id" may be the row's key and "NACE" the code. */
function noteOtherCodes(table: Table, value: number, others: number[], notices: string[]): void {
  const { body } = table;
  const countsRows = (column: number): boolean =>
    [0, 1].some((start) => body.every(({ cells }, index) => cells[column] === String(start + index)));
  const other = others.find(
    (column) =>
      (holdsCodes(body, column) || mostly(cellsOf(body, column), (cell) => /^[a-z]{2,3}$/.test(cell))) &&
      tellsRowsApart(body, column) &&
      !countsRows(column),
  );
  if (other === undefined) return;
  const doubt = countsRows(value) ? 'The values only count the rows' : 'Another column holds codes too';
  notices.push(`${doubt}. If the codes are in ${labelOf(table, other)}, choose it as the value column.`);
}

function valueColumnOf(table: Table, free: number[], parent: number, notices: string[]): number {
  const { header, body } = table;
  const nameOf = (column: number): string => header?.cells[column] ?? '';
  const named = free.filter((column) => roleOf(nameOf(column)) === 'value');
  const coded = free.filter(
    (column) => !roleOf(nameOf(column)) && holdsCodes(body, column) && tellsRowsApart(body, column),
  );
  // A number beside two letters is a country's numeric code, or a row's key.
  const numeric = named.every((column) => mostly(cellsOf(body, column), (cell) => /^\d+$/.test(cell)));
  const lettered = coded.filter(
    (column) => body.length > 1 && mostly(cellsOf(body, column), (cell) => /^[A-Z]{2,3}$/.test(cell)),
  );
  const all = named.length === 0 ? coded : [...named, ...(numeric ? lettered : [])].sort((a, b) => a - b);

  const most = Math.max(...all.map((column) => distinctIn(body, column)));
  let rivals = all.filter(
    (column) => distinctIn(body, column) >= 0.9 * most && !all.some((other) => startsCodesOf(table, column, other)),
  );
  const key = rivals.length === 2 ? keyColumnOf(table, NONE, parent) : undefined;
  if (key !== undefined && rivals.includes(key)) {
    const isRowKey = /\b(key|id)$/.test(wordsOf(nameOf(key)));
    rivals = rivals.filter((column) => (column === key) !== isRowKey);
  }
  const [value, rival] = rivals;
  const line = header?.line ?? 1;
  if (value === undefined) throw faultAt(line, 'is a header, but does not say which column holds the values');
  if (rival !== undefined) {
    const names = listOf(rivals.map((column) => quote(nameOf(column))));
    throw faultAt(line, `has several columns that could hold the values: ${names}`);
  }
  const levels = describedColumns(header?.cells ?? []);
  if (levels.length > 1 && !levels.includes(value) && /^(key|id)$/i.test(nameOf(value))) {
    const names = listOf(levels.map((column) => quote(nameOf(column))));
    throw faultAt(line, `names the levels ${names}, but their codes do not extend each other from left to right`);
  }
  if (!named.includes(value)) notices.push(`The values are from ${labelOf(table, value)}, since it alone holds codes.`);
  const others = free.filter((column) => column !== value && !roleOf(nameOf(column)));
  noteOtherCodes(table, value, others, notices);
  return value;
}

function descriptionColumnOf(table: Table, free: number[], value: number, notices: string[]): number {
  const { header, body } = table;
  const nameOf = (column: number): string => header?.cells[column] ?? '';
  const named = free.filter((column) => roleOf(nameOf(column)) === 'description');
  // Of the value's own names the first wins, as Title does before Description.
  const merit = (column: number): number =>
    ['', subjectOf(nameOf(value))].includes(subjectOf(nameOf(column)))
      ? 4
      : 2 * Number(tellsRowsApart(body, column)) + Number(/\b(en|english)\b/.test(wordsOf(nameOf(column))));
  const merits = new Map(named.length > 1 ? named.map((column) => [column, merit(column)]) : []);
  const [best, ...others] = named.toSorted((a, b) => (merits.get(b) ?? 0) - (merits.get(a) ?? 0));
  if (best !== undefined && others.length > 0) {
    const rest = listOf(
      others.map((column) => quote(nameOf(column))),
      5,
    );
    notices.push(`The descriptions are from ${labelOf(table, best)}. They could also be in ${rest}.`);
  }
  if (best !== undefined) return best;
  const unnamed = free.filter((column) => !roleOf(nameOf(column)));
  if (value === 0 && unnamed.includes(1)) return 1;
  const worded = unnamed.filter((column) => holdsWords(body, column) && cellsOf(body, column).length * 2 > body.length);
  const own = worded.filter((column) => tellsRowsApart(body, column));
  const fitting = own.length > 0 ? own : worded;
  return fitting.find((column) => column > value) ?? fitting.at(-1) ?? NONE;
}

/** A column that is not used and may hold the parents is refused in third place, and mentioned in any other. */
function checkForParents(table: Table, free: number[], value: number, notices: string[]): void {
  const { header, body } = table;
  const values = new Set(cellsOf(body, value));
  const isThird = value === 0 && free.includes(2) && !roleOf(header?.cells[2] ?? '');
  if (header && isThird && cellsOf(body, 2).some((cell) => values.has(cell))) {
    const name = quote(header.cells[2] ?? '');
    throw faultAt(
      header.line,
      `has the column ${name}, which could hold parents. Choose it as the parent column, or choose none`,
    );
  }
  const described = describedColumns(header?.cells ?? []);
  const likely = free.find(
    (column) =>
      startsCodesOf(table, column, value) ||
      (described.includes(column) && !tellsRowsApart(body, column)) ||
      (mostly(cellsOf(body, column), (cell) => values.has(cell)) && distinctIn(body, column) * 2 <= values.size),
  );
  if (likely !== undefined) {
    notices.push(`The parents may be in ${labelOf(table, likely)}. To use them, choose it as the parent column.`);
  }
}

function underHeader(table: Table, names: string[], chosen: Chosen, notices: string[]): Columns {
  const { body } = table;
  const without = (...used: number[]): number[] =>
    indexesTo(names.length).filter((column) => ![...Object.values(chosen), ...used].includes(column));
  // Under names that are not known, three columns are value, description and parent if they can be.
  const values = new Set(cellsOf(body, 0));
  const isPlain =
    !names.some((name, column) => ![undefined, ['value', 'description', 'parent'][column]].includes(roleOf(name))) &&
    !roleOf(names[0] ?? '') &&
    (chosen.value ?? 0) === 0 &&
    widthOf(body) === 3 &&
    cellsOf(body, 2).some((cell) => values.has(cell));

  const parents = without().filter((column) => roleOf(names[column] ?? '') === 'parent');
  const coded = parents.find((column) => !/\b(name|title|description|label)$/.test(wordsOf(names[column] ?? '')));
  const parent = chosen.parent ?? coded ?? parents[0] ?? (isPlain && without().includes(2) ? 2 : NONE);
  const value = chosen.value ?? (isPlain ? 0 : valueColumnOf(table, without(parent), parent, notices));
  const description = chosen.description ?? descriptionColumnOf(table, without(value, parent), value, notices);
  if (parent === NONE && chosen.parent === undefined) {
    checkForParents(table, without(value, description), value, notices);
  }
  return { value, description, parent, width: Math.max(names.length, value + 1, description + 1, parent + 1) };
}

function byPosition(table: Table, chosen: Chosen, notices: string[]): Columns {
  const { body } = table;
  const [first] = body;
  const width = widthOf(body);
  // Eclipse starts each line with the name of the set.
  const hasSetName = body.every(({ cells }) => cells.length > 3 && cells[0] === first?.cells[0]) && width > 2;
  const start = hasSetName && (body.length > 1 || width === 4) ? 1 : 0;
  const isWide = body.filter(({ cells }) => cells.slice(start + 3).some(Boolean)).length * 2 > body.length;
  if (isWide && chosen.value === undefined) {
    throw faultAt(first?.line ?? 1, `starts a table of ${width} columns, and no header says which holds the values`);
  }
  const value = chosen.value ?? start;
  const isFree = (column: number): boolean => ![value, chosen.description, chosen.parent].includes(column);
  const isPlain = !isWide && value === start;
  const plain = (column: number): number => (isPlain && isFree(column) ? column : NONE);
  const description =
    chosen.description ??
    (isPlain ? plain(start + 1) : descriptionColumnOf(table, indexesTo(width).filter(isFree), value, notices));
  if (chosen.value === undefined && body.length > 1 && holdsWords(body, value) && holdsCodes(body, description)) {
    notices.push(`The codes may be in ${labelOf(table, description)}. If so, choose it as the value column.`);
  }
  const reaches = Object.values(chosen).some((column = NONE) => column >= start + 3);
  return {
    value,
    description,
    parent: chosen.parent ?? plain(start + 2),
    width: isWide || reaches ? width : start + 3,
  };
}

export function findColumns(table: Table, choices: ColumnChoices, notices: string[]): Columns {
  const chosen = {
    value: indexOf(table, 'value', choices.valueColumn),
    description: indexOf(table, 'description', choices.descriptionColumn),
    parent: indexOf(table, 'parent', choices.parentColumn),
  };
  if (chosen.value !== undefined && chosen.value === chosen.parent) {
    throw badRequest('One column cannot hold both the values and their parents.');
  }
  // Notes below a table would blur what its columns hold.
  const full = table.body.filter((row) => filled(row) > 1);
  const sample = { ...table, body: full.length * 2 > table.body.length ? full : table.body };
  return table.header ? underHeader(sample, table.header.cells, chosen, notices) : byPosition(sample, chosen, notices);
}
