import type { Logger } from 'pino';
import { codeOf, messageOf } from '../model/errors.js';
import { Database } from '../store/database.js';
import { migrate, UnusableDatabase } from '../store/migrate.js';
import type { DataFolder } from './data-folder.js';
import { EmbeddedPostgres } from './embedded/postgres.js';
import { seed } from './seed.js';
import type { Settings } from './settings.js';
import { StartError } from './start-error.js';

/** Registers a step of shutting down. The steps run last to first. */
export type Defer = (step: () => unknown) => void;

function explain(error: unknown): StartError {
  if (error instanceof UnusableDatabase) return new StartError(error.message);
  const reason = messageOf(error).split(' - ').at(-1) ?? '';
  if (codeOf(error) === '42501') {
    return new StartError(`The database refused to create the tables (${reason}); grant its user that right.`);
  }
  return new StartError(`The database cannot be used (${reason}); check DATABASE_URL, and that PostgreSQL is running.`);
}

/** A database that is migrated and seeded, the embedded one unless the settings name another. */
export async function openDatabase(
  settings: Settings,
  folder: DataFolder,
  log: Logger,
  defer: Defer,
): Promise<Database> {
  let url = settings.find('databaseUrl');
  if (url === undefined) {
    const embedded = await EmbeddedPostgres.start(folder, log);
    defer(() => embedded.stop());
    url = embedded.url;
  }
  await migrate(url).catch((error: unknown) => {
    throw explain(error);
  });
  const db = new Database(url);
  defer(() => db.close());
  await seed(db, settings, folder).catch((err: unknown) => {
    log.error({ err, messageNumber: 'WUR-00116' }, 'The first-start configuration failed.');
    throw new StartError(`The new registry could not be set up (${messageOf(err)}); mend that, and start it again.`);
  });
  return db;
}
