import { CANONICAL, KEY_VALUED } from './canonical-tmodels.js';
import { ENTITY_KINDS, type EntityKind, type KeyedReference } from './entities.js';

export interface Value {
  value: string;
  description: string;
}

/** A value with its place in the tree, which is numbered depth first from 1. */
export interface PlacedValue extends Value {
  position: number;
  /** That of the last value beneath it, or its own. */
  lastPosition: number;
  /** 0 for a root. */
  parentPosition: number;
}

/** A tModel, as far as a reference to it is concerned. */
export interface ValueSet {
  tModelKey: string;
  name: string;
  categoryBag: KeyedReference[];
  /** Null when no values are loaded. A list is `fetched` from the set's own service, or else an administrator's. */
  list: { size: number; complete: boolean; fetched?: boolean } | null;
}

/** The kinds of entity whose keys are a set's values. Undefined for a set whose values are not keys. */
export function keyKindsOf({
  tModelKey,
  categoryBag,
}: Pick<ValueSet, 'tModelKey' | 'categoryBag'>): EntityKind[] | undefined {
  const marks = categoryBag.filter((one) => one.tModelKey === CANONICAL.entityKeyValues).map((one) => one.keyValue);
  if (marks.length === 0) return KEY_VALUED.get(tModelKey);
  return ENTITY_KINDS.filter((kind) => marks.includes(`${kind}Key`) || marks.includes('entityKey'));
}

/**
 * - `values`: against its list.
 * - `rule`: by a rule that UDDI gives it.
 * - `external`: by another service alone.
 * - `unchecked`: any value goes.
 * - `unvalidatable`: references are refused, because it is marked so or because nothing can check it.
 */
export const CHECKINGS = ['values', 'rule', 'external', 'unchecked', 'unvalidatable'] as const;
export type Checking = (typeof CHECKINGS)[number];

export interface Taxonomy {
  tModelKey: string;
  name: string;
  /** The number of values in its list. */
  size: number;
  /** The list holds every value of the set. */
  complete: boolean;
  checking: Checking;
}

const CHECKED: Record<Checking, string> = {
  values: 'against its values',
  rule: 'by rule',
  external: 'by a validation service',
  unchecked: 'not checked',
  unvalidatable: 'unvalidatable: refused',
};

/** In the words that both uddiadmin and the console use. */
export function howChecked({ checking, complete }: Taxonomy): string {
  return checking === 'values' && !complete ? 'by the form of the code' : CHECKED[checking];
}

/** Which columns of a file to read: each a name, a number from 1, or for the last two `none`. */
export interface ColumnChoices {
  valueColumn?: string;
  descriptionColumn?: string;
  parentColumn?: string;
}

export interface Column {
  number: number;
  /** Empty without a header. */
  name: string;
  /** Its first cell below the header. */
  example: string;
}

/** How a file was read, in words. */
export interface Reading {
  /** The separator, or the sheet. */
  source: string;
  values: string;
  descriptions: string;
  parents: string;
  columns: Column[];
}

export function factsOf({ source, values, descriptions, parents }: Reading): [term: string, detail: string][] {
  return [
    ['Read as', source],
    ['Values', values],
    ['Descriptions', descriptions],
    ['Parents', parents],
  ];
}

export interface ShownValue extends Value {
  /** Empty for a root. */
  parent: string;
}

/** The kinds of entity that have a categoryBag. */
export const CATEGORIZED_KINDS = ['business', 'service', 'tModel'] as const;
export type CategorizedKind = (typeof CATEGORIZED_KINDS)[number];

export interface PublishedCounts {
  businesses: number;
  services: number;
  tModels: number;
}

/** A stored use of a value that its set's list lacks. An assertion goes by its two businesses. */
export interface StrandedUse {
  keyValue: string;
  kind: CategorizedKind | 'assertion';
  key: string;
  name: string;
}
