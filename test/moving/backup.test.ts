import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { BACKED_UP_TABLES, LEFT_OUT_TABLES } from '../../src/store/node/backup.js';
import { inconsistencies } from '../faults/consistency.js';
import { configuration, contentOf, enrol } from '../replication/support.js';
import { filter, subscriber } from '../subscription/support.js';
import { setProperties, uddiadmin, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { basicHeader, PASSWORDS } from '../support/basics.js';
import { run, serveForTest } from '../support/processes.js';
import { fileOf, registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { request } from '../support/soap.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
} from '../support/xml.js';
import { name } from '../v3/support.js';

async function backUp(registry) {
  const path = join(scratchFolder(), 'registry.backup');
  await uddiadminOk(registry, '-backup', path);
  return path;
}

const linesOf = (path: string) => gunzipSync(readFileSync(path)).toString().trimEnd().split('\n');
const backupOf = (lines: string[]) => gzipSync(`${lines.join('\n')}\n`);

/** Something of everything that a backup holds. */
async function fill(registry) {
  await setProperties(registry, { defaultLang: 'sv', businessEntityURLPrefix: 'https://uddi.example/inquiry' });
  await uddiadminOk(registry, '-setRoleQuotaLimits', 'roomy', '5', '5', '5', '5', '5');
  await uddiadminOk(registry, '-addUser', 'åsa', '-password', 'secret', '-groups', 'uddipublisher,roomy');
  const [mine, theirs] = [await registry.logIn('åsa'), await registry.logIn()];
  const checked = element(
    'categoryBag',
    ...['categorization', 'checked'].map((type) => reference(CANONICAL.types, type)),
  );
  const { tModels } = keysIn(await mine('save_tModel', tModel('Colours', { more: checked }) + tModel('Retired')));
  await uddiadminOk(registry, '-loadTaxonomy', tModels[0], fileOf('007|Red|007\n008|Crimson|007\n'));
  await setProperties(registry, { categoryValidationTModelKeys: tModels[0] });
  const services = [service('Painting', { bindings: [binding('https://paint.example/', { tModels })] })];
  const more = element('categoryBag', reference(tModels[0], '008'));
  const paint = keysIn(await mine('save_business', business('Färg \\u0000 "AB" 🎨', { services, more })));
  const shop = keysIn(
    await theirs('save_business', business('Shop', { services: [projection(paint.service, paint.business)] })),
  );
  expect((await mine('add_publisherAssertions', assertion(paint.business, shop.business))).code).toBe('E_success');
  expect((await mine('delete_tModel', keys('tModel', tModels[1]))).code).toBe('E_success');
  await uddiadminOk(
    registry,
    '-setOperationalInfo',
    '-businessKey',
    paint.business,
    '-newTime',
    '2002-12-01 00:00:00.123456',
  );
  await subscriber(registry, mine).subscribe(filter('find_business', name('Shop')));
  await enrol(registry, 'a', configuration({ a: { url: 'https://a.example' } }), { 'scheduler.status': '0' });
  // A node that journals in v2 records takes no named key from a publisher.
  await registry.sql("insert into key_name values (gen_random_uuid(), 'uddi:gone.example:key')");
  // What only a node with peers comes by.
  await registry.sql(`
    insert into usn_gap values (1, 2);
    insert into contract_document values ('0', 4, '<a/>');
    insert into contract_version values ('service', gen_random_uuid(), 1, now(), 'åsa', 0, '{}', '{main.wsdl}', '{0}', '[]');
    insert into contract_operation values ('service', gen_random_uuid(), 0, 'Paint', '{}');
    insert into found_record values ('a', 1, '<changeRecord/>');
    insert into dormant_assertion select from_key, gen_random_uuid(), tmodel_key, key_name, key_value, true, false from assertion`);
}

async function tablesOf(registry) {
  const tables = {};
  for (const table of [...BACKED_UP_TABLES, ...LEFT_OUT_TABLES.slice(0, LEFT_OUT_TABLES.indexOf('token'))]) {
    // A restore is audited, skips USNs and warns subscribers.
    const own = { audit: "where action not in ('backup', 'restore')", usn_gap: 'where after_usn = 1' }[table] ?? '';
    tables[table] = await registry.sql(
      `select to_jsonb(t) - '{revision, restored_at_usn, flushed_at, info, services}'::text[] as row from ${table} t ${own} order by 1`,
    );
  }
  return tables;
}

const source = await registryForFile();
await fill(source);
// The search index would otherwise do this at some moment after the backup.
await source.sql('select settle_changes()');
const backup = await backUp(source);

test('every table is either backed up or known to be left out', async () => {
  const tables = await source.sql(
    "select tablename from pg_tables where schemaname = 'public' and tablename !~ 'migrations'",
  );
  expect(tables.map(({ tablename }) => tablename).sort()).toEqual([...BACKED_UP_TABLES, ...LEFT_OUT_TABLES].sort());
});

test("a backup, restore and compare leaves no difference, and the backup's passwords hold", async () => {
  const target = await registryForTest();
  const stale = await target.logIn();
  const { stdout, stderr } = await uddiadmin(target, '-restore', backup);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('Restored the backup of'),
    expect.stringContaining('passwords.txt'),
  ]);
  const tables = await tablesOf(source);
  for (const table of BACKED_UP_TABLES) expect(tables[table], table).not.toEqual([]);
  expect(await tablesOf(target)).toEqual(tables);
  expect(await contentOf(target)).toEqual(await contentOf(source));
  expect(await inconsistencies(target.databaseUrl)).toEqual([]);
  expect((await stale('get_registeredInfo')).code).toBe('E_authTokenRequired');
  expect((await (await target.logIn('åsa'))('get_assertionStatusReport')).one('//@completionStatus')).toBe(
    'status:toKey_incomplete',
  );
  expect(statSync(backup).mode & 0o777).toBe(0o600);
});

test('a backup moves a registry out of its embedded database, and it goes on publishing', async () => {
  const [embedded, external] = [await serveForTest(), await registryForTest()];
  const { businesses } = keysIn(await (await embedded.logIn())('save_business', business('One') + business('Two')));
  expect(
    (await (await embedded.logIn())('add_publisherAssertions', assertion(businesses[0], businesses[1]))).code,
  ).toBe('E_success');
  await uddiadminOk(external, '-restore', await backUp(embedded));
  const publisher = await external.logIn();
  expect((await publisher('add_publisherAssertions', assertion(businesses[1], businesses[0]))).code).toBe('E_success');
  expect((await publisher('get_publisherAssertions')).all('//fromKey')).toEqual(businesses);
});

test('a backup taken while publishers save is one moment of the registry', async () => {
  const [busy, target] = [await registryForTest(), await registryForTest()];
  const publisher = await busy.logIn();
  const services = [service('S', { bindings: [binding('https://s.example/')] })];
  let saving = true;
  const saver = async () => {
    while (saving) expect((await publisher('save_business', business('Busy', { services }))).code).toBe('E_success');
  };
  const savers = [saver(), saver()];
  const path = await backUp(busy).finally(() => (saving = false));
  await Promise.all(savers);
  await uddiadminOk(target, '-restore', path);
  const [counts] = await target.sql(`
    select (select count(*) - 1 from business) as businesses, (select count(*) from binding) as bindings,
      (select count(*) from audit where action = 'save_business') as saves`);
  expect(Number(counts.businesses)).toBeGreaterThan(0);
  expect([counts.bindings, counts.saves]).toEqual([counts.businesses, counts.businesses]);
});

const format1 = readFileSync(new URL('format-1.jsonl', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n');

test('a backup in format 1 opens whole', async () => {
  const target = await registryForTest();
  await uddiadminOk(target, '-restore', fileOf(backupOf(format1)));
  // Later releases add columns, and keep the canonical tModels up to date.
  const rowsIn = (some: string[]) =>
    some.slice(1).filter((line) => /^\{(?!"singleton")/.test(line) && !line.includes('"uddi.org"'));
  const restored = rowsIn(linesOf(await backUp(target))).map((line) => JSON.parse(line));
  for (const line of rowsIn(format1)) expect(restored).toContainEqual(expect.objectContaining(JSON.parse(line)));
  const found = await target.inquire('find_business', '<name>FÄRG</name>');
  expect(found.all('//name')).toEqual(['Färg \\u0000 "AB" 🎨', 'Painting']);
});

describe('a restore is refused, and changes nothing,', async () => {
  const target = await registryForFile();
  const [before, bytes, lines] = [await tablesOf(target), readFileSync(backup), linesOf(backup)];
  const edited = (from: string, to: string, some = lines) => backupOf(some.map((line) => line.replace(from, to)));

  test.each([
    ['that is cut off', bytes.subarray(0, -3000), 'cut off'],
    ['that is damaged', Buffer.from(bytes).fill(0, bytes.length - 8, bytes.length - 4), 'damaged'],
    ['that is empty', Buffer.alloc(0), 'not a whole backup'],
    ['that is not gzip', Buffer.from('<businessDetail/>'), 'not gzip'],
    ['that is something else', gzipSync('null\n'), 'does not start like one'],
    ['without its end', backupOf(lines.slice(0, -1)), 'its end is missing'],
    ['that is short of a row', backupOf(lines.toSpliced(-2, 1)), 'and should have'],
    ['of a later release', edited('"version":2', '"version":99'), 'format version 99'],
    ['with a strange table', edited('["table","audit"', '["table","token"'), 'no table "token"'],
    ['with a strange column', edited('["singleton"', '["x; drop"'), 'no column "x; drop"'],
    ['with a wrong row', edited('"hidden":true', '"hidden":7'), 'a row of tmodel is wrong'],
    ['in format 1 that lacks a column', edited('["key","owner",', '["key",', format1), 'lacks its column owner'],
    [
      'in format 1 with a later table',
      edited('"table","audit"', '"table","usn_gap"', format1),
      '1 has no table "usn_gap"',
    ],
  ])('for a file %s', async (_what, file, reason) => {
    const { status, stderr } = await uddiadmin(target, '-restore', fileOf(file));
    expect([status, stderr]).toEqual([1, expect.stringContaining(reason)]);
    expect(await tablesOf(target)).toEqual(before);
  });

  test('in a registry that has data of its own', async () => {
    const { status, stderr } = await uddiadmin(source, '-restore', backup);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/needs a fresh registry.*businesses: 2/)]);
  });
});

test('only an administrator backs up or restores, and a failed backup leaves the earlier one', async () => {
  const url = `${source.url}/uddi/admin/backup`;
  for (const method of ['GET', 'PUT']) {
    expect((await request(url, { method })).status).toBe(401);
    expect((await request(url, { method, headers: basicHeader('uddi_publisher') })).status).toBe(403);
  }
  const earlier = fileOf('earlier', 'registry.backup');
  const { status } = await run('uddiadmin', [
    source.url,
    'uddi_publisher',
    PASSWORDS.uddi_publisher,
    '-backup',
    earlier,
  ]);
  expect([status, readdirSync(dirname(earlier)), readFileSync(earlier, 'utf8')]).toEqual([
    1,
    ['registry.backup'],
    'earlier',
  ]);
  expect((await uddiadmin(source, '-backup', '/no/such/folder/file')).status).toBe(2);
  const entries = await uddiadminJson(source, '-getAuditLog', '-user', 'ias_admin');
  expect(entries).toContainEqual(expect.objectContaining({ action: 'backup', outcome: 'E_success' }));
});
