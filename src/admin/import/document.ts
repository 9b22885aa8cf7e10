/** Finds the entities in an import file, and reads each by itself so that one bad entity need not stop the rest. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { Entity, EntityKind, KeyedReference, PublisherAssertion } from '../../model/entities.js';
import { withDescendants } from '../../model/entity-tree.js';
import { badRequest, quote } from '../../model/errors.js';
import { isV3Key, toV2Key } from '../../model/v3-keys.js';
import { bodyOf } from '../../soap/envelope.js';
import type { ImportKind } from '../../wire/admin/import.js';
import { readXml } from '../../wire/decode.js';
import type { ReadRules } from '../../wire/scalars.js';
import * as inV1 from '../../wire/v1/structures.js';
import * as inV2 from '../../wire/v2/structures.js';
import type { XmlElement } from '../../wire/xml.js';

const RULES: ReadRules = { strict: false, keepWhole: 'all', readKey: toV2Key };

const MEMBERS = { business: 'businessEntity', tModel: 'tModel', assertion: 'publisherAssertion' };
const HOLDERS = {
  business: ['businessDetail', 'businessDetailExt', 'businessEntityExt', 'save_business'],
  tModel: ['tModelDetail', 'save_tModel'],
  assertion: ['publisherAssertions', 'add_publisherAssertions', 'set_publisherAssertions'],
};

/** The sets whose values are keys. Those of isReplacedBy are of their holder's kind. */
const KEY_VALUED = new Map<string, EntityKind>([
  [CANONICAL.owningBusiness, 'business'],
  [CANONICAL.portTypeReference, 'tModel'],
  [CANONICAL.protocolCategory, 'tModel'],
  [CANONICAL.transportCategory, 'tModel'],
]);

function membersOf(xml: XmlElement, kind: ImportKind): XmlElement[] {
  if (![inV2.v2.namespace, inV1.v1.namespace, ''].includes(xml.namespace) && xml.name !== 'Fault') {
    throw badRequest(`<${xml.name}> is in the namespace ${quote(xml.namespace)}; only UDDI v2 and v1 can be imported.`);
  }
  if (xml.name === MEMBERS[kind]) return [xml];
  if (!HOLDERS[kind].includes(xml.name)) {
    throw badRequest(
      `Line ${xml.line} has <${xml.name}>, where <${HOLDERS[kind][0] ?? ''}> or <${MEMBERS[kind]}> should be.`,
    );
  }
  // An extended entity may be followed by another registry's additions.
  const children = xml.name === 'businessEntityExt' ? xml.children.slice(0, 1) : xml.children;
  return children.filter(({ name }) => name !== 'authInfo').flatMap((child) => membersOf(child, kind));
}

export function readDocument(file: Buffer, kind: ImportKind): { members: XmlElement[]; truncated: boolean } {
  const root = readXml(file);
  const message = root.name === 'Envelope' ? bodyOf(root) : root;
  const members = membersOf(message, kind);
  if (members.length === 0) throw badRequest(`The file holds no <${MEMBERS[kind]}>.`);
  return { members, truncated: /true|1/.test(message.attributes.get('truncated') ?? '') };
}

/** Names a member even when it cannot be read. */
export function describe(xml: XmlElement, kind: ImportKind): string {
  const textOf = (name: string): string => xml.children.find((child) => child.name === name)?.text.trim() ?? '';
  if (kind === 'assertion') return `assertion from ${textOf('fromKey')} to ${textOf('toKey')}`;
  return [kind, xml.attributes.get(`${kind}Key`)?.trim(), quote(textOf('name'))].filter(Boolean).join(' ');
}

export function referencesOf({ value }: Entity): KeyedReference[] {
  return [
    ...('identifierBag' in value ? value.identifierBag : []),
    ...('categoryBag' in value ? value.categoryBag : []),
  ];
}

export function readEntity(xml: XmlElement, kind: 'business' | 'tModel', defaultLang: string): Entity {
  const structures = xml.namespace === inV1.v1.namespace ? inV1 : inV2;
  const rules = { ...RULES, defaultLang };
  const entity: Entity =
    kind === 'business'
      ? { kind, value: structures.businessEntity.read(xml, rules) }
      : { kind, value: structures.tModel.read(xml, rules) };
  for (const reference of withDescendants(entity).flatMap(referencesOf)) {
    const named = reference.tModelKey === CANONICAL.isReplacedBy ? kind : KEY_VALUED.get(reference.tModelKey);
    if (named && isV3Key(reference.keyValue)) reference.keyValue = toV2Key(named, reference.keyValue);
  }
  return entity;
}

export function readAssertion(xml: XmlElement): PublisherAssertion {
  const assertion = inV2.publisherAssertion.read(xml, RULES);
  return { ...assertion, keyedReference: { keyName: '', ...assertion.keyedReference } };
}
