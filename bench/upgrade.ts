/**
 * Times the upgrade of a data folder that release 0.1.0 filled, once undisturbed and once killed half way.
 *
 *   npm run bench:upgrade -- BUILT_CHECKOUT_OF_e4c9240 BUSINESSES [FOLDER]
 *
 * A FOLDER is kept as the release left it, so that a later run need not fill it again.
 */
import { cpSync, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Release, releasedCheckout } from '../scripts/upgrade-fixtures/release.js';
import type { Defer } from '../src/server/open-database.js';
import { withDeferred } from '../src/server/start.js';
import { packageFile } from '../src/support/package-files.js';
import { nameOf } from './data.js';
import { millisecondsOf, report } from './measure.js';
import { scratchFolder } from './servers.js';
import { message, post, Target } from './target.js';

const [checkout, businesses = '', kept] = process.argv.slice(2);
const size = Number(businesses);
if (!Number.isInteger(size) || size < 1) throw new Error('Name a checkout of the release, and a number of businesses.');

async function fill(dataDir: string): Promise<void> {
  const release = new Release(releasedCheckout(checkout), dataDir);
  try {
    await release.start();
    const target = new Target(`${release.urls.http}/uddi/inquiry`, `${release.urls.http}/uddi/publishing`);
    target.tokens.push((await release.logIn('uddi_publisher')).token);
    await target.fill(size);
  } finally {
    await release.stop();
  }
}

async function requireWhole(node: Release): Promise<void> {
  const [row] = await node.sql<{ count: number }>("select count(*)::int from business where owner = 'uddi_publisher'");
  const last = nameOf(size - 1);
  const found = await post(`${node.urls.http}/uddi/inquiry`, message('find_business', `<name>${last}</name>`));
  if (row?.count !== size || !found.includes(last)) throw new Error(`The registry lacks some of ${size} businesses.`);
}

/** In milliseconds from the launch: each line of progress, and being ready. */
async function timeStart(node: Release): Promise<{ progress: number[]; ready: number }> {
  const launched = performance.now();
  const progress: number[] = [];
  const ready = await millisecondsOf(() =>
    node.start((line) => {
      console.error(line);
      if (/upgrad/i.test(line)) progress.push(performance.now() - launched);
    }),
  );
  await requireWhole(node);
  await node.stop();
  return { progress, ready };
}

async function killAmidUpgrade(node: Release, afterMs: number): Promise<void> {
  let last = '';
  await new Promise<void>((begun, failed) => {
    const watch = (line: string): void => {
      if (/upgrad/i.test((last = line))) begun();
    };
    node.start(watch).then(() => failed(new Error('There was nothing to upgrade.')), failed);
  });
  await sleep(afterMs);
  await node.stop('SIGKILL');
  console.error(`Killed after ${last}`);
}

async function measure(defer: Defer): Promise<object> {
  const original = kept === undefined ? join(scratchFolder(defer), 'data') : resolve(kept);
  if (!existsSync(original)) await fill(original);
  const copy = (): Release => {
    const node = new Release(packageFile('.'), join(scratchFolder(defer), 'data'));
    cpSync(original, node.folder.path, { recursive: true });
    defer(() => node.stop());
    return node;
  };
  const rowOf = (name: string, { progress, ready }: Awaited<ReturnType<typeof timeStart>>): (string | number)[] => {
    const silences = progress.map((at, index) => (progress[index + 1] ?? ready) - at);
    return [name, ready / 1000, progress.length, Math.max(0, ...silences) / 1000];
  };

  const node = copy();
  const whole = await timeStart(node);
  const rows = [rowOf('The upgrade', whole), rowOf('The start after it', await timeStart(node))];
  const killed = copy();
  await killAmidUpgrade(killed, ((whole.progress.at(-1) ?? 0) - (whole.progress[0] ?? 0)) / 2);
  const resumed = await timeStart(killed);
  rows.push(rowOf(resumed.progress.length > 0 ? 'The start after a kill' : 'The kill came too late', resumed));
  report([`${size} businesses`, 'Seconds until ready', 'Lines of progress', 'Longest silence, seconds'], rows);
  return {};
}

await (await withDeferred(measure)).stop();
