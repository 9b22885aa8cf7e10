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

/** Inserts an entity, or replaces it whole. All its keys are filled in. */
export interface NewData extends Naming {
  type: 'newData';
  entity: Entity;
  /** The local user who owns a business or tModel; null when it is not in this node's custody. */
  owner: string | null;
  /** An ISO 8601 time, where the entity must not be dated now. */
  updatedAt?: string;
  /** All its keys were just made, so there is nothing to replace. */
  isNew?: boolean;
}

/** Gives businesses and tModels to another node. */
export interface Transfer {
  type: 'transfer';
  entities: EntityRef[];
  oldOperator: string;
  operator: string;
  authorizedName: string;
  owner: string | null;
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
export type Change =
  | NewData
  | { type: 'delete'; entity: EntityRef }
  | { type: 'hide'; tModelKey: string }
  | ({ type: 'assert' | 'retract' } & SidedAssertion)
  | Transfer
  | Restamp;

/** An assertion is identified by all five of its values. */
export function assertionId({ fromKey, toKey, keyedReference }: PublisherAssertion): string {
  const { tModelKey, keyName = '', keyValue } = keyedReference;
  return JSON.stringify([fromKey, toKey, tModelKey, keyName, keyValue]);
}
