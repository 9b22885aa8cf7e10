/**
 * Mends another registry's XML in place, led by the element's description. Whatever the reader would pass over is put
 * where it belongs or taken out, and each change is told.
 */
import { quote } from '../model/errors.js';
import { strip } from '../model/text.js';
import type { Layout } from './elements.js';
import type { Part } from './layout.js';
import { addChild, mendQuirks, setAttribute, type Mended } from './quirks.js';
import { writeXml, type XmlElement } from './xml.js';

export type { Mended, Repair } from './quirks.js';

/** Mends one element, whose children are in their places and come next. It returns false to leave the element out. */
export type Mender = (xml: XmlElement, mended: Mended) => boolean;

type ChildPart = Extract<Part, { place: 'child' }>;

/** jUDDI 2's name for a reply, and the one that the text of UDDI v3 has in place of its WSDL's. */
const MISNAMED = new Map([
  ['relatedBusinessList', 'relatedBusinessesList'],
  ['publisherAssertions', 'publisherAssertionsResponse'],
]);

const alike = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
const localName = (name: string): string => name.replace(/^.*[}:]/s, '');

function childParts({ parts }: Layout): ChildPart[] {
  return parts.filter((part) => part.place === 'child');
}

function partFor(layout: Layout, name: string): ChildPart | undefined {
  return childParts(layout).find((part) => alike(part.name, name));
}

/** Holds one list and nothing else, as a bag does. */
function isWrapper({ parts: [first, second] }: Layout): boolean {
  return first?.place === 'child' && first.repeats && !second;
}

export function leftOut(xml: XmlElement, mended: Mended, why = 'has no place'): false {
  const problem = `<${xml.name}> ${why} in <${xml.parent?.name ?? ''}>, and is left out`;
  mended({ problem, detail: quote(writeXml(xml, '', xml.namespace)), line: xml.line });
  return false;
}

function mendAttributes(xml: XmlElement, { parts, stamps = [] }: Layout, mended: Mended): void {
  for (const [name, value] of xml.attributes) {
    const part = parts.find((one) => one.place === 'attribute' && alike(localName(one.name), localName(name)));
    if (part?.name === name || name === 'generic' || stamps.includes(name)) continue;
    const meant = part && !xml.attributes.has(part.name) ? part.name : undefined;
    const fate = meant ? `is read as ${meant}` : 'has no place, and is left out';
    mended({ problem: `The attribute ${name} of <${xml.name}> ${fate}`, detail: quote(value), line: xml.line });
    setAttribute(xml, name, undefined);
    if (meant) setAttribute(xml, meant, value);
  }
}

/** A wrapper inside itself, or one of its maker's invention, such as <names> around each <name>. */
function isNeedlessWrapper(child: XmlElement, layout: Layout): boolean {
  if (isWrapper(layout) && alike(child.name, layout.name)) return true;
  const { children, name } = child;
  return children.length > 0 && children.every((one) => alike(`${one.name}s`, name) && partFor(layout, one.name));
}

/** What stands in an element that goes away, besides its children. */
function dissolve(xml: XmlElement, problem: string, mended: Mended): void {
  const nothing = { namespace: xml.namespace, name: xml.name, parts: [] };
  mended({ problem, detail: '', line: xml.line });
  mendAttributes(xml, nothing, mended);
  mendText(xml, nothing, mended);
}

function mendText(xml: XmlElement, { parts }: Layout, mended: Mended): void {
  if (strip(xml.text) === '' || parts.some(({ place }) => place === 'text')) return;
  mended({
    problem: `Text has no place in <${xml.name}>, and is left out`,
    detail: quote(strip(xml.text)),
    line: xml.line,
  });
  xml.text = '';
}

function mendChildren(xml: XmlElement, layout: Layout, mended: Mended): void {
  const singles = new Map<string, XmlElement>();
  const strays: [XmlElement, ChildPart][] = [];
  const place = (child: XmlElement): void => {
    const { name, line } = child;
    const part = partFor(layout, name);
    child.parent = xml;
    if (!part) {
      const [home, other] = childParts(layout).filter((one) => !one.repeats && partFor(one.element, name));
      if (isNeedlessWrapper(child, layout)) {
        dissolve(child, `<${name}> has no place in <${xml.name}>, so what it holds is moved up`, mended);
        child.children.forEach(place);
      } else if (home && !other) strays.push([child, home]);
      else leftOut(child, mended);
      return;
    }
    if (name !== part.name) mended({ problem: `<${name}> is read as <${part.name}>`, detail: '', line });
    if (![xml.namespace, part.element.namespace, ''].includes(child.namespace)) {
      mended({ problem: `<${name}> of another namespace is read as UDDI's`, detail: quote(child.namespace), line });
    }
    child.name = part.name;
    const first = singles.get(part.name);
    if (first && isWrapper(part.element)) {
      dissolve(child, `A second <${part.name}> is joined to the first`, mended);
      for (const member of child.children) first.children.push(member);
    } else if (first && !part.name.endsWith('Key')) leftOut(child, mended, 'is one too many');
    else {
      // To choose between two keys would be a guess, so the reader is left to refuse them.
      if (!part.repeats) singles.set(part.name, child);
      xml.children.push(child);
    }
  };
  xml.children.splice(0).forEach(place);
  for (const [stray, { name }] of strays) {
    mended({ problem: `<${stray.name}> stands outside <${name}>, and is put into it`, detail: '', line: stray.line });
    const home = singles.get(name) ?? addChild(xml, name);
    singles.set(name, home);
    home.children.push(stray);
  }
}

/** Returns false if the element cannot be kept. */
export function repair(xml: XmlElement, layout: Layout, mended: Mended, further?: Mender): boolean {
  // A Signature is kept as it came.
  if (layout.open && xml.markup !== undefined) return true;
  if (xml.attributes.size > 0) mendAttributes(xml, layout, mended);
  mendText(xml, layout, mended);
  if (xml.children.length > 0) mendChildren(xml, layout, mended);
  if (further && !further(xml, mended)) return false;
  xml.children = xml.children.filter((child) => {
    const part = partFor(layout, child.name);
    return !part || repair(child, part.element, mended, further);
  });
  const objection = mendQuirks(xml, layout, mended);
  return objection === undefined || leftOut(xml, mended, objection);
}

/** A reply of another kind is left as it is. */
export function repairReply(xml: XmlElement, layout: Layout, mended: Mended): void {
  if (MISNAMED.get(xml.name) === layout.name) {
    mended({ problem: `<${xml.name}> is read as <${layout.name}>`, detail: '', line: xml.line });
    xml.name = layout.name;
  }
  if (xml.name === layout.name) repair(xml, layout, mended);
}
