/** A form as it stands: the text of each field by its path, such as `contacts.0.personName`. Nothing in it is checked. */
import type { EntityRef, KeyedReference } from '../../model/entities.js';
import { badRequest } from '../../model/errors.js';
import { uuidOf, tryAnyKey } from '../../model/keys.js';
import { uuidIfV3Key } from '../keys.js';

const MOST_ROWS = 5000;
const ROW_ID = /^(?:new)?\d{1,6}$/;

/** The same for every spelling of a key, and whatever the case. */
function essenceOf(text: string): string {
  return (tryAnyKey(text) ? uuidOf(text) : uuidIfV3Key(text)).toLowerCase();
}

export class Draft {
  private readonly fields = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly counted = new Set<string>();
  private rowCount = 0;
  /** Why a field was refused, by its path. */
  readonly problems = new Map<string, string>();
  /** The path of the row or list that the user is working on. */
  focus = '';

  text(path: string): string {
    return this.fields.get(path) ?? '';
  }

  has(path: string): boolean {
    return this.fields.has(path);
  }

  /** The text of a field that goes into the entity. */
  take(path: string): string {
    this.taken.add(path);
    return this.text(path);
  }

  /** Marks the fields that hold the value which the registry refused. */
  blame(subject: string, problem: string): void {
    for (const path of this.taken) {
      if (essenceOf(this.text(path).trim()) === essenceOf(subject)) this.problems.set(path, problem);
    }
  }

  /** The tModelKey at a path, with any keyValue that is beside it. */
  referenceAt(path: string): KeyedReference {
    return { tModelKey: this.text(path), keyValue: this.text(path.replace(/tModelKey$/, 'keyValue')) };
  }

  references(): KeyedReference[] {
    return [...this.fields.keys()].filter((path) => path.endsWith('.tModelKey')).map((path) => this.referenceAt(path));
  }

  redirectors(): EntityRef[] {
    return [{ kind: 'binding', key: this.text('hostingRedirector.bindingKey') }];
  }

  set(path: string, text: string): void {
    this.fields.set(path, text);
  }

  /** The fields that were posted replace what is here; the others stay. */
  overlay(posted: URLSearchParams): void {
    for (const [path, text] of posted) this.set(path, text);
  }

  /** A list's own field names its rows. A stored row goes by its index, and an added one by `new` and a number. */
  rows(path: string): string[] {
    const ids = [...new Set(this.text(path).split(' ', MOST_ROWS + 1))].filter((id) => ROW_ID.test(id));
    if (!this.counted.has(path)) this.rowCount += ids.length;
    this.counted.add(path);
    // A few bytes name a row, and drawing one takes thousands.
    if (this.rowCount > MOST_ROWS) throw badRequest(`A form holds at most ${MOST_ROWS} rows. Use the publishing API.`);
    return ids;
  }

  setRows(path: string, ids: string[]): void {
    this.set(path, ids.join(' '));
  }

  /** Returns the path of the new row. */
  addRow(path: string): string {
    const rows = this.rows(path);
    const id = `new${Math.max(0, ...rows.map((row) => Number(row.replace('new', '')))) + 1}`;
    this.setRows(path, [...rows, id]);
    return `${path}.${id}`;
  }

  removeRow(path: string, id: string): void {
    this.setRows(
      path,
      this.rows(path).filter((row) => row !== id),
    );
    for (const field of this.fields.keys()) if (field.startsWith(`${path}.${id}.`)) this.fields.delete(field);
  }

  /** Something at or under the path was refused, or has just been added. */
  needsAttention(path: string): boolean {
    return [this.focus, ...this.problems.keys()].some((one) => one === path || one.startsWith(`${path}.`));
  }
}
