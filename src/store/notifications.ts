import pg from 'pg';
import { hangUp, type Queryable } from './connection.js';
import { clientConfig } from './database.js';
import { lockArguments, type Lock } from './locks.js';
import { sql, type Sql } from './sql.js';

/** `node`: something that processes cache has changed. `journal`: it has grown. `pull`: a peer has news. */
export type Topic = 'node' | 'journal' | 'pull';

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

/** The process's one standing connection: it hears announcements, and holds the locks that last as long as it does. */
export class Notifications {
  private readonly listeners: [Topic, Listener][] = [];
  private readonly failed = new Set<Listener>();
  private readonly held = new Set<string>();
  private client: pg.Client | undefined;
  private timer: NodeJS.Timeout | undefined;
  private beating: Promise<void> | undefined;

  constructor(private readonly url: string) {}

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
      this.beating ??= this.beat().finally(() => (this.beating = undefined));
    }, HEARTBEAT_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.beating;
    await this.drop(this.client);
  }

  holds(lock: Lock): boolean {
    return this.held.has(lockArguments(lock));
  }

  /** Whether this process holds the lock now. It keeps it until it stops or loses its connection. */
  async tryHold(lock: Lock): Promise<boolean> {
    const { client } = this;
    if (!client || this.holds(lock)) return this.holds(lock);
    const text = `select pg_try_advisory_lock(${lockArguments(lock)}) as got`;
    const result = await client.query<{ got: boolean }>(text).catch(() => undefined);
    if (result?.rows[0]?.got && client === this.client) this.held.add(lockArguments(lock));
    return this.holds(lock);
  }

  async release(lock: Lock): Promise<void> {
    if (!this.held.delete(lockArguments(lock))) return;
    // Two attempts at once can each have taken it. If this fails, the connection and its locks are gone anyway.
    await this.client?.query('select pg_advisory_unlock_all()').catch(() => undefined);
  }

  private async beat(): Promise<void> {
    const client = this.client ?? new pg.Client({ ...clientConfig(this.url), query_timeout: 5 * HEARTBEAT_MS });
    try {
      if (this.client) await client.query('select');
      else await this.connect(client);
      for (const listener of this.failed) this.tell(listener, '');
    } catch {
      await this.drop(client);
    }
  }

  private async connect(client: pg.Client): Promise<void> {
    client.on('error', () => void this.drop(client));
    client.on('notification', ({ payload = '' }) => {
      for (const [topic, listener] of this.listeners) {
        if (payload.startsWith(`${topic} `)) this.tell(listener, payload.slice(topic.length + 1));
      }
    });
    await client.connect();
    await client.query(`listen ${CHANNEL}`);
    this.client = client;
    for (const [, listener] of this.listeners) this.tell(listener, '');
  }

  private tell(listener: Listener, detail: string): void {
    this.failed.delete(listener);
    Promise.resolve(listener(detail)).catch(() => this.failed.add(listener));
  }

  private async drop(client: pg.Client | undefined): Promise<void> {
    if (client === this.client) {
      this.client = undefined;
      this.held.clear();
    }
    if (client) await hangUp(client);
  }
}
