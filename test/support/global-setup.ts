/** Starts one PostgreSQL for the run, with a seeded database that each test registry clones. */
import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataFolder } from '../../src/server/data-folder.js';
import { EmbeddedPostgres } from '../../src/server/embedded/postgres.js';
import { createLog } from '../../src/server/log.js';
import { Settings } from '../../src/server/settings.js';
import { startRegistry } from '../../src/server/start.js';
import { BASE_FLAGS, query, urlOfDatabase } from './basics.js';

declare module 'vitest' {
  export interface ProvidedContext {
    postgresUrl: string;
    scratch: string;
  }
}

const MEMORY = '/dev/shm';
const ROOM_NEEDED = 8 * 2 ** 30;

const SERVER_SETTINGS = {
  // It never crashes.
  fsync: 'off',
  full_page_writes: 'off',
  // It would keep visiting each of the databases.
  autovacuum: 'off',
};

/** A database is hundreds of files, which are made and removed far faster in memory. */
function placeForDatabases() {
  if (!existsSync(MEMORY)) return tmpdir();
  const { bavail, bsize } = statfsSync(MEMORY);
  return bavail * bsize >= ROOM_NEEDED ? MEMORY : tmpdir();
}

export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'uddi-test-'));
  const databases = mkdtempSync(join(placeForDatabases(), 'uddi-test-'));
  const postgres = await EmbeddedPostgres.start(new DataFolder(databases), createLog('error'));
  const teardown = async () => {
    await postgres.stop();
    for (const path of [scratch, databases]) rmSync(path, { recursive: true, force: true });
  };
  try {
    for (const [name, value] of Object.entries(SERVER_SETTINGS)) {
      await query(postgres.url, `alter system set ${name} = ${value}`);
    }
    await query(postgres.url, 'select pg_reload_conf()');
    // The password is random and lasts one run, so each of the thousands of connections need not stretch it.
    const { password } = new URL(postgres.url);
    await query(postgres.url, `set scram_iterations = 1; alter role current_user password '${password}'`);
    await query(postgres.url, 'create database seeded');
    const databaseUrl = urlOfDatabase(postgres.url, 'seeded');
    await (await startRegistry(new Settings({ ...BASE_FLAGS, databaseUrl, dataDir: scratch }))).stop();
  } catch (error) {
    await teardown();
    throw error;
  }
  project.provide('postgresUrl', postgres.url);
  project.provide('scratch', scratch);
  return teardown;
}
