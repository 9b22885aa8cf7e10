import type { Entity, EntityRef, PublisherAssertion } from './entities.js';
import type { KeyNames } from './v3-keys.js';

/** Which ends of an assertion are meant. */
export interface Sides {
  fromSide: boolean;
  toSide: boolean;
}

interface Naming {
  /** The named keys that it holds, its own and those that it refers to. */
  keyNames?: KeyNames;
}

export interface SidedAssertion extends Sides, Naming {
  assertion: PublisherAssertion;
}

/** ISO 8601 times, for an entity that another registry or node has dated. */
export interface Times {
  /** Without it, an entity that is replaced stays as old as it was. */
  createdAt?: string;
  /** Without it, the entity is dated now. */
  updatedAt?: string;
  /** The last change to a child, which may be gone since. It counts only together with `createdAt`. */
  childrenChangedAt?: string;
}

export interface Dating extends Times {
  /** By key. A service or binding that is not listed has the `updatedAt` of what brings it, and stays as old as it was. */
  childTimes?: Record<string, Times>;
}

export interface Timed {
  /** When it was made, which is when the businesses and services around it changed. Without it, that is now. */
  madeAt?: string;
}

/** Inserts an entity, or replaces it whole. All its keys are filled in. */
export interface NewData extends Naming, Dating, Timed {
  type: 'newData';
  entity: Entity;
  /** The local user who owns a business or tModel; null when it is not in this node's custody. */
  owner: string | null;
  /** All its keys were just made, so there is nothing to replace. */
  isNew?: boolean;
  /** Its author, since publishers may share a transaction. Without it, that is the transaction's. */
  savedBy?: string;
}

/** Gives businesses and tModels to another node. */
export interface Transfer {
  type: 'transfer';
  entities: EntityRef[];
  oldOperator: string;
  operator: string;
  authorizedName: string;
  owner: string | null;
  updatedAt?: string;
}

export interface Delete extends Timed {
  type: 'delete';
  entity: EntityRef;
}

export interface Hide {
  type: 'hide';
  tModelKey: string;
  updatedAt?: string;
}

/** Sets what the registry records about an entity, and leaves its content alone. */
export interface Restamp {
  type: 'restamp';
  entity: EntityRef;
  owner?: string;
  operator?: string;
  authorizedName?: string;
  updatedAt?: string;
}

/** Every write to registry data, by any route, is a list of these. */
export type Change = NewData | Delete | Hide | ({ type: 'assert' | 'retract' } & SidedAssertion) | Transfer | Restamp;

/** An assertion is identified by all five of its values. */
export function assertionId({ fromKey, toKey, keyedReference }: PublisherAssertion): string {
  const { tModelKey, keyName = '', keyValue } = keyedReference;
  return JSON.stringify([fromKey, toKey, tModelKey, keyName, keyValue]);
}
