import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { toV2Key } from '../../src/model/v3-keys.js';
import { lockStatements, WHOLE_REGISTRY } from '../../src/store/database/locks.js';
import { change_owner } from '../../src/wire/admin/entities.js';
import { administer } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { ACCESS_POINT, assertion, bag, binding, bindings, business, domainHolder, get, getInV2 } from './support.js';
import { group, HTTP, inquire, KEYWORDS, markupOf, name, qualifiers, reference, RELATIONSHIPS } from './support.js';
import { service, services, signature, tag, tModel } from './support.js';

const registry = await registryForFile();
const [owner, other] = [await domainHolder(registry), await domainHolder(registry)];
const { key } = owner;

describe('operationalInfo', () => {
  const TIMES = ['created', 'modified', 'modifiedIncludingChildren'];
  const bound = (part: string, more = '') => binding(key(part), ACCESS_POINT, more);
  const served = (part: string, more = '', inner = '') => service(key(part), name(part) + inner, more);
  const [inB1, inB2] = ['b1', 'b2'].map((part) => `businessKey="${key(part)}"`);
  const b1 = business(
    key('b1'),
    name('b1') + services(served('s1', '', bindings(bound('t1'), bound('t2'))), served('s2')),
  );
  const infos = async (...parts: string[]) =>
    (await inquire(registry, 'get_operationalInfo', parts.map((part) => tag('entityKey', key(part))).join(''))).ok;

  /** Which times a call moves forward, of the entities that outlive it. */
  async function movedBy(call: string, content: string, parts: string[]) {
    const read = async () => {
      const reply = await infos(...parts);
      return parts.flatMap((part) => TIMES.map((time) => reply.all(`//*[@entityKey="${key(part)}"]/${time}`).join()));
    };
    const before = await read();
    expect((await owner(call, content)).ok.code).toBe('E_success');
    const after = await read();
    expect(after.filter((time, index) => time < before[index])).toEqual([]);
    const labels = parts.flatMap((part) => [`${part} created`, part, `${part}+`]);
    return labels.filter((_, index) => after[index] !== before[index]).join(' ');
  }

  test.each([
    ['a save of the whole', 'save_business', b1, 'b1 b1+ s1 s1+ s2 s2+ t1 t2'],
    ['a save of a service', 'save_service', served('s2', inB1), 'b1+ s2 s2+'],
    ['a save of a binding', 'save_binding', bound('t1'), 'b1+ s1+ t1'],
    ['a new binding', 'save_binding', bound('t3', `serviceKey="${key('s2')}"`), 'b1+ s2+'],
    ['a binding that moves', 'save_binding', bound('t1', `serviceKey="${key('s2')}"`), 'b1+ s1+ s2+ t1'],
    ['a service that moves', 'save_service', served('s2', inB2), 'b1+ b2+ s2 s2+'],
    ['a service that takes a binding', 'save_service', served('s2', inB1, bindings(bound('t1'))), 'b1+ s1+ s2 s2+ t1'],
    [
      'a business that takes a service',
      'save_business',
      business(key('b2'), name('b2') + services(served('s2'))),
      'b1+ b2 b2+ s2 s2+',
    ],
    ['a deleted binding', 'delete_binding', tag('bindingKey', key('t2')), 'b1+ s1+'],
    ['a deleted service', 'delete_service', tag('serviceKey', key('s2')), 'b1+'],
  ])('follows %s, and never a projection', async (_, call, content, moved) => {
    const projecting = business(key('b3'), name('b3') + services(service(key('s1'), '', inB1)));
    await owner('save_business', b1 + business(key('b2'), name('b2')) + projecting);
    const gone = call.startsWith('delete') ? content.slice(content.lastIndexOf(':') + 1, content.indexOf('</')) : '';
    const parts = ['b1', 'b2', 'b3', 's1', 's2', 't1', 't2'].filter((part) => part !== gone);
    expect(await movedBy(call, content, parts)).toBe(moved);
  });

  test('of a tModel has no children, and is modified by hiding it too', async () => {
    await owner('save_tModel', tModel(key('m'), name('m')));
    expect(await movedBy('delete_tModel', tag('tModelKey', key('m')), ['m'])).toBe('m');
    expect(await movedBy('save_tModel', tModel(key('m'), name('m')), ['m'])).toBe('m');
    expect((await infos('m', 't1')).all('//modifiedIncludingChildren')).toEqual([]);
  });

  test('names the node and the owner, of children too', async () => {
    const nodes = bag(reference('uddi:uddi.org:categorization:nodes', 'node'));
    const nodeID = (await inquire(registry, 'find_business', nodes)).ok.one('//businessInfo/@businessKey');
    const entity = { kind: 'business', key: toV2Key('business', key('b1')) } as const;
    await administer(registry, change_owner, { user: other.user, entity });
    const reply = await infos('b1', 's1', 't1', 'm');
    expect(reply.all('//nodeID')).toEqual(Array(4).fill(nodeID));
    expect(reply.all('//authorizedName')).toEqual([other.user, other.user, other.user, owner.user]);
  });

  test('of an unknown key fails the call', async () => {
    const reply = await inquire(
      registry,
      'get_operationalInfo',
      tag('entityKey', key('m')) + tag('entityKey', key('no')),
    );
    expect([reply.code, reply.reason]).toEqual(['E_invalidKeyPassed', expect.stringContaining(key('no'))]);
  });
});

test('a hidden tModel says so, is listed as infoSelection asks, and shows again with any save', async () => {
  const send = await domainHolder(registry);
  const hidden = send.key('hidden');
  const content = name(hidden) + bag(group(HTTP));
  await send('save_tModel', tModel(hidden, content));
  await send('delete_tModel', tag('tModelKey', hidden));
  const state = async () => ({
    deleted: (await get(registry, 'tModel', hidden)).ok.all('//@deleted'),
    found: (await inquire(registry, 'find_tModel', content)).ok.all('//tModelInfo/name'),
    listed: await Promise.all(
      ['all', 'hidden', 'visible'].map(async (selection) =>
        (await send('get_registeredInfo', '', `infoSelection="${selection}"`)).ok.all('//tModelInfo/name').join(),
      ),
    ),
  });
  expect(await state()).toEqual({ deleted: ['true'], found: [], listed: [`Keys,${hidden}`, hidden, 'Keys'] });
  expect((await getInV2(registry, 'tModel', hidden)).ok.all('//@deleted')).toEqual([]);
  await send('save_tModel', tModel(hidden, content, 'deleted="true"'));
  expect(await state()).toEqual({ deleted: [], found: [hidden], listed: [`Keys,${hidden}`, '', `Keys,${hidden}`] });
  expect((await send('get_registeredInfo')).reason).toContain('infoSelection');
});

describe('assertions', async () => {
  const [mine, theirs] = [key('mine'), other.key('theirs')];
  await owner('save_business', business(mine, name('Mine')));
  await other('save_business', business(theirs, name('Theirs')));
  const related = (keyName: string, more = '') =>
    assertion(mine, theirs, reference(RELATIONSHIPS, 'peer-peer', keyName), more);
  const report = async (status = '') =>
    (await owner('get_assertionStatusReport', status && tag('completionStatus', status))).ok.all('//@keyName');

  test('are listed by their last change, and by status', async () => {
    await owner('add_publisherAssertions', related('a') + related('b'));
    await other('add_publisherAssertions', related('c') + related('a'));
    expect(await report()).toEqual(['b', 'c', 'a']);
    const statuses = ['complete', 'toKey_incomplete', 'fromKey_incomplete', 'both_incomplete'];
    expect(await Promise.all(statuses.map((status) => report(`status:${status}`)))).toEqual([['a'], ['b'], ['c'], []]);
    expect((await owner('get_publisherAssertions')).ok.all('//publisherAssertionsResponse//@keyName')).toEqual([
      'b',
      'a',
    ]);
    expect((await owner.inV2('get_publisherAssertions')).ok.all('//@keyName')).toEqual(['a', 'b']);
  });

  test("keep each side's own signature, until that side is withdrawn", async () => {
    await owner('add_publisherAssertions', related('a', signature('MINE')));
    await other('set_publisherAssertions', related('a', signature('THEM')));
    const shared = async () =>
      (await inquire(registry, 'find_relatedBusinesses', tag('businessKey', mine))).ok.all('//SignatureValue');
    expect(await shared()).toEqual(['MINE', 'THEM']);
    expect(markupOf(await other('get_publisherAssertions'), 'publisherAssertion')).toBe(
      related('a', signature('THEM')),
    );
    await other('delete_publisherAssertions', related('a'));
    await other('add_publisherAssertions', related('a'));
    expect(await shared()).toEqual(['MINE']);
  });

  test.each(['add', 'set'])('need a keyName in %s_publisherAssertions', async (verb) => {
    const reply = await owner(
      `${verb}_publisherAssertions`,
      assertion(mine, theirs, reference(RELATIONSHIPS, 'identity')),
    );
    expect([reply.code, reply.reason]).toEqual(['E_fatalError', expect.stringContaining('needs a keyName')]);
  });

  test('name keys in v3 when they are refused, and are all withdrawn by an empty set', async () => {
    const reply = await owner('delete_publisherAssertions', related('never'));
    expect([reply.code, reply.reason]).toEqual(['E_assertionNotFound', expect.stringContaining(theirs)]);
    expect((await owner('set_publisherAssertions')).ok.all('//publisherAssertion')).toEqual([]);
    expect(await report('status:fromKey_incomplete')).toEqual(['a']);
  });
});

test('saves that share a transaction cannot give one key to a business and to a service', async () => {
  const holder = new pg.Client(registry.databaseUrl);
  await holder.connect();
  await holder.query(`begin; ${lockStatements(WHOLE_REGISTRY)}`);
  const first = owner('save_business', business('', name('First')));
  await eventually(async () => expect(await registry.sql('select from pg_locks where not granted')).not.toEqual([]));
  const contested = [business(key('twice'), name('A')), business('', name('B') + services(service(key('twice'), '')))];
  const replies = contested.map((xml) => owner('save_business', xml));
  // These are answered only once the registry has read what was sent before them.
  for (let round = 0; round < 8; round++) await owner('get_publisherAssertions');
  await holder.end();
  await first;
  expect((await Promise.all(replies)).map(({ code }) => code).sort()).toEqual(['E_invalidKeyPassed', 'E_success']);
});

describe('bad input names its cause, and stores nothing', () => {
  const times = (count: number, xml: string) => xml.repeat(count);
  const contact = (xml: string) => name('N') + tag('contacts', tag('contact', tag('personName', 'P'), xml));
  const bound = (xml: string) => name('N') + services(service('', bindings(binding('', xml))));
  const instance = (xml: string) =>
    bound(
      ACCESS_POINT +
        tag(
          'tModelInstanceDetails',
          `<tModelInstanceInfo tModelKey="${HTTP}">${tag('instanceDetails', xml)}</tModelInstanceInfo>`,
        ),
    );
  const keyword = reference(KEYWORDS, 'v', 'k');

  test.each([
    [name('😀'.repeat(256)), 'longer than 255'],
    [name(' '), 'may not be empty'],
    ['', 'lacks the element <name>'],
    [`<name xml:lang="en-${'abcdefgh-'.repeat(3)}x">N</name>`, 'language tag'],
    [name('N') + '<contacts/>', 'lacks the element <contact>'],
    [name('N') + '<categoryBag/>', 'needs <keyedReference> or <keyedReferenceGroup>'],
    [name('N') + bag('<keyedReference keyValue="v"/>'), 'lacks the attribute tModelKey'],
    [name('N') + '<extension xmlns="urn:x"/>', 'has no element <extension>'],
    [tag('discoveryURLs', tag('discoveryURL', 'http://a/%')) + name('N'), 'is not a URI'],
    [contact(tag('phone', '1'.repeat(51))), 'longer than 50'],
    [contact(tag('address', tag('addressLine', 'x'.repeat(81)))), 'longer than 80'],
    [contact(`<address tModelKey="${HTTP}"><addressLine>x</addressLine></address>`), 'needs a keyName and a keyValue'],
    [bound(''), 'exactly one of'],
    [bound(tag('accessPoint', 'x'.repeat(4097))), 'longer than 4096'],
    [instance(tag('instanceParms', 'x'.repeat(8193))), 'longer than 8192'],
    [instance(tag('description', 'Alone')), 'needs <overviewDoc> or <instanceParms>'],
    [name('N') + bag(times(201, group(HTTP))), 'up to 200 keyedReferenceGroups'],
    [name('N') + bag(group(HTTP, times(201, keyword))), 'up to 200 members'],
    [name('N') + times(11, signature()), 'up to 10 signatures', 'E_unacceptableSignature'],
    [name('N') + signature('A'.repeat(65_536)), 'may take up to', 'E_unacceptableSignature'],
  ])('%#: $1', async (content, cause, code = 'E_fatalError') => {
    const reply = await owner('save_business', business(key('innocent'), name('N')) + business('', content));
    expect([reply.code, reply.reason]).toEqual([code, expect.stringContaining(cause)]);
    expect((await get(registry, 'business', key('innocent'))).code).toBe('E_invalidKeyPassed');
  });

  test('what is just within the limits is stored whole', async () => {
    const content = [
      instance(tag('instanceParms', '😀'.repeat(8192))).replace(name('N'), name('😀'.repeat(255))),
      bag(group(HTTP, times(200, keyword)), times(199, group(HTTP, keyword))),
      times(10, signature('A'.repeat(65_000))),
    ];
    const reply = await owner('save_business', business('', content.join('')));
    expect(markupOf(reply, 'businessEntity').replace(/ (business|service|binding)Key="[^"]*"/g, '')).toBe(
      business('', content.join('')),
    );
  });

  test.each([
    ['find_business', times(21, name('N')), 'at most 20'],
    ['find_business', bag(times(201, keyword)), 'at most 200'],
    ['find_service', bag(group(HTTP, times(200, keyword))), 'at most 200'],
    ['find_binding', qualifiers('caseInsensitiveMatch') + bag(times(26, keyword)), 'at most 25'],
    ['get_operationalInfo', times(10_001, tag('entityKey', HTTP)), 'at most 10000'],
  ])('%s is bounded: %#', async (call, content, cause) => {
    const reply = await inquire(registry, call, content);
    expect([reply.code, reply.reason]).toEqual(['E_unsupported', expect.stringContaining(cause)]);
  });

  test.each([
    [
      'find_business',
      qualifiers('approximateMatch', 'caseInsensitiveMatch', 'diacriticInsensitiveMatch') +
        times(20, name('%a_'.repeat(85))),
    ],
    ['find_business', qualifiers('combineCategoryBags') + bag(times(200, keyword))],
    ['find_service', qualifiers('combineCategoryBags', 'orAllKeys') + bag(times(100, group(HTTP, keyword)))],
    ['find_business', qualifiers('caseInsensitiveMatch') + name('[a-z]+(?=^$)\\d{2}|***:')],
  ])('%s answers the hardest find that it takes: %#', async (call, content) => {
    expect((await inquire(registry, call, content)).ok.code).toBe('E_success');
  });
});
