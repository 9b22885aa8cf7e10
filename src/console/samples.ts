/** A sample request for each call, made from the descriptions that read it. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { SOAP_NAMESPACE } from '../soap/envelope.js';
import type { Layout } from '../wire/elements.js';
import type { Part } from '../wire/layout.js';
import { escapeText, writeAttribute, writeTag } from '../wire/xml-writer.js';
import { parseXml, writeXml } from '../wire/xml.js';

export interface SampleKeys {
  business?: string;
  service?: string;
  binding?: string;
}

/** Names no entity, so that a sample which deletes or changes something does nothing until it is edited. */
const NO_KEY = '00000000-0000-0000-0000-000000000000';

/** The optional parts without which a sample would show little, as `element part`. */
const WORTH_SHOWING = new Set([
  ...['business', 'service', 'tModel'].flatMap((kind) => [`find_${kind} name`, `find_${kind} maxRows`]),
  'tModelBag tModelKey',
  'save_business businessEntity',
  'save_tModel tModel',
  'businessService businessKey',
  'businessService name',
  'bindingTemplate serviceKey',
  // With none, the call would withdraw every assertion that the publisher has.
  'set_publisherAssertions publisherAssertion',
  'keyedReference tModelKey',
  'keyedReference keyName',
]);

/** By `element part`, or else by the name of the part alone. */
function valuesFor(call: string, keys: SampleKeys): Map<string, string> {
  const reads = /^(find|get)_/.test(call);
  const key = (kind: keyof SampleKeys): string => (reads && keys[kind]) || NO_KEY;
  return new Map(
    Object.entries({
      businessKey: key('business'),
      serviceKey: key('service'),
      bindingKey: key('binding'),
      tModelKey: reads ? CANONICAL.http : `uuid:${NO_KEY}`,
      'businessEntity businessKey': '',
      'businessService serviceKey': '',
      'bindingTemplate bindingKey': '',
      'tModel tModelKey': '',
      'keyedReference tModelKey': CANONICAL.relationships,
      fromKey: NO_KEY,
      toKey: NO_KEY,
      keyName: 'Partner',
      keyValue: 'peer-peer',
      name: call.startsWith('find_') ? '%' : call.startsWith('save_') ? 'Example' : '',
      maxRows: '10',
      userID: 'uddi_publisher',
      URLType: 'https',
      accessPoint: 'https://service.example.com/soap',
    }),
  );
}

function blankOf({ xsd }: Exclude<Part, { place: 'child' }>): string {
  if (typeof xsd !== 'string') return xsd[0] ?? '';
  return xsd === 'boolean' ? 'false' : /int|long/i.test(xsd) ? '1' : '';
}

function skeleton(layout: Layout, values: Map<string, string>, parentNamespace = ''): string {
  const { name, namespace, choice, stamps } = layout;
  let attributes = stamps?.includes('generic') ? writeAttribute('generic', '2.0') : '';
  let content = '';
  for (const part of layout.parts) {
    const id = `${name} ${part.name}`;
    if (!part.required && !WORTH_SHOWING.has(id) && part.name !== choice?.[0]) continue;
    if (part.place === 'child') content += skeleton(part.element, values, namespace);
    else if (part.place === 'text') content += escapeText(values.get(name) ?? blankOf(part));
    else attributes += writeAttribute(part.name, values.get(id) ?? values.get(part.name) ?? blankOf(part));
  }
  return writeTag(
    name,
    attributes + (namespace === parentNamespace ? '' : writeAttribute('xmlns', namespace)),
    content,
  );
}

export function sampleRequest(request: Layout, keys: SampleKeys): string {
  const message = writeXml(parseXml(skeleton(request, valuesFor(request.name, keys))), '  ')
    .replace('<authInfo/>', '<authInfo></authInfo>')
    .replace(/^/gm, '    ');
  return `<soap:Envelope xmlns:soap="${SOAP_NAMESPACE}">\n  <soap:Body>\n${message}\n  </soap:Body>\n</soap:Envelope>\n`;
}
