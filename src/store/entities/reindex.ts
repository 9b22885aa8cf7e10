/** Works out the search tables and the copies from the entities' own rows. */
import type { BindingTemplate, BusinessEntity, BusinessService, TModel } from '../../model/entities.js';
import { refreshCopies } from './copies.js';
import { inBatches } from '../database/cursor.js';
import type { Queryable } from '../database/database.js';
import { Rows, type Rank } from './rows.js';
import { sql, together, type Sql } from '../database/sql.js';

/** `source` has the row `e` that gives the rank. `body` is an entity without its children. */
async function* ranked<Body>(db: Queryable, source: Sql, body = sql`e.body`): AsyncGenerator<[Body, Rank][]> {
  const select = sql`
    select json_build_array(${body}, json_build_object(
      'key', e.key, 'sort_name', e.sort_name, 'exact_start', exact_start(e.body), 'updated_at', e.updated_at)) as item
    from ${source}`;
  yield* inBatches<[Body, Rank]>(db, select);
}

async function index<Body>(
  db: Queryable,
  batch: [Body, Rank][],
  add: (rows: Rows, body: Body, rank: Rank) => void,
): Promise<void> {
  const rows = new Rows();
  for (const [body, rank] of batch) add(rows, body, rank);
  const inserts = rows.inserts();
  if (inserts.length > 0) await db.query(together(inserts));
}

/** The search tables must be empty. */
export async function reindex(db: Queryable): Promise<void> {
  for await (const batch of ranked<TModel>(db, sql`tmodel e where not hidden`)) {
    await index(db, batch, (rows, tModel, rank) => rows.indexTModel(tModel, rank));
  }
  for await (const batch of ranked<BusinessService>(db, sql`service e`)) {
    await index(db, batch, (rows, service, rank) => rows.indexService(service, rank));
  }
  const bindings = sql`binding b join service e on e.key = b.service_key`;
  for await (const batch of ranked<BindingTemplate>(db, bindings, sql`b.body`)) {
    await index(db, batch, (rows, binding, rank) => rows.indexBinding(binding, rank));
  }
  for await (const batch of ranked<BusinessEntity>(db, sql`business e`)) {
    await index(db, batch, (rows, business, rank) => rows.indexBusiness(business, rank));
    await refreshCopies(
      db,
      batch.map(([, { key }]) => key),
    );
  }
}
