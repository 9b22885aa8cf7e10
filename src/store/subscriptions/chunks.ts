/** The order of results that a subscriber fetches in chunks. */
import { v4 } from 'uuid';
import type { Queryable } from '../database/database.js';
import { literal, sql, together } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

const KEPT_PER_SUBSCRIPTION = 5;

export interface Chunks {
  /** The coveragePeriod as it was asked for. */
  asked: string;
  endPoint: string;
  keys: string[];
}

/** Returns its id. */
export async function writeChunks(db: Queryable, key: string, { asked, endPoint, keys }: Chunks): Promise<string> {
  const id = v4();
  await db.query(
    together([
      sql`insert into subscription_chunks (id, subscription, asked, end_point, keys)
        select ${id}, key, ${asked}, ${endPoint}, ${uuids(keys)} from subscription where key = ${key}`,
      sql`delete from subscription_chunks where id in (
        select id from subscription_chunks where subscription = ${key} order by made_at desc offset ${literal(KEPT_PER_SUBSCRIPTION - 1)})`,
    ]),
  );
  return id;
}

/** With at most `count` keys, from behind the first `done`. */
export async function readChunks(
  db: Queryable,
  key: string,
  id: string,
  done: number,
  count: number,
): Promise<Chunks | undefined> {
  const [chunks] = await db.query<Chunks>(sql`
    select asked, end_point as "endPoint", array(select upper(unnest(keys[${done + 1}:${done + count}])::text)) as keys
    from subscription_chunks where id = ${id} and subscription = ${key} and cardinality(keys) > ${done}`);
  return chunks;
}
