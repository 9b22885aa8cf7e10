import type { EntityRef } from '../../model/entities.js';
import { attribute, child, many, optional } from '../fields.js';
import { anyText, boolean } from '../scalars.js';
import { done, entityRef, instant, operation } from './vocabulary.js';

export interface ChangeOwner {
  user: string;
  entity: EntityRef;
}

export interface ChangeOwners {
  user: string;
  /** All that this user owns goes too. They need no account. */
  from?: string;
  entities: EntityRef[];
}

export interface DeleteEntity {
  /** Goes ahead though the entity lies in one that is signed. */
  voidSignatures?: boolean;
  entity: EntityRef;
}

export interface SetOperationalInfo {
  operator?: string;
  authorizedName?: string;
  updatedAt?: string;
  entity: EntityRef;
}

const entity = child(entityRef);

export const change_owner = operation<ChangeOwner>('change_owner', done, { user: attribute('user', anyText), entity });

export const change_owners = operation<ChangeOwners>('change_owners', done, {
  user: attribute('user', anyText),
  from: optional(attribute('from', anyText)),
  entities: many(entityRef),
});

export const delete_entity = operation<DeleteEntity>('delete_entity', done, {
  voidSignatures: optional(attribute('voidSignatures', boolean)),
  entity,
});

export const destroy_tModel = operation<{ tModelKey: string }>('destroy_tModel', done, {
  tModelKey: attribute('tModelKey', anyText),
});

export const purge_history = operation<{ key: string }>('purge_history', done, { key: attribute('key', anyText) });

export const set_operationalInfo = operation<SetOperationalInfo>('set_operationalInfo', done, {
  operator: optional(attribute('operator', anyText)),
  authorizedName: optional(attribute('authorizedName', anyText)),
  updatedAt: optional(attribute('time', instant)),
  entity,
});
