/** Wires a registry together, starts it and stops it. */
import cluster from 'node:cluster';
import { existsSync } from 'node:fs';
import type { Logger } from 'pino';
import { Indexer } from '../catalogue/search/indexer.js';
import { Directory } from '../identity/directory.js';
import { Identity } from '../identity/identity.js';
import type { Registry } from '../context/registry.js';
import { V2_CONVENTIONS } from '../model/conventions.js';
import { startJournal } from '../replication/journal.js';
import { deleteOldAuditEntries } from '../store/accounts/audit.js';
import { ChangeLog } from '../store/change-log/append.js';
import { deleteOldChanges, lastChange } from '../store/change-log/settle.js';
import { disownTakenContracts, eraseForgottenContracts } from '../store/contracts/write.js';
import type { Database } from '../store/database/database.js';
import { NodeCache } from '../store/node/node-cache.js';
import { Notifications } from '../store/database/notifications.js';
import { deleteOldTokens } from '../store/accounts/tokens.js';
import { deleteOldSubscriptions } from '../store/subscriptions/subscriptions.js';
import { every } from '../support/clock.js';
import { roomOf } from '../support/reply-budget.js';
import { createApp } from './app.js';
import { DataFolder } from './data-folder.js';
import { startChecker } from './endpoint-checks.js';
import { Listeners } from './listeners.js';
import { createLog } from './log.js';
import { Metrics } from './metrics.js';
import { openDatabase, openReplica, type Defer } from './open-database.js';
import { createPeerClient, startReplication } from './replication.js';
import type { Settings } from './settings.js';
import { StartError } from './start-error.js';
import { createMailer, startNotifier } from './subscriptions.js';
import { loadKeyPair, readSettingFile, renewKeyPair } from './tls.js';

export interface RunningRegistry {
  urls: { http: string; https: string };
  dataDir: string;
  /** What the calls work on. */
  registry: Registry;
  /** Where the generated first passwords are, if any were generated. */
  passwordFile: string | undefined;
  /** Finishes the requests in flight first. */
  stop(): Promise<void>;
}

function directoryOf(settings: Settings): Directory | undefined {
  const [url, userBase] = [settings.find('ldapUrl'), settings.find('ldapUserBase')];
  if (url === undefined) return undefined;
  if (userBase === undefined) {
    throw new StartError('Set UDDI_LDAP_USER_BASE to the subtree that holds the users, or unset UDDI_LDAP_URL.');
  }
  return new Directory({
    url,
    userBase,
    startTls: settings.get('ldapStartTls'),
    ca: readSettingFile(settings, 'ldapCa'),
    bindDn: settings.find('ldapBindDn'),
    bindPassword: settings.find('ldapBindPassword'),
    userAttribute: settings.get('ldapUserAttribute'),
    userFilter: settings.get('ldapUserFilter'),
    nameAttribute: settings.get('ldapNameAttribute'),
    groupBase: settings.find('ldapGroupBase') ?? `cn=uddi_groups,${userBase}`,
  });
}

function sizePools({ properties }: NodeCache, pools: Database[]): void {
  const statements = properties.get('db.stmtCacheType') === 'NONE' ? 0 : properties.get('db.stmtCacheSize');
  for (const pool of pools) {
    pool.resize({ min: properties.get('db.minConnections'), max: properties.get('db.maxConnections'), statements });
  }
}

async function startHousekeeping({ db, log }: Registry, settings: Settings, defer: Defer): Promise<void> {
  const [auditDays, historyDays] = [settings.get('auditDays'), settings.get('historyDays')];
  const tidy = async (): Promise<void> => {
    try {
      await deleteOldTokens(db);
      if (auditDays > 0) await deleteOldAuditEntries(db, auditDays);
      await deleteOldSubscriptions(db);
      await lastChange(db);
      await disownTakenContracts(db);
      if (historyDays > 0) await deleteOldChanges(db, historyDays);
      await eraseForgottenContracts(db);
    } catch (err) {
      log.warn({ err }, 'Old tokens, audit entries, subscriptions and versions could not be removed.');
    }
  };
  await tidy();
  const clock = every('17 * * * *', tidy);
  defer(() => clock.stop());
}

async function start(settings: Settings, log: Logger, defer: Defer): Promise<Omit<RunningRegistry, 'stop'>> {
  const directory = directoryOf(settings);
  const folder = new DataFolder(settings.dataDir);
  folder.create();
  const listeners = new Listeners(settings, {
    ...(await loadKeyPair(settings, folder)),
    ca: readSettingFile(settings, 'replicationCa'),
  });
  defer(() => listeners.close());
  await listeners.listen();

  const db = await openDatabase(settings, folder, log, defer);
  const replica = await openReplica(settings, db, log, defer);
  // Only now, so that a start that is refused leaves a running registry's certificate alone.
  const renewed = await renewKeyPair(settings, folder, log);
  if (renewed) listeners.useKeyPair(renewed);

  const node = new NodeCache(db, [['businessEntityURLPrefix', `${listeners.urls.http}/uddi/inquiry`]]);
  node.onChange(() => sizePools(node, replica ? [db, replica] : [db]));
  node.onChange(() => log.debug({ revision: node.revision }, 'The properties were loaded.'));
  await node.refresh();
  const notifications = new Notifications(db.url);
  notifications.on('node', () =>
    node.refresh().catch((err: unknown) => {
      log.warn({ err }, 'The properties could not be reloaded, and will be tried again.');
      throw err;
    }),
  );
  defer(() => notifications.stop());
  await notifications.start();
  if (notifications.pooled) log.info('The database is reached through a pooler, so statements are not prepared.');

  const identity = new Identity(db, settings.get('tokenSeconds'), directory);
  const peers = createPeerClient(node, settings, folder);
  const wordIndex = new Indexer(db, log);
  const registry: Registry = {
    db,
    inquiryDb: replica ?? db,
    node,
    identity,
    peers,
    mailer: await createMailer(settings),
    recorders: [(transaction, _node, author) => new ChangeLog(transaction, author), startJournal],
    wordIndex,
    log,
    maxRows: settings.get('maxRows'),
    conventions: V2_CONVENTIONS,
    room: roomOf(settings.get('maxReplyBytes')),
  };
  await startHousekeeping(registry, settings, defer);
  const metrics = new Metrics(db, settings.get('workers') > 1 ? cluster.worker : undefined);
  const scheduler = await startReplication(registry, notifications, listeners, metrics);
  defer(() => scheduler.stop());
  const notifier = startNotifier(registry, notifications, metrics);
  defer(() => notifier.stop());
  const checker = startChecker(registry, notifications, metrics);
  defer(() => checker.stop());
  wordIndex.start();
  defer(() => wordIndex.stop());
  listeners.serve(createApp(registry, settings, metrics));
  // Again, so that it comes first: requests in flight need all of the above.
  defer(() => listeners.close());

  folder.write('url', listeners.localUrl);
  const passwordFile = folder.pathOf('passwords');
  return {
    urls: listeners.urls,
    dataDir: folder.path,
    registry,
    passwordFile: existsSync(passwordFile) ? passwordFile : undefined,
  };
}

/** Runs `open`, and returns its result with a way to undo the steps that it deferred. A failure undoes them too. */
export async function withDeferred<T>(open: (defer: Defer) => Promise<T>): Promise<T & { stop(): Promise<void> }> {
  const steps: (() => unknown)[] = [];
  const stop = async (): Promise<void> => {
    for (const step of steps.splice(0).reverse()) await step();
  };
  try {
    return { ...(await open((step) => steps.push(step))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

export function startRegistry(settings: Settings, log = createLog(settings.get('logLevel'))): Promise<RunningRegistry> {
  return withDeferred((defer) => start(settings, log, defer));
}
