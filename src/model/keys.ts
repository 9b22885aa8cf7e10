import { parse, v3, v4, v7 } from 'uuid';
import type { EntityKind, EntityRef } from './entities.js';
import { quote, UddiError } from './errors.js';

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export function isUuid(text: string): boolean {
  return UUID.test(text);
}

/** The one spelling of a key: upper-case hex, and for a tModel a lower-case `uuid:` in front. */
export function keyFromUuid(kind: EntityKind, uuid: string): string {
  return kind === 'tModel' ? `uuid:${uuid.toUpperCase()}` : uuid.toUpperCase();
}

export function uuidOf(key: string): string {
  return key.slice(-36);
}

/** Keys rise with time, so that new rows go to the end of each index, which is in memory however large it is. */
export function newKey(kind: EntityKind): string {
  // The time of a version 7 UUID, and the rest of a version 4 one, whose random bytes are fetched in bulk.
  return keyFromUuid(kind, v7({ random: parse(v4()) }));
}

const NAMESPACE_OF_V3_KEYS = '14e3a2b1-3bd8-4cf5-afa6-0d141bf32076';

/** The v2 key that UDDI v3, section 10.1.1, derives from a named key in lower case. */
export function hashedKey(kind: EntityKind, name: string): string {
  return keyFromUuid(kind, v3(name, NAMESPACE_OF_V3_KEYS));
}

/** The key in its one spelling, or undefined if the text is not a key of that kind. */
export function tryKey(kind: EntityKind, text: string): string | undefined {
  const prefix = kind === 'tModel' ? 'uuid:' : '';
  const uuid = text.slice(prefix.length);
  return text.slice(0, prefix.length).toLowerCase() === prefix && isUuid(uuid) ? keyFromUuid(kind, uuid) : undefined;
}

export function parseKey(kind: EntityKind, text: string): string {
  const key = tryKey(kind, text);
  if (key !== undefined) return key;
  const form = kind === 'tModel' ? '"uuid:" followed by a UUID' : 'a UUID with no prefix';
  throw new UddiError('E_invalidKeyPassed', `${quote(text)} is not a ${kind}Key, which is ${form}.`, { keyKind: kind });
}

export function unknownKey({ kind, key }: EntityRef): UddiError {
  return new UddiError('E_invalidKeyPassed', `No ${kind} has the ${kind}Key ${key}.`, { keyKind: kind, subject: key });
}

/** The same, for a key of any kind. */
export function tryAnyKey(text: string): string | undefined {
  return tryKey('tModel', text) ?? tryKey('business', text);
}
