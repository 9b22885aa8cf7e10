import pg from 'pg';
import { busy, codeOf, messageOf, UddiError } from '../../model/errors.js';
import { Gate } from '../../support/gate.js';
import {
  BEGIN,
  Connection,
  PLAN_FREELY,
  TOO_MANY_CONNECTIONS,
  type Queryable,
  type QueryOptions,
} from './connection.js';
import { lockCondition, lockStatements, LockTaken, type Lock } from './locks.js';
import type { Sql } from './sql.js';
import { Watchdog } from './watchdog.js';

export type { Queryable } from './connection.js';

export interface PoolSize {
  min: number;
  max: number;
  /** Prepared statements on each connection. */
  statements: number;
}

export interface Transaction extends Queryable {
  /** The revision of what processes cache, read once the locks were held. */
  revision: string | undefined;
}

const CONNECT_MS = 3000;
const STATEMENT_MS = 30_000;
/** A transaction whose connection was lost must give up its locks before those who wait for them give up. */
const IDLE_TRANSACTION_MS = 20_000;
const MOST_WAITING = 1000;
const ATTEMPTS = 4;
const NOT_SERIALIZABLE = '40001';
const DISK_FULL = '53100';
/** Deadlock, or a row that another publisher removed meanwhile. The next attempt sees what happened. */
const CONFLICTS = ['40P01', NOT_SERIALIZABLE, '23503'];

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.UUID, (text: string) => text.toUpperCase());

export function clientConfig(connectionString: string): pg.ClientConfig {
  return {
    connectionString,
    types,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    application_name: 'uddi-registry',
  };
}

const AWAY = 'The database is not available.';
const NO_ROOM = "The database's disk is full.";

function unavailable(cause?: unknown): UddiError {
  return busy(`${AWAY} Try again shortly.`, { cause, messageNumber: 'WUR-00108' });
}

/** pg-pool has one time limit for connecting and for waiting in its queue, and only its message tells them apart. */
function isCrowding(cause: unknown): boolean {
  return codeOf(cause) === TOO_MANY_CONNECTIONS || messageOf(cause) === 'timeout exceeded when trying to connect';
}

/** A standby cancels a read that holds up its replay. */
function conflictAsBusy(error: unknown): never {
  if (!CONFLICTS.includes(codeOf(error) ?? '')) throw error;
  throw busy('The request conflicted with a write. Try again.', { cause: error });
}

/** A pool of connections. When PostgreSQL is away or overloaded, every method throws E_busy. */
export class Database implements Queryable {
  private readonly pool: pg.Pool;
  private readonly connections = new WeakMap<pg.PoolClient, Connection>();
  /** Transactions wait on locks, so they may not take every connection away from inquiry. */
  private readonly writers = new Gate('writes', 1, MOST_WAITING, busy);
  private readonly watchdog: Watchdog;
  private statements = 0;

  /** `diskIsFull` is for a database on this machine, which cannot say so itself once a full disk has stopped it. */
  constructor(
    readonly url: string,
    private readonly diskIsFull = () => false,
  ) {
    this.pool = new pg.Pool({
      ...clientConfig(url),
      idleTimeoutMillis: 60_000,
      maxLifetimeSeconds: 3600,
      allowExitOnIdle: true,
    });
    this.watchdog = new Watchdog(clientConfig(url));
    // The pool drops an idle connection that fails, and the next statement opens another.
    this.pool.on('error', () => undefined);
    this.resize({ min: 1, max: 4, statements: 0 });
  }

  resize({ min, max, statements }: PoolSize): void {
    Object.assign(this.pool.options, { min, max });
    this.writers.resize(Math.max(1, Math.floor((max * 2) / 3)));
    this.statements = statements;
  }

  get usage(): { open: number; idle: number; waiting: number } {
    return { open: this.pool.totalCount, idle: this.pool.idleCount, waiting: this.pool.waitingCount };
  }

  query<Row extends pg.QueryResultRow>(statement: Sql, options?: QueryOptions): Promise<Row[]> {
    const begin = `${BEGIN}; set local statement_timeout = ${STATEMENT_MS}`;
    return this.borrow(STATEMENT_MS, (connection) => {
      const run = (): Promise<Row[]> => connection.query<Row>(statement, options);
      if (options?.replan) return within(connection, `${begin}; ${PLAN_FREELY}`, run);
      // On its own, a statement has the database's default isolation, which may refuse what ours allows.
      return run().catch((error: unknown) => {
        if (codeOf(error) === NOT_SERIALIZABLE) return within(connection, begin, run);
        throw error;
      });
    }).catch(conflictAsBusy);
  }

  /**
   * Runs `work` in a transaction that holds the locks. It may be run again after a conflict, so it must have no
   * effect outside the database, and it must use no connection but the one that it is given.
   */
  transaction<T>(locks: Lock[], work: (transaction: Transaction) => Promise<T>, attempts = ATTEMPTS): Promise<T> {
    // Work that runs only once consumes a stream, which may pause.
    const idle = attempts > 1 ? IDLE_TRANSACTION_MS : 0;
    const limits = `set local lock_timeout = ${STATEMENT_MS}; set local idle_in_transaction_session_timeout = ${idle}`;
    const begin = `${BEGIN}; ${limits}; ${lockStatements(locks)} select revision, ${lockCondition(locks)} as locked from node`;
    const attempt = (): Promise<T> =>
      this.borrow(0, (connection) =>
        within(connection, begin, (revision) =>
          work({ revision, query: (statement, options) => connection.query(statement, options) }),
        ),
      );
    return this.writers.run(async () => {
      for (let left = attempts - 1; ; left--) {
        try {
          return await attempt();
        } catch (error) {
          if (error instanceof UddiError || !CONFLICTS.includes(codeOf(error) ?? '')) throw error;
          if (left === 0) throw busy('The write kept conflicting with others. Try again.', { cause: error });
        }
      }
    });
  }

  /** Runs `work` on one unchanging, read-only view of the database. */
  snapshot<T>(work: (view: Queryable) => Promise<T>): Promise<T> {
    const begin = 'begin isolation level repeatable read, read only';
    return this.borrow(0, (connection) => within(connection, begin, () => work(connection)));
  }

  async isReachable(): Promise<boolean> {
    return (await this.obstacle()) === undefined;
  }

  /** Why it cannot serve, if it cannot. A busy pool is no obstacle, so the question does not wait in its queue. */
  async obstacle(): Promise<string | undefined> {
    const { idleCount, totalCount, waitingCount, options } = this.pool;
    const askAside = async (): Promise<boolean> => this.pool.totalCount > 0 && this.watchdog.answers();
    const answers =
      waitingCount >= idleCount + options.max - totalCount
        ? await askAside()
        : await this.borrow(CONNECT_MS, (connection) => connection.script('select')).then(
            () => true,
            (error: unknown) => error instanceof UddiError && isCrowding(error.details.cause) && askAside(),
          );
    if (answers) return undefined;
    return this.diskIsFull() ? NO_ROOM : AWAY;
  }

  close(): Promise<void> {
    return this.pool.end().finally(() => this.watchdog.stop());
  }

  private async borrow<T>(patience: number, work: (connection: Connection) => Promise<T>): Promise<T> {
    try {
      return await this.lend(patience, work);
    } catch (error) {
      throw error instanceof UddiError && error.code === 'E_busy' ? this.blameDisk(error) : error;
    }
  }

  private blameDisk(error: UddiError): UddiError {
    const { cause, messageNumber } = error.details;
    if (messageNumber === undefined || error.message.includes(NO_ROOM)) return error;
    const code = codeOf(cause instanceof UddiError ? cause.details.cause : cause);
    if (code !== DISK_FULL && !this.diskIsFull()) return error;
    // A commit that was not confirmed may have taken effect, and the caller must still hear that.
    const advice = messageNumber === 'WUR-00107' ? error.message : 'Try again when an administrator has made room.';
    return busy(`${NO_ROOM} ${advice}`, error.details);
  }

  private async lend<T>(patience: number, work: (connection: Connection) => Promise<T>): Promise<T> {
    if (this.watchdog.databaseIsSilent) throw unavailable();
    if (this.pool.waitingCount >= MOST_WAITING) throw busy('Too many requests are waiting. Try again shortly.');
    const client = await this.pool.connect().catch((cause: unknown) => {
      if (codeOf(cause) === undefined) this.watchdog.suspect();
      if (!isCrowding(cause)) throw unavailable(cause);
      throw busy('The registry is busy: all its connections to the database are in use. Try again shortly.', { cause });
    });
    const connection = this.connections.get(client) ?? new Connection(client, () => this.statements);
    this.connections.set(client, connection);
    connection.patience = patience;
    this.watchdog.watched.add(connection);
    try {
      await connection.configure();
      return await work(connection);
    } finally {
      this.watchdog.watched.delete(connection);
      client.release(connection.broken || this.pool.totalCount > this.pool.options.max);
    }
  }
}

/** Why a pool among these cannot serve, if one cannot: the primary, and a read replica if there is one. */
export async function obstacleAmong(databases: Queryable[]): Promise<string | undefined> {
  const pools = [...new Set(databases)].filter((one) => one instanceof Database);
  return (await Promise.all(pools.map((pool) => pool.obstacle()))).find(Boolean);
}

async function within<T>(connection: Connection, begin: string, work: (revision?: string) => Promise<T>): Promise<T> {
  let result: T;
  try {
    const [node] = await connection.script<{ revision?: string; locked?: boolean }>(begin);
    if (node?.locked === false) throw new LockTaken();
    result = await work(node?.revision);
  } catch (error) {
    if (!connection.broken) await connection.script('rollback').catch(() => (connection.broken = true));
    throw error;
  }
  await connection.script('commit').catch((cause: unknown) => {
    throw busy('The database did not confirm the commit. Check whether the request took effect.', {
      cause,
      messageNumber: 'WUR-00107',
    });
  });
  return result;
}
