import type { Logger } from 'pino';
import { upgradeContent } from '../admin/upgrade.js';
import { codeOf, messageOf, UddiError } from '../model/errors.js';
import { Database } from '../store/database/database.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { migrate, UnusableDatabase } from '../store/database/migrate.js';
import { kinshipOf } from '../store/database/servers.js';
import { CONTENT_VERSION, readContentVersion } from '../store/node/upgrade.js';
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
  const diskIsFull = url === undefined ? () => folder.diskIsFull : undefined;
  if (url === undefined) {
    const embedded = await EmbeddedPostgres.start(folder, log);
    defer(() => embedded.stop());
    url = embedded.url;
  }
  await migrate(url, (migration) => log.info({ migration }, 'Upgrading the schema.')).catch((error: unknown) => {
    throw explain(error);
  });
  const db = new Database(url, diskIsFull);
  defer(() => db.close());
  await seed(db, settings, folder).catch((err: unknown) => {
    log.error({ err, messageNumber: 'WUR-00116' }, 'The first-start configuration failed.');
    throw new StartError(`The new registry could not be set up (${messageOf(err)}); mend that, and start it again.`);
  });
  if ((await readContentVersion(db)) < CONTENT_VERSION) {
    await db.transaction(WHOLE_REGISTRY, (transaction) => upgradeContent(transaction, log), 1);
  }
  return db;
}

/** The read replica, if the settings name one. */
export async function openReplica(
  settings: Settings,
  db: Database,
  log: Logger,
  defer: Defer,
): Promise<Database | undefined> {
  const url = settings.find('readDatabaseUrl');
  if (url === undefined) return undefined;
  const replica = new Database(url);
  defer(() => replica.close());
  const kinship = await kinshipOf(replica, db).catch((error: unknown) => {
    const reason = messageOf(error instanceof UddiError ? (error.details.cause ?? error) : error);
    throw new StartError(`The read replica cannot be reached (${reason}); check UDDI_READ_DATABASE_URL.`);
  });
  if (kinship === 'stranger') {
    throw new StartError(
      "The read replica does not hold this registry; set UDDI_READ_DATABASE_URL to a replica of the registry's own database.",
    );
  }
  if (kinship === 'copy') {
    log.warn('The read replica is not known to be a standby of the database. Unless it is kept up, inquiry is stale.');
  }
  return replica;
}
