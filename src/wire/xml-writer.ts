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

const ESCAPED_IN_EITHER = new RegExp(IN_ATTRIBUTE.source);

function escapeWith(pattern: RegExp, text: string): string {
  return ESCAPED_IN_EITHER.test(text) ? text.replace(pattern, (character) => ESCAPES[character] ?? '\ufffd') : text;
}

export function escapeText(text: string): string {
  return escapeWith(IN_TEXT, text);
}

export function escapeValue(value: string): string {
  return escapeWith(IN_ATTRIBUTE, value);
}

export function writeAttribute(name: string, value: string): string {
  return ` ${name}="${escapeValue(value)}"`;
}

/** `attributes` and `content` are markup, already escaped. */
export function writeTag(name: string, attributes: string, content: string): string {
  return content === '' ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}</${name}>`;
}

/** The same text in one piece. V8 keeps a joined one as a tree, and would walk that in every reply that holds it. */
export function flat(text: string): string {
  return Buffer.from(text).toString();
}
