/** The businesses and tModels in this node's custody, taken together. */
import type { EntityRef } from '../../model/entities.js';
import { keyFromUuid } from '../../model/keys.js';
import type { Queryable } from '../database/database.js';
import { sql, together, type Sql } from '../database/sql.js';
import { tableOf } from './tables.js';

/** The users who own something, each with the authorizedName that one of their entities shows. */
export function readOwners(db: Queryable): Promise<{ name: string; authorizedName: string }[]> {
  return db.query(
    sql`
      select owner as name, min(authorized_name) as "authorizedName"
      from (select owner, authorized_name from business union all select owner, authorized_name from tmodel) owned
      where owner is not null group by owner order by owner collate "C"`,
    { replan: true },
  );
}

export async function readOwned(db: Queryable, owner: string): Promise<EntityRef[]> {
  const rows = await db.query<EntityRef>(sql`
    select 'business' as kind, key from business where owner = ${owner}
    union all select 'tModel', key from tmodel where owner = ${owner}`);
  return rows.map(({ kind, key }) => ({ kind, key: keyFromUuid(kind, key) }));
}

/** Sets the operator of the entities in this node's custody: all of them, or those that carry the old name. */
export async function setOperator(db: Queryable, operator: string, old?: string): Promise<void> {
  const carrying: Sql = old === undefined ? sql`operator <> ${operator}` : sql`operator = ${old}`;
  const updates = (['business', 'tModel'] as const).map(
    (kind) => sql`update ${tableOf(kind)} set operator = ${operator} where owner is not null and ${carrying}`,
  );
  await db.query(together(updates));
}
