/** PostgreSQL's pid file, and ways to learn whether the server that wrote it is alive. */
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serverSeesFile } from '../../store/database/servers.js';
import type { DataFolder } from '../data-folder.js';

export const HOST = '127.0.0.1';
export const USER = 'uddi';
/** The longest pause between two visits of autovacuum. */
export const NAP_SECONDS = 10;

export interface Postmaster {
  pid: number;
  port: number;
  ready: boolean;
}

export function pidFileOf(folder: DataFolder): string {
  return join(folder.pathOf('database'), 'postmaster.pid');
}

export function readPidFile(folder: DataFolder): Postmaster | undefined {
  try {
    const lines = readFileSync(pidFileOf(folder), 'utf8').split('\n');
    return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
  } catch {
    return undefined;
  }
}

export function urlFor(password: string, port: number): string {
  return `postgres://${USER}:${password}@${HOST}:${port}/postgres?sslmode=disable`;
}

/** The URL of the embedded database in a folder, if it is running and can be reached from here. */
export async function runningDatabaseUrl(folder: DataFolder): Promise<string | undefined> {
  const port = readPidFile(folder)?.port;
  const password = folder.read('databasePassword');
  if (!port || !password) return undefined;
  // A copied folder has the port and the password of the original's server, but not a file that is made now.
  const [url, mark] = [urlFor(password, port), `mark-${randomUUID()}`];
  const path = join(folder.pathOf('database'), mark);
  try {
    writeFileSync(path, '');
    return (await serverSeesFile(url, mark)) ? url : undefined;
  } catch {
    return undefined;
  } finally {
    rmSync(path, { force: true });
  }
}

/** Whether the pid means that server here too. Reading a command line takes no privilege, unlike most of /proc. */
export function isInSight({ pid, port }: Postmaster): boolean {
  if (process.platform !== 'linux') return true;
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').includes(`--port=${port}`);
  } catch {
    return false;
  }
}

/**
 * For a server that holds no lock and is out of reach, as an earlier release's is in another container. Each session
 * makes PostgreSQL's catalogue cache again if it is missing, and even an idle server starts one for autovacuum.
 */
export async function showsLife(folder: DataFolder): Promise<boolean> {
  const shared = join(folder.pathOf('database'), 'global');
  const cache = join(shared, 'pg_internal.init');
  const lastWrites = (): string =>
    [pidFileOf(folder), join(shared, 'pg_control')]
      .map((path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs)
      .join();
  const before = lastWrites();
  rmSync(cache, { force: true });
  for (let waited = 0; waited < 2.5 * NAP_SECONDS * 1000 && readPidFile(folder); waited += 100) {
    if (existsSync(cache) || lastWrites() !== before) return true;
    await sleep(100);
  }
  return false;
}
