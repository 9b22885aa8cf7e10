/** Works out the search tables and the copies from the entities' own rows. */
import type { EntityKind, EntityTypes } from '../model/entities.js';
import { refreshCopies } from './copies.js';
import { inBatches } from './cursor.js';
import type { Queryable } from './database.js';
import { Rows, type Rank } from './rows.js';
import { sql, together, type Sql } from './sql.js';

/** `source` has the columns of a rank, and a body. `add` gets the entity without its children. */
async function index<K extends EntityKind>(
  db: Queryable,
  source: Sql,
  add: (rows: Rows, entity: EntityTypes[K], rank: Rank) => void,
  afterBatch?: (keys: string[]) => Promise<void>,
): Promise<void> {
  const select = sql`
    select key, sort_name, to_json(updated_at) as updated_at, body, length(body::text) as size from ${source} e`;
  for await (const batch of inBatches<Rank & { body: EntityTypes[K] }>(db, select)) {
    const rows = new Rows();
    for (const { key, sort_name, updated_at, body } of batch) add(rows, body, { key, sort_name, updated_at });
    const inserts = rows.inserts();
    if (inserts.length > 0) await db.query(together(inserts));
    await afterBatch?.(batch.map(({ key }) => key));
  }
}

/** The search tables must be empty. */
export async function reindex(db: Queryable): Promise<void> {
  const bindings = sql`(
    select s.key, s.sort_name, s.updated_at, b.body from binding b join service s on s.key = b.service_key)`;
  await index<'tModel'>(db, sql`(select * from tmodel where not hidden)`, (rows, ...one) => rows.indexTModel(...one));
  await index<'service'>(db, sql`service`, (rows, ...one) => rows.indexService(...one));
  await index<'binding'>(db, bindings, (rows, ...one) => rows.indexBinding(...one));
  await index<'business'>(
    db,
    sql`business`,
    (rows, ...one) => rows.indexBusiness(...one),
    (keys) => refreshCopies(db, keys),
  );
}
