/** Several processes behind the same two ports. The first owns the embedded database and the ports, and answers no request. */
import cluster, { type Worker } from 'node:cluster';
import { AggregatorRegistry } from 'prom-client';
import { DataFolder } from './data-folder.js';
import { createLog } from './log.js';
import { openDatabase } from './open-database.js';
import type { Settings } from './settings.js';
import { StartError } from './start-error.js';
import { startRegistry, withDeferred, type RunningRegistry } from './start.js';
import { loadKeyPair, renewKeyPair } from './tls.js';

export type Serving = Omit<RunningRegistry, 'registry'>;

/** What a worker tells the first process. */
interface Report {
  ready?: Omit<Serving, 'stop'>;
  failed?: string;
  wantsMetrics?: true;
}

const RESTART_MS = 1000;

function report(message: Report): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));
}

/** Runs in a worker, until `signalled`. */
export async function work(settings: Settings, signalled: Promise<unknown>): Promise<void> {
  try {
    const running = await startRegistry(settings);
    await report({ ready: { urls: running.urls, dataDir: running.dataDir, passwordFile: running.passwordFile } });
    await signalled;
    await running.stop();
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    await report({ failed: error.message });
  }
  cluster.worker?.disconnect();
}

function readiness(worker: Worker): Promise<Omit<Serving, 'stop'>> {
  return new Promise((resolve, reject) => {
    worker.on('message', ({ ready, failed }: Report) => {
      if (ready) resolve(ready);
      if (failed !== undefined) reject(new StartError(failed));
    });
    worker.on('exit', () => reject(new StartError('A worker ended while it was starting.')));
  });
}

export function startWorkers(settings: Settings, log = createLog(settings.get('logLevel'))): Promise<Serving> {
  return withDeferred(async (defer) => {
    const folder = new DataFolder(settings.dataDir);
    folder.create();
    await loadKeyPair(settings, folder);
    const db = await openDatabase(settings, folder, log, defer);
    await renewKeyPair(settings, folder, log);

    const [workers, metrics] = [new Set<Worker>(), new AggregatorRegistry()];
    let state: 'starting' | 'serving' | 'stopping' = 'starting';
    const replace = (): void => {
      if (state === 'serving') fork().catch((err: unknown) => log.error({ err }, 'A worker could not start.'));
    };
    const fork = (): Promise<Omit<Serving, 'stop'>> => {
      const worker = cluster.fork({ DATABASE_URL: db.url });
      workers.add(worker);
      // A message to a worker that has just ended.
      worker.on('error', (err) => log.debug({ err }, 'A worker could not be reached.'));
      worker.on('message', ({ wantsMetrics }: Report) => {
        if (!wantsMetrics) return;
        void metrics
          .clusterMetrics()
          .catch(() => '')
          .then((text) => worker.send({ metrics: text }));
      });
      worker.on('exit', (code, signal) => {
        workers.delete(worker);
        if (state === 'stopping') return;
        if (state === 'serving') {
          log.warn({ worker: worker.process.pid, code, signal }, 'A worker ended, and will be replaced.');
        }
        setTimeout(replace, RESTART_MS).unref();
      });
      return readiness(worker);
    };
    defer(async () => {
      state = 'stopping';
      for (const worker of workers) worker.process.kill();
      // `once` would give up at a message that could not be sent, and the database would be left running.
      await Promise.all([...workers].map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
    });
    // One alone first, so that a port in use is reported once.
    const ready = await fork();
    await Promise.all(Array.from({ length: settings.get('workers') - 1 }, fork));
    state = 'serving';
    return ready;
  });
}
