/** Splits text into words. They are stored in the index, so a change here takes a migration that empties `word_index`. */
import { badRequest } from '../../model/errors.js';
import { asTyped, fold, indexable, isLongerThan } from '../../model/text.js';

const LONGEST_WORD_BYTES = 96;
const LONGEST_QUERY = 255;
const MOST_TERMS = 32;
const SHORTEST_PREFIX = 3;

/** In these scripts no space ends a word, so each character counts as one. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
const RUN = new RegExp(String.raw`${UNSPACED}|(?:(?!${UNSPACED})[\p{L}\p{N}]\p{M}*)+`, 'gu');
/** Within refundInvoice, XMLInvoice, invoice2 and 2nd. */
const SEAM = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/u;
/** Latin, Greek and Cyrillic accents, and Hebrew and Arabic vowel signs. */
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]/g;
/** Those that Unicode does not take apart. */
const PLAIN_LETTERS: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', æ: 'ae', œ: 'oe', þ: 'th' };

function plain(word: string): string {
  if (/^\w*$/.test(word)) return word.toLowerCase().slice(0, LONGEST_WORD_BYTES);
  const bare = fold(word).normalize('NFD').replace(ACCENTS, '').normalize('NFC');
  return indexable(
    bare.replace(/[øłđðħæœþ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter),
    LONGEST_WORD_BYTES,
  );
}

export interface Word {
  word: string;
  start: number;
  end: number;
}

/**
 * The words of a text that is `asTyped`. One that is joined of parts gives each part, and then each tail:
 * getRefundInvoice gives get, refund, invoice, refundinvoice and getrefundinvoice.
 */
export function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  for (const { 0: run, index } of text.matchAll(RUN)) {
    const tails: Word[] = [];
    const end = index + run.length;
    let start = index;
    for (const part of run.split(SEAM)) {
      words.push({ word: plain(part), start, end: start + part.length });
      if (start + part.length < end) tails.push({ word: plain(text.slice(start, end)), start, end });
      start += part.length;
    }
    words.push(...tails.reverse());
  }
  return words.filter(({ word }) => word !== '');
}

/** Its words as spaces and punctuation part them, so that neither case nor order matters. */
export function runsIn(text: string): string[] {
  return [...new Set(asTyped(text).match(RUN)?.map(plain))].filter(Boolean).sort();
}

export interface Term {
  word: string;
  /** Any word that starts with this matches too. */
  prefix?: string;
}

function termOf(word: string): Term {
  if (word.length < SHORTEST_PREFIX || /^\d+$/.test(word)) return { word };
  // So that a plural finds its singular.
  return { word, prefix: word.replace(/(?<=\p{L}{3}[^s])s$/u, '') };
}

export function termsOf(query: string): Term[] {
  if (isLongerThan(query, LONGEST_QUERY)) throw badRequest(`A search takes at most ${LONGEST_QUERY} characters.`);
  const words = runsIn(query);
  if (words.length === 0) throw badRequest('A search needs a word, of letters or digits.');
  if (words.length > MOST_TERMS) throw badRequest(`A search takes at most ${MOST_TERMS} words.`);
  return words.map(termOf);
}
