/** Goes round the bindings, checking each once a period. Of the processes on one database, only the lock's holder does. */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Registry } from '../../context/registry.js';
import { isRefusal } from '../../model/errors.js';
import {
  countBindings,
  deleteOutdatedChecks,
  forgetCheck,
  readBindingsAfter,
  recordFinding,
  type Checkable,
} from '../../store/catalogue/endpoint-checks.js';
import type { Lock } from '../../store/database/locks.js';
import type { Notifications } from '../../store/database/notifications.js';
import { Lines } from '../../support/lines.js';
import { mayCheck, probe, urlToCheck } from './probe.js';

const LOCK: Lock = { on: 'checker' };
/** How soon a changed property, or a lock that has come free, is noticed. */
const TICK_MS = 500;
const RETRY_MS = 3000;
/** Between one binding and the next. A few need not be stretched over a long period. */
const GAP_MS = { least: 1, most: 250 };
const AT_ONCE = { perHost: 4, inAll: 64, onDatabase: 2 };
const MOST_WAITING = 2000;
const BINDINGS_PER_READ = 500;

export class Checker {
  private readonly stopping = new AbortController();
  /** By the key of the binding. */
  private readonly underWay = new Map<string, Promise<void>>();
  private readonly lines = new Lines(AT_ONCE.perHost, AT_ONCE.inAll);
  private readonly onDatabase = pLimit(AT_ONCE.onDatabase);
  private running: Promise<void> | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly notifications: Notifications,
    private readonly observe: (outcome: 'answered' | 'failed') => void,
  ) {
    setMaxListeners(AT_ONCE.inAll + 1, this.stopping.signal);
  }

  start(): void {
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await Promise.all(this.underWay.values());
  }

  private get seconds(): number {
    return this.registry.node.properties.get('endpointCheckSeconds');
  }

  private get leading(): boolean {
    return this.seconds > 0 && this.notifications.holds(LOCK) && !this.stopping.signal.aborted;
  }

  private rest(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: this.stopping.signal, ref: false }).catch(() => undefined);
  }

  private async run(): Promise<void> {
    let takingOver = true;
    while (!this.stopping.signal.aborted) {
      try {
        if (this.seconds > 0 && (await this.notifications.tryHold(LOCK))) {
          await this.round(takingOver);
          takingOver = false;
        } else {
          takingOver = true;
          await this.notifications.release(LOCK);
          await this.rest(this.seconds > 0 ? RETRY_MS : TICK_MS);
        }
      } catch (error) {
        takingOver = true;
        this.report(error);
        await this.rest(RETRY_MS);
      }
    }
  }

  /** Lasts one period, or until the rules change. One that takes over skips what was checked a moment ago. */
  private async round(takingOver: boolean): Promise<void> {
    const { db, node } = this.registry;
    const rules = (): string => `${this.seconds} ${node.properties.text('outboundAllowList')}`;
    const [began, seconds, rulesThen] = [performance.now(), this.seconds, rules()];
    const waitUntil = async (time: number): Promise<boolean> => {
      while (this.leading && rules() === rulesThen) {
        const left = time - performance.now();
        if (left <= 0 && this.underWay.size < MOST_WAITING) return true;
        await this.rest(left > 0 ? Math.min(left, TICK_MS) : TICK_MS);
      }
      return false;
    };

    const gap = Math.min(Math.max((1000 * seconds) / (await countBindings(db)), GAP_MS.least), GAP_MS.most);
    let due = began;
    for await (const binding of this.bindings()) {
      if (takingOver && (binding.age ?? Infinity) < seconds / 2) continue;
      if (!(await waitUntil(due))) return;
      this.begin(binding);
      // Time that was lost is not made up in a burst.
      due = Math.max(due, performance.now() - TICK_MS) + gap;
    }
    await deleteOutdatedChecks(db);
    await waitUntil(began + 1000 * seconds);
  }

  private async *bindings(): AsyncGenerator<Checkable> {
    let page: Checkable[] = [];
    do {
      page = await readBindingsAfter(this.registry.db, page.at(-1)?.key, BINDINGS_PER_READ);
      yield* page;
    } while (page.length === BINDINGS_PER_READ);
  }

  private begin(binding: Checkable): void {
    if (this.underWay.has(binding.key)) return;
    const checking = this.check(binding)
      .catch((error: unknown) => this.report(error))
      .finally(() => this.underWay.delete(binding.key));
    this.underWay.set(binding.key, checking);
  }

  private async check({ key, address, age }: Checkable): Promise<void> {
    const { db, node } = this.registry;
    const url = urlToCheck(address);
    if (address === null || !url) return;
    const finding = mayCheck(node.properties, url)
      ? await this.lines.run(url.host, async () => this.leading && probe(node.properties, url, this.stopping.signal))
      : undefined;
    if (finding) {
      this.observe(finding.answered ? 'answered' : 'failed');
      await this.onDatabase(() => recordFinding(db, key, address, finding));
    } else if (finding === undefined && age !== null) await this.onDatabase(() => forgetCheck(db, key));
  }

  private report(err: unknown): void {
    if (this.stopping.signal.aborted) return;
    const level = isRefusal(err, 'E_busy') ? 'debug' : 'error';
    this.registry.log[level]({ err }, 'Endpoints could not be checked, and will be tried again.');
  }
}
