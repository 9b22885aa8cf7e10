/** The accounts of directory users. One that is tied to no entry was made by an earlier release, from a login name. */
import type { Account } from '../../model/accounts.js';
import type { Queryable } from '../database/database.js';
import { sql, together } from '../database/sql.js';
import { tableOf } from '../entities/tables.js';

export interface EntryIdentity {
  id: string | null;
  dn: string;
}

const UNTIED = sql`password_hash is null and directory_dn is null`;

export async function readUntiedNames(db: Queryable): Promise<string[]> {
  return (await db.query<{ name: string }>(sql`select name from account where ${UNTIED}`)).map(({ name }) => name);
}

/** The DN counts only where an identifier is lacking: a leaver's DN may be given to someone else. */
export async function readNameOfEntry(db: Queryable, { id, dn }: EntryIdentity): Promise<string | undefined> {
  const [account] = await db.query<{ name: string }>(sql`
    select name, 1 as rank from account where directory_id = ${id}
    union all select name, 2 from account where directory_dn = ${dn} and (directory_id is null or ${id}::text is null)
    order by rank, name limit 1`);
  return account?.name;
}

export interface NameInUse {
  name: string;
  account: 'none' | 'untied' | 'taken';
  owns: boolean;
}

/** In the order given. */
export function readUseOfNames(db: Queryable, names: string[]): Promise<NameInUse[]> {
  return db.query(sql`
    select name,
      coalesce((select case when ${UNTIED} then 'untied' else 'taken' end from account where name = n.name), 'none') as account,
      exists (select from business where owner = name) or exists (select from tmodel where owner = name) as owns
    from unnest(${names}::text[]) with ordinality n (name, place) order by place`);
}

/** False if the name has meanwhile become that of a local account, or of another entry's. */
export async function writeDirectoryAccount(
  db: Queryable,
  account: Account,
  { id, dn }: EntryIdentity,
): Promise<boolean> {
  const rows = await db.query(sql`
    insert into account (name, authorized_name, groups, directory_id, directory_dn)
    values (${account.name}, ${account.authorizedName}, ${account.groups}, ${id}, ${dn})
    on conflict (name) do update
    set authorized_name = excluded.authorized_name, groups = excluded.groups, directory_dn = excluded.directory_dn,
      directory_id = coalesce(excluded.directory_id, account.directory_id)
    where account.password_hash is null and (account.directory_dn is null
      or account.directory_id = excluded.directory_id or account.directory_dn = excluded.directory_dn)
    returning true`);
  return rows.length > 0;
}

/** All that `from` owns, or what shows one authorizedName. No reply and no peer knows an owner, so it is no change. */
export async function renameOwner(db: Queryable, from: string, to: string, authorizedName?: string): Promise<void> {
  const showing = authorizedName === undefined ? sql`true` : sql`authorized_name = ${authorizedName}`;
  const updates = (['business', 'tModel'] as const).map(
    (kind) => sql`update ${tableOf(kind)} set owner = ${to} where owner = ${from} and ${showing}`,
  );
  const subscriptions = sql`update subscription set owner = ${to} where owner = ${from} and ${authorizedName === undefined}`;
  await db.query(together([...updates, subscriptions]));
}
