/** The bindings that value sets name, and the lists that were fetched from them. */
import type { BindingTemplate } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import type { PlacedValue } from '../../model/value-sets.js';
import { instant } from '../change-log/settle.js';
import type { Database, Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { replaceValues } from './lists.js';

export interface Pointer {
  tModelKey: string;
  bindingKey: string;
}

export interface NamedBinding extends Pick<BindingTemplate, 'accessPoint' | 'tModelInstanceInfos'> {
  /** Changes whenever the tModel or the binding is saved, by any route. */
  edition: string;
  /** The set's list was fetched for this edition. */
  fetched: boolean;
}

const EDITION = sql`concat_ws(' ', ${instant(sql`t.updated_at`)}, b.key, ${instant(sql`b.updated_at`)})`;

/** One for each pointer: undefined if there is no such binding. */
export async function readNamedBindings(db: Queryable, pointers: Pointer[]): Promise<(NamedBinding | undefined)[]> {
  const rows = await db.query<NamedBinding & { index: number }>(sql`
    select (number - 1)::integer as index, b.body->'accessPoint' as "accessPoint",
      b.body->'tModelInstanceInfos' as "tModelInstanceInfos", ${EDITION} as edition,
      exists (select from value_set where tmodel_key = t.key and fetched_for = ${EDITION}) as fetched
    from unnest(${uuids(pointers.map((one) => one.tModelKey))}, ${uuids(pointers.map((one) => one.bindingKey))})
      with ordinality named (set_key, binding_key, number)
    cross join lateral (select * from binding where key = binding_key offset 0) b
    left join lateral (select * from tmodel where key = set_key offset 0) t on true`);
  const found = new Map(rows.map((row) => [row.index, row]));
  return pointers.map((_, index) => found.get(index));
}

/** Does nothing if that edition is past or stored already, or an administrator has loaded a list meanwhile. */
export function keepFetchedValues(
  database: Database,
  { tModelKey, bindingKey }: Pointer,
  edition: string,
  values: PlacedValue[],
): Promise<void> {
  const key = uuidOf(tModelKey);
  return database.transaction([{ on: 'registry', shared: true }], async (db) => {
    // Processes that have fetched the same list take turns.
    await db.query(sql`select from tmodel where key = ${key} for no key update`);
    const wanted = await db.query(sql`
      select from tmodel t, binding b where t.key = ${key} and b.key = ${bindingKey} and ${EDITION} = ${edition}
        and not exists (select from value_set where tmodel_key = ${key} and (fetched_for is null or fetched_for = ${edition}))`);
    if (wanted.length > 0) await replaceValues(db, tModelKey, values, true, edition);
  });
}
