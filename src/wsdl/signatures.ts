/** Foresees which signatures a publishing voids. A signature covers its entity, with all that this holds. */
import { quote } from '../model/errors.js';
import { sameKey } from '../model/given-keys.js';
import { findBusinessOf } from '../model/queries.js';
import type { ChosenBusiness } from './publish-business.js';
import type { ServiceChange } from './publish-service.js';
import type { Placed } from './publish-tmodels.js';
import type { WsdlTarget } from './target.js';

/** A find, since the business itself may be too large for a reply. */
async function isSigned(target: WsdlTarget, { name, key }: ChosenBusiness): Promise<boolean> {
  if (key === '' || name === '') return false;
  const found = await target.findBusinessInV3?.(findBusinessOf({ name, findQualifiers: ['signaturePresent'] }));
  return found?.businessInfos.some(({ businessKey }) => sameKey(businessKey, key)) ?? false;
}

/** Names each signed entity that would stay, and differ from what was signed. */
export async function voidedSignatures(
  target: WsdlTarget,
  business: ChosenBusiness | undefined,
  tModels: Placed[],
  services: ServiceChange[],
): Promise<string[]> {
  const changed = services.filter(({ outcome }) => outcome !== 'unchanged');
  const inSigned = business && changed.length > 0 && (await isSigned(target, business));
  return [
    ...(inSigned ? [`the business ${quote(business.name)}`] : []),
    ...tModels.flatMap(({ before }) => (before?.signatures ? `the tModel ${quote(before.name.value)}` : [])),
    ...changed.flatMap(({ name, before, ports }) => [
      ...(before?.signatures ? [`the service ${quote(name)}`] : []),
      ...ports
        .filter(({ outcome, binding }) => outcome === 'updated' && binding.signatures)
        .map((port) => `the binding of the port ${quote(port.name ?? '')}`),
    ]),
  ];
}
