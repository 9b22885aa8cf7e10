/** The simple types of attributes and text. */
import type { EntityKind } from '../model/entities.js';
import { badRequest, quote, UddiError } from '../model/errors.js';
import { parseKey } from '../model/keys.js';
import { cut, isLongerThan, strip } from '../model/text.js';
import { LANGUAGE_TAG } from '../model/value-types.js';

export interface ReadRules {
  /** Refuse unknown, misplaced and missing parts, where the alternative is to read what can be read. */
  strict: boolean;
  /** Over-long text is cut, and an over-long URL refused, unless this says to keep URLs, or everything, whole. */
  keepWhole?: 'urls' | 'all';
  /** Reads keys, in place of `parseKey`. */
  readKey?: (kind: EntityKind, text: string) => string;
  /** An element may hold none of its alternatives, as another registry's binding with no access point does. */
  emptyChoice?: boolean;
  /** The language of a UDDI v1 description that names none. */
  defaultLang?: string;
}

export interface Scalar<T> {
  /** The name of an XML Schema type, or the values of an enumeration. */
  xsd: string | readonly string[];
  parse(text: string, rules: ReadRules): T;
  format(value: T): string;
}

function stringOf(parse: (text: string, rules: ReadRules) => string): Scalar<string> {
  return { xsd: 'string', parse: (text, rules) => parse(strip(text), rules), format: String };
}

/** Not even stripped: for passwords. */
export const verbatim: Scalar<string> = { xsd: 'string', parse: String, format: String };

export const anyText = stringOf(String);

export function textUpTo(limit: number): Scalar<string> {
  return stringOf((text, rules) => (rules.keepWhole === 'all' ? text : cut(text, limit)));
}

export const LONGEST_URL = 4096;

/** A cut URL is a wrong URL, so a long one is refused. */
export const url = stringOf((text, rules) => {
  if (rules.keepWhole || !isLongerThan(text, LONGEST_URL)) return text;
  throw badRequest(`The value is longer than ${LONGEST_URL} characters.`, { subject: text });
});

export const language = stringOf((text, rules) => {
  if (text === '' || rules.keepWhole === 'all' || LANGUAGE_TAG.test(text)) return text;
  throw new UddiError('E_languageError', `${quote(text)} is not a language tag such as en or fr-CA.`, {
    subject: text,
  });
});

export function key(kind: EntityKind): Scalar<string> {
  return stringOf((text, rules) => (rules.readKey ?? parseKey)(kind, text));
}

export function keyOrEmpty(kind: EntityKind): Scalar<string> {
  return stringOf((text, rules) => text && (rules.readKey ?? parseKey)(kind, text));
}

export const integer: Scalar<number> = {
  xsd: 'int',
  parse(text) {
    if (/^[-+]?\d+$/.test(strip(text))) return Number(text);
    throw badRequest(`${quote(text)} is not a whole number.`);
  },
  format: String,
};

export const boolean: Scalar<boolean> = {
  xsd: 'boolean',
  parse(text) {
    if (/^(true|false|1|0)$/.test(strip(text))) return /true|1/.test(text);
    throw badRequest(`${quote(text)} is neither true nor false.`);
  },
  format: String,
};

export const base64: Scalar<Buffer> = {
  xsd: 'base64Binary',
  parse(text) {
    if (/[^a-z\d+/=\s]/i.test(text)) throw badRequest('The value is not base64.');
    return Buffer.from(text, 'base64');
  },
  format: (bytes) => bytes.toString('base64'),
};

export function enumeration<const T extends string>(values: readonly T[]): Scalar<T> {
  return {
    xsd: values,
    parse(text, rules) {
      const given = strip(text);
      const value = values.find((one) => (rules.strict ? one === given : one.toLowerCase() === given.toLowerCase()));
      if (value !== undefined) return value;
      throw badRequest(`${quote(given)} is not one of ${values.join(', ')}.`);
    },
    format: String,
  };
}
