import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { every } from '../../src/support/clock.js';

const EVERY_SECOND = '* * * * * *';

function startAt(time: string, expression: string, work = () => {}) {
  vi.stubEnv('TZ', 'Europe/Berlin');
  vi.useFakeTimers({ now: new Date(time) });
  const runs: string[] = [];
  const clock = every(expression, () => {
    runs.push(new Date().toISOString().slice(11, 19));
    work();
  });
  onTestFinished(() => clock.stop());
  return { runs, clock };
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test('it goes on while summer time ends', async () => {
  const { runs } = startAt('2026-10-25T00:59:58Z', EVERY_SECOND);
  await vi.advanceTimersByTimeAsync(4000);
  expect(runs).toEqual(['00:59:59', '01:00:00', '01:00:01', '01:00:02']);
});

test('an expression is read in UTC', async () => {
  const { runs } = startAt('2026-07-01T03:00:00Z', '17 3 * * *');
  await vi.advanceTimersByTimeAsync(3_600_000);
  expect(runs).toEqual(['03:17:00']);
});

test('after a suspend it runs once, and does not visit the times that it missed', async () => {
  const { runs } = startAt('2026-07-01T00:00:00Z', EVERY_SECOND);
  const calendarReadings = vi.spyOn(Date.prototype, 'getTime');
  vi.setSystemTime(new Date('2026-07-01T08:00:00Z'));
  await vi.advanceTimersByTimeAsync(2000);
  expect(runs).toEqual(['08:00:01', '08:00:02']);
  expect(calendarReadings.mock.calls.length).toBeGreaterThan(0);
  expect(calendarReadings.mock.calls.length).toBeLessThan(1000);
});

test('it goes on when the clock is set back', async () => {
  const { runs } = startAt('2026-07-01T08:00:00Z', EVERY_SECOND);
  vi.setSystemTime(new Date('2026-07-01T07:00:00Z'));
  await vi.advanceTimersByTimeAsync(3000);
  expect(runs).toEqual(['07:00:02', '07:00:03']);
});

test('a failure does not stop it, and `stop` does', async () => {
  vi.spyOn(console, 'error').mockReturnValue();
  const { runs, clock } = startAt('2026-07-01T00:00:00Z', EVERY_SECOND, () => {
    throw new Error('It failed.');
  });
  await vi.advanceTimersByTimeAsync(2000);
  await clock.stop();
  await vi.advanceTimersByTimeAsync(2000);
  expect(runs).toEqual(['00:00:01', '00:00:02']);
});
