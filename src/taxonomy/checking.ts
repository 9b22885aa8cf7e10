/** Decides how references to a tModel are checked. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { tryKey } from '../model/keys.js';
import type { Properties } from '../model/properties.js';
import { keyKindsOf, type Checking, type Taxonomy, type ValueSet } from '../model/value-sets.js';

export const RULED_SETS = [
  CANONICAL.generalKeywords,
  CANONICAL.owningBusiness,
  CANONICAL.isReplacedBy,
  CANONICAL.operators,
  CANONICAL.portTypeReference,
  CANONICAL.protocolCategory,
  CANONICAL.transportCategory,
  CANONICAL.entityKeyValues,
] as const;

export type RuledSet = (typeof RULED_SETS)[number];

export function isRuled(tModelKey: string): tModelKey is RuledSet {
  return RULED_SETS.some((key) => key === tModelKey);
}

/** Case is ignored because jUDDI's own data says "Checked". */
export function hasCategory({ categoryBag }: ValueSet, keyValue: string, tModelKey: string = CANONICAL.types): boolean {
  return categoryBag.some(
    (one) => one.tModelKey === tModelKey && one.keyValue.toLowerCase() === keyValue.toLowerCase(),
  );
}

/** The URL of the service that checks it, alone or after the registry's own check. */
export function validatorOf(set: ValueSet, properties: Properties): string | undefined {
  if (!properties.get('externalValidation') || !hasCategory(set, 'checked')) return undefined;
  return properties.get('externalValidationTModelList').get(set.tModelKey);
}

export function validatorSpeaksV3({ tModelKey }: ValueSet, properties: Properties): boolean {
  return properties.get('externalValidationV3TModelKeys').includes(tModelKey);
}

function hasLoadedList({ list }: ValueSet): boolean {
  return list !== null && !list.fetched;
}

/** The keys of its validatedBy bindings. An administrator's own configuration of the set outranks them. */
export function bindingsNamedBy(set: ValueSet, properties: Properties): string[] {
  const configured =
    hasLoadedList(set) ||
    properties.get('categoryValidationTModelKeys').includes(set.tModelKey) ||
    properties.get('externalValidationTModelList').has(set.tModelKey);
  if (configured || !hasCategory(set, 'checked')) return [];
  return set.categoryBag
    .filter(({ tModelKey }) => tModelKey === CANONICAL.validatedBy)
    .flatMap(({ keyValue }) => tryKey('binding', keyValue) ?? []);
}

export function checkingOf(set: ValueSet, properties: Properties): Checking {
  if (hasCategory(set, 'unvalidatable')) return 'unvalidatable';
  if (isRuled(set.tModelKey)) return 'rule';
  const named = properties.get('categoryValidationTModelKeys').includes(set.tModelKey);
  if (named && hasLoadedList(set)) return 'values';
  if (keyKindsOf(set)) return 'rule';
  if (validatorOf(set, properties) !== undefined || bindingsNamedBy(set, properties).length > 0) return 'external';
  return named || hasCategory(set, 'checked') ? 'unvalidatable' : 'unchecked';
}

/** Completes a sentence about an unvalidatable set. */
export function whyUnvalidatable(set: ValueSet, properties: Properties): string {
  if (hasCategory(set, 'unvalidatable')) return 'it is categorised as unvalidatable';
  if (properties.get('categoryValidationTModelKeys').includes(set.tModelKey)) {
    return 'it is in categoryValidationTModelKeys, but no values are loaded for it';
  }
  if (properties.get('externalValidationTModelList').has(set.tModelKey)) {
    return 'it is checked by a validation service, but externalValidation is off';
  }
  return 'it is categorised as checked, but is in neither categoryValidationTModelKeys nor externalValidationTModelList';
}

export function taxonomyOf(set: ValueSet, properties: Properties): Taxonomy {
  const { tModelKey, name, list } = set;
  return {
    tModelKey,
    name,
    size: list?.size ?? 0,
    complete: list?.complete ?? false,
    checking: checkingOf(set, properties),
  };
}
