/** XML Schema from element descriptions. */
import type { Layout, Part } from './layout.js';
import type { Scalar } from './scalars.js';
import { writeAttribute, writeTag } from './xml-writer.js';

const XSD = 'http://www.w3.org/2001/XMLSchema';
const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';

export function tag(name: string, attributes: Record<string, string | false>, ...children: string[]): string {
  const written = Object.entries(attributes).map(([key, value]) => (value === false ? '' : writeAttribute(key, value)));
  return writeTag(name, written.join(''), children.join(''));
}

function declare(kind: string, name: string, xsd: Scalar<unknown>['xsd'], use: string | false = false): string {
  if (typeof xsd === 'string') return tag(kind, { name, type: `xsd:${xsd}`, use });
  const values = xsd.map((value) => tag('xsd:enumeration', { value }));
  return tag(kind, { name, use }, tag('xsd:simpleType', {}, tag('xsd:restriction', { base: 'xsd:string' }, ...values)));
}

/**
 * Declares xml:lang. It cannot be inline like the rest: zeep answers an import of this namespace that has no location by
 * fetching xml.xsd from the web, and with no import at all suds fails and the schema is invalid.
 */
export const XML_SCHEMA = tag(
  'xsd:schema',
  { 'xmlns:xsd': XSD, targetNamespace: XML_NAMESPACE },
  declare('xsd:attribute', 'lang', 'language'),
);

const ANYTHING = tag(
  'xsd:complexType',
  {},
  tag('xsd:sequence', {}, tag('xsd:any', { processContents: 'skip', minOccurs: '0', maxOccurs: 'unbounded' })),
  tag('xsd:anyAttribute', { processContents: 'skip' }),
);

/** The schemas of some root elements and all that they contain: one schema for each namespace. */
export class Schemas {
  private readonly elements = new Map<string, Map<string, Layout>>();

  constructor(roots: Layout[]) {
    for (const root of roots) this.collect(root);
  }

  /** The namespace declarations that `nameOf` relies on. */
  get declarations(): Record<string, string> {
    const own = [...this.elements.keys()].map((namespace): [string, string] => [
      `xmlns:${this.prefixOf(namespace)}`,
      namespace,
    ]);
    return { 'xmlns:xsd': XSD, ...Object.fromEntries(own) };
  }

  nameOf({ namespace, name }: Layout): string {
    return `${this.prefixOf(namespace)}:${name}`;
  }

  /** `xmlSchemaUrl` is where `XML_SCHEMA` is served. Only a schema that uses xml:lang refers to it. */
  write(xmlSchemaUrl: string): string[] {
    const schemas = [...this.elements].map(([targetNamespace, elements]) => {
      const layouts = [...elements.values()];
      const children = layouts.flatMap(({ parts }) => parts.filter((part) => part.place === 'child'));
      const imports = new Set(children.map(({ element }) => element.namespace));
      imports.delete(targetNamespace);
      return { targetNamespace, layouts, imports };
    });
    // wsimport resolves an import only if its schema came earlier.
    schemas.sort((a, b) => a.imports.size - b.imports.size);
    return schemas.map(({ targetNamespace, layouts, imports }) => {
      const usesLang = layouts.some(({ parts }) => parts.some(({ name }) => name === 'xml:lang'));
      return tag(
        'xsd:schema',
        { ...this.declarations, targetNamespace, elementFormDefault: 'qualified' },
        usesLang ? tag('xsd:import', { namespace: XML_NAMESPACE, schemaLocation: xmlSchemaUrl }) : '',
        ...[...imports].map((namespace) => tag('xsd:import', { namespace })),
        ...layouts.map((element) => this.element(element)),
      );
    });
  }

  private prefixOf(namespace: string): string {
    return (/([^:/]+?)#?$/.exec(namespace)?.[1] ?? '').replace(/\W/g, '_');
  }

  private collect(element: Layout): void {
    const known = this.elements.get(element.namespace) ?? new Map<string, Layout>();
    this.elements.set(element.namespace, known);
    if (known.has(element.name)) return;
    known.set(element.name, element);
    for (const part of element.parts) if (part.place === 'child') this.collect(part.element);
  }

  private element(layout: Layout): string {
    const { name, parts, stamps = [] } = layout;
    if (layout.open) return tag('xsd:element', { name }, ANYTHING);
    const attributes = [
      ...stamps.map((stamp) => declare('xsd:attribute', stamp, 'string', 'required')),
      ...parts.map((part) => {
        if (part.place !== 'attribute') return '';
        if (part.name === 'xml:lang') return tag('xsd:attribute', { ref: part.name });
        return declare('xsd:attribute', part.name, part.xsd, part.required && 'required');
      }),
    ].join('');
    const text = parts.find((part) => part.place === 'text');
    if (text && attributes === '') return declare('xsd:element', name, text.xsd);
    const base = `xsd:${typeof text?.xsd === 'string' ? text.xsd : 'string'}`;
    const content = text
      ? tag('xsd:simpleContent', {}, tag('xsd:extension', { base }, attributes))
      : this.sequence(layout) + attributes;
    return tag('xsd:element', { name }, tag('xsd:complexType', {}, content));
  }

  private sequence({ parts, choice = [] }: Layout): string {
    const chosen = parts.filter((part) => choice.includes(part.name));
    const particles = parts.map((part) => {
      if (!chosen.includes(part)) return this.particle(part, part.required);
      return part === chosen[0] ? tag('xsd:choice', {}, ...chosen.map((one) => this.particle(one, true))) : '';
    });
    return tag('xsd:sequence', {}, ...particles);
  }

  private particle(part: Part, required: boolean): string {
    if (part.place !== 'child') return '';
    const occurs = { minOccurs: !required && '0', maxOccurs: part.repeats && 'unbounded' };
    return tag('xsd:element', { ref: this.nameOf(part.element), ...occurs });
  }
}
