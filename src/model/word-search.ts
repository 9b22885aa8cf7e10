/** What a search for words finds. */
import type { EntityRef } from './entities.js';

export const WORDED_KINDS = ['business', 'service', 'tModel'] as const;
export type WordedKind = (typeof WORDED_KINDS)[number];

export interface WordedRef extends EntityRef {
  kind: WordedKind;
}

/** Where words are looked for, the most telling first. */
export const WORD_FIELDS = ['name', 'operation', 'identifier', 'description', 'namespace', 'host'] as const;
export type WordField = (typeof WORD_FIELDS)[number];

export interface WordMatch {
  field: WordField;
  text: string;
  /** The stretches of `text` that matched, in order, counted in UTF-16 code units. */
  marks: { start: number; end: number }[];
}

export interface WordHit extends WordedRef {
  name: string;
  description?: string;
  /** Those of a service's business. */
  businessKey?: string;
  businessName?: string;
  /** Every registry has it. */
  builtIn?: true;
  matches: WordMatch[];
}

export interface WordHits {
  items: WordHit[];
  /** How many hits to skip for the next page, if there is one. */
  next?: number;
  /** More match than were ranked. */
  truncated: boolean;
  /** The index has yet to take in some entries. */
  incomplete: boolean;
}
