/** Finds or makes the one account of a directory entry. Its name is chosen once, and stays whatever the entry becomes. */
import type { Caller } from '../model/caller.js';
import { busy } from '../model/errors.js';
import { deleteAccount, type StoredAccount } from '../store/accounts/accounts.js';
import { insertAuditEntries } from '../store/accounts/audit.js';
import type { Database, Queryable } from '../store/database/database.js';
import {
  readNameOfEntry,
  readUseOfNames,
  renameOwner,
  writeDirectoryAccount,
  type NameInUse,
} from '../store/accounts/directory-accounts.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import type { DirectoryUser } from './directory.js';

async function record(db: Queryable, name: string, user: DirectoryUser): Promise<StoredAccount> {
  const account = { name, authorizedName: user.authorizedName, groups: user.groups, passwordHash: null };
  if (await writeDirectoryAccount(db, account, user)) return account;
  throw busy('The account was changed during the login. Try again.');
}

async function numberedName(db: Queryable, login: string): Promise<string> {
  for (let number = 2; ; number++) {
    const [use] = await readUseOfNames(db, [`${login} (${number})`]);
    if (use?.account === 'none' && !use.owns) return use.name;
  }
}

const hasPast = ({ account, owns }: NameInUse): boolean => account === 'untied' || owns;

/** Gathers what the user owns under the names that they had before, and says what it did. */
async function settle(db: Queryable, user: DirectoryUser): Promise<{ name: string; notes: string[] }> {
  const known = await readNameOfEntry(db, user);
  // What a removed user left behind goes with the name, but not to someone who only adds that name as an alias.
  const free = (await readUseOfNames(db, user.ownNames)).filter(
    ({ account }) => account === 'untied' || (account === 'none' && known === undefined),
  );
  const chosen = known ?? (free.find(hasPast) ?? free[0])?.name;
  const name = chosen ?? (await numberedName(db, user.login));
  const notes = chosen === undefined ? [`The name ${user.login} belongs to another entry's account.`] : [];
  for (const earlier of free.filter((use) => use.name !== name && hasPast(use))) {
    await renameOwner(db, earlier.name, name);
    await deleteAccount(db, earlier.name);
    notes.push(`It has the entities of ${earlier.name}.`);
  }
  for (const shared of known === undefined ? await readUseOfNames(db, user.sharedNames) : []) {
    if (shared.account === 'taken' || !hasPast(shared)) continue;
    await renameOwner(db, shared.name, name, user.authorizedName);
    // Its tokens would still let one person act for another.
    await deleteAccount(db, shared.name);
    notes.push(`It has those entities of the shared name ${shared.name} that show ${user.authorizedName}.`);
  }
  return { name, notes };
}

export async function accountOfEntry(
  database: Database,
  user: DirectoryUser,
  untiedNames: string[],
  { address, requestId }: Caller,
): Promise<StoredAccount> {
  const known = await readNameOfEntry(database, user);
  if (known !== undefined && !user.ownNames.some((name) => untiedNames.includes(name))) {
    return record(database, known, user);
  }
  return database.transaction(WHOLE_REGISTRY, async (db) => {
    const { name, notes } = await settle(db, user);
    if (notes.length > 0) {
      const detail = [`The account is that of ${user.dn}.`, ...notes].join(' ');
      await insertAuditEntries(db, [
        { user: name, address, requestId, action: 'tie_account', keys: [], outcome: 'E_success', detail },
      ]);
    }
    return record(db, name, user);
  });
}
