/** An entity together with who holds it. */
import { getEntities } from '../inquiry/get-detail.js';
import { getOperationalInfo } from '../inquiry/get-operational-info.js';
import { getStewardship, type Stewardship } from '../inquiry/overview.js';
import { mayPublish } from '../model/accounts.js';
import type { Entity, EntityKind, EntityTypes } from '../model/entities.js';
import { UddiError } from '../model/errors.js';
import { unknownKey, uuidOf } from '../model/keys.js';
import type { Registry } from '../context/registry.js';
import { parseAsSpelled } from './keys.js';
import { toV2Key } from '../model/v3-keys.js';
import type { Visitor } from './visitor.js';

export interface Stored<K extends EntityKind> {
  value: EntityTypes[K];
  /** The same value, tagged with its kind. */
  entity: Entity;
  stewardship: Stewardship;
  /** When it, or anything in it, last changed. */
  changed?: string;
}

export const TAGGED: { [K in EntityKind]: (value: EntityTypes[K]) => Entity } = {
  business: (value) => ({ kind: 'business', value }),
  service: (value) => ({ kind: 'service', value }),
  binding: (value) => ({ kind: 'binding', value }),
  tModel: (value) => ({ kind: 'tModel', value }),
};

/** Takes a key in either spelling, and names an unknown one as it was given. */
export function stewardshipOf(registry: Registry, kind: EntityKind, text: string): Promise<Stewardship> {
  const given = parseAsSpelled(kind, text);
  return getStewardship(registry, { kind, key: toV2Key(kind, given) }).catch((error: unknown) => {
    throw error instanceof UddiError && error.code === 'E_invalidKeyPassed' ? unknownKey({ kind, key: given }) : error;
  });
}

export async function getStored<K extends EntityKind>(registry: Registry, kind: K, text: string): Promise<Stored<K>> {
  const stewardship = await stewardshipOf(registry, kind, text);
  const { key } = stewardship;
  const [value] = await getEntities(registry, kind, [key]);
  if (!value) throw unknownKey({ kind, key });
  const [info] = (await getOperationalInfo(registry, { keys: [uuidOf(key)] })).operationalInfos;
  return {
    value,
    entity: TAGGED[kind](value),
    stewardship,
    changed: info?.modifiedIncludingChildren ?? info?.modified,
  };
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
