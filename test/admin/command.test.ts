import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { readCommandLine } from '../../cli/admin/command-line.js';
import { OPTIONS } from '../../cli/admin/options.js';
import { packageFile } from '../../src/support/package-files.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { uddiadmin } from '../support/admin.js';
import { basicHeader, PASSWORDS } from '../support/basics.js';
import { freePort, launch, run, serve } from '../support/processes.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { request } from '../support/soap.js';

const registry = await registryForFile();
const adminUrl = `${registry.url}/uddi/admin`;
const OPERATOR = 'oracle.uddi.server.operatorName=uddi-registry\n';
const bare = (args: string[], env = {}) => run('uddiadmin', args, { env: { UDDI_DATA_DIR: scratchFolder(), ...env } });

test('-help shows every option with an example, and each example is a valid command line', async () => {
  const { stdout } = await bare(['-help']);
  for (const { name, example = '' } of OPTIONS) {
    expect(stdout).toContain(`Example: uddiadmin ${name}`);
    const words = example.replace(/ >.*/, '').match(/"[^"]*"|\S+/g) ?? [];
    expect(readCommandLine([name, ...words], OPTIONS).options.map(({ option }) => option.name)).toEqual([name]);
  }
  expect((await bare(['-getUsers', '-help'])).stdout).toMatch(/^-getUsers \[-all\]\n.*\n.*Example.*\n$/);
});

test('the command line takes any case, a second dash, NAME=VALUE, passwords with a dash and unquoted times', () => {
  const line = readCommandLine(
    [
      'u',
      'me',
      '-secret',
      '--VERBOSE',
      '-setWalletPassword=-a=b',
      '-setoperationalinfo',
      '-newTime',
      '2002-12-01',
      '00:00:00',
    ],
    OPTIONS,
  );
  expect([line.login, [...line.general.keys()]]).toEqual([['u', 'me', '-secret'], ['-verbose']]);
  expect(line.options.map(({ words, flags }) => [...words, ...flags.flat()])).toEqual([
    ['-a=b'],
    ['-newTime', '2002-12-01 00:00:00'],
  ]);
});

test.each([
  [['-getPropertys'], 'Did you mean -getProperties?'],
  [['getProperties'], 'Did you mean -getProperties?'],
  [[], 'Give an option'],
  [['-setProperty', 'defaultLang'], 'Usage: uddiadmin -setProperty NAME=VALUE'],
  [['-setProperty', 'defaultLang=fr', '-getUserDetail'], '-getUserDetail lacks USER'],
  [['-getProperties', 'extra'], 'too many arguments'],
  [['-setRoleQuotaLimits', 'r', '1', '2', 'many', '4', '5'], 'must be a whole number, not "many"'],
  [['-deleteEntity'], 'exactly one of -businessKey'],
  [['-addUser', 'x'], 'with -password'],
  [['-uploadReplicationConfiguration', '/no/such/file'], 'cannot be read'],
  [['-createReplicationConfiguration', 'a=http://x', 'a=http://y'], 'appears twice'],
])('%j is a usage error, and nothing is sent', async (args, reason) => {
  const before = await registry.sql('select from audit');
  expect(await uddiadmin(registry, ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(reason),
  });
  expect(await registry.sql('select from audit')).toHaveLength(before.length);
});

test('a refusal exits with 1 and no connection with 3; -json and -verbose say more', async () => {
  const wrong = await bare([adminUrl, 'ias_admin', 'guess', '-json', '-getProperties']);
  expect([wrong.status, JSON.parse(wrong.stdout).error.code]).toEqual([1, 'E_unknownUser']);
  const outsider = await bare([adminUrl, 'uddi_publisher', PASSWORDS.uddi_publisher, '-getProperties']);
  expect(outsider).toMatchObject({
    status: 1,
    stderr: 'E_userMismatch: The user uddi_publisher is not in the group uddiadmin.\n',
  });
  const away = await uddiadmin({ url: `http://127.0.0.1:${await freePort()}` }, '-verbose', '-getProperties');
  expect(away).toMatchObject({ status: 3, stderr: expect.stringMatching(/^Cannot reach .*\n[^]* at /) });
  expect(away.stderr).not.toContain(PASSWORDS.ias_admin);
});

test('TLS is verified, and -cacert trusts a private certificate', async () => {
  const secure = { url: registry.httpsUrl };
  expect(await uddiadmin(secure, '-getProperties')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('-cacert'),
  });
  expect(
    (await uddiadmin(secure, '-cacert', registry.folder.pathOf('certificate'), '-getProperties')).stdout,
  ).toContain(OPERATOR);
});

test('URL, user and password can come from the environment', async () => {
  const env = { UDDI_ADMIN_URL: registry.url, UDDI_ADMIN_USER: 'ias_admin', UDDI_ADMIN_PASSWORD: PASSWORDS.ias_admin };
  expect((await bare(['-getProperties'], env)).stdout).toContain(OPERATOR);
  expect(await bare([adminUrl, '-getProperties'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('UDDI_ADMIN_PASSWORD'),
  });
});

test.skipIf(process.platform !== 'linux')('on a terminal the password is asked for, and not shown', async () => {
  const command = `${process.execPath} ${packageFile('dist/cli/uddiadmin.js')} ${adminUrl} ias_admin -getProperties`;
  const { child, output, finished } = launch('script', ['-qec', command, '/dev/null'], { keepInputOpen: true });
  child.stdout.on(
    'data',
    () => output.stdout.includes('Password of') && child.stdin.writable && child.stdin.end(`${PASSWORDS.ias_admin}\n`),
  );
  const { stdout } = await finished;
  expect(stdout).toContain(OPERATOR.trim());
  expect(stdout).not.toContain(PASSWORDS.ias_admin);
});

test('beside a registry no login is needed, even over HTTPS, and its password goes to no other', async () => {
  const local = await registryForTest({ requireHttps: 'all' });
  local.folder.keepPassword('ias_admin', PASSWORDS.ias_admin);
  const env = { UDDI_DATA_DIR: local.folder.path };
  expect((await bare(['-setProperty', 'defaultLang=fr'], env)).stdout).toBe('oracle.uddi.server.defaultLang=fr\n');
  expect((await bare([adminUrl, '-getProperties'], env)).status).toBe(2);
});

test('reset-password gives a new password through the data folder, whether or not the registry runs', async () => {
  const dataDir = scratchFolder();
  const env = { UDDI_DATA_DIR: dataDir };
  const reset = (...args: string[]) => run('uddi-registry', ['reset-password', ...args], { env });
  expect((await reset()).stderr).toContain('No registry has run');
  let server = await serve({ dataDir });
  onTestFinished(async () => {
    await server.stop();
  });
  expect((await reset('nobody')).stderr).toContain('the administrators are ias_admin');
  const file = new DataFolder(dataDir).pathOf('passwords');
  expect((await reset()).stdout).toContain(file);
  expect([(await uddiadmin(server, '-getUsers')).status, (await bare(['-getUsers'], env)).status]).toEqual([1, 0]);

  const first = readFileSync(file, 'utf8');
  await server.stop();
  expect((await reset()).status).toBe(0);
  server = await serve({ dataDir });
  expect(readFileSync(file, 'utf8')).not.toBe(first);
  expect((await bare(['-getAuditLog'], env)).stdout.match(/reset_password/g)).toHaveLength(2);
});

test('the npm package soap can administer the registry from its ?wsdl', async () => {
  const { createClientAsync, BasicAuthSecurity } = await import('soap');
  const client = await createClientAsync(`${adminUrl}?wsdl`);
  client.setSecurity(new BasicAuthSecurity('ias_admin', PASSWORDS.ias_admin));
  const [reply] = await client.get_userDetailAsync({ attributes: { name: 'uddi_publisher1' } });
  expect(reply.quota.attributes.tModels).toBe('100');
  const anonymous = await request(adminUrl, { method: 'POST', headers: basicHeader('ias_admin', '') }, '<x/>');
  expect([anonymous.status, anonymous.headers['www-authenticate']]).toEqual([401, expect.stringContaining('Basic')]);
});
