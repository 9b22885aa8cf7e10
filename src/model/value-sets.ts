import type { KeyedReference } from './entities.js';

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
  /** Null when no values are loaded. */
  list: { size: number; complete: boolean } | null;
}

/**
 * - `values`: against its list.
 * - `rule`: by a rule that UDDI gives it.
 * - `external`: by a validate_values service alone.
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
