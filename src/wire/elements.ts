/** One description for each XML element. It reads, checks and writes the element, and `xsd.ts` makes its schema. */
import { badRequest, quote } from '../model/errors.js';
import { strip } from '../model/text.js';
import { at, isElement, text, type Field } from './fields.js';
import type { Element, Layout, Part, Stamps } from './layout.js';
import type { ReadRules, Scalar } from './scalars.js';
import { flat, writeAttribute } from './xml-writer.js';
import type { XmlElement } from './xml.js';

export type { Element, Layout, Stamps };

/** A field for each property, in the schema's order. An optional property that has none is not on this wire. */
export type Fields<T> = { [K in keyof T]: Field<T[K]> };

type Options = Pick<Layout, 'choice' | 'stamps'>;

function checkAttributes(xml: XmlElement, { parts, stamps }: Layout): void {
  for (const name of xml.attributes.keys()) {
    const known = parts.some((part) => part.place === 'attribute' && part.name === name) || stamps?.includes(name);
    // Toolkits add attributes in namespaces of their own, such as xsi:type.
    if (!known && !/[{:]/.test(name)) throw at(xml, badRequest(`<${xml.name}> has no attribute ${name}.`));
  }
}

function checkChildren(xml: XmlElement, { parts, name }: Layout, rules: ReadRules): void {
  let reached = 0;
  const seen: boolean[] = [];
  for (const child of xml.children) {
    const index = parts.findIndex((part) => part.place === 'child' && isElement(child, part.element, rules));
    const part = parts[index];
    if (part?.place !== 'child') {
      if (!rules.strict && !parts.some(({ place }) => place === 'text')) continue;
      const namespace = child.namespace === xml.namespace ? '' : ` in the namespace ${quote(child.namespace)}`;
      throw at(child, badRequest(`<${name}> has no element <${child.name}>${namespace}.`));
    }
    if (seen[index] && !part.repeats) throw at(child, badRequest(`<${name}> may hold only one <${child.name}>.`));
    if (index < reached && rules.strict) {
      throw at(child, badRequest(`<${child.name}> must come before <${parts[reached]?.name ?? ''}>.`));
    }
    seen[index] = true;
    reached = index;
  }
}

function checkLayout(xml: XmlElement, layout: Layout, rules: ReadRules): void {
  checkChildren(xml, layout, rules);
  const { choice, parts, name } = layout;
  const chosen = choice && xml.children.filter((child) => choice.includes(child.name)).length;
  if (choice && chosen !== 1 && !(chosen === 0 && rules.emptyChoice)) {
    throw at(xml, badRequest(`<${name}> needs exactly one of ${choice.map((one) => `<${one}>`).join(', ')}.`));
  }
  if (!rules.strict) return;
  checkAttributes(xml, layout);
  if (strip(xml.text) !== '' && !parts.some((part) => part.place === 'text')) {
    throw at(xml, badRequest(`<${name}> may not hold text.`));
  }
}

function missing(xml: XmlElement, part: Part): Error {
  const what = part.place === 'attribute' ? `the attribute ${part.name}` : `the element <${part.name}>`;
  return at(xml, badRequest(`<${xml.name}> lacks ${what}.`));
}

/** The same element, for a model type that has another form than the XML. */
export function mapped<A, B>(
  element: Element<A>,
  toModel: (a: A, rules: ReadRules) => B,
  toWire: (b: B) => A,
): Element<B> {
  return {
    ...element,
    read: (xml, rules) => toModel(element.read(xml, rules), rules),
    write: (value, defaultNamespace, stamps) => element.write(toWire(value), defaultNamespace, stamps),
  };
}

/** Makes the elements of one namespace. */
export class Vocabulary {
  constructor(readonly namespace: string) {}

  /** An element whose value is an object. */
  struct<T>(name: string, fields: NoInfer<Fields<T>>, options: Options = {}): Element<T> {
    const { namespace } = this;
    const table: Fields<T> = fields;
    const keys = Object.keys(table).filter((key): key is keyof T & string => key in table);
    const layout: Layout = { namespace, name, parts: keys.map((key) => table[key].part), ...options };

    const writersOf = (inTag: boolean): ((value: T) => string)[] =>
      keys
        .filter((key) => (table[key].part.place === 'attribute') === inTag)
        .map((key) => {
          const field = table[key];
          return (value) => field.write(value[key], namespace);
        });
    const [attributeWriters, contentWriters] = [writersOf(true), writersOf(false)];
    const [start, end] = [flat(`<${name}`), flat(`</${name}>`)];

    function assertComplete(value: Partial<T>, xml: XmlElement): asserts value is T {
      const lacking = keys.find((key) => table[key].needed && value[key] === undefined);
      if (lacking !== undefined) throw missing(xml, table[lacking].part);
    }

    return {
      ...layout,
      read(xml, rules) {
        checkLayout(xml, layout, rules);
        const value: Partial<T> = {};
        for (const key of keys) {
          const found = table[key].read(xml, rules);
          if (found !== undefined) value[key] = found;
        }
        assertComplete(value, xml);
        return value;
      },
      write(value, defaultNamespace, stamps) {
        let tag = start;
        for (const stamp of options.stamps ?? []) tag += writeAttribute(stamp, stamps?.[stamp] ?? '');
        for (const write of attributeWriters) tag += write(value);
        if (defaultNamespace !== namespace) tag += writeAttribute('xmlns', namespace);
        let content = '';
        for (const write of contentWriters) content += write(value);
        return content === '' ? tag + '/>' : tag + '>' + content + end;
      },
    };
  }

  /** An element whose value is that of its one field, as a bag's is its list. */
  wrapper<T>(name: string, field: Field<T>): Element<T> {
    return mapped(
      this.struct<{ value: T }>(name, { value: field }),
      ({ value }) => value,
      (value) => ({ value }),
    );
  }

  /** An element that holds only text. */
  simple<T>(name: string, scalar: Scalar<T>): Element<T> {
    return this.wrapper(name, text(scalar));
  }
}
