/** UDDI v3's comparison of text, in SQL. The database's locale plays no part: each variant of a letter is spelled out. */
import { isExact, tokensOf, variantsOf, type Matching, type Token } from '../../model/matching.js';
import { normal } from '../../model/text.js';
import { sql, type Sql } from '../database/sql.js';

/** Those that no letter has been composed with. */
const LOOSE_ACCENTS = '[\u0300-\u036f]*';

function likeOf(tokens: Token[]): string {
  return tokens.map((token) => (typeof token === 'string' ? token.replace(/[\\%_]/, '\\$&') : token.wildcard)).join('');
}

function regexOf(tokens: Token[], matching: Matching): string {
  const accents = matching.anyAccents ? LOOSE_ACCENTS : '';
  const atoms = tokens.map((token) => {
    if (typeof token !== 'string') return token.wildcard === '%' ? '.*' : `.${accents}`;
    const variants = variantsOf(token, matching).map((one) => one.replace(/[!-/:-@[-`{-~]/, '\\$&'));
    if (variants.length === 0) return '';
    return (variants.length === 1 ? variants.join('') : `[${variants.join('')}]`) + accents;
  });
  return `^${atoms.join('')}$`;
}

/** `text` must be in normal form. */
export function matches(text: Sql, wanted: string, matching: Matching): Sql {
  if (isExact(matching, wanted)) return sql`${text} = ${normal(wanted)}`;
  const tokens = tokensOf(wanted, matching);
  if (!matching.anyCase && !matching.anyAccents) return sql`${text} collate "C" like ${likeOf(tokens)}`;
  return sql`${text} collate "C" ~ ${regexOf(tokens, matching)}`;
}

/** The same for the row `m` of a table of names. Most are folded by lowering their ASCII, and take no regular expression. */
export function nameMatches(wanted: string, matching: Matching): Sql {
  const otherwise = matches(sql`normal(m.name)`, wanted, matching);
  if (matching.anyAccents || /[^ -~]/.test(wanted)) return otherwise;
  const pattern = likeOf(tokensOf(wanted, matching));
  const plainly = matching.anyCase ? sql`m.folded like ${pattern.toLowerCase()}` : sql`m.name like ${pattern}`;
  return sql`case when lower(m.name) = m.folded then ${plainly} else ${otherwise} end`;
}
