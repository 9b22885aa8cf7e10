/** Checks what saved data refers to. It runs before the transaction, since a check may call another service. */
import type { Entity, KeyedReference, PublisherAssertion } from '../model/entities.js';
import { withDescendants } from '../model/entity-tree.js';
import { unknownKey } from '../model/keys.js';
import type { Properties } from '../model/properties.js';
import type { Actor } from '../registry.js';
import { firstUnknownTModel } from '../store/stewardship.js';

function keysOf(references: KeyedReference[], level: string): string[] {
  return level === 'none' ? [] : references.map(({ tModelKey }) => tModelKey);
}

function tModelsNamedBy({ kind, value }: Entity, properties: Properties): string[] {
  if (kind === 'binding') {
    return properties.get('tModelInstanceInfoKeyValidation')
      ? value.tModelInstanceInfos.map(({ tModelKey }) => tModelKey)
      : [];
  }
  const keys = keysOf(value.categoryBag, properties.get('categoryValidation'));
  if (kind !== 'service') keys.push(...keysOf(value.identifierBag, properties.get('identifierValidation')));
  if (kind === 'business' && properties.get('addressTModelKeyValidation')) {
    keys.push(...value.contacts.flatMap(({ addresses }) => addresses.flatMap(({ tModelKey }) => tModelKey ?? [])));
  }
  return keys;
}

async function requireTModels({ registry }: Actor, keys: string[]): Promise<void> {
  const key = await firstUnknownTModel(registry.db, [...new Set(keys)]);
  if (key !== undefined) throw unknownKey({ kind: 'tModel', key });
}

/** The entities are as submitted: a new one has an empty key, unless it is being imported. */
export async function checkEntityReferences(actor: Actor, entities: Entity[]): Promise<void> {
  const { properties } = actor.registry.node;
  // An import may bring a tModel along with what refers to it.
  const arriving = new Set(entities.flatMap(({ kind, value }) => (kind === 'tModel' ? [value.tModelKey] : [])));
  const named = entities.flatMap(withDescendants).flatMap((entity) => tModelsNamedBy(entity, properties));
  await requireTModels(
    actor,
    named.filter((key) => !arriving.has(key)),
  );
}

export async function checkAssertionReferences(actor: Actor, assertions: PublisherAssertion[]): Promise<void> {
  const level = actor.registry.node.properties.get('assertionKeyedRefValidation');
  await requireTModels(
    actor,
    keysOf(
      assertions.map(({ keyedReference }) => keyedReference),
      level,
    ),
  );
}
