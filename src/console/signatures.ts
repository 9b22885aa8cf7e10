/** Which signatures a change would void. A signature covers its entity and all that is in it. */
import { createHash } from 'node:crypto';
import type { Registry } from '../context/registry.js';
import { getStewardship, getSummaries } from '../inquiry/overview.js';
import type { EntityRef } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { firstName } from './kinds.js';

export const CONSENT_FIELD = 'void';

export interface Stake {
  /** The entity's own signature would go. */
  own: boolean;
  /** The signed entities that it is in, from the innermost outwards. */
  ancestors: (EntityRef & { name: string })[];
}

export async function signedAncestors(registry: Registry, parent: EntityRef | undefined): Promise<Stake['ancestors']> {
  if (!parent) return [];
  const businessKey = parent.kind === 'service' && (await getStewardship(registry, parent)).parentKey;
  const refs: EntityRef[] = businessKey ? [parent, { kind: 'business', key: businessKey }] : [parent];
  const signed = (await getSummaries(registry, refs)).filter((summary) => summary.signed);
  return refs.flatMap((ref) =>
    signed
      .filter((one) => idOf(one) === idOf(ref))
      .map(({ kind, key, names }) => ({ kind, key, name: firstName(kind, names) })),
  );
}

export function isAtStake({ own, ancestors }: Stake): boolean {
  return own || ancestors.length > 0;
}

/** Names what the user was told of, so that their consent does not reach what was signed afterwards. */
export function consentTo({ own, ancestors }: Stake): string {
  return createHash('sha256')
    .update(JSON.stringify([own, ancestors.map(idOf)]))
    .digest('base64url');
}

export function lacksConsent(form: URLSearchParams, stake: Stake): boolean {
  return isAtStake(stake) && form.get(CONSENT_FIELD) !== consentTo(stake);
}
