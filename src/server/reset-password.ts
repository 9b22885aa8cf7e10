/** For someone who can reach the database or the data folder, and has lost the password. */
import { generatePassword, hashPassword } from '../identity/passwords.js';
import { isAdministrator } from '../model/accounts.js';
import { readAccounts, writeAccount } from '../store/accounts/accounts.js';
import { insertAuditEntries } from '../store/accounts/audit.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { deleteTokensOf } from '../store/accounts/tokens.js';
import { DataFolder } from './data-folder.js';
import { runningDatabaseUrl } from './embedded/postgres.js';
import { createLog } from './log.js';
import { openDatabase } from './open-database.js';
import { Settings } from './settings.js';
import { StartError } from './start-error.js';
import { withDeferred } from './start.js';

/** Works whether or not the registry is running. Returns the file that holds the new password. */
export async function resetPassword(settings: Settings, name: string): Promise<string> {
  const folder = new DataFolder(settings.dataDir);
  const databaseUrl = settings.find('databaseUrl') ?? (await runningDatabaseUrl(folder));
  if (databaseUrl === undefined && folder.read('databasePassword') === undefined) {
    throw new StartError(`No registry has run from ${folder.path}; set UDDI_DATA_DIR or DATABASE_URL.`);
  }
  folder.create();
  const password = generatePassword();
  const passwordHash = await hashPassword(password);
  const opened = await withDeferred(async (defer) => {
    const database = await openDatabase(new Settings({ databaseUrl }), folder, createLog('error'), defer);
    await database.transaction(WHOLE_REGISTRY, async (db) => {
      const local = (await readAccounts(db)).filter((account) => account.passwordHash !== null);
      const account = local.find((one) => one.name === name);
      if (!account) {
        const administrators = local.filter(isAdministrator).map((one) => one.name);
        throw new StartError(`There is no local user ${name}; the administrators are ${administrators.join(', ')}.`);
      }
      await writeAccount(db, { ...account, passwordHash });
      await deleteTokensOf(db, name);
      const caller = { user: '', address: 'local', requestId: '' };
      await insertAuditEntries(db, [
        { ...caller, action: 'reset_password', keys: [], outcome: 'E_success', detail: name },
      ]);
      folder.keepPassword(name, password);
    });
    return {};
  });
  await opened.stop();
  return folder.pathOf('passwords');
}
