/** Drives a call with wrk. Any fault, wrong answer or lost request fails the run. */
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { codeOf } from '../src/model/errors.js';
import { packageFile } from '../src/support/package-files.js';
import type { Call, Probe } from './calls.js';

export const CONNECTIONS = 16;

export interface Load {
  /** Requests a second. */
  rate: number;
  /** The 99th percentile, in milliseconds. */
  slow: number;
}

/** How many requests a second to make ready for a call. wrk starts over when it has used them up. */
const expected = new WeakMap<Call, number>();

function linesOf(call: Call, { url = call.url, body, needle }: Probe): string {
  return `${url.replace(/^\w+:\/\/[^/]*/, '') || '/'}\n${body}\n${needle}\n`;
}

async function check(call: Call, probes: Probe[], path: string): Promise<void> {
  for (const line of (await readFile(path, 'utf8')).split('\n').slice(0, -1)) {
    const reply = line.slice(line.indexOf(' ') + 1);
    if (!probes[parseInt(line)]?.isRight(reply)) throw new Error(`${call.name} got a wrong answer: ${reply}`);
  }
}

export async function drive(call: Call, seconds: number): Promise<Load> {
  const folder = await mkdtemp(join(tmpdir(), 'uddi-bench-'));
  try {
    const length = 1 + Math.floor(((expected.get(call) ?? 4000) * seconds) / CONNECTIONS);
    const threads = Array.from({ length: CONNECTIONS }, () => Array.from({ length }, () => call.next()));
    for (const [id, probes] of threads.entries()) {
      await writeFile(join(folder, `probes${id}`), probes.map((probe) => linesOf(call, probe)).join(''));
    }
    const options = [`-t${CONNECTIONS}`, `-c${CONNECTIONS}`, `-d${seconds}`, '--timeout', '30'];
    const script = ['-s', packageFile('bench/drive.lua'), call.url, '--', folder];
    const { stdout } = await promisify(execFile)('wrk', [...options, ...script]).catch((error: unknown) => {
      throw codeOf(error) === 'ENOENT' ? new Error('The benchmark needs the program wrk.') : error;
    });
    const [requests = NaN, micros = NaN, slow = NaN, lost] =
      /measured (.*)/.exec(stdout)?.[1]?.split(' ').map(Number) ?? [];
    if (lost !== 0) throw new Error(`${call.name} lost requests:\n${stdout}`);
    for (const [id, probes] of threads.entries()) await check(call, probes, join(folder, `replies${id}`));
    const rate = requests / (micros / 1e6);
    expected.set(call, 2 * rate);
    return { rate, slow: slow / 1000 };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
