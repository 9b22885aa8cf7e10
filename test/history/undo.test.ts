import { expect, test } from 'vitest';
import { change_owner, delete_entity, destroy_tModel, purge_history } from '../../src/wire/admin/entities.js';
import { cluster, contentOf, settled } from '../replication/support.js';
import { filter, sub, subscriber } from '../subscription/support.js';
import { administer } from '../support/admin.js';
import { registryForFile } from '../support/registry.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';
import * as v3 from '../v3/support.js';
import { ADMIN, apiOf, linesOf } from './support.js';

const registry = await registryForFile();
const admin = apiOf(registry, ADMIN);
const detail = (key: string) => registry.inquire('get_businessDetail', keys('business', key));
const refusal = (status: number, code: string, words: string) => ({
  status,
  error: { code, message: expect.stringContaining(words) },
});

async function shop(groups?: string[]) {
  const owner = await registry.newPublisher(undefined, groups);
  const orders = service('Orders', { bindings: [binding('http://a.example/')] });
  const saved = keysIn(await owner('save_business', business('Shop', { services: [orders] })));
  return { owner, api: apiOf(registry, owner), saved, path: `businesses/${saved.business}` };
}

test('a history says when, who, how and what, in names, and counts what changed in children and assertions', async () => {
  const { owner, api, saved, path } = await shop();
  const wsdl = keysIn(await owner('save_tModel', tModel('Ordering'))).tModel;
  const moved = binding('http://b.example/', { key: saved.binding, serviceKey: saved.service, tModels: [wsdl] });
  await owner('save_binding', moved);
  await owner('save_binding', moved);
  const other = keysIn(await owner('save_business', business('Partner'))).business;
  await owner('add_publisherAssertions', assertion(saved.business, other));
  const more = element('categoryBag', reference('uuid:4E49A8D6-D5A2-4FC2-93A0-0411D8D19E88', 'FR'));
  await owner('save_business', business('Store', { key: saved.business, more }));

  const { items, name } = await api.history(path);
  expect(name).toBe('Store');
  expect(items.map(({ action, call, unchanged }) => [action, call, unchanged])).toEqual([
    ['updated', 'save_business', false],
    ['updated', 'add_publisherAssertions', false],
    ['updated', 'save_binding', true],
    ['updated', 'save_binding', false],
    ['created', 'save_business', false],
  ]);
  expect(items[0]).toMatchObject({ user: owner.user, route: 'UDDI v2', time: expect.stringMatching(/^2.*Z$/) });
  expect(linesOf(items[0])).toEqual(
    expect.arrayContaining([
      'business changed | Name: Shop > Store',
      expect.stringMatching(/^business changed \| Category: {2}> \S*3166\S*: FR \(France\)$/),
      'service removed | Name: Orders > ',
      'binding removed | Implements: Ordering > ',
    ]),
  );
  expect(items[1].changes).toMatchObject([{ kind: 'assertion', action: 'added', name: 'Shop → Partner: peer-peer' }]);
  expect(linesOf(items[3])).toEqual([
    'binding changed | Access point: http://a.example/ > http://b.example/',
    'binding changed | Implements:  > Ordering',
  ]);

  const first = await api.history(path, 'limit=3');
  const second = await api.history(path, `limit=3&cursor=${first.nextCursor}`);
  expect([[...first.items, ...second.items], second.nextCursor]).toEqual([items, undefined]);
  expect((await api.history(`bindings/${saved.binding}`)).items[0].action).toBe('deleted');
});

test('a change of order is a change, and a plain undo skips saves that changed nothing', async () => {
  const { owner, api, saved, path } = await shop();
  const billing = keysIn(await owner('save_service', service('Billing', { businessKey: saved.business }))).service;
  const before = (await detail(saved.business)).text;
  const orders = service('Orders', {
    key: saved.service,
    bindings: [binding('http://a.example/', { key: saved.binding })],
  });
  const swapped = business('Shop', { key: saved.business, services: [service('Billing', { key: billing }), orders] });
  for (let count = 0; count < 3; count++) await owner('save_business', swapped);
  const { items } = await api.history(path);
  expect(items.slice(0, 3).map(linesOf)).toEqual([
    [],
    [],
    ['business changed | Service, order: Orders; Billing > Billing; Orders'],
  ]);
  expect(await api.undo(path)).toMatchObject({ status: 200, outcome: 'restored', notes: [] });
  expect((await detail(saved.business)).text).toBe(before);
});

test('earlier versions are for the owner and administrators alone, also once it is deleted', async () => {
  const { owner, api, saved, path } = await shop();
  const stranger = apiOf(registry, await registry.newPublisher());
  const statuses = () =>
    Promise.all([apiOf(registry), stranger, api, admin].map(async (one) => (await one.history(path)).status));
  expect(await statuses()).toEqual([401, 403, 200, 200]);
  await owner('delete_business', keys('business', saved.business));
  expect(await statuses()).toEqual([401, 403, 200, 200]);
  expect([(await apiOf(registry).undo(path)).status, (await stranger.undo(path)).status]).toEqual([401, 403]);
  expect((await detail(saved.business)).code).toBe('E_invalidKeyPassed');
});

test('an undo is one version and one audit entry, and an administrator makes it for the owner', async () => {
  const { owner, saved, path } = await shop();
  const before = (await detail(saved.business)).text;
  await administer(registry, delete_entity, { entity: { kind: 'business', key: saved.business } });
  const { version } = await admin.undo(path);
  expect((await detail(saved.business)).text).toBe(before);
  expect((await owner('get_registeredInfo')).all('//businessInfo/@businessKey')).toEqual([saved.business]);
  expect(await registry.sql('select user_name, route, call from version where id >= $1', [version])).toEqual([
    { user_name: 'ias_admin', route: 'JSON API', call: 'undo' },
  ]);
  const [entry] = await registry.sql('select * from audit order by id desc limit 1');
  expect(entry).toMatchObject({
    action: 'undo',
    outcome: 'E_success',
    keys: [saved.business, saved.service, saved.binding],
  });
});

test("the owner's side of an assertion returns, and the other party's is theirs to make", async () => {
  const [mine, theirs] = [await shop(), await shop()];
  const related = assertion(mine.saved.business, theirs.saved.business);
  const status = async () => (await mine.owner('get_assertionStatusReport')).all('//@completionStatus');
  await mine.owner('add_publisherAssertions', related);
  await theirs.owner('add_publisherAssertions', related);
  await mine.owner('delete_business', keys('business', mine.saved.business));
  expect((await mine.api.undo(mine.path)).notes).toEqual([expect.stringContaining('is incomplete until')]);
  expect(await status()).toEqual(['status:toKey_incomplete']);
  await theirs.api.undo(theirs.path);
  expect(await status()).toEqual(['status:complete']);
});

test('an undo is counted and validated, and one that is refused changes nothing', async () => {
  const limited = await shop(['uddipublisher', 'uddi_lowlimits_quota_group']);
  await limited.owner('delete_business', keys('business', limited.saved.business));
  while ((await limited.owner('save_business', business('More'))).code === 'E_success');
  expect(await limited.api.undo(limited.path)).toMatchObject(refusal(400, 'E_accountLimitExceeded', 'businesses'));
  expect((await detail(limited.saved.business)).code).toBe('E_invalidKeyPassed');

  const { owner, api, saved } = await shop();
  const tModelKey = keysIn(await owner('save_tModel', tModel('Doomed'))).tModel;
  const key = keysIn(
    await owner('save_binding', binding('http://b', { serviceKey: saved.service, tModels: [tModelKey] })),
  ).binding;
  await owner('delete_binding', keys('binding', key));
  await administer(registry, destroy_tModel, { tModelKey });
  expect(await api.undo(`bindings/${key}`)).toMatchObject(
    refusal(409, 'E_requestDenied', `No tModel has the tModelKey ${tModelKey}`),
  );
  expect(await api.undo(`tmodels/${tModelKey}`)).toMatchObject(
    refusal(409, 'E_requestDenied', 'only an administrator'),
  );
  expect((await admin.undo(`tmodels/${tModelKey}`)).outcome).toBe('restored');
  expect((await api.undo(`bindings/${key}`)).outcome).toBe('restored');
});

test('a key that has been taken since is refused with the reason', async () => {
  const owner = await v3.domainHolder(registry);
  const [api, { key }] = [apiOf(registry, owner), owner];
  const named = (part: string, more = '') => v3.business(key(part), v3.name(part) + more);
  const holding = (part: string) => v3.services(v3.service(key(part), v3.name(part)));
  for (const part of ['a', 'b', 'c']) {
    await owner('save_business', named(part, holding(`${part}-service`)));
    await owner('delete_business', v3.tag('businessKey', key(part)));
  }
  await owner('save_tModel', v3.tModel(key('a'), v3.name('Taker')));
  await owner('save_business', named('taker', holding('b-service')));
  await subscriber(registry, owner).subscribe(
    sub('subscriptionKey', key('c-service')) + filter('find_business', v3.name('x')),
  );
  for (const [part, taker] of Object.entries({ a: 'a tModel', b: 'another service', c: 'a subscription' })) {
    expect(await api.undo(`businesses/${key(part)}`)).toMatchObject(
      refusal(409, 'E_keyUnavailable', `taken since, by ${taker}`),
    );
  }
});

test('whoever takes a key over does not see what its earlier owner had under it', async () => {
  const [first, second] = [await v3.domainHolder(registry), await v3.publisher(registry)];
  const [key, path] = [first.key('shop'), `businesses/${first.key('shop')}`];
  await first('save_business', v3.business(key, v3.name('Secret')));
  const [{ version }] = (await apiOf(registry, first).history(path)).items;
  await first('delete_business', v3.tag('businessKey', key));
  await administer(registry, change_owner, {
    user: second.user,
    entity: { kind: 'tModel', key: first.key('keygenerator') },
  });
  await second('save_business', v3.business(key, v3.name('Mine')));
  expect(await apiOf(registry, first).undo(path)).toMatchObject(refusal(403, 'E_userMismatch', 'has been taken since'));
  expect(JSON.stringify(await apiOf(registry, second).history(path))).not.toContain('Secret');
  expect((await apiOf(registry, second).undo(path, `to=${version}`)).status).toBe(400);
  expect((await admin.history(path)).items).toHaveLength(3);
});

test('an undo takes nothing from another owner, and takes no transfer back', async () => {
  const { owner, api, saved, path } = await shop();
  const heir = await registry.newPublisher();
  const key = keysIn(
    await owner('save_business', business('Spin-off', { services: [service('Orders', { key: saved.service })] })),
  ).business;
  await administer(registry, change_owner, { user: heir.user, entity: { kind: 'business', key } });
  expect(await api.undo(path)).toMatchObject(refusal(403, 'E_userMismatch', 'belongs to another publisher'));
  expect(await apiOf(registry, heir).undo(`businesses/${key}`)).toMatchObject(
    refusal(409, 'E_requestDenied', 'was a transfer'),
  );
  expect(linesOf((await admin.history(`businesses/${key}`)).items[0])).toContain(
    `business changed | Owner: ${owner.user} > ${heir.user}`,
  );
});

test('a child waits for its deleted parent, and a signed parent is named', async () => {
  const owner = await v3.domainHolder(registry);
  const [api, { key }] = [apiOf(registry, owner), owner];
  await owner(
    'save_business',
    v3.business(key('b'), v3.name('B') + v3.services(v3.service(key('s'), '')) + v3.signature()),
  );
  await owner('delete_service', v3.tag('serviceKey', key('s')));
  await owner('delete_business', v3.tag('businessKey', key('b')));
  expect(await api.undo(`services/${key('s')}`)).toMatchObject(refusal(409, 'E_requestDenied', 'Undo that first'));
  await api.undo(`businesses/${key('b')}`);
  expect(await api.undo(`services/${key('s')}`)).toMatchObject({
    v3Key: key('s'),
    notes: [expect.stringContaining('the signed business "B"')],
  });
});

test('version 0 is what there was before the oldest change that is kept', async () => {
  const { owner, api, saved, path } = await shop();
  const before = (await detail(saved.business)).text;
  expect(await api.undo(path, 'to=0')).toMatchObject(refusal(409, 'E_requestDenied', 'did not exist'));
  const [{ version }] = (await api.history(path)).items;
  await registry.sql('with gone as (delete from version where id = $1) delete from change where version = $1', [
    version,
  ]);
  expect(await api.undo(path)).toMatchObject(refusal(409, 'E_requestDenied', 'No change'));
  for (const name of ['One', 'Two']) await owner('save_business', business(name, { key: saved.business }));
  expect((await api.undo(path, 'to=0')).outcome).toBe('restored');
  expect((await detail(saved.business)).text).toBe(before);
  expect((await api.undo(path, 'to=0')).outcome).toBe('unchanged');
});

test('of several undos that name the same latest version, one is made', async () => {
  const { owner, api, saved, path } = await shop();
  await owner('save_business', business('Mistake', { key: saved.business }));
  const [{ version }] = (await api.history(path)).items;
  const replies = await Promise.all([1, 2, 3, 4].map(() => api.undo(path, `latest=${version}`)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  expect((await detail(saved.business)).one('//name')).toBe('Shop');
});

test("a request that is wrong, or comes from another site's page, undoes nothing", async () => {
  const { api, saved, path } = await shop();
  const post = (init: object) => api.ask(`${path}/undo`, { method: 'POST', ...init });
  expect(await post({ headers: { origin: 'https://other.example' } })).toMatchObject(
    refusal(403, 'E_userMismatch', 'another site'),
  );
  expect((await post({ headers: { origin: 'null' } })).status).toBe(403);
  expect((await post({ headers: { 'sec-fetch-site': 'same-site' } })).status).toBe(403);
  expect(await post({ body: '{"to":1}' })).toMatchObject(refusal(400, 'E_fatalError', 'no body'));
  expect((await api.ask(`${path}/undo`)).status).toBe(405);
  for (const query of ['to=x', 'to=-1', 'to=99999999', 'version=1', `to=${'9'.repeat(30)}`]) {
    expect((await api.undo(path, query)).status, query).toBe(400);
  }
  expect((await api.undo(`businesses/${UNKNOWN_KEY}`)).status).toBe(404);
  expect((await detail(saved.business)).code).toBe('E_success');
});

test('a purge erases every earlier copy and name, and keeps the bare changes', async () => {
  const { owner, api, saved, path } = await shop();
  await owner('save_binding', binding('http://leaked.example/', { key: saved.binding, serviceKey: saved.service }));
  await owner('save_business', business('Leaked', { key: saved.business }));
  await owner('save_business', business('Clean', { key: saved.business }));
  const count = (await api.follow()).items.length;
  await administer(registry, purge_history, { key: saved.business });
  expect(await registry.sql("select from change c where c::text ilike '%leaked%'")).toEqual([]);
  expect((await api.follow()).items).toHaveLength(count);
  expect((await api.history(path)).items).toMatchObject(Array(4).fill({ erased: true, unchanged: false, changes: [] }));
  expect(await api.undo(path)).toMatchObject(refusal(409, 'E_requestDenied', 'purged'));
  await owner('save_business', business('Later', { key: saved.business }));
  expect(await api.undo(path)).toMatchObject({ name: 'Clean', outcome: 'restored' });
});

test('an undo is replicated, and only the custodian can make it', async () => {
  const { a, b } = (await cluster('ab')).nodes;
  const owner = await a.newPublisher();
  const reply = await owner(
    'save_business',
    business('Shop', { services: ['One', 'Two'].map((name) => service(name)) }),
  );
  const saved = keysIn(reply);
  await owner('delete_service', keys('service', saved.service));
  await settled(a, b);
  expect((await apiOf(b, ADMIN).undo(`businesses/${saved.business}`)).error.code).toBe('E_operatorMismatch');
  expect((await apiOf(a, owner).undo(`services/${saved.service}`)).outcome).toBe('restored');
  await settled(a, b);
  expect((await b.inquire('get_businessDetail', keys('business', saved.business))).all('//name')).toEqual([
    'Shop',
    'One',
    'Two',
  ]);
  expect(await contentOf(b)).toEqual(await contentOf(a));
});
