import type pg from 'pg';
import type { Queryable } from './database.js';
import { literal, sql, type Sql } from './sql.js';

const BATCH_BYTES = 2 ** 18;
const MOST_ROWS = 500;
const ONCE = { replan: true };

/** Reads a select of any size, within a transaction. Its column `size` tells the bytes of each row. */
export async function* inBatches<Row extends pg.QueryResultRow>(db: Queryable, select: Sql): AsyncGenerator<Row[]> {
  await db.query(sql`declare batches no scroll cursor for ${select}`, ONCE);
  for (let count = 10; ;) {
    const rows = await db.query<Row & { size: number }>(sql`fetch ${literal(count)} from batches`, ONCE);
    if (rows.length === 0) break;
    yield rows;
    // Rows range from a hundred bytes to megabytes.
    const average = rows.reduce((sum, { size }) => sum + size, 0) / rows.length;
    count = Math.min(MOST_ROWS, Math.ceil(BATCH_BYTES / average));
  }
  await db.query(sql`close batches`, ONCE);
}
