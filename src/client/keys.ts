/** Keys as any registry spells them: in either case, and from jUDDI 3 with `uddi:` in front. */
import { isUuid } from '../model/keys.js';

export function sameKey(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Tells a key from a name, where either may be given. */
export function looksLikeKey(text: string): boolean {
  return isUuid(text.replace(/^uuid:/i, '')) || /^uddi:\S+$/i.test(text);
}
