/** The files in the data folder. `uddiadmin` reads some of them to find the registry beside it. */
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf } from '../model/errors.js';
import { StartError } from './start-error.js';

export const FILES = {
  /** `user=password` lines, for the accounts whose first password was generated. */
  passwords: 'passwords.txt',
  /** The address of the process that last started here. */
  url: 'url.txt',
  certificate: 'tls-cert.pem',
  /** The private key, followed by the certificate. */
  key: 'tls-key.pem',
  database: 'postgres',
  databasePassword: 'postgres-password.txt',
  databaseLog: 'postgres.log',
  /** Locked by the registry that runs the embedded database. */
  registryLock: 'registry.lock',
  /** Locked by PostgreSQL's own processes, which outlive a registry that is killed. It holds the server's pid and port. */
  databaseLock: 'postgres.lock',
} as const;

type FileName = keyof typeof FILES;

/** PostgreSQL's log grows by files of 16 MB, and it stops when it cannot make one. */
const LEAST_ROOM = 16 * 2 ** 20;

export class DataFolder {
  constructor(readonly path: string) {}

  create(): void {
    try {
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      accessSync(this.path, constants.W_OK);
    } catch (error) {
      throw new StartError(
        `The data folder ${this.path} cannot be written (${messageOf(error)}); set UDDI_DATA_DIR to one that can.`,
      );
    }
  }

  get diskIsFull(): boolean {
    try {
      const { blocks, bavail, bsize } = statfsSync(this.path);
      return blocks > 0 && bavail * bsize < LEAST_ROOM;
    } catch {
      return false;
    }
  }

  fullDiskError(): StartError {
    return new StartError(`The disk that holds ${this.path} is full; free some space on it.`);
  }

  pathOf(file: FileName): string {
    return join(this.path, FILES[file]);
  }

  read(file: FileName): string | undefined {
    try {
      return readFileSync(this.pathOf(file), 'utf8');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  /** For a command that may be run by a user who cannot read the folder. */
  peek(file: FileName): string | undefined {
    try {
      return this.read(file);
    } catch {
      return undefined;
    }
  }

  write(file: FileName, content: string): void {
    renameSync(this.draft(content), this.pathOf(file));
  }

  /** The file's content, made first if need be. Of processes that make it together, one wins. */
  async readOrMake(file: FileName, make: () => string | Promise<string>): Promise<string> {
    const existing = this.read(file);
    if (existing !== undefined) return existing;
    const draft = this.draft(await make());
    try {
      linkSync(draft, this.pathOf(file));
    } catch (error) {
      // Some file systems have no hard links.
      if (codeOf(error) !== 'EEXIST') renameSync(draft, this.pathOf(file));
    }
    rmSync(draft, { force: true });
    return readFileSync(this.pathOf(file), 'utf8');
  }

  firstPasswords(): Map<string, string> {
    const lines = (this.peek('passwords') ?? '').matchAll(/^([^#\r\n][^\r\n]*?)=(.*?)\r?$/gm);
    return new Map([...lines].map(([, user = '', password = '']) => [user.trim(), password]));
  }

  keepPassword(user: string, password: string): void {
    const passwords = this.firstPasswords().set(user, password);
    this.write('passwords', [...passwords].map((entry) => `${entry.join('=')}\n`).join(''));
  }

  /** A file is written whole under another name first, so that a crash never leaves half of one. */
  private draft(content: string): string {
    const path = join(this.path, `.${randomUUID()}`);
    try {
      writeFileSync(path, content, { mode: 0o600, flush: true });
    } catch (error) {
      rmSync(path, { force: true });
      throw codeOf(error) === 'ENOSPC' ? this.fullDiskError() : error;
    }
    return path;
  }
}
