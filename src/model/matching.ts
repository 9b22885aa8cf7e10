/** How UDDI v3 compares text (section 5.1.6). */
import { normal } from './text.js';

export interface Matching {
  wildcards: boolean;
  anyCase: boolean;
  anyAccents: boolean;
}

/** A character, or a wildcard: for any run of characters, or for one. */
export type Token = string | { wildcard: '%' | '_' };

export function isExact({ wildcards, anyCase, anyAccents }: Matching, text: string): boolean {
  return !anyCase && !anyAccents && !(wildcards && /[%_\\]/.test(text));
}

/** A backslash that escapes nothing stands for itself. */
export function tokensOf(text: string, { wildcards }: Matching): Token[] {
  if (!wildcards) return Array.from(normal(text));
  return Array.from(normal(text).matchAll(/\\([%_\\])|%+|./gsu), ([all, escaped]): Token => {
    if (escaped !== undefined) return escaped;
    return all.startsWith('%') ? { wildcard: '%' } : all === '_' ? { wildcard: '_' } : all;
  });
}

/** The runs of characters between the wildcards. */
export function literalsOf(tokens: Token[]): string[] {
  const literals = [''];
  for (const token of tokens) literals.push(typeof token === 'string' ? `${literals.pop() ?? ''}${token}` : '');
  return literals;
}

const ACCENTS = /[\u0300-\u036f]/g;

function withoutAccents(character: string): string {
  return /[\u00c0-\u03ff\u1e00-\u1fff]/.test(character) ? character.normalize('NFD').replace(ACCENTS, '') : character;
}

/** One character for one, so that `_` still matches ß. Turkish İ and ı count as i. */
function withoutCase(character: string): string {
  const lower = character.replace(/[İı]/, 'i').toLowerCase().replace('ς', 'σ');
  return lower.length === character.length ? lower : character;
}

/** The last code point that has a case. */
const LAST_LETTER = 0x1e943;

const families = new Map<string, Map<string, string[]>>();

/** All the characters that match this one. */
export function variantsOf(character: string, { anyCase, anyAccents }: Matching): string[] {
  const plain = (one: string): string => {
    const bare = anyAccents ? withoutAccents(one) : one;
    return anyCase ? withoutCase(bare) : bare;
  };
  const id = `${anyCase} ${anyAccents}`;
  const family = families.get(id) ?? new Map<string, string[]>();
  if (!families.has(id)) {
    for (let code = 0; code <= LAST_LETTER; code++) {
      const one = String.fromCodePoint(code);
      const head = plain(one);
      if (head !== one) family.set(head, [...(family.get(head) ?? []), one]);
    }
    families.set(id, family);
  }
  const head = plain(character);
  return head === '' ? [] : [head, ...(family.get(head) ?? [])];
}
