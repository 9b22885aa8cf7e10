/** A database as text. The embedded PostgreSQL comes without pg_dump. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Release } from './release.js';

export interface Dump {
  /** The text of each migration that made the schema. */
  migrations: Record<string, string>;
  /** Every row of every table in PostgreSQL's own notation. A table follows those that it refers to. */
  tables: Record<string, string[]>;
  sequences: Record<string, string>;
}

export async function dump(node: Release): Promise<Dump> {
  const folder = join(node.checkout, 'migrations');
  const migrations = readdirSync(folder).map((name): [string, string] => [
    name,
    readFileSync(join(folder, name), 'utf8'),
  ]);
  const tables: Dump['tables'] = {};
  const names =
    "select relname from pg_class where relkind = 'r' and relnamespace = 'public'::regnamespace order by oid";
  for (const { relname } of await node.sql<{ relname: string }>(names)) {
    tables[relname] = (await node.sql<{ row: string }>(`select t::text as row from ${relname} t`)).map(
      ({ row }) => row,
    );
  }
  const sequences = await node.sql<{ name: string; value: string }>(
    'select sequencename as name, last_value as value from pg_sequences where last_value is not null',
  );
  return {
    migrations: Object.fromEntries(migrations),
    tables,
    sequences: Object.fromEntries(sequences.map(({ name, value }) => [name, value])),
  };
}
