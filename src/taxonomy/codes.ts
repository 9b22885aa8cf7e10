/** What is known about the codes of NAICS, UNSPSC and their like without a list of them. */
import { CANONICAL } from '../model/canonical-tmodels.js';

const NAICS = new Set<string>([CANONICAL.naics1997, CANONICAL.naics2002, CANONICAL.naics2017]);
const UNSPSC = new Set<string>([CANONICAL.unspsc, CANONICAL.unspsc31, CANONICAL.unspsc6]);

/** Three sectors span several two-digit codes, and lists name them either way. */
export const NAICS_RANGES: Record<string, string[]> = {
  '31-33': ['31', '32', '33'],
  '44-45': ['44', '45'],
  '48-49': ['48', '49'],
};

/** Segment, family, class and commodity, and at times a business function: pairs of digits, bare or dotted. */
const UNSPSC_CODE = /^[1-9]\d(?:(?:\d\d){3,4}|(?:\.\d\d){3,4})$/;

/** A well-known kind of code. */
export interface Scheme {
  name: string;
  /** How a tModel's name or a file's heading mentions it. */
  mention: RegExp;
  form: RegExp;
  /** Its codes are not easily taken for others. */
  distinctive: boolean;
  /** The codes that could stand above one, nearest first. */
  above: (code: string) => string[];
}

function prefixesOf(code: string): string[] {
  if (!/^\d{3,8}$/.test(code)) return [];
  return Array.from({ length: code.length - 2 }, (_, index) => code.slice(0, -1 - index));
}

function aboveUnspsc(code: string): string[] {
  const pairs = UNSPSC_CODE.test(code) ? (code.match(/\d\d/g) ?? []) : [];
  return [4, 3, 2, 1]
    .filter((kept) => pairs.slice(kept).some((pair) => pair !== '00'))
    .flatMap((kept) => unspscSpellings(pairs.slice(0, kept).join('').padEnd(8, '0')));
}

export const SCHEMES: Scheme[] = [
  {
    name: 'NAICS',
    mention: /naics/i,
    form: /^((11|2[1-3]|3[1-3]|4[1-589]|5[1-6]|6[12]|7[12]|81|9[12])\d{0,4}|[34]\d ?[-–—] ?[34]\d)$/,
    distinctive: true,
    above: (code) => [...prefixesOf(code), ...(/^\d+$/.test(code) ? naicsSpellings(code.slice(0, 2)) : [])],
  },
  { name: 'UNSPSC', mention: /unspsc/i, form: UNSPSC_CODE, distinctive: true, above: aboveUnspsc },
  { name: 'GICS', mention: /(?<![a-z])gics/i, form: /^(\d\d){1,4}$/, distinctive: false, above: prefixesOf },
  {
    name: 'ISO 3166',
    mention: /iso-ch:3166/i,
    form: /^(World|[A-Z]{2}(-[A-Z\d]{1,3})?)$/,
    distinctive: false,
    above: (code) => (/^[A-Z]{2}-/.test(code) ? [code.slice(0, 2)] : []),
  },
];

function unspscSpellings(code: string): string[] {
  const pairs = code.match(/\d\d/g) ?? [];
  const commodity = pairs.slice(0, 4);
  const forms = (pairs[4] ?? '00') === '00' ? [commodity, [...commodity, '00']] : [pairs];
  return forms.flatMap((form) => [form.join(''), form.join('.')]);
}

function naicsSpellings(code: string): string[] {
  return Object.entries(NAICS_RANGES).flatMap(([range, parts]) => {
    if (code === range) return parts;
    return parts.includes(code) ? [range] : [];
  });
}

/** The value, and then the other ways in which a list may spell it. */
export function spellingsOf(tModelKey: string, value: string): string[] {
  if (UNSPSC.has(tModelKey) && UNSPSC_CODE.test(value)) return [...new Set([value, ...unspscSpellings(value)])];
  return NAICS.has(tModelKey) ? [value, ...naicsSpellings(value)] : [value];
}

/** The subsector that a longer NAICS code falls under. */
export function subsectorOf(tModelKey: string, value: string): string | undefined {
  return NAICS.has(tModelKey) && /^\d{4,6}$/.test(value) ? value.slice(0, 3) : undefined;
}

export function isUnspscCode(tModelKey: string, value: string): boolean {
  return UNSPSC.has(tModelKey) && UNSPSC_CODE.test(value);
}

/** What an incomplete list accepts, to complete "It takes ...". */
export function acceptedWithoutList(tModelKey: string): string {
  return UNSPSC.has(tModelKey)
    ? 'any well-formed code, such as 10101501 or 10.10.15.01.00'
    : 'a listed sector or subsector, or a code of up to six digits under a listed subsector';
}

/** Whether a list takes a value. `has` says whether it holds a string, and is asked only about `candidatesFor`. */
export function isAccepted(
  tModelKey: string,
  value: string,
  complete: boolean,
  has: (listed: string) => boolean,
): boolean {
  if (spellingsOf(tModelKey, value).some(has)) return true;
  return !complete && (isUnspscCode(tModelKey, value) || has(subsectorOf(tModelKey, value) ?? value));
}

/** The listed values that could vouch for a value. */
export function candidatesFor(tModelKey: string, value: string): string[] {
  return spellingsOf(tModelKey, value).concat(subsectorOf(tModelKey, value) ?? []);
}
