/** Writes PostgreSQL's tsvector and tsquery. A word holds only letters and digits, so none needs escaping. */
import { createHash } from 'node:crypto';
import { isCanonical } from '../../model/canonical-tmodels.js';
import type { WordField } from '../../model/word-search.js';
import type { WordEntry, WordQuery } from '../../store/catalogue/word-index.js';
import type { WordSource } from '../../store/catalogue/word-sources.js';
import { textsOf } from './texts.js';
import { runsIn, type Term } from './words.js';

const WEIGHTS: Record<WordField, string> = {
  name: 'A',
  operation: 'B',
  identifier: 'B',
  description: 'C',
  namespace: 'D',
  host: 'D',
};

/** Stands for a name of just these words. */
function wholeName(words: string[]): string {
  return `'=${createHash('sha1').update(words.join(' ')).digest('base64url').slice(0, 10)}'`;
}

export function entryOf(source: WordSource): WordEntry {
  const [names, words] = [new Set<string>(), new Map<string, string>()];
  for (const { field, text, words: found } of textsOf(source)) {
    if (field === 'name') names.add(wholeName(runsIn(text)));
    for (const { word } of found) {
      if (field === 'name') names.add(`'${word}'`);
      if (!words.has(word)) words.set(word, `'${word}':${words.size + 1}${WEIGHTS[field]}`);
    }
  }
  return {
    kind: source.kind,
    key: source.key,
    builtIn: isCanonical(source.key),
    nameWords: [...names].join(' '),
    words: [...words.values()].join(' '),
  };
}

export function queryOf(terms: Term[]): WordQuery {
  const loosely = terms.map(({ word, prefix }) => (prefix === undefined ? `'${word}'` : `'${prefix}':*`));
  return {
    wholeName: wholeName(terms.map(({ word }) => word)),
    exact: terms.map(({ word }) => `'${word}'`).join(' & '),
    loose: loosely.join(' & '),
    any: loosely.join(' | '),
  };
}
