/** Keeps the word index up with the change log, so that a save does no work for it. Processes take turns. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { WordIndex } from '../../context/registry.js';
import { busy, isRefusal } from '../../model/errors.js';
import { followLog, isBehind, takeFromBacklog, WORD_INDEX } from '../../store/catalogue/word-backlog.js';
import { addEntries } from '../../store/catalogue/word-index.js';
import { readWordSources } from '../../store/catalogue/word-sources.js';
import { lastChange } from '../../store/change-log/settle.js';
import type { Database } from '../../store/database/database.js';
import { sharing } from '../../support/batches.js';
import { entryOf } from './vectors.js';

const ENTRIES_PER_STEP = 500;
const REST_MS = 5000;
/** With more changes than this since the last step, publishers are busy, and the machine is left to them. */
const BUSY_CHANGES = 50;
const PATIENCE_MS = 2000;

interface Step {
  /** How many entities had changed since the last step. */
  changed: number;
  finished: boolean;
}

export class Indexer implements WordIndex {
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<unknown>>();
  /** Those who wait share the next step, which starts after each of them came. */
  private readonly shareStep = sharing('searches', busy, () => this.step());

  constructor(
    private readonly db: Database,
    private readonly log: Logger,
  ) {}

  start(): void {
    void this.track(this.follow());
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }

  async catchUp(): Promise<boolean> {
    if (!(await isBehind(this.db))) return true;
    const end = Date.now() + PATIENCE_MS;
    const work = this.track(this.stepWhile(() => Date.now() < end));
    // A step can wait long for another process, or for a restore.
    return Promise.race([work, sleep(PATIENCE_MS, false, { ref: false })]);
  }

  private track<T>(work: Promise<T>): Promise<T> {
    this.running.add(work);
    return work.finally(() => this.running.delete(work));
  }

  private async follow(): Promise<void> {
    const { signal } = this.stopping;
    while (await sleep(REST_MS, true, { signal, ref: false }).catch(() => false)) {
      if (await isBehind(this.db).catch(() => false)) await this.stepWhile(({ changed }) => changed <= BUSY_CHANGES);
    }
  }

  /** Whether it finished. An index that cannot be written can still be searched. */
  private async stepWhile(goesOn: (step: Step) => boolean): Promise<boolean> {
    try {
      for (;;) {
        const step = await this.shareStep(null);
        if (step.finished || this.stopping.signal.aborted || !goesOn(step)) return step.finished;
      }
    } catch (err) {
      const level = isRefusal(err, 'E_busy') ? 'debug' : 'error';
      this.log[level]({ err }, 'The search index could not be brought up to date, and will be tried again.');
      return false;
    }
  }

  private async step(): Promise<Step> {
    const upTo = await lastChange(this.db);
    return this.db.transaction([WORD_INDEX], async (db) => {
      const changed = await followLog(db, upTo);
      const stale = await takeFromBacklog(db, ENTRIES_PER_STEP);
      for await (const sources of readWordSources(db, stale)) await addEntries(db, sources.map(entryOf));
      return { changed, finished: stale.length < ENTRIES_PER_STEP };
    });
  }
}
