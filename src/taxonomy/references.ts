/** Checks what saved data refers to. It runs before the transaction, since a check may call another service. */
import type { Entity, PublisherAssertion } from '../model/entities.js';
import { unknownKey } from '../model/keys.js';
import type { Actor } from '../registry.js';
import { checkExternally } from './external.js';
import { gatherFacts } from './facts.js';
import { isValueUse, levelsOf, useIn, usesIn, type Use, type ValueUse } from './uses.js';
import { checkValue } from './values.js';

async function check(actor: Actor, uses: Use[], saved: Entity[]): Promise<void> {
  if (uses.length === 0) return;
  const facts = await gatherFacts(actor, uses, saved);
  const levels = levelsOf(facts.properties);
  const passed: ValueUse[] = [];
  for (const use of uses) {
    if (levels[use.place] === 'none') continue;
    const set = facts.sets.get(use.tModelKey);
    if (!set) throw unknownKey({ kind: 'tModel', key: use.tModelKey });
    if (levels[use.place] !== 'full' || !isValueUse(use)) continue;
    checkValue(use, set, facts);
    passed.push(use);
  }
  // Last, so that no other service is troubled with what the registry itself refuses.
  await checkExternally(passed, facts);
}

/** The entities are as submitted: a new one has an empty key, unless it is being imported. `arriving` counts as stored. */
export function checkEntityReferences(actor: Actor, entities: Entity[], arriving = entities): Promise<void> {
  return check(actor, entities.flatMap(usesIn), arriving);
}

export function checkAssertionReferences(actor: Actor, assertions: PublisherAssertion[]): Promise<void> {
  return check(actor, assertions.map(useIn), []);
}
