/** Random XML, as trees. */
import fc from 'fast-check';
import { treeOf, type Tree } from './tree.js';

const AWKWARD = ['<', '>', '&', '"', "'", ']]>', '&amp;', '%', '_', '\\', '\\u0000', '$1', '?', '007', 'true', 'null'];
const piece = fc.oneof(
  fc.constantFrom(
    ...AWKWARD,
    ' ',
    '  ',
    '\t',
    '\n',
    '\r',
    '\r\n',
    '\u00a0',
    '\u0085',
    '\u2028',
    'a\ufeff',
    '\ufffd',
    'İ',
  ),
  fc.string({ unit: 'grapheme', maxLength: 4 }),
);
const fit = (value: string, limit: number) =>
  Array.from(value)
    .slice(0, limit)
    .join('')
    .replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '');
/** Text at the limit, in four-byte characters that do not compress, is the most that an index has to hold. */
const widest = (limit: number) =>
  fc
    .array(fc.integer({ min: 0x20000, max: 0x2a6df }), { minLength: limit, maxLength: limit })
    .map((codes) => String.fromCodePoint(...codes));
export const text = (limit = 255) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.array(piece, { maxLength: 6 }).map((pieces) => fit(pieces.join(''), limit)) },
    { weight: 1, arbitrary: widest(Math.min(limit, 1000)) },
  );
export const filled = (limit = 255) => text(limit).filter((value) => value !== '');

export type Nodes = fc.Arbitrary<Tree[]>;
export type Attributes = Record<string, fc.Arbitrary<string | undefined>>;

export const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 3 });
export const optional = (nodes: Nodes) => maybe(nodes).map((some) => some ?? []);
export const some = (nodes: Nodes, minLength = 0) =>
  fc.array(nodes, { minLength, maxLength: 3 }).map((all) => all.flat());
const present = (attributes: Record<string, string | undefined>) =>
  Object.fromEntries(
    Object.entries(attributes).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
  );

export const leaf = (name: string, content: fc.Arbitrary<string>, attributes: Attributes = {}): Nodes =>
  fc
    .tuple(content, fc.record(attributes))
    .map(([value, given]) => [{ name, attributes: present(given), text: value, children: [] }]);
export const parent = (name: string, attributes: Attributes, ...children: Nodes[]): Nodes =>
  fc
    .tuple(fc.record(attributes), fc.tuple(...children))
    .map(([given, lists]) => [{ name, attributes: present(given), text: '', children: lists.flat() }]);
export const bag = (name: string, member: Nodes) => optional(parent(name, {}, some(member, 1)));
const localised = (name: string, minLength = 0): Nodes =>
  fc
    .shuffledSubarray([undefined, 'en', 'en-GB', 'FR'], { minLength, maxLength: 3 })
    .chain((languages) => fc.tuple(...languages.map((lang) => leaf(name, filled(), { lang: fc.constant(lang) }))))
    .map((all) => all.flat());

const escape = (value: string) => value.replace(/[<>&"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);

export function write({ name, attributes, text, children }: Tree): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key === 'lang' ? 'xml:lang' : key}="${escape(value)}"`,
  );
  if (name === 'Signature') written.push(' xmlns="http://www.w3.org/2000/09/xmldsig#"');
  return `<${name}${written.join('')}>${escape(text)}${children.map(write).join('')}</${name}>`;
}

export const entitiesIn = (reply) => treeOf(reply.ok.text).children[0].children[0].children;

/** Any valid UDDI v2 entity of each kind. It refers to the `known` tModels, and lives in or points to the `host`. */
export function v2Entities(known: string[], host: Record<'business' | 'service' | 'binding', string>) {
  const [fresh, tModelKey, useType] = [fc.constant(''), fc.constantFrom(...known), maybe(text())];
  const descriptions = localised('description');
  const reference = leaf('keyedReference', fresh, { tModelKey, keyName: maybe(text()), keyValue: text() });
  const bags = [bag('identifierBag', reference), bag('categoryBag', reference)];
  const overviewDoc = optional(parent('overviewDoc', {}, descriptions, optional(leaf('overviewURL', text(4096)))));
  const address = (attributes: Attributes, line: Attributes) =>
    parent('address', { useType, sortCode: maybe(text(10)), ...attributes }, some(leaf('addressLine', text(80), line)));

  const contact = parent(
    'contact',
    { useType },
    descriptions,
    leaf('personName', text()),
    some(leaf('phone', text(50), { useType })),
    some(leaf('email', text(), { useType })),
    some(
      fc.oneof(
        address({ tModelKey }, { keyName: text(), keyValue: text() }),
        address({}, { keyName: maybe(text()), keyValue: maybe(text()) }),
      ),
    ),
  );
  const instanceDetails = parent(
    'instanceDetails',
    {},
    descriptions,
    overviewDoc,
    optional(leaf('instanceParms', text())),
  );
  const URLType = fc.constantFrom('mailto', 'http', 'https', 'ftp', 'fax', 'phone', 'other');
  const bindingTemplate = (attributes: Attributes = {}) =>
    parent(
      'bindingTemplate',
      { bindingKey: fresh, ...attributes },
      descriptions,
      fc.oneof(
        leaf('accessPoint', filled(4096), { URLType }),
        leaf('hostingRedirector', fresh, { bindingKey: fc.constant(host.binding) }),
      ),
      parent(
        'tModelInstanceDetails',
        {},
        some(parent('tModelInstanceInfo', { tModelKey }, descriptions, optional(instanceDetails))),
      ),
    );
  const businessService = (attributes: Attributes = {}) =>
    parent(
      'businessService',
      { serviceKey: fresh, ...attributes },
      localised('name'),
      descriptions,
      parent('bindingTemplates', {}, some(bindingTemplate())),
      bags[1],
    );

  return {
    business: parent(
      'businessEntity',
      { businessKey: fresh },
      bag('discoveryURLs', leaf('discoveryURL', text(4096), { useType: text() })),
      localised('name', 1),
      descriptions,
      bag('contacts', contact),
      parent('businessServices', {}, some(businessService())),
      ...bags,
    ),
    service: businessService({ businessKey: fc.constant(host.business) }),
    binding: bindingTemplate({ serviceKey: fc.constant(host.service) }),
    tModel: parent(
      'tModel',
      { tModelKey: fresh },
      leaf('name', filled(), { lang: maybe(fc.constant('de')) }),
      descriptions,
      overviewDoc,
      ...bags,
    ),
  };
}
