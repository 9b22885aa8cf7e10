/** Brings up to date what a migration cannot, because only the program can work it out. */
import { KEY_VALUED } from '../../model/canonical-tmodels.js';
import { sortKey } from '../../model/text.js';
import { inBatches } from '../database/cursor.js';
import type { Queryable } from '../database/database.js';
import { reviseNode } from './node.js';
import { foldedOf, sortNameOf } from '../entities/rows.js';
import { identifier, literal, sql, together, type Sql } from '../database/sql.js';
import { RANKED_TABLES, TABLE_NAMES, uuids } from '../entities/tables.js';

export const CONTENT_VERSION = 2;

/** Told of each step, and of how many rows it has done. */
export type Progress = (step: string, rows: number) => void;

/** Folding plain ASCII has never changed. */
function isUnusual(text: Sql): Sql {
  return sql`${text} ~ '[^ -~]|  '`;
}

function given(rows: object[], columns: Sql): Sql {
  return sql`json_to_recordset(${JSON.stringify(rows)}) given (${columns})`;
}

/** Runs `update` on each batch. */
async function inSteps<Item>(
  db: Queryable,
  batches: AsyncIterable<Item[]>,
  update: (batch: Item[]) => Sql,
  report: (rows: number) => void,
): Promise<void> {
  let rows = 0;
  for await (const batch of batches) {
    await db.query(update(batch));
    report((rows += batch.length));
  }
}

async function refoldNames(db: Queryable, kind: 'business' | 'service' | 'tModel', progress: Progress): Promise<void> {
  const [entities, names] = [identifier(TABLE_NAMES[kind]), identifier(`${TABLE_NAMES[kind]}_name`)];
  const first = sql`(coalesce(body->'names'->0, body->'name')->>'value')`;
  await inSteps(
    db,
    inBatches<[string, string]>(
      db,
      sql`select json_build_array(key, ${first}) as item from ${entities} where ${isUnusual(first)}`,
    ),
    (batch) => {
      const rows = given(
        batch.map(([key, name]) => ({ key, sort_name: sortNameOf(name) })),
        sql`key uuid, sort_name text`,
      );
      return together(
        [TABLE_NAMES[kind], ...RANKED_TABLES[kind]].map(
          (table) => sql`
            update ${identifier(table)} t set sort_name = given.sort_name from ${rows}
            where t.key = given.key and t.sort_name <> given.sort_name`,
        ),
      );
    },
    (rows) => progress(`the order of each ${kind}`, rows),
  );
  await inSteps(
    db,
    inBatches<[string, number, string]>(
      db,
      sql`select json_build_array(key, position, name) as item from ${names} where ${isUnusual(sql`name`)}`,
    ),
    (batch) => sql`
      update ${names} t set folded = given.folded
      from ${given(
        batch.map(([key, position, name]) => ({ key, position, folded: foldedOf(name) })),
        sql`key uuid, position int, folded text`,
      )}
      where t.key = given.key and t.position = given.position and t.folded <> given.folded`,
    (rows) => progress(`the names of each ${kind}`, rows),
  );
}

/** A value that is a key is indexed in lower case, and more sets hold keys than once did. */
function refoldKeyValues(db: Queryable, kind: 'business' | 'service' | 'tModel', progress: Progress): Promise<void> {
  const references = identifier(`${TABLE_NAMES[kind]}_reference`);
  return inSteps(
    db,
    inBatches<[string, string]>(
      db,
      sql`
        select json_build_array(tmodel_key, key_value) as item from ${references}
        where tmodel_key = any(${uuids([...KEY_VALUED.keys()])}) and key_value ~ '[A-Z]|[^ -~]'
        group by tmodel_key, key_value`,
    ),
    (batch) => sql`
      update ${references} t set key_value = given.folded
      from ${given(
        batch.map(([key, value]) => ({ key, value, folded: value.toLowerCase() })),
        sql`key uuid, value text, folded text`,
      )}
      where t.tmodel_key = given.key and t.key_value = given.value and given.value <> given.folded`,
    (rows) => progress(`the references of each ${kind}`, rows),
  );
}

function refoldValues(db: Queryable, progress: Progress): Promise<void> {
  const text = sql`(value || ' ' || description)`;
  return inSteps(
    db,
    inBatches<[string, number, string]>(
      db,
      sql`select json_build_array(tmodel_key, position, ${text}) as item from value_set_value where ${isUnusual(text)}`,
    ),
    (batch) => sql`
      update value_set_value t set folded = given.folded
      from ${given(
        batch.map(([key, position, words]) => ({ key, position, folded: sortKey(words) })),
        sql`key uuid, position int, folded text`,
      )}
      where t.tmodel_key = given.key and t.position = given.position and t.folded <> given.folded`,
    (rows) => progress('the values of value sets', rows),
  );
}

/** An import could list a projection twice, of which peers keep the last. Returns those that it drops. */
export function dropRepeatedProjections(db: Queryable): Promise<{ businessKey: string; serviceKey: string }[]> {
  return db.query(
    sql`
      delete from projection p where exists (
        select from projection later
        where later.business_key = p.business_key and later.service_key = p.service_key and later.position > p.position)
      returning upper(business_key::text) as "businessKey", upper(service_key::text) as "serviceKey"`,
    { replan: true },
  );
}

export async function readContentVersion(db: Queryable): Promise<number> {
  const [node] = await db.query<{ version: number }>(sql`select content_version as version from node`);
  return node?.version ?? CONTENT_VERSION;
}

export async function markContentCurrent(db: Queryable): Promise<void> {
  await db.query(sql`update node set content_version = ${literal(CONTENT_VERSION)}`);
  await reviseNode(db);
}

/** Within a transaction that excludes every other writer. */
export async function upgradeRows(db: Queryable, progress: Progress): Promise<void> {
  for (const kind of ['tModel', 'business', 'service'] as const) {
    await refoldNames(db, kind, progress);
    await refoldKeyValues(db, kind, progress);
  }
  await db.query(sql`select count_tallies()`);
  await refoldValues(db, progress);
}
