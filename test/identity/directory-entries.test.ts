/** An account belongs to one entry of the directory, whatever its names. */
import { Attribute, Change, Client } from 'ldapts';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { registryForTest, TestRegistry, type Flags } from '../support/registry.js';
import { business, keys, keysIn } from '../support/xml.js';
import { BASE, entry, HAS_SLAPD, READER, startSlapd } from './slapd.js';

const PASSWORD = 'secret';
const attributes = (cn: string, mail: string[]) => ({
  objectClass: 'inetOrgPerson',
  cn,
  sn: cn,
  mail,
  userPassword: PASSWORD,
});
const person = (cn: string, ...mail: string[]) => entry(`cn=${cn}`, attributes(cn, mail));
const PEOPLE = ['Ann', 'Bob', 'Cy', 'Di', 'Ed', 'Edna'];
const BIND_RESULTS = [19, 48, 53, 52];

const ENTRIES = [
  person('Ann', 'ann@x', 'a-team@x'),
  person('Bob', 'bob@x', 'a-team@x'),
  person('Cy', 'cy@x'),
  person('Di', 'di@x', 'a-di@x'),
  person('Ed', 'ed@x'),
  entry('cn=searcher', { objectClass: 'person', cn: 'searcher', sn: 'searcher', userPassword: PASSWORD }),
  entry('ou=refused', { objectClass: 'organizationalUnit', ou: 'refused' }),
  ...BIND_RESULTS.map((result) => entry(`cn=${result},ou=refused`, attributes(`${result}`, [`${result}@x`]))),
  entry('cn=uddi_groups', { objectClass: 'organizationalRole', cn: 'uddi_groups' }),
  entry('cn=uddipublisher,cn=uddi_groups', {
    objectClass: 'groupOfNames',
    cn: 'uddipublisher',
    member: PEOPLE.map((cn) => `cn=${cn},${BASE}`),
  }),
  entry('cn=uddiadmin,cn=uddi_groups', {
    objectClass: 'posixGroup',
    cn: 'uddiadmin',
    gidNumber: '1',
    memberUid: 'a-team@x',
  }),
];

/** The searcher can find by `mail`, and can read neither that nor an entry's identifier. */
const RULES = `
access to attrs=mail,entryUUID by dn="cn=searcher,${BASE}" search
access to * by dn="cn=searcher,${BASE}" read by anonymous auth
overlay retcode
retcode-parent "ou=refused,${BASE}"
${BIND_RESULTS.map((result) => `retcode-item "cn=${result}" ${result} op=bind`).join('\n')}`;
const SEARCHER = { ldapBindDn: `cn=searcher,${BASE}`, ldapBindPassword: PASSWORD };

describe.skipIf(!HAS_SLAPD)('a directory user', () => {
  let slapd: Awaited<ReturnType<typeof startSlapd>>;
  let directory: Client;
  const start = (more: Flags = {}) =>
    registryForTest({ ldapUrl: slapd.url, ldapUserBase: BASE, ldapUserAttribute: 'mail', ...READER, ...more });
  const save = async (registry: TestRegistry, user: string, name: string) =>
    (await registry.logIn(user))('save_business', business(name));
  const owned = async (registry: TestRegistry, user: string) =>
    (await (await registry.logIn(user))('get_registeredInfo')).all('//name').sort();
  const setMail = (cn: string, ...values: string[]) =>
    directory.modify(
      `cn=${cn},${BASE}`,
      new Change({ operation: 'replace', modification: new Attribute({ type: 'mail', values }) }),
    );

  /** Leaves an account as an earlier release did, with a business for each authorizedName. Returns its login. */
  async function earlierAccount(registry: TestRegistry, name: string, ...authorizedNames: string[]) {
    const publisher = await registry.newPublisher(name);
    for (const authorizedName of authorizedNames) {
      await registry.sql('update account set authorized_name = $2 where name = $1', [name, authorizedName]);
      await publisher('save_business', business(`${authorizedName} as ${name}`));
    }
    await registry.sql('update account set password_hash = null where name = $1', [name]);
    return publisher;
  }

  beforeAll(async () => {
    slapd = await startSlapd(ENTRIES, RULES);
    directory = new Client({ url: slapd.url });
    await directory.bind(READER.ldapBindDn, READER.ldapBindPassword);
  });
  afterAll(async () => {
    await directory.unbind();
    await slapd.stop();
  });

  test('shares neither an account nor a group through a shared alias', async () => {
    const registry = await start();
    const key = keysIn(await save(registry, 'ann@x', 'Hers')).business;
    expect((await (await registry.logIn('bob@x'))('delete_business', keys('business', key))).code).toBe(
      'E_userMismatch',
    );
    expect(await registry.sql('select name, groups from account where password_hash is null order by name')).toEqual([
      { name: 'ann@x', groups: ['uddipublisher'] },
      { name: 'bob@x', groups: ['uddipublisher'] },
    ]);
  });

  test('keeps their entities through a new alias and a rename, and a newcomer with the old name gets none', async () => {
    const registry = await start();
    await save(registry, 'ed@x', 'His');
    await setMail('Ed', 'ed@x', 'aa@x');
    expect([await owned(registry, 'ed@x'), await owned(registry, 'aa@x')]).toEqual([['His'], ['His']]);
    await setMail('Ed', 'edna@x');
    await directory.modifyDN(`cn=Ed,${BASE}`, `cn=Edna,${BASE}`);
    await directory.add(`cn=Ed,${BASE}`, attributes('Ed', ['ed@x']));
    expect([await owned(registry, 'ed@x'), await owned(registry, 'edna@x')]).toEqual([[], ['His']]);
    expect(await registry.sql("select user_name from audit where action = 'tie_account'")).toEqual([
      { user_name: 'ed@x (2)' },
    ]);
  });

  test('has one quota for every spelling, where the attribute cannot be read', async () => {
    const registry = await start(SEARCHER);
    const codes: string[] = [];
    for (const spelling of ['DI@x', 'di@X', ' di@x', 'a-di@x']) codes.push((await save(registry, spelling, 'b')).code);
    expect(codes).toEqual(['E_success', ...Array(3).fill('E_accountLimitExceeded')]);
  });

  test.each([
    ['an alias that sorted first', {}, ['a-di@x']],
    ['two aliases in turn', {}, ['a-di@x', 'di@x']],
    ['several spellings', SEARCHER, ['DI@x', 'Di@x']],
  ])('keeps what they owned, under an earlier release, by %s', async (_what, flags, names) => {
    const registry = await start(flags);
    for (const name of names) await earlierAccount(registry, name, 'Di');
    await earlierAccount(registry, 'cy@x', 'Cy');
    expect(await owned(registry, 'di@x')).toEqual(names.map((name) => `Di as ${name}`).sort());
    expect((await save(registry, 'a-di@x', 'One too many')).code).toBe('E_accountLimitExceeded');
    expect(await owned(registry, 'cy@x')).toEqual(['Cy as cy@x']);
  });

  test('takes their own entities out of an account that an earlier release made them share', async () => {
    const registry = await start();
    const shared = await earlierAccount(registry, 'a-team@x', 'Ann', 'Bob');
    expect([await owned(registry, 'bob@x'), await owned(registry, 'ann@x')]).toEqual([
      ['Bob as a-team@x'],
      ['Ann as a-team@x'],
    ]);
    expect((await shared('get_registeredInfo')).code).toBe('E_authTokenRequired');
  });

  const codeOf = async (registry: TestRegistry, user: string, password = PASSWORD) =>
    (await registry.publish('get_authToken', '', `userID="${user}" cred="${password}"`)).code;

  test('who is locked or disabled fails to log in, while a directory in trouble is E_busy', async () => {
    const registry = await start();
    const codes = await Promise.all(BIND_RESULTS.map((result) => codeOf(registry, `${result}@x`)));
    expect(codes).toEqual(['E_unknownUser', 'E_unknownUser', 'E_unknownUser', 'E_busy']);
    expect(await registry.sql("select from audit where action = 'login'")).toHaveLength(3);
  });

  test('is not given away by a missing group base', async () => {
    const registry = await start({ ldapGroupBase: `ou=missing,${BASE}` });
    const codes = [
      await codeOf(registry, 'cy@x', 'guess'),
      await codeOf(registry, 'nobody@x', 'guess'),
      await codeOf(registry, 'cy@x'),
    ];
    expect(codes).toEqual(['E_unknownUser', 'E_unknownUser', 'E_busy']);
    expect(registry.logged.join('')).toContain('UDDI_LDAP_GROUP_BASE');
  });
});
