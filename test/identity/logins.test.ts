import { describe, expect, test } from 'vitest';
import { hashPassword } from '../../src/identity/passwords.js';
import { basicHeader, eventually, PASSWORDS } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { business, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile({ trustProxy: 'loopback' });
const from = (host: number) => ({ 'x-forwarded-for': `192.0.2.${host}`, 'x-forwarded-proto': 'https' });
const logIn = (user: string, password: string, headers = {}) =>
  registry.publish('get_authToken', '', `userID="${user}" cred="${password}"`, headers);
const withToken = (token: string, headers = {}) =>
  registry.publish('get_registeredInfo', `<authInfo>${token}</authInfo>`, '', headers);

describe('a token', () => {
  test('is new at every login, and works until it is discarded', async () => {
    const [first, second] = [await registry.logIn(), await registry.logIn()];
    expect((await first('discard_authToken')).one('//@errno')).toBe('0');
    expect((await first('get_registeredInfo')).code).toBe('E_authTokenRequired');
    expect((await first('discard_authToken')).code).toBe('E_authTokenRequired');
    expect((await second('get_registeredInfo')).code).toBe('E_success');
  });

  test('expires, and can still be discarded', async () => {
    const publisher = await (await registryForTest({ tokenSeconds: '1' })).logIn();
    await eventually(async () => expect((await publisher('get_registeredInfo')).code).toBe('E_authTokenExpired'));
    expect((await publisher('discard_authToken')).code).toBe('E_success');
  });

  test.each(['', 'made-up', 'x'.repeat(5000)])('that was never issued is refused (%#)', async (token) => {
    expect((await withToken(token)).all('//@errno | //@errCode')).toEqual(['10120', 'E_authTokenRequired']);
  });

  test('stops working when its user leaves the group', async () => {
    const publisher = await registry.newPublisher();
    await registry.sql("update account set groups = '{}' where name = $1", [publisher.user]);
    expect((await publisher('save_business', business('b'))).code).toBe('E_unknownUser');
  });

  test('is stored only as a hash, and passwords with salted scrypt', async () => {
    const { token } = await registry.logIn();
    const stored = JSON.stringify(await registry.sql("select t::text, encode(hash, 'escape') from token t"));
    expect(stored).not.toContain(token);
    const accounts = await registry.sql("select password_hash as hash from account where name like 'uddi_publisher%'");
    expect(new Set(accounts.map(({ hash }) => hash)).size).toBe(2);
    expect(accounts[0].hash).toMatch(/^scrypt\$/);
  });
});

test('a wrong password and an unknown user get the same answer', async () => {
  const replies = [await logIn('uddi_publisher1', 'wrong'), await logIn('nobody', 'wrong'), await logIn('', '')];
  expect(new Set(replies.map(({ text }) => text)).size).toBe(1);
  expect(replies[0].all('//@errno | //@errCode')).toEqual(['10150', 'E_unknownUser']);
});

test('an account outside uddipublisher gets no token', async () => {
  expect((await logIn('uddi_replicator', PASSWORDS.uddi_replicator)).code).toBe('E_unknownUser');
});

describe('HTTP Basic', () => {
  test('stands in for an empty authInfo, also with a colon in the password', async () => {
    const reply = await registry.publish('get_publisherAssertions', '<authInfo/>', '', basicHeader('ias_admin'));
    expect(reply.one('//@authorizedName')).toBe('ias_admin');
    expect((await withToken('', basicHeader('ias_admin', 'admin'))).code).toBe('E_unknownUser');
  });

  test('does not rescue a bad token', async () => {
    expect((await withToken('made-up', basicHeader('uddi_publisher'))).code).toBe('E_authTokenRequired');
  });

  test.each(['utf8', 'latin1'] as const)('may be in %s', async (encoding) => {
    const user = `zoë-${encoding}`;
    await registry.sql("insert into account values ($1, $1, '{uddipublisher}', $2)", [
      user,
      await hashPassword('pâté'),
    ]);
    const authorization = `Basic ${Buffer.from(`${user}:pâté`, encoding).toString('base64')}`;
    expect((await withToken('', { authorization })).code).toBe('E_success');
  });

  test.each(['Basic', 'Basic !!!', 'Bearer abc', `Basic ${btoa('no colon')}`, `Basic ${btoa('a\0b:c')}`])(
    'of the form %j is a clean refusal',
    async (authorization) => {
      expect((await withToken('', { authorization })).code).toMatch(/^E_(authTokenRequired|unknownUser)$/);
    },
  );

  test("takes a client's many parallel calls", async () => {
    const calls = Array.from({ length: 100 }, () => withToken('', { ...basicHeader('uddi_publisher'), ...from(9) }));
    expect(new Set((await Promise.all(calls)).map(({ code }) => code))).toEqual(new Set(['E_success']));
  });
});

test.concurrent('guesses sent all at once are mostly turned away, and the owner elsewhere is not', async () => {
  const { user } = await registry.newPublisher();
  const spellings = [user, user.toUpperCase(), user.replace('-', ' -')];
  const guesses = Array.from({ length: 60 }, (_, n) => logIn(spellings[n % 3], `guess ${n}`, from(1)));
  await Promise.race(guesses);
  expect((await logIn(user, 'secret', from(2))).code).toBe('E_success');
  const checked = (await Promise.all(guesses)).filter(({ code }) => code === 'E_unknownUser');
  expect(checked.length).toBeLessThan(15);
  expect((await logIn(user, 'secret', from(1))).code).toBe('E_success');
});

test.concurrent('a failed login is audited with its address and its number in a row', async () => {
  for (const password of ['a', 'b']) await logIn('audited', password, from(3));
  const entries = await registry.sql("select address, detail from audit where user_name = 'audited' order by id");
  expect(entries.map(({ address, detail }) => `${address} ${detail}`)).toEqual([
    '192.0.2.3 Failure 1 in a row from this address.',
    '192.0.2.3 Failure 2 in a row from this address.',
  ]);
});

test('no password or token reaches the log, the audit trail or a fault', async () => {
  const { token } = await registry.logIn();
  const replies = [
    await logIn('uddi_publisher1', 'wrong-hunter2', from(4)),
    await logIn('uddi_publisher1', 'a&hunter2;', from(4)),
    await logIn('uddi_publisher1', 'a"hunter2="', from(4)),
    await withToken('', { ...basicHeader('uddi_publisher1', 'hunter2'), ...from(4) }),
    await withToken(`${token}0`),
    await withToken(`${token}<`),
    await registry.publish('delete_business', `<authInfo>${token}</authInfo><businessKey>${UNKNOWN_KEY}</businessKey>`),
  ];
  const audit = await registry.sql('select * from audit');
  const written = [...registry.logged, JSON.stringify(audit), ...replies.map(({ text }) => text)].join('\n');
  expect(registry.logged.join('')).toContain(replies[0].headers['x-request-id']);
  const databasePassword = new URL(registry.databaseUrl).password;
  const secrets = [token, 'hunter2', btoa('uddi_publisher1:hunter2'), databasePassword, ...Object.values(PASSWORDS)];
  expect(secrets.filter((secret) => written.includes(secret))).toEqual([]);
});

test.each([
  ['198.51.100.1:PORT', '198.51.100.1'],
  ['198.51.100.2:PORT, 127.0.0.1:PORT', '198.51.100.2'],
  ['[::ffff:198.51.100.3]:PORT', '198.51.100.3'],
  ['[2001:DB8:1:0::1]:PORT', '2001:db8:1::1'],
  ['2001:db8:2::1:5PORT', '2001:db8:2::1'],
  ['2001:db8:3::PORT', expect.stringMatching(/^2001:db8:3::400\d$/)],
  ['_hiddenPORT', 'unknown'],
])('failed logins forwarded for %s are counted together', async (forwarded, address) => {
  for (const port of ['4001', '4002']) {
    await logIn(forwarded, 'guess', {
      'x-forwarded-for': forwarded.replaceAll('PORT', port),
      'x-forwarded-proto': 'https',
    });
  }
  expect(await registry.sql('select address, detail from audit where user_name = $1 order by id', [forwarded])).toEqual(
    [1, 2].map((count) => ({ address, detail: `Failure ${count} in a row from this address.` })),
  );
});

test.each([':first', '::', 'last:', '100%3A é'])('HTTP Basic carries the password %j', async (password) => {
  const { user } = await registry.newPublisher();
  await registry.sql('update account set password_hash = $2 where name = $1', [user, await hashPassword(password)]);
  const codeFor = async (given: string) => (await withToken('', basicHeader(user, given))).code;
  expect([await codeFor(password), await codeFor(`${password}:`)]).toEqual(['E_success', 'E_unknownUser']);
});
