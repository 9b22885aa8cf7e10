import { describe, expect, test } from 'vitest';
import { deleteOldSubscriptions } from '../../src/store/subscriptions/subscriptions.js';
import { Database } from '../../src/store/database/database.js';
import { registryForFile } from '../support/registry.js';
import {
  ACCESS_POINT,
  assertion,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  implementing,
  name,
  qualifiers,
  reference,
  RELATIONSHIPS,
  service,
  services,
  tag,
  tModel,
} from '../v3/support.js';
import { deletedIn, filter, namesIn, period, sub, subscriber } from './support.js';

const registry = await registryForFile();
const [owner, other] = [await domainHolder(registry), await domainHolder(registry)];
const { key } = owner;
const [mine, theirs] = [subscriber(registry, owner), subscriber(registry, other)];
const starting = (text: string) => qualifiers('approximateMatch') + name(`${text}%`);
const save = async (id: string, text: string, more = '') =>
  (await owner('save_business', business(key(id), name(text) + more))).ok;
const remove = async (kind: string, id: string) => (await owner(`delete_${kind}`, tag(`${kind}Key`, key(id)))).ok;

describe('results', () => {
  test('show present state, with real and virtual deletes alike, and polling consumes nothing', async () => {
    await Promise.all(['a1', 'a2', 'a3'].map((id) => save(id, id)));
    const { key: subscription, next } = await mine.subscribe(filter('find_business', starting('a')));
    expect(namesIn(await next())).toEqual([]);
    await save('a4', 'a4 draft');
    await save('a4', 'a4');
    await save('a1', 'renamed');
    await remove('business', 'a2');
    const reply = await next();
    expect([namesIn(reply), deletedIn(reply), reply.one('//chunkToken')]).toEqual([
      ['a4'],
      [key('a1'), key('a2')],
      '0',
    ]);
    const all = await mine.results(subscription);
    expect([namesIn(all), deletedIn(all)]).toEqual([
      ['a3', 'a4'],
      [key('a1'), key('a2')],
    ]);
  });

  test('never mention what came and went before the subscriber was told', async () => {
    const { key: subscription, next } = await mine.subscribe(filter('find_business', starting('b')));
    await save('b1', 'b1');
    await mine.results(subscription, period('2001-01-01T00:00:00Z', '2002-01-01T00:00:00'));
    await remove('business', 'b1');
    expect(deletedIn(await next())).toEqual([]);
  });

  test('put an entity in the period of its last change', async () => {
    const { key: subscription, next } = await mine.subscribe(filter('find_business', starting('c')));
    await save('c1', 'c1');
    const [start, end] = (await next()).all('//coveragePeriod/*');
    expect(namesIn(await mine.results(subscription, period(start, end)))).toEqual(['c1']);
    await save('c1', 'c1 again');
    expect(namesIn(await mine.results(subscription, period(start, end)))).toEqual([]);
    expect((await mine.results(subscription, period(end, start))).code).toBe('E_invalidTime');
    for (const time of ['2026-02-30T00:00:00Z', '2026-13-01T00:00:00Z', '2026-01-01', 'today']) {
      expect((await mine.results(subscription, period(time))).code, time).toBe('E_invalidTime');
    }
  });

  test("count a child's change, by any version, and the children that a delete takes along", async () => {
    await save('d', 'd', services(service(key('ds'), name('ds') + bindings(binding(key('dn'), ACCESS_POINT)))));
    const [ofBusiness, ofService, ofBinding, inService] = await Promise.all([
      mine.subscribe(filter('get_businessDetail', tag('businessKey', key('d')))),
      mine.subscribe(filter('get_serviceDetail', tag('serviceKey', key('ds'))), 'brief="true"'),
      mine.subscribe(filter('get_bindingDetail', tag('bindingKey', key('dn')))),
      mine.subscribe(filter('find_binding', '', `serviceKey="${key('ds')}"`)),
    ]);
    const serviceKey = (await registry.inquire('find_service', name('ds'))).one('//@serviceKey');
    await owner.inV2(
      'save_binding',
      binding('', '<accessPoint URLType="http">http://v2/</accessPoint>', `serviceKey="${serviceKey}"`),
    );
    expect((await ofBusiness.next()).all('//accessPoint')).toEqual(['http://example.org/', 'http://v2/']);
    expect((await ofService.next()).all('//keyBag/*')).toEqual(['false', key('ds')]);
    expect((await ofBinding.next()).all('//accessPoint')).toEqual([]);
    expect((await inService.next()).all('//accessPoint')).toEqual(['http://v2/']);
    await remove('business', 'd');
    const gone = await Promise.all([ofBusiness, ofService, ofBinding].map(async ({ next }) => deletedIn(await next())));
    expect(gone).toEqual([[key('d')], [key('ds')], [key('dn')]]);
    expect(deletedIn(await inService.next())).toHaveLength(2);
  });

  test('follow a nested find, which can drop an entity that has not changed', async () => {
    await owner('save_tModel', tModel(key('et'), name('e api')));
    await save(
      'e',
      'e',
      services(service(key('es'), name('es') + bindings(binding('', ACCESS_POINT + implementing(key('et')))))),
    );
    const nested = await mine.subscribe(filter('find_service', tag('find_tModel', name('e api'))));
    const found = await mine.subscribe(filter('find_tModel', name('e api')));
    const got = await mine.subscribe(filter('get_tModelDetail', tag('tModelKey', key('et'))));
    await remove('tModel', 'et');
    expect([deletedIn(await nested.next()), deletedIn(await found.next())]).toEqual([[key('es')], [key('et')]]);
    expect((await got.next()).one('//tModel/@deleted')).toBe('true');
    await owner('save_tModel', tModel(key('et'), name('e api')));
    expect(namesIn(await nested.next())).toEqual(['es']);
  });

  test('tell of relationships that are asked for, formed and dissolved', async () => {
    await save('f', 'f');
    await other('save_business', business(other.key('f'), name('partner')));
    const related = await mine.subscribe(filter('find_relatedBusinesses', tag('businessKey', key('f'))));
    const report = await mine.subscribe(filter('get_assertionStatusReport'), 'brief="true"');
    const made = assertion(other.key('f'), key('f'), reference(RELATIONSHIPS, 'peer-peer', ''));
    const state = async () => {
      const reply = await related.next();
      return [
        ...namesIn(reply),
        ...deletedIn(reply),
        ...(await report.next()).all('//@completionStatus | //keysOwned/*'),
      ];
    };
    await other('add_publisherAssertions', made);
    expect(await state()).toEqual(['status:toKey_incomplete', key('f')]);
    await owner('add_publisherAssertions', made);
    expect(await state()).toEqual(['partner', 'status:complete', key('f')]);
    await other('save_business', business(other.key('f'), name('partner 2')));
    expect(await state()).toEqual(['partner 2']);
    await other('delete_business', tag('businessKey', other.key('f')));
    expect(await state()).toEqual([other.key('f'), 'status:both_incomplete', key('f')]);
  });

  test("come in chunks in the filter's order, and a change between two chunks hides nothing", async () => {
    const ids = ['g5', 'g4', 'g3', 'g2', 'g1'];
    await Promise.all(ids.map((id) => save(id, id)));
    const descending = qualifiers('approximateMatch', 'sortByNameDesc') + name('g%');
    const { key: subscription } = await mine.subscribe(
      filter('find_business', descending, 'maxRows="1"') + sub('maxEntities', '2'),
    );
    const first = await mine.results(subscription);
    await save('g5', 'g0');
    const second = await mine.results(subscription, period(), first.one('//chunkToken'));
    const third = await mine.results(
      subscription,
      period(undefined, first.one('//endPoint')),
      second.one('//chunkToken'),
    );
    expect([...[first, second, third].flatMap(namesIn), third.one('//chunkToken')]).toEqual([...ids, '0']);
    expect((await mine.results(subscription, period(), 'nonsense')).code).toBe('E_invalidValue');
    expect((await mine.results(subscription, period('2001-01-01T00:00:00Z'), first.one('//chunkToken'))).code).toBe(
      'E_invalidValue',
    );
  });

  test('say so when a deletion was forgotten unreported', async () => {
    await save('h', 'h');
    const { key: subscription } = await mine.subscribe(filter('find_business', name('h')));
    await remove('business', 'h');
    await mine.results(subscription, period(undefined, '2001-01-01T00:00:00Z'));
    await registry.sql("update subscription_match set changed_at = changed_at - interval '31 days' where gone");
    const db = new Database(registry.databaseUrl);
    await deleteOldSubscriptions(db).finally(() => db.close());
    expect((await mine.results(subscription)).one('//@someResultsUnavailable')).toBe('true');
  });

  test('are right when the log no longer reaches back', async () => {
    await Promise.all(['i1', 'i2', 'i3'].map((id) => save(id, id)));
    const { next } = await mine.subscribe(filter('find_business', starting('i')));
    await save('i1', 'i1 changed');
    await remove('business', 'i2');
    await registry.sql('delete from change; delete from version; update change_log set kept_since = clock_timestamp()');
    const reply = await next();
    expect([namesIn(reply), deletedIn(reply)]).toEqual([['i1 changed'], [key('i2')]]);
  });
});

describe('a subscription', () => {
  const any = filter('find_business', name('z'));

  test('gets a life, an interval and a size within the policy, and keeps no token', async () => {
    const asked = filter('find_tModel', tag('authInfo', 'a secret') + bag(reference(RELATIONSHIPS, 'x')));
    const limits =
      sub('notificationInterval', 'PT0.2S') +
      sub('maxEntities', '5000') +
      sub('expiresAfter', '2999-01-01T00:00:00+01:00');
    const saved = (await mine.save(asked + limits)).ok;
    expect(saved.all('//notificationInterval | //maxEntities | //authInfo | //@tModelKey')).toEqual([
      RELATIONSHIPS,
      'PT1S',
      '1000',
    ]);
    const days = (reply) => Math.round((Date.parse(reply.one('//expiresAfter')) - Date.now()) / 86_400_000);
    expect([days(saved), days(await mine.save(any))]).toEqual([365, 30]);
  });

  test('is renewed without a filter, and gone once it has expired', async () => {
    const { key: subscription } = await theirs.subscribe(any + sub('maxEntities', '7'), 'brief="true"');
    const named = sub('subscriptionKey', subscription);
    expect((await theirs.save(named)).ok.all('//@brief | //name | //maxEntities')).toEqual(['true', 'z', '7']);
    expect((await theirs('get_subscriptions')).all('//subscriptionKey')).toEqual([subscription]);
    await registry.sql('update subscription set expires_at = now() where owner = $1', [other.user]);
    const replies = [
      await theirs.save(named),
      await theirs.results(subscription),
      await theirs('delete_subscription', named),
    ];
    expect(replies.map(({ code }) => code)).toEqual(Array(3).fill('E_invalidKeyPassed'));
    expect((await theirs('get_subscriptions')).all('//subscription')).toEqual([]);
  });

  test("is its owner's alone", async () => {
    const { key: subscription } = await mine.subscribe(any);
    const named = sub('subscriptionKey', subscription);
    const replies = [
      await theirs.save(named),
      await theirs.results(subscription),
      await theirs('delete_subscription', named),
    ];
    expect(replies.map(({ code }) => code)).toEqual(Array(3).fill('E_userMismatch'));
    expect((await mine('delete_subscription', named + named)).code).toBe('E_invalidKeyPassed');
    expect((await mine('delete_subscription', named)).code).toBe('E_success');
  });

  test('shares partitions and one key space with entities', async () => {
    const named = (text: string) => sub('subscriptionKey', text) + any;
    expect((await mine.save(named(key('Watch')))).ok.one('//subscriptionKey')).toBe(key('watch'));
    expect((await mine.save(named(other.key('watch')))).code).toBe('E_keyUnavailable');
    expect((await owner('save_business', business(key('watch'), name('W')))).code).toBe('E_invalidKeyPassed');
    await save('taken', 'Taken');
    expect((await mine.save(named(key('taken')))).code).toBe('E_invalidKeyPassed');
  });

  test.each([
    ['no filter', '', 'E_fatalError'],
    ['an unknown key', filter('get_businessDetail', tag('businessKey', 'uddi:no.example:such')), 'E_invalidKeyPassed'],
    [
      'an unknown value set',
      filter('find_business', bag(reference('uddi:no.example:such', 'x'))),
      'E_invalidKeyPassed',
    ],
    ['an unknown qualifier', filter('find_business', qualifiers('odd') + name('z')), 'E_unsupported'],
    ['a past expiry', any + sub('expiresAfter', '2001-01-01T00:00:00Z'), 'E_invalidTime'],
  ])('is refused with %s', async (_what, content, code) => {
    expect((await mine.save(content)).code).toBe(code);
  });

  test('is refused past the limits, which the fault names', async () => {
    await registry.setProperties({ subscriptionMaxMatches: '3', subscriptionsPerPublisher: '1' });
    const broad = await theirs.save(filter('find_tModel', starting('uddi')));
    expect([broad.code, broad.reason]).toEqual([
      'E_resultSetTooLarge',
      expect.stringContaining('subscriptionMaxMatches'),
    ]);
    expect([(await theirs.save(any)).code, (await theirs.save(any)).code]).toEqual([
      'E_success',
      'E_accountLimitExceeded',
    ]);
  });
});
