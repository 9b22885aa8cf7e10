/** Adds to stored WSDL, counts it and purges it. */
import type { ContractChange, ContractRef, DefinitionName, OperationDetail } from '../../model/contracts.js';
import type { EntityRef } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import { heldBy } from '../change-log/rows.js';
import type { Database, Queryable } from '../database/database.js';
import { WHOLE_REGISTRY } from '../database/locks.js';
import { insertRows, sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { IS_TAKEN, RETURNS, type Head } from './versions.js';

export interface HashedFile {
  name: string;
  text: string;
  hash: string;
  size: number;
}

export interface NewVersion extends ContractRef {
  definition: DefinitionName;
  changes: ContractChange[];
  operations: OperationDetail[];
}

export async function insertDocuments(db: Queryable, files: HashedFile[]): Promise<void> {
  // In one order, since two publishers may bring the same documents at once.
  for (const { hash, size, text } of files.toSorted((a, b) => (a.hash < b.hash ? -1 : 1))) {
    await db.query(sql`insert into contract_document values (${hash}, ${size}, ${text}) on conflict do nothing`);
  }
}

/** Returns its number. */
export async function insertVersion(
  db: Queryable,
  user: string,
  files: HashedFile[],
  version: NewVersion,
): Promise<number> {
  const { kind, definition, changes, operations } = version;
  const key = uuidOf(version.key);
  const [row] = await db.query<{ number: number }>(sql`
    insert into contract_version (kind, key, number, user_name, log_version, definition, names, hashes, changes)
    values (${kind}, ${key}, (select coalesce(max(number), 0) + 1 from contract_version where key = ${key} and kind = ${kind}),
      ${user}, (select coalesce(max(id), 0) from version), ${JSON.stringify(definition)},
      ${files.map(({ name }) => name)}, ${files.map(({ hash }) => hash)}, ${JSON.stringify(changes)})
    returning number`);
  await db.query(sql`delete from contract_operation where key = ${key} and kind = ${kind}`);
  const rows = operations.map((detail, position) => ({ kind, key, position, name: detail.name, detail }));
  await db.query(insertRows('contract_operation', rows));
  return row?.number ?? 0;
}

export async function setOutdated(db: Queryable, heads: Head[], outdated: boolean): Promise<void> {
  for (const { kind, key, version } of heads.filter((head) => head.outdated !== outdated)) {
    await db.query(sql`
      update contract_version set outdated = ${outdated} where key = ${uuidOf(key)} and kind = ${kind} and number = ${version}`);
  }
}

/** To be called before the change log forgets who took which key, and who got their own back. */
export async function disownTakenContracts(db: Queryable): Promise<void> {
  await db.query(sql`
    update contract_version cv set disowned = ${IS_TAKEN}, log_version = (select max(version) from change c where ${RETURNS})
    where not disowned and exists (select from change c where ${RETURNS})`);
}

/** The bytes that a user has stored, and which of these documents are among them. Each document counts once. */
export async function readContractUsage(
  db: Queryable,
  user: string,
  hashes: string[],
): Promise<{ bytes: number; held: string[] }> {
  const [row] = await db.query<{ bytes: number; held: string[] }>(sql`
    with own as (select * from contract_version where user_name = ${user}),
    held as (select distinct unnest(hashes) as hash from own)
    select array(select hash from held where hash = any(${hashes}::text[])) as held, (
      (select coalesce(sum(size), 0) from held join contract_document using (hash))
      + (select coalesce(sum(pg_column_size(changes) + pg_column_size(hashes) + pg_column_size(names)), 0) from own)
      + (select coalesce(sum(pg_column_size(detail)), 0) from contract_operation where (key, kind) in (select key, kind from own))
    )::float8 as bytes`);
  return row ?? { bytes: 0, held: [] };
}

/**
 * Erases the earlier versions of these entities and of the services that are or were in them, and every version of
 * those that are deleted or hidden. No other writer may be at work. Returns the number of versions.
 */
export async function eraseEarlierContracts(db: Queryable, refs: EntityRef[]): Promise<number> {
  const keys = uuids(refs.map(({ key }) => key));
  const within = sql`key = any(${keys} || array(
    select key from service where business_key = any(${keys}) union select key from change where ${heldBy(keys)}))`;
  const isGone = sql`not exists (select from service where key = c.key union all select from tmodel where key = c.key and not hidden)`;
  const erased = await db.query(sql`
    delete from contract_version c where ${within}
      and (${isGone} or disowned or number < (select max(number) from contract_version where key = c.key and kind = c.kind))
    returning 1`);
  if (erased.length === 0) return 0;
  await db.query(sql`update contract_version set changes = '[]' where ${within}`);
  await eraseLeftovers(db);
  return erased.length;
}

/** Erases the WSDL of what was deleted so long ago that no undo can bring it back, and no purge can name it. */
export async function eraseForgottenContracts(db: Database): Promise<void> {
  const forgotten = sql`contract_version c where not exists (select from service where key = c.key)
    and not exists (select from tmodel where key = c.key) and not exists (select from change where key = c.key)`;
  if ((await db.query(sql`select from ${forgotten} limit 1`, { replan: true })).length === 0) return;
  await db.transaction(WHOLE_REGISTRY, async (transaction) => {
    await transaction.query(sql`delete from ${forgotten}`, { replan: true });
    await eraseLeftovers(transaction);
  });
}

/** The operations and documents that no version has. No other writer may be at work. */
async function eraseLeftovers(db: Queryable): Promise<void> {
  await db.query(
    sql`delete from contract_operation c where not exists (select from contract_version where key = c.key and kind = c.kind)`,
    { replan: true },
  );
  await db.query(
    sql`
    delete from contract_document where hash in (
      select hash from contract_document except select unnest(hashes) from contract_version)`,
    { replan: true },
  );
}
