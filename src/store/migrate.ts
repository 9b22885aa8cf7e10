import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Knex } from 'knex';
import pg from 'pg';
import { packageFile } from '../package-files.js';
import { clientConfig } from './database.js';
import { lockArguments } from './locks.js';

/** The database can be reached, but not used. The message says what to do. */
export class UnusableDatabase extends Error {}

const OLDEST_SERVER = 15;
const FOLDER = packageFile('migrations');

const names = (): string[] => readdirSync(FOLDER).sort();

const migrationSource: Knex.MigrationSource<string> = {
  getMigrations: () => Promise.resolve(names()),
  getMigrationName: (name) => name,
  getMigration: (name) =>
    Promise.resolve({
      up: (knex) => knex.raw(readFileSync(join(FOLDER, name), 'utf8')),
      down: () => Promise.reject(new Error('Migrations only go forward. Restore a backup to go back.')),
    }),
};

async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ version: number; encoding: string; migrated: boolean }>(`
    select current_setting('server_version_num')::int / 10000 as version,
      current_setting('server_encoding') as encoding, to_regclass('knex_migrations') is not null as migrated`);
  const { version = 0, encoding = '', migrated = false } = rows[0] ?? {};
  if (version < OLDEST_SERVER) {
    throw new UnusableDatabase(`The database runs PostgreSQL ${version}; upgrade it to ${OLDEST_SERVER} or later.`);
  }
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new UnusableDatabase(`The database's encoding is ${encoding}; create one with "encoding 'UTF8'" instead.`);
  }
  if (!migrated) return [];
  return (await client.query<{ name: string }>('select name from knex_migrations')).rows.map(({ name }) => name);
}

/** Brings the schema up to date, in one transaction. Processes that start together take turns. */
export async function migrate(url: string): Promise<void> {
  const client = new pg.Client(clientConfig(url));
  client.on('error', () => undefined);
  await client.connect();
  try {
    await client.query(`begin; select pg_advisory_xact_lock(${lockArguments({ on: 'migration' })})`);
    const known = names();
    const applied = await appliedMigrations(client);
    const unknown = applied.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new UnusableDatabase(
        `The database schema is newer than this version of uddi-registry (it has the migration ${unknown}); upgrade uddi-registry.`,
      );
    }
    if (applied.length < known.length) await runKnex(url);
  } finally {
    await client.end();
  }
}

async function runKnex(url: string): Promise<void> {
  // Loaded only when needed, which spares every later start its time and memory.
  const { default: createKnex } = await import('knex');
  const quiet = (): void => undefined;
  const knex = createKnex({ client: 'pg', connection: { connectionString: url }, log: { warn: quiet, error: quiet } });
  try {
    await knex.migrate.latest({ migrationSource });
  } finally {
    await knex.destroy();
  }
}
