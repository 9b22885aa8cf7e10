/** Any fault, wrong answer or lost request fails the run. */
import autocannon from 'autocannon';
import type { Call, Probe } from './calls.js';
import { HEADERS, post } from './target.js';

export const CONNECTIONS = 16;
const WARM_UP_SECONDS = 2;
export const ROUNDS = 3;

async function drive(call: Call, duration: number): Promise<number> {
  const sent = new WeakMap<object, Probe>();
  let wrong: string | undefined;
  const request: autocannon.Request = {
    method: 'POST',
    headers: HEADERS,
    setupRequest(template, context) {
      const probe = call.next();
      sent.set(context, probe);
      return { ...template, body: probe.body };
    },
    onResponse(status, body, context) {
      if (status !== 200 || !sent.get(context)?.isRight(body)) wrong ??= body;
    },
  };
  const result = await autocannon({ url: call.url, connections: CONNECTIONS, duration, requests: [request] });
  if (wrong !== undefined) throw new Error(`${call.name} got a wrong answer: ${wrong}`);
  if (result.errors > 0) throw new Error(`${call.name} lost ${result.errors} requests.`);
  return result.requests.total / result.duration;
}

/** Requests a second. */
export async function rateOf(call: Call, seconds: number): Promise<number> {
  await drive(call, WARM_UP_SECONDS);
  return drive(call, seconds);
}

/**
 * For each call: its rate, the baseline's, and its share of that. A machine's speed drifts, so the calls take turns
 * with the baseline, and each figure is a median.
 */
export async function ratesBeside(baseline: Call, calls: Call[], seconds: number): Promise<Map<string, number[]>> {
  for (const call of [baseline, ...calls]) await drive(call, WARM_UP_SECONDS);
  const yardsticks: number[] = [];
  const rates = new Map(calls.map((call): [Call, number[]] => [call, []]));
  for (let round = 0; round < ROUNDS; round++) {
    yardsticks.push(await drive(baseline, seconds));
    for (const [call, measured] of rates) measured.push(await drive(call, seconds));
  }
  const yardstick = median(yardsticks);
  return new Map(
    [...rates].map(([{ name }, measured]) => [name, [median(measured), yardstick, median(measured) / yardstick]]),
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
