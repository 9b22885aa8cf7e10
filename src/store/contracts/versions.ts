/** Reads stored WSDL. */
import { UNDO } from '../../model/change-log.js';
import type { ContractRef, ContractVersion, DefinitionName, OperationDetail } from '../../model/contracts.js';
import { keyFromUuid, uuidOf } from '../../model/keys.js';
import { instant } from '../change-log/settle.js';
import type { Queryable } from '../database/database.js';
import { literal, sql, type Sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';

export interface StoredVersion extends ContractVersion {
  user: string;
  names: string[];
}

/** An entity's newest version. */
export interface Head extends ContractRef {
  version: number;
  definition: DefinitionName;
  names: string[];
  hashes: string[];
  /** A WSDL has since been published without being stored. */
  outdated: boolean;
}

/** The rows `c` of the log that brought a key back after the version `cv` was stored. */
export const RETURNS = sql`c.key = cv.key and c.kind = cv.kind and c.version > cv.log_version and c.action = 'created'`;

const OWNER_BEFORE = sql`coalesce((
  select before->>'owner' from change where key = c.key and kind = c.kind and action = 'deleted' and version <= c.version
  order by version desc limit 1), cv.user_name)`;

/** The log does not say whom a new entity is for. The next change to the tModel or the business does, or else today's row. */
const OWNER_AFTER = sql`coalesce((
  select before->>'owner' from change
  where key = coalesce(c.holders[1], c.key) and kind in ('business', 'tModel') and version > c.version and before is not null
  order by version, id limit 1),
  (select owner from business where key = c.holders[1]),
  (select owner from tmodel where key = c.key and c.kind = 'tModel'))`;

/**
 * Whoever takes the key of a deleted entity does not inherit its documents. They come back with an undo, and when it
 * is saved or imported again for the owner that it had.
 */
export const IS_TAKEN = sql`exists (
  select from change c join version v on v.id = c.version
  where ${RETURNS} and v.call <> ${UNDO} and v.user_name <> cv.user_name and ${OWNER_AFTER} is distinct from ${OWNER_BEFORE})`;

export const VERSIONS = sql`(select * from contract_version cv where not disowned and not ${IS_TAKEN}) versions`;

function of({ kind, key }: ContractRef): Sql {
  return sql`key = ${uuidOf(key)} and kind = ${kind}`;
}

function given(refs: ContractRef[]): Sql {
  return sql`unnest(${uuids(refs.map(({ key }) => key))}, ${refs.map(({ kind }) => kind)}::text[]) with ordinality given (key, kind, place)`;
}

async function headsOf(db: Queryable, entities: Sql, condition = sql`true`): Promise<Head[]> {
  const rows = await db.query<Head>(sql`
    select given.kind, given.key, number as version, definition, names, hashes, outdated
    from ${entities}, lateral (
      select * from ${VERSIONS} where key = given.key and kind = given.kind order by number desc limit 1) newest
    where ${condition} order by place, stored_at desc`);
  return rows.map((row) => ({ ...row, key: keyFromUuid(row.kind, row.key) }));
}

/** In the order given. Those that have no WSDL are left out. */
export function readHeads(db: Queryable, refs: ContractRef[]): Promise<Head[]> {
  return headsOf(db, given(refs));
}

/** Of the same kind and name in another namespace, the latest first: a business's services, or else an owner's tModels. */
export function readNamesakes(
  db: Queryable,
  { kind, namespace, name }: DefinitionName,
  businessKey: string,
  owner: string,
): Promise<Head[]> {
  const entities =
    kind === 'service'
      ? sql`(select key, 'service' as kind, 0 as place from service where business_key = ${businessKey}) given`
      : sql`(select key, 'tModel' as kind, 0 as place from tmodel where owner = ${owner} and not hidden) given`;
  return headsOf(
    db,
    entities,
    sql`definition @> ${JSON.stringify({ kind, name })} and definition->>'namespace' <> ${namespace}`,
  );
}

/** Newest first, from `start` down. */
export function readContractVersions(
  db: Queryable,
  ref: ContractRef,
  most: number,
  start = 2 ** 31 - 1,
): Promise<StoredVersion[]> {
  return db.query(sql`
    select number as version, ${instant(sql`stored_at`)} as time, user_name as "user", names, changes
    from ${VERSIONS} where ${of(ref)} and number <= ${start}::bigint order by number desc limit ${literal(most)}`);
}

/** Without a version, the newest's. */
export async function readDocument(
  db: Queryable,
  ref: ContractRef,
  version: number | undefined,
  name: string,
): Promise<string | undefined> {
  const [row] = await db.query<{ content: string }>(sql`
    select content from contract_document where hash = (
      select hashes[array_position(names, ${name}::text)] from ${VERSIONS}
      where ${of(ref)} and number = coalesce(${version}::bigint, number) order by number desc limit 1)`);
  return row?.content;
}

export function readFiles(db: Queryable, { names, hashes }: Head): Promise<{ name: string; text: string }[]> {
  return db.query(sql`
    select name, (select content from contract_document where hash = file.hash) as text
    from unnest(${names}::text[], ${hashes}::text[]) with ordinality file (name, hash, place) order by place`);
}

/** `holder` is a position in `refs`. An operation that several of them have is the first one's. */
export function readOperations(
  db: Queryable,
  refs: ContractRef[],
  skipped: number,
  most: number,
): Promise<{ holder: number; detail: OperationDetail }[]> {
  return db.query(sql`
    select place::int - 1 as holder, detail from (
      select place, position, detail, rank() over (partition by name order by place) as rank
      from ${given(refs)} join contract_operation using (key, kind)) listed
    where rank = 1 order by place, position offset ${skipped} limit ${literal(most)}`);
}

export async function holdsContracts(db: Queryable): Promise<boolean> {
  return (await db.query(sql`select from ${VERSIONS} limit 1`)).length > 0;
}
