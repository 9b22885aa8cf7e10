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

/** The kinds of entity that have a categoryBag. */
export const CATEGORIZED_KINDS = ['business', 'service', 'tModel'] as const;
export type CategorizedKind = (typeof CATEGORIZED_KINDS)[number];

export interface PublishedCounts {
  businesses: number;
  services: number;
  tModels: number;
}
