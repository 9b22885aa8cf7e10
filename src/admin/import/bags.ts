import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { Entity, EntityKind, KeyedReference } from '../../model/entities.js';

/** The sets whose values are keys. Those of isReplacedBy are of their holder's kind. */
const KEY_VALUED = new Map<string, EntityKind>([
  [CANONICAL.owningBusiness, 'business'],
  [CANONICAL.portTypeReference, 'tModel'],
  [CANONICAL.protocolCategory, 'tModel'],
  [CANONICAL.transportCategory, 'tModel'],
]);

export function kindNamedBy(tModelKey: string, holder: EntityKind): EntityKind | undefined {
  return tModelKey === CANONICAL.isReplacedBy ? holder : KEY_VALUED.get(tModelKey);
}

export function referencesOf({ value }: Entity): KeyedReference[] {
  return [
    ...('identifierBag' in value ? value.identifierBag : []),
    ...('categoryBag' in value ? value.categoryBag : []),
  ];
}
