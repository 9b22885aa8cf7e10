/** The names of v3 keys, which cannot be worked out from their hashes. */
import { ENTITY_KINDS, type EntityKind } from '../../model/entities.js';
import type { KeyNames } from '../../model/v3-keys.js';
import type { Queryable } from '../database/database.js';
import { join, sql } from '../database/sql.js';
import { tableOf, uuids } from './tables.js';

export async function readKeyNames(db: Queryable, keys: string[]): Promise<Map<string, string>> {
  if (keys.length === 0) return new Map();
  const rows = await db.query<{ key: string; name: string }>(
    sql`select key, name from key_name where key = any(${uuids(keys)})`,
  );
  return new Map(rows.map(({ key, name }) => [key, name]));
}

export async function insertKeyNames(db: Queryable, names: KeyNames): Promise<void> {
  if (names.size === 0) return;
  // In order, so that two writers who refer to the same new keys do not deadlock.
  await db.query(sql`
    insert into key_name select * from unnest(${uuids([...names.keys()])}, ${[...names.values()]}::text[]) order by 1
    on conflict do nothing`);
}

export interface KeyInUse {
  /** A UUID. */
  key: string;
  kind: EntityKind | 'subscription';
  name: string | null;
}

/** The entities, of any kind, and the subscriptions, that have these UUIDs. */
export async function readKeysInUse(db: Queryable, keys: string[]): Promise<KeyInUse[]> {
  if (keys.length === 0) return [];
  const selects = ENTITY_KINDS.map(
    (kind) => sql`select key, ${kind}::text as kind from ${tableOf(kind)} where key = any(${uuids(keys)})`,
  );
  selects.push(
    sql`select key, 'subscription' from subscription where key = any(${uuids(keys)}) and expires_at > now()`,
  );
  return db.query(sql`
    select key, kind, (select name from key_name where key = used.key) as name from (${join(selects, ' union all ')}) used`);
}

/** Some entity that has a named key. */
export async function anyNamedKey(db: Queryable): Promise<string | undefined> {
  const selects = ENTITY_KINDS.map((kind) => sql`select key from ${tableOf(kind)}`);
  const [row] = await db.query<{ name: string }>(
    sql`select name from key_name where key in (${join(selects, ' union all ')}) limit 1`,
    { replan: true },
  );
  return row?.name;
}
