/** The `uddi:` keys of UDDI v3 (section 4.4), and the v2 keys that they stand for (section 10.1). */
import { CANONICAL_V3_KEYS } from './canonical-tmodels.js';
import type { EntityKind } from './entities.js';
import { quote, UddiError } from './errors.js';
import { hashedKey, isUuid, keyFromUuid, parseKey, tryKey, uuidOf } from './keys.js';

/** Named keys, by the UUID that each stands for. */
export type KeyNames = ReadonlyMap<string, string>;

const CANONICAL_UUIDS = new Map([...CANONICAL_V3_KEYS].map(([uuid, name]) => [name, uuid]));

const LONGEST_KEY = 255;
const GENERATOR = ':keygenerator';
const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/;
const PART = /^(?:[\w;/?@&=+$,.!~*'()-]|%[\da-f]{2})+$/;

function isHostName(text: string): boolean {
  const labels = text.replace(/\.$/, '').split('.');
  return labels.every((label) => LABEL.test(label)) && /^[a-z]/.test(labels.at(-1) ?? '');
}

/** Why a text is not a v3 key, as a clause. Undefined if it is one. */
export function flawInV3Key(text: string): string | undefined {
  if (text.length > LONGEST_KEY) return `it is longer than ${LONGEST_KEY} characters`;
  const [scheme, root = '', ...parts] = text.toLowerCase().split(':');
  if (scheme !== 'uddi') return 'it does not start with "uddi:"';
  if (/[^!-~]/.test(text)) return 'it holds a space, or a character that is not ASCII';
  if (!isUuid(root) && !isHostName(root)) return '"uddi:" must be followed by a UUID or a host name';
  if (!parts.every((part) => PART.test(part))) return 'a part is empty, or holds a character that a URI may not';
  return parts.slice(0, -1).includes('keygenerator') ? '"keygenerator" may only be its last part' : undefined;
}

/** In lower case, which is its one spelling. */
export function parseV3Key(kind: EntityKind | undefined, text: string): string {
  const flaw = flawInV3Key(text);
  if (flaw === undefined) return text.toLowerCase();
  throw new UddiError('E_invalidKeyPassed', `${quote(text)} is not a UDDI v3 key: ${flaw}.`, {
    keyKind: kind,
    subject: text,
  });
}

/** Any v3 key but a bare UUID. */
export function isNamed(v3Key: string): boolean {
  return !isUuid(v3Key.slice('uddi:'.length));
}

export function isGenerator(v3Key: string): boolean {
  return v3Key.endsWith(GENERATOR) && v3Key !== `uddi${GENERATOR}`;
}

/** The host name or UUID that follows `uddi:`. */
export function rootOf(v3Key: string): string {
  return v3Key.split(':')[1] ?? '';
}

/** The key generator whose partition holds a named key. Undefined for the generator of a whole domain or UUID. */
export function generatorOf(v3Key: string): string | undefined {
  const parts = v3Key.split(':');
  const generator = isGenerator(v3Key);
  if (generator && parts.length === 3) return undefined;
  return parts.slice(0, Math.max(2, parts.length - (generator ? 2 : 1))).join(':') + GENERATOR;
}

export function generatorUnder(uuid: string): string {
  return `uddi:${uuid.toLowerCase()}${GENERATOR}`;
}

/** Whether a key could stand for a name that has to be looked up. Only a version 3 UUID is a hash. */
export function mayHaveName(v2Key: string): boolean {
  return uuidOf(v2Key)[14] === '3' && !CANONICAL_V3_KEYS.has(uuidOf(v2Key));
}

/** `names` must have the key's name if it has one, unless it is canonical. */
export function toV3Key(v2Key: string, names?: KeyNames): string {
  const uuid = uuidOf(v2Key);
  return CANONICAL_V3_KEYS.get(uuid) ?? names?.get(uuid) ?? `uddi:${uuid.toLowerCase()}`;
}

/** jUDDI lets a publisher choose a scheme other than `uddi:`. */
export function isV3Key(text: string): boolean {
  return /^(?!uuid:)[^:]+:/i.test(text);
}

/** Reads a key of either version. */
export function toV2Key(kind: EntityKind, text: string): string {
  if (!isV3Key(text)) return parseKey(kind, text);
  const key = text.toLowerCase();
  const rest = key.replace(/^uddi:/, '');
  return keyFromUuid(kind, isUuid(rest) ? rest : (CANONICAL_UUIDS.get(key) ?? hashedKey('business', key)));
}

/** The v2 key for a text in either spelling, or undefined if it is in neither. */
export function tryEitherKey(kind: EntityKind, text: string): string | undefined {
  return flawInV3Key(text) === undefined ? toV2Key(kind, text) : tryKey(kind, text);
}

/** The UUID of a v2 key that is in braces, or that lacks `uuid:` or has it wrongly, as older tools write them. */
export function uuidInLooseKey(text: string): string | undefined {
  const uuid = text
    .replace(/^\{(.*)\}$/, '$1')
    .replace(/^uuid:/i, '')
    .replace(/^\{(.*)\}$/, '$1');
  return isUuid(uuid) ? uuid : undefined;
}

/** A UDDI v3 registry may have let any text be a key. One that has no other meaning stands for its hash. */
export function anyImportedKey(kind: EntityKind, text: string): string {
  return tryImportedKey(kind, text) ?? hashedKey(kind, text.toLowerCase());
}

/** Reads a key of either version, however another registry spelled it. */
export function tryImportedKey(kind: EntityKind, text: string): string | undefined {
  const uuid = uuidInLooseKey(text);
  if (uuid !== undefined) return keyFromUuid(kind, uuid);
  return isV3Key(text) ? toV2Key(kind, text) : undefined;
}
