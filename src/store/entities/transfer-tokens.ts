import type { Offer } from '../../model/custody.js';
import type { EntityRef } from '../../model/entities.js';
import { keyFromUuid } from '../../model/keys.js';
import { instant } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { sql, type Sql } from '../database/sql.js';
import { uuids } from './tables.js';

function covering(keys: string[]): Sql {
  return sql`hash = any(array(select hash from transfer_key where key = any(${uuids(keys)})))`;
}

async function readOffers(db: Queryable, condition: Sql): Promise<Offer[]> {
  const offers = await db.query<Offer>(sql`
    select owner, ${instant(sql`expires_at`)} as "expirationTime", expires_at <= now() as expired, (
      select json_agg(json_build_object('kind', kind, 'key', key) order by key) from transfer_key where hash = t.hash
    ) as entities
    from transfer_token t where ${condition} order by expires_at desc`);
  return offers.map((offer) => ({
    ...offer,
    entities: offer.entities.map(({ kind, key }) => ({ kind, key: keyFromUuid(kind, key) })),
  }));
}

export async function readOffer(db: Queryable, hash: Buffer): Promise<Offer | undefined> {
  return (await readOffers(db, sql`hash = ${hash}`))[0];
}

/** The owner's tokens that have not expired: all of them, or those that cover one of the keys. */
export function readOpenOffers(db: Queryable, owner: string, keys?: string[]): Promise<Offer[]> {
  return readOffers(db, sql`owner = ${owner} and expires_at > now() and ${keys ? covering(keys) : sql`true`}`);
}

/** No other token may cover these entities. Returns the time at which it expires. */
export async function insertTransferToken(
  db: Queryable,
  hash: Buffer,
  owner: string,
  entities: EntityRef[],
  seconds: number,
): Promise<string | undefined> {
  const [kinds, keys] = [entities.map(({ kind }) => kind), entities.map(({ key }) => key)];
  const [token] = await db.query<{ expirationTime: string }>(sql`
    with token as (
      insert into transfer_token select ${hash}, name, now() + make_interval(secs => ${seconds})
      from account where name = ${owner} returning *),
    keys as (insert into transfer_key select given.*, hash from token, unnest(${uuids(keys)}, ${kinds}::text[]) given)
    select ${instant(sql`expires_at`)} as "expirationTime" from token`);
  return token?.expirationTime;
}

/** False if there was no such token. */
export async function deleteTransferToken(db: Queryable, hash: Buffer): Promise<boolean> {
  return (await db.query(sql`delete from transfer_token where hash = ${hash} returning true`)).length > 0;
}

/** Each of the owner's tokens that covers one of the keys goes as a whole. */
export async function deleteTransferTokens(db: Queryable, owner: string, keys: string[]): Promise<void> {
  await db.query(sql`delete from transfer_token where owner = ${owner} and ${covering(keys)}`);
}

/** An entity and who holds it after a change: null if it is gone, or in another node's custody. */
export interface Holding extends EntityRef {
  owner: string | null;
}

/** A token is void once its issuer has lost one of its entities. */
export async function voidTransferTokens(db: Queryable, holdings: Holding[]): Promise<void> {
  if (holdings.length === 0) return;
  await db.query(sql`
    delete from transfer_token where hash = any(array(
      select t.hash
      from unnest(${uuids(holdings.map(({ key }) => key))}, ${holdings.map(({ owner }) => owner)}::text[]) held (key, owner),
        lateral (select hash from transfer_key where key = held.key offset 0) k,
        lateral (select hash, owner from transfer_token where hash = k.hash offset 0) t
      where t.owner is distinct from held.owner))`);
}
