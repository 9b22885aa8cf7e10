import type { SidedAssertion } from '../../model/changes.js';
import type { PublisherAssertion } from '../../model/entities.js';
import { uuidOf } from '../../model/keys.js';
import type { Room } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readFitting, tooLarge } from '../database/fitting.js';
import { sql, together, type Sql } from '../database/sql.js';
import { uuids } from './tables.js';

export interface SignedSides extends SidedAssertion {
  /** What each side saved, if it was signed. */
  fromSigned: PublisherAssertion | null;
  toSigned: PublisherAssertion | null;
}

export interface StoredAssertion extends SignedSides {
  fromOwner: string | null;
  toOwner: string | null;
}

/** The keyedReference of the assertion row `a`. */
export const KEYED_REFERENCE = sql`
  json_build_object('tModelKey', 'uuid:' || upper(a.tmodel_key::text), 'keyName', a.key_name, 'keyValue', a.key_value)`;

export function identity({
  fromKey,
  toKey,
  keyedReference: { tModelKey, keyName = '', keyValue },
}: PublisherAssertion): Sql {
  return sql`${fromKey}::uuid, ${toKey}::uuid, ${uuidOf(tModelKey)}::uuid, ${keyName}::text, ${keyValue}::text`;
}

export const IDENTITY = sql`from_key, to_key, tmodel_key, key_name, key_value`;

/** What the change log knows the assertion row `a` by. */
export const ASSERTION_KEY = sql`assertion_key(a.from_key, a.to_key, a.tmodel_key, a.key_name, a.key_value)`;

const MERGED = sql`from_side = old.from_side or excluded.from_side, to_side = old.to_side or excluded.to_side,
  from_signed = case when excluded.from_side then excluded.from_signed else old.from_signed end,
  to_signed = case when excluded.to_side then excluded.to_signed else old.to_signed end`;

function merging(table: Sql, rows: Sql): Sql {
  return sql`
    insert into ${table} as old (${IDENTITY}, from_side, to_side, from_signed, to_signed) ${rows}
    on conflict (${IDENTITY}) do update set ${MERGED}`;
}

const BOTH_EXIST = sql`exists (select from business where key = a.from_key) and exists (select from business where key = a.to_key)`;

/** A peer may have made it before learning that a business is gone. It is dormant then. */
export async function addSides(db: Queryable, { assertion, fromSide, toSide }: SidedAssertion): Promise<void> {
  if (!fromSide && !toSide) return;
  const signed = (side: boolean): string | null => (side && assertion.signatures ? JSON.stringify(assertion) : null);
  const made = sql`
    select * from (select ${identity(assertion)}, ${fromSide}::boolean, ${toSide}::boolean,
      ${signed(fromSide)}::jsonb, ${signed(toSide)}::jsonb) a (from_key, to_key)`;
  await db.query(
    together([
      sql`
        insert into assertion as old (${IDENTITY}, from_side, to_side, from_signed, to_signed, changed_at)
        select *, clock_timestamp() from (${made}) a where ${BOTH_EXIST}
        on conflict (${IDENTITY}) do update set ${MERGED}, changed_at = excluded.changed_at`,
      merging(sql`dormant_assertion`, sql`${made} where not (${BOTH_EXIST})`),
    ]),
  );
}

const LIVE = sql`assertion`;

function removing(table: Sql, named: Sql, fromGoes: Sql, toGoes: Sql): Sql[] {
  const [fromStays, toStays] = [sql`(from_side and not ${fromGoes})`, sql`(to_side and not ${toGoes})`];
  const alsoSet = sql`${table === LIVE ? sql`, changed_at = clock_timestamp()` : sql``},
    from_signed = case when ${fromStays} then from_signed end, to_signed = case when ${toStays} then to_signed end`;
  return [
    sql`update ${table} set from_side = ${fromStays}, to_side = ${toStays}${alsoSet} where ${named} and (${fromStays} or ${toStays})`,
    sql`delete from ${table} where ${named} and not (${fromStays} or ${toStays})`,
  ];
}

export async function removeSides(db: Queryable, { assertion, fromSide, toSide }: SidedAssertion): Promise<void> {
  const named = sql`(${IDENTITY}) = (${identity(assertion)})`;
  const tables = [LIVE, sql`dormant_assertion`];
  await db.query(together(tables.flatMap((table) => removing(table, named, sql`${fromSide}`, sql`${toSide}`))));
}

/** Before a business is deleted. Its assertions go with it, but a side that another node holds is that node's to withdraw. */
export async function letSidesLieDormant(db: Queryable, key: string): Promise<void> {
  const [isFrom, isTo] = [sql`(from_key = ${key})`, sql`(to_key = ${key})`];
  const theirs = sql`
    select ${IDENTITY}, not ${isFrom}, not ${isTo},
      case when not ${isFrom} then from_signed end, case when not ${isTo} then to_signed end
    from assertion a, business f, business t
    where ((${isFrom} and to_side) or (${isTo} and from_side)) and f.key = from_key and t.key = to_key
      and (f.owner is null or t.owner is null) and (f.owner is not null or t.owner is not null or f.operator <> t.operator)`;
  await db.query(
    together([
      ...removing(sql`dormant_assertion`, sql`(${isFrom} or ${isTo})`, isFrom, isTo),
      merging(sql`dormant_assertion`, theirs),
    ]),
  );
}

/** After these businesses have arrived. */
export async function wakeSides(db: Queryable, keys: string[]): Promise<void> {
  await db.query(sql`
    with woken as (
      delete from dormant_assertion a where (from_key = any(${uuids(keys)}) or to_key = any(${uuids(keys)})) and ${BOTH_EXIST}
      returning *)
    ${merging(sql`assertion`, sql`select * from woken`)}`);
}

export const ASSERTION = sql`json_build_object(
  'fromKey', upper(a.from_key::text), 'toKey', upper(a.to_key::text), 'keyedReference', ${KEYED_REFERENCE})`;

/** The dormant sides in this node's custody, of assertions that name any of these businesses. */
export function ownDormantSides(db: Queryable, keys: string[]): Promise<SignedSides[]> {
  const own = (key: Sql): Sql => sql`exists (select from business where key = ${key} and owner is not null)`;
  return db.query<SignedSides>(sql`
    select * from (
      select ${ASSERTION} as assertion, from_signed as "fromSigned", to_signed as "toSigned",
        from_side and ${own(sql`a.from_key`)} as "fromSide", to_side and ${own(sql`a.to_key`)} as "toSide"
      from dormant_assertion a where from_key = any(${uuids(keys)}) or to_key = any(${uuids(keys)})
    ) sides where "fromSide" or "toSide"`);
}

/** In the order in which they were first made, or last changed. */
function described(rows: Sql, dated = false): Sql {
  return sql`
    select ${ASSERTION} as assertion, a.from_side as "fromSide", a.to_side as "toSide",
      a.from_signed as "fromSigned", a.to_signed as "toSigned",
      (select owner from business where key = a.from_key) as "fromOwner",
      (select owner from business where key = a.to_key) as "toOwner"
    from (${rows}) a order by ${dated ? sql`a.changed_at nulls first, ` : sql``}a.position`;
}

function naming(businessKeys: Sql, dated = false): Sql {
  return described(
    sql`
    select * from assertion where from_key in (${businessKeys})
    union select * from assertion where to_key in (${businessKeys})`,
    dated,
  );
}

export function assertionsOfBusinesses(db: Queryable, keys: string[]): Promise<StoredAssertion[]> {
  return db.query(naming(sql`select unnest(${uuids(keys)})`));
}

/** The stored assertions that have the two businesses of one of these. */
export function assertionsBetween(db: Queryable, among: PublisherAssertion[]): Promise<StoredAssertion[]> {
  const [from, to] = [among.map(({ fromKey }) => fromKey), among.map(({ toKey }) => toKey)];
  return db.query(
    described(
      sql`select * from assertion where (from_key, to_key) in (select * from unnest(${from}::uuid[], ${to}::uuid[]))`,
    ),
  );
}

/** Those of these assertions that are stored. */
export function assertionsAmong(db: Queryable, wanted: PublisherAssertion[]): Promise<StoredAssertion[]> {
  const rows = wanted.map(({ fromKey, toKey, keyedReference: { tModelKey, keyName = '', keyValue } }) => ({
    from_key: fromKey,
    to_key: toKey,
    tmodel_key: uuidOf(tModelKey) || null,
    key_name: keyName,
    key_value: keyValue,
  }));
  return db.query(
    described(sql`
      select * from assertion
      where (${IDENTITY}) in (select ${IDENTITY} from json_populate_recordset(null::assertion, ${JSON.stringify(rows)}))`),
  );
}

/** The assertions that touch a user's businesses, whoever made them. UDDI's lists of assertions cannot be truncated. */
export async function assertionsTouching(
  db: Queryable,
  room: Room,
  owner: string,
  dated = false,
): Promise<StoredAssertion[]> {
  const rows = naming(sql`select key from business where owner = ${owner}`, dated);
  const item = sql`json_build_object(
    'assertion', assertion, 'fromSide', "fromSide", 'toSide', "toSide", 'fromOwner', "fromOwner", 'toOwner', "toOwner",
    'fromSigned', "fromSigned", 'toSigned', "toSigned")`;
  const { items, more } = await readFitting<StoredAssertion>(db, room, { rows, item });
  if (more) throw tooLarge(`The assertions that name the businesses of ${owner}`, room);
  return items;
}

/** The fromKey of some assertion that is signed. */
export async function anySignedAssertion(db: Queryable): Promise<string | undefined> {
  const [row] = await db.query<{ key: string }>(
    sql`select from_key as key from assertion where coalesce(from_signed, to_signed) is not null limit 1`,
    { replan: true },
  );
  return row?.key;
}
