/** Copies whole tables out and in. */
import { CANONICAL_TMODELS } from '../../model/canonical-tmodels.js';
import { codeOf, messageOf, quote } from '../../model/errors.js';
import { damaged, type RowBatch } from '../../wire/backup.js';
import { distrustWordIndex } from '../catalogue/word-backlog.js';
import { inBatches } from '../database/cursor.js';
import type { Queryable } from '../database/database.js';
import { markRestored } from '../journal/journal.js';
import { reviseNode } from './node.js';
import { reindex } from '../entities/reindex.js';
import { identifier, join, sql } from '../database/sql.js';
import { RANKED_TABLES, uuids } from '../entities/tables.js';

/** What a backup holds. A table comes after those that it refers to. */
// prettier-ignore
export const BACKED_UP_TABLES = [
  'node', 'property', 'account', 'quota_group',
  'key_name', 'tmodel', 'business', 'service', 'binding', 'projection', 'assertion', 'dormant_assertion',
  'value_set', 'value_set_value', 'journal', 'usn_gap', 'found_record', 'audit',
  'change_log', 'version', 'change', 'subscription', 'subscription_match',
  'contract_document', 'contract_version', 'contract_operation',
];

/** What `reindex` works out again. Leaving it out lets a later release index differently. */
const SEARCH_TABLES = [...Object.values(RANKED_TABLES).flat(), 'discovery_url'];
const DERIVED_COLUMNS: Record<string, string[] | undefined> = { business: ['info', 'services'] };

/** Besides those: logins, transfer tokens, which a restore must not revive, and what a node keeps up by itself. */
export const LEFT_OUT_TABLES = [
  ...SEARCH_TABLES,
  'token',
  'transfer_token',
  'transfer_key',
  'holding',
  'tally',
  'tally_change',
  'usn_counter',
  'peer',
  'subscription_chunks',
  'word_entry',
  'word_backlog',
  'word_index',
  'endpoint_check',
];

const IDENTITY_COLUMNS = { assertion: 'position', audit: 'id', version: 'id', change: 'id' };
const ONCE = { replan: true };

async function columnsOf(db: Queryable, table: string): Promise<string[]> {
  const rows = await db.query<{ name: string }>(sql`
    select attname as name from pg_attribute
    where attrelid = ${table}::text::regclass and attnum > 0 and not attisdropped order by attnum`);
  return rows.map(({ name }) => name).filter((name) => !DERIVED_COLUMNS[table]?.includes(name));
}

export async function countRows(snapshot: Queryable): Promise<number> {
  const counts = BACKED_UP_TABLES.map((table) => sql`select count(*) from ${identifier(table)}`);
  const rows = await snapshot.query<{ count: string }>(join(counts, ' union all '), ONCE);
  return rows.reduce((sum, { count }) => sum + Number(count), 0);
}

export async function* readRows(snapshot: Queryable): AsyncGenerator<RowBatch> {
  for (const table of BACKED_UP_TABLES) {
    const columns = await columnsOf(snapshot, table);
    const select = sql`
      select row_to_json(t)::text as item from (select ${join(columns.map(identifier), ', ')} from ${identifier(table)}) t`;
    for await (const rows of inBatches<string>(snapshot, select)) yield { table, columns, rows };
  }
}

/** How many it has of each thing that a new registry lacks. */
export function countAdditions(db: Queryable, firstUsers: string[]): Promise<{ what: string; count: string }[]> {
  const canonical = uuids(CANONICAL_TMODELS.map(({ tModelKey }) => tModelKey));
  return db.query(
    sql`
      select * from (
        select 'businesses' as what, count(*) from business where key <> (select business_key from node)
        union all select 'services', count(*) from service
        union all select 'tModels', count(*) from tmodel where key <> all(${canonical})
        union all select 'users', count(*) from account where password_hash is not null and name <> all(${firstUsers})
        union all select 'subscriptions', count(*) from subscription
        union all select 'change records', count(*) from journal
      ) counts where count > 0`,
    ONCE,
  );
}

/** Replaces the content of every table, within one transaction. Inquiry sees the old content until the commit. */
export class Restoration {
  private table: string | undefined;

  private constructor(
    private readonly db: Queryable,
    private readonly oldRevision: string | undefined,
  ) {}

  /** The other tables stay as they are. */
  static async begin(db: Queryable, tables = BACKED_UP_TABLES): Promise<Restoration> {
    const [node] = await db.query<{ revision: string }>(sql`select revision from node`);
    for (const table of ['peer', ...tables.toReversed()]) {
      await db.query(sql`delete from ${identifier(table)}`, ONCE);
    }
    return new Restoration(db, node?.revision);
  }

  /** A column that the backup lacks gets its default. */
  async insert({ table, columns, rows }: RowBatch): Promise<void> {
    if (table !== this.table) await this.startTable(table, columns);
    const [name, list] = [identifier(table), join(columns.map(identifier), ', ')];
    const json = `[${rows.join(',')}]`;
    try {
      await this.db.query(
        sql`insert into ${name} (${list}) select ${list} from json_populate_recordset(null::${name}, ${json})`,
      );
    } catch (error) {
      // Bad data, or a broken constraint. Damage can show here before the checksum is reached.
      throw /^2[23]/.test(codeOf(error) ?? '') ? damaged(`a row of ${table} is wrong (${messageOf(error)})`) : error;
    }
  }

  async finish(): Promise<void> {
    const { db } = this;
    const nodes = await db.query(sql`update node set revision = greatest(revision, ${this.oldRevision}) returning 1`);
    if (nodes.length === 0) throw damaged('it describes no node');
    // A backup of format version 1 has no change log.
    await db.query(sql`insert into change_log default values on conflict do nothing`);
    // A subscriber may have been told of entities that were saved after the backup, and will hear of no deletion.
    await db.query(sql`update subscription set flushed_at = clock_timestamp()`, ONCE);
    for (const [table, column] of Object.entries(IDENTITY_COLUMNS)) {
      await db.query(
        sql`
          select setval(counter, greatest(nextval(counter), (select max(${identifier(column)}) from ${identifier(table)})))
          from pg_get_serial_sequence(${table}, ${column}) counter`,
        ONCE,
      );
    }
    // The log's counter goes on from its newest version, which is lower than it was if all have expired.
    await db.query(
      sql`
      update contract_version set log_version = newest from (select coalesce(max(id), 0) as newest from version) log
      where log_version > newest`,
      ONCE,
    );
    await reindex(db);
    await distrustWordIndex(db);
    await markRestored(db);
    await reviseNode(db);
    await db.query(sql`analyze ${join([...BACKED_UP_TABLES, ...SEARCH_TABLES].map(identifier), ', ')}`, ONCE);
  }

  private async startTable(table: string, columns: string[]): Promise<void> {
    if (!BACKED_UP_TABLES.includes(table)) throw damaged(`this release has no table ${quote(table)}`);
    const known = await columnsOf(this.db, table);
    const unknown = columns.find((column) => !known.includes(column));
    if (unknown !== undefined) throw damaged(`the table ${table} has no column ${quote(unknown)} in this release`);
    this.table = table;
    if (table !== 'audit') return;
    // Failed logins are audited without the registry's lock, and would take ids that the backup uses.
    await this.db.query(sql`lock table audit in exclusive mode`, ONCE);
    await this.db.query(sql`delete from audit`, ONCE);
  }
}
