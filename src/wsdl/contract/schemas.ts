/** XML Schema, as far as it tells what a message holds. A type is worked out when it is first asked for. */
import type { XmlElement } from '../../wire/xml.js';
import { clarkName, WsdlError, type QName } from '../definitions.js';
import { attribute, isSchema, linksIn, plainText, reference, WSDL } from '../document.js';

/** An element, an attribute, or a message's part. */
export interface Field extends QName {
  isAttribute?: boolean;
  min: number;
  /** Its own minOccurs, where a choice or an optional group around it makes `min` 0. */
  minInGroup?: number;
  max: number;
  nillable?: boolean;
  /** False in the first branch of a choice, true in the others, and undefined outside one. */
  isAlternative?: boolean;
  fixed?: string;
  preset?: string;
  documentation?: string;
  /** Only the members of its substitution group can stand in its place. */
  isAbstract?: boolean;
  /** The members of its substitution group. */
  substitutes?: () => Field[];
  /** Its xs:unique, xs:key and xs:keyref, which can be seen to change but not judged. */
  constraints?: string;
  type(): Type;
}

export interface Value {
  /** The built-in type that it comes from. */
  base: string;
  enumeration?: string[];
  facets: Map<string, string>;
}

export interface Type {
  name?: QName;
  /** Of the text in it, if it has any. */
  value?: Value;
  fields: Field[];
  /** What an array in SOAP encoding holds. */
  items?: { dimensions: string; type: () => Type };
  isOrdered: boolean;
  isAbstract?: boolean;
  /** Those that xsi:type can put in its place. */
  derived: Map<string, () => Type>;
  /** What fields do not express, by a word for it. It can be seen to change, but not judged. */
  opaque: Map<string, string>;
  /** The names that no document defines. */
  missing: string[];
}

interface Declared {
  element: XmlElement;
  scope: Scope;
}

interface Scope {
  schema: XmlElement;
  /** A schema with no namespace takes that of the one which includes it. */
  namespace: string;
}

/** What the groups around a field make of it. */
type Around = Pick<Field, 'isAlternative'> & { optional: boolean; repeats: number };

const BUILT_IN = /\/XMLSchema$|^http:\/\/schemas\.xmlsoap\.org\/soap\/encoding\/$|\/XML\/1998\/namespace$/;
const MOST_STEPS = 500_000;
const DEEPEST = 100;

export function emptyType(): Type {
  return { fields: [], isOrdered: true, derived: new Map(), opaque: new Map(), missing: [] };
}

function partsOf(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => child.namespace === element.namespace && child.name !== 'annotation');
}

function occurrences(element: XmlElement): Pick<Field, 'min' | 'max'> {
  const count = (text: string): number => (text === 'unbounded' ? Infinity : /^\d+$/.test(text) ? Number(text) : 1);
  return { min: count(attribute(element, 'minOccurs')), max: count(attribute(element, 'maxOccurs')) };
}

function isTrue(element: XmlElement, name: string): boolean {
  return ['true', '1'].includes(attribute(element, name));
}

/** A name that is only a part of an attribute's value. */
function typeNamed(written: string, at: XmlElement, scope: Scope): QName {
  return reference({ ...at, attributes: new Map([['type', written]]) }, 'type', scope.namespace);
}

/** Equal for elements that say the same, whatever their layout and comments. */
export function fingerprint(element: XmlElement): string {
  const children = element.children.filter(({ name }) => name !== 'annotation' && name !== 'documentation');
  const own = [element.namespace, element.name, [...element.attributes].sort(), element.text.trim()];
  return `${JSON.stringify(own)}(${children.map(fingerprint).join()})`;
}

function documentationOf(element: XmlElement): string | undefined {
  const annotations = element.children.filter(({ name }) => name === 'annotation');
  return plainText(annotations.flatMap(({ children }) => children.filter(({ name }) => name === 'documentation')));
}

export class Schemas {
  /** By kind and name. */
  private readonly declared = new Map<string, Declared>();
  /** The types that derive from a type, and the elements that can stand for an element. */
  private readonly substitutes = new Map<string, QName[]>();
  private readonly types = new Map<Declared | XmlElement | string, Type>();
  private readonly redefinitions: string[] = [];
  private steps = 0;
  private depth = 0;

  /** `roots` are the documents, by the names that they import each other by. */
  constructor(private readonly roots: Map<string, XmlElement>) {
    const inline = (root: XmlElement): XmlElement[] =>
      root.children.flatMap((child) => (child.name === 'types' ? child.children.filter(isSchema) : []));
    const seen = new Map<XmlElement, Set<string>>();
    for (const schema of [...roots.values()].flatMap((root) => (isSchema(root) ? root : inline(root)))) {
      this.declare({ schema, namespace: attribute(schema, 'targetNamespace') }, seen);
    }
  }

  /** What xs:redefine changes. It is not applied. */
  get redefined(): string {
    return this.redefinitions.join();
  }

  element(name: QName): Field {
    const found = this.find('element', name);
    return found ? this.field(found, true) : { ...name, min: 1, max: 1, type: () => this.lacking(name) };
  }

  type(name: QName): Type {
    const found = this.find('type', name);
    if (found) return this.once(found, () => this.typeOf(found, name));
    if (!BUILT_IN.test(name.namespace)) return this.lacking(name);
    const value = name.name === 'Array' ? undefined : { base: name.name, facets: new Map<string, string>() };
    return this.once(name.name, () => ({ ...emptyType(), value }));
  }

  private declare(scope: Scope, seen: Map<XmlElement, Set<string>>): void {
    const { schema, namespace } = scope;
    if (seen.get(schema)?.has(namespace)) return;
    seen.set(schema, (seen.get(schema) ?? new Set<string>()).add(namespace));
    for (const element of partsOf(schema)) {
      this.step();
      const name = { namespace, name: attribute(element, 'name') };
      const kind = element.name.endsWith('Type') ? 'type' : element.name;
      if (kind === 'redefine') this.redefinitions.push(...element.children.map(fingerprint));
      if (this.find(kind, name)) continue;
      this.declared.set(`${kind} ${clarkName(name)}`, { element, scope });
      const derivation = partsOf(element).find((one) => one.name.endsWith('Content'))?.children;
      const link = derivation?.find((one) => one.attributes.has('base')) ?? element;
      const by = link === element ? 'substitutionGroup' : 'base';
      if (!link.attributes.has(by)) continue;
      const id = `${kind} ${clarkName(reference(link, by, scope.namespace))}`;
      const others = this.substitutes.get(id) ?? [];
      this.substitutes.set(id, others);
      others.push(name);
    }
    for (const { element, location } of linksIn(schema)) {
      const included = element.name === 'import' ? undefined : this.roots.get(location);
      if (included && !attribute(included, 'targetNamespace')) this.declare({ schema: included, namespace }, seen);
    }
  }

  private step(count = 1): void {
    this.steps += count;
    if (this.steps > MOST_STEPS) throw new WsdlError('Its schemas are too intricate to be read.');
  }

  private nested<T>(work: () => T): T {
    this.step();
    if (++this.depth > DEEPEST) throw new WsdlError('A type or group in its schemas is defined by way of itself.');
    const result = work();
    this.depth--;
    return result;
  }

  private once(id: Declared | XmlElement | string, make: () => Type): Type {
    const type = this.types.get(id) ?? this.nested(make);
    this.types.set(id, type);
    return type;
  }

  private find(kind: string, name: QName): Declared | undefined {
    return this.declared.get(`${kind} ${clarkName(name)}`);
  }

  private lacking(name: QName): Type {
    return this.once(`lacking ${clarkName(name)}`, () => ({ ...emptyType(), name, missing: [clarkName(name)] }));
  }

  private field({ element, scope }: Declared, isGlobal: boolean): Field {
    const isAttribute = element.name === 'attribute';
    const form = attribute(element, 'form') || attribute(scope.schema, `${element.name}FormDefault`);
    const inline = partsOf(element).find(({ name }) => name.endsWith('Type'));
    const name = {
      namespace: isGlobal || form === 'qualified' ? scope.namespace : '',
      name: attribute(element, 'name'),
    };
    const members = isGlobal ? this.substitutes.get(`${element.name} ${clarkName(name)}`) : undefined;
    const type = (): Type => {
      if (inline) return this.once(inline, () => this.typeOf({ element: inline, scope }));
      const anything = { namespace: element.namespace, name: isAttribute ? 'anySimpleType' : 'anyType' };
      return this.type(element.attributes.has('type') ? reference(element, 'type', scope.namespace) : anything);
    };
    return {
      ...name,
      isAttribute,
      min: 1,
      max: 1,
      nillable: isTrue(element, 'nillable'),
      isAbstract: isTrue(element, 'abstract'),
      substitutes: members && (() => members.map((member) => this.element(member))),
      constraints: partsOf(element)
        .filter((part) => part !== inline)
        .map(fingerprint)
        .join(),
      fixed: element.attributes.get('fixed'),
      preset: element.attributes.get('default'),
      documentation: documentationOf(element) ?? (inline && documentationOf(inline)),
      type,
    };
  }

  /** A field that is declared in place, or referred to. */
  private used(element: XmlElement, scope: Scope): Field {
    if (!element.attributes.has('ref')) return this.field({ element, scope }, false);
    const name = reference(element, 'ref', scope.namespace);
    const found = this.find(element.name, name);
    if (found) {
      const field = this.field(found, true);
      const [fixed = field.fixed, preset = field.preset] = ['fixed', 'default'].map((one) =>
        element.attributes.get(one),
      );
      return { ...field, fixed, preset };
    }
    const type = (): Type =>
      BUILT_IN.test(name.namespace) ? this.type({ ...name, name: 'anySimpleType' }) : this.lacking(name);
    return { ...name, isAttribute: element.name === 'attribute', min: 1, max: 1, type };
  }

  private typeOf({ element, scope }: Declared, name?: QName): Type {
    const type: Type = { ...emptyType(), name, isAbstract: isTrue(element, 'abstract') };
    if (isTrue(element, 'mixed')) type.opaque.set('mixed content', 'true');
    for (const one of (name && this.substitutes.get(`type ${clarkName(name)}`)) ?? []) {
      type.derived.set(one.name, () => this.type(one));
    }
    this.fill(type, partsOf(element), scope, { optional: false, repeats: 1 });
    return type;
  }

  private fill(type: Type, parts: XmlElement[], scope: Scope, around: Around): void {
    for (const part of parts) this.nested(() => this.add(type, part, scope, around));
  }

  private add(type: Type, part: XmlElement, scope: Scope, around: Around): void {
    const note = (word: string, print: string): void => {
      this.step(print.length >> 5);
      type.opaque.set(word, (type.opaque.get(word) ?? '') + print);
    };
    const { min, max } = occurrences(part);
    if (max === 0) return;
    const inside = { ...around, optional: around.optional || min === 0, repeats: around.repeats * max };
    switch (part.name) {
      case 'element': {
        const field = this.used(part, scope);
        const { isAlternative } = around;
        type.fields.push({
          ...field,
          min: around.optional ? 0 : min,
          minInGroup: around.optional ? min : undefined,
          max: inside.repeats,
          isAlternative,
        });
        return;
      }
      case 'attribute': {
        const field = { ...this.used(part, scope), min: attribute(part, 'use') === 'required' ? 1 : 0 };
        if (field.name === 'arrayType') {
          const written = attribute(part, `{${WSDL}}arrayType`);
          const [, item = '', dimensions = ''] = /^([^[]*)(.*)/.exec(written) ?? [];
          type.items = {
            dimensions,
            type: () => this.type(item ? typeNamed(item, part, scope) : { namespace: part.namespace, name: 'anyType' }),
          };
          return;
        }
        this.step(type.fields.length >> 5);
        type.fields = type.fields.filter((one) => !one.isAttribute || clarkName(one) !== clarkName(field));
        if (attribute(part, 'use') !== 'prohibited') type.fields.push(field);
        return;
      }
      case 'choice':
        note('choice', `${min} ${max} ${partsOf(part).map(outline).join()}`);
        partsOf(part).forEach((branch, index) => {
          const isAlternative = index > 0 || around.isAlternative === true;
          this.fill(type, [branch], scope, { ...inside, optional: true, isAlternative });
        });
        return;
      case 'all':
      case 'sequence':
        if (part.name === 'all') type.isOrdered = false;
        if (min !== 1 || max !== 1) note('optional or repeated group', `${min} ${max} ${outline(part)}`);
        this.fill(type, partsOf(part), scope, inside);
        return;
      case 'group':
      case 'attributeGroup': {
        const name = reference(part, 'ref', scope.namespace);
        const group = this.find(part.name, name);
        if (group) this.fill(type, partsOf(group.element), group.scope, inside);
        else if (!BUILT_IN.test(name.namespace)) type.missing.push(clarkName(name));
        return;
      }
      case 'simpleType':
      case 'simpleContent':
      case 'complexContent':
        this.fill(type, partsOf(part), scope, around);
        return;
      case 'extension':
      case 'restriction':
        this.derive(type, part, scope, around);
        return;
      case 'list':
      case 'union':
        type.value = { base: part.name, facets: new Map() };
        for (const member of `${attribute(part, 'itemType')} ${attribute(part, 'memberTypes')}`.match(/\S+/g) ?? []) {
          const name = typeNamed(member, part, scope);
          const { base, enumeration, facets = [] } = this.type(name).value ?? {};
          note(part.name, JSON.stringify([name.name, base, enumeration, [...facets]]));
        }
        note(part.name, partsOf(part).map(fingerprint).join());
        return;
      default:
        if (type.value && part.attributes.has('value')) type.value.facets.set(part.name, attribute(part, 'value'));
        else note(part.name.startsWith('any') ? 'wildcard' : part.name, fingerprint(part));
    }
  }

  private derive(type: Type, derivation: XmlElement, scope: Scope, around: Around): void {
    if (derivation.attributes.has('base')) {
      const base = this.type(reference(derivation, 'base', scope.namespace));
      const extending = derivation.name === 'extension';
      this.step(base.fields.length + base.missing.length);
      // A restriction repeats the elements that it keeps.
      type.fields = base.fields.filter(({ isAttribute }) => extending || isAttribute);
      type.missing = [...base.missing];
      type.items = base.items;
      const isComplex = derivation.parent?.name === 'complexContent';
      if (base.value && !isComplex) type.value = { ...base.value, facets: new Map(base.value.facets) };
      if (extending || !isComplex) type.opaque = new Map([...base.opaque, ...type.opaque]);
    }
    const parts = partsOf(derivation);
    const valuesOf = (facet: string): string[] =>
      parts.flatMap((one) => (one.name === facet ? (one.attributes.get('value') ?? '') : []));
    const others = parts.filter(({ name }) => name !== 'enumeration' && name !== 'pattern');
    this.fill(type, others, scope, around);
    const [enumeration, patterns] = [valuesOf('enumeration'), valuesOf('pattern')];
    if (!type.value) return;
    if (enumeration.length > 0) type.value.enumeration = enumeration;
    const inherited = type.value.facets.get('pattern');
    if (patterns.length > 0) {
      type.value.facets.set('pattern', [inherited ?? [], patterns.join('|')].flat().join(' and '));
    }
  }
}

/** Which fields a group has, and which of them must come together. Their types are compared apart. */
function outline(part: XmlElement): string {
  if (part.name !== 'element') return `${part.name} ${attribute(part, 'ref')}(${partsOf(part).map(outline).join('')})`;
  return occurrences(part).min === 0 ? '' : `${attribute(part, 'name')}${attribute(part, 'ref').replace(/.*:/, '')};`;
}
