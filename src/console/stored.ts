/** An entity together with who holds it. */
import { getEntities } from '../inquiry/get-detail.js';
import { getStewardship, type Stewardship } from '../inquiry/overview.js';
import { mayPublish } from '../model/accounts.js';
import type { Entity, EntityKind, EntityTypes } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { parseKey, unknownKey } from '../model/keys.js';
import type { Registry } from '../context/registry.js';
import type { Visitor } from './visitor.js';

export interface Stored<K extends EntityKind> {
  value: EntityTypes[K];
  /** The same value, tagged with its kind. */
  entity: Entity;
  stewardship: Stewardship;
}

const TAGGED: { [K in EntityKind]: (value: EntityTypes[K]) => Entity } = {
  business: (value) => ({ kind: 'business', value }),
  service: (value) => ({ kind: 'service', value }),
  binding: (value) => ({ kind: 'binding', value }),
  tModel: (value) => ({ kind: 'tModel', value }),
};

export async function getStored<K extends EntityKind>(registry: Registry, kind: K, text: string): Promise<Stored<K>> {
  const key = parseKey(kind, text);
  const stewardship = await getStewardship(registry, { kind, key });
  const [value] = await getEntities(registry, kind, [key]);
  if (!value) throw unknownKey({ kind, key });
  return { value, entity: TAGGED[kind](value), stewardship };
}

/** An entity in another node's custody has no owner here. */
export function owns({ account }: Visitor, { owner }: Stewardship): boolean {
  return account !== undefined && mayPublish(account) && owner === account.name;
}

/** Spares filling in a form in vain. The save checks again. */
export function requireOwn(visitor: Visitor, stewardship: Stewardship): void {
  if (owns(visitor, stewardship)) return;
  const { kind, owner, operator } = stewardship;
  const reason = owner === null ? `is in the custody of ${operator}` : 'belongs to another publisher';
  throw new UddiError('E_userMismatch', `This ${kind} ${reason}, so you cannot change it here.`);
}
