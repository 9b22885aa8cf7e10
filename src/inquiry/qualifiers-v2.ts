/** The find qualifiers of UDDI v2. */
import { quote, UddiError } from '../model/errors.js';

export type Sought = 'business' | 'service' | 'tModel' | 'binding' | 'related';

const NAMED: Sought[] = ['business', 'service', 'tModel'];

const APPLIES_TO = {
  exactNameMatch: NAMED,
  caseSensitiveMatch: NAMED,
  sortByNameAsc: [...NAMED, 'related'],
  sortByNameDesc: [...NAMED, 'related'],
  sortByDateAsc: [...NAMED, 'related', 'binding'],
  sortByDateDesc: [...NAMED, 'related', 'binding'],
  orLikeKeys: NAMED,
  orAllKeys: [...NAMED, 'binding'],
  andAllKeys: ['business', 'tModel'],
  combineCategoryBags: ['business'],
  serviceSubset: ['business'],
} satisfies Record<string, Sought[]>;

export type Qualifier = keyof typeof APPLIES_TO;

/** orAllKeys with orLikeKeys is not here: the specification has the first override the second. */
const EXCLUSIVE: [Qualifier, Qualifier][] = [
  ['sortByNameAsc', 'sortByNameDesc'],
  ['sortByDateAsc', 'sortByDateDesc'],
  ['andAllKeys', 'orAllKeys'],
  ['andAllKeys', 'orLikeKeys'],
];

function isQualifier(name: string): name is Qualifier {
  return Object.hasOwn(APPLIES_TO, name);
}

/** A known qualifier that does not apply to what is sought is ignored. */
export function readQualifiers(names: string[], sought: Sought): Set<Qualifier> {
  const given = new Set<Qualifier>();
  for (const name of names) {
    if (!isQualifier(name)) {
      const known = Object.keys(APPLIES_TO).join(', ');
      throw new UddiError('E_unsupported', `The findQualifier ${quote(name)} is not supported. These are: ${known}.`);
    }
    if (APPLIES_TO[name].some((kind) => kind === sought)) given.add(name);
  }
  const clash = EXCLUSIVE.find((pair) => pair.every((name) => given.has(name)));
  if (clash) throw new UddiError('E_unsupported', `The findQualifiers ${clash.join(' and ')} exclude each other.`);
  return given;
}
