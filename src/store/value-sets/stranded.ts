/** Finds the stored data that uses values which a new list lacks. */
import { keyFromUuid, uuidOf } from '../../model/keys.js';
import { CATEGORIZED_KINDS, type StrandedUse } from '../../model/value-sets.js';
import type { Queryable } from '../database/database.js';
import { join, sql, type Sql } from '../database/sql.js';
import { tableOf } from '../entities/tables.js';
import { referencesOf, valuesInUse } from './usage.js';

function nameIn(table: Sql, key: Sql): Sql {
  return sql`coalesce((
    select coalesce(body->'names'->0, body->'name')->>'value' from ${table} e where e.key = ${key}), '')`;
}

/** Every value of the set that a bag or an assertion holds. */
export async function readAllValuesInUse(db: Queryable, tModelKey: string): Promise<string[]> {
  const inBags = CATEGORIZED_KINDS.map((kind) => sql`(${valuesInUse(kind, tModelKey)})`);
  const rows = await db.query<{ value: string }>(sql`
    ${join(inBags, ' union all ')} union select key_value from assertion where tmodel_key = ${uuidOf(tModelKey)}`);
  return rows.map(({ value }) => value);
}

/** The first uses of these values, by value and name, and how many there are in all. */
export async function readUsesOf(
  db: Queryable,
  tModelKey: string,
  values: string[],
  limit: number,
): Promise<{ uses: StrandedUse[]; count: number }> {
  const holdsOne = sql`tmodel_key = ${uuidOf(tModelKey)} and key_value = any(${values}::text[])`;
  const inBags = CATEGORIZED_KINDS.map(
    (kind) => sql`
      select distinct key_value, ${kind}::text as kind, key, null::uuid as to_key, sort_name
      from ${referencesOf(kind)} where ${holdsOne}`,
  );
  const names = CATEGORIZED_KINDS.map(
    (kind) => sql`(select ${nameIn(tableOf(kind), sql`u.key`)} where kind = ${kind})`,
  );
  const rows = await db.query<StrandedUse & { toKey: string | null; count: number }>(sql`
    select key_value as "keyValue", kind, key, to_key as "toKey", count, coalesce(${join(names, ', ')},
      ${nameIn(sql`business`, sql`u.key`)} || ' to ' || ${nameIn(sql`business`, sql`u.to_key`)}) as name
    from (
      select *, count(*) over ()::integer as count from (
        ${join(inBags, ' union all ')}
        union all select key_value, 'assertion', from_key, to_key, null from assertion where ${holdsOne}
      ) uses order by key_value, sort_name, key limit ${limit}
    ) u order by key_value, sort_name, key`);
  const uses = rows.map(({ keyValue, kind, key, toKey, name }) => ({
    keyValue,
    kind,
    key: kind === 'assertion' ? `${key} ${toKey ?? ''}` : keyFromUuid(kind, key),
    name,
  }));
  return { uses, count: rows[0]?.count ?? 0 };
}
