/** What things were just before a version: what the first later row of the log kept of each, or else what it is now. */
import { type AssertionBefore, type EntityRow } from '../../model/change-log.js';
import type { Sides } from '../../model/changes.js';
import type { EntityRef } from '../../model/entities.js';
import { keyFromUuid } from '../../model/keys.js';
import { roomOf } from '../../support/reply-budget.js';
import type { Queryable } from '../database/database.js';
import { readFitting, tooLarge } from '../database/fitting.js';
import { sql, type Sql } from '../database/sql.js';
import { ASSERTION_KEY } from '../entities/assertions.js';
import { uuids } from '../entities/tables.js';
import { heldBy, presentRows, reused, SIDES } from './rows.js';

/** What is before this version is the present. */
export const NOW = Number.MAX_SAFE_INTEGER;

export interface EarlierRow extends EntityRef {
  /** Null if it did not exist, or has been erased. */
  row: EntityRow | null;
  erased: boolean;
  /** Something new has been saved under its key since. */
  reused: boolean;
}

/** For the rest of a transaction. The index of holders is read by a bitmap scan, which prepared plans go without. */
export async function planForHolders(db: Queryable): Promise<void> {
  await db.query(sql`
    select set_config('enable_bitmapscan', 'on', true), set_config('plan_cache_mode', 'force_custom_plan', true)`);
}

/** It runs in a transaction, which must not wait for the budget of replies. */
async function readAll<T>(db: Queryable, mostBytes: number, rows: Sql, what: string): Promise<T[]> {
  const room = roomOf(mostBytes);
  const { items, more } = await readFitting<T>(db, room, { rows, item: sql`e.item` });
  if (more) throw tooLarge(what, room);
  return items;
}

/** These entities, and all that has been in them from then on. The caller sees from the parents what was in them then. */
export async function readRowsBefore(
  db: Queryable,
  mostBytes: number,
  refs: EntityRef[],
  version: number,
): Promise<EarlierRow[]> {
  const keys = uuids(refs.map(({ key }) => key));
  const since = sql`key = named.key and kind = named.kind and version >= ${version}`;
  const rows = sql`
    select jsonb_build_object('kind', kind, 'key', key,
      'row', case when first.action is null then named.before else first.before end,
      'erased', coalesce(first.action <> 'created' and first.before is null, false),
      'reused', ${reused(since)}) as item
    from (
      select * from (${presentRows(refs, refs)}) present full join (
        select distinct kind, key from change
        where version >= ${version} and kind <> 'assertion' and (key = any(${keys}) or ${heldBy(keys)})
      ) logged using (kind, key)) named
    left join lateral (select action, before from change where ${since} order by version, id limit 1) first on true`;
  const found = await readAll<EarlierRow>(db, mostBytes, rows, `That version of ${refs[0]?.key ?? ''}`);
  return found.map((one) => {
    const key = keyFromUuid(one.kind, one.key);
    return { ...one, key, row: one.row && Object.assign(one.row, { kind: one.kind, key }) };
  });
}

/** The assertions that named a business, of which one side at least was made. `erased` says that others did too. */
export async function readSidesBefore(
  db: Queryable,
  mostBytes: number,
  businessKey: string,
  version: number,
): Promise<{ assertions: AssertionBefore[]; erased: boolean }> {
  const rows = sql`
    select item from (
      select key, coalesce(first.item, present.item) as item
      from (
        select ${ASSERTION_KEY} as key, ${SIDES} as item from assertion a
        where from_key = ${businessKey} or to_key = ${businessKey}) present
      full join (
        select distinct on (key) key, before as item from change
        where version >= ${version} and kind = 'assertion' and ${heldBy(uuids([businessKey]))}
        order by key, version, id) first using (key)) sides
    where (item->'fromSide')::boolean or (item->'toSide')::boolean order by key`;
  const found = await readAll<AssertionBefore | Sides>(db, mostBytes, rows, `The assertions of ${businessKey}`);
  const assertions = found.filter((one) => 'assertion' in one);
  return { assertions, erased: assertions.length < found.length };
}
