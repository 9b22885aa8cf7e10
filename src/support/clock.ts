import cron from 'node-cron';

/** A timer does not count a suspend, so the wall clock is looked at again at least this often. */
const LONGEST_SLEEP_MS = 60_000;

/**
 * Runs `work` at the times of a cron expression, in UTC, where no hour comes twice. Times that were missed make one run.
 * node-cron's own timer is never started: after a suspend it walks every missed time, and blocks the process meanwhile.
 */
export function every(expression: string, work: () => unknown): { stop(): Promise<void> } {
  const task = cron.createTask(expression, work, { timezone: 'UTC' });
  let timer: NodeJS.Timeout;

  function wait(): void {
    const due = task.getNextRuns(1)[0]?.getTime() ?? Infinity;
    const wake = (): void => {
      const isDue = Date.now() >= due;
      wait();
      // node-cron has logged a failure, and the next run may do better.
      if (isDue) task.execute().catch(() => undefined);
    };
    timer = setTimeout(wake, Math.min(due - Date.now(), LONGEST_SLEEP_MS));
  }

  wait();
  return {
    async stop() {
      clearTimeout(timer);
      await task.destroy();
    },
  };
}
