import type { Account } from '../../model/accounts.js';
import { ACCOUNT, type StoredAccount } from './accounts.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';

type StoredToken = Account & { expired: boolean };

/** False if the account was removed, or its password changed, while the password was being checked. */
export async function insertToken(
  db: Queryable,
  hash: Buffer,
  account: StoredAccount,
  seconds: number,
): Promise<boolean> {
  const rows = await db.query(sql`
    insert into token
    select ${hash}, name, now() + make_interval(secs => ${seconds}) from account
    where name = ${account.name} and password_hash is not distinct from ${account.passwordHash} for share
    returning true`);
  return rows.length > 0;
}

/** Those that exist, by their hashes in hex. */
export async function readTokens(db: Queryable, hashes: Buffer[]): Promise<Map<string, StoredToken>> {
  const rows = await db.query<StoredToken & { hash: string }>(sql`
    select encode(hash, 'hex') as hash, ${ACCOUNT}, expires_at <= now() as expired
    from token, lateral (select * from account where name = token.account offset 0) account
    where hash = any(${hashes}::bytea[])`);
  return new Map(rows.map(({ hash, ...token }) => [hash, token]));
}

/** False if there was no such token. */
export async function deleteToken(db: Queryable, hash: Buffer): Promise<boolean> {
  return (await db.query(sql`delete from token where hash = ${hash} returning true`)).length > 0;
}

/** Transfer tokens too: whoever knew the old password could have got one. */
export async function deleteTokensOf(db: Queryable, account: string): Promise<void> {
  await db.query(sql`delete from token where account = ${account}`);
  await db.query(sql`delete from transfer_token where owner = ${account}`);
}

/** An expired token is kept for a week, so that its holder is told that it expired. */
export async function deleteOldTokens(db: Queryable): Promise<void> {
  await db.query(sql`delete from token where expires_at < now() - interval '7 days'`);
}
