import pLimit, { type LimitFunction } from 'p-limit';
import type { Refuse } from './refusal.js';

/** Runs a bounded number of tasks at once, with a bounded queue. Past that, callers are refused straight away. */
export class Gate {
  private readonly limit: LimitFunction;

  constructor(
    private readonly work: string,
    width: number,
    private readonly queueLength: number,
    private readonly refuse: Refuse,
  ) {
    this.limit = pLimit(width);
  }

  resize(width: number): void {
    this.limit.concurrency = width;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.limit.pendingCount >= this.queueLength) {
      throw this.refuse(`Too many ${this.work} are waiting. Try again shortly.`);
    }
    return this.limit(task);
  }
}
