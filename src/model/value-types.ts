/** Types of values that an administrator writes as text: properties and start-up settings. */
import { tryEitherKey } from './v3-keys.js';

export interface ValueType<T> {
  /** What is accepted, to complete "It takes ...". */
  allowed: string;
  /** Undefined for text that is not accepted. */
  parse(text: string): T | undefined;
}

export const flag: ValueType<boolean> = {
  allowed: 'true or false',
  parse: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined),
};

export function wholeNumber(least: number, most: number): ValueType<number> {
  return {
    allowed: `a whole number from ${least} to ${most}`,
    parse: (text) => (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined),
  };
}

export function oneOf<const T extends string>(...values: T[]): ValueType<T> {
  return {
    allowed: `${values.slice(0, -1).join(', ')} or ${values.slice(-1).join('')}`,
    parse: (text) => values.find((value) => value.toLowerCase() === text.toLowerCase()),
  };
}

export function matching(pattern: RegExp, allowed: string): ValueType<string> {
  return { allowed, parse: (text) => (pattern.test(text) ? text : undefined) };
}

export const httpUrl: ValueType<string> = {
  allowed: 'an http or https URL',
  parse: (text) => (/^https?:\/\/[^\s\p{C}]{1,2000}$/iu.test(text) && URL.canParse(text) ? text : undefined),
};

export const LANGUAGE_TAG = /^[a-z]{1,8}(?:-[a-z0-9]{1,8}){0,7}$/i;

function items(text: string, separator: string): string[] {
  return text
    .split(separator)
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

export const tModelKeyList: ValueType<string[]> = {
  allowed: "tModel keys separated by commas, as in 'UUID:...','UUID:...'",
  parse(text) {
    const keys = items(text.replace(/['"]/g, ''), ',').map((item) => tryEitherKey('tModel', item));
    return keys.every((key) => key !== undefined) ? keys : undefined;
  },
};

/** The URL of each tModel's validation service. */
export const validatorList: ValueType<Map<string, string>> = {
  allowed: 'pairs of a tModel key and an http or https URL, as in key,URL;key,URL',
  parse(text) {
    const validators = new Map<string, string>();
    for (const pair of items(text, ';')) {
      const [first = '', ...rest] = pair.split(',');
      const key = tryEitherKey('tModel', first.trim());
      const url = httpUrl.parse(rest.join(',').trim());
      if (key === undefined || url === undefined) return undefined;
      validators.set(key, url);
    }
    return validators;
  },
};
