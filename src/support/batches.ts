import type { Refuse } from './refusal.js';

export interface Batching<Task, Result> {
  /** What the tasks are, for the message when too many wait. */
  work: string;
  refuse: Refuse;
  /** How many of the waiting tasks, from the first, can run as one. */
  take(waiting: Task[]): number;
  /** Gives a result for each task. */
  run(tasks: [Task, ...Task[]]): Promise<Promise<Result>[]>;
}

interface Waiting<Task, Result> {
  task: Task;
  settle: (result: Promise<Result>) => void;
}

const MOST_WAITING = 1000;

/** Tasks of one name run one batch at a time. A task that finds none running starts at once; the others share the next. */
export class Batches<Task, Result> {
  private readonly queues = new Map<string, Waiting<Task, Result>[]>();
  private waiting = 0;

  constructor(private readonly batching: Batching<Task, Result>) {}

  async join(name: string, task: Task): Promise<Result> {
    if (this.waiting >= MOST_WAITING) {
      throw this.batching.refuse(`Too many ${this.batching.work} are waiting. Try again shortly.`);
    }
    this.waiting++;
    return new Promise((settle) => {
      const queue = this.queues.get(name);
      if (queue) queue.push({ task, settle });
      else void this.drain(name, [{ task, settle }]);
    });
  }

  private async drain(name: string, queue: Waiting<Task, Result>[]): Promise<void> {
    this.queues.set(name, queue);
    for (let first = queue[0]; first; first = queue[0]) {
      const batch = queue.splice(0, Math.max(1, this.batching.take(queue.map(({ task }) => task))));
      this.waiting -= batch.length;
      const results = this.batching.run([first.task, ...batch.slice(1).map(({ task }) => task)]);
      for (const [index, { settle }] of batch.entries()) settle(results.then((all) => all[index] ?? noResult()));
      await Promise.allSettled([results]);
    }
    this.queues.delete(name);
  }
}

function noResult(): never {
  throw new Error('A batch gave fewer results than it had tasks.');
}
