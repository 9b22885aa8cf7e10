import type { Refuse } from './refusal.js';

export interface Batching<Task, Result> {
  /** What the tasks are, for the message when too many wait. */
  work: string;
  refuse: Refuse;
  /** How many of the waiting tasks, from the first, can run as one. By default, all. */
  take?: (waiting: Task[]) => number;
  /** A batch that is slow may be overtaken by the next, so that one costly task holds up only those beside it. */
  overtaking?: boolean;
  /** Each batch lets the input that has arrived be read first. That pays where a batch costs much more than a task. */
  gathering?: boolean;
  /** Gives a result for each task. The next batch does not wait for one that is a promise. */
  run(tasks: [Task, ...Task[]]): Promise<(Result | Promise<Result>)[]>;
}

interface Waiting<Task, Result> {
  task: Task;
  resolve: (result: Result | Promise<Result>) => void;
  reject: (error: unknown) => void;
}

interface Queue<Task, Result> {
  waiting: Waiting<Task, Result>[];
  running: number;
  timer?: NodeJS.Timeout;
}

const MOST_WAITING = 1000;
const SLOW_MS = 100;
export const MOST_RUNNING = 3;

/** Tasks of one name run one batch at a time. Those that come together, or while one runs, share the next. */
export class Batches<Task, Result> {
  private readonly queues = new Map<string, Queue<Task, Result>>();
  private waiting = 0;

  constructor(private readonly batching: Batching<Task, Result>) {}

  isBusy(name: string): boolean {
    return this.queues.has(name);
  }

  join(task: Task, name = ''): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.waiting >= MOST_WAITING) {
        throw this.batching.refuse(`Too many ${this.batching.work} are waiting. Try again shortly.`);
      }
      this.waiting++;
      const known = this.queues.get(name);
      const queue = known ?? { waiting: [], running: 0 };
      queue.waiting.push({ task, resolve, reject });
      if (known) this.watch(name, queue);
      else {
        this.queues.set(name, queue);
        queue.running++;
        // After the other requests that have already arrived.
        setImmediate(() => void this.drain(name, queue));
      }
    });
  }

  /** Starts a batch beside those that run, if the waiting tasks have had no turn by then. */
  private watch(name: string, queue: Queue<Task, Result>): void {
    if (!this.batching.overtaking || queue.running >= MOST_RUNNING) return;
    queue.timer ??= setTimeout(() => {
      queue.running++;
      void this.drain(name, queue);
    }, SLOW_MS);
  }

  private async drain(name: string, queue: Queue<Task, Result>): Promise<void> {
    for (let first = queue.waiting[0]; first; first = queue.waiting[0]) {
      const tasks = queue.waiting.map(({ task }) => task);
      const batch = queue.waiting.splice(0, Math.max(1, this.batching.take?.(tasks) ?? tasks.length));
      this.waiting -= batch.length;
      clearTimeout(queue.timer);
      queue.timer = undefined;
      if (queue.waiting.length > 0) this.watch(name, queue);
      try {
        const results = await this.batching.run([first.task, ...tasks.slice(1, batch.length)]);
        if (results.length !== batch.length) throw new Error('A batch must give one result for each task.');
        results.forEach((result, index) => batch[index]?.resolve(result));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
      if (this.batching.gathering) await new Promise((resolve) => setImmediate(resolve));
    }
    if (--queue.running === 0) this.queues.delete(name);
  }
}

/** Batches whose tasks all get the same answer, which is worked out after each of them came. */
export function sharing<Task, Answer>(
  work: string,
  refuse: Refuse,
  answer: (tasks: Task[]) => Promise<Answer>,
  { overtaking = false } = {},
): (task: Task) => Promise<Answer> {
  const batches = new Batches<Task, Answer>({
    work,
    refuse,
    overtaking,
    run: async (tasks) => new Array<Answer>(tasks.length).fill(await answer(tasks)),
  });
  return (task) => batches.join(task);
}

/** Makes one for each owner, when it is first asked for. */
export function oneFor<Owner extends object, T>(make: (owner: Owner) => T): (owner: Owner) => T {
  const made = new WeakMap<Owner, T>();
  return (owner) => {
    const one = made.get(owner) ?? make(owner);
    made.set(owner, one);
    return one;
  };
}
