import { isCanonical } from '../model/canonical-tmodels.js';
import type { EntityRef } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey } from '../model/keys.js';
import type { Actor } from '../context/registry.js';
import type { Stewardship, Stewardships } from '../store/entities/stewardship.js';

/** The entity exists, and this node may change it. */
export function requireCustody(stewardships: Stewardships, ref: EntityRef): Stewardship {
  const found = stewardships.of(ref);
  if (!found) throw unknownKey(ref);
  if (found.owner !== null) return found;
  const details = { keyKind: ref.kind, subject: ref.key };
  if (isCanonical(ref.key)) {
    throw new UddiError('E_userMismatch', `The tModel ${ref.key} is canonical, and nobody can change it.`, details);
  }
  const message = `The ${ref.kind} ${ref.key} is in the custody of the node ${found.operator}; change it there.`;
  throw new UddiError('E_operatorMismatch', message, details);
}

export function requireOwnership({ account }: Actor, stewardships: Stewardships, ref: EntityRef): Stewardship {
  const found = requireCustody(stewardships, ref);
  if (found.owner === account.name) return found;
  throw new UddiError('E_userMismatch', `The ${ref.kind} ${ref.key} belongs to another publisher.`, {
    keyKind: ref.kind,
    subject: ref.key,
  });
}
