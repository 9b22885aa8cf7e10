/** What a find's qualifiers mean, and the defaults that hold without them. */
import type { Conventions } from '../model/conventions.js';
import type { Matching } from '../model/matching.js';
import type { Groups, ServiceSearch, SortKey } from '../model/search.js';
import * as v2 from './qualifiers-v2.js';
import * as v3 from './qualifiers-v3.js';

type Qualifier = v2.Qualifier | v3.Qualifier;

interface InSet {
  tModelKey: string;
}

const allOf = <T>(members: T[]): Groups<T> => members.map((member) => [member]);
const anyOf = <T>(members: T[]): Groups<T> => (members.length === 0 ? [] : [members]);

function byTModel<T extends InSet>(references: T[]): Groups<T> {
  const keys = new Set(references.map(({ tModelKey }) => tModelKey));
  return [...keys].map((key) => references.filter(({ tModelKey }) => tModelKey === key));
}

export class Qualifiers {
  private readonly given: ReadonlySet<Qualifier>;
  private readonly exact: boolean;

  constructor(
    { exactFinds }: Conventions,
    names: string[],
    private readonly sought: v2.Sought,
  ) {
    this.exact = exactFinds;
    this.given = (exactFinds ? v3 : v2).readQualifiers(names, sought);
  }

  has(name: Qualifier): boolean {
    return this.given.has(name);
  }

  get matching(): Matching | undefined {
    if (!this.exact) return undefined;
    return {
      wildcards: this.has('approximateMatch'),
      anyCase: this.has('caseInsensitiveMatch'),
      anyAccents: this.has('diacriticInsensitiveMatch'),
    };
  }

  /** Name outranks date, unless only a date order is asked for. */
  get order(): SortKey[] {
    const withChildren = this.exact && this.sought !== 'tModel' && this.sought !== 'binding';
    const name: SortKey = {
      by: this.exact && !this.has('caseInsensitiveSort') ? 'exactName' : 'name',
      descending: this.has('sortByNameDesc'),
    };
    const date: SortKey = { by: withChildren ? 'dateWithChildren' : 'date', descending: this.has('sortByDateDesc') };
    if (this.sought === 'binding') return [date];
    const dateAlone = (date.descending || this.has('sortByDateAsc')) && !name.descending && !this.has('sortByNameAsc');
    return dateAlone ? [date, name] : [name, date];
  }

  /** v2 does not see the categories of bindings. */
  get categoriesOf(): ServiceSearch['categoriesOf'] {
    if (this.has('serviceSubset')) return ['service'];
    if (this.has('bindingSubset')) return ['binding'];
    if (!this.has('combineCategoryBags')) return [this.sought === 'business' ? 'business' : 'service'];
    return this.exact ? ['business', 'service', 'binding'] : ['business', 'service'];
  }

  categories<T extends InSet>(bag: T[]): Groups<T> {
    if (this.has('orAllKeys')) return anyOf(bag);
    return this.has('orLikeKeys') ? byTModel(bag) : allOf(bag);
  }

  identifiers<T extends InSet>(bag: T[]): Groups<T> {
    if (this.has('andAllKeys')) return allOf(bag);
    return this.has('orLikeKeys') && !this.has('orAllKeys') ? byTModel(bag) : anyOf(bag);
  }

  fingerprint(tModelBag: string[]): Groups<string> {
    const keys = [...new Set(tModelBag)];
    return this.has('orAllKeys') ? anyOf(keys) : allOf(keys);
  }
}
