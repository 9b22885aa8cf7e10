/** Every place where saved data names a tModel, and the property that governs it. */
import type { Entity, KeyedReference, PublisherAssertion } from '../model/entities.js';
import { withDescendants } from '../model/entity-tree.js';
import type { Properties, PropertyValues } from '../model/properties.js';

/** A keyedReference in a bag or an assertion. */
export interface ValueUse extends KeyedReference {
  place: 'categoryBag' | 'identifierBag' | 'assertion';
  /** The entity whose bag it is in. */
  holder?: Entity;
  /** The entity that was submitted: the holder, or the business around it. */
  saved?: Entity;
  assertion?: PublisherAssertion;
  /** It is in a binding or a group, which a v2 message cannot carry. */
  onlyInV3?: boolean;
  /** It stands for a keyedReferenceGroup as a whole, and has no keyValue. */
  isGroup?: boolean;
  /** Of a group: the tModelKey of each member. */
  memberSets?: string[];
}

interface KeyUse {
  place: 'address' | 'tModelInstanceInfo';
  tModelKey: string;
}

export type Use = ValueUse | KeyUse;

export function isValueUse(use: Use): use is ValueUse {
  return 'keyValue' in use;
}

function usesBy(holder: Entity, saved: Entity): Use[] {
  const { kind, value } = holder;
  const inBag = (place: ValueUse['place'], bag: KeyedReference[] = [], onlyInV3 = kind === 'binding'): ValueUse[] =>
    bag.map((reference) => ({ ...reference, place, holder, saved, onlyInV3 }));
  const categories = [
    ...inBag('categoryBag', value.categoryBag),
    ...(value.categoryGroups ?? []).flatMap(({ tModelKey, keyedReferences }): ValueUse[] => [
      {
        tModelKey,
        keyValue: '',
        place: 'categoryBag',
        holder,
        saved,
        onlyInV3: true,
        isGroup: true,
        memberSets: keyedReferences.map((member) => member.tModelKey),
      },
      ...inBag('categoryBag', keyedReferences, true),
    ]),
  ];
  if (kind === 'binding') {
    return [
      ...value.tModelInstanceInfos.map(({ tModelKey }): Use => ({ place: 'tModelInstanceInfo', tModelKey })),
      ...categories,
    ];
  }
  const addresses = kind === 'business' ? value.contacts.flatMap((contact) => contact.addresses) : [];
  return [
    ...addresses.flatMap(({ tModelKey }): Use[] => (tModelKey ? [{ place: 'address', tModelKey }] : [])),
    ...inBag('identifierBag', kind === 'service' ? [] : value.identifierBag),
    ...categories,
  ];
}

export function usesIn(saved: Entity): Use[] {
  return withDescendants(saved).flatMap((holder) => usesBy(holder, saved));
}

export function useIn(assertion: PublisherAssertion): Use {
  return { ...assertion.keyedReference, place: 'assertion', assertion };
}

export const PROPERTY_OF = {
  categoryBag: 'categoryValidation',
  identifierBag: 'identifierValidation',
  assertion: 'assertionKeyedRefValidation',
  address: 'addressTModelKeyValidation',
  tModelInstanceInfo: 'tModelInstanceInfoKeyValidation',
} as const;

export function levelsOf(properties: Properties): Record<Use['place'], PropertyValues['categoryValidation']> {
  return {
    categoryBag: properties.get(PROPERTY_OF.categoryBag),
    identifierBag: properties.get(PROPERTY_OF.identifierBag),
    assertion: properties.get(PROPERTY_OF.assertion),
    address: properties.get(PROPERTY_OF.address) ? 'tmodel_existence' : 'none',
    tModelInstanceInfo: properties.get(PROPERTY_OF.tModelInstanceInfo) ? 'tmodel_existence' : 'none',
  };
}
