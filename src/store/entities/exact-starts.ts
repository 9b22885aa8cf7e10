/** The registry works out the start of each exact name itself, which is quick. Where the two could differ, the database decides. */
import type { Entity } from '../../model/entities.js';
import { nameOf, refOf } from '../../model/entity-tree.js';
import type { Queryable } from '../database/database.js';
import { identifier, sql, together } from '../database/sql.js';
import { RANKED_TABLES, tableOf, uuidsOfKind } from './tables.js';

/** A database in SQL_ASCII cannot compose accents. */
function isComposed(entity: Entity): boolean {
  const name = nameOf(entity);
  return name === name.normalize('NFC');
}

export async function correctExactStarts(db: Queryable, saved: Entity[]): Promise<void> {
  const refs = saved.filter((entity) => entity.kind !== 'binding' && !isComposed(entity)).map(refOf);
  if (refs.length === 0) return;
  const updates = (['business', 'service', 'tModel'] as const).flatMap((kind) =>
    RANKED_TABLES[kind].map((table) => {
      const start = sql`(select exact_start(body) from ${tableOf(kind)} where key = m.key)`;
      return sql`
        update ${identifier(table)} m set exact_start = ${start} where key = any(${uuidsOfKind(refs, kind)}) and exact_start <> ${start}`;
    }),
  );
  await db.query(together(updates));
}
