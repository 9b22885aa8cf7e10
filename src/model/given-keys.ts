/** Keys as any registry spells them: in either case, and from jUDDI 3 with `uddi:` in front. */
import { isUuid } from './keys.js';

export function sameKey(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The key in a text that may be a key or a name. Windows tools show a key in braces. */
export function keyIn(text: string): string | undefined {
  const key = text.trim().replace(/^(uuid:)?\{\s*([^{}\s]+)\s*\}$/i, '$1$2');
  return isUuid(key.replace(/^uuid:/i, '')) || /^uddi:\S+$/i.test(key) ? key : undefined;
}
