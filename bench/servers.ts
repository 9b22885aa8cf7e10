/** The processes that a run starts. Each registry is the built command, with an embedded PostgreSQL of its own. */
import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generatePassword } from '../src/identity/passwords.js';
import { packageFile } from '../src/support/package-files.js';
import { DataFolder } from '../src/server/data-folder.js';
import { EmbeddedPostgres } from '../src/server/embedded/postgres.js';
import { createLog } from '../src/server/log.js';
import type { Defer } from '../src/server/open-database.js';
import { call } from '../src/soap/outgoing.js';
import { set_property } from '../src/wire/admin/properties.js';
import type { Operation } from '../src/wire/operations.js';
import type { Call } from './calls.js';

export const PASSWORD = process.env.UDDI_PASSWORD ?? generatePassword();

export function scratchFolder(defer: Defer): string {
  const path = mkdtempSync(join(tmpdir(), 'uddi-bench-'));
  defer(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Resolves once the program has printed its address. */
async function launch(args: string[], env: NodeJS.ProcessEnv = {}): Promise<{ child: ChildProcess; url: string }> {
  const child = spawn(process.execPath, args, {
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (output: Buffer) => resolve(/http:\/\/[^/]+/.exec(output.toString())?.[0] ?? ''));
    child.once('exit', () => reject(new Error(`${args.join(' ')} did not start.`)));
  });
  return { child, url };
}

async function end(child: ChildProcess | undefined): Promise<void> {
  if (child?.exitCode === null && child.kill()) await once(child, 'exit');
}

/** Resident megabytes, at their peak or now. Only Linux tells, and only while the process runs. */
export function memoryOf(child: ChildProcess | undefined, which: 'VmRSS' | 'VmHWM' = 'VmHWM'): number {
  const path = `/proc/${child?.pid ?? 0}/status`;
  const status = existsSync(path) ? readFileSync(path, 'utf8') : '';
  return (Number(new RegExp(`${which}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
}

export async function startBaseline(defer: Defer): Promise<Call> {
  const postgres = await EmbeddedPostgres.start(new DataFolder(scratchFolder(defer)), createLog('error'));
  defer(() => postgres.stop());
  const { child, url } = await launch(['--import', 'tsx', packageFile('bench/baseline-server.ts'), postgres.url]);
  defer(() => end(child));
  return {
    name: 'baseline',
    url,
    next() {
      const id = randomInt(100_000);
      return { body: String(id), needle: `row ${id}<`, isRight: (reply) => reply === `<name>row ${id}</name>` };
    },
  };
}

export class OwnRegistry {
  url = '';
  private child: ChildProcess | undefined;

  constructor(
    defer: Defer,
    readonly dataDir = scratchFolder(defer),
  ) {
    defer(() => this.stop());
  }

  /** It keeps its port from one start to the next. */
  async start(): Promise<void> {
    ({ child: this.child, url: this.url } = await launch([packageFile('dist/cli/uddi-registry.js'), 'serve'], {
      UDDI_DATA_DIR: this.dataDir,
      UDDI_HTTP_PORT: this.url === '' ? '0' : new URL(this.url).port,
      UDDI_HTTPS_PORT: '0',
      UDDI_ADMIN_PASSWORD: PASSWORD,
      UDDI_REPLICATOR_PASSWORD: PASSWORD,
      UDDI_LOG_LEVEL: 'error',
    }));
  }

  stop(): Promise<void> {
    return end(this.child);
  }

  memory(which?: 'VmRSS'): number {
    return memoryOf(this.child, which);
  }

  administer<Request, Reply>(operation: Operation<Request, Reply>, request: Request): Promise<Reply> {
    const basic = { user: 'ias_admin', password: PASSWORD };
    return call({ url: `${this.url}/uddi/admin`, basic, timeoutMs: 0 }, operation, request);
  }

  async setProperty(name: string, value: string): Promise<void> {
    await this.administer(set_property, { property: { name, value } });
  }
}
