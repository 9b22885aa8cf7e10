/** XML text to a tree with namespaces resolved. fast-xml-parser builds it, once `well-formed.ts` has passed the text. */
import { XMLParser } from 'fast-xml-parser';
import { LRUCache } from 'lru-cache';
import { messageOf } from '../model/errors.js';
import { checkWellFormed, malformed, replaceEvery, resolveReferences, unescapeName } from './well-formed.js';
import { escapeText, writeAttribute, writeTag } from './xml-writer.js';

export interface XmlElement {
  namespace: string;
  name: string;
  /** Named `local`, `xml:local`, or `{namespace}local` in any other namespace. */
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  /** All the character data directly inside, unstripped. */
  text: string;
  /** Those in scope, for `namespaceOf`. */
  prefixes: Prefixes;
  parent?: XmlElement;
  line: number;
  /** Of a Signature and all in it: the element with its own prefixes, and its text in place. */
  markup?: string;
}

/** Linked, not copied: every element of a large document may declare one more. */
interface Prefixes {
  declared: ReadonlyMap<string, string>;
  outer?: Prefixes;
}

type Attribute = [name: string, value: string];

export const SIGNATURE_NAMESPACE = 'http://www.w3.org/2000/09/xmldsig#';
const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();
/** A namespace is written once, but is part of the name of every attribute in it. */
const LONGEST_NAMESPACE = 512;
export const ROOT_PREFIXES: Prefixes = { declared: new Map(Object.entries({ '': '', xml: XML_NAMESPACE })) };
const TAB_OR_BREAK = /[\t\n]/;
const LONGEST_KEPT = 4096;

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  cdataPropName: '#cdata',
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  jPath: false,
  // It would rename an element called toString.
  onDangerousProperty: (name) => name,
});

/** A client's requests differ in their texts and values, and seldom in their markup. So that is parsed once. */
const parsedMarkup = new LRUCache<string, Record<string, unknown>>({
  maxSize: 2 ** 16,
  sizeCalculation: (_, markup) => markup.length,
  memoMethod: (markup) => parseMarkup(markup),
});

function parseMarkup(markup: string): Record<string, unknown> {
  try {
    return nodesOf(parser.parse(markup))[0] ?? {};
  } catch (error) {
    throw malformed(messageOf(error), 1);
  }
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function nodesOf(value: unknown): Record<string, unknown>[] {
  return Array.isArray(value) ? value.filter(isRecord) : [];
}

function textOf(node: Record<string, unknown> | undefined): string {
  const text = node?.['#text'];
  return typeof text === 'string' ? text : '';
}

export function namespaceOf(prefixes: Prefixes | undefined, prefix: string): string | undefined {
  return prefixes && (prefixes.declared.get(prefix) ?? namespaceOf(prefixes.outer, prefix));
}

/** Resolves a name such as `tns:Order`, whether it names an element or is the value of an attribute. */
export function resolveName(element: Pick<XmlElement, 'prefixes' | 'line'>, qualified: string): [string, string] {
  const colon = qualified.indexOf(':');
  const prefix = colon < 0 ? '' : qualified.slice(0, colon);
  const namespace = namespaceOf(element.prefixes, prefix);
  if (namespace === undefined) throw malformed(`the prefix of ${qualified} is not declared`, element.line);
  return [namespace, qualified.slice(colon + 1)];
}

/** A text that comments cut into pieces has a mark for each. */
function restored(marks: string, nextText: () => string): string {
  let text = '';
  for (let left = marks.length; left > 0; left--) text += nextText();
  return text;
}

function attributesIn(raw: unknown, line: number, nextText: () => string): Attribute[] {
  return Object.keys(isRecord(raw) ? raw : {}).map((escaped) => {
    const name = unescapeName(escaped.slice(1));
    return [name, resolveReferences(replaceEvery(nextText(), TAB_OR_BREAK, ' '), line, name)];
  });
}

function resolveAttributes(
  written: Attribute[],
  outer: Prefixes,
  line: number,
): Pick<XmlElement, 'attributes' | 'prefixes'> {
  const plain: Attribute[] = [];
  let declared: Map<string, string> | undefined;
  for (const attribute of written) {
    const [name, value] = attribute;
    if (name !== 'xmlns' && !name.startsWith('xmlns:')) plain.push(attribute);
    else if (value.length > LONGEST_NAMESPACE) throw malformed(`the namespace of ${name} is too long`, line);
    else if (value === '' && name !== 'xmlns') throw malformed(`${name} names no namespace`, line);
    else (declared ??= new Map()).set(name.slice('xmlns:'.length), value);
  }
  const prefixes = declared ? { declared, outer } : outer;
  if (plain.length === 0) return { attributes: NO_ATTRIBUTES, prefixes };
  const attributes = new Map<string, string>();
  for (const [qualified, value] of plain) {
    if (!qualified.includes(':') || qualified.startsWith('xml:')) attributes.set(qualified, value);
    else attributes.set(`{${resolveName({ prefixes, line }, qualified).join('}')}`, value);
  }
  if (attributes.size < plain.length) throw malformed('an attribute is given twice, under two prefixes', line);
  return { attributes, prefixes };
}

/** Takes the lines and the texts in document order, so an element's attributes come before its children. */
function build(
  node: Record<string, unknown>,
  parent: XmlElement | undefined,
  lines: Iterator<number, void>,
  nextText: () => string,
): XmlElement {
  const line = lines.next().value ?? 0;
  const [tag = ''] = Object.keys(node);
  const written = attributesIn(node[':@'], line, nextText);
  const { attributes, prefixes } = resolveAttributes(written, parent?.prefixes ?? ROOT_PREFIXES, line);
  const [namespace, name] = resolveName({ prefixes, line }, unescapeName(tag));
  const element: XmlElement = { namespace, name, attributes, children: [], text: '', prefixes, parent, line };
  const keeps = parent?.markup !== undefined || (name === 'Signature' && namespace === SIGNATURE_NAMESPACE);
  if (keeps) element.markup = '';
  let content = '';
  for (const child of nodesOf(node[tag])) {
    if ('#text' in child || '#cdata' in child) {
      const text =
        '#text' in child
          ? resolveReferences(restored(textOf(child), nextText), line)
          : textOf(nodesOf(child['#cdata'])[0]);
      element.text += text;
      if (keeps) content += escapeText(text);
    } else {
      const built = build(child, element, lines, nextText);
      element.children.push(built);
      if (keeps) content += built.markup ?? '';
    }
  }
  if (keeps) {
    element.markup = writeTag(unescapeName(tag), written.map((one) => writeAttribute(...one)).join(''), content);
  }
  return element;
}

/** Returns the root element, or throws an error that names the fault and its line. */
export function parseXml(source: string, mostNodes?: number): XmlElement {
  const { root, lines, texts } = checkWellFormed(source, mostNodes);
  const node = source.length <= LONGEST_KEPT ? parsedMarkup.memo(root) : parseMarkup(root);
  let taken = 0;
  return build(node, undefined, lines.values(), () => texts[taken++] ?? '');
}

/** Where an element is, for a message: `save_business/businessEntity[2]/name, line 7`. */
export function locate(element: XmlElement): string {
  const steps: string[] = [];
  for (let step: XmlElement | undefined = element; step && step.name !== 'Body'; step = step.parent) {
    const { name } = step;
    const namesakes = step.parent?.children.filter((sibling) => sibling.name === name) ?? [];
    steps.unshift(namesakes.length > 1 ? `${name}[${namesakes.indexOf(step) + 1}]` : name);
  }
  return `${steps.join('/') || element.name}, line ${element.line}`;
}

/** What could be a prefix, in a name or in text such as an XPath. */
const PREFIX = /(?<![^\s<>/="'([@|:,])([^\s<>/="'([@|:,]+):/g;
const UNPREFIXED_TAG = /<[^\s/>:]+[\s/>]/;

/** A Signature's markup, which declares the namespaces that it uses and had inherited. */
export function standingAlone({ markup = '', prefixes, parent }: XmlElement): string {
  const used = new Set(Array.from(markup.matchAll(PREFIX), ([, prefix = '']) => prefix));
  if (UNPREFIXED_TAG.test(markup)) used.add('');
  used.delete('xml');
  const declarations = [...used].map((prefix) => {
    const namespace = namespaceOf(prefixes, prefix);
    const own = prefixes !== parent?.prefixes && prefixes.declared.has(prefix);
    return namespace === undefined || own ? '' : writeAttribute(prefix ? `xmlns:${prefix}` : 'xmlns', namespace);
  });
  return markup.replace(/^<[^\s/>]+/, (start) => start + declarations.join(''));
}

/**
 * Writes a parsed element again so that it stands alone, with the namespaces that it inherited. With `indent`, it
 * is laid out for people; text is never padded, and a Signature stays as it is.
 */
export function writeXml(element: XmlElement, indent = '', parentNamespace = '', depth = 0): string {
  if (element.markup !== undefined && element.parent?.markup === undefined) return standingAlone(element);
  let attributes = element.namespace === parentNamespace ? '' : writeAttribute('xmlns', element.namespace);
  let prefixes = 0;
  for (const [name, value] of element.attributes) {
    const end = name.lastIndexOf('}');
    if (end >= 0) attributes += writeAttribute(`xmlns:n${++prefixes}`, name.slice(1, end));
    attributes += writeAttribute(end < 0 ? name : `n${prefixes}:${name.slice(end + 1)}`, value);
  }
  if (element.children.length === 0) return writeTag(element.name, attributes, escapeText(element.text));
  const margin = (level: number): string => indent && `\n${indent.repeat(level)}`;
  const children = element.children.map(
    (child) => margin(depth + 1) + writeXml(child, indent, element.namespace, depth + 1),
  );
  return writeTag(element.name, attributes, escapeText(element.text.trim()) + children.join('') + margin(depth));
}
