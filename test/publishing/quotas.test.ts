import { describe, expect, test } from 'vitest';
import { registryForFile, registryForTest } from '../support/registry.js';
import { assertion, binding, business, keys, keysIn, projection, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const LOW = 'uddi_lowlimits_quota_group';
const REFUSED = 'E_accountLimitExceeded';
const member = (...groups: string[]) => registry.newPublisher(undefined, ['uddipublisher', ...groups]);
const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, at) => make(at));
const elsewhere = keysIn(await (await registry.logIn())('save_business', business('x', { services: [service('s')] })));

/** For each limit: given a publisher, a function that adds one more of what it counts. */
const ADDERS = {
  businesses: (publisher) => Promise.resolve(() => publisher('save_business', business('b'))),
  tModels: (publisher) => Promise.resolve(() => publisher('save_tModel', tModel('t'))),
  'services per business': async (publisher) => {
    const businessKey = keysIn(await publisher('save_business', business('b'))).business;
    return () => publisher('save_service', service('s', { businessKey }));
  },
  'bindings per service': async (publisher) => {
    const serviceKey = keysIn(await publisher('save_business', business('b', { services: [service('s')] }))).service;
    return () => publisher('save_binding', binding('http://a', { serviceKey }));
  },
  assertions: async (publisher) => {
    const own = keysIn(await publisher('save_business', business('b'))).business;
    return (n) => publisher('add_publisherAssertions', assertion(own, elsewhere.business, 'peer-peer', `n${n}`));
  },
};

describe.each([
  ['no quota group', [], [1, 4, 2, 100, 10]],
  [LOW, [LOW], [2, 2, 1, 3, 3]],
])('of saves sent all at once by a user in %s', (_name, groups, figures) => {
  const limits = ['businesses', 'services per business', 'bindings per service', 'tModels', 'assertions'];

  test.each(limits.map((limit, at) => [figures[at], limit]))('exactly %i %s are taken', async (figure, limit) => {
    const add = await ADDERS[limit](await member(...groups));
    const replies = await Promise.all(times(figure + 8, add).map(async (reply) => await reply));
    const refused = replies.filter(({ status }) => status !== 200);
    expect(refused.map(({ code }) => code)).toEqual(times(8, () => REFUSED));
    expect(refused[0].reason).toContain(`${limit} is ${figure}`);
    expect(refused[0].reason).toContain('quotaLimitChecking=false');
  });
});

test('saves that share transactions still stop exactly at a large limit', async () => {
  await registry.sql("insert into quota_group values ('large', 1000, -1, -1, -1, -1)");
  await registry.setProperties({});
  const large = await member('large');
  const { businesses } = keysIn(await large('save_business', business('b').repeat(790)));
  await large('delete_business', keys('business', ...businesses.slice(0, 10)));
  const replies = await Promise.all(times(240, () => large('save_business', business('b'))));
  expect(replies.filter(({ status }) => status !== 200).map(({ code }) => code)).toEqual(times(20, () => REFUSED));
  expect((await large('get_registeredInfo')).ok.all('//businessInfo')).toHaveLength(1000);
});

test('a save that nests too much is refused whole', async () => {
  const low = await member(LOW);
  for (const content of [
    business('b').repeat(3),
    business('b', { services: times(3, () => service('s')) }),
    business('b', { services: [service('s', { bindings: times(2, () => binding('http://a')) })] }),
  ]) {
    expect((await low('save_business', content)).code).toBe(REFUSED);
  }
  expect((await low('get_registeredInfo')).ok.all('//businessInfo')).toEqual([]);
});

test('a move into a full parent is refused, and a swap is not', async () => {
  const low = await member(LOW);
  const full = business('b', { services: times(2, () => service('s', { bindings: [binding('http://a')] })) });
  const { businesses, services, bindings } = keysIn(await low('save_business', full + full));
  const move = (from: number, to: number) => service('s', { key: services[from], businessKey: businesses[to] });
  expect((await low('save_binding', binding('http://a', { key: bindings[0], serviceKey: services[1] }))).code).toBe(
    REFUSED,
  );
  expect((await low('save_service', move(0, 1))).code).toBe(REFUSED);
  expect((await low('save_service', move(0, 1) + move(2, 0))).code).toBe('E_success');
});

test('someone over a lowered limit can update and delete, but not add', async () => {
  const user = await member('uddi_unlimited_quota_group');
  const large = business('b', { services: times(4, () => service('s', { bindings: times(3, () => binding('a:b')) })) });
  const saved = await user('save_business', large.repeat(4));
  const { business: key, service: serviceKey, binding: bindingKey } = keysIn(saved);
  const tModels = keysIn(await user('save_tModel', tModel('t').repeat(5))).tModels;
  const assertions = times(5, (n) => assertion(key, elsewhere.business, 'peer-peer', `n${n}`));
  await user('add_publisherAssertions', assertions.join(''));
  await registry.sql('update account set groups = $1 where name = $2', [['uddipublisher', LOW], user.user]);

  for (const [call, content, code] of [
    ['save_business', /<businessEntity.*<\/businessEntity>/s.exec(saved.text)?.[0], 'E_success'],
    ['save_binding', binding('http://new', { key: bindingKey }), 'E_success'],
    ['save_tModel', tModel('renamed', { key: tModels[0] }), 'E_success'],
    ['set_publisherAssertions', assertions.slice(1).join(''), 'E_success'],
    ['delete_binding', keys('binding', bindingKey), 'E_success'],
    ['delete_tModel', keys('tModel', tModels[0]), 'E_success'],
    ['save_business', business('more'), REFUSED],
    ['save_service', service('more', { businessKey: key }), REFUSED],
    ['save_binding', binding('http://more', { serviceKey }), REFUSED],
    ['save_tModel', tModel('back', { key: tModels[0] }), REFUSED],
    ['set_publisherAssertions', assertions.join(''), REFUSED],
    ['delete_business', keys('business', key), 'E_success'],
  ]) {
    expect([call, (await user(call ?? '', content)).code]).toEqual([call, code]);
  }
});

test("hidden tModels, projections and others' assertions do not count", async () => {
  const [low, other] = [await member(LOW), await registry.logIn()];
  await low('delete_tModel', keys('tModel', keysIn(await low('save_tModel', tModel('t').repeat(3))).tModel));
  expect((await low('save_tModel', tModel('t'))).code).toBe('E_success');
  const services = [service('s'), service('s'), projection(elsewhere.service, elsewhere.business)];
  const own = keysIn(await low('save_business', business('b', { services }))).business;
  const theirs = times(4, (n) => assertion(elsewhere.business, own, 'peer-peer', `n${n}`));
  expect((await other('add_publisherAssertions', theirs.join(''))).code).toBe('E_success');
  expect((await low('add_publisherAssertions', theirs[0])).code).toBe('E_success');
});

test('a user in several groups gets the most generous figure of each limit', async () => {
  const user = await member(LOW, 'Default');
  const four = business('b', { services: times(4, () => service('s')) });
  expect((await user('save_business', four + four)).code).toBe('E_success');
  expect((await user('save_business', business('b'))).code).toBe(REFUSED);
});

test('an administrator has no limit, even in a quota group', async () => {
  expect((await (await member('uddiadmin', LOW))('save_business', business('b').repeat(5))).code).toBe('E_success');
});

test('quotaLimitChecking=false lifts the limits', async () => {
  const own = await registryForTest();
  const publisher = await own.logIn('uddi_publisher1');
  expect((await publisher('save_business', business('b').repeat(2))).code).toBe(REFUSED);
  await own.setProperties({ quotaLimitChecking: 'false' });
  expect((await publisher('save_business', business('b').repeat(2))).code).toBe('E_success');
});
