/** A large registry takes long to fill, so a run can take up the one that an earlier run has left. */
import { keyFromUuid } from '../src/model/keys.js';
import { DataFolder } from '../src/server/data-folder.js';
import { runningDatabaseUrl } from '../src/server/embedded/postgres.js';
import { Database } from '../src/store/database/database.js';
import { sql, type Sql } from '../src/store/database/sql.js';
import { FIRST_SAVED } from './data.js';
import type { Target } from './target.js';

export async function takeUp(target: Target, dataDir: string): Promise<void> {
  const db = new Database((await runningDatabaseUrl(new DataFolder(dataDir))) ?? '');
  const numbered = (table: Sql, pattern: string): Promise<{ n: number; key: string }[]> =>
    db.snapshot((view) =>
      view.query(sql`
        select n::int, key from ${table}, cast(substring(name from ${pattern}) as bigint) n where n < ${FIRST_SAVED} order by n`),
    );
  for (const { n, key } of await numbered(sql`tmodel_name`, '^bench:interface-(\\d+)')) {
    target.interfaces[n] = keyFromUuid('tModel', key);
  }
  for (const { n, key } of await numbered(sql`business_name`, '#(\\d+)')) target.businessKeys[n] = key;
  await db.close();
}
