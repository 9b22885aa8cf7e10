/** A real registry for a test: in this process, on loopback, with a database of its own. */
import { randomUUID } from 'node:crypto';
import { copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { afterAll, inject, onTestFinished } from 'vitest';
import { hashPassword } from '../../src/identity/passwords.js';
import { DataFolder, FILES } from '../../src/server/data-folder.js';
import { createLog } from '../../src/server/log.js';
import { Settings, type SettingName } from '../../src/server/settings.js';
import { startRegistry } from '../../src/server/start.js';
import { BASE_FLAGS, eventually, PASSWORDS, query, urlOfDatabase } from './basics.js';
import { leftovers } from './leftovers.js';
import { envelope, post, v2 } from './soap.js';

export type Flags = Partial<Record<SettingName, string>>;

/** A folder that is removed when the test file ends. */
export function scratchFolder() {
  const path = mkdtempSync(join(inject('scratch'), 'folder-'));
  leftovers.folders.push(path);
  return path;
}

/** A data folder that spares its registry the making of a key. */
export function folderWithKey() {
  const path = scratchFolder();
  copyFileSync(join(inject('scratch'), FILES.key), join(path, FILES.key));
  return path;
}

export function fileOf(content: string | Buffer, name = 'file.xml') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Each real node's own business has a key of its own, and so must each clone's. */
const rekeyNodeBusiness = (key: string) => `
  insert into business select '${key}', owner, operator, authorized_name, sort_name, updated_at,
    jsonb_set(body, '{businessKey}', '"${key.toUpperCase()}"') from business;
  update business_name set key = '${key}';
  update business_reference set key = '${key}';
  update node set business_key = '${key}';
  delete from business where key <> '${key}'`;

/** The URL of a new database: a clone of the seeded one, or an empty one from `template0`. */
export async function createDatabase(template = 'seeded') {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await query(inject('postgresUrl'), `create database ${name} template ${template} strategy file_copy`);
  leftovers.databases.push(name);
  const url = urlOfDatabase(inject('postgresUrl'), name);
  if (template === 'seeded') await query(url, rekeyNodeBusiness(randomUUID()));
  return url;
}

/** A copy of a database that nobody is connected to. */
export function copyOf(url: string) {
  return createDatabase(new URL(url).pathname.slice(1));
}

/** Speaks UDDI v2 to the registry at a URL. */
export class Soap {
  constructor(readonly url: string) {}

  inquire(call: string, content = '', attributes = '') {
    return post(`${this.url}/uddi/inquiry`, envelope(v2(call, content, attributes)));
  }

  publish(call: string, content = '', attributes = '', headers = {}) {
    return post(`${this.url}/uddi/publishing`, envelope(v2(call, content, attributes)), headers);
  }

  /** Returns a function that makes publishing calls as the user, and has the token as a property. */
  async logIn(user = 'uddi_publisher', password: string = PASSWORDS[user] ?? 'secret') {
    const token = (await this.publish('get_authToken', '', `userID="${user}" cred="${password}"`)).ok.one('//authInfo');
    const send = (call: string, content = '') => this.publish(call, `<authInfo>${token}</authInfo>${content}`);
    return Object.assign(send, { token });
  }
}

export class TestRegistry extends Soap {
  private constructor(
    readonly running: Awaited<ReturnType<typeof startRegistry>>,
    readonly databaseUrl: string,
    /** Every line logged so far. */
    readonly logged: string[],
  ) {
    super(running.urls.http);
  }

  /** The caller stops it. Most tests want `registryForFile` or `registryForTest`. */
  static async start(flags: Flags = {}) {
    const databaseUrl = flags.databaseUrl ?? (await createDatabase());
    const dataDir = flags.dataDir ?? folderWithKey();
    const logged: string[] = [];
    const sink = new Writable({
      write(chunk, _encoding, done) {
        logged.push(String(chunk));
        if (String(chunk).includes('The request failed.')) process.stderr.write(chunk);
        done();
      },
    });
    const settings = new Settings({ ...BASE_FLAGS, ...flags, databaseUrl, dataDir });
    return new TestRegistry(await startRegistry(settings, createLog('debug', sink)), databaseUrl, logged);
  }

  get httpsUrl() {
    return this.running.urls.https;
  }

  get folder() {
    return new DataFolder(this.running.dataDir);
  }

  sql(text: string, values?: unknown[]) {
    return query(this.databaseUrl, text, values);
  }

  /** Adds a user whose password is `secret`, and logs in. */
  async newPublisher(name = `user-${randomUUID()}`, groups = ['uddipublisher', 'uddi_unlimited_quota_group']) {
    await this.sql('insert into account (name, authorized_name, groups, password_hash) values ($1, $1, $2, $3)', [
      name,
      groups,
      await (SECRET_HASH ??= hashPassword('secret')),
    ]);
    return Object.assign(await this.logIn(name), { user: name });
  }

  /** Sets properties by their short names, and waits until they hold. */
  async setProperties(properties: Record<string, string>) {
    for (const entry of Object.entries(properties)) {
      await this.sql('insert into property values ($1, $2) on conflict (name) do update set value = $2', entry);
    }
    const [{ revision }] = await this.sql(
      "update node set revision = revision + 1 returning revision, pg_notify('uddi', 'node ')",
    );
    await eventually(() => {
      if (!this.logged.some((line) => line.includes(`"revision":"${revision}"`))) throw new Error('Not reloaded yet.');
    });
  }

  stop() {
    return this.running.stop();
  }
}

let SECRET_HASH: Promise<string> | undefined;

/** For the top of a test file, or of a `describe`. */
export async function registryForFile(flags: Flags = {}) {
  const registry = await TestRegistry.start(flags);
  afterAll(() => registry.stop());
  return registry;
}

/** For the inside of one test. */
export async function registryForTest(flags: Flags = {}) {
  const registry = await TestRegistry.start(flags);
  onTestFinished(() => registry.stop());
  return registry;
}
