/** Makes what another node's backup held into what a peer of that node holds. */
import { GENERATED_USE_TYPE } from '../../model/discovery-url.js';
import type { Queryable } from '../database/database.js';
import { sql, together } from '../database/sql.js';

/** What replication would have brought, and the value sets, which hang on the tModels. In the order of a backup. */
// prettier-ignore
export const SHARED_TABLES = [
  'key_name', 'tmodel', 'business', 'service', 'binding', 'projection', 'assertion', 'dormant_assertion',
  'value_set', 'value_set_value', 'journal', 'found_record',
];

export interface SourceNode {
  replication_configuration: string | null;
  content_version: number | null;
  trimmed_marks: Record<string, string> | null;
}

/** Reads a row of a backup's table `node`. */
export async function parseNodeRow(db: Queryable, row: string): Promise<SourceNode | undefined> {
  return (await db.query<SourceNode>(sql`select * from json_populate_record(null::node, ${row})`))[0];
}

export async function parsePropertyRows(db: Queryable, rows: string[]): Promise<[string, string][]> {
  const properties = await db.query<{ name: string; value: string }>(
    sql`select * from json_populate_recordset(null::property, ${`[${rows.join(',')}]`})`,
  );
  return properties.map(({ name, value }) => [name, value]);
}

/**
 * Leaves all that the source held in its custody. A peer stores the discoveryURL that the custodian builds on reading, which
 * is `urlStart` and the key. Only v3 records tell it from the others.
 */
export async function disown(db: Queryable, source: SourceNode, urlStart: string, marked: boolean): Promise<void> {
  const url = sql`jsonb_strip_nulls(jsonb_build_object('useType', ${GENERATED_USE_TYPE}::text,
    'value', ${urlStart}::text || upper(key::text), 'generated', nullif(${marked}::boolean, false)))`;
  await db.query(
    together([
      sql`update business set owner = null, body = jsonb_set(body, '{discoveryURLs}', (body->'discoveryURLs') || ${url}) where owner is not null`,
      sql`update tmodel set owner = null where owner is not null`,
      sql`update node set content_version = ${source.content_version ?? 1}, trimmed_marks = ${JSON.stringify(source.trimmed_marks ?? {})}`,
    ]),
    { replan: true },
  );
}
