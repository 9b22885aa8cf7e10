/** The simple types of UDDI v3. What does not fit one is refused on reading, and made to fit on writing: v2 holds more. */
import type { EntityKind } from '../../model/entities.js';
import { badRequest, quote } from '../../model/errors.js';
import { collapse, cut, isLongerThan, strip } from '../../model/text.js';
import { LANGUAGE_TAG } from '../../model/value-types.js';
import { LONGEST_URL, type ReadRules, type Scalar } from '../scalars.js';
import { isAnyUri, toAnyUri } from './any-uri.js';

const LONGEST_LANGUAGE = 26;

function within(limit: number, text: string, rules: ReadRules): string {
  if (rules.keepWhole === 'all' || !isLongerThan(text, limit)) return text;
  throw badRequest(`The text ${quote(text)} is longer than ${limit} characters.`, { subject: text });
}

function filled(text: string, rules: ReadRules): string {
  if (text !== '' || rules.keepWhole === 'all') return text;
  throw badRequest('The text may not be empty in UDDI v3. Leave the element out.');
}

/** For an attribute, which may be empty. */
export function tokenUpTo(limit: number): Scalar<string> {
  return {
    xsd: 'string',
    parse: (text, rules) => within(limit, collapse(text), rules),
    format: (text) => cut(collapse(text), limit),
  };
}

export function textUpTo(limit: number): Scalar<string> {
  const token = tokenUpTo(limit);
  return { ...token, parse: (text, rules) => filled(token.parse(text, rules), rules) };
}

/** Its white space counts. */
export const instanceParms: Scalar<string> = {
  xsd: 'string',
  parse: (text, rules) => filled(within(8192, text, rules), rules),
  format: (text) => cut(text, 8192),
};

export const uri: Scalar<string> = {
  xsd: 'string',
  parse(source, rules) {
    const text = filled(within(LONGEST_URL, collapse(source), rules), rules);
    if (rules.keepWhole === 'all' || isAnyUri(text)) return text;
    throw badRequest(`${quote(text)} is not a URI.`, { subject: text });
  },
  format: (text) => toAnyUri(collapse(text), LONGEST_URL),
};

export function isLanguage(text: string): boolean {
  return text === '' || (text.length <= LONGEST_LANGUAGE && LANGUAGE_TAG.test(text));
}

export const language: Scalar<string> = {
  xsd: 'string',
  parse(source, rules) {
    const text = strip(source);
    if (rules.keepWhole === 'all' || isLanguage(text)) return text;
    const message = `${quote(text)} is not a language tag, such as en or fr-CA, of up to ${LONGEST_LANGUAGE} characters.`;
    throw badRequest(message, { subject: text });
  },
  format: String,
};

/** Keys pass as they are, unless the rules read them. */
export function key(kind: EntityKind, { mayBeEmpty = false } = {}): Scalar<string> {
  return {
    xsd: 'string',
    parse(source, rules) {
      const text = strip(source);
      return (text === '' && mayBeEmpty) || !rules.readKey ? text : rules.readKey(kind, text);
    },
    format: String,
  };
}

export const timeInstant: Scalar<string> = { xsd: 'dateTime', parse: strip, format: String };
