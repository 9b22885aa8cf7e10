import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { registryForFile } from '../support/registry.js';
import { assertion, business, element, keys, keysIn, qualifiers, reference, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();

async function owner(...names: string[]) {
  const publisher = await registry.newPublisher();
  const saved = keysIn(await publisher('save_business', names.map((name) => business(name)).join('')));
  return Object.assign(publisher, { key: saved.business, keys: saved.businesses });
}

const pair = async () => [await owner('A'), await owner('B')];
const related = (key: string, filter = '', order = '', attributes = '') =>
  registry.inquire('find_relatedBusinesses', order + keys('business', key) + filter, attributes);
const relatedNames = async (...args: Parameters<typeof related>) => (await related(...args)).ok.all('//name');
const statuses = async (publisher, filter = '') =>
  (await publisher('get_assertionStatusReport', filter)).ok.all('//@completionStatus');
const made = async (publisher) => (await publisher('get_publisherAssertions')).ok.all('//@keyValue');

describe('an assertion', () => {
  test('is shown only once both owners have made it, and its status names the missing side', async () => {
    const [a, b] = await pair();
    const both = assertion(a.key, b.key);
    expect((await a('add_publisherAssertions', both)).all('//result/@errno')).toEqual(['0']);
    expect([await statuses(a), await statuses(b)]).toEqual([['status:toKey_incomplete'], ['status:toKey_incomplete']]);
    expect([await made(a), await made(b), await relatedNames(a.key)]).toEqual([['peer-peer'], [], []]);

    await b('add_publisherAssertions', both);
    expect(await statuses(a)).toEqual(['status:complete']);
    expect([await relatedNames(a.key), await relatedNames(b.key)]).toEqual([['B'], ['A']]);

    await a('delete_publisherAssertions', both);
    expect(await statuses(a)).toEqual(['status:fromKey_incomplete']);
    expect([await made(a), await made(b), await relatedNames(b.key)]).toEqual([[], ['peer-peer'], []]);
    await b('delete_publisherAssertions', both);
    expect(await statuses(a)).toEqual([]);
  });

  test('is complete at once when one publisher owns both, and is not doubled by repeating it', async () => {
    const a = await owner('A', 'B');
    const own = assertion(a.keys[0], a.keys[1]);
    await a('add_publisherAssertions', own + own);
    await a('add_publisherAssertions', own);
    expect(await statuses(a)).toEqual(['status:complete']);
    expect((await a('get_assertionStatusReport')).all('//keysOwned/*')).toEqual(a.keys);
  });

  test('is identified by its direction, keyName and keyValue', async () => {
    const [a, b] = await pair();
    await a('add_publisherAssertions', assertion(a.key, b.key, 'peer-peer', 'n'));
    const others = [
      assertion(b.key, a.key, 'peer-peer', 'n'),
      assertion(a.key, b.key, 'peer-peer', 'N'),
      assertion(a.key, b.key, 'identity', 'n'),
    ];
    await b('add_publisherAssertions', others.join(''));
    expect(await statuses(a)).toHaveLength(4);
    expect(await relatedNames(a.key)).toEqual([]);
    await a('delete_publisherAssertions', others.join(''));
    expect(await made(a)).toEqual(['peer-peer']);
  });

  test('that only the other party made is deleted with success, and stays', async () => {
    const [a, b] = await pair();
    const [theirs, own] = [assertion(a.key, b.key), assertion(b.key, a.key, 'identity')];
    await a('add_publisherAssertions', theirs);
    await b('add_publisherAssertions', own);
    expect((await b('delete_publisherAssertions', theirs)).code).toBe('E_success');
    expect(await statuses(b)).toHaveLength(2);
    expect((await b('delete_publisherAssertions', theirs + own)).code).toBe('E_success');
    expect([await made(a), await made(b)]).toEqual([['peer-peer'], []]);
    expect(await statuses(b)).toEqual(['status:toKey_incomplete']);
  });

  test('is neither made nor withdrawn by someone who owns neither end', async () => {
    const [a, stranger] = [await owner('A', 'B'), await owner('C')];
    const own = assertion(a.keys[0], a.keys[1]);
    await a('add_publisherAssertions', own);
    expect((await stranger('add_publisherAssertions', own)).code).toBe('E_userMismatch');
    expect((await stranger('set_publisherAssertions', own)).code).toBe('E_userMismatch');
    expect((await stranger('delete_publisherAssertions', own)).code).toBe('E_assertionNotFound');
    expect([await statuses(a), await statuses(stranger)]).toEqual([['status:complete'], []]);
  });

  test('needs all five values, known keys and nothing wrong beside it', async () => {
    const [a, b] = await pair();
    const good = assertion(a.key, b.key);
    for (const [bad, code] of [
      [assertion(a.key, UNKNOWN_KEY), 'E_invalidKeyPassed'],
      [good.replace(CANONICAL.relationships, `uuid:${UNKNOWN_KEY}`), 'E_invalidKeyPassed'],
      [good.replace(CANONICAL.relationships, ''), 'E_invalidKeyPassed'],
      [good.replace('keyName=""', ''), 'E_fatalError'],
    ]) {
      expect((await a('add_publisherAssertions', good + bad)).code).toBe(code);
    }
    expect(await made(a)).toEqual([]);
  });

  test('outlives a save of its business, and goes when either business is deleted', async () => {
    const [a, b] = await pair();
    await a('add_publisherAssertions', assertion(a.key, b.key) + assertion(b.key, a.key));
    await b('save_business', business('B2', { key: b.key }));
    expect(await made(a)).toHaveLength(2);
    await b('delete_business', keys('business', b.key));
    expect(await statuses(a)).toEqual([]);
  });
});

test("set_publisherAssertions replaces the caller's set and no one else's, and an empty list clears it", async () => {
  const [a, b] = await pair();
  const [peer, parent, same] = ['peer-peer', 'parent-child', 'identity'].map((kind) => assertion(a.key, b.key, kind));
  await a('add_publisherAssertions', peer + parent);
  await b('add_publisherAssertions', peer);
  const reply = await a('set_publisherAssertions', parent + same);
  expect(reply.all('//@authorizedName | //@keyValue')).toEqual([a.user, 'parent-child', 'identity']);
  expect((await a('set_publisherAssertions', assertion(a.key, UNKNOWN_KEY))).code).toBe('E_invalidKeyPassed');
  expect(await made(a)).toEqual(['parent-child', 'identity']);
  expect((await a('set_publisherAssertions')).ok.all('//publisherAssertion')).toEqual([]);
  expect(await made(b)).toEqual(['peer-peer']);
});

test('a delete that names one unknown assertion withdraws none', async () => {
  const [a, b] = await pair();
  await a('add_publisherAssertions', assertion(a.key, b.key));
  const reply = await a('delete_publisherAssertions', assertion(a.key, b.key) + assertion(b.key, a.key));
  expect(reply.all('//@errno | //@errCode')).toEqual(['30000', 'E_assertionNotFound']);
  expect(await made(a)).toEqual(['peer-peer']);
});

test('the status report is filtered by status, and says which ends the caller owns', async () => {
  const [a, b] = await pair();
  await a('add_publisherAssertions', assertion(a.key, b.key) + assertion(b.key, a.key));
  const report = (status: string) => b('get_assertionStatusReport', element('completionStatus', status));
  expect((await report('status:toKey_incomplete')).all('//keysOwned/toKey')).toEqual([b.key]);
  expect((await report('status:toKey_incomplete')).all('//keysOwned/fromKey')).toEqual([]);
  expect((await report('status:fromKey_incomplete')).all('//keysOwned/fromKey')).toEqual([b.key]);
  expect((await report('status:complete')).ok.all('//assertionStatusItem')).toEqual([]);
  expect((await report('complete')).code).toBe('E_invalidCompletionStatus');
});

describe('find_relatedBusinesses', async () => {
  const a = await owner('Hub', 'Zed', 'Abe', 'Mid');
  const [hub, zed, abe, mid] = a.keys;
  await a(
    'add_publisherAssertions',
    assertion(hub, zed, 'parent-child', 'owns') +
      assertion(hub, zed, 'identity') +
      assertion(zed, hub) +
      assertion(abe, hub) +
      assertion(hub, mid),
  );

  test('groups the references by the role of the business asked about', async () => {
    const reply = await related(hub);
    const shared = (direction: string) =>
      reply.all(`//*[name="Zed"]/sharedRelationships[@direction="${direction}"]//@keyValue`);
    expect(reply.one('//relatedBusinessesList/businessKey')).toBe(hub);
    expect([shared('fromKey'), shared('toKey')]).toEqual([['parent-child', 'identity'], ['peer-peer']]);
  });

  test('filters on keyName as well as keyValue', async () => {
    const owns = await related(hub, reference(CANONICAL.relationships, 'parent-child', 'owns'));
    expect(owns.all('//name | //@keyValue')).toEqual(['Zed', 'parent-child']);
    expect(await relatedNames(hub, reference(CANONICAL.relationships, 'parent-child'))).toEqual([]);
  });

  test('sorts, and then cuts', async () => {
    expect(await relatedNames(hub)).toEqual(['Abe', 'Mid', 'Zed']);
    expect(await relatedNames(hub, '', qualifiers('sortByDateAsc'))).toEqual(['Zed', 'Abe', 'Mid']);
    const cut = await related(hub, '', qualifiers('sortByNameDesc'), 'maxRows="2"');
    expect(cut.all('//@truncated | //name')).toEqual(['true', 'Zed', 'Mid']);
  });

  test('refuses unknown keys', async () => {
    expect((await related(UNKNOWN_KEY)).code).toBe('E_invalidKeyPassed');
    expect((await related(hub, reference(`uuid:${UNKNOWN_KEY}`, 'v'))).code).toBe('E_invalidKeyPassed');
  });
});
