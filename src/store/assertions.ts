import type { SidedAssertion } from '../model/changes.js';
import type { PublisherAssertion } from '../model/entities.js';
import { uuidOf } from '../model/keys.js';
import type { Queryable } from './database.js';
import { sql, together, type Sql } from './sql.js';
import { uuids } from './tables.js';

export interface StoredAssertion extends SidedAssertion {
  fromOwner: string | null;
  toOwner: string | null;
}

/** The keyedReference of the assertion row `a`. */
export const KEYED_REFERENCE = sql`
  json_build_object('tModelKey', 'uuid:' || upper(a.tmodel_key::text), 'keyName', a.key_name, 'keyValue', a.key_value)`;

function identity({ fromKey, toKey, keyedReference: { tModelKey, keyName = '', keyValue } }: PublisherAssertion): Sql {
  return sql`${fromKey}::uuid, ${toKey}::uuid, ${uuidOf(tModelKey)}::uuid, ${keyName}::text, ${keyValue}::text`;
}

/** An assertion about a business that is gone is dropped: a peer may have made it before learning of the delete. */
export async function addSides(db: Queryable, { assertion, fromSide, toSide }: SidedAssertion): Promise<void> {
  if (!fromSide && !toSide) return;
  await db.query(sql`
    insert into assertion (from_key, to_key, tmodel_key, key_name, key_value, from_side, to_side)
    select ${identity(assertion)}, ${fromSide}, ${toSide}
    from business f, business t where f.key = ${assertion.fromKey} and t.key = ${assertion.toKey}
    on conflict (from_key, to_key, tmodel_key, key_name, key_value) do update
    set from_side = assertion.from_side or excluded.from_side, to_side = assertion.to_side or excluded.to_side`);
}

export async function removeSides(db: Queryable, { assertion, fromSide, toSide }: SidedAssertion): Promise<void> {
  const named = sql`(from_key, to_key, tmodel_key, key_name, key_value) = (${identity(assertion)})`;
  const fromStays = sql`(from_side and not ${fromSide})`;
  const toStays = sql`(to_side and not ${toSide})`;
  await db.query(
    together([
      sql`update assertion set from_side = ${fromStays}, to_side = ${toStays} where ${named} and (${fromStays} or ${toStays})`,
      sql`delete from assertion where ${named} and not (${fromStays} or ${toStays})`,
    ]),
  );
}

/** The assertions that name any of some businesses, in the order in which they were first made. */
export function assertionsNaming(db: Queryable, businessKeys: Sql): Promise<StoredAssertion[]> {
  return db.query<StoredAssertion>(sql`
    select json_build_object(
        'fromKey', upper(a.from_key::text), 'toKey', upper(a.to_key::text), 'keyedReference', ${KEYED_REFERENCE}
      ) as assertion,
      a.from_side as "fromSide", a.to_side as "toSide",
      (select owner from business where key = a.from_key) as "fromOwner",
      (select owner from business where key = a.to_key) as "toOwner"
    from (
      select * from assertion where from_key in (${businessKeys})
      union select * from assertion where to_key in (${businessKeys})
    ) a
    order by a.position`);
}

export function assertionsOfBusinesses(db: Queryable, keys: string[]): Promise<StoredAssertion[]> {
  return assertionsNaming(db, sql`select unnest(${uuids(keys)})`);
}

/** The assertions that touch a user's businesses, whoever made them. */
export function assertionsTouching(db: Queryable, owner: string): Promise<StoredAssertion[]> {
  return assertionsNaming(db, sql`select key from business where owner = ${owner}`);
}
