/** Bounds each reply, and all the replies in flight together. */
import type { Refuse } from './refusal.js';

/** What one reply may hold. Whatever reads data for it asks here before it loads more than a little. */
export interface Room {
  /** The most bytes in one reply. */
  readonly limit: number;
  /** Those that this reply has not used yet. */
  readonly left: number;
  /** Runs `load` once the budget has these bytes. They stay taken until the reply is sent. */
  hold<T>(bytes: number, load: () => T | Promise<T>): Promise<T>;
}

/** A reply up to this size never waits. */
export const SMALL = 16 * 1024;
const CROWDED = 'Too many large replies are being sent. Try again shortly.';
const MOST_WAITING = 100;
const PATIENCE_MS = 20_000;

/** For work that goes on piece by piece, and keeps none of the pieces. */
export function roomOf(limit: number): Room {
  return { limit, left: limit, hold: async (_bytes, load) => load() };
}

export class ReplyBudget {
  private held = 0;
  /** The rooms that hold more than a little, oldest first. The oldest never waits, so they cannot all wait for each other. */
  private readonly holders = new Set<ReplyRoom>();
  private readonly waiting = new Set<() => void>();

  constructor(
    readonly limit: number,
    readonly refuse: Refuse,
  ) {}

  open(): ReplyRoom {
    return new ReplyRoom(this);
  }

  tryTake(room: ReplyRoom, bytes: number): boolean {
    const [oldest = room] = this.holders;
    if (oldest !== room && this.held + bytes > this.limit) return false;
    this.holders.add(room);
    this.held += bytes;
    return true;
  }

  waitToTake(room: ReplyRoom, bytes: number): Promise<void> {
    if (this.waiting.size >= MOST_WAITING) throw this.refuse(CROWDED);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.waiting.delete(retry) && reject(this.refuse(CROWDED)), PATIENCE_MS).unref();
      const retry = (): void => {
        if (!this.tryTake(room, bytes)) return;
        this.waiting.delete(retry);
        clearTimeout(timer);
        resolve();
      };
      this.waiting.add(retry);
    });
  }

  giveBack(room: ReplyRoom, bytes: number): void {
    if (!this.holders.delete(room)) return;
    this.held -= bytes;
    for (const retry of this.waiting) retry();
  }
}

export class ReplyRoom implements Room {
  private used = 0;
  private taken = 0;
  private loading = 0;
  private closed = false;

  constructor(private readonly budget: ReplyBudget) {}

  get limit(): number {
    return this.budget.limit;
  }

  get left(): number {
    return this.limit - this.used;
  }

  async hold<T>(bytes: number, load: () => T | Promise<T>): Promise<T> {
    this.used += bytes;
    if (this.used <= SMALL) return load();
    this.loading++;
    try {
      if (!this.budget.tryTake(this, bytes)) await this.budget.waitToTake(this, bytes);
      this.taken += bytes;
      if (this.closed) throw this.budget.refuse('The caller has gone.');
      return await load();
    } finally {
      this.loading--;
      if (this.closed) this.close();
    }
  }

  /** A caller who hangs up frees nothing until what was being loaded for them has arrived. */
  close(): void {
    this.closed = true;
    if (this.loading > 0) return;
    this.budget.giveBack(this, this.taken);
    this.taken = 0;
  }
}
