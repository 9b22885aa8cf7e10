/** What the change records of both versions are made of. */
import type { EntityKind, EntityRef } from '../../model/entities.js';
import type { Ownership, Payload } from '../../model/replication.js';
import type { Element, Layout } from '../elements.js';
import { attribute, child, many, optional, type Field } from '../fields.js';
import { anyText, enumeration, type ReadRules } from '../scalars.js';
import { writeXml } from '../xml.js';
import { extension } from './vocabulary.js';

/** A peer's record is checked against the schema, but its text is kept as it is: what one node holds, all hold alike. */
export const PEER_RULES: ReadRules = { strict: true, keepWhole: 'all' };

export const KINDS: EntityKind[] = ['business', 'tModel', 'service', 'binding'];

export type PayloadOf<T extends Payload['type']> = Extract<Payload, { type: T }>;

/** The schema's choice has been checked by the time that this is asked. */
export function chosen<T>(candidates: (T | undefined)[]): T {
  const found = candidates.find((candidate) => candidate !== undefined);
  if (found === undefined) throw new Error('A choice holds none of its alternatives.');
  return found;
}

export const maybe = <T>(element: Element<T>): Field<T | undefined> => optional(child(element));

export const entityRefs = many(
  extension.struct<EntityRef>('entity', {
    kind: attribute('kind', enumeration(KINDS)),
    key: attribute('key', anyText),
  }),
);

export const ownership = extension.struct<Ownership>('ownership', {
  user: attribute('user', anyText),
  entities: entityRefs,
});

/** The journal holds records as text, and relays them unread. */
export function asText(record: Layout): Element<string> {
  return { ...record, read: (xml) => writeXml(xml), write: (text) => text };
}
