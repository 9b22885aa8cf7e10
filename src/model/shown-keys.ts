/** Keys as people are shown them: by the name that their publisher chose, or else in their v2 spelling. */
import { uuidOf } from './keys.js';
import { toV2Key, type KeyNames } from './v3-keys.js';

/** A v2 key as the registry writes it in a sentence. */
export const KEY_IN_TEXT = /(?:uuid:)?[\dA-F]{8}(?:-[\dA-F]{4}){3}-[\dA-F]{12}/g;

export function namesFrom(namedKeys: string[] = []): KeyNames {
  return new Map(namedKeys.map((name) => [toV2Key('business', name), name]));
}

export function shownKey(v2Key: string, names: KeyNames): string {
  return names.get(uuidOf(v2Key)) ?? v2Key;
}

export function withShownKeys(text: string, names: KeyNames): string {
  return text.replace(KEY_IN_TEXT, (key) => shownKey(key, names));
}
