/** Where each property of a structure lives in its XML element: an attribute, the text, or child elements. */
import { UddiError } from '../model/errors.js';
import { unlessNone } from '../model/v3-parts.js';
import type { Element, Part } from './layout.js';
import type { ReadRules, Scalar } from './scalars.js';
import { escapeText, escapeValue, flat } from './xml-writer.js';
import { locate, type XmlElement } from './xml.js';

export interface Field<T> {
  part: Part;
  /** The element is incomplete when `read` finds nothing. */
  needed: boolean;
  read(xml: XmlElement, rules: ReadRules): T | undefined;
  write(value: T, namespace: string): string;
}

/** The same error, saying where in the document it arose. */
export function at(xml: XmlElement, error: UddiError, attribute?: string): UddiError {
  const place = attribute === undefined ? locate(xml) : `the ${attribute} attribute of ${locate(xml)}`;
  return new UddiError(error.code, `${error.message.replace(/\.$/, '')} (at ${place}).`, error.details);
}

function parseAt<T>(scalar: Scalar<T>, source: string, rules: ReadRules, xml: XmlElement, attribute?: string): T {
  try {
    return scalar.parse(source, rules);
  } catch (error) {
    throw error instanceof UddiError ? at(xml, error, attribute) : error;
  }
}

export function attribute<T>(name: string, scalar: Scalar<T>): Field<T> {
  const start = flat(` ${name}="`);
  return {
    part: { place: 'attribute', name, xsd: scalar.xsd, required: true },
    needed: true,
    read(xml, rules) {
      const source = xml.attributes.get(name);
      return source === undefined ? undefined : parseAt(scalar, source, rules, xml, name);
    },
    write: (value) => start + escapeValue(scalar.format(value)) + '"',
  };
}

export function text<T>(scalar: Scalar<T>): Field<T> {
  return {
    part: { place: 'text', name: 'text', xsd: scalar.xsd, required: true },
    needed: true,
    read: (xml, rules) => parseAt(scalar, xml.text, rules, xml),
    write: (value) => escapeText(scalar.format(value)),
  };
}

/** Without schema validation, an element is known by its local name alone. */
export function isElement(xml: XmlElement, element: Element<unknown>, rules: ReadRules): boolean {
  return xml.name === element.name && (xml.namespace === element.namespace || !rules.strict);
}

export function child<T>(element: Element<T>): Field<T> {
  return {
    part: { place: 'child', name: element.name, element, required: true, repeats: false },
    needed: true,
    read(xml, rules) {
      const found = xml.children.find((candidate) => isElement(candidate, element, rules));
      return found && element.read(found, rules);
    },
    write: (value, namespace) => element.write(value, namespace),
  };
}

export function many<T>(element: Element<T>): Field<T[]> {
  return {
    part: { place: 'child', name: element.name, element, required: false, repeats: true },
    needed: true,
    read: (xml, rules) =>
      xml.children.filter((one) => isElement(one, element, rules)).map((one) => element.read(one, rules)),
    write(values, namespace) {
      let markup = '';
      for (const value of values) markup += element.write(value, namespace);
      return markup;
    },
  };
}

export function oneOrMore<T>(element: Element<T>): Field<T[]> {
  const field = many(element);
  return {
    ...field,
    part: { ...field.part, required: true },
    read(xml, rules) {
      const values = field.read(xml, rules);
      return values?.length ? values : undefined;
    },
  };
}

function notRequired(part: Part): Part {
  return part.place === 'text' ? part : { ...part, required: false };
}

export function optional<T>(field: Field<T>): Field<T | undefined> {
  return {
    ...field,
    part: notRequired(field.part),
    needed: false,
    write: (value, namespace) => (value === undefined ? '' : field.write(value, namespace)),
  };
}

/** An optional string where empty means the same as absent. */
export function unlessEmpty(field: Field<string>): Field<string | undefined> {
  return {
    ...optional(field),
    read: (xml, rules) => field.read(xml, rules) || undefined,
    write: (value, namespace) => (value ? field.write(value, namespace) : ''),
  };
}

/** A list that the model leaves out when it is empty. */
export function ifAny<T>(field: Field<T[]>): Field<T[] | undefined> {
  return { ...optional(field), read: (xml, rules) => unlessNone(field.read(xml, rules)) };
}

/** Optional in XML, and `absent` in the model when it is left out. An empty value is not written. */
export function orElse<T extends { length: number }>(field: Field<T>, absent: () => T): Field<T> {
  return {
    ...field,
    part: notRequired(field.part),
    read: (xml, rules) => field.read(xml, rules) ?? absent(),
    write: (value, namespace) => (value.length === 0 ? '' : field.write(value, namespace)),
  };
}

/** A wrapper such as categoryBag, which is left out when it would be empty. */
export function bag<T>(element: Element<T[]>): Field<T[]> {
  return orElse(child(element), () => []);
}

/** Required by the schema, but read as `absent` when schema validation is off. */
export function expected<T>(field: Field<T>, absent: () => T): Field<T> {
  return { ...field, read: (xml, rules) => field.read(xml, rules) ?? (rules.strict ? undefined : absent()) };
}

/** Required by the schema, but always read as `absent` when it is left out, because real clients leave it out. */
export function excused<T>(field: Field<T>, absent: () => T): Field<T> {
  return { ...field, read: (xml, rules) => field.read(xml, rules) ?? absent() };
}
