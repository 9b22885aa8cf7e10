/** Shows why an entity was found. */
import type { WordMatch } from '../../model/word-search.js';
import type { WordSource } from '../../store/catalogue/word-sources.js';
import { textsOf } from './texts.js';
import type { Term, Word } from './words.js';

const MOST_MATCHES = 4;

/** A part comes before the tails that hold it, so the least that explains the term is marked. */
function wordsMatching({ word: whole, prefix }: Term, words: Word[]): Word[] {
  const found: Word[] = [];
  for (const one of words) {
    const matches = prefix === undefined ? one.word === whole : one.word.startsWith(prefix);
    if (matches && !found.some(({ start, end }) => start < one.end && one.start < end)) found.push(one);
  }
  return found;
}

function marksOf(words: Word[]): WordMatch['marks'] {
  const marks: WordMatch['marks'] = [];
  for (const { start, end } of words.toSorted((a, b) => a.start - b.start)) {
    const last = marks.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else marks.push({ start, end });
  }
  return marks;
}

/** The first text that holds each term, and a few more. */
export function matchesIn(source: WordSource, terms: Term[]): WordMatch[] {
  const matches: WordMatch[] = [];
  const unexplained = new Set(terms);
  for (const { field, text, words } of textsOf(source)) {
    const found = terms.map((term) => ({ term, words: wordsMatching(term, words) })).filter((one) => one.words[0]);
    const explains = found.filter(({ term }) => unexplained.delete(term)).length > 0;
    if (explains || (found.length > 0 && matches.length < MOST_MATCHES)) {
      matches.push({ field, text, marks: marksOf(found.flatMap((one) => one.words)) });
    }
    if (unexplained.size === 0 && matches.length >= MOST_MATCHES) break;
  }
  return matches;
}
