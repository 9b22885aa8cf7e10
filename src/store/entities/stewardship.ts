/** Who holds an entity, and where it sits. */
import type { EntityRef } from '../../model/entities.js';
import { idOf } from '../../model/entity-tree.js';
import { keyFromUuid, uuidOf } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { uuids, uuidsOfKind } from './tables.js';

export interface Stewardship extends EntityRef {
  /** For a service or binding, these three are its business's. */
  owner: string | null;
  operator: string;
  authorizedName: string;
  parentKey: string | null;
  hidden: boolean;
}

export class Stewardships {
  private readonly byId: Map<string, Stewardship>;

  constructor(found: Stewardship[]) {
    this.byId = new Map(found.map((one) => [idOf(one), one]));
  }

  /** Undefined if there is no such entity. */
  of(ref: EntityRef): Stewardship | undefined {
    return this.byId.get(idOf(ref));
  }
}

export async function readStewardships(db: Queryable, refs: EntityRef[]): Promise<Stewardships> {
  if (refs.length === 0) return new Stewardships([]);
  const rows = await db.query<Stewardship>(sql`
    select 'business' as kind, key, owner, operator, authorized_name as "authorizedName",
      null::uuid as "parentKey", false as hidden
    from business where key = any(${uuidsOfKind(refs, 'business')})
    union all
    select 'service', s.key, b.owner, b.operator, b.authorized_name, b.key, false
    from service s, lateral (select * from business where key = s.business_key offset 0) b
    where s.key = any(${uuidsOfKind(refs, 'service')})
    union all
    select 'binding', n.key, b.owner, b.operator, b.authorized_name, n.service_key, false
    from binding n, lateral (
      select * from business where key = (select business_key from service where key = n.service_key) offset 0) b
    where n.key = any(${uuidsOfKind(refs, 'binding')})
    union all
    select 'tModel', key, owner, operator, authorized_name, null, hidden
    from tmodel where key = any(${uuidsOfKind(refs, 'tModel')})`);
  return new Stewardships(rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) })));
}

/** The keys of the services and bindings that are now in these, by the key of each. */
export async function readDescendantKeys(db: Queryable, refs: EntityRef[]): Promise<Map<string, string[]>> {
  if (!refs.some(({ kind }) => kind === 'business' || kind === 'service')) return new Map();
  const bindings = sql`array(select upper(key::text) from binding where service_key = s.key)`;
  const rows = await db.query<{ holder: string; keys: string[] }>(sql`
    select holder, array_agg(key) as keys from (
      select business_key as holder, unnest(upper(key::text) || ${bindings}) as key
      from service s where business_key = any(${uuidsOfKind(refs, 'business')})
      union all
      select key, unnest(${bindings}) from service s where key = any(${uuidsOfKind(refs, 'service')})
    ) held group by holder`);
  return new Map(rows.map(({ holder, keys }) => [holder, keys]));
}

/** The first of these keys that names no tModel. */
export async function firstUnknownTModel(db: Queryable, tModelKeys: string[]): Promise<string | undefined> {
  if (tModelKeys.length === 0) return undefined;
  const rows = await db.query<{ key: string }>(sql`select key from tmodel where key = any(${uuids(tModelKeys)})`);
  const known = new Set(rows.map(({ key }) => key));
  return tModelKeys.find((key) => !known.has(uuidOf(key)));
}

/** The keys of the services that a business projects. */
export async function projectedServices(db: Queryable, businessKey: string): Promise<Set<string>> {
  const rows = await db.query<{ key: string }>(sql`
    select service_key as key from projection where business_key = ${businessKey}`);
  return new Set(rows.map(({ key }) => key));
}
