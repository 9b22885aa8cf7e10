/** The v3 writer makes any v2 content fit, by cutting it or filling it in. A caller's request is refused instead. */
import { badRequest, quote } from '../../model/errors.js';
import { collapse } from '../../model/text.js';
import { walk } from '../../support/walk.js';
import type { Element } from '../../wire/elements.js';
import { parseXml } from '../../wire/xml.js';

/** Each text, with the property that holds it. */
function textsIn(message: unknown): Map<string, string> {
  const texts = new Map<string, string>();
  walk(message, (holder) => {
    for (const [name, value] of Object.entries(holder)) {
      if (typeof value === 'string' && name !== 'URLType') texts.set(collapse(value), name);
    }
  });
  texts.delete('');
  return texts;
}

/** Writes the request and reads it back. That also refuses a signature that is not XML. */
export function requireIntact<Request>(element: Element<Request>, request: Request): void {
  const xml = parseXml(element.write(request, ''));
  const given = textsIn(request);
  const sent = textsIn(element.read(xml, { strict: false, keepWhole: 'all', emptyChoice: true }));
  const added = [...sent.keys()].filter((text) => !given.has(text));
  for (const [text, property] of given) {
    if (sent.has(text)) continue;
    const kept = added.find((one) => text.startsWith(one));
    const flaw =
      kept === undefined
        ? 'is malformed, or has no place there'
        : `is too long from ${quote(text.slice(kept.length))} on`;
    const what = property === 'value' ? 'text' : property;
    throw badRequest(`In <${element.name}>, the ${what} ${quote(text)} ${flaw}.`, { subject: text });
  }
  if (added.length > 0) throw badRequest(`<${element.name}> lacks a name, a personName or an accessPoint.`);
}
