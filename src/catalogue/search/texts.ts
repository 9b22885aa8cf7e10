/** What is searched of an entity, for indexing it and for showing what matched. */
import { domainToUnicode } from 'node:url';
import { asTyped } from '../../model/text.js';
import { WORD_FIELDS, type WordField } from '../../model/word-search.js';
import type { WordSource } from '../../store/catalogue/word-sources.js';
import { runsIn, wordsIn, type Word } from './words.js';

/** Of each field. Together they fit in the megabyte that a tsvector holds. */
const MOST_WORDS = { operation: 5000, other: 1000 };

export interface Text {
  field: WordField;
  text: string;
  words: Word[];
}

/** Never the rest of an address, which may hold a password. */
function hostOf(address: string): string {
  if (!URL.canParse(address)) return '';
  const { protocol, hostname, pathname } = new URL(address);
  return protocol === 'mailto:' ? pathname.replace(/.*@/s, '') : domainToUnicode(hostname) || hostname;
}

function textOf(field: WordField, text: string): Text {
  const words = wordsIn(text);
  // Numbers such as 12-345-6789 are also written without their dashes.
  const joined = field === 'identifier' ? runsIn(text.replace(/[^\p{L}\p{M}\p{N}]/gu, '')) : [];
  return { field, text, words: [...words, ...joined.map((word) => ({ word, start: 0, end: text.length }))] };
}

/** In the order of WORD_FIELDS. */
export function* textsOf(source: WordSource): Generator<Text> {
  const values: Record<WordField, string[]> = {
    name: source.names,
    operation: source.operations,
    identifier: source.identifiers,
    description: source.descriptions,
    namespace: source.namespaces,
    host: source.addresses.map(hostOf),
  };
  for (const field of WORD_FIELDS) {
    let left = MOST_WORDS[field === 'operation' ? field : 'other'];
    for (const value of new Set(values[field])) {
      const text = textOf(field, asTyped(value));
      left -= text.words.length;
      if (left < 0) break;
      yield text;
    }
  }
}
