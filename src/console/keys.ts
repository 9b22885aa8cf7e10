/** The console takes a key in either spelling, and shows a named one where there is one. */
import type { EntityKind } from '../model/entities.js';
import { parseKey, uuidOf } from '../model/keys.js';
import { flawInV3Key, isNamed, parseV3Key, toV2Key, toV3Key, type KeyNames } from '../model/v3-keys.js';

export function looksLikeV3Key(text: string): boolean {
  return /^uddi:/i.test(text);
}

/** The key in the one form of the spelling that it came in. */
export function parseAsSpelled(kind: EntityKind, text: string): string {
  return looksLikeV3Key(text) ? parseV3Key(kind, text) : parseKey(kind, text);
}

export function parseEitherKey(kind: EntityKind, text: string): string {
  return toV2Key(kind, parseAsSpelled(kind, text));
}

/** The UUID of a v3 key, and any other text as it is. */
export function uuidIfV3Key(text: string): string {
  return flawInV3Key(text) === undefined ? uuidOf(toV2Key('business', text)) : text;
}

/** The named v3 key that a v2 key stands for, or else the v2 key. */
export function preferredKey(v2Key: string, names: KeyNames): string {
  const v3Key = toV3Key(v2Key, names);
  return isNamed(v3Key) ? v3Key : v2Key;
}

/** How the keys under a key generator start. */
export function partitionOf(generator: string): string {
  return generator.slice(0, generator.lastIndexOf(':') + 1);
}
