/** The find qualifiers of UDDI v3 (section 5.1.4). */
import { quote, UddiError } from '../model/errors.js';
import type { Sought } from './qualifiers-v2.js';

/** Of each line, a find may have one. */
const EXCLUSIVE = [
  ['andAllKeys', 'orAllKeys', 'orLikeKeys'],
  ['combineCategoryBags', 'serviceSubset', 'bindingSubset'],
  ['sortByNameAsc', 'sortByNameDesc'],
  ['sortByDateAsc', 'sortByDateDesc'],
  ['caseSensitiveSort', 'caseInsensitiveSort'],
  ['binarySort', 'UTS-10'],
  ['caseSensitiveMatch', 'caseInsensitiveMatch'],
  ['diacriticSensitiveMatch', 'diacriticInsensitiveMatch'],
  ['exactMatch', 'approximateMatch'],
  ['exactMatch', 'caseInsensitiveMatch'],
  ['exactMatch', 'diacriticInsensitiveMatch'],
  ['signaturePresent'],
  ['suppressProjectedServices'],
] as const;

export type Qualifier = (typeof EXCLUSIVE)[number][number];

const ALL = [...new Set<Qualifier>(EXCLUSIVE.flat())];

/** Those that apply to some finds only, where applying them to another would change it. */
const APPLIES_TO: Partial<Record<Qualifier, Sought[]>> = {
  combineCategoryBags: ['business', 'service'],
  serviceSubset: ['business'],
  bindingSubset: ['business', 'service'],
};

/** The short name and the tModelKey, in lower case. Chapter 11 says `diacritics`. */
const BY_SPELLING = new Map(
  ALL.flatMap((qualifier) => {
    const partition = qualifier === 'binarySort' || qualifier === 'UTS-10' ? 'sortorder' : 'findqualifier';
    const names = [qualifier, qualifier.replace('diacritic', 'diacritics')].map((name) => name.toLowerCase());
    const spellings = names.flatMap((name) => [name, `uddi:uddi.org:${partition}:${name}`]);
    return spellings.map((spelling) => [spelling, qualifier] as const);
  }),
);

function unsupported(name: string): UddiError {
  const known = ALL.filter((qualifier) => qualifier !== 'UTS-10').join(', ');
  return new UddiError('E_unsupported', `The findQualifier ${quote(name)} is not supported. These are: ${known}.`);
}

/** A known qualifier that does not apply to what is sought is ignored. */
export function readQualifiers(names: string[], sought: Sought): Set<Qualifier> {
  const given = new Set<Qualifier>();
  for (const name of names) {
    const qualifier = BY_SPELLING.get(name.toLowerCase());
    if (!qualifier) throw unsupported(name);
    given.add(qualifier);
  }
  for (const line of EXCLUSIVE) {
    const clash = line.filter((qualifier) => given.has(qualifier));
    if (clash.length < 2) continue;
    throw new UddiError('E_invalidCombination', `The findQualifiers ${clash.join(' and ')} exclude each other.`);
  }
  if (given.has('UTS-10')) throw unsupported('UTS-10');
  return new Set([...given].filter((qualifier) => APPLIES_TO[qualifier]?.includes(sought) ?? true));
}
