/** The change log: what every write did, in commit order. */
import type { EntityKind, PublisherAssertion } from './entities.js';

export type LoggedKind = EntityKind | 'assertion';

export const ACTIONS = ['created', 'updated', 'deleted', 'hidden', 'transferred'] as const;
export type LoggedAction = (typeof ACTIONS)[number];

/** Who made a version, and how. */
export interface Author {
  /** For a peer's records, its name. */
  user: string;
  route: string;
  call: string;
}

/** An entity's own row before a change. `body` is the entity without its children. */
export interface EntityBefore {
  body: unknown;
  /** Of a service or binding, its business's. */
  owner: string | null;
  operator?: string;
  authorizedName?: string;
  hidden?: boolean;
  /** The key of its business or service, and its place among that one's children. */
  parent?: string;
  position?: number;
  projections?: { serviceKey: string; businessKey: string; position: number }[] | null;
}

/** For a new assertion, both sides are false. */
export interface AssertionBefore {
  assertion: PublisherAssertion;
  fromSide: boolean;
  toSide: boolean;
  fromSigned: PublisherAssertion | null;
  toSigned: PublisherAssertion | null;
}
