/** The time and memory of a backup and of its restore, through the real command. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../src/support/package-files.js';
import type { Defer } from '../src/server/open-database.js';
import { millisecondsOf, report } from './measure.js';
import { memoryOf, OwnRegistry, PASSWORD, scratchFolder } from './servers.js';

/** Runs uddiadmin, and gives its peak in megabytes. */
export async function measureCommand(
  registry: OwnRegistry,
  args: string[],
  stdio: 'ignore' | 'inherit' = 'ignore',
): Promise<{ seconds: number; peak: number }> {
  const child = spawn(process.execPath, [packageFile('dist/cli/uddiadmin.js'), ...args], {
    env: { UDDI_ADMIN_URL: registry.url, UDDI_ADMIN_PASSWORD: PASSWORD },
    stdio,
  });
  let peak = 0;
  const watch = setInterval(() => (peak = memoryOf(child) || peak), 100);
  const time = await millisecondsOf(() => once(child, 'exit'));
  clearInterval(watch);
  if (child.exitCode !== 0) throw new Error(`uddiadmin ${args.join(' ')} failed.`);
  return { seconds: time / 1000, peak };
}

async function measureOption(registry: OwnRegistry, option: string, file: string): Promise<(string | number)[]> {
  const { seconds, peak } = await measureCommand(registry, [option, file]);
  return [`\`${option}\``, seconds, statSync(file).size / 1e6, registry.memory(), peak];
}

export async function measureBackup(source: OwnRegistry, defer: Defer): Promise<void> {
  const file = join(scratchFolder(defer), 'registry.backup');
  // A new process, since a peak cannot be undone.
  await source.stop();
  await source.start();
  const rows = [await measureOption(source, '-backup', file)];
  const fresh = new OwnRegistry(defer);
  await fresh.start();
  rows.push(await measureOption(fresh, '-restore', file));
  await fresh.stop();
  report(['Option', 'Seconds', 'File MB', "The registry's peak MB", "uddiadmin's peak MB"], rows);
}
