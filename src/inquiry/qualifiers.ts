/** The find qualifiers of UDDI v2, and the defaults that hold without them. */
import type { KeyedReference } from '../model/entities.js';
import { quote, UddiError } from '../model/errors.js';
import type { Groups, SortKey } from '../model/search.js';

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

type Qualifier = keyof typeof APPLIES_TO;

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

const allOf = <T>(members: T[]): Groups<T> => members.map((member) => [member]);
const anyOf = <T>(members: T[]): Groups<T> => (members.length === 0 ? [] : [members]);

function byTModel(references: KeyedReference[]): Groups<KeyedReference> {
  const keys = new Set(references.map(({ tModelKey }) => tModelKey));
  return [...keys].map((key) => references.filter(({ tModelKey }) => tModelKey === key));
}

export class Qualifiers {
  private readonly given = new Set<Qualifier>();

  /** A known qualifier that does not apply to what is sought is ignored. */
  constructor(names: string[], sought: Sought) {
    for (const name of names) {
      if (!isQualifier(name)) {
        const known = Object.keys(APPLIES_TO).join(', ');
        throw new UddiError('E_unsupported', `The findQualifier ${quote(name)} is not supported. These are: ${known}.`);
      }
      if (APPLIES_TO[name].some((kind) => kind === sought)) this.given.add(name);
    }
    const clash = EXCLUSIVE.find((pair) => pair.every((name) => this.has(name)));
    if (clash) throw new UddiError('E_unsupported', `The findQualifiers ${clash.join(' and ')} exclude each other.`);
  }

  has(name: Qualifier): boolean {
    return this.given.has(name);
  }

  /** Name outranks date, unless only a date order is asked for. */
  get order(): SortKey[] {
    const name: SortKey = { by: 'name', descending: this.has('sortByNameDesc') };
    const date: SortKey = { by: 'date', descending: this.has('sortByDateDesc') };
    const dateAlone = (date.descending || this.has('sortByDateAsc')) && !name.descending && !this.has('sortByNameAsc');
    return dateAlone ? [date, name] : [name, date];
  }

  categories(bag: KeyedReference[]): Groups<KeyedReference> {
    if (this.has('orAllKeys')) return anyOf(bag);
    return this.has('orLikeKeys') ? byTModel(bag) : allOf(bag);
  }

  identifiers(bag: KeyedReference[]): Groups<KeyedReference> {
    if (this.has('andAllKeys')) return allOf(bag);
    return this.has('orLikeKeys') && !this.has('orAllKeys') ? byTModel(bag) : anyOf(bag);
  }

  fingerprint(tModelBag: string[]): Groups<string> {
    const keys = [...new Set(tModelBag)];
    return this.has('orAllKeys') ? anyOf(keys) : allOf(keys);
  }
}
