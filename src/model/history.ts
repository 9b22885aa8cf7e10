/** What the change log tells: an entity's history, an undo's outcome, and the public feed. */
import type { Author, LoggedAction, LoggedKind } from './change-log.js';
import type { EntityKind, EntityRef } from './entities.js';

/** The names of the kinds in addresses. */
export const COLLECTIONS: Record<EntityKind, string> = {
  business: 'businesses',
  service: 'services',
  binding: 'bindings',
  tModel: 'tmodels',
};

export interface VersionInfo extends Author {
  version: number;
  time: string;
  /** What it did to the entity itself. A change to a child is `updated`. */
  action: LoggedAction;
}

/** In words. A value that was added has no `before`, and one that was removed no `after`. */
export interface FieldChange {
  field: string;
  before?: string;
  after?: string;
}

export const DIFFERENCES = ['added', 'changed', 'removed'] as const;

export interface Difference {
  kind: LoggedKind;
  /** An assertion has none. */
  key?: string;
  name: string;
  action: (typeof DIFFERENCES)[number];
  fields: FieldChange[];
}

export interface Comparison {
  changes: Difference[];
  /** There are more than are listed. */
  truncated: boolean;
  /** Some of what it changed has been purged. */
  erased: boolean;
}

export interface Version extends VersionInfo, Comparison {
  /** It saved what was there already. */
  unchanged: boolean;
}

export const OUTCOMES = ['restored', 'deleted', 'hidden', 'unchanged'] as const;

export interface Undone extends EntityRef {
  name: string;
  outcome: (typeof OUTCOMES)[number];
  /** The version that the undo made, if it changed anything. */
  version?: number;
  /** What it did outside the entity, and what it could not bring back. */
  notes: string[];
}

export interface FeedItem {
  kind: LoggedKind;
  key: string;
  name: string;
  action: LoggedAction;
  time: string;
  /** An assertion's two businesses. */
  fromKey?: string;
  toKey?: string;
}

export interface RecentlyDeleted extends EntityRef {
  time: string;
  name: string;
  user: string;
}

export function parseVersion(text: string): number | undefined {
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
