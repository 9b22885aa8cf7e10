/**
 * Decides when each listener is told. Of the processes on one database, only the one that holds the lock does. It reads
 * each stretch of the change log once for all subscriptions, so one that the stretch does not concern costs no statement.
 */
import { setMaxListeners } from 'node:events';
import pLimit from 'p-limit';
import type { Registry } from '../context/registry.js';
import { Interest } from '../inquiry/interest.js';
import { refusalInV3 } from '../keys/spelling.js';
import { messageOf, UddiError } from '../model/errors.js';
import type { StoredSubscription } from '../model/subscriptions.js';
import { secondsIn } from '../model/xsd-time.js';
import { TransportError } from '../soap/http.js';
import { readDigest } from '../store/change-log/digest.js';
import { lastChange, loggedBetween } from '../store/change-log/settle.js';
import type { Lock } from '../store/database/locks.js';
import type { Notifications } from '../store/database/notifications.js';
import {
  listenersRevision,
  listListeners,
  markFailing,
  passOver,
  readSubscriptions,
} from '../store/subscriptions/subscriptions.js';
import { Lines } from '../support/lines.js';
import { deliver } from './deliver.js';

const LOCK: Lock = { on: 'notifier' };
const TICK_MS = 400;
/** While there is no listener, or another process leads. A pooler may pass no announcement on. */
const REST_MS = 3000;
const FIRST_RETRY_MS = 1000;
/** With a tick and the time that a delivery takes, still within 30 seconds. */
const LONGEST_RETRY_MS = 25_000;
const PASS_OVER_MS = 60_000;
const MOST_DIGESTED = 20_000;
const AT_ONCE = { onDatabase: 2, perAddress: 4, inAll: 500 };

interface Watcher {
  stored: StoredSubscription;
  /** Something in the log behind this place may concern it. Undefined while nothing does. */
  concernedSince: string | undefined;
  dueAt: number;
  failures: number;
}

export class Notifier {
  private readonly watchers = new Map<string, Watcher>();
  private readonly running = new Map<string, Promise<void>>();
  private readonly lines = new Lines(AT_ONCE.perAddress, AT_ONCE.inAll);
  private readonly onDatabase = pLimit(AT_ONCE.onDatabase);
  private readonly stopping = new AbortController();
  private revision: string | undefined;
  /** The place up to which the watchers have been marked. */
  private cursor = '';
  private passedOver = { cursor: '', at: Date.now() };
  private timer: NodeJS.Timeout | undefined;
  private ticking: Promise<void> | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly notifications: Notifications,
    private readonly observe: (outcome: 'delivered' | 'failed') => void,
  ) {
    setMaxListeners(AT_ONCE.inAll, this.stopping.signal);
  }

  start(): void {
    this.notifications.on('subscription', () => this.watchers.size > 0 || this.wake());
    this.wake();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.ticking;
    clearTimeout(this.timer);
    await Promise.all(this.running.values());
  }

  private get leading(): boolean {
    return this.notifications.holds(LOCK) && !this.stopping.signal.aborted;
  }

  private wake(): void {
    if (this.stopping.signal.aborted) return;
    clearTimeout(this.timer);
    this.ticking ??= this.tick()
      .catch((err: unknown) => {
        const away = err instanceof UddiError && err.code === 'E_busy';
        this.registry.log[away ? 'debug' : 'error'](
          { err },
          'Subscriptions could not be looked at, and will be tried again.',
        );
      })
      .finally(() => {
        this.ticking = undefined;
        this.timer = setTimeout(() => this.wake(), this.watchers.size > 0 ? TICK_MS : REST_MS).unref();
      });
  }

  private async tick(): Promise<void> {
    const { db } = this.registry;
    const revision = await listenersRevision(db);
    // Whoever led in between may have moved on.
    if (!this.leading || revision === undefined) this.forget();
    if (revision === undefined) return this.notifications.release(LOCK);
    if (!(await this.notifications.tryHold(LOCK))) return;
    if (revision !== this.revision) await this.load();
    this.revision = revision;
    await this.mark(await lastChange(db));
    for (const [key, watcher] of this.watchers) {
      if (watcher.concernedSince === undefined || watcher.dueAt > Date.now() || this.running.has(key)) continue;
      this.running.set(
        key,
        this.serve(key, watcher).finally(() => this.running.delete(key)),
      );
    }
    if (Date.now() - this.passedOver.at > PASS_OVER_MS && this.passedOver.cursor !== this.cursor) {
      await this.passOverQuiet();
    }
  }

  private forget(): void {
    this.watchers.clear();
    this.revision = undefined;
    this.cursor = '';
  }

  private async load(): Promise<void> {
    const { db } = this.registry;
    const listed = new Map((await listListeners(db)).map(({ key, savedAt }) => [key, savedAt]));
    for (const [key, { stored }] of this.watchers) if (listed.get(key) !== stored.savedAt) this.watchers.delete(key);
    for (const stored of await readSubscriptions(
      db,
      [...listed.keys()].filter((key) => !this.watchers.has(key)),
    )) {
      const dueAt = Date.parse(stored.deliveredAt ?? stored.toldAt) + intervalOf(stored);
      this.watchers.set(stored.subscription.subscriptionKey, { stored, concernedSince: '', dueAt, failures: 0 });
    }
  }

  private async mark(upTo: string): Promise<void> {
    if (upTo <= this.cursor) return;
    const digest =
      this.cursor === ''
        ? undefined
        : await readDigest(this.registry.db, loggedBetween(this.cursor, upTo), MOST_DIGESTED);
    const interest = digest && new Interest(digest);
    for (const [key, watcher] of this.watchers) {
      // One that is being served may be gaining matches that the digest did not see.
      const concerned = (): boolean =>
        this.running.has(key) || (interest?.mayConcern(watcher.stored.subscription) ?? true);
      if (watcher.concernedSince === undefined && concerned()) watcher.concernedSince = this.cursor;
    }
    this.cursor = upTo;
  }

  /** So that the next process to lead has little of the log to read. */
  private async passOverQuiet(): Promise<void> {
    const quiet = [...this.watchers].filter(([key, one]) => one.concernedSince === undefined && !this.running.has(key));
    this.passedOver = { cursor: this.cursor, at: Date.now() };
    await passOver(
      this.registry.db,
      quiet.map(([key, { stored }]) => ({ key, savedAt: stored.savedAt })),
      this.cursor,
    );
  }

  private async serve(key: string, watcher: Watcher): Promise<void> {
    const { registry } = this;
    const [quietUntil = '', started] = [watcher.concernedSince, Date.now()];
    watcher.concernedSince = undefined;
    try {
      const { sent, more } = await deliver(registry, {
        key,
        savedAt: watcher.stored.savedAt,
        quietUntil,
        upTo: this.cursor,
        signal: this.stopping.signal,
        inTurn: (work) => this.onDatabase(() => (this.stopping.signal.throwIfAborted(), work())),
        inLine: (address, work) => this.lines.run(address, work),
        isLeading: () => this.leading,
      });
      watcher.failures = 0;
      if (sent) this.observe('delivered');
      if (more) watcher.concernedSince = quietUntil;
      else if (sent) watcher.dueAt = started + intervalOf(watcher.stored);
    } catch (error) {
      watcher.concernedSince = quietUntil;
      watcher.dueAt = started + Math.min(FIRST_RETRY_MS * 2 ** watcher.failures++, LONGEST_RETRY_MS);
      if (!this.stopping.signal.aborted) await this.report(key, error, watcher.failures === 1);
    }
  }

  private async report(key: string, error: unknown, isFirst: boolean): Promise<void> {
    const { db, log } = this.registry;
    this.observe('failed');
    const expected = error instanceof UddiError || error instanceof TransportError;
    const reason = expected ? messageOf(await refusalInV3(db, error)) : 'The registry failed. Its log has the cause.';
    if (!expected) log.error({ subscription: key, err: error }, 'A notification failed.');
    else if (isFirst) log.warn({ subscription: key, reason }, 'A notification failed, and will be tried again.');
    await markFailing(db, key, reason).catch(() => undefined);
  }
}

function intervalOf({ subscription }: StoredSubscription): number {
  return 1000 * (secondsIn(subscription.notificationInterval ?? '') ?? 1);
}
