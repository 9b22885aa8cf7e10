import { CANONICAL, KEY_VALUED } from '../../model/canonical-tmodels.js';
import type { Entity, EntityKind, KeyedReference } from '../../model/entities.js';
import { categoriesOf } from '../../model/v3-parts.js';

/** The kind of key that a set's values are. Those of isReplacedBy are of their holder's kind. */
export function kindNamedBy(tModelKey: string, holder: EntityKind): EntityKind | undefined {
  return tModelKey === CANONICAL.isReplacedBy ? holder : KEY_VALUED.get(tModelKey)?.[0];
}

export function referencesOf({ value }: Entity): KeyedReference[] {
  return [...('identifierBag' in value ? value.identifierBag : []), ...categoriesOf(value)];
}
