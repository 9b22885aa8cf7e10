import type { Registry } from '../../context/registry.js';
import { idOf } from '../../model/entity-tree.js';
import type { WordedKind, WordHit, WordHits } from '../../model/word-search.js';
import { MOST_RANKED, rankEntries } from '../../store/catalogue/word-index.js';
import { readWordSources, type WordSource } from '../../store/catalogue/word-sources.js';
import { matchesIn } from './matches.js';
import { queryOf } from './vectors.js';
import { termsOf, type Term } from './words.js';

const LARGEST_PAGE = 100;

export interface WordSearch {
  text: string;
  kind?: WordedKind;
  skip?: number;
  limit: number;
}

function hitOf(source: WordSource, terms: Term[]): WordHit {
  const { kind, key, names, description, businessKey, businessName } = source;
  return { kind, key, name: names[0] ?? '', description, businessKey, businessName, matches: matchesIn(source, terms) };
}

/** The entities that hold all the words, best first. It reads the primary, where the index has just caught up. */
export async function searchWords(registry: Registry, { text, kind, skip = 0, limit }: WordSearch): Promise<WordHits> {
  const terms = termsOf(text);
  const incomplete = !(await registry.wordIndex.catchUp());
  const end = skip + Math.min(limit, LARGEST_PAGE, registry.maxRows);
  return registry.db.snapshot(async (view) => {
    const ranked = await rankEntries(view, queryOf(terms), kind);
    const page = ranked.slice(skip, Math.min(end, MOST_RANKED));
    const hits = new Map<string, WordHit>();
    for await (const sources of readWordSources(view, page)) {
      for (const source of sources) hits.set(idOf(source), hitOf(source, terms));
    }
    // An index that is behind may still list what is gone, or no longer holds the words.
    const items = page.flatMap((entry): WordHit[] => {
      const hit = hits.get(idOf(entry));
      return hit?.matches[0] ? [{ ...hit, builtIn: entry.builtIn || undefined }] : [];
    });
    const next = end < Math.min(ranked.length, MOST_RANKED) ? end : undefined;
    return { items, next, truncated: ranked.length > MOST_RANKED, incomplete };
  });
}
