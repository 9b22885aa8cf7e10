/** What other registries store and send, though the schema forbids it. */
import { URL_TYPES } from '../model/entities.js';
import { quote } from '../model/errors.js';
import { strip } from '../model/text.js';
import type { Layout } from './elements.js';
import { writeXml, type XmlElement } from './xml.js';

export interface Repair {
  /** What was wrong and what was done, in the same words for every repair of its sort. */
  problem: string;
  /** The value or the XML concerned, or nothing. */
  detail: string;
  line: number;
}

export type Mended = (repair: Repair) => void;

/** Required, but the rest means something without them. */
const DISPENSABLE = new Set(['name', 'personName', 'keysOwned', 'keyValue', 'authorizedName']);
/** These are nothing without their key. */
const POINTERS = new Map([
  ['tModelInstanceInfo', 'tModelKey'],
  ['hostingRedirector', 'bindingKey'],
]);

export function setAttribute(xml: XmlElement, name: string, value: string | undefined): void {
  const attributes = new Map(xml.attributes);
  if (value === undefined) attributes.delete(name);
  else attributes.set(name, value);
  xml.attributes = attributes;
}

export function addChild(parent: XmlElement, name: string, text = ''): XmlElement {
  const child = { ...parent, name, attributes: new Map<string, string>(), children: [], text, parent };
  parent.children.push(child);
  return child;
}

export function childNamed(xml: XmlElement, name: string): XmlElement | undefined {
  return xml.children.find((child) => child.name === name);
}

function fillGaps(xml: XmlElement, { parts }: Layout, mended: Mended): void {
  for (const { place, name, required } of parts) {
    if (!required || !DISPENSABLE.has(name)) continue;
    if (place === 'child' ? childNamed(xml, name) : xml.attributes.has(name)) continue;
    mended({ problem: `<${xml.name}> has no ${name}, and gets an empty one`, detail: '', line: xml.line });
    if (place === 'child') addChild(xml, name);
    else setAttribute(xml, name, '');
  }
}

function mendUrlType(xml: XmlElement, mended: Mended): void {
  const given = xml.attributes.get('URLType');
  const [address, line] = [strip(xml.text), xml.line];
  // The reader fills this gap.
  if (given === undefined) mended({ problem: 'A missing URLType follows the address', detail: quote(address), line });
  else if (!URL_TYPES.some((type) => type === strip(given).toLowerCase())) {
    mended({ problem: 'An unknown URLType becomes "other"', detail: `${quote(given)} of ${quote(address)}`, line });
    setAttribute(xml, 'URLType', 'other');
  }
}

function keepOneAddress(xml: XmlElement, mended: Mended): void {
  const [point, redirector] = [childNamed(xml, 'accessPoint'), childNamed(xml, 'hostingRedirector')];
  if (!point || !redirector) return;
  const spare = strip(point.text) === '' ? point : redirector;
  const problem = `A binding has both an accessPoint and a hostingRedirector, so its ${spare.name} is left out`;
  mended({ problem, detail: quote(writeXml(spare, '', spare.namespace)), line: spare.line });
  xml.children = xml.children.filter((child) => child !== spare);
}

/** Returns why the element must be left out, if it must. */
export function mendQuirks(xml: XmlElement, layout: Layout, mended: Mended): string | undefined {
  fillGaps(xml, layout, mended);
  if (layout.parts.some(({ name }) => name === 'URLType')) mendUrlType(xml, mended);
  if (xml.name === 'bindingTemplate') keepOneAddress(xml, mended);
  const key = POINTERS.get(xml.name);
  return key !== undefined && strip(xml.attributes.get(key) ?? '') === '' ? `has no ${key}` : undefined;
}
