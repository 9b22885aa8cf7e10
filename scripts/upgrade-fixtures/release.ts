/** The built commands of a checkout, run on a data folder as a user runs them. */
import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import pg from 'pg';
import { matches, message, post } from '../../bench/target.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { runningDatabaseUrl } from '../../src/server/embedded/postgres.js';

export const REPLICATOR_PASSWORD = 'replicator-secret';
const COMMIT = 'e4c9240';

export function releasedCheckout(path = '.'): string {
  if (execFileSync('git', ['-C', path, 'rev-parse', 'HEAD'], { encoding: 'utf8' }).startsWith(COMMIT)) {
    return resolve(path);
  }
  throw new Error(`${resolve(path)} is not a checkout of ${COMMIT}. Name one that has been built.`);
}

export interface Publisher {
  (call: string, ...content: string[]): Promise<string>;
  token: string;
}

export class Release {
  readonly folder: DataFolder;
  urls = { http: '', https: '' };
  private child: ChildProcess | undefined;

  constructor(
    readonly checkout: string,
    dataDir: string,
  ) {
    this.folder = new DataFolder(dataDir);
  }

  /** Resolves once it serves. */
  async start(onLog: (line: string) => void = () => undefined): Promise<void> {
    const env = { ...this.env, UDDI_HTTP_PORT: '0', UDDI_HTTPS_PORT: '0' };
    const child = (this.child = spawn(process.execPath, [this.command('uddi-registry'), 'serve'], { env }));
    let last = '';
    createInterface(child.stderr).on('line', (line) => onLog((last = line)));
    await new Promise<void>((serving, reject) => {
      createInterface(child.stdout).on('line', (line) => {
        this.urls.http = /http:\/\/[^/]+/.exec(line)?.[0] ?? this.urls.http;
        this.urls.https = /https:\/\/[^/]+/.exec(line)?.[0] ?? this.urls.https;
        if (line.includes('Passwords')) serving();
      });
      child.once('close', () => reject(new Error(`The registry of ${this.checkout} did not start: ${last}`)));
    });
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    if (this.child?.kill(signal)) await once(this.child, 'exit');
  }

  async uddiadmin(...args: string[]): Promise<string> {
    const options = { env: this.env, maxBuffer: 2 ** 26 };
    return (await promisify(execFile)(process.execPath, [this.command('uddiadmin'), ...args], options)).stdout;
  }

  async logIn(user: string, password = this.folder.firstPasswords().get(user) ?? ''): Promise<Publisher> {
    const url = `${this.urls.http}/uddi/publishing`;
    const reply = await post(url, message('get_authToken', '', ` userID="${user}" cred="${password}"`));
    const [token = ''] = matches(reply, /authInfo>([^<]+)<\//g);
    const send = (call: string, ...content: string[]): Promise<string> =>
      post(url, message(call, `<authInfo>${token}</authInfo>${content.join('')}`));
    return Object.assign(send, { token });
  }

  async sql<Row extends pg.QueryResultRow>(text: string): Promise<Row[]> {
    const connectionString = await runningDatabaseUrl(this.folder);
    if (!connectionString) throw new Error(`No database runs in ${this.folder.path}.`);
    const client = new pg.Client({ connectionString });
    await client.connect();
    try {
      return (await client.query<Row>(text)).rows;
    } finally {
      await client.end();
    }
  }

  private get env(): NodeJS.ProcessEnv {
    return { PATH: process.env.PATH, UDDI_DATA_DIR: this.folder.path, UDDI_REPLICATOR_PASSWORD: REPLICATOR_PASSWORD };
  }

  private command(name: string): string {
    return join(this.checkout, `dist/cli/${name}.js`);
  }
}
