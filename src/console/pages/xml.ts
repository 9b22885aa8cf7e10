import { spellInV3 } from '../../keys/spelling.js';
import { V3_CONVENTIONS } from '../../model/conventions.js';
import type { EntityKind } from '../../model/entities.js';
import { badRequest, quote } from '../../model/errors.js';
import { XML_CONTENT_TYPE } from '../../soap/envelope.js';
import { XML_DECLARATION } from '../../wire/xml-writer.js';
import { parseXml, SIGNATURE_NAMESPACE, writeXml } from '../../wire/xml.js';
import { V2_ELEMENTS, V3_ELEMENTS } from '../elements.js';
import { getStored, type Stored } from '../stored.js';
import { textOf, type Outcome, type Visitor } from '../visitor.js';

function indented(xml: string): string {
  return writeXml(parseXml(xml), '  ');
}

function inV2<K extends EntityKind>(kind: K, { value }: Stored<K>): string {
  return indented(V2_ELEMENTS[kind].write(value));
}

async function inV3<K extends EntityKind>({ registry }: Visitor, kind: K, { value }: Stored<K>): Promise<string> {
  const xml = V3_ELEMENTS[kind].write(await spellInV3(registry.inquiryDb, value));
  // Added white space would void a signature.
  return xml.includes(SIGNATURE_NAMESPACE) ? xml : indented(xml);
}

export async function xmlPage(visitor: Visitor, kind: EntityKind): Promise<Outcome> {
  const { registry, key, query } = visitor;
  const version = textOf(query, 'version') || '2';
  if (version !== '2' && version !== '3') throw badRequest(`The version is 2 or 3, and not ${quote(version)}.`);
  const xml =
    version === '2'
      ? inV2(kind, await getStored(registry, kind, key))
      : await inV3(visitor, kind, await getStored({ ...registry, conventions: V3_CONVENTIONS }, kind, key));
  return { type: XML_CONTENT_TYPE, text: `${XML_DECLARATION}\n${xml}\n` };
}
