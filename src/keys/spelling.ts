/** Gives what the registry says the v3 spelling of its keys. */
import type { EntityKind } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { placesIn } from '../model/key-places.js';
import { tryAnyKey, uuidOf } from '../model/keys.js';
import { KEY_IN_TEXT } from '../model/shown-keys.js';
import { isNamed, isV3Key, mayHaveName, toV3Key, tryEitherKey, type KeyNames } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readKeyNames } from '../store/entities/key-names.js';
import { keyValuesAmong } from './values.js';

const NONE: KeyNames = new Map();

/** What `toV3Key` needs to know about these v2 keys. Most need no statement. */
export async function namesOf(db: Queryable, keys: string[], known = NONE): Promise<KeyNames> {
  const unknown = new Set(keys.filter((key) => mayHaveName(key) && !known.has(uuidOf(key))));
  return unknown.size === 0 ? known : new Map([...known, ...(await readKeyNames(db, [...unknown]))]);
}

/** For a text that may be a key in either spelling, or a name. A name can look like a named key that nothing has. */
export async function tryKnownKey(db: Queryable, kind: EntityKind, text: string): Promise<string | undefined> {
  const key = tryEitherKey(kind, text);
  if (key === undefined || !isV3Key(text) || !isNamed(text)) return key;
  return toV3Key(key, await namesOf(db, [key])) === text.toLowerCase() ? key : undefined;
}

/** Respells, in place, every key of an entity or a reply, those in keyValues too. */
export async function spellInV3<T>(db: Queryable, message: T, known = NONE): Promise<T> {
  const { keys, values } = placesIn(message);
  const keyValues = await keyValuesAmong(
    db,
    values.filter(({ text }) => tryAnyKey(text) !== undefined),
    message,
  );
  const places = [...keys, ...keyValues.map((one) => ({ ...one, text: one.text.toUpperCase() }))];
  const names = await namesOf(
    db,
    places.map(({ text }) => text),
    known,
  );
  for (const { holder, property, text } of places) holder[property] = toV3Key(text, names);
  return message;
}

/** The same refusal, naming its keys as a v3 client knows them. */
export async function refusalInV3(db: Queryable, error: unknown, known = NONE): Promise<unknown> {
  if (!(error instanceof UddiError)) return error;
  const names = await namesOf(db, error.message.match(KEY_IN_TEXT) ?? [], known).catch(() => known);
  const message = error.message.replace(KEY_IN_TEXT, (key) => toV3Key(key, names));
  return new UddiError(error.details.codeInV3 ?? error.code, message, error.details);
}
