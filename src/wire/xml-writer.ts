import type { XmlElement } from './xml.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

// Besides markup, these match what a parser would normalise away and what XML cannot carry.
const IN_TEXT = /[^\t\n\x20-\x25\x27-\x3b=\x3f-\ufffd]/g;
const IN_ATTRIBUTE = /[^ !#-\x25\x27-\x3b=\x3f-\ufffd]/g;

function escapeWith(pattern: RegExp, text: string): string {
  return text.search(pattern) < 0 ? text : text.replace(pattern, (character) => ESCAPES[character] ?? '\ufffd');
}

export function escapeText(text: string): string {
  return escapeWith(IN_TEXT, text);
}

export function writeAttribute(name: string, value: string): string {
  return ` ${name}="${escapeWith(IN_ATTRIBUTE, value)}"`;
}

/** `attributes` and `content` are markup, already escaped. */
export function writeTag(name: string, attributes: string, content: string): string {
  return content === '' ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}</${name}>`;
}

/**
 * Writes a parsed element again so that it stands alone, with the namespaces that it inherited. With `indent`, it
 * is laid out for people; text is never padded.
 */
export function writeXml(element: XmlElement, indent = '', parentNamespace = '', depth = 0): string {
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
