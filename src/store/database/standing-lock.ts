import pg from 'pg';
import { BEGIN, hangUp, isPooled, KEEP_ALIVE } from './connection.js';
import { lockArguments, type Lock } from './locks.js';

/** The database ends the holder's session after this long without a word, even if a proxy keeps the connection up. */
const SILENCE_MS = 20_000;

/** A lock that lasts as long as a connection of its own does. */
export class StandingLock {
  held = false;
  private client: pg.Client | undefined;
  private pooled = false;
  private renewing: Promise<void> | undefined;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly lock: Lock,
  ) {}

  /** Tries to take it or, if it is held, shows the database that the holder is alive. */
  renew(): Promise<void> {
    return (this.renewing ??= this.attempt()
      .catch(() => this.drop(this.client))
      .finally(() => (this.renewing = undefined)));
  }

  async release(): Promise<void> {
    await this.renewing;
    await this.drop(this.client);
  }

  private async attempt(): Promise<void> {
    const client = this.client ?? (await this.connect());
    if (this.held) {
      await client.query('select');
      return;
    }
    // Behind a pooler, only an open transaction keeps a session to itself.
    if (this.pooled) await client.query(`${BEGIN}; set local idle_in_transaction_session_timeout = ${SILENCE_MS}`);
    const take = `select pg_try_advisory${this.pooled ? '_xact' : ''}_lock(${lockArguments(this.lock)}) as got`;
    const got = (await client.query<{ got: boolean }>(take)).rows[0]?.got ?? false;
    if (this.pooled && !got) await client.query('rollback');
    this.held = got && client === this.client;
  }

  private async connect(): Promise<pg.Client> {
    const client = (this.client = new pg.Client(this.config));
    client.on('error', () => void this.drop(client));
    await client.connect();
    const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
    this.pooled = isPooled(client, rows[0]?.pid);
    if (!this.pooled) await client.query(`${KEEP_ALIVE}; set idle_session_timeout = ${SILENCE_MS}`);
    return client;
  }

  private async drop(client: pg.Client | undefined): Promise<void> {
    if (client === this.client) {
      this.client = undefined;
      this.held = false;
    }
    if (client) await hangUp(client);
  }
}
