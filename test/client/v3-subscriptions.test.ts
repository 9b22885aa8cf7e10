import { expect, test } from 'vitest';
import { UddiV3Client, type V3 } from '../../src/client/index.js';
import { registryForFile } from '../support/registry.js';
import { HTTP, KEYWORDS, RELATIONSHIPS } from '../v3/support.js';
import { newV3Client } from './support.js';

const registry = await registryForFile();
const starting = (text: string) => ({ name: `${text}%`, findQualifiers: ['approximateMatch'] });

test('each of the ten filters gives its own list, and what is read can be saved again', async () => {
  const uddi = await newV3Client(registry);
  const categoryBag = [{ tModelKey: KEYWORDS, keyName: 'k', keyValue: 'ten' }];
  const [{ tModelKey }] = await uddi.saveTModel({ name: 'Ten', categoryBag });
  const bindingTemplates = [{ accessPoint: 'http://ten.example/', tModelInstanceInfos: [tModelKey, HTTP] }];
  const [parent, child] = await uddi.saveBusiness([
    { name: 'Ten', businessServices: [{ name: 'Ten', bindingTemplates }] },
    { name: 'Child', discoveryURLs: ['http://child.example/'] },
  ]);
  const [{ serviceKey, bindingTemplates: saved }] = parent.businessServices;
  const keyedReference = { tModelKey: RELATIONSHIPS, keyName: 'owns', keyValue: 'parent-child' };
  await uddi.addPublisherAssertions({ fromKey: parent.businessKey, toKey: child.businessKey, keyedReference });

  const below = { findRelatedBusinesses: { toKey: child.businessKey } };
  const filters: [V3.SubscriptionFilter, string, object][] = [
    [{ findBusiness: { ...starting('Te'), ...below } }, 'businessInfos', { businessKey: parent.businessKey }],
    [{ findBusiness: { discoveryURLs: ['http://child.example/'] } }, 'businessInfos', { names: child.names }],
    [{ findService: { findTModel: { categoryBag } } }, 'serviceInfos', { serviceKey }],
    [{ findBinding: { tModelBag: [tModelKey] } }, 'bindingTemplates', saved[0]],
    [{ findTModel: { name: 'Ten' } }, 'tModelInfos', { tModelKey }],
    [below, 'relatedBusinessInfos', { businessKey: parent.businessKey }],
    [{ getBusinessDetail: parent.businessKey }, 'businessEntities', parent],
    [{ getServiceDetail: [serviceKey] }, 'businessServices', parent.businessServices[0]],
    [{ getBindingDetail: saved[0].bindingKey }, 'bindingTemplates', saved[0]],
    [{ getTModelDetail: tModelKey }, 'tModels', { categoryBag }],
    [{ getAssertionStatusReport: { completionStatus: 'status:complete' } }, 'assertionStatusItems', { keyedReference }],
  ];
  const granted = await uddi.saveSubscription(filters.map(([filter]) => ({ filter })));
  expect(await uddi.getSubscriptions()).toEqual(expect.arrayContaining(granted));
  expect(await uddi.saveSubscription(granted)).toEqual(granted);
  for (const [index, [, list, item]] of filters.entries()) {
    const results = await uddi.getSubscriptionResults(granted[index].subscriptionKey);
    const filled = Object.entries(results).filter(([, value]) => Array.isArray(value) && value.length > 0);
    expect(filled).toMatchObject([[list, [item]]]);
  }
  await uddi.deleteSubscription(granted.map(({ subscriptionKey }) => subscriptionKey));
  expect(await uddi.getSubscriptions()).toEqual([]);
});

test("a poll comes in chunks, with changed and deleted keys, at jUDDI's path too", async () => {
  const { token } = await registry.newPublisher();
  const uddi = new UddiV3Client({ url: `${registry.url}/juddiv3`, authInfo: token });
  const [old] = await uddi.saveBusiness({ name: 'Poll 0' });
  const expiresAfter = new Date(Date.now() + 3_600_000);
  const filter = { findBusiness: starting('Poll') };
  const [{ subscriptionKey, ...granted }] = await uddi.saveSubscription({
    filter,
    brief: true,
    maxEntities: 2,
    expiresAfter,
  });
  expect(new Date(granted.expiresAfter ?? '')).toEqual(expiresAfter);
  const startPoint = (await uddi.getSubscriptionResults(subscriptionKey)).coveragePeriod.endPoint;

  const fresh = await uddi.saveBusiness(['Poll 1', 'Poll 2', 'Poll 3'].map((name) => ({ name })));
  await uddi.deleteBusiness(old.businessKey);
  const chunks: V3.SubscriptionResults[] = [];
  for await (const chunk of uddi.eachSubscriptionChunk(subscriptionKey, { startPoint })) chunks.push(chunk);
  const keys = fresh.map(({ businessKey }) => businessKey);
  expect(chunks).toMatchObject([
    { changedKeys: keys.slice(0, 2), deletedKeys: [], chunkToken: expect.any(String) },
    { changedKeys: keys.slice(2), deletedKeys: [old.businessKey], chunkToken: undefined },
  ]);
});

test('a filter or time that is wrong is refused before anything is sent', async () => {
  const uddi = new UddiV3Client({ url: registry.url });
  for (const filter of [{}, { findBusiness: {}, findService: {} }]) {
    await expect(uddi.saveSubscription({ filter })).rejects.toThrow('exactly one find or get');
  }
  const filter = { findBusiness: { name: 'x'.repeat(300) } };
  await expect(uddi.saveSubscription({ filter })).rejects.toThrow('is too long');
  await expect(uddi.saveSubscription({ notificationInterval: '5s' })).rejects.toThrow('is not a duration');
  await expect(uddi.getSubscriptionResults('uddi:a:b', { startPoint: 'today' })).rejects.toThrow('is not a time');
});
