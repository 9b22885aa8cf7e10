/** Reads the tree of a value set. */
import { uuidOf } from '../../model/keys.js';
import { sortKey } from '../../model/text.js';
import type { PlacedValue } from '../../model/value-sets.js';
import type { Queryable } from '../database/database.js';
import { sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

const PLACED = sql`v.value, v.description, v.position, v.last_position as "lastPosition",
  v.parent_position as "parentPosition"`;

/** Selects the row that a value falls under: its own, or in an incomplete list the longest that it starts with. */
export function placeOf(tModelKey: string, value: Sql): Sql {
  const key = uuidOf(tModelKey);
  return sql`
    select * from value_set_value where tmodel_key = ${key} and starts_with(${value}, value) and value
      between case when (select complete from value_set where tmodel_key = ${key}) then ${value} else '' end and ${value}
    order by value desc limit 1`;
}

/** From the root down to the row that the value falls under. */
export function readPath(db: Queryable, tModelKey: string, value: string): Promise<PlacedValue[]> {
  return db.query<PlacedValue>(sql`
    with recursive path as (
      (${placeOf(tModelKey, sql`${value}::text`)})
      union all
      select above.* from path, lateral (
        select * from value_set_value where tmodel_key = path.tmodel_key and position = path.parent_position offset 0
      ) above)
    select ${PLACED} from path v order by position`);
}

/** In the order of the file, starting behind the value `after`. */
export function readChildren(
  db: Queryable,
  tModelKey: string,
  parentPosition: number,
  { after = '', limit }: { after?: string; limit: number },
): Promise<PlacedValue[]> {
  const key = uuidOf(tModelKey);
  return db.query<PlacedValue>(sql`
    select ${PLACED} from value_set_value v
    where tmodel_key = ${key} and parent_position = ${parentPosition}
      and position > coalesce((select position from value_set_value where tmodel_key = ${key} and value = ${after}), 0)
    order by parent_position, position limit ${limit}`);
}

/** The values that hold every word of the text. The very code comes first, then codes and words that start with it. */
export function readMatches(
  db: Queryable,
  tModelKeys: string[],
  text: string,
  limit: number,
): Promise<(PlacedValue & { key: string })[]> {
  const words = sortKey(text).split(/\s+/);
  const phrase = words.join(' ');
  const patterns = words.map((word) => `%${word.replace(/[\\%_]/g, '\\$&')}%`);
  return db.query(sql`
    select tmodel_key as key, ${PLACED} from value_set_value v
    where tmodel_key = any(${uuids(tModelKeys)}) and folded like all(${patterns}::text[])
    order by starts_with(folded, ${`${phrase} `}) desc, starts_with(folded, ${phrase}) desc,
      strpos(folded, ${` ${phrase}`}) > 0 desc, length(folded), tmodel_key, position
    limit ${limit}`);
}

export interface SetValue {
  tModelKey: string;
  keyValue: string;
}

/** Selects, for each of these values that is listed, its `index` among them and its `description`. */
export function listedAmong(values: SetValue[]): Sql {
  return sql`
    select (wanted.number - 1)::integer as index, v.description
    from unnest(${uuids(values.map(({ tModelKey }) => tModelKey))}, ${values.map(({ keyValue }) => keyValue)}::text[])
      with ordinality wanted (key, value, number),
    lateral (select description from value_set_value where tmodel_key = wanted.key and value = wanted.value offset 0) v`;
}

/** The description of each value, or undefined for one that is not listed. */
export async function readDescriptions(db: Queryable, values: SetValue[]): Promise<(string | undefined)[]> {
  const rows = await db.query<{ index: number; description: string }>(listedAmong(values));
  const found = new Map(rows.map(({ index, description }) => [index, description]));
  return values.map((_, index) => found.get(index));
}
