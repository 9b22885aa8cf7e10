/** A request that the schemas allow, with made-up values. */
import type { Sample } from '../../model/contracts.js';
import { cut } from '../../model/text.js';
import { escapeText, writeAttribute } from '../../wire/xml-writer.js';
import type { Protocol, QName } from '../definitions.js';
import type { BoundOperation, Operation } from './contract.js';
import { emptyType, type Field, type Type, type Value } from './schemas.js';

const ENVELOPE = {
  'SOAP 1.1': 'http://schemas.xmlsoap.org/soap/envelope/',
  'SOAP 1.2': 'http://www.w3.org/2003/05/soap-envelope',
};
const ENCODING = {
  'SOAP 1.1': 'http://schemas.xmlsoap.org/soap/encoding/',
  'SOAP 1.2': 'http://www.w3.org/2003/05/soap-encoding',
};
const [XSD, XSI] = ['http://www.w3.org/2001/XMLSchema', 'http://www.w3.org/2001/XMLSchema-instance'];
const XML = 'http://www.w3.org/XML/1998/namespace';
const PREFIXES = new Map([
  [XSD, 'xsd'],
  [XSI, 'xsi'],
]);
const MOST_FIELDS = 200;
const LONGEST_VALUE = 300;
/** A name that a schema gives need not be one that XML allows. */
const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.·-]{0,254}$/u;

const NUMERIC = /^(decimal|float|double|byte|short|int|long|unsigned.*)$|[iI]nteger$/;
// prettier-ignore
const EXAMPLES = new Map(Object.entries({
  boolean: 'true', date: '2030-01-31', dateTime: '2030-01-31T12:00:00Z', time: '12:00:00', duration: 'P1D',
  gYear: '2030', gYearMonth: '2030-01', gMonth: '--01', gMonthDay: '--01-31', gDay: '---31',
  base64Binary: 'AA==', hexBinary: '00', anyURI: 'urn:example', language: 'en',
}));

function numberFor({ base, facets }: Value): string {
  const bound = (name: string, otherwise: number): number => Number(facets.get(name) ?? otherwise);
  const [above, below] = [bound('minExclusive', -Infinity), bound('maxExclusive', Infinity)];
  const least = Math.max(bound('minInclusive', -Infinity), Math.floor(above) + 1);
  const most = Math.min(bound('maxInclusive', Infinity), Math.ceil(below) - 1);
  if (least > most) {
    return String((Math.max(above, bound('minInclusive', above)) + Math.min(below, bound('maxInclusive', below))) / 2);
  }
  return String(Math.min(Math.max(/^(negative|nonPositive)/.test(base) ? -1 : 1, least), most));
}

function exampleOf(value: Value): string {
  const { base, enumeration, facets } = value;
  const known =
    enumeration?.[0] ?? (NUMERIC.test(base) ? numberFor(value) : (facets.get('minInclusive') ?? EXAMPLES.get(base)));
  if (known !== undefined) return known;
  const length = (facet: string, otherwise: number): number =>
    Number(facets.get('length') ?? facets.get(facet) ?? otherwise);
  return 'text'.padEnd(Math.min(length('minLength', 0), LONGEST_VALUE), 'x').slice(0, length('maxLength', Infinity));
}

class Writer {
  readonly prefixes = new Map<string, string>();
  readonly notes = new Set<string>();
  count = 0;

  constructor(
    private readonly withOptional: boolean,
    private readonly isEncoded: boolean,
  ) {}

  /** The lines of the fields that are elements. `within` are the types that they are inside of. */
  elements(fields: Field[], within: Type[] = []): string[] {
    return this.chosen(fields, within, false).flatMap((field) =>
      Array.from({ length: Math.min(Math.max(field.minInGroup ?? field.min, 1), MOST_FIELDS) }).flatMap(() =>
        this.element(field, within),
      ),
    );
  }

  private chosen(fields: Field[], within: Type[], attributes: boolean): Field[] {
    if (this.count > MOST_FIELDS) return [];
    return fields.slice(0, 10 * MOST_FIELDS).filter((field) => {
      if (Boolean(field.isAttribute) !== attributes || field.isAlternative) return false;
      if (field.min > 0) return true;
      return (this.withOptional || field.isAlternative === false) && !within.includes(field.type());
    });
  }

  private qualified({ namespace, name }: QName): string {
    if (!NAME.test(name)) this.notes.add('A name in the schemas is not one that XML allows.');
    const local = NAME.test(name) ? name : 'invalid';
    if (namespace === '' || namespace === XML) return namespace ? `xml:${local}` : local;
    const own = [...this.prefixes.keys()].filter((one) => !PREFIXES.has(one)).length;
    const prefix = this.prefixes.get(namespace) ?? PREFIXES.get(namespace) ?? `ns${own + 1}`;
    this.prefixes.set(namespace, prefix);
    return `${prefix}:${local}`;
  }

  private text(field: Field, { value }: Type): string {
    const given = field.fixed ?? field.preset;
    if (
      given === undefined &&
      value &&
      !value.enumeration &&
      (value.facets.has('pattern') || ['list', 'union'].includes(value.base))
    ) {
      this.notes.add(`The sample's value of ${cut(field.name, 100)} may not be one that its type allows.`);
    }
    return cut(given ?? (value ? exampleOf(value) : ''), LONGEST_VALUE);
  }

  private element(field: Field, within: Type[]): string[] {
    if (++this.count > MOST_FIELDS) return [];
    const declared = field.type();
    const type = (declared.isAbstract && [...declared.derived.values()][0]?.()) || declared;
    if (type.missing.length > 0 || type.items) {
      this.notes.add(`The sample lacks some of what ${cut(field.name, 100)} holds.`);
    }
    const tag = this.qualified(field);
    const typeName = type.name ?? (type.value && { namespace: XSD, name: type.value.base });
    let start = tag;
    if (typeName && (this.isEncoded || type !== declared)) {
      start += writeAttribute(this.qualified({ namespace: XSI, name: 'type' }), this.qualified(typeName));
    }
    for (const one of this.chosen(type.fields, within, true)) {
      if (++this.count <= MOST_FIELDS) start += writeAttribute(this.qualified(one), this.text(one, one.type()));
    }
    if (type.value) return [`<${start}>${escapeText(this.text(field, type)).replaceAll('\n', '&#10;')}</${tag}>`];
    return wrapped(start, tag, this.elements(type.fields, [...within, type]));
  }
}

function wrapped(start: string, tag: string, lines: string[]): string[] {
  return lines.length === 0 ? [`<${start}/>`] : [`<${start}>`, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

function bodyOf({ name, input }: Operation, { style, input: { parts, headers, namespace } }: BoundOperation): Field[] {
  const inBody = (input?.parts ?? []).filter((one) => (parts ? parts.includes(one.part) : !headers.includes(one)));
  if (style === 'rpc') return [{ namespace, name, min: 1, max: 1, type: () => ({ ...emptyType(), fields: inBody }) }];
  // In a document, a part that names a type is the type of the Body itself.
  return inBody.flatMap((part): Field[] => (part.isElement || part.type().value ? [part] : part.type().fields));
}

/** Optional fields are in it, unless they would make it too long. */
export function sampleOf(
  operation: Operation,
  bound: BoundOperation,
  protocol: Exclude<Protocol, 'HTTP'>,
  withOptional = true,
): { sample: Sample; notes: string[] } {
  const isEncoded = bound.input.use === 'encoded';
  const writer = new Writer(withOptional, isEncoded);
  const [header, body] = [writer.elements(bound.input.headers), writer.elements(bodyOf(operation, bound))];
  if (writer.count > MOST_FIELDS && withOptional) return sampleOf(operation, bound, protocol, false);
  if (!withOptional) writer.notes.add('The sample leaves out the optional fields.');
  if (writer.count > MOST_FIELDS) writer.notes.add(`The sample ends after ${MOST_FIELDS} fields.`);

  const declarations = [[ENVELOPE[protocol], 'soap'] as const, ...writer.prefixes].map(([namespace, prefix]) =>
    writeAttribute(`xmlns:${prefix}`, namespace),
  );
  if (isEncoded) body[0] &&= body[0].replace(/\/?>/, `${writeAttribute('soap:encodingStyle', ENCODING[protocol])}$&`);
  const envelope = wrapped(`soap:Envelope${declarations.join('')}`, 'soap:Envelope', [
    ...(header.length > 0 ? wrapped('soap:Header', 'soap:Header', header) : []),
    ...wrapped('soap:Body', 'soap:Body', body),
  ]).join('\n');
  // As a quoted string that can stand in a header.
  const action = `"${bound.soapAction.replace(/["\\\p{C}]/gu, (one) => encodeURIComponent(one))}"`;
  const sample =
    protocol === 'SOAP 1.1'
      ? { contentType: 'text/xml; charset=utf-8', soapAction: action, envelope }
      : { contentType: `application/soap+xml; charset=utf-8${bound.soapAction && `; action=${action}`}`, envelope };
  return { sample, notes: [...writer.notes] };
}

/** One line for a POSIX shell. */
export function curlLine({ contentType, soapAction, envelope }: Sample, address: string): string {
  const quoted = (text: string): string => `'${text.replace(/\p{Cc}/gu, encodeURIComponent).replaceAll("'", `'\\''`)}'`;
  return [
    `curl${/[[\]{}]/.test(address) ? ' --globoff' : ''} ${quoted(address)}`,
    `-H ${quoted(`Content-Type: ${contentType}`)}`,
    ...(soapAction === undefined ? [] : [`-H ${quoted(`SOAPAction: ${soapAction}`)}`]),
    `--data-binary ${quoted(envelope.replace(/\n */g, '').replaceAll('\t', '&#9;'))}`,
  ].join(' ');
}
