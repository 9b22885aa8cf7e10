import { badRequest, quote, UddiError } from '../../model/errors.js';
import { readXml } from '../../wire/decode.js';
import type { Element } from '../../wire/elements.js';
import { PEER_RULES } from '../../wire/replication/parts.js';

export type Root<T> = Pick<Element<T>, 'namespace' | 'name' | 'read'>;

export function rootOf<A, B>(element: Root<A>, convert: (value: A) => B): Root<B> {
  return { ...element, read: (xml, rules) => convert(element.read(xml, rules)) };
}

/** Reads an administrator's file, whose root may be any one of some elements. */
export function readFile<T>(what: string, bytes: Buffer, roots: Root<T>[]): T {
  try {
    const xml = readXml(bytes);
    const namesakes = roots.filter(({ name }) => name === xml.name);
    const root = namesakes.find(({ namespace }) => namespace === xml.namespace) ?? namesakes[0];
    if (!root) {
      throw badRequest(
        `Its root is <${xml.name}>, not ${[...new Set(roots.map(({ name }) => `<${name}>`))].join(' or ')}.`,
      );
    }
    if (root.namespace === xml.namespace) return root.read(xml, PEER_RULES);
    throw badRequest(`<${xml.name}> belongs in the namespace ${root.namespace}, not ${quote(xml.namespace)}.`);
  } catch (error) {
    throw error instanceof UddiError ? badRequest(`The ${what} cannot be read. ${error.message}`) : error;
  }
}
