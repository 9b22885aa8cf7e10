import type { Queryable } from './database.js';
import { sql } from './sql.js';

/** Within a transaction: does the work, and takes back all that it wrote. */
export async function rehearse(db: Queryable, work: () => Promise<void>): Promise<void> {
  await db.query(sql`savepoint rehearsal`, { replan: true });
  await work();
  await db.query(sql`rollback to savepoint rehearsal`, { replan: true });
}
