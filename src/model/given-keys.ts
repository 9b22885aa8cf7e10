/** Keys as any registry spells them: in either case, and from jUDDI 3 with `uddi:` in front. */
import type { EntityKind } from './entities.js';
import { isUuid, parseKey, uuidOf } from './keys.js';
import { flawInV3Key, parseV3Key, toV2Key } from './v3-keys.js';

export function sameKey(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The key in a text that may be a key or a name. Windows tools show a key in braces. */
export function keyIn(text: string): string | undefined {
  const key = text.trim().replace(/^(uuid:)?\{\s*([^{}\s]+)\s*\}$/i, '$1$2');
  return isUuid(key.replace(/^uuid:/i, '')) || /^uddi:\S+$/i.test(key) ? key : undefined;
}

/** The v2 key for a text in either spelling. A refusal says what is wrong in the spelling that was tried. */
export function parseGivenKey(kind: EntityKind, text: string): string {
  return /^uddi:/i.test(text) ? toV2Key(kind, parseV3Key(kind, text)) : parseKey(kind, text);
}

/** Whether a text is this key, or its v3 spelling. */
export function standsFor(given: string, key: string): boolean {
  return sameKey(given, key) || (flawInV3Key(given) === undefined && sameKey(toV2Key('business', given), uuidOf(key)));
}

/** Each way to read KEY=VALUE with a v3 key, which may itself hold an equals sign. The longest key comes first. */
export function v3PairsIn(text: string): [key: string, value: string][] {
  return Array.from(text.slice(0, 256).matchAll(/=/g), ({ index }): [string, string] => [
    text.slice(0, index),
    text.slice(index + 1),
  ])
    .filter(([key]) => flawInV3Key(key) === undefined)
    .reverse();
}
