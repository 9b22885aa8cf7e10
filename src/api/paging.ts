/** Cursors. One holds a place in the order, not a count, so that paging misses nothing while others publish. */
import { isUuid } from '../model/keys.js';
import type { Position } from '../model/search.js';
import { wholeNumber, type ValueType } from '../model/value-types.js';
import { isXmlText } from '../wire/well-formed.js';
import { single, type Parameter } from './parameters.js';
import { described, list, object, optional, text, type Shape } from './shapes.js';

export interface Listing<T> {
  items: T[];
  nextCursor?: string;
}

const USUAL_LIMIT = 50;
const LARGEST_LIMIT = 1000;
const TIMESTAMP = /^([1-9]\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d{1,6})?[-+](0\d|1[0-5]):[0-5]\d$/;

export function listing<T>(name: string, item: Shape<T>): Shape<Listing<T>> {
  const nextCursor = described(optional(text), 'The cursor of the next page. The last page has none.');
  return object(name, { items: list(item), nextCursor });
}

const givenLimit = single('The most items on a page. The registry may cap it lower.', wholeNumber(1, LARGEST_LIMIT), {
  type: 'integer',
  minimum: 1,
  maximum: LARGEST_LIMIT,
  default: USUAL_LIMIT,
});

export const limit: Parameter<number> = { ...givenLimit, read: (...given) => givenLimit.read(...given) ?? USUAL_LIMIT };

export function writeCursor(parts: string[]): string {
  return Buffer.from(parts.join('\0')).toString('base64url');
}

/** A cursor comes from outside, so `read` checks each part before the database sees it. */
export function cursorParameter<T>(read: (parts: string[]) => T | undefined): Parameter<T | undefined> {
  const type: ValueType<T> = {
    allowed: 'the nextCursor of an earlier page',
    parse(given) {
      const parts = Buffer.from(given, 'base64url').toString().split('\0');
      return parts.every(isXmlText) && writeCursor(parts) === given ? read(parts) : undefined;
    },
  };
  return single('The nextCursor of the page before. Give the other parameters again as they were.', type);
}

/** For a list whose order has no place to hold on to: how many items to skip. */
export const countingCursor = cursorParameter(([skip = '', extra]) =>
  /^\d{1,9}$/.test(skip) && extra === undefined ? Number(skip) : undefined,
);

export function isTimestamp(given: string): boolean {
  const local = TIMESTAMP.exec(given)?.[1];
  // Date.parse takes the 31st of February, and PostgreSQL does not.
  return (
    local !== undefined &&
    !Number.isNaN(Date.parse(`${local}Z`)) &&
    new Date(`${local}Z`).toISOString().startsWith(local)
  );
}

export function partsOf(position: Position | undefined): string[] {
  return position ? [position.key, position.updatedAt, position.sortName] : [];
}

export function positionIn([key = '', updatedAt = '', sortName, extra]: string[]): Position | undefined {
  const valid = isUuid(key) && isTimestamp(updatedAt) && sortName !== undefined && extra === undefined;
  return valid ? { key, updatedAt, sortName } : undefined;
}

export const cursor = cursorParameter(positionIn);

export function pageOf<T>(items: T[], next: Position | undefined): Listing<T> {
  return { items, nextCursor: next && writeCursor(partsOf(next)) };
}
