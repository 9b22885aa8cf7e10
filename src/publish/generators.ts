/** What makes a tModel a key generator (UDDI v3, sections 5.2.18.3 and 10.4.2). */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { Conventions } from '../model/conventions.js';
import type { Entity, KeyedReference } from '../model/entities.js';
import { keyOf } from '../model/entity-tree.js';
import { badRequest, UddiError } from '../model/errors.js';
import { hashedKey, newKey, uuidOf } from '../model/keys.js';
import { generatorUnder, isGenerator, type KeyNames } from '../model/v3-keys.js';
import { categoriesOf } from '../model/v3-parts.js';

function isGeneratorType({ tModelKey, keyValue }: KeyedReference): boolean {
  return tModelKey === CANONICAL.types && keyValue.toLowerCase() === 'keygenerator';
}

/** juddi-client marks one with the key of uddi.org's own generator. */
function isMarked({ kind, value }: Entity): boolean {
  return categoriesOf(value).some(
    (one) => isGeneratorType(one) || (kind === 'tModel' && one.tModelKey === CANONICAL.keyGenerator),
  );
}

/** Gives a key, in place, to each generator that has none. Returns their names. */
export function mintGenerators(entities: Entity[]): KeyNames {
  const minted = new Map<string, string>();
  for (const entity of entities) {
    if (entity.kind !== 'tModel' || entity.value.tModelKey !== '' || !isMarked(entity)) continue;
    const name = generatorUnder(newKey('business'));
    entity.value.tModelKey = hashedKey('tModel', name);
    minted.set(uuidOf(entity.value.tModelKey), name);
  }
  return minted;
}

/** A generator's key and the type keyGenerator go together. */
export function checkGenerator(entity: Entity, names: KeyNames, { proposedKeys }: Conventions): void {
  const name = names.get(uuidOf(keyOf(entity))) ?? '';
  if (isGenerator(name) && entity.kind !== 'tModel') {
    throw new UddiError('E_invalidKeyPassed', `${name} is the key of a key generator, which only a tModel can be.`, {
      keyKind: entity.kind,
    });
  }
  if (isMarked(entity) && !(proposedKeys && isGenerator(name))) {
    const reason = proposedKeys
      ? 'only a tModel whose key ends in ":keygenerator" may have it'
      : 'key generators are saved in UDDI v3';
    throw new UddiError(
      'E_valueNotAllowed',
      `"keyGenerator" is not allowed here as a value of uddi-org:types: ${reason}.`,
      {
        subject: 'keyGenerator',
      },
    );
  }
  if (isGenerator(name) && !isMarked(entity)) {
    throw badRequest(
      `The tModel ${name} is a key generator, so it must have the uddi-org:types category keyGenerator.`,
    );
  }
}
