import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { PROPERTIES, PROPERTY_NAMES } from '../../src/model/properties.js';
import { setProperties, uddiadmin, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { basicHeader, eventually } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { request } from '../support/soap.js';
import {
  assertion,
  binding,
  business,
  keys,
  keysIn,
  qualifiers,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';

const registry = await registryForFile();
const alice = await registry.newPublisher('alice');
const ok = (...args: string[]) => uddiadminOk(registry, ...args);
const detail = (kind: string, key: string, at = registry) => at.inquire(`get_${kind}Detail`, keys(kind, key));

async function refusal(...args: string[]) {
  const { status, stderr } = await uddiadmin(registry, ...args);
  expect(status).toBe(1);
  return stderr;
}

async function savedBusiness(name = 'Acme') {
  return keysIn(
    await alice('save_business', business(name, { services: [service('s', { bindings: [binding('http://x')] })] })),
  );
}

describe('properties', () => {
  test('are all listed under their full names, and each takes the value that it shows', async () => {
    const listed = await uddiadminJson(registry, '-getProperties');
    expect(Object.keys(listed)).toHaveLength(PROPERTY_NAMES.length);
    const lines = await ok('-getProperties');
    await ok(
      ...lines
        .trim()
        .split('\n')
        .flatMap((line) => ['-setProperty', line]),
    );
    expect(await ok('-getProperties')).toBe(lines);
  });

  test('refuse a bad value with the allowed ones, and keep the old value', async () => {
    const before = await ok('-getProperties');
    for (const name of PROPERTY_NAMES) {
      const bad = name === 'operatorName' || name === 'replication.walletLocation' ? '' : 'no such value';
      await expect(setProperties(registry, { [name]: bad })).rejects.toThrow(PROPERTIES[name].type.allowed);
    }
    expect(await refusal('-setProperty', 'categoryValidation=some')).toMatch(
      /WUR-00104.*full, tmodel_existence or none.*stays "full"/,
    );
    expect(await refusal('-setProperty', 'externalValidationTModelList=x')).toContain('WUR-00202');
    expect(await refusal('-setProperty', 'operatorname=x')).toContain('Did you mean operatorName?');
    expect(await refusal('-setProperty', 'pushEnabled=true')).toContain('Did you mean replication.pushEnabled?');
    expect(await ok('-getProperties')).toBe(before);
  });

  test('say when they have no effect', async () => {
    expect(await uddiadmin(registry, '-setProperty', 'db.jdbcDriverType=OCI')).toMatchObject({
      status: 0,
      stdout: 'oracle.uddi.server.db.jdbcDriverType=oci\n',
      stderr: expect.stringContaining('has no effect'),
    });
  });

  test('operatorName and businessEntityURLPrefix reach existing entities, in every process', async () => {
    const first = await registryForTest();
    const second = await registryForTest({ databaseUrl: first.databaseUrl });
    const [key, other] = keysIn(
      await (
        await first.logIn()
      )('save_business', business('One') + business('Two')),
    ).businesses;
    await uddiadminOk(first, '-setOperationalInfo', '-businessKey', other, '-newOperator', 'elsewhere');
    await uddiadminOk(
      first,
      '-setProperty',
      'operatorName=R&D <1>',
      '-setProperty',
      'businessEntityURLPrefix=https://u.example/q?a=b',
    );
    await eventually(async () => {
      const seen = (await detail('business', key, second)).all('//@operator | //discoveryURL');
      expect(seen).toEqual(['R&D <1>', 'R&D <1>', `https://u.example/q?a=b&businessKey=${key}`]);
    });
    expect((await detail('business', other, second)).one('//businessEntity/@operator')).toBe('elsewhere');
  });
});

describe('users', () => {
  test('are added, shown, regrouped and removed, and their entities stay', async () => {
    await ok(
      '-addUser',
      'bob',
      '-password',
      'p:w ü',
      '-groups',
      'uddipublisher, uddi_lowlimits_quota_group',
      '-authorizedName',
      'Bob B',
    );
    expect(await ok('-getUsers')).not.toContain('bob');
    const bob = await registry.logIn('bob', 'p:w ü');
    const key = keysIn(await bob('save_business', business('His'))).business;
    expect((await ok('-getUsers')).split('\n')).toContain('bob');
    expect(await uddiadminJson(registry, '-getUserDetail', 'bob')).toMatchObject({
      authorizedName: 'Bob B',
      quota: { businesses: 2 },
      usage: { businesses: 1 },
    });

    expect((await uddiadmin(registry, '-setGroups', 'bob', 'uddipublishr')).stderr).toContain(
      'Did you mean uddipublisher?',
    );
    expect((await bob('get_registeredInfo')).code).toBe('E_unknownUser');
    expect((await uddiadmin(registry, '-removeUser', 'bob')).stderr).toContain('-changeOwner');
    expect((await bob('get_registeredInfo')).code).toBe('E_authTokenRequired');
    expect((await detail('business', key)).one('//@authorizedName')).toBe('Bob B');
    expect(await ok('-getUsers', '-all')).toMatch(/^bob +none\n[^]*^uddi_replicator +local +uddireplicator$/m);
  });

  test('lose their tokens and their old password when it is changed', async () => {
    const carol = await registry.newPublisher('carol');
    const basic = async (password: string) =>
      (await registry.publish('get_registeredInfo', '<authInfo/>', '', basicHeader('carol', password))).code;
    expect(await basic('secret')).toBe('E_success');
    await ok('-setPassword', 'carol', '-new-secret');
    expect([(await carol('get_registeredInfo')).code, await basic('secret'), await basic('-new-secret')]).toEqual([
      'E_authTokenRequired',
      'E_unknownUser',
      'E_success',
    ]);
    expect(JSON.stringify([registry.logged, await registry.sql('select * from audit')])).not.toContain('new-secret');
  });

  test.each([
    [['-addUser', 'alice', '-password', 'x'], 'exists already'],
    [['-addUser', 'a:b', '-password', 'x'], 'colon'],
    [['-addUser', 'two\nlines', '-password', 'x'], 'one line'],
    [['-addUser', 'dave', '-password', ''], 'may not be empty'],
    [['-getUserDetail', 'nobody'], 'no user "nobody"'],
    [['-setPassword', 'nobody', 'x'], 'no user "nobody"'],
    [['-removeUser', 'ias_admin'], 'last administrator'],
    [['-setGroups', 'ias_admin', 'uddipublisher'], 'last administrator'],
  ])('%j is refused', async (args, reason) => {
    expect(await refusal(...args)).toContain(reason);
  });
});

test('quota groups are set, listed and deleted, and hold at once', async () => {
  const dora = await registry.newPublisher('dora', ['uddipublisher', 'partners']);
  await ok('-setRoleQuotaLimits', 'partners', '-1', '2', '3', '0', '5');
  expect(await ok('-getRoleQuotaLimits')).toMatch(/^partners +-1 \(no limit\) +2 +3 +0 +5$/m);
  expect((await dora('save_tModel', tModel('t'))).code).toBe('E_accountLimitExceeded');
  expect(await refusal('-setRoleQuotaLimits', 'partners', '-2', '2', '3', '0', '5')).toContain('or -1 for no limit');
  expect(await refusal('-deleteRoleQuotaLimits', 'partners', 'Default')).toContain('cannot be deleted');
  expect(await refusal('-deleteRoleQuotaLimits', 'partner')).toContain('Did you mean partners?');
  await ok('-deleteRoleQuotaLimits', 'partners');
  expect((await dora('save_tModel', tModel('t'))).code).toBe('E_success');
});

describe('entities', () => {
  test('-changeOwner hands over a business with its services and its side of assertions', async () => {
    const [saved, other, erin] = [await savedBusiness(), await savedBusiness(), await registry.newPublisher('erin')];
    await alice('add_publisherAssertions', assertion(saved.business, other.business));
    await ok('-changeOwner', 'erin', '-businessKey', saved.business.toLowerCase());
    expect((await detail('business', saved.business)).one('//@authorizedName')).toBe('erin');
    expect((await erin('get_publisherAssertions')).all('//fromKey')).toEqual([saved.business]);
    expect((await alice('delete_service', keys('service', saved.service))).code).toBe('E_userMismatch');
    expect((await erin('delete_service', keys('service', saved.service))).code).toBe('E_success');
  });

  test('-deleteEntity deletes whoever owns it but only hides a tModel, which -destroyTModel removes', async () => {
    const saved = await savedBusiness();
    for (const kind of ['binding', 'service', 'business']) {
      await ok('-deleteEntity', `-${kind}Key`, saved[kind]);
      expect((await detail(kind, saved[kind])).code).toBe('E_invalidKeyPassed');
    }
    const key = keysIn(await alice('save_tModel', tModel('Doomed'))).tModel;
    await ok('-deleteEntity', '-tModelKey', key);
    expect([
      (await registry.inquire('find_tModel', '<name>Doomed</name>')).all('//name'),
      (await detail('tModel', key)).code,
    ]).toEqual([[], 'E_success']);
    await ok('-destroyTModel', key);
    expect((await detail('tModel', key)).code).toBe('E_invalidKeyPassed');
  });

  test('-setOperationalInfo sets the operator, the authorizedName and the time that finds sort by', async () => {
    const [older, newer] = [await savedBusiness('Dated 1'), await savedBusiness('Dated 2')];
    const oldestFirst = async () =>
      (await registry.inquire('find_business', `${qualifiers('sortByDateAsc')}<name>Dated</name>`)).all(
        '//businessInfo/@businessKey',
      );
    expect(await oldestFirst()).toEqual([older.business, newer.business]);
    await ok(
      '-setOperationalInfo',
      '-businessKey',
      newer.business,
      '-newOperator',
      'op',
      '-newAuthorizedname',
      'Al',
      '-newTime',
      '2002-12-01 00:00:00.5',
    );
    expect(await oldestFirst()).toEqual([newer.business, older.business]);
    expect((await detail('business', newer.business)).all('//businessEntity/@operator | //@authorizedName')).toEqual([
      'op',
      'Al',
    ]);
    await ok('-setOperationalInfo', '-bindingKey', newer.binding, '-newTime', '2002-12-01T01:00:00+01:00');
    expect(await registry.sql('select updated_at from binding where key = $1', [newer.binding])).toEqual([
      { updated_at: new Date('2002-12-01T00:00:00Z') },
    ]);
    expect(await refusal('-setOperationalInfo', '-serviceKey', newer.service, '-newOperator', 'op')).toContain(
      'no operator of its own',
    );
    expect(
      (
        await uddiadmin(
          registry,
          '-setOperationalInfo',
          '-serviceKey',
          newer.service,
          '-newTime',
          '2002-02-30 00:00:00',
        )
      ).stderr,
    ).toContain('is not a time');
  });

  test('unknown, malformed, canonical and vital ones are refused', async () => {
    const [{ business_key }] = await registry.sql('select business_key from node');
    expect(await refusal('-deleteEntity', '-serviceKey', UNKNOWN_KEY)).toContain('E_invalidKeyPassed');
    expect(await refusal('-destroyTModel', UNKNOWN_KEY)).toContain('is not a tModelKey');
    expect(await refusal('-destroyTModel', CANONICAL.types)).toContain('canonical');
    expect(await refusal('-deleteEntity', '-businessKey', business_key)).toContain('stands for this node');
    expect(await refusal('-changeOwner', 'nobody', '-businessKey', business_key)).toContain('E_unknownUser');
  });
});

describe('the audit trail', () => {
  test('tells who did what from where, and is filtered by user, address, key and time', async () => {
    const own = await registryForTest({ trustProxy: 'loopback', allowPlainHttp: 'true' });
    const frank = await own.newPublisher('frank');
    const key = keysIn(await frank('save_tModel', tModel('t'))).tModel;
    await frank('delete_business', keys('business', UNKNOWN_KEY));
    await own.publish('get_authToken', '', 'userID="mallory&#x9b;2J" cred="guess"', { 'x-forwarded-for': '192.0.2.7' });
    await uddiadminOk(own, '-destroyTModel', key, '-getUsers');
    const log = (...filter: string[]) => uddiadminJson(own, '-getAuditLog', ...filter);
    const actions = async (...filter: string[]) =>
      (await log(...filter)).map(({ action, outcome }) => `${action} ${outcome}`);

    const all = await log();
    expect(all.map(({ action }) => action)).toEqual([
      'save_tModel',
      'delete_business',
      'login',
      'destroy_tModel',
      'get_users',
    ]);
    expect(all[0]).toMatchObject({ user: 'frank', address: '127.0.0.1', keys: [key] });
    expect(await actions('-user', 'frank')).toEqual(['save_tModel E_success', 'delete_business E_invalidKeyPassed']);
    expect(await actions('-address', '192.0.2.7')).toEqual(['login E_unknownUser']);
    expect(await actions('-key', key.toLowerCase())).toEqual(['save_tModel E_success', 'destroy_tModel E_success']);
    expect(await actions('-since', all[2].time, '-until', all[3].time)).toEqual(['login E_unknownUser']);
    const text = await uddiadmin(own, '-getAuditLog', '-until', all[3].time, '-limit', '1');
    expect(text).toMatchObject({
      stdout: expect.stringContaining('mallory\\u009b2J'),
      stderr: expect.stringContaining('Older entries'),
    });
  });

  test('has the services and bindings that went with their parent', async () => {
    const publisher = await registry.newPublisher();
    const services = [service('Dropped', { bindings: [binding('https://a.example/')] })];
    const { businesses, bindings } = keysIn(await publisher('save_business', business('B', { services }).repeat(2)));
    await publisher('save_business', business('B', { key: businesses[0] }));
    await publisher('delete_business', keys('business', businesses[1]));
    const actionsOn = async (key: string) =>
      (await uddiadminJson(registry, '-getAuditLog', '-key', key)).map(({ action }) => action).sort();
    expect(await actionsOn(bindings[0])).toEqual(['save_business', 'save_business']);
    expect(await actionsOn(bindings[1])).toEqual(['delete_business', 'save_business']);
  });

  test('has a known user who lacks the group, and no password of a refused URL', async () => {
    await registry.publish('get_registeredInfo', '<authInfo/>', '', basicHeader('uddi_replicator'));
    await request(`${registry.url}/uddi/admin`, { method: 'POST', headers: basicHeader('uddi_replicator') });
    expect(await uddiadminJson(registry, '-getAuditLog', '-user', 'uddi_replicator')).toMatchObject(
      Array(2).fill({ action: 'access' }),
    );
    await uddiadmin(registry, '-setProperty', 'externalValidationTModelList=KEY,http://u:se;cret@a.example/v');
    const trail = await uddiadminOk(registry, '-json', '-getAuditLog');
    expect(trail).toContain('KEY,http://a.example/v');
    expect(trail + registry.logged.join()).not.toContain('cret@');
  });

  test('forgets entries that are older than the setting', async () => {
    const first = await registryForTest();
    await first.sql(`insert into audit (at, user_name, address, request_id, action, keys, outcome, detail)
      select now() - make_interval(days => age), '', '', '', age, '{}', '', '' from unnest('{6,8}'::int[]) age`);
    await registryForTest({ databaseUrl: first.databaseUrl, auditDays: '7' });
    expect(await first.sql('select action from audit')).toEqual([{ action: '6' }]);
  });
});
