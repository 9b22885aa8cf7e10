/** Questions about a PostgreSQL server itself, and not about the registry in it. */
import { Database, type Queryable } from './database.js';
import { sql } from './sql.js';

/** Whether its data directory has a file of that name. */
export async function serverSeesFile(url: string, name: string): Promise<boolean> {
  const db = new Database(url);
  try {
    return (await db.query(sql`select from pg_stat_file(${name}, true) where size is not null`)).length > 0;
  } finally {
    await db.close();
  }
}

interface Lineage {
  /** The same in a database and in every physical copy of it. */
  origin: string;
  startedAt: string;
  standby: boolean;
}

/** Undefined where a host keeps it from the registry's user. */
async function lineageOf(db: Queryable): Promise<Lineage | undefined> {
  const rows = await db
    .query<Lineage>(
      sql`
        select system_identifier || '/' || oid as origin, pg_is_in_recovery() as standby,
          extract(epoch from pg_postmaster_start_time())::text as "startedAt"
        from pg_control_system(), pg_database where datname = current_database()`,
    )
    .catch(() => []);
  return rows[0];
}

async function nodeKeyOf(db: Queryable): Promise<string | undefined> {
  const [table] = await db.query(
    sql`select from pg_attribute where attrelid = to_regclass('node') and attname = 'business_key'`,
  );
  return table && (await db.query<{ key: string }>(sql`select business_key as key from node`))[0]?.key;
}

/** A `copy` holds the same registry, but nothing shows that it keeps up: a logical replica looks like an old dump. */
export async function kinshipOf(replica: Queryable, primary: Queryable): Promise<'follower' | 'copy' | 'stranger'> {
  const [theirs, ours] = [await lineageOf(replica), await lineageOf(primary)];
  if (theirs && theirs.origin === ours?.origin && (theirs.standby || theirs.startedAt === ours.startedAt)) {
    return 'follower';
  }
  return (await nodeKeyOf(replica)) === (await nodeKeyOf(primary)) ? 'copy' : 'stranger';
}
