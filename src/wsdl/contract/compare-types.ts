/** Compares what messages hold. A request may come to allow more, and a reply may come to promise more. */
import type { Verdict } from '../../model/contracts.js';
import { quote } from '../../model/errors.js';
import { clarkName } from '../definitions.js';
import { byName } from './contract.js';
import type { Findings } from './findings.js';
import type { Field, Type, Value } from './schemas.js';

export interface Place {
  /** Such as "the request of Refund". */
  message: string;
  /** Callers send it. Otherwise they read it. */
  isSent: boolean;
  /** SOAP encoding writes the names of types into the message. */
  isEncoded: boolean;
  path: string[];
}

const DEEPEST = 100;
const MOST_STEPS = 300_000;
const LOWER_BOUNDS = ['minLength', 'minInclusive', 'minExclusive'];
const UPPER_BOUNDS = ['maxLength', 'maxInclusive', 'maxExclusive', 'totalDigits', 'fractionDigits'];

const labelOf = ({ isAttribute, name }: Field): string => (isAttribute ? `@${name}` : name);
const listed = (values: string[]): string =>
  values
    .slice(0, 10)
    .map((value) => quote(value))
    .join(', ') + (values.length > 10 ? ` and ${values.length - 10} more` : '');
const times = (count: number): string => (count === Infinity ? 'unbounded' : String(count));

function lacking(values: string[], among: string[]): string[] {
  const present = new Set(among);
  return values.filter((value) => !present.has(value));
}

/** Undefined if only someone who knows the values can tell. */
function isNarrower(facet: string, before: string | undefined, after: string | undefined): boolean | undefined {
  if (before === undefined || after === undefined) return before === undefined;
  const rise = Number(after) - Number(before);
  if (facet === 'length') return true;
  if (Number.isNaN(rise) || rise === 0) return undefined;
  return LOWER_BOUNDS.includes(facet) ? rise > 0 : UPPER_BOUNDS.includes(facet) ? rise < 0 : undefined;
}

export class TypeComparison {
  /** A type that many fields have is told of at the first. This also ends the walk through one that holds itself. */
  private readonly seen = new Map<Type, Map<Type, Set<string>>>();
  private readonly movedNamespaces = new Set<string>();
  private steps = 0;

  constructor(private readonly findings: Findings) {}

  types(before: Type, after: Type, at: Place): void {
    // A value's type is looked at for each field, since that field is what a caller must change.
    const isComplex = before.fields.length + before.derived.size > 0 || before.items !== undefined;
    if (isComplex && !this.isNew(before, after, at)) return;
    const steps = 1 + before.fields.length + after.fields.length + (before.value?.enumeration?.length ?? 0) / 20;
    if (this.isSpent(at, steps)) return;
    const [oldName, newName] = [before.name, after.name].map((name) => name && clarkName(name));
    const missing = [...new Set([...before.missing, ...after.missing])];
    for (const name of missing) {
      this.findings.add('unknown', `${name} is not defined in the documents of both versions, so it is not compared.`);
    }
    if (oldName && newName && oldName !== newName && (at.isEncoded || missing.length > 0)) {
      this.say('breaking', at, `has the type ${newName}, and had ${oldName}`);
    }
    if (missing.length > 0 && before.missing.join() !== after.missing.join()) return;

    if (before.value && after.value) this.values(before.value, after.value, at);
    else if (before.value || after.value) {
      const [was, is] = [before, after].map(({ value }) => value?.base ?? 'a structure');
      this.say('breaking', at, `changes its type from ${was ?? ''} to ${is ?? ''}`);
      return;
    }
    if (after.isAbstract && !before.isAbstract) this.narrowed(at, 'now has an abstract type');
    this.fields(before, after, at);
    this.items(before, after, at);
    for (const word of new Set([...before.opaque.keys(), ...after.opaque.keys()])) {
      if (before.opaque.get(word) !== after.opaque.get(word)) this.say('unknown', at, `changes in its ${word}`);
    }
    this.derived(before, after, at);
  }

  private isSpent({ path }: Place, steps: number): boolean {
    this.steps += steps;
    if (path.length <= DEEPEST && this.steps <= MOST_STEPS) return false;
    this.findings.add('unknown', 'The messages are too large or too deep to be compared in full.');
    return true;
  }

  private isNew(before: Type, after: Type, { isSent, isEncoded }: Place): boolean {
    const partners = this.seen.get(before) ?? new Map<Type, Set<string>>();
    const ways = partners.get(after) ?? new Set<string>();
    this.seen.set(before, partners.set(after, ways));
    return ways.size < ways.add(`${isSent} ${isEncoded}`).size;
  }

  private say(verdict: Verdict, { message, path }: Place, what: string): void {
    const subject = path.length === 0 ? message : `the field ${path.join('/')} in ${message}`;
    this.findings.add(verdict, `${subject.charAt(0).toUpperCase()}${subject.slice(1)} ${what}.`);
  }

  private narrowed(at: Place, what: string): void {
    this.say(at.isSent ? 'breaking' : 'compatible', at, what);
  }

  /** `inReply` is the verdict where callers read it. */
  private widened(at: Place, what: string, inReply: Verdict = 'breaking'): void {
    this.say(at.isSent ? 'compatible' : inReply, at, what);
  }

  private values(before: Value, after: Value, at: Place): void {
    if (before.base !== after.base) this.say('breaking', at, `changes its type from ${before.base} to ${after.base}`);
    const [was, is] = [before.enumeration, after.enumeration];
    if (was && is) {
      const [gone, added] = [lacking(was, is), lacking(is, was)];
      if (gone.length > 0) this.say('breaking', at, `loses ${listed(gone)} from its enumeration`);
      if (added.length > 0) this.widened(at, `gains ${listed(added)} in its enumeration`, 'unknown');
    } else if (is) this.narrowed(at, `is narrowed to the enumeration ${listed(is)}`);
    else if (was) this.widened(at, 'is no longer an enumeration', 'unknown');

    for (const facet of new Set([...before.facets.keys(), ...after.facets.keys()])) {
      const [old, now] = [before.facets.get(facet), after.facets.get(facet)];
      if (old === now) continue;
      const what = `changes its ${facet} from ${old ?? 'none'} to ${now ?? 'none'}`;
      const narrower = facet === 'whiteSpace' ? undefined : isNarrower(facet, old, now);
      if (narrower === undefined) this.say('unknown', at, what);
      else if (narrower) this.narrowed(at, what);
      else this.widened(at, what, 'unknown');
    }
  }

  private items({ items: before }: Type, { items: after }: Type, at: Place): void {
    if (before?.dimensions !== after?.dimensions) this.say('breaking', at, 'changes its dimensions as a SOAP array');
    else if (before && after) this.types(before.type(), after.type(), { ...at, path: [...at.path, '(item)'] });
  }

  private fields(before: Type, after: Type, at: Place): void {
    const [was, is] = [byName(before.fields, labelOf), byName(after.fields, labelOf)];
    const inside = (label: string): Place => ({ ...at, path: [...at.path, label] });
    for (const [label, old] of was) {
      const now = is.get(label);
      if (now) this.field(old, now, inside(label));
      else this.say('breaking', inside(label), 'is removed');
    }
    for (const [label, { min, minInGroup = 0 }] of is) {
      if (was.has(label)) continue;
      if (min > 0) this.narrowed(inside(label), 'is added, and required');
      else if (minInGroup > 0 && at.isSent) {
        this.say('unknown', inside(label), 'is added to a choice or an optional group');
      } else this.say('compatible', inside(label), 'is added, and optional');
    }
    const orderIn = (own: Map<string, Field>, other: Map<string, Field>): string =>
      [...own].flatMap(([label, { isAttribute }]) => (other.has(label) && !isAttribute ? label : [])).join();
    if (before.isOrdered && after.isOrdered) {
      if (orderIn(was, is) !== orderIn(is, was)) this.say('breaking', at, 'has its fields in another order');
    } else if (after.isOrdered) this.narrowed(at, 'now has its fields in a fixed order');
    else if (before.isOrdered) this.widened(at, 'may now have its fields in any order');
  }

  private field(before: Field, after: Field, at: Place): void {
    const move = `from ${quote(before.namespace)} to ${quote(after.namespace)}`;
    // Every field of a schema moves with it, and one sentence says that.
    if (before.namespace !== after.namespace && !this.movedNamespaces.has(move)) {
      this.movedNamespaces.add(move);
      this.say('breaking', at, `changes its namespace ${move}`);
    }
    const inGroups = before.minInGroup !== undefined && after.minInGroup !== undefined;
    const [was = 0, is = 0] = [before, after].map(({ min, minInGroup }) => (inGroups ? minInGroup : min));
    const least = `changes its minOccurs from ${was} to ${is}`;
    if (is > was) this.narrowed(at, was === 0 ? 'is now required' : least);
    if (is < was) this.widened(at, is === 0 ? 'is now optional' : least);
    const most = `changes its maxOccurs from ${times(before.max)} to ${times(after.max)}`;
    if (after.max < before.max) this.narrowed(at, most);
    if (after.max > before.max) this.widened(at, most, before.max === 1 ? 'breaking' : 'unknown');
    if (before.nillable && !after.nillable) this.narrowed(at, 'may no longer be nil');
    if (after.nillable && !before.nillable) this.widened(at, 'may now be nil');
    if (before.fixed !== after.fixed) {
      if (after.fixed === undefined) this.widened(at, 'no longer has a fixed value', 'unknown');
      else this.say('breaking', at, `now has the fixed value ${quote(after.fixed)}`);
    }
    if (before.preset !== after.preset) this.say('unknown', at, 'has another default value');
    if (before.documentation !== after.documentation) this.say('compatible', at, 'has other documentation');
    if ((before.constraints ?? '') !== (after.constraints ?? '')) {
      this.say('unknown', at, 'changes in its keys or unique values');
    }
    if (after.isAbstract && !before.isAbstract) this.narrowed(at, 'is now abstract');
    this.types(before.type(), after.type(), at);
    this.substitutes(before, after, at);
  }

  private substitutes(before: Field, after: Field, at: Place): void {
    const [was, is] = [byName(before.substitutes?.() ?? [], labelOf), byName(after.substitutes?.() ?? [], labelOf)];
    if (was.size + is.size === 0 || this.isSpent(at, was.size + is.size)) return;
    for (const [name, old] of was) {
      const now = is.get(name);
      if (now) this.field(old, now, { ...at, path: [...at.path, `(as ${name})`] });
      else this.say('breaking', at, `loses ${name} from its substitution group`);
    }
    for (const name of lacking([...is.keys()], [...was.keys()])) {
      this.widened(at, `gains ${name} in its substitution group`, 'unknown');
    }
  }

  private derived(before: Type, after: Type, at: Place): void {
    for (const [name, old] of before.derived) {
      const now = after.derived.get(name);
      if (now) this.types(old(), now(), { ...at, isEncoded: true, path: [...at.path, `(as ${name})`] });
      else this.narrowed(at, `can no longer have the derived type ${name}`);
    }
    for (const name of lacking([...after.derived.keys()], [...before.derived.keys()])) {
      this.widened(at, `can now have the derived type ${name}`, 'unknown');
    }
  }
}
