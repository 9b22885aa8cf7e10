/** The conditions of a find, each as rows of a search table. */
import { uuidOf } from '../../model/keys.js';
import { literalsOf, tokensOf, type Matching } from '../../model/matching.js';
import type { Groups, NamePattern, Search, WholeName } from '../../model/search.js';
import { asTyped, fold, indexable, normal, sortKey } from '../../model/text.js';
import { all, any, identifier, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { nameMatches } from './text-match.js';

/** A criterion as conditions on a search table, any of which may hold, each with an index that gives name order. */
export interface Ranked {
  table: Sql;
  alternatives: Sql[];
  /** How many entities match, if that is kept. Such a list has an index in the order of exact names too. */
  tally?: Sql;
}

export interface Criterion {
  /** Selects the keys of the entities that match. */
  keys: Sql;
  ranked?: Ranked;
  /** Its best plan depends on its values. */
  varies?: boolean;
}

/** Planning time explodes with the number of joins, so conditions past this many are checked row by row instead. */
const MOST_JOINS = 3;

/** That each of the selects has a row. `offset 0` keeps the planner from making a join of one. */
export function allExist(selects: Sql[]): Sql[] {
  return selects.map((select, index) =>
    index < MOST_JOINS ? sql`exists (${select})` : sql`exists (${select} offset 0)`,
  );
}

export type Indexed = 'business' | 'service' | 'tmodel';

export function onTable(name: string, alternatives: Sql[], tally?: Sql): Criterion {
  const table = identifier(name);
  return {
    keys: sql`select key from ${table} m where ${any(alternatives)}`,
    ranked: { table, alternatives, tally },
  };
}

export function tallyOf(table: string, tModelKey: string, keyValue = ''): Sql {
  return sql`(
    select coalesce(sum(entities), 0) from tally where list = (select list_of(${table}, ${uuidOf(tModelKey)}, ${normal(keyValue)})))`;
}

function like(literals: string[]): string {
  return literals.map((literal) => literal.replace(/[\\%_]/g, '\\$&')).join('%');
}

/** Stored names are compared without the spaces around them. */
function trimmed(literals: string[]): string[] {
  const last = literals.length - 1;
  return literals.map((literal, index) => {
    const rest = index === 0 ? asTyped(literal).trimStart() : asTyped(literal);
    // v2 puts a wildcard behind what was typed.
    return index === last || (index === last - 1 && literals[last] === '' && !literal.endsWith(' '))
      ? rest.trimEnd()
      : rest;
  });
}

function inLanguage(lang: string | undefined): Sql[] {
  return lang === undefined ? [] : [sql`starts_with(m.lang, ${lang.toLowerCase()})`];
}

function nameAlternatives({ caseSensitive, lang, ...pattern }: NamePattern): Sql[] {
  const literals = trimmed(pattern.literals);
  const matched = all([
    sql`m.folded like ${like(literals.map((literal) => indexable(fold(literal))))}`,
    ...(caseSensitive ? [sql`as_typed(m.name) like ${like(literals)}`] : []),
    ...inLanguage(lang),
  ]);
  const [start = ''] = literals;
  const [sorted, folded] = [indexable(sortKey(start)), indexable(fold(start))];
  const end = literals.length === 1 ? '' : '\u{10ffff}';
  if (start === '' && end !== '') return [matched];
  // A first name is also the sort name, so its matches are one stretch of the order. Other names can be anywhere.
  return [
    sql`m.sort_name between ${sorted} and ${sorted + end} and ${matched}`,
    sql`m.position > 0 and m.folded between ${folded} and ${folded + end} and ${matched}`,
  ];
}

function matchesEverything({ literals, lang }: NamePattern): boolean {
  return lang === undefined && literals.length > 1 && literals.every((literal) => literal === '');
}

/** Each takes a range of the index. */
const MOST_LEADING_LETTERS = 8;

/** A sort name keeps an accent that no letter is composed with, as in Yoruba, and one may follow any letter. */
function startingLike(literal: string): Sql {
  const letters = Array.from(sortKey(literal).replace(/[\u0300-\u036f]/g, '')).slice(0, MOST_LEADING_LETTERS);
  const start = Array.from(letters.join('').trim());
  const between = (prefix: string[], first: string, last: string): Sql =>
    sql`m.sort_name between ${prefix.join('') + first} and ${prefix.join('') + last}`;
  return any([
    between(start, '', '\u{10ffff}'),
    ...start.map((_, index) => between(start.slice(0, index), '\u0300', '\u0370')),
  ]);
}

/** The folded names narrow the search, and the name itself decides. */
function wholeNameAlternatives({ value, lang }: WholeName, matching: Matching): Sql[] {
  const literals = literalsOf(tokensOf(value, matching));
  const decided = nameMatches(value, matching);
  if (!matching.anyAccents) {
    return nameAlternatives({ literals, caseSensitive: false, lang }).map((near) => sql`${near} and ${decided}`);
  }
  const rest = all([decided, ...inLanguage(lang)]);
  return [sql`${startingLike(literals[0] ?? '')} and ${rest}`, sql`m.position > 0 and ${rest}`];
}

/** Whether the index of names can be entered at one stretch, whatever the letters are. */
function hasStart({ value }: WholeName, matching: Matching): boolean {
  const literals = literalsOf(tokensOf(value, matching));
  return !matching.anyAccents && literals.length <= 2 && literals[0] !== '';
}

export function byNames(entity: Indexed, { names, matching }: Pick<Search, 'names' | 'matching'>): Criterion[] {
  const patterns = names.filter((name) => 'literals' in name);
  const whole = names.filter((name) => 'value' in name);
  const everything = matching?.wildcards && whole.some(({ value, lang }) => lang === undefined && /^%+$/.test(value));
  if (names.length === 0 || everything || patterns.some(matchesEverything)) return [];
  const alternatives = matching
    ? whole.flatMap((name) => wholeNameAlternatives(name, matching))
    : patterns.flatMap(nameAlternatives);
  const varies = matching
    ? whole.some((name) => !hasStart(name, matching))
    : patterns.some(({ literals, lang }) => literals.length > 2 || literals[0] === '' || lang !== undefined);
  return [{ ...onTable(`${entity}_name`, alternatives), varies }];
}

/** Whether a binding implements a tModel of every group. */
export function implementsAll(bindingKey: Sql, groups: Groups<string>): Sql {
  const selects = groups.map(
    (group) => sql`select from fingerprint where binding_key = ${bindingKey} and tmodel_key = any(${uuids(group)})`,
  );
  return all(allExist(selects));
}

/** Services with one binding that implements a tModel of every group. */
export function byFingerprint([first, ...others]: Groups<string>): Criterion[] {
  if (!first) return [];
  const rest = implementsAll(sql`m.binding_key`, others);
  const alternatives = first.map((key) => sql`m.tmodel_key = ${uuidOf(key)} and ${rest}`);
  const [only = '', second] = [...first, ...others.flat()];
  const tally = second === undefined ? tallyOf('fingerprint', only) : undefined;
  return [{ ...onTable('fingerprint', alternatives, tally), varies: others.length > 0 }];
}
