function isSpace(code: number): boolean {
  return code === 0x20 || code === 0x09 || code === 0x0a || code === 0x0d;
}

/** UDDI strips only these four characters; `trim()` would strip more. */
export function strip(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Stripped, and each inner run of white space one space, as UDDI v3 reads text. */
export function collapse(text: string): string {
  return /[\t\n\r]| {2}|^ | $/.test(text) ? strip(text.replace(/[\t\n\r ]+/g, ' ')) : text;
}

/** The form in which UDDI v3 matches and sorts. The database's function `normal` does the same. */
export function normal(text: string): string {
  return collapse(text).normalize('NFC');
}

/** Cuts to a number of characters, never inside one. */
export function cut(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return strip(
    Array.from(text.slice(0, limit * 2))
      .slice(0, limit)
      .join(''),
  );
}

export function isLongerThan(text: string, limit: number): boolean {
  return text.length > limit * 2 || (text.length > limit && Array.from(text).length > limit);
}

/**
 * Text as it looks, however it was typed: accents composed, full-width letters and ligatures plain, and any run of
 * spaces or line breaks one space. The database's function as_typed does the same.
 */
export function asTyped(text: string): string {
  if (!/[^ -~]| {2}/.test(text)) return text;
  return text
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, '')
    .normalize('NFKC')
    .replace(/[\t\n\r \u0085\u1680\u2028\u2029]+/g, ' ');
}

/**
 * The form in which names are compared without regard to case. Turkish İ and ı count as i. It is stored in the search
 * tables, as is `sortKey`, so changing either takes an upgrade of the content.
 */
export function fold(text: string): string {
  return asTyped(text)
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('ß', 'ss')
    .replace(/ı|i\u0307/g, 'i');
}

const LONGEST_INDEXED_BYTES = 1200;

/** An index entry holds two of these, and has a limit that a few characters could pass by expanding. */
export function indexable(text: string, bytes = LONGEST_INDEXED_BYTES): string {
  if (text.length * 3 <= bytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}

/**
 * Names sort by the code points of this: folded, with Latin and Greek accents removed. It maps character by
 * character, so the key of a prefix is a prefix of the key.
 */
export function sortKey(name: string): string {
  return fold(name).replace(/[\u00c0-\u03ff\u1e00-\u1fff]/g, (letter) =>
    letter.normalize('NFD').replace(/[\u0300-\u036f]/g, ''),
  );
}

export function describeSize(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MB` : `${bytes} bytes`;
}
