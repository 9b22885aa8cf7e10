/** The differences between two JSON values, as the places to set or clear in the first. */
import { isObject, type Properties } from './walk.js';

export interface Amendment {
  path: string[];
  /** Undefined clears the place. */
  value?: unknown;
}

export function amendmentsFrom(rough: unknown, exact: unknown, path: string[] = []): Amendment[] {
  if (rough === exact) return [];
  const shortened = Array.isArray(rough) && Array.isArray(exact) && rough.length > exact.length;
  if (!isObject(rough) || !isObject(exact) || shortened) return [{ path, value: exact }];
  return Object.keys({ ...rough, ...exact }).flatMap((step) =>
    amendmentsFrom(rough[step], exact[step], [...path, step]),
  );
}

/** In place. False if the amendment names no place in the value. */
export function amend(target: unknown, { path, value }: Amendment): boolean {
  const own = (holder: unknown, step: string): unknown =>
    isObject(holder) && Object.hasOwn(holder, step) && holder[step];
  const holder = path.slice(0, -1).reduce(own, target);
  const last = path.at(-1);
  if (!isObject(holder) || last === undefined || !hasPlace(holder, last, value)) return false;
  if (value === undefined) Reflect.deleteProperty(holder, last);
  else holder[last] = value;
  return true;
}

/** A list may grow by one, and gets no holes. */
function hasPlace(holder: Properties, step: string, value: unknown): boolean {
  if (!Array.isArray(holder)) return !(step in Object.prototype);
  return /^\d+$/.test(step) && Number(step) <= holder.length && value !== undefined;
}
