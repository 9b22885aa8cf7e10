import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { FILES } from '../../src/server/data-folder.js';
import { basicHeader, eventually, PASSWORDS } from '../support/basics.js';
import { registryForTest, TestRegistry, type Flags } from '../support/registry.js';
import { Proxy } from '../support/sockets.js';
import { business, keys, keysIn } from '../support/xml.js';
import { BASE, entry, HAS_SLAPD, READER, startSlapd } from './slapd.js';

const PASSWORD = 'directory:pässword';
const person = (uid: string, cn = uid, more = {}) =>
  entry(`cn=${cn.replace(',', '\\,')}`, {
    objectClass: 'inetOrgPerson',
    uid,
    cn,
    sn: cn,
    userPassword: PASSWORD,
    ...more,
  });
const dns = (...names: string[]) => names.map((cn) => `cn=${cn.replace(',', '\\,')},${BASE}`);

const ENTRIES = [
  person('ann', 'Lee, Ann (QA)', { employeeType: 'staff', mail: 'ann@example.org' }),
  ...['zoë(*)', 'outsider', 'posix', 'ias_admin'].map((uid) => person(uid)),
  ...['Twin 1', 'Twin 2', 'Twin 3'].map((cn) => person('twin', cn)),
  entry('cn=uddi_groups', { objectClass: 'organizationalRole', cn: 'uddi_groups' }),
  entry('cn=uddipublisher,cn=uddi_groups', {
    objectClass: 'groupOfUniqueNames',
    cn: 'uddipublisher',
    uniqueMember: dns('Lee, Ann (QA)', 'zoë(*)', 'ias_admin', 'Twin 1', 'Twin 2', 'Twin 3'),
  }),
  entry('cn=uddi_lowlimits_quota_group,cn=uddi_groups', {
    objectClass: 'groupOfNames',
    cn: 'uddi_lowlimits_quota_group',
    member: dns('zoë(*)'),
  }),
  entry('cn=uddiadmin,cn=uddi_groups', {
    objectClass: 'posixGroup',
    cn: 'uddiadmin',
    gidNumber: '1',
    memberUid: 'posix',
  }),
  entry('ou=elsewhere', { objectClass: 'organizationalUnit', ou: 'elsewhere' }),
  entry('cn=uddipublisher,ou=elsewhere', { objectClass: 'groupOfNames', cn: 'uddipublisher', member: dns('outsider') }),
];

describe.skipIf(!HAS_SLAPD)('with an OpenLDAP directory', () => {
  let slapd: Awaited<ReturnType<typeof startSlapd>>;
  let registry: TestRegistry;
  const flags = (more: Flags = {}) => ({ ldapUrl: slapd.url, ldapUserBase: BASE, ...READER, ...more });
  const logIn = (user: string, password = PASSWORD, to = registry) =>
    to.publish('get_authToken', '', `userID="${user}" cred="${password}"`);

  beforeAll(async () => {
    slapd = await startSlapd(ENTRIES);
    registry = await TestRegistry.start(flags());
  });
  afterAll(async () => {
    await slapd.stop();
    await registry.stop();
  });

  test('a user publishes under their cn, and is one publisher however the name is spelled', async () => {
    const saved = await (await registry.logIn('ann', PASSWORD))('save_business', business('b'));
    expect(saved.one('//@authorizedName')).toBe('Lee, Ann (QA)');
    const content = `<authInfo/>${keys('business', keysIn(saved).business)}`;
    expect((await registry.publish('delete_business', content, '', basicHeader('ANN', PASSWORD))).code).toBe(
      'E_success',
    );
  });

  test('groups come from member, uniqueMember and memberUid, and quota groups with them', async () => {
    const [low, admin] = [await registry.logIn('zoë(*)', PASSWORD), await registry.logIn('posix', PASSWORD)];
    expect((await low('save_business', business('b').repeat(3))).reason).toContain('businesses is 2');
    expect((await admin('save_business', business('b').repeat(3))).code).toBe('E_success');
  });

  test.each([
    ['a wrong password', 'ann', 'wrong'],
    ['an empty password, which the directory would accept', 'ann', ''],
    ['an unknown user', 'nobody', PASSWORD],
    ['a wildcard', 'an*', PASSWORD],
    ['an escape', 'an\\6e', PASSWORD],
    ['a filter', 'ann)(uid=*', PASSWORD],
    ['a name that several entries have', 'twin', PASSWORD],
    ['a group outside the group base', 'outsider', PASSWORD],
    ["the directory's password for a local account", 'ias_admin', PASSWORD],
    ['the same in another spelling', 'IAS_ADMIN', PASSWORD],
  ])('%s is E_unknownUser', async (_what, user, password) => {
    expect((await logIn(user, password)).code).toBe('E_unknownUser');
  });

  test('the attributes, the filter and the group base can be set', async () => {
    const staff = await registryForTest(
      flags({ ldapUserAttribute: 'mail', ldapNameAttribute: 'uid', ldapUserFilter: '(employeeType=staff)' }),
    );
    const ann = await staff.logIn('ann@example.org', PASSWORD);
    expect((await ann('get_publisherAssertions')).one('//@authorizedName')).toBe('ann');
    const others = await registryForTest(flags({ ldapGroupBase: BASE, ldapUserFilter: '(!(employeeType=staff))' }));
    expect((await logIn('outsider', PASSWORD, others)).code).toBe('E_success');
    expect((await logIn('ann', PASSWORD, others)).code).toBe('E_unknownUser');
  });

  describe.each(['LDAPS', 'StartTLS'])('over %s', (kind) => {
    const secure = (ldapCa: string) =>
      registryForTest(
        flags({ ldapCa, ...(kind === 'LDAPS' ? { ldapUrl: slapd.secureUrl } : { ldapStartTls: 'true' }) }),
      );

    test('both binds are encrypted', async () => {
      const [trusting, start] = [await secure(slapd.ca), slapd.log().length];
      expect((await logIn('ann', PASSWORD, trusting)).code).toBe('E_success');
      await eventually(() =>
        expect(
          slapd
            .log()
            .slice(start)
            .match(/mech=SIMPLE.* ssf=[1-9]/g),
        ).toHaveLength(2),
      );
    });

    test('no password goes to a server with another certificate', async () => {
      const [wary, start] = [await secure(join(inject('scratch'), FILES.certificate)), slapd.log().length];
      expect((await logIn('ann', PASSWORD, wary)).code).toBe('E_busy');
      expect(slapd.log().slice(start)).not.toContain(' BIND ');
      expect(wary.logged.join('')).toMatch(/self.signed certificate/);
    });
  });

  test('a directory that is down or stalls is reported as that, while tokens and local accounts work', async () => {
    const proxy = await Proxy.to(slapd.url);
    onTestFinished(() => proxy.close());
    const cutOff = await registryForTest(flags({ ldapUrl: proxy.url, ldapStartTls: 'true', ldapCa: slapd.ca }));
    const ann = await cutOff.logIn('ann', PASSWORD);
    const unavailable = /^E_busy: The LDAP directory is not available/;

    proxy.refuse();
    expect((await logIn('ann', PASSWORD, cutOff)).reason).toMatch(unavailable);
    expect((await ann('get_registeredInfo')).code).toBe('E_success');
    expect((await logIn('ias_admin', PASSWORDS.ias_admin, cutOff)).code).toBe('E_success');
    proxy.reopen();
    proxy.silenceOn = new RegExp(`^${String.fromCharCode(22, 3)}`); // How a TLS handshake starts.
    expect((await logIn('ann', PASSWORD, cutOff)).reason).toMatch(unavailable);
    proxy.silenceOn = undefined;
    expect((await logIn('ann', PASSWORD, cutOff)).code).toBe('E_success');
    expect(await cutOff.sql("select from audit where action = 'login'")).toEqual([]);
  });

  test("a wrong bind password is the registry's failure, not the user's, and is not logged", async () => {
    const wrong = await registryForTest(flags({ ldapBindPassword: 'stale-secret' }));
    expect((await logIn('ann', PASSWORD, wrong)).code).toBe('E_busy');
    expect([...wrong.logged, ...registry.logged].join('')).not.toMatch(/stale-secret|reader-secret|pässword/);
  });
});
