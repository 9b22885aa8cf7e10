/** A private PostgreSQL in the data folder: loopback only, on a port of its own, behind a generated password. */
import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { generatePassword } from '../../identity/passwords.js';
import type { DataFolder } from '../data-folder.js';
import { portOf } from '../listeners.js';
import { StartError } from '../start-error.js';
import { FileLock } from './file-lock.js';
import { lockFolder } from './folder-lock.js';
import {
  HOST,
  isInSight,
  NAP_SECONDS,
  pidFileOf,
  readPidFile,
  runningDatabaseUrl,
  showsLife,
  urlFor,
  USER,
  type Postmaster,
} from './pid-file.js';
import { findPrograms, type Programs } from './programs.js';

export { runningDatabaseUrl };

const POLL_MS = 20;
const SHUTDOWN_MS = 60_000;
/** How long the sessions of a server that was killed may take to notice. */
const LINGER_MS = 5000;
/** The sessions of a server that was killed take a moment to notice, and a new one will not start beside them. */
const START_ATTEMPTS = 10;

const CONFIGURATION = {
  listen_addresses: HOST,
  unix_socket_directories: '',
  max_connections: 200,
  shared_buffers: '512MB',
  max_wal_size: '2GB',
  random_page_cost: 1.1,
  autovacuum_naptime: `${NAP_SECONDS}s`,
  // Statements and their parameters hold users' data, which does not belong in a log.
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
  log_checkpoints: 'off',
};

async function comesTrue(limitMs: number, check: () => boolean | Promise<boolean>): Promise<boolean> {
  for (let waited = 0; !(await check()); waited += POLL_MS) {
    if (waited >= limitMs) return false;
    await sleep(POLL_MS);
  }
  return true;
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
    private readonly unlockFolder: () => Promise<void>,
    private readonly lock: FileLock,
    private readonly programs: Programs,
    private readonly password: string,
  ) {}

  static async start(folder: DataFolder, log: Logger): Promise<EmbeddedPostgres> {
    const unlockFolder = await lockFolder(folder, log);
    let lock: FileLock | undefined;
    try {
      lock = new FileLock(folder.pathOf('databaseLock'));
      const password = await folder.readOrMake('databasePassword', generatePassword);
      const postgres = new EmbeddedPostgres(folder, log, unlockFolder, lock, findPrograms(), password);
      if (!existsSync(folder.pathOf('database'))) postgres.initialise();
      postgres.claimFiles();
      await postgres.clearTheWay();
      await postgres.launch(freePort);
      return postgres;
    } catch (error) {
      lock?.close();
      await unlockFolder();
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
    this.lock.close();
    await this.unlockFolder();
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

  /**
   * After a kill -9 of the registry, its database is still running, and is stopped here. A pid file is removed only
   * once its server is known to be gone: pids repeat, and mean nothing in another container or in a copied folder.
   */
  private async clearTheWay(): Promise<void> {
    const { folder, lock } = this;
    const earlier = readPidFile(folder);
    const isFree = await lock.tryTake();
    const isAlive = earlier && (!isFree || (await runningDatabaseUrl(folder)) !== undefined);
    if (isAlive && isInSight(earlier)) {
      await this.shutDown();
      if (!(await comesTrue(SHUTDOWN_MS, () => !readPidFile(folder) || !isInSight(earlier)))) throw this.inUse();
    } else if (isAlive && isFree) throw this.inUse();
    if (!isFree && !(await comesTrue(LINGER_MS, () => lock.tryTake()))) throw this.inUse();
    const left = readPidFile(folder);
    if (left && !this.hadTheLock(left)) {
      this.log.warn('An earlier PostgreSQL left its pid file. Learning whether it still runs takes a moment.');
      if (await showsLife(folder)) throw this.inUse();
    }
    rmSync(pidFileOf(folder), { force: true });
  }

  /** If so, the lock being free proves it gone. Windows hands no lock on to a child. */
  private hadTheLock({ pid, port }: Postmaster): boolean {
    if (process.platform === 'win32' || this.lock.failure !== undefined) return false;
    return this.folder.read('databaseLock') === `${pid} ${port}\n`;
  }

  private noteLockHolder(pid = 0): void {
    try {
      // In place, so that it needs no new block on a full disk.
      ftruncateSync(this.lock.descriptor, writeSync(this.lock.descriptor, `${pid} ${this.port}\n`, 0));
    } catch (err) {
      this.log.warn({ err }, 'The lock file could not be written, so a start after a crash will take longer.');
    }
  }

  private inUse(): StartError {
    return new StartError(
      `The data folder ${this.folder.path} is in use by a PostgreSQL that cannot be stopped from here, as in another container; stop that one, or set UDDI_DATA_DIR to another folder.`,
    );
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
    if (this.folder.diskIsFull) throw this.folder.fullDiskError();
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
      // The server and each of its sessions inherit the lock, which so lasts until the last of them has ended.
      stdio: ['ignore', output, output, this.lock.descriptor],
    });
    closeSync(output);
    this.noteLockHolder(server.pid);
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
    const why = this.folder.diskIsFull ? ' Its disk is full.' : '';
    this.log.error(
      { messageNumber: 'WUR-00108' },
      `The embedded PostgreSQL stopped, and is being started again.${why}`,
    );
    await this.launch(() => this.port).catch(() => this.restart());
  }
}
