import pg from 'pg';
import { hangUp, isPooled, KEEP_ALIVE, type Queryable } from './connection.js';
import { clientConfig } from './database.js';
import { lockArguments, type Lock } from './locks.js';
import { sql, type Sql } from './sql.js';
import { StandingLock } from './standing-lock.js';

/** `node`: something that processes cache has changed. `journal`: it has grown. `pull`: a peer has news.
 * `subscription`: one has been saved. */
export type Topic = 'node' | 'journal' | 'pull' | 'subscription';

const CHANNEL = 'uddi';
const HEARTBEAT_MS = 2000;

/** An expression that announces. Inside a transaction, that is delivered on commit. */
export function announcement(topic: Topic, detail = ''): Sql {
  return sql`pg_notify(${CHANNEL}, ${`${topic} ${detail}`})`;
}

export async function announce(db: Queryable, topic: Topic, detail = ''): Promise<void> {
  await db.query(sql`select ${announcement(topic, detail)}`);
}

type Listener = (detail: string) => unknown;

/** The process's standing connections: one hears announcements, and one for each lock that outlasts a transaction. */
export class Notifications {
  /** Whether a pooler stands in between. One that shares sessions passes no announcement on. */
  pooled = false;
  private readonly listeners: [Topic, Listener][] = [];
  private readonly failed = new Set<Listener>();
  private readonly locks = new Map<string, StandingLock>();
  private readonly config: pg.ClientConfig;
  private revision: string | undefined;
  private stopped = false;
  private client: pg.Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  private beating: Promise<void> | undefined;

  constructor(url: string) {
    this.config = { ...clientConfig(url), query_timeout: 5 * HEARTBEAT_MS };
  }

  /**
   * The listener is also called, with no detail, after every reconnection, since something may have been missed. If it
   * returns a promise that rejects, it is called again at the next heartbeat.
   */
  on(topic: Topic, listener: Listener): void {
    this.listeners.push([topic, listener]);
  }

  async start(): Promise<void> {
    await this.beat();
    this.timer = setInterval(() => {
      for (const lock of this.locks.values()) if (lock.held) void lock.renew();
      this.beating ??= this.beat().finally(() => (this.beating = undefined));
    }, HEARTBEAT_MS);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await Promise.all([this.beating, ...[...this.locks.values()].map((lock) => lock.release())]);
    await this.drop(this.client);
  }

  holds(lock: Lock): boolean {
    return this.locks.get(lockArguments(lock))?.held ?? false;
  }

  /** Whether this process holds the lock now. It keeps it until it stops or loses its connection. */
  async tryHold(lock: Lock): Promise<boolean> {
    if (this.stopped) return false;
    const standing = this.locks.get(lockArguments(lock)) ?? new StandingLock(this.config, lock);
    this.locks.set(lockArguments(lock), standing);
    if (!standing.held) await standing.renew();
    return standing.held;
  }

  async release(lock: Lock): Promise<void> {
    await this.locks.get(lockArguments(lock))?.release();
  }

  private async beat(): Promise<void> {
    const client = this.client ?? new pg.Client(this.config);
    try {
      if (!this.client) await this.connect(client);
      // Asked for as well as announced, so that properties are never stale for long.
      const revision = (await client.query<{ revision: string }>('select revision from node')).rows[0]?.revision;
      if (revision !== this.revision) this.tellAll('node', '');
      this.revision = revision;
      for (const listener of this.failed) this.tell(listener, '');
    } catch {
      await this.drop(client);
    }
  }

  private async connect(client: pg.Client): Promise<void> {
    client.on('error', () => void this.drop(client));
    client.on('notification', ({ payload = '' }) => {
      const [topic = ''] = payload.split(' ', 1);
      this.tellAll(topic, payload.slice(topic.length + 1));
    });
    await client.connect();
    const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
    this.pooled = isPooled(client, rows[0]?.pid);
    await client.query(this.pooled ? `listen ${CHANNEL}` : `${KEEP_ALIVE}; listen ${CHANNEL}`);
    this.client = client;
    for (const [, listener] of this.listeners) this.tell(listener, '');
  }

  private tellAll(announced: string, detail: string): void {
    for (const [topic, listener] of this.listeners) if (topic === announced) this.tell(listener, detail);
  }

  private tell(listener: Listener, detail: string): void {
    this.failed.delete(listener);
    Promise.resolve(listener(detail)).catch(() => this.failed.add(listener));
  }

  private async drop(client: pg.Client | undefined): Promise<void> {
    if (client === this.client) this.client = undefined;
    if (client) await hangUp(client);
  }
}
