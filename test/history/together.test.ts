/** History and undo beside transfers, named keys, projections, subscriptions and backups. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UddiV3Client } from '../../src/client/index.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { purge_history } from '../../src/wire/admin/entities.js';
import { cluster, contentOf, JOURNAL, settled } from '../replication/support.js';
import { administer, uddiadminOk } from '../support/admin.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { business, keys, keysIn, service } from '../support/xml.js';
import * as v3 from '../v3/support.js';
import { ADMIN, apiOf, linesOf } from './support.js';

const registry = await registryForFile();

async function holder(at = registry) {
  const send = await v3.domainHolder(at);
  return { send, key: send.key, api: apiOf(at, send), uddi: new UddiV3Client({ url: at.url, authInfo: send.token }) };
}

type Holder = Awaited<ReturnType<typeof holder>>;

async function handOver(from: Holder, to: Holder, key: string) {
  await to.uddi.transferEntities(await from.uddi.getTransferToken(key), key);
}

test('a signed business with named keys comes back to the letter, also for a new owner', async () => {
  const [first, heir] = [await holder(), await holder()];
  const key = first.key('rich');
  const stored = async () => (await v3.get(registry, 'business', key)).ok.text;
  await first.send('save_business', v3.richBusiness(key));
  const original = await stored();
  await first.uddi.deleteBinding(`${key}-b`);
  await handOver(first, heir, key);

  for (const path of [`businesses/${key}`, `services/${key}-s`, `bindings/${key}-b`]) {
    expect([(await first.api.history(path)).status, (await first.api.undo(path)).status]).toEqual([403, 403]);
  }
  expect((await heir.api.undo(`bindings/${key}-b`)).outcome).toBe('restored');
  expect(await stored()).toBe(original);
  await heir.uddi.deleteBusiness(key);
  expect((await first.api.undo(`businesses/${key}`)).status).toBe(403);
  expect((await heir.api.undo(`businesses/${key}`)).outcome).toBe('restored');
  expect(await stored()).toBe(original);

  const { items } = await heir.api.history(`businesses/${key}`);
  await heir.api.undo(`businesses/${key}`, `to=${items.at(-1).version}`);
  expect(await heir.uddi.getOperationalInfo(key)).toMatchObject([{ authorizedName: heir.send.user }]);
});

test("whoever takes a business's key over gets nothing of what was deleted from it", async () => {
  const [first, taker] = [await holder(), await holder()];
  const [businessKey, serviceKey, bindingKey] = ['shop', 'service', 'binding'].map(first.key);
  const bindingTemplates = [{ bindingKey, accessPoint: 'http://secret.example/' }];
  await first.uddi.saveBusiness({ businessKey, name: 'Shop', businessServices: [{ serviceKey, bindingTemplates }] });
  await first.uddi.deleteBinding(bindingKey);
  await first.uddi.deleteBusiness(businessKey);
  await handOver(first, taker, first.key('keygenerator'));
  await taker.uddi.saveBusiness({ businessKey, name: 'Mine' });
  for (const path of [`services/${serviceKey}`, `bindings/${bindingKey}`]) {
    expect([(await taker.api.history(path)).status, (await taker.api.undo(path)).status]).toEqual([403, 403]);
    expect((await first.api.history(path)).status).toBe(200);
    expect((await first.api.undo(path)).status).toBe(409);
  }
});

test("a history does not tell the address of another publisher's deleted binding", async () => {
  const [owner, other] = [await holder(), await holder()];
  const bindingTemplates = ['secret', 'open'].map((host) => ({ accessPoint: `http://${host}.example/` }));
  const [shop] = await owner.uddi.saveBusiness({ name: 'Shop', businessServices: [{ bindingTemplates }] });
  const [service] = shop.businessServices;
  const keys = service.bindingTemplates.map(({ bindingKey }) => bindingKey);
  await owner.uddi.saveService({ ...service, bindingTemplates: service.bindingTemplates.toReversed() });
  await owner.uddi.deleteBinding(keys[0]);
  const categoryBag = keys.map((key) => ({
    tModelKey: v3.KEYWORDS,
    keyName: 'see',
    keyValue: toV2Key('binding', key),
  }));
  const [{ tModelKey }] = await other.uddi.saveTModel({ name: 'Notes', categoryBag });
  const seen = JSON.stringify(await other.api.history(`tmodels/${tModelKey}`));
  expect([seen.includes('secret'), seen.includes('open.example')]).toEqual([false, true]);
  expect(linesOf((await owner.api.history(`services/${service.serviceKey}`)).items[1])).toEqual([
    'service changed | Binding, order: http://secret.example/; http://open.example/ > http://open.example/; http://secret.example/',
  ]);
});

test('an undo says so when a projection comes back broken', async () => {
  const [owner, projector] = [await holder(), await holder()];
  const [home, away] = await owner.uddi.saveBusiness([
    { name: 'Home', businessServices: ['Stays', 'Moves', 'Goes'].map((name) => ({ name })) },
    { name: 'Away' },
  ]);
  const [, moves, goes] = home.businessServices;
  const [{ businessKey }] = await projector.uddi.saveBusiness({ name: 'P', businessServices: home.businessServices });
  await projector.uddi.saveBusiness({ businessKey, name: 'P' });
  await owner.uddi.saveService({ ...moves, businessKey: away.businessKey });
  await owner.uddi.deleteService(goes.serviceKey);
  const undone = await projector.api.undo(`businesses/${businessKey}`);
  const [back] = await projector.uddi.getBusinessDetail(businessKey);
  expect(undone.notes).toEqual([expect.stringMatching(/^The projection of the service "Goes" .* is broken/)]);
  expect(back.businessServices).toMatchObject([
    { businessKey: home.businessKey, names: [{ value: 'Stays' }] },
    { businessKey: away.businessKey, names: [{ value: 'Moves' }] },
    { serviceKey: goes.serviceKey, names: [] },
  ]);
  await owner.api.undo(`services/${goes.serviceKey}`);
  expect((await projector.uddi.getBusinessDetail(businessKey))[0].businessServices[2]).toEqual(goes);
});

test("a purge erases a business's former relationships, and the other party's history says so", async () => {
  const { uddi, api } = await holder();
  const [one, other] = (await uddi.saveBusiness([{ name: 'One' }, { name: 'Other' }])).map(
    (saved) => saved.businessKey,
  );
  const [former, present] = ['Leaked', 'Fine'].map((keyName) => ({
    fromKey: one,
    toKey: other,
    keyedReference: { tModelKey: v3.RELATIONSHIPS, keyName, keyValue: 'peer-peer' },
  }));
  await uddi.addPublisherAssertions([former, present]);
  await uddi.deletePublisherAssertions(former);
  const actions = async () => (await api.follow()).items.map(({ action }) => action);
  const before = await actions();
  await administer(registry, purge_history, { key: one });
  expect(await registry.sql("select from change c where c::text like '%Leaked%'")).toEqual([]);
  expect(await actions()).toEqual(before);
  expect((await api.history(`businesses/${other}`)).items).toMatchObject([
    { erased: true, unchanged: false, changes: [] },
    { erased: true, changes: [{ name: 'One → Other: peer-peer (Fine)' }] },
    { erased: false },
  ]);
  expect((await api.undo(`businesses/${other}`)).error.message).toContain('it has been purged');
});

test('after custody has moved, the new owner can restore what a peer had saved, and the former cannot', async () => {
  const { a, b } = (await cluster('ab')).nodes;
  const [owner, heir] = [await a.newPublisher(), await b.newPublisher()];
  const saved = keysIn(await owner('save_business', business('Shop', { services: [service('Orders')] })));
  const path = `businesses/${saved.business}`;
  await settled(a, b);
  await owner('delete_service', keys('service', saved.service));
  await settled(a, b);
  await uddiadminOk(a, '-transferCustody', 'a', 'b', heir.user, '-businessKey', saved.business);
  await settled(a, b);
  for (const gone of [path, `services/${saved.service}`]) {
    expect((await apiOf(a, owner).undo(gone)).status).toBe(403);
    expect((await apiOf(a, ADMIN).undo(gone)).error.code).toBe('E_operatorMismatch');
  }
  const api = apiOf(b, heir);
  expect((await api.undo(path)).error.message).toContain('was a transfer');
  const first = (await api.history(path)).items.at(-1);
  expect(first).toMatchObject({ action: 'created', route: 'replication' });
  expect((await api.undo(path, `to=${first.version}`)).outcome).toBe('restored');
  await settled(a, b);
  expect((await a.inquire('get_serviceDetail', keys('service', saved.service))).one('//name')).toBe('Orders');
  expect(await contentOf(a)).toEqual(await contentOf(b));
});

test('an undo that v2 records could not carry to the peers is refused, and can be made later', async () => {
  const own = (await cluster('a')).nodes.a;
  await own.setProperties({ [JOURNAL]: 'false' });
  const { send, key, uddi, api } = await holder(own);
  await send('save_business', v3.richBusiness(key('rich')));
  await uddi.deleteBusiness(key('rich'));
  await own.setProperties({ [JOURNAL]: 'true' });
  expect((await api.undo(`businesses/${key('rich')}`)).error.code).toBe('E_unsupported');
  await own.setProperties({ [JOURNAL]: 'false' });
  expect((await api.undo(`businesses/${key('rich')}`)).outcome).toBe('restored');
});

test('a subscriber hears of an undo, a transfer and a purged delete', async () => {
  const [owner, heir, { uddi }] = [await holder(), await holder(), await holder()];
  const businessKey = owner.key('heard');
  await owner.uddi.saveBusiness({ businessKey, name: 'Heard' });
  const [{ subscriptionKey }] = await uddi.saveSubscription({
    filter: { findBusiness: { name: 'Heard' } },
    brief: true,
  });
  let startPoint: string | undefined;
  const heard = async () => {
    const { coveragePeriod, changedKeys, deletedKeys } = await uddi.getSubscriptionResults(subscriptionKey, {
      startPoint,
    });
    startPoint = coveragePeriod.endPoint;
    return [changedKeys, deletedKeys];
  };
  const [changed, gone] = [
    [[businessKey], []],
    [[], [businessKey]],
  ];
  expect(await heard()).toEqual(changed);
  await owner.api.undo(`businesses/${businessKey}`);
  expect(await heard()).toEqual(gone);
  await owner.api.undo(`businesses/${businessKey}`);
  expect(await heard()).toEqual(changed);
  await handOver(owner, heir, businessKey);
  expect(await heard()).toEqual(changed);
  await heir.uddi.deleteBusiness(businessKey);
  await administer(registry, purge_history, { key: businessKey });
  expect(await heard()).toEqual(gone);
});

test('an undo revives no transfer token, and cannot delete the business of the node', async () => {
  const [owner, heir] = [await holder(), await holder()];
  const [{ businessKey }] = await owner.uddi.saveBusiness({ name: 'Promised' });
  const token = await owner.uddi.getTransferToken(businessKey);
  await owner.api.undo(`businesses/${businessKey}`);
  await owner.api.undo(`businesses/${businessKey}`);
  await expect(heir.uddi.transferEntities(token, businessKey)).rejects.toMatchObject({ code: 'E_transferNotAllowed' });
  const [{ nodeID }] = await owner.uddi.getOperationalInfo(businessKey);
  expect((await apiOf(registry, ADMIN).undo(`businesses/${nodeID}`)).status).toBe(409);
});

test('after a restore, undo still works, and those who read past the backup are told', async () => {
  const [source, target] = [await registryForTest(), await registryForTest()];
  const { uddi, send } = await holder(source);
  const [{ businessKey }] = await uddi.saveBusiness({ name: 'Kept' });
  const [{ subscriptionKey }] = await uddi.saveSubscription({ filter: { findBusiness: { name: 'Kept' } } });
  const early = await apiOf(source).follow();
  await uddi.deleteBusiness(businessKey);
  const path = join(scratchFolder(), 'backup');
  await uddiadminOk(source, '-backup', path);
  const level = await apiOf(source).follow(early.cursor);
  await uddi.saveBusiness({ name: 'Kept' });
  const ahead = await apiOf(source).follow(level.cursor);
  const startPoint = (await uddi.getSubscriptionResults(subscriptionKey)).coveragePeriod.endPoint;
  await uddiadminOk(target, '-restore', path);

  const api = apiOf(target, send);
  expect((await api.undo(`businesses/${businessKey}`)).outcome).toBe('restored');
  expect((await api.follow(early.cursor)).items).toMatchObject([{ action: 'deleted' }, { action: 'created' }]);
  expect((await api.follow(level.cursor)).items).toMatchObject([{ action: 'created' }]);
  expect(await api.ask(`changes?cursor=${ahead.cursor}`)).toMatchObject({
    status: 410,
    error: { code: 'E_keyRetired', message: expect.stringContaining('restore') },
  });
  const again = new UddiV3Client({ url: target.url, user: send.user, password: 'secret' });
  const first = await again.getSubscriptionResults(subscriptionKey, { startPoint });
  const second = await again.getSubscriptionResults(subscriptionKey, { startPoint: first.coveragePeriod.endPoint });
  expect([first.someResultsUnavailable, second.someResultsUnavailable]).toEqual([true, false]);
});
