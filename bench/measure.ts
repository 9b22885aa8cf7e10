import type { Call } from './calls.js';
import { drive, type Load } from './drive.js';
import { post } from './target.js';

const WARM_UP_SECONDS = 2;
export const ROUNDS = 3;

/** Requests a second. */
export async function rateOf(call: Call, seconds: number): Promise<number> {
  await drive(call, WARM_UP_SECONDS);
  return (await drive(call, seconds)).rate;
}

/**
 * For each call: its rate, its 99th percentile, the baseline's rate, and its share of that. A machine's speed drifts, so the calls take turns
 * with the baseline, and each figure is a median.
 */
export async function ratesBeside(baseline: Call, calls: Call[], seconds: number): Promise<Map<string, number[]>> {
  for (const call of [baseline, ...calls]) await drive(call, WARM_UP_SECONDS);
  const yardsticks: number[] = [];
  const rates = new Map(calls.map((call): [Call, Load[]] => [call, []]));
  for (let round = 0; round < ROUNDS; round++) {
    yardsticks.push((await drive(baseline, seconds)).rate);
    for (const [call, measured] of rates) measured.push(await drive(call, seconds));
  }
  const yardstick = median(yardsticks);
  return new Map(
    [...rates].map(([{ name }, measured]) => {
      const rate = median(measured.map((one) => one.rate));
      return [name, [rate, median(measured.map(({ slow }) => slow)), yardstick, rate / yardstick]];
    }),
  );
}

export async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Of requests sent one at a time, shortest first. */
export async function latenciesOf(call: Call, count: number): Promise<number[]> {
  const times: number[] = [];
  while (times.length < count) {
    const probe = call.next();
    let reply = '';
    times.push(await millisecondsOf(async () => (reply = await post(call.url, probe.body))));
    if (!probe.isRight(reply)) throw new Error(`${call.name} got a wrong answer: ${reply.slice(0, 2000)}`);
  }
  return times.sort((a, b) => a - b);
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** Prints a Markdown table. */
export function report(heading: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number): string =>
    typeof value === 'string'
      ? value
      : value.toLocaleString('en', { maximumFractionDigits: value < 2 ? 2 : value < 20 ? 1 : 0 });
  const lines = [heading, heading.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`);
  console.log(`\n${lines.join('\n')}`);
}
