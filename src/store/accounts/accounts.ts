import type { Account } from '../../model/accounts.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';

export interface StoredAccount extends Account {
  /** Null for a user whom the LDAP directory vouches for. */
  passwordHash: string | null;
}

export const ACCOUNT = sql`name, authorized_name as "authorizedName", groups`;

export async function readAccount(db: Queryable, name: string): Promise<StoredAccount | undefined> {
  const [account] = await db.query<StoredAccount>(sql`
    select ${ACCOUNT}, password_hash as "passwordHash" from account where name = ${name}`);
  return account;
}

export function readAccounts(db: Queryable): Promise<StoredAccount[]> {
  return db.query<StoredAccount>(sql`
    select ${ACCOUNT}, password_hash as "passwordHash" from account order by name collate "C"`);
}

export async function writeAccount(db: Queryable, account: StoredAccount): Promise<void> {
  await db.query(sql`
    insert into account (name, authorized_name, groups, password_hash)
    values (${account.name}, ${account.authorizedName}, ${account.groups}, ${account.passwordHash})
    on conflict (name) do update
    set authorized_name = excluded.authorized_name, groups = excluded.groups, password_hash = excluded.password_hash`);
}

/** The user's tokens go too. */
export async function deleteAccount(db: Queryable, name: string): Promise<void> {
  await db.query(sql`delete from account where name = ${name}`);
}
