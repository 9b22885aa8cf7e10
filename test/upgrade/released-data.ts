/** Puts back what release 0.1.0 stored, as it stored it. No migration of today's has touched it. */
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import type { Dump } from '../../scripts/upgrade-fixtures/dump.js';
import { DataFolder, FILES } from '../../src/server/data-folder.js';
import { EmbeddedPostgres } from '../../src/server/embedded/postgres.js';
import { createLog } from '../../src/server/log.js';
import { createDatabase, scratchFolder } from '../support/registry.js';
import { jsonOf } from './fixtures.js';

const DUMP: Dump = jsonOf('database.json.gz');

/** knex makes these itself, so no migration does. */
const KNEX_TABLES = `
  create table knex_migrations (id serial primary key, name varchar(255), batch integer, migration_time timestamptz);
  create table knex_migrations_lock (index serial primary key, is_locked integer)`;

async function load(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query('begin');
    for (const statements of [KNEX_TABLES, ...Object.values(DUMP.migrations)]) await client.query(statements);
    // What the triggers would work out is among the rows.
    await client.query('set local session_replication_role = replica');
    for (const [table, rows] of Object.entries(DUMP.tables)) {
      await client.query(`delete from ${table}`);
      await client.query(`insert into ${table} overriding system value select * from unnest($1::${table}[])`, [rows]);
    }
    for (const sequence of Object.entries(DUMP.sequences)) await client.query('select setval($1, $2)', sequence);
    await client.query('commit');
  } finally {
    await client.end();
  }
}

export async function releasedDatabase() {
  const url = await createDatabase('template0');
  await load(url);
  return url;
}

/**
 * PostgreSQL's own files are large and fit one platform, so they are made anew, by the version that the release used.
 * UPGRADE_DATA_DIR names the very folder that the fixtures were last made from, to be copied instead.
 */
export async function releasedDataFolder() {
  const folder = new DataFolder(scratchFolder());
  if (process.env.UPGRADE_DATA_DIR) {
    cpSync(process.env.UPGRADE_DATA_DIR, folder.path, { recursive: true });
    return folder.path;
  }
  const files: Record<string, string> = jsonOf('data-folder.json.gz');
  folder.write('databasePassword', files['postgres-password.txt']);
  const postgres = await EmbeddedPostgres.start(folder, createLog('error'));
  await load(postgres.url).finally(() => postgres.stop());
  // The release had no such file.
  rmSync(join(folder.path, FILES.databaseLock));
  // PG_VERSION is among them, so a PostgreSQL of another version refuses the folder as it would a user's.
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder.path, name), content, { mode: 0o600 });
  return folder.path;
}
