/** Goes through all of the registry's content, within one view of it. */
import type { Queryable } from '../database/database.js';
import { inBatches } from '../database/cursor.js';
import { sql } from '../database/sql.js';
import { ASSERTION, type StoredAssertion } from './assertions.js';
import { tableOf } from './tables.js';
import { CREATED } from './times.js';

export async function countContent(db: Queryable): Promise<number> {
  const [row] = await db.query<{ count: number }>(
    sql`select ((select count(*) from business) + (select count(*) from tmodel) + (select count(*) from assertion))::int as count`,
    { replan: true },
  );
  return row?.count ?? 0;
}

/** Oldest first, so that an entity mostly comes after those that it refers to. */
export function everyEntity(
  db: Queryable,
  kind: 'business' | 'tModel',
): AsyncGenerator<{ uuid: string; owner: string | null }[]> {
  const item = sql`json_build_object('uuid', upper(key::text), 'owner', owner)`;
  return inBatches(db, sql`select ${item} as item from ${tableOf(kind)} order by ${CREATED}, key`);
}

export function everyAssertion(db: Queryable): AsyncGenerator<Omit<StoredAssertion, 'fromOwner' | 'toOwner'>[]> {
  const item = sql`json_build_object('assertion', ${ASSERTION}, 'fromSide', from_side, 'toSide', to_side,
    'fromSigned', from_signed, 'toSigned', to_signed)`;
  return inBatches(db, sql`select ${item} as item from assertion a order by position`);
}
