/** One row to one value. */
import { quote } from '../../model/errors.js';
import { cut, isLongerThan } from '../../model/text.js';
import type { Value } from '../../model/value-sets.js';
import type { Columns } from './headings.js';
import { faultAt, type Row } from './rows.js';

export interface Entry extends Value {
  line: number;
  /** Empty for a root. */
  parent: string;
}

const LONGEST = 255;

function checkValue(value: string, line: number): void {
  if (value === '') throw faultAt(line, 'has no value');
  if (isLongerThan(value, LONGEST)) throw faultAt(line, `has a value longer than a keyValue's ${LONGEST} characters`);
  if (/[\t\n]/.test(value)) throw faultAt(line, `has a tab or a line break inside the value ${quote(value)}`);
  if (/^\d([.,]\d+)?E\+\d\d$/.test(value)) {
    throw faultAt(line, `has the value ${value}, a code that a spreadsheet has rounded. Format the column as text`);
  }
}

function onOneLine(text: string): string {
  return text.replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space));
}

export function entryOf({ line, cells }: Row, columns: Columns): Entry {
  const extra = cells.slice(columns.width).find((cell) => cell !== '');
  if (extra !== undefined) {
    throw faultAt(
      line,
      `has more than ${columns.width} cells, so ${quote(extra)} is left over. The cells are value, description and parent; put one that holds the separator in double quotes`,
    );
  }
  if (columns.separated && cells.length === 1) {
    throw faultAt(
      line,
      `has no separator: ${quote(cells.join(''))}. Write value, description and parent as the other lines do`,
    );
  }
  const value = cells[columns.value] ?? '';
  checkValue(value, line);
  if (!columns.separated && value.includes('|')) throw faultAt(line, 'has a separator, which the other lines lack');
  const parent = cells[columns.parent] ?? '';
  const description = cut(onOneLine(cells[columns.description] ?? ''), LONGEST);
  return { line, value, description, parent: parent === value ? '' : parent };
}
