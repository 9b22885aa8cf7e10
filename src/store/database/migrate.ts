import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Knex } from 'knex';
import pg from 'pg';
import { packageFile } from '../../support/package-files.js';
import { RANKED_TABLES } from '../entities/tables.js';
import { BEGIN } from './connection.js';
import { clientConfig } from './database.js';
import { lockArguments } from './locks.js';

/** The database can be reached, but not used. The message says what to do. */
export class UnusableDatabase extends Error {}

const OLDEST_SERVER = 15;
const FIRST_MIGRATION = '001-entities.sql';
const FOLDER = packageFile('migrations');

const quiet = (): void => undefined;
const names = (): string[] => readdirSync(FOLDER).sort();

/** New tables go beside the old ones, whichever schema the search path has first. */
const migrationsFor = (schema: string, starting: (name: string) => void): Knex.MigrationSource<string> => ({
  getMigrations: () => Promise.resolve(names()),
  getMigrationName: (name) => name,
  getMigration: (name) =>
    Promise.resolve({
      async up(knex) {
        starting(name);
        const path = "quote_ident(?) || ', ' || current_setting('search_path')";
        await knex.raw(`select set_config('search_path', ${path}, true)`, [schema]);
        await knex.raw(readFileSync(join(FOLDER, name), 'utf8'));
      },
      down: () => Promise.reject(new Error('Migrations only go forward. Restore a backup to go back.')),
    }),
});

async function checkServer(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ version: number; encoding: string }>(`
    select current_setting('server_version_num')::int / 10000 as version,
      current_setting('server_encoding') as encoding`);
  const { version = 0, encoding = '' } = rows[0] ?? {};
  if (version < OLDEST_SERVER) {
    throw new UnusableDatabase(`The database runs PostgreSQL ${version}; upgrade it to ${OLDEST_SERVER} or later.`);
  }
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new UnusableDatabase(`The database's encoding is ${encoding}; create one with "encoding 'UTF8'" instead.`);
  }
}

/** Other applications have a `knex_migrations` too. The registry's is the one that lists its first migration. */
async function findHistory(client: pg.Client): Promise<{ schema: string; applied: string[] }> {
  const { rows: path } = await client.query<{ schema: string; readable: boolean | null }>(`
    select schema::text, has_table_privilege(to_regclass(format('%I.knex_migrations', schema)), 'select') as readable
    from unnest(current_schemas(false)) with ordinality s (schema, place) order by place`);
  const histories = new Map<string, string[]>();
  for (const { schema } of path.filter(({ readable }) => readable)) {
    const { rows } = await client.query<{ name: string }>(
      `select name from ${pg.escapeIdentifier(schema)}.knex_migrations`,
    );
    const applied = rows.map(({ name }) => name);
    if (applied.includes(FIRST_MIGRATION)) return { schema, applied };
    histories.set(schema, applied);
  }
  const [first] = path;
  if (!first) {
    throw new UnusableDatabase("No schema on the database's search_path can be used; create one for the registry.");
  }
  if (first.readable === false || histories.get(first.schema)?.length) {
    throw new UnusableDatabase(
      `The schema ${first.schema} holds another application's knex_migrations; give the registry a database of its own, or a schema that comes first on its search_path.`,
    );
  }
  return { schema: first.schema, applied: [] };
}

/**
 * Brings the schema up to date, in one transaction. Processes that start together take turns. `upgrading` is told of
 * each migration, unless the database is new.
 */
export async function migrate(url: string, upgrading: (name: string) => void): Promise<void> {
  const client = new pg.Client(clientConfig(url));
  client.on('error', () => undefined);
  await client.connect();
  try {
    await client.query(`${BEGIN}; select pg_advisory_xact_lock(${lockArguments({ on: 'migration' })})`);
    const known = names();
    await checkServer(client);
    const { schema, applied } = await findHistory(client);
    const unknown = applied.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new UnusableDatabase(
        `The database schema is newer than this version of uddi-registry (it has the migration ${unknown}); upgrade uddi-registry.`,
      );
    }
    if (applied.length < known.length) await runKnex(url, schema, applied.length > 0 ? upgrading : undefined);
  } finally {
    await client.end();
  }
}

async function runKnex(url: string, schema: string, upgrading?: (name: string) => void): Promise<void> {
  // Loaded only when needed, which spares every later start its time and memory.
  const { default: createKnex } = await import('knex');
  const knex = createKnex({ client: 'pg', connection: { connectionString: url }, log: { warn: quiet, error: quiet } });
  try {
    await knex.migrate.latest({ migrationSource: migrationsFor(schema, upgrading ?? quiet), schemaName: schema });
    if (!upgrading) return;
    // Finds read these by their indexes alone, which takes a vacuum once a migration has written them anew.
    for (const table of Object.values(RANKED_TABLES).flat()) await knex.raw('vacuum (analyze) ??.??', [schema, table]);
  } finally {
    await knex.destroy();
  }
}
