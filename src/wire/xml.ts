/** XML text to a tree with namespaces resolved. fast-xml-parser builds it, once `well-formed.ts` has passed the text. */
import { XMLParser } from 'fast-xml-parser';
import { messageOf } from '../model/errors.js';
import { checkWellFormed, malformed, replaceEvery, resolveReferences, SET_ASIDE, unescapeName } from './well-formed.js';

export interface XmlElement {
  namespace: string;
  name: string;
  /** Named `local`, `xml:local`, or `{namespace}local` in any other namespace. */
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  /** All the character data directly inside, unstripped. */
  text: string;
  /** The prefixes in scope, for `resolveName`. */
  prefixes: Readonly<Record<string, string | undefined>>;
  parent?: XmlElement;
  line: number;
}

type Prefixes = XmlElement['prefixes'];

const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();
/** A namespace is written once, but is part of the name of every attribute in it. */
const LONGEST_NAMESPACE = 512;
const ROOT_PREFIXES: Prefixes = { ':': '', ':xml': XML_NAMESPACE };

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

/** Resolves a name such as `tns:Order`, whether it names an element or is the value of an attribute. */
export function resolveName(element: Pick<XmlElement, 'prefixes' | 'line'>, qualified: string): [string, string] {
  const colon = qualified.indexOf(':');
  const prefix = colon < 0 ? '' : qualified.slice(0, colon);
  const namespace = element.prefixes[`:${prefix}`];
  if (namespace === undefined) throw malformed(`the prefix of ${qualified} is not declared`, element.line);
  return [namespace, qualified.slice(colon + 1)];
}

function readAttributes(raw: unknown, inherited: Prefixes, line: number): Pick<XmlElement, 'attributes' | 'prefixes'> {
  if (!isRecord(raw)) return { attributes: NO_ATTRIBUTES, prefixes: inherited };
  const plain: [string, string][] = [];
  let declared: Record<string, string | undefined> | undefined;
  for (const escaped in raw) {
    const key = unescapeName(escaped);
    const value = resolveReferences(replaceEvery(String(raw[escaped]), /[\t\n]/, ' '), line, key.slice(1));
    if (key !== '@xmlns' && !key.startsWith('@xmlns:')) plain.push([key.slice(1), value]);
    else if (value.length > LONGEST_NAMESPACE) throw malformed(`the namespace of ${key.slice(1)} is too long`, line);
    else if (value === '' && key !== '@xmlns') throw malformed(`${key.slice(1)} names no namespace`, line);
    else (declared ??= {})[`:${key.slice(7)}`] = value;
  }
  // Inherited, not copied: every element of a large document may declare one more.
  if (declared) Object.setPrototypeOf(declared, inherited);
  const prefixes = declared ?? inherited;
  const attributes = new Map<string, string>();
  for (const [qualified, value] of plain) {
    if (!qualified.includes(':') || qualified.startsWith('xml:')) attributes.set(qualified, value);
    else attributes.set(`{${resolveName({ prefixes, line }, qualified).join('}')}`, value);
  }
  if (attributes.size < plain.length) throw malformed('an attribute is given twice, under two prefixes', line);
  return { attributes, prefixes };
}

function build(
  node: Record<string, unknown>,
  parent: XmlElement | undefined,
  lines: Iterator<number, void>,
  nextText: () => string,
): XmlElement {
  const line = lines.next().value ?? 0;
  const [tag = ''] = Object.keys(node);
  const { attributes, prefixes } = readAttributes(node[':@'], parent?.prefixes ?? ROOT_PREFIXES, line);
  const [namespace, name] = resolveName({ prefixes, line }, unescapeName(tag));
  const element: XmlElement = { namespace, name, attributes, children: [], text: '', prefixes, parent, line };
  for (const child of nodesOf(node[tag])) {
    if ('#text' in child) element.text += resolveReferences(textOf(child).replaceAll(SET_ASIDE, nextText), line);
    else if ('#cdata' in child) element.text += textOf(nodesOf(child['#cdata'])[0]);
    else element.children.push(build(child, element, lines, nextText));
  }
  return element;
}

/** Returns the root element, or throws an error that names the fault and its line. */
export function parseXml(source: string, mostNodes?: number): XmlElement {
  const { root, lines, texts } = checkWellFormed(source, mostNodes);
  let nodes: unknown;
  try {
    nodes = parser.parse(root);
  } catch (error) {
    throw malformed(messageOf(error), 1);
  }
  let taken = 0;
  return build(nodesOf(nodes)[0] ?? {}, undefined, lines.values(), () => texts[taken++] ?? '');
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
