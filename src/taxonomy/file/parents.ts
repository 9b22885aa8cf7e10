/** Turns what a parent column holds into values of the file. */
import { quote } from '../../model/errors.js';
import type { Columns } from './columns.js';
import { labelOf, listOf } from './doubt.js';
import { descriptionAt, valueAt, type Entry } from './entries.js';
import type { Table } from './headings.js';
import { faultAt } from './rows.js';
import { describes } from './shapes.js';

/** What a database's export gives a root. */
const NO_PARENT = /^(0|-1?|null|none|n\/a|\\N)$/i;

/** In all of these, the entries are those of the table's rows, one for one. */
export function withRootsUnmarked(entries: Entry[], { body }: Table, referredTo: number, notices: string[]): Entry[] {
  const marks = new Set(entries.map(({ parent }) => parent).filter((parent) => NO_PARENT.test(parent)));
  // 00 may be the parent, with its zeros lost.
  for (const { cells } of marks.size > 0 ? body : []) marks.delete(cells[referredTo]?.replace(/^0+$/, '0') ?? '');
  if (marks.size === 0) return entries;
  notices.push(`The parent ${listOf([...marks].map(quote))} is taken to mean none.`);
  return entries.map((entry) => (marks.has(entry.parent) ? { ...entry, parent: '' } : entry));
}

export function withParentsByKey(entries: Entry[], table: Table, keyColumn: number): Entry[] {
  const byKey = new Map<string, Entry>();
  for (const [index, entry] of entries.entries()) {
    const key = table.body[index]?.cells[keyColumn];
    const earlier = byKey.get(key ?? '');
    if (earlier && earlier.value !== entry.value) {
      throw faultAt(entry.line, `repeats the key ${quote(key ?? '')} of line ${earlier.line}`);
    }
    if (key) byKey.set(key, entry);
  }
  return entries.map((entry) => {
    const parent = entry.parent && byKey.get(entry.parent)?.value;
    if (parent !== undefined) return { ...entry, parent };
    const place = labelOf(table, keyColumn);
    throw faultAt(
      entry.line,
      `gives ${quote(entry.value)} the parent ${quote(entry.parent)}, which is not in ${place}`,
    );
  });
}

/** Lists of subdivisions give AZ-BAB the parent NX, and mean AZ-NX. */
export function withWholeParents(entries: Entry[], notices: string[]): Entry[] {
  const countryOf = ({ value }: Entry): string => /^[A-Z]{2}-/.exec(value)?.[0] ?? '';
  if (!entries.some(countryOf)) return entries;
  const values = new Set(entries.map(({ value }) => value));
  const short = new Set(
    entries.filter((entry) => !values.has(entry.parent) && values.has(countryOf(entry) + entry.parent)),
  );
  if (short.size === 0) return entries;
  notices.push(`A parent is taken to be in its child's country: line ${listOf([...short].map(({ line }) => line))}.`);
  return entries.map((entry) => (short.has(entry) ? { ...entry, parent: countryOf(entry) + entry.parent } : entry));
}

/** A chosen column may hold groups with no rows of their own, as the countries in a list of subdivisions. */
export function withGroups(entries: Entry[], { header, body }: Table, columns: Columns, notices: string[]): Entry[] {
  const values = new Set(entries.map(({ value }) => value));
  if (entries.some(({ parent }) => values.has(parent))) return entries;
  const names = header?.cells ?? [];
  const used = [columns.value, columns.description];
  const described = names.findIndex((_, column) => !used.includes(column) && describes(names, column, columns.parent));
  const groups = new Map<string, Entry>();
  for (const row of body.filter(({ cells }, index) => cells[columns.parent] && entries[index]?.parent)) {
    const value = valueAt(row, columns.parent);
    if (!groups.has(value)) {
      groups.set(value, { line: row.line, value, description: descriptionAt(row, described), parent: '' });
    }
  }
  if (groups.size > 0) {
    notices.push(
      `No parent has a row of its own, so each is added as a value: ${listOf([...groups.keys()].map(quote))}.`,
    );
  }
  return [...groups.values(), ...entries];
}
