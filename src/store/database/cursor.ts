import type { Queryable } from './database.js';
import { literal, sql, type Sql } from './sql.js';

const ROWS_PER_FETCH = 256;
const BYTES_PER_ROW = 2048;
const ONCE = { replan: true };

/**
 * Reads a select of any size, within a transaction. Its one column is `item`, of text or JSON.
 * A fetch can only be bounded by rows, so a long item comes behind as many empty rows as it is long. A batch is then
 * half a megabyte and one item at most.
 */
export async function* inBatches<Item>(db: Queryable, select: Sql): AsyncGenerator<Item[]> {
  await db.query(
    sql`
      declare batches no scroll cursor for select case when filler = 0 then item end as item
      from (${select} offset 0) items, generate_series(octet_length(item::text) / ${literal(BYTES_PER_ROW)}, 0, -1) filler`,
    ONCE,
  );
  for (let full = true; full;) {
    const rows = await db.query<{ item: Item | null }>(sql`fetch ${literal(ROWS_PER_FETCH)} from batches`, ONCE);
    const items = rows.map(({ item }) => item).filter((item) => item !== null);
    if (items.length > 0) yield items;
    full = rows.length === ROWS_PER_FETCH;
  }
  await db.query(sql`close batches`, ONCE);
}
