/** Checks what saved data refers to. It runs before the transaction, since a check may call another service. */
import type { Entity, PublisherAssertion } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import { PROPERTIES } from '../model/properties.js';
import type { Queryable } from '../store/database/database.js';
import { checkExternally } from './external.js';
import { gatherFacts, type Facts, type Saver } from './facts.js';
import { isValueUse, levelsOf, PROPERTY_OF, useIn, usesIn, type Use, type ValueUse } from './uses.js';
import { checkValue } from './values.js';

function unknownTModel(use: Use): UddiError {
  const { code, message, details } = unknownKey({ kind: 'tModel', key: use.tModelKey });
  const property = PROPERTY_OF[use.place];
  const off = PROPERTIES[property].type.parse('none') ? 'none' : 'false';
  return new UddiError(code, `${message} With the property ${property}=${off}, the registry would take it.`, details);
}

/** Returns the uses that have passed, and are left for an external validator. Without `values`, tModels need only exist. */
export function checkLocally(uses: Use[], facts: Facts, { values = true } = {}): ValueUse[] {
  const levels = levelsOf(facts.properties);
  const passed: ValueUse[] = [];
  for (const use of uses) {
    if (levels[use.place] === 'none') continue;
    const set = facts.sets.get(use.tModelKey);
    if (!set) throw unknownTModel(use);
    if (!values || levels[use.place] !== 'full' || !isValueUse(use)) continue;
    checkValue(use, set, facts);
    passed.push(use);
  }
  return passed;
}

/** For the inside of the transaction. It repeats the registry's own checks if a value set or property has changed since. */
export type Confirm = (db: Queryable) => Promise<void>;

async function check(actor: Saver, uses: Use[], saved: Entity[]): Promise<Confirm> {
  if (uses.length === 0) return () => Promise.resolve();
  const facts = await gatherFacts(actor, actor.registry.db, uses, saved);
  // Last, so that no other service is troubled with what the registry itself refuses.
  await checkExternally(checkLocally(uses, facts), facts);
  return async (db) => {
    if (actor.registry.node.revision !== facts.revision) checkLocally(uses, await gatherFacts(actor, db, uses, saved));
  };
}

/** The entities are as submitted: a new one has an empty key. */
export function checkEntityReferences(actor: Saver, entities: Entity[]): Promise<Confirm> {
  return check(actor, entities.flatMap(usesIn), entities);
}

export function checkAssertionReferences(actor: Saver, assertions: PublisherAssertion[]): Promise<Confirm> {
  return check(actor, assertions.map(useIn), []);
}
