/** Stores value sets, and reads them whole. */
import { uuidOf } from '../../model/keys.js';
import { sortKey } from '../../model/text.js';
import type { PlacedValue, ValueSet } from '../../model/value-sets.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

const ROWS_PER_STATEMENT = 5000;

/** The tModel `t`. Its categories come from its body, since a hidden tModel has no search rows. */
export const VALUE_SET = sql`json_build_object(
  'tModelKey', t.body->'tModelKey', 'name', t.body->'name'->'value', 'categoryBag', t.body->'categoryBag',
  'list', (
    select json_build_object('size', size, 'complete', complete, 'fetched', fetched_for is not null)
    from value_set where tmodel_key = t.key))`;

export async function deleteValues(db: Queryable, tModelKey: string): Promise<void> {
  await db.query(sql`delete from value_set where tmodel_key = ${uuidOf(tModelKey)}`);
}

export async function replaceValues(
  db: Queryable,
  tModelKey: string,
  values: PlacedValue[],
  complete: boolean,
  fetchedFor?: string,
): Promise<void> {
  const key = uuidOf(tModelKey);
  await deleteValues(db, tModelKey);
  await db.query(sql`insert into value_set values (${key}, ${complete}, ${values.length}, ${fetchedFor})`);
  for (let start = 0; start < values.length; start += ROWS_PER_STATEMENT) {
    const batch = values.slice(start, start + ROWS_PER_STATEMENT);
    const column = (of: (value: PlacedValue) => string | number): unknown[] => batch.map(of);
    await db.query(sql`
      insert into value_set_value select ${key}::uuid, * from unnest(
        ${column((one) => one.position)}::integer[], ${column((one) => one.lastPosition)}::integer[],
        ${column((one) => one.parentPosition)}::integer[], ${column((one) => one.value)}::text[],
        ${column((one) => one.description)}::text[],
        ${column((one) => sortKey(`${one.value} ${one.description}`))}::text[])`);
  }
}

/** In order. For a short list. */
export function readValues(db: Queryable, tModelKey: string): Promise<PlacedValue[]> {
  return db.query(sql`
    select position, last_position as "lastPosition", parent_position as "parentPosition", value, description
    from value_set_value where tmodel_key = ${uuidOf(tModelKey)} order by position`);
}

/** Those of the tModels that exist, by name. With `loaded`, also every tModel that has a list. */
export async function readValueSets(db: Queryable, tModelKeys: string[], { loaded = false } = {}): Promise<ValueSet[]> {
  const rows = await db.query<{ set: ValueSet }>(sql`
    select ${VALUE_SET} as set from tmodel t
    where key = any(${uuids(tModelKeys)} || array(select tmodel_key from value_set where ${loaded}))
    order by sort_name, key`);
  return rows.map(({ set }) => set);
}
