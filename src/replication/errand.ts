import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;
/** Ticks are a second apart, give or take this. */
const JITTER_MS = 200;
/** Prompts that arrive during a run, or this soon after it, are answered by one more run. */
const REST_MS = 25;

/** Something done again and again for one peer: never twice at once, and less often while it fails. */
export class Errand {
  running: Promise<void> | undefined;
  private prompted = false;
  private failures = 0;
  private startedAt = -Infinity;

  /** `work` resolves to whether it succeeded, and never rejects. */
  constructor(private readonly work: () => Promise<boolean>) {}

  tick(periodMs: number): void {
    const wait = this.failures > 0 ? Math.min(FIRST_RETRY_MS * 2 ** (this.failures - 1), LAST_RETRY_MS) : periodMs;
    if (!this.running && performance.now() + JITTER_MS >= this.startedAt + wait) this.prompt();
  }

  /** Runs it now, or again as soon as it ends. */
  prompt(): void {
    this.prompted = true;
    this.running ??= this.run();
  }

  /** The same, unless it is waiting out a failure. */
  suggest(): void {
    if (this.failures === 0) this.prompt();
  }

  private async run(): Promise<void> {
    while (this.prompted) {
      this.prompted = false;
      this.startedAt = performance.now();
      this.failures = (await this.work()) ? 0 : this.failures + 1;
      await sleep(REST_MS);
    }
    this.running = undefined;
  }
}
