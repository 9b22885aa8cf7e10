/** What release 0.1.0 stored opens whole. docs/architecture.md says how the fixtures are made. */
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DataFolder } from '../../src/server/data-folder.js';
import { EmbeddedPostgres, runningDatabaseUrl } from '../../src/server/embedded/postgres.js';
import { createLog } from '../../src/server/log.js';
import { RANKED_TABLES } from '../../src/store/entities/tables.js';
import { packageFile } from '../../src/support/package-files.js';
import { uddiadminOk } from '../support/admin.js';
import { eventually, query } from '../support/basics.js';
import { launch, run, serveArguments, serveForTest, whenReady } from '../support/processes.js';
import { folderWithKey, registryForFile, registryForTest, type Flags, type Soap } from '../support/registry.js';
import { assertion, business, keys, keysIn, reference, tModel } from '../support/xml.js';
import { inquire, name, qualifiers, tag } from '../v3/support.js';
import { asReleasedAdmin, expectReleasedReplies, expectReleasedReports, RELEASED } from './as-released.js';
import { fixture } from './fixtures.js';
import { releasedDatabase, releasedDataFolder } from './released-data.js';

/** The fixtures' audit entries grow older every day. */
const FLAGS = { auditDays: '0', logLevel: 'info' };

const logIn = (registry: Soap, user: string) => registry.logIn(user, RELEASED.passwords[user]);

const upgraded = await registryForFile({ ...FLAGS, databaseUrl: await releasedDatabase() });
const restored = await registryForFile(FLAGS);
await uddiadminOk(restored, '-restore', fixture('registry.backup'));
// Its peer is gone.
await asReleasedAdmin(restored.url, ['-resumePublishing']);

describe('an external database', () => {
  test('answers as it did, to the tokens that it gave out', () => expectReleasedReplies(upgraded.url));

  test('keeps all that an administrator set', () => expectReleasedReports(upgraded.url));

  test('is upgraded once, which the log tells', async () => {
    expect(upgraded.logged.join('')).toMatch(/"007-.*Upgrading the schema[^]*"rows":[^]*The content is upgraded/);
    const second = await registryForTest({ ...FLAGS, databaseUrl: upgraded.databaseUrl });
    expect(second.logged.join('')).not.toMatch(/upgrad/i);
  });
});

describe('a backup', () => {
  test('answers as its registry did, to the same passwords', async () => {
    const tokens = {};
    for (const user of ['uddi_publisher', 'partner', 'ias_admin']) tokens[user] = (await logIn(restored, user)).token;
    await expectReleasedReplies(restored.url, tokens);
  });

  test('keeps all that an administrator set', () => expectReleasedReports(restored.url));

  test('is indexed just as the upgraded database is', async () => {
    for (const table of [...Object.values(RANKED_TABLES).flat(), 'discovery_url', 'value_set_value']) {
      // Canonical tModels have the time of the upgrade.
      const rows = `select (to_jsonb(t) - 'updated_at')::text as item from ${table} t order by 1`;
      expect(await upgraded.sql(rows), table).toEqual(await restored.sql(rows));
    }
  });
});

describe.each([
  ['an upgraded database', upgraded],
  ['a restored backup', restored],
])('%s', (_what, registry) => {
  test('says in the log which projections it dropped', () => {
    expect(registry.logged.join('')).toMatch(/"businessKey":"7841AC82-[^\n]*listed twice/);
  });

  test('shows every business and tModel to v3 clients, in replies that the v3 schema allows', async () => {
    for (const [kind, table] of [
      ['business', 'business'],
      ['tModel', 'tmodel where not hidden'],
    ] as const) {
      const found = await inquire(registry, `find_${kind}`, qualifiers('approximateMatch') + name('%'));
      const asked = found.ok.all(`//${kind}Info/@${kind}Key`).map((key) => tag(`${kind}Key`, key));
      expect(asked).toHaveLength((await registry.sql(`select from ${table}`)).length);
      const details = await inquire(registry, `get_${kind}Detail`, asked.join(''));
      expect(details.ok.all(`//${kind}Detail/*/@${kind}Key`)).toHaveLength(asked.length);
    }
  });

  test("keeps an operator's own types, and brings back no value set that was removed", async () => {
    const publish = await logIn(registry, 'uddi_publisher');
    const typed = (value: string) =>
      tModel('typed', {
        more: `<categoryBag>${reference('uuid:C1ACF26D-9672-4404-9D70-39B756E62AB4', value)}</categoryBag>`,
      });
    expect((await publish('save_tModel', typed('houseStyle'))).code).toBe('E_success');
    expect((await publish('save_tModel', typed('noSuchType'))).code).toBe('E_invalidValue');
    expect(JSON.stringify(await asReleasedAdmin(registry.url, ['-getTaxonomies']))).not.toContain('naics:2017');
  });

  test('takes new changes, and journals them after the old', async () => {
    const [{ last }] = await registry.sql('select max(local_usn) as last from journal');
    const publish = await logIn(registry, 'uddi_publisher');
    const old = (await registry.inquire('find_business', '<name>Acme (old)</name>')).one('//@businessKey');
    const added = keysIn(await publish('save_business', business('After the upgrade'))).business;
    expect((await publish('add_publisherAssertions', assertion(old, added))).code).toBe('E_success');
    expect((await publish('get_publisherAssertions')).all('//toKey').at(-1)).toBe(added);
    expect((await publish('delete_business', keys('business', old))).code).toBe('E_success');
    const records = await registry.sql('select record from journal where local_usn > $1 order by local_usn', [last]);
    expect(records.map(({ record }) => record).join()).toMatch(
      new RegExp(`After the upgrade.*changeRecordDelete>.*${old}`, 's'),
    );
  });
});

test('a data folder answers as it did, and uddiadmin finds its password there', async () => {
  const dataDir = await releasedDataFolder();
  const server = await serveForTest({ ...FLAGS, dataDir });
  await expectReleasedReplies(server.url);
  await expectReleasedReports(server.url);
  const { stdout } = await run('uddiadmin', ['-getUsers'], { env: { UDDI_DATA_DIR: dataDir } });
  expect(stdout).toContain('partner');
});

describe('the next start finishes an upgrade that was killed', () => {
  function start(flags: Flags) {
    const started = launch(process.execPath, [
      packageFile('dist/cli/uddi-registry.js'),
      ...serveArguments({ ...FLAGS, ...flags }),
    ]);
    onTestFinished(async () => {
      started.child.kill();
      await started.finished;
    });
    return started;
  }

  const untilWaiting = (url: string, sessions: number) =>
    eventually(async () => {
      const waiting = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
      expect(await query(url, waiting)).toHaveLength(sessions);
    });

  /** Each lock stops the upgrade when it has done a part of that step. */
  test.each([
    ['the schema', 'lock table business in share mode'],
    ['the content', 'select from value_set_value for update'],
  ])('amid %s, even while the killed session lingers', async (step, lock) => {
    const databaseUrl = await releasedDatabase();
    const holder = new pg.Client(databaseUrl);
    await holder.connect();
    onTestFinished(() => holder.end());
    await holder.query(`begin; ${lock}`);
    const killed = start({ databaseUrl, dataDir: folderWithKey() });
    await untilWaiting(databaseUrl, 1);
    killed.child.kill('SIGKILL');
    const { stderr } = await killed.finished;
    expect(stderr.match(/Upgrading the (schema|content)|is upgraded/g)?.at(-1)).toBe(`Upgrading ${step}`);

    const next = whenReady(start({ databaseUrl, dataDir: folderWithKey() }));
    await untilWaiting(databaseUrl, 2);
    await holder.query('rollback');
    await expectReleasedReplies((await next).url);
  });

  test('in a data folder, whose PostgreSQL is left running', async () => {
    const dataDir = await releasedDataFolder();
    const folder = new DataFolder(dataDir);
    // No lock can be held before the database starts. A sequence is not rolled back, so this stalls only once.
    const postgres = await EmbeddedPostgres.start(folder, createLog('error'));
    await query(
      postgres.url,
      `create sequence stalls;
      create function stall() returns trigger language plpgsql as $$
        begin perform pg_sleep(600) where nextval('stalls') = 1; return null; end $$;
      create trigger stall after update on value_set_value execute function stall()`,
    ).finally(() => postgres.stop());

    const killed = start({ dataDir });
    await eventually(async () => {
      const url = (await runningDatabaseUrl(folder)) ?? expect.fail('It has not started.');
      expect(await query(url, "select from pg_stat_activity where wait_event = 'PgSleep'")).toHaveLength(1);
    });
    killed.child.kill('SIGKILL');
    expect((await killed.finished).stderr).not.toContain('is upgraded');
    await expectReleasedReplies((await serveForTest({ ...FLAGS, dataDir })).url);
  });
});
