/**
 * Tells a slow statement from a database that has gone silent. Dropped packets raise no error for many minutes, and no
 * time limit suits every statement, so it asks over a new connection whether the statement is being worked on.
 */
import pg from 'pg';
import { codeOf } from '../../model/errors.js';
import { hangUp, TOO_MANY_CONNECTIONS, type Connection } from './connection.js';

const TICK_MS = 1000;
const SUSPICIOUS_MS = 2000;
/** Long enough to send the largest statement, during which the database is not yet working on it. */
const LOST_MS = 6000;
/** A time-out has no code. */
const UNREACHABLE = [undefined, 'ETIMEDOUT', 'ECONNREFUSED', 'EHOSTUNREACH', 'ENETUNREACH'];

const WORKING = "select pid from pg_stat_activity where wait_event is distinct from 'ClientRead'";

/** No verdict rests on one probe, which may have failed only because this process was busy. */
export class Watchdog {
  readonly watched = new Set<Connection>();
  private failedProbes = 0;
  private probeWanted = false;
  private probing: Promise<boolean> | undefined;
  /** The connections that the last probe found unattended, and since when each had waited. */
  private unattended = new Map<Connection, number | undefined>();
  private readonly timer = setInterval(() => void this.tick(), TICK_MS).unref();

  constructor(private readonly config: pg.ClientConfig) {}

  get databaseIsSilent(): boolean {
    return this.failedProbes >= 2;
  }

  /** Asks for a probe although no statement is waiting. */
  suspect(): void {
    this.probeWanted = true;
  }

  /** Whether the database answers on a connection outside the pool. Those who ask together share one. */
  answers(): Promise<boolean> {
    return (this.probing ??= this.probe().finally(() => (this.probing = undefined)));
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private waiting(ms: number): Connection[] {
    return [...this.watched].filter(({ waitingSince = Infinity }) => performance.now() - waitingSince > ms);
  }

  private async tick(): Promise<void> {
    if (this.probeWanted || this.failedProbes > 0 || this.waiting(SUSPICIOUS_MS).length > 0) await this.answers();
  }

  private async probe(): Promise<boolean> {
    this.probeWanted = false;
    const client = new pg.Client({ ...this.config, query_timeout: this.config.connectionTimeoutMillis });
    client.on('error', () => undefined);
    try {
      await client.connect();
      const { rows } = await client.query<{ pid: number }>(WORKING);
      this.failedProbes = 0;
      this.abandonLost(new Set(rows.map(({ pid }) => pid)));
      return true;
    } catch (error) {
      this.failedProbes = UNREACHABLE.includes(codeOf(error)) ? this.failedProbes + 1 : 0;
      if (this.databaseIsSilent) for (const connection of this.waiting(0)) connection.abandon();
      return codeOf(error) === TOO_MANY_CONNECTIONS;
    } finally {
      await hangUp(client);
    }
  }

  /** After a failover, or a firewall's time-out, new connections work while the old ones lead nowhere. */
  private abandonLost(working: Set<number>): void {
    const unattended = this.waiting(LOST_MS).filter(({ pid }) => pid !== undefined && !working.has(pid));
    for (const connection of unattended) {
      if (this.unattended.get(connection) === connection.waitingSince) connection.abandon();
    }
    this.unattended = new Map(unattended.map((connection) => [connection, connection.waitingSince]));
  }
}
