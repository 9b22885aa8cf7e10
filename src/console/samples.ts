/** A sample request for each call, made from the descriptions that read it. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { tryAnyKey } from '../model/keys.js';
import { toV3Key, type KeyNames } from '../model/v3-keys.js';
import { SOAP_NAMESPACE } from '../soap/envelope.js';
import type { Layout } from '../wire/elements.js';
import type { Part } from '../wire/layout.js';
import { custody } from '../wire/v3/custody.js';
import { V3 } from '../wire/v3/index.js';
import { escapeText, writeAttribute, writeTag } from '../wire/xml-writer.js';
import { parseXml, writeXml } from '../wire/xml.js';

export interface SampleKeys {
  business?: string;
  service?: string;
  binding?: string;
  names?: KeyNames;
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
  'subscription subscriptionFilter',
]);

/** What v3 leaves optional or does differently. `%` is a wildcard only under approximateMatch. */
const WORTH_SHOWING_IN_V3 = new Set([
  ...['business', 'service', 'tModel'].map((kind) => `find_${kind} findQualifiers`),
  ...Object.keys({ ...V3.publishing, ...custody }).map((call) => `${call} authInfo`),
  'findQualifiers findQualifier',
  'find_binding serviceKey',
  'find_binding tModelBag',
  'accessPoint useType',
]);

/** By `element part`, or else by the name of the part alone. */
function valuesFor(call: string, keys: SampleKeys): Map<string, string> {
  const reads = /^(find|get)_/.test(call);
  const key = (kind: 'business' | 'service' | 'binding'): string => (reads && keys[kind]) || NO_KEY;
  return new Map(
    Object.entries({
      businessKey: key('business'),
      entityKey: key('business'),
      serviceKey: key('service'),
      bindingKey: key('binding'),
      tModelKey: reads ? CANONICAL.http : `uuid:${NO_KEY}`,
      'businessEntity businessKey': '',
      'businessService serviceKey': '',
      'bindingTemplate bindingKey': '',
      'tModel tModelKey': '',
      'keyedReference tModelKey': CANONICAL.relationships,
      key: NO_KEY,
      nodeID: NO_KEY,
      expirationTime: '2000-01-01T00:00:00Z',
      subscriptionKey: NO_KEY,
      fromKey: NO_KEY,
      toKey: NO_KEY,
      keyName: 'Partner',
      keyValue: 'peer-peer',
      name: /^find_|subscription/.test(call) ? '%' : call.startsWith('save_') ? 'Example' : '',
      maxRows: '10',
      userID: 'uddi_publisher',
      URLType: 'https',
      'accessPoint useType': 'endPoint',
      findQualifier: 'approximateMatch',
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
  const chosen = choice?.find((one) => one === 'find_service') ?? choice?.[0];
  for (const part of layout.parts) {
    const id = `${name} ${part.name}`;
    const worthShowing = WORTH_SHOWING.has(id) || (namespace.endsWith('_v3') && WORTH_SHOWING_IN_V3.has(id));
    if (!part.required && !worthShowing && part.name !== chosen) continue;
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
  const values = valuesFor(request.name, keys);
  if (request.namespace.endsWith('_v3')) {
    for (const [id, value] of values) if (tryAnyKey(value)) values.set(id, toV3Key(value, keys.names));
  }
  const message = writeXml(parseXml(skeleton(request, values)), '  ')
    .replace(/<((?:\w+:)?authInfo)([^>]*)\/>/, '<$1$2></$1>')
    .replace(/^/gm, '    ');
  return `<soap:Envelope xmlns:soap="${SOAP_NAMESPACE}">\n  <soap:Body>\n${message}\n  </soap:Body>\n</soap:Envelope>\n`;
}
