import pg from 'pg';
import { busy, codeOf } from '../../model/errors.js';
import { sql, type Sql } from './sql.js';

export interface QueryOptions {
  /** Plan it for these very parameters, in place of a prepared plan. For statements whose best plan varies. */
  replan?: boolean;
}

export interface Queryable {
  query<Row extends pg.QueryResultRow>(statement: Sql, options?: QueryOptions): Promise<Row[]>;
}

/** A prepared plan follows indexes, so that one made for an empty table stays good while the table fills. */
const PLAN_ONCE = 'set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set enable_bitmapscan = off';
/** A long count may take more cores, but no parallel hash, for which a container has too little shared memory. */
export const PLAN_FREELY = `
  set local jit = off; set local plan_cache_mode = force_custom_plan; set local enable_seqscan = on; set local enable_bitmapscan = on;
  set local max_parallel_workers_per_gather to default; set local enable_parallel_hash = off`;

/** The same, for the rest of a transaction. */
export async function planFreely(transaction: Queryable): Promise<void> {
  await transaction.query(
    sql`select set_config('enable_seqscan', 'on', true), set_config('enable_bitmapscan', 'on', true)`,
  );
}

/** So that the database ends the session of a registry that has vanished, and frees its locks. */
export const KEEP_ALIVE = 'set tcp_keepalives_idle = 30; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 6';

/** What is read after a lock is taken must include all that its last holder wrote, whatever the database's default. */
export const BEGIN = 'begin isolation level read committed';

/** A pooler greets its clients with a process id of its own making, and not with that of the session behind it. */
export function isPooled(client: pg.ClientBase, backendPid: number | undefined): boolean {
  return 'processID' in client && client.processID !== backendPid;
}

export const TOO_MANY_CONNECTIONS = '53300';
/** A failover has made the server a standby. A new connection may reach the new primary. */
const READ_ONLY = '25006';
/** Connection lost, server out of resources or shutting down, statement, lock or idle transaction timed out. */
const TRANSIENT = new RegExp(`^(08|53|57|55P03|25P03|${READ_ONLY})`);

/** Ends a connection without waiting long for a database that may never answer. */
export async function hangUp(client: pg.Client): Promise<void> {
  const timer = setTimeout(() => client.connection.stream.destroy(), 1000).unref();
  await client.end().catch(() => undefined);
  clearTimeout(timer);
}

function translate(error: unknown): unknown {
  if (error instanceof pg.DatabaseError && !TRANSIENT.test(codeOf(error) ?? '')) return error;
  return busy('The database did not answer. Try again shortly.', { cause: error, messageNumber: 'WUR-00105' });
}

/** One pooled connection, and the statements prepared on it. */
export class Connection implements Queryable {
  /** It cannot be trusted any more, and must not return to the pool. */
  broken = false;
  /** Milliseconds to wait for each answer; 0 is for ever. */
  patience = 0;
  /** The server process behind it, unless a pooler may change that. */
  pid: number | undefined;
  /** When the statement in flight was sent. */
  waitingSince: number | undefined;
  /** Statement names by text, least recently used first. */
  private readonly prepared = new Map<string, string>();
  private serial = 0;
  private configured = false;

  constructor(
    readonly client: pg.PoolClient,
    private readonly cacheSize: () => number,
  ) {
    // A statement in flight gets the error too; without a listener it would end the process.
    client.on('error', () => (this.broken = true));
  }

  async query<Row extends pg.QueryResultRow>(statement: Sql, options?: QueryOptions): Promise<Row[]> {
    const values: unknown[] = [];
    const text = statement.render(values);
    const name = options?.replan ? undefined : await this.nameOf(text);
    return (await this.send<Row>({ name, text, values })).rows;
  }

  /** Runs statements that have no parameters, in one round trip, and returns the rows of the last. */
  async script<Row extends pg.QueryResultRow>(text: string): Promise<Row[]> {
    // For several statements, pg resolves to an array of results.
    return [await this.send<Row>({ text })].flat().at(-1)?.rows ?? [];
  }

  /** A pooler may share the session with others, so behind one nothing is set and nothing is prepared. */
  async configure(): Promise<void> {
    if (this.configured || this.cacheSize() === 0) return;
    const [session] = await this.script<{ pid: number }>('select pg_backend_pid() as pid');
    if (!isPooled(this.client, session?.pid)) {
      await this.script(`set jit = off; set max_parallel_workers_per_gather = 0; ${PLAN_ONCE}; ${KEEP_ALIVE}`);
      this.pid = session?.pid;
    }
    this.configured = true;
  }

  /** Fails the statement in flight. */
  abandon(): void {
    this.broken = true;
    this.client.connection.stream.destroy(new Error('The database has gone silent.'));
  }

  private async send<Row extends pg.QueryResultRow>(query: pg.QueryConfig): Promise<pg.QueryResult<Row>> {
    this.waitingSince = performance.now();
    try {
      return await this.client.query<Row>(Object.assign(query, { query_timeout: this.patience }));
    } catch (error) {
      if (!(error instanceof pg.DatabaseError) || error.severity === 'FATAL' || error.code === READ_ONLY) {
        this.broken = true;
      }
      throw translate(error);
    } finally {
      this.waitingSince = undefined;
    }
  }

  private async nameOf(text: string): Promise<string | undefined> {
    const size = this.cacheSize();
    if (size === 0 || this.pid === undefined) return undefined;
    const name = this.prepared.get(text) ?? `s${++this.serial}`;
    this.prepared.delete(text);
    this.prepared.set(text, name);
    for (const [oldText, oldName] of this.prepared) {
      if (this.prepared.size <= size) break;
      this.prepared.delete(oldText);
      // A statement that failed while being prepared is not there to drop.
      await this.script(`do $$ begin deallocate ${oldName}; exception when others then null; end $$`);
    }
    return name;
  }
}
