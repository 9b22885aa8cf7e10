/** A private PostgreSQL in the data folder: loopback only, on a port of its own, behind a generated password. */
import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { generatePassword } from '../../identity/passwords.js';
import type { DataFolder } from '../data-folder.js';
import { portOf } from '../listeners.js';
import { StartError } from '../start-error.js';
import { isListening, lockFolder } from './folder-lock.js';
import { findPrograms, type Programs } from './programs.js';

const HOST = '127.0.0.1';
const USER = 'uddi';
const POLL_MS = 20;
/** The sessions of a server that was killed take a moment to notice, and a new one will not start beside them. */
const START_ATTEMPTS = 10;

const CONFIGURATION = {
  listen_addresses: HOST,
  unix_socket_directories: '',
  max_connections: 200,
  shared_buffers: '512MB',
  max_wal_size: '2GB',
  random_page_cost: 1.1,
  autovacuum_naptime: '10s',
  // Statements and their parameters hold users' data, which does not belong in a log.
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
  log_checkpoints: 'off',
};

function readPidFile(folder: DataFolder): { pid: number; port: number; ready: boolean } | undefined {
  try {
    const lines = readFileSync(join(folder.pathOf('database'), 'postmaster.pid'), 'utf8').split('\n');
    return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
  } catch {
    return undefined;
  }
}

function urlFor(password: string, port: number): string {
  return `postgres://${USER}:${password}@${HOST}:${port}/postgres?sslmode=disable`;
}

/** The URL of the embedded database in a folder, if it is running. */
export async function runningDatabaseUrl(folder: DataFolder): Promise<string | undefined> {
  const port = readPidFile(folder)?.port;
  const password = folder.read('databasePassword');
  return port && password && (await isListening({ host: HOST, port })) ? urlFor(password, port) : undefined;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const port = portOf(probe);
  await once(probe.close(), 'close');
  return port;
}

export class EmbeddedPostgres {
  private port = 0;
  private server: ChildProcess | undefined;
  private stopping = false;

  private constructor(
    private readonly folder: DataFolder,
    private readonly log: Logger,
    private readonly lock: Server,
    private readonly programs: Programs,
    private readonly password: string,
  ) {}

  static async start(folder: DataFolder, log: Logger): Promise<EmbeddedPostgres> {
    const lock = await lockFolder(folder.path);
    try {
      const password = await folder.readOrMake('databasePassword', generatePassword);
      const postgres = new EmbeddedPostgres(folder, log, lock, findPrograms(), password);
      if (!existsSync(folder.pathOf('database'))) postgres.initialise();
      postgres.claimFiles();
      await postgres.stopOrphan();
      await postgres.launch(freePort);
      return postgres;
    } catch (error) {
      lock.close();
      throw error;
    }
  }

  get url(): string {
    return urlFor(this.password, this.port);
  }

  async stop(): Promise<void> {
    this.stopping = true;
    const { server } = this;
    if (server) await Promise.all([once(server, 'exit'), this.shutDown()]);
    await once(this.lock.close(), 'close');
  }

  /**
   * The child enters the folder before it gives up root, and then knows it as /proc/self/cwd. So the folder may lie
   * inside one that only root can enter.
   */
  private inside(cwd: string): [dataDir: string, options: SpawnOptions] {
    const { user } = this.programs;
    const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C' };
    return [user && process.platform === 'linux' ? '/proc/self/cwd' : cwd, { cwd, env, ...user }];
  }

  /** Made under another name and then renamed, so that an interrupted first start leaves nothing half made. */
  private initialise(): void {
    const draft = `${this.folder.pathOf('database')}-${process.pid}.new`;
    rmSync(draft, { recursive: true, force: true });
    mkdirSync(draft, { mode: 0o700 });
    const { user, bin } = this.programs;
    if (user) chownSync(draft, user.uid, user.gid);
    const [dataDir, options] = this.inside(draft);
    const run = (program: string, args: string[], input = ''): void => {
      const { status, stderr, error } = spawnSync(join(bin, program), args, { ...options, input, encoding: 'utf8' });
      if (status === 0) return;
      rmSync(draft, { recursive: true, force: true });
      const cause = error?.message ?? stderr.trim().replace(/\s+/g, ' ');
      throw new StartError(`The embedded PostgreSQL could not be set up (${cause}); mend that, or set DATABASE_URL.`);
    };
    run('initdb', ['-D', dataDir, '-U', USER, '--encoding=UTF8', '--locale=C', '--auth=reject']);
    run('postgres', ['--single', '-D', dataDir, 'postgres'], `alter role ${USER} password '${this.password}'\n`);
    writeFileSync(
      join(draft, 'pg_hba.conf'),
      `host all all ${HOST}/32 scram-sha-256\nhost replication all ${HOST}/32 scram-sha-256\n`,
      { flush: true },
    );
    renameSync(draft, this.folder.pathOf('database'));
  }

  /** A folder that root copied or restored belongs to root, and PostgreSQL wants it to be its own. */
  private claimFiles(): void {
    const { user } = this.programs;
    const path = this.folder.pathOf('database');
    if (user && statSync(path).uid !== user.uid) spawnSync('chown', ['-R', `${user.uid}:${user.gid}`, path]);
  }

  /** After a kill -9 of the registry, its database is still running. A copied folder's pid file names another's. */
  private async stopOrphan(): Promise<void> {
    const path = this.folder.pathOf('database');
    const orphan = readPidFile(this.folder);
    if (orphan && (await this.isServing(orphan))) {
      await this.shutDown();
      for (let waited = 0; waited < 60_000 && readPidFile(this.folder); waited += POLL_MS) await sleep(POLL_MS);
    }
    rmSync(join(path, 'postmaster.pid'), { force: true });
  }

  private async isServing({ pid, port }: { pid: number; port: number }): Promise<boolean> {
    if (process.platform !== 'linux') return port > 0 && (await isListening({ host: HOST, port }));
    try {
      const [theirs, ours] = [statSync(`/proc/${pid}/cwd`), statSync(this.folder.pathOf('database'))];
      return (
        theirs.ino === ours.ino && theirs.dev === ours.dev && readFileSync(`/proc/${pid}/comm`, 'utf8') === 'postgres\n'
      );
    } catch {
      return false;
    }
  }

  private async shutDown(): Promise<void> {
    const [dataDir, options] = this.inside(this.folder.pathOf('database'));
    const control = spawn(join(this.programs.bin, 'pg_ctl'), ['stop', '-D', dataDir, '--mode=fast', '--no-wait'], {
      ...options,
      stdio: 'ignore',
    });
    await once(control, 'exit');
    // It has not written its pid file yet.
    if (control.exitCode !== 0) this.server?.kill('SIGINT');
  }

  private async launch(choosePort: () => number | Promise<number>): Promise<void> {
    for (let attempt = 0; attempt < START_ATTEMPTS && !this.stopping; attempt++) {
      this.port = await choosePort();
      if (await this.spawnServer()) return;
      await sleep(300);
    }
    throw new StartError(`The embedded PostgreSQL did not start; ${this.folder.pathOf('databaseLog')} says why.`);
  }

  private async spawnServer(): Promise<boolean> {
    if (this.stopping) return false;
    const [dataDir, options] = this.inside(this.folder.pathOf('database'));
    const settings = Object.entries({ ...CONFIGURATION, port: this.port }).map(([name, value]) => `--${name}=${value}`);
    const output = openSync(this.folder.pathOf('databaseLog'), 'a', 0o600);
    // Detached, so that Ctrl-C reaches only the registry, which first finishes its requests.
    const server = spawn(join(this.programs.bin, 'postgres'), ['-D', dataDir, ...settings], {
      ...options,
      detached: true,
      stdio: ['ignore', output, output],
    });
    closeSync(output);
    this.server = server;
    server.once('exit', () => (this.server = undefined)).once('error', () => (this.server = undefined));
    while (this.server === server) {
      const state = readPidFile(this.folder);
      if (state?.ready && state.pid === server.pid) {
        server.once('exit', () => void this.restart());
        return true;
      }
      await sleep(POLL_MS);
    }
    return false;
  }

  /** On the same port, where the pool will find it again. */
  private async restart(): Promise<void> {
    if (this.stopping) return;
    this.log.error({ messageNumber: 'WUR-00108' }, 'The embedded PostgreSQL stopped, and is being started again.');
    await this.launch(() => this.port).catch(() => this.restart());
  }
}
