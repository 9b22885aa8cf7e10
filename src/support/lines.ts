import pLimit, { type LimitFunction } from 'p-limit';

/** Limits the work that runs at once, in each named line and in all. A slow line does not hold up the others. */
export class Lines {
  private readonly lines = new Map<string, { limit: LimitFunction; users: number }>();
  private readonly inAll: LimitFunction;

  constructor(
    private readonly perLine: number,
    inAll: number,
  ) {
    this.inAll = pLimit(inAll);
  }

  async run<T>(name: string, work: () => Promise<T>): Promise<T> {
    const line = this.lines.get(name) ?? { limit: pLimit(this.perLine), users: 0 };
    this.lines.set(name, line);
    line.users++;
    try {
      return await line.limit(() => this.inAll(work));
    } finally {
      if (--line.users === 0) this.lines.delete(name);
    }
  }
}
