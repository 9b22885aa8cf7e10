/** Fills and asks the word index, with PostgreSQL's text search. */
import { keyFromUuid, uuidOf } from '../../model/keys.js';
import type { WordedKind, WordedRef } from '../../model/word-search.js';
import type { Queryable } from '../database/database.js';
import { all, insertRows, join, literal, sql, type Sql } from '../database/sql.js';

export const MOST_RANKED = 500;
/** If this many entries already hold enough matches, the index is not asked. */
const SAMPLED = 2500;
const STATEMENT_MS = 10_000;

interface RankedEntry extends WordedRef {
  builtIn: boolean;
}

/** The words are tsvectors. */
export interface WordEntry extends RankedEntry {
  nameWords: string;
  words: string;
}

/** Each is a tsquery. */
export interface WordQuery {
  wholeName: string;
  /** Every word as it is. */
  exact: string;
  /** Every word, or one that starts with it. */
  loose: string;
  /** Any such word. */
  any: string;
}

export async function addEntries(db: Queryable, entries: WordEntry[]): Promise<void> {
  const rows = entries.map(({ kind, key, builtIn, nameWords, words }) => ({
    kind,
    key: uuidOf(key),
    built_in: builtIn,
    name_words: nameWords,
    words,
  }));
  await db.query(insertRows('word_entry', rows));
}

/** The classes of match, best first. */
function classesOf({ wholeName, exact, loose }: WordQuery): Sql[] {
  const spellings = [...new Set([exact, loose])];
  return [
    ...[wholeName, ...spellings].map((query) => sql`name_words @@ ${query}::tsquery`),
    ...spellings.map((query) => sql`words @@ ${query}::tsquery`),
  ];
}

/**
 * Within a transaction. The classes are read in turn until there are enough to rank, so a word that every entry holds
 * costs little more than a rare one. One more than MOST_RANKED shows that the list is cut.
 */
export async function rankEntries(db: Queryable, query: WordQuery, kind?: WordedKind): Promise<RankedEntry[]> {
  // Only a bitmap scan can read a GIN index.
  await db.query(sql`
    select set_config('enable_bitmapscan', 'on', true), set_config('enable_seqscan', 'off', true),
      set_config('enable_indexscan', 'off', true), set_config('jit', 'off', true),
      set_config('max_parallel_workers_per_gather', '0', true), set_config('statement_timeout', ${String(STATEMENT_MS)}, true)`);
  const classes = classesOf(query);
  const selects = classes.map((condition, index) => {
    const earlier = classes.slice(0, index).map((better) => sql`not (${better})`);
    const conditions = [condition, ...earlier, ...(kind ? [sql`kind = ${kind}`] : [])];
    const among = (entries: Sql): Sql =>
      sql`select ${literal(index)} as class, * from ${entries} where ${all(conditions)}`;
    // The index reads all of a word's entry before it gives the first match. A whole name is never that common.
    if (index === 0) return among(sql`word_entry`);
    const isCommon = sql`(select count(*) > ${literal(MOST_RANKED)} from (${among(sql`sample`)}) found)`;
    return sql`${among(sql`sample`)} and ${isCommon} union all ${among(sql`word_entry`)} and not ${isCommon}`;
  });
  const rows = await db.query<RankedEntry>(
    sql`
      with sample as materialized (select * from word_entry limit ${literal(SAMPLED)})
      select kind, key, built_in as "builtIn"
      from (${join(selects, ' union all ')} limit ${literal(MOST_RANKED + 1)}) candidates
      order by built_in and class > 0, class, ts_rank(words, ${query.any}::tsquery) desc, length(name_words), kind, key`,
    { replan: true },
  );
  await db.query(sql`select set_config('enable_indexscan', 'on', true), set_config('enable_bitmapscan', 'off', true)`);
  return rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) }));
}
