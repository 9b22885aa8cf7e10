/** Starts one PostgreSQL for the run, with a seeded database that each test registry clones. */
import { mkdtempSync, rmSync } from 'node:fs';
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

export default async function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'uddi-test-'));
  const postgres = await EmbeddedPostgres.start(new DataFolder(scratch), createLog('error'));
  const teardown = async () => {
    await postgres.stop();
    rmSync(scratch, { recursive: true, force: true });
  };
  try {
    // It never crashes, and autovacuum would keep visiting each of a run's hundreds of databases.
    for (const setting of ['fsync', 'autovacuum']) await query(postgres.url, `alter system set ${setting} = off`);
    await query(postgres.url, 'select pg_reload_conf()');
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
