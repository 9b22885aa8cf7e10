/** What a list gains from being known as NAICS, UNSPSC, GICS or ISO 3166. */
import { quote } from '../../model/errors.js';
import { SCHEMES, type Scheme } from '../codes.js';
import { listOf } from './doubt.js';
import type { Entry } from './entries.js';
import { mostly } from './shapes.js';

/** The Census Bureau marks the titles that three countries agree on with a raised T. */
const TRILATERAL = /(?<=[a-z).]) ?T$/;

function parentsByCode({ above }: Scheme, entries: Entry[]): (string | undefined)[] {
  const values = new Set(entries.map(({ value }) => value));
  return entries.map(({ value }) => above(value).find((code) => values.has(code)));
}

/** `mentions` is the set's name and the file's headings. Without a mention, the codes must form a whole tree that the file does not give. */
export function schemeOf(entries: Entry[], mentions: string): Scheme | undefined {
  const mentioned = SCHEMES.filter(({ mention }) => mention.test(mentions));
  const fitting = mentioned.find(({ form }) => entries.some(({ value }) => form.test(value)));
  if (fitting || entries.some(({ parent }) => parent !== '')) return fitting ?? mentioned[0];
  const shown = SCHEMES.find((scheme) => {
    if (!scheme.distinctive || !entries.every(({ value }) => scheme.form.test(value))) return false;
    const parents = parentsByCode(scheme, entries);
    return (
      parents.some(Boolean) && entries.every(({ value }, index) => parents[index] ?? scheme.above(value).length === 0)
    );
  });
  return shown ?? mentioned[0];
}

export function withSchemeSpelling(entries: Entry[], { name, form }: Scheme, notices: string[]): Entry[] {
  const odd = entries.filter(({ value }) => !form.test(value));
  if (!mostly(entries, ({ value }) => form.test(value))) {
    notices.push(
      `These do not look like ${name} codes: ${listOf(
        odd.map(({ value }) => quote(value)),
        5,
      )}.`,
    );
  }
  if (name !== 'NAICS') return entries;
  const marked = entries.filter(({ description }) => TRILATERAL.test(description));
  if (marked[0]) {
    notices.push(
      `The footnote mark T is taken off ${marked.length} of the titles, such as ${quote(marked[0].description)}.`,
    );
  }
  const hyphenated = (code: string): string => code.replace(/^(\d\d) ?[-–—] ?(\d\d)$/, '$1-$2');
  const dashed = entries.map(({ value }) => value).filter((value) => hyphenated(value) !== value);
  if (dashed.length > 0) notices.push(`These ranges are written with a plain hyphen: ${listOf(dashed.map(quote))}.`);
  return entries.map(({ line, value, description, parent }) => ({
    line,
    value: hyphenated(value),
    description: description.replace(TRILATERAL, ''),
    parent: hyphenated(parent),
  }));
}

/** Each value goes under the nearest code above it that the file has. Undefined if that is so for none. */
export function withParentsByCode(entries: Entry[], scheme: Scheme): Entry[] | undefined {
  const parents = parentsByCode(scheme, entries);
  return parents.some(Boolean)
    ? entries.map((entry, index) => ({ ...entry, parent: parents[index] ?? '' }))
    : undefined;
}
