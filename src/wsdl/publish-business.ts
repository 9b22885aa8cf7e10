/** Finds the business that a publisher means, and says what is doubtful about making a new one. */
import { distance } from 'fastest-levenshtein';
import { quote } from '../model/errors.js';
import type { BusinessInfo } from '../model/messages.js';
import { cut, fold, sortKey } from '../model/text.js';
import { keyIn, standsFor } from '../model/given-keys.js';
import { findBusinessOf } from '../model/queries.js';
import { WsdlError } from './definitions.js';
import type { WsdlTarget } from './target.js';

export interface ChosenBusiness {
  name: string;
  /** Empty if it has yet to be made. */
  key: string;
  warnings: string[];
}

/** What is left of a key after a careless copy. */
const BROKEN_KEY = /^(uuid:)?\{?([\da-f]{32}|[\da-f]{4,10}(-[\da-f]{3,5}){3}-[\da-f]{4,14})\}?$/i;
const MOST_NAMED = 3;

function ownBusiness(owned: BusinessInfo[], given: string): BusinessInfo | undefined {
  if (given === '') throw new WsdlError('The WSDL defines a service, so name the business that offers it.');
  const key = keyIn(given)?.replace(/^uuid:/i, '');
  if (key !== undefined) {
    const business = owned.find(({ businessKey }) => standsFor(key, businessKey));
    if (!business) throw new WsdlError(`You own no business with the key ${key}.`);
    return business;
  }
  const named = owned.filter(({ names }) => names.some(({ value }) => fold(value.trim()) === fold(given)));
  if (named.length === 0 && BROKEN_KEY.test(given)) {
    throw new WsdlError(`${quote(given)} looks like a key, but a key has groups of 8, 4, 4, 4 and 12 digits.`);
  }
  if (named.length <= 1) return named[0];
  const keys = named.map(({ businessKey }) => businessKey).join(', ');
  throw new WsdlError(`You own ${named.length} businesses named ${quote(given)}. Give the key of one: ${keys}.`);
}

/** A letter or two, accents and punctuation, or a last word such as "Ltd". */
function isSlip(name: string, of: string): boolean {
  const wordsOf = (text: string): string[] => sortKey(text).match(/[\p{L}\p{N}]+/gu) ?? [];
  const [typed, known] = [wordsOf(name), wordsOf(of)];
  const [a, b] = [typed.join(''), known.join('')];
  if (a === '' || b === '') return false;
  const shortest = Math.min(a.length, b.length);
  return (
    distance(a, b) <= (shortest > 3 ? 2 : shortest > 2 ? 1 : 0) ||
    typed.slice(0, -1).join('') === b ||
    known.slice(0, -1).join('') === a
  );
}

function slipWarnings(owned: BusinessInfo[], name: string): string[] {
  return owned
    .flatMap(({ businessKey, names }) => {
      const near = names.find(({ value }) => isSlip(name, value));
      return near ? `${quote(name)} is a new business. Did you mean your ${quote(near.value)}, ${businessKey}?` : [];
    })
    .slice(0, MOST_NAMED);
}

/** In a replicated registry, the business that was meant may be in another node's custody. */
async function namesakeWarnings(target: WsdlTarget, name: string): Promise<string[]> {
  const request = findBusinessOf({ name, findQualifiers: ['exactNameMatch'], maxRows: MOST_NAMED });
  const keys = (await target.findBusiness(request)).businessInfos.map(({ businessKey }) => businessKey);
  return (keys.length === 0 ? [] : await target.getBusinessDetail(keys)).map(
    ({ businessKey, authorizedName = 'another publisher', operator = 'this registry' }) =>
      `${quote(name)} is a new business of yours. The business ${businessKey} has that name too, and belongs to ${authorizedName} at ${operator}.`,
  );
}

export async function chooseBusiness(target: WsdlTarget, owned: BusinessInfo[], given = ''): Promise<ChosenBusiness> {
  const name = cut(given.trim(), 255);
  const own = ownBusiness(owned, name);
  if (own) return { name: own.names[0]?.value ?? name, key: own.businessKey, warnings: [] };
  return { name, key: '', warnings: [...slipWarnings(owned, name), ...(await namesakeWarnings(target, name))] };
}
