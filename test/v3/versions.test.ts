/** Chapter 10: what each version sees of the others. */
import { describe, expect, test } from 'vitest';
import { toV2Key, toV3Key } from '../../src/model/v3-keys.js';
import { registryForFile } from '../support/registry.js';
import { post } from '../support/soap.js';
import { inV1, v1 } from '../support/v1.js';
import * as inV2 from '../support/xml.js';
import { ACCESS_POINT, assertion, bag, binding, bindings, business, domainHolder, get, getInV2 } from './support.js';
import { group, HTTP, implementing, inquire, KEYWORDS, markupOf, name, publisher, reference } from './support.js';
import { RELATIONSHIPS, richBusiness, service, services, signature, tag, tModel } from './support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { key } = owner;
const created = async (entityKey: string) =>
  (await inquire(registry, 'get_operationalInfo', tag('entityKey', entityKey))).ok.one('//created');

describe('what v3 saved', () => {
  test('shows in v2 with its first texts, and without what v2 has no place for', async () => {
    await owner('save_business', richBusiness(key('rich')));
    const reply = (await getInV2(registry, 'business', key('rich'))).ok;
    expect(reply.all('//businessEntity/name | //personName | //overviewURL')).toEqual([
      'First',
      'Premier',
      'Ann',
      'http://example.org/1',
    ]);
    expect(reply.all('//@keyValue')).toEqual(['loose']);
    expect(reply.all('//discoveryURL/@useType')).toEqual(['', 'businessEntity']);
    expect(reply.all('//accessPoint/@*')).toEqual(['other']);
    expect(reply.text).not.toMatch(/Signature|uddi:/);
  });

  test('shows in v1 with one name', async () => {
    const asked = v1('get_businessDetail', tag('businessKey', toV2Key('business', key('rich'))));
    const reply = inV1(await post(`${registry.url}/uddi/inquiry`, asked));
    expect(reply.ok.all('//businessEntity/name')).toEqual(['First']);
  });

  test('is found by v2 under its own rules, which see no group and no binding category', async () => {
    const found = async (content: string) =>
      (await registry.inquire('find_business', content)).ok.all('//businessInfo');
    const keyword = (value: string) =>
      inV2.qualifiers('combineCategoryBags') + bag(inV2.reference(toV2Key('tModel', KEYWORDS), value, 'k'));
    const counts = [name('firs'), keyword('loose'), keyword('grouped'), keyword('bound')].map(found);
    expect((await Promise.all(counts)).map(({ length }) => length)).toEqual([1, 1, 0, 0]);
  });

  test('survives a v2 save of another child', async () => {
    const before = markupOf(await get(registry, 'business', key('rich')), 'businessEntity');
    const businessKey = toV2Key('business', key('rich'));
    const added = inV2.keysIn(await owner.inV2('save_service', inV2.service('Added', { businessKey }))).service;
    await owner.inV2('delete_service', tag('serviceKey', added));
    expect(markupOf(await get(registry, 'business', key('rich')), 'businessEntity')).toBe(before);
  });

  test('is replaced whole by a v2 save, which keeps its keys and the times they were made', async () => {
    const keys = ['rich', 'rich-s', 'rich-b'].map(key);
    const before = await Promise.all(keys.map(created));
    const read = markupOf(await getInV2(registry, 'business', key('rich')), 'businessEntity');
    expect((await owner.inV2('save_business', read)).ok.code).toBe('E_success');
    const after = (await get(registry, 'business', key('rich'))).ok;
    expect(after.all('//businessEntity/@businessKey | //businessService/@serviceKey | //@bindingKey')).toEqual(keys);
    expect(after.all('//Signature | //keyedReferenceGroup | //bindingTemplate/categoryBag')).toEqual([]);
    expect(after.all('//discoveryURL')).toEqual(['http://example.org/']);
    expect(await Promise.all(keys.map(created))).toEqual(before);
  });

  test('a signed child without its parent key shows that key wherever no signature covers it', async () => {
    const child = service(key('inner'), name('Inner') + bindings(binding(key('inner-b'), ACCESS_POINT)));
    await owner('save_business', business(key('outer'), name('Outer') + services(child) + signature()));
    await owner(
      'save_business',
      business(key('shop'), name('Shop') + services(service(key('inner'), '', `businessKey="${key('outer')}"`))),
    );
    const parents = async (kind: string, entityKey: string) =>
      (await get(registry, kind, key(entityKey))).ok.all(
        '//businessService/@businessKey | //bindingTemplate/@serviceKey',
      );
    expect(await parents('business', 'outer')).toEqual([]);
    expect(await parents('service', 'inner')).toEqual([key('outer'), key('inner')]);
    expect(await parents('business', 'shop')).toEqual([key('outer'), key('inner')]);
    expect(await parents('binding', 'inner-b')).toEqual([key('inner')]);
    expect((await getInV2(registry, 'business', key('outer'))).ok.all('//businessService/@businessKey')).toHaveLength(
      1,
    );
  });
});

test('what v2 saved shows in v3 pruned, collapsed, and with what v3 requires', async () => {
  const details = '<instanceDetails><description>Alone</description><overviewDoc/><instanceParms/></instanceDetails>';
  const http = `<tModelInstanceInfo tModelKey="${toV2Key('tModel', HTTP)}">${details}</tModelInstanceInfo>`;
  const point = '<accessPoint URLType="https">https://example.org/</accessPoint>';
  const content = [
    '<discoveryURLs><discoveryURL useType="">100% up</discoveryURL></discoveryURLs>',
    name('Two \n lines') + '<description/>',
    '<contacts><contact><personName/><phone/><address><addressLine/></address></contact></contacts>',
    services(service('', bindings(binding('', point + tag('tModelInstanceDetails', http)))), service('', bindings())),
  ];
  const keys = inV2.keysIn(await owner.inV2('save_business', business('', content.join(''))));
  const reply = await get(registry, 'business', toV3Key(keys.business));
  expect(markupOf(reply, 'businessEntity').replace(/ \w+Key="uddi:[\da-f-]{36}"/g, '')).toBe(
    business(
      '',
      [
        '<discoveryURLs><discoveryURL useType="">100%25 up</discoveryURL></discoveryURLs>',
        name('Two lines'),
        '<contacts><contact><personName>(none)</personName></contact></contacts>',
        services(
          service('', bindings(binding('', ACCESS_POINT.replace('http:', 'https:') + implementing(HTTP)))),
          '<businessService/>',
        ),
      ].join(''),
    ),
  );
  expect((await registry.inquire('get_bindingDetail', tag('bindingKey', keys.binding))).one('//@URLType')).toBe(
    'https',
  );
});

test('what v1 saved shows in v3, and a service with an empty name has none', async () => {
  const content = name('Old') + tag('description', 'Plain') + services(service('', '<name/>' + bindings()));
  const asked = v1('save_business', tag('authInfo', owner.token) + business('', content));
  const saved = inV2.keysIn(await post(`${registry.url}/uddi/publishing`, asked));
  const reply = (await get(registry, 'business', toV3Key(saved.business))).ok;
  expect(reply.all('//name | //description | //@serviceKey')).toEqual(['Old', 'Plain', toV3Key(saved.service)]);
});

test('a projection follows its service to another business, in both versions', async () => {
  const holding = (part: string, inner: string) => business(key(part), name(part) + services(inner));
  const moving = service(key('moving'), name('Moving'));
  await owner(
    'save_business',
    holding('old', moving) + holding('mall', service(key('moving'), '', `businessKey="${key('old')}"`)),
  );
  await owner('save_business', holding('new', moving));
  const replies = [await get(registry, 'business', key('mall')), await getInV2(registry, 'business', key('mall'))];
  expect(replies.map(({ ok }) => ok.one('//businessService/@businessKey'))).toEqual([
    key('new'),
    toV2Key('business', key('new')),
  ]);
});

test('success is an empty Body in v3, and a report in v2', async () => {
  await owner('save_tModel', tModel(key('gone'), name('Gone') + bag(group(HTTP))));
  expect((await owner('delete_tModel', tag('tModelKey', key('gone')))).ok.all('/*/*/*')).toEqual([]);
  const report = await owner.inV2('delete_tModel', tag('tModelKey', toV2Key('tModel', key('gone'))));
  expect(report.one('//@errCode')).toBe('E_success');
});

describe('an assertion that v2 made with runs of white space', async () => {
  const other = await publisher(registry);
  const from = inV2.keysIn(await owner.inV2('save_business', inV2.business('From'))).business;
  const to = inV2.keysIn(await other.inV2('save_business', inV2.business('To'))).business;
  await owner.inV2('add_publisherAssertions', inV2.assertion(from, to, 'peer-peer', 'Old  friends'));
  const asShown = assertion(toV3Key(from), toV3Key(to), reference(RELATIONSHIPS, 'peer-peer', 'Old friends'));
  const statuses = async () =>
    (await owner.inV2('get_assertionStatusReport')).ok.all('//@completionStatus | //@keyName');

  test('is completed in v3 as v3 shows it', async () => {
    await other('add_publisherAssertions', asShown);
    expect(await statuses()).toEqual(['status:complete', 'Old  friends']);
  });

  test('stays complete when v3 sets what it has read', async () => {
    expect(markupOf(await owner('get_publisherAssertions'), 'publisherAssertion')).toBe(asShown);
    await owner('set_publisherAssertions', asShown);
    expect(await statuses()).toEqual(['status:complete', 'Old  friends']);
  });

  test('is deleted in v3 as v3 shows it', async () => {
    expect((await other('delete_publisherAssertions', asShown)).code).toBe('E_success');
    expect(await statuses()).toEqual(['status:toKey_incomplete', 'Old  friends']);
  });
});
