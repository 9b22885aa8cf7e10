import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CANONICAL_V3, UddiV3Client } from '../../src/client/index.js';
import { writeEnvelope } from '../../src/soap/envelope.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import * as xml from '../v3/support.js';
import { newV3Client, webServer } from './support.js';

const registry = await registryForFile();
const uddi = await newV3Client(registry);
const keyword = (keyValue: string) => ({ tModelKey: xml.KEYWORDS, keyName: 'k', keyValue });
const reply = (name: string, content: string, attributes = '') =>
  writeEnvelope(`<${name} xmlns="urn:uddi-org:api_v3" ${attributes}>${content}</${name}>`);

async function all<T>(items: AsyncIterable<T>) {
  const found: T[] = [];
  for await (const item of items) found.push(item);
  return found;
}

describe('what is read and saved again', () => {
  const docs =
    '<overviewDoc><overviewURL useType="text">http://a/</overviewURL></overviewDoc><overviewDoc><description>d</description></overviewDoc>';
  const categories = xml.bag(
    xml.reference(xml.KEYWORDS, 'v', 'k'),
    xml.group(xml.HTTP, xml.reference(xml.KEYWORDS, 'w', 'k')),
  );

  test('is the same XML, with its absent and empty attributes and its signatures', async () => {
    const send = await xml.domainHolder(registry);
    const repairs: unknown[] = [];
    const client = new UddiV3Client({ url: registry.url, authInfo: send.token, onRepair: (one) => repairs.push(one) });
    const [b, s, n, t] = ['b', 's', 'n', 't'].map(send.key);
    const info = `<tModelInstanceInfo tModelKey="${xml.HTTP}"><instanceDetails>${docs}<instanceParms> a  b </instanceParms></instanceDetails></tModelInstanceInfo>`;
    const binding = xml.binding(
      n,
      `<accessPoint>http://x/</accessPoint>${xml.tag('tModelInstanceDetails', info)}${categories}${xml.signature('BBBB')}`,
    );
    const content =
      '<discoveryURLs><discoveryURL>http://a/</discoveryURL><discoveryURL useType="">http://b/</discoveryURL></discoveryURLs>' +
      '<name xml:lang="">One</name><name>Two</name><name>Two</name>' +
      '<contacts><contact useType=""><personName xml:lang="en">A</personName><personName>B</personName><phone>1</phone>' +
      '<address xml:lang="de"><addressLine>L</addressLine></address></contact></contacts>' +
      xml.services(xml.service(s, xml.bindings(binding) + categories + xml.signature('CCCC')));
    (await send('save_business', xml.business(b, content + categories + xml.signature()))).ok.one('//businessEntity');
    (
      await send('save_tModel', xml.tModel(t, xml.name('T') + docs + categories + xml.signature(), 'deleted="false"'))
    ).ok.one('//tModel');
    const stored = async () => [
      (await xml.inquire(registry, 'get_businessDetail', xml.tag('businessKey', b))).text,
      (await xml.inquire(registry, 'get_tModelDetail', xml.tag('tModelKey', t))).text,
    ];
    const before = await stored();
    expect(before[0]).toContain(content);

    await client.saveBusiness(await client.getBusinessDetail(b));
    await client.saveService(await client.getServiceDetail(s));
    await client.saveBinding(await client.getBindingDetail(n));
    await client.saveTModel(await client.getTModelDetail(t));
    expect(await stored()).toEqual(before);
    expect(repairs).toEqual([]);
    expect(await client.getBindingDetail(n)).toEqual([
      {
        bindingKey: n,
        serviceKey: '',
        descriptions: [],
        accessPoint: { value: 'http://x/' },
        tModelInstanceInfos: [
          {
            tModelKey: xml.HTTP,
            descriptions: [],
            instanceDetails: {
              descriptions: [],
              overviewDocs: [
                { descriptions: [], overviewURL: { useType: 'text', value: 'http://a/' } },
                { descriptions: [{ value: 'd' }] },
              ],
              instanceParms: ' a  b ',
            },
          },
        ],
        categoryBag: [keyword('v')],
        categoryGroups: [{ tModelKey: xml.HTTP, keyedReferences: [keyword('w')] }],
        signatures: [xml.signature('BBBB')],
      },
    ]);
  });

  const export3 = `${process.env.UDDI_REFERENCE_DIR}/samples/juddi3-export`;
  test.skipIf(!existsSync(export3))("may come from jUDDI 3's own replies", async () => {
    const other = await webServer(({ body }) => {
      if (body.includes('get_authToken')) return reply('authToken', '<authInfo>t</authInfo>');
      const text = readFileSync(
        `${export3}/${body.includes('tModelDetail') || body.includes('save_tModel') ? 'tModel' : 'business'}Detail-v3-reply.xml`,
        'utf8',
      );
      return text.includes('Envelope') ? text : writeEnvelope(text.replace(/^<\?xml.*?\?>/, ''));
    });
    const client = new UddiV3Client({ url: `${other.url}/juddiv3`, user: 'u', password: 'p' });
    const businesses = await client.getBusinessDetail('uddi:any');
    expect(businesses.length).toBeGreaterThan(0);
    expect(await client.saveBusiness(businesses)).toEqual(businesses);
    const tModels = await client.getTModelDetail('uddi:any');
    expect(await client.saveTModel(tModels)).toEqual(tModels);
    expect(other.requests.slice(0, 3).map(({ path }) => path)).toEqual(
      ['inquiry', 'security', 'publish'].map((one) => `/juddiv3/services/${one}`),
    );
  });
});

test('drafts are saved under their own keys, found by category and nested find, and deleted', async () => {
  const [tModelKey, businessKey] = [uddi.key('api'), uddi.key('acme')];
  await uddi.saveTModel({ tModelKey, name: 'acme:api', overviewDocs: ['http://acme.example/api'] });
  const [acme] = await uddi.saveBusiness({
    businessKey,
    name: 'Acme',
    contacts: [{ personNames: ['Ann'], emails: ['ann@acme.example'] }],
    businessServices: [
      {
        name: 'Orders',
        bindingTemplates: [
          { accessPoint: 'http://acme.example/', tModelInstanceInfos: [tModelKey], categoryBag: [keyword('live')] },
        ],
      },
    ],
  });
  const [{ serviceKey, bindingTemplates }] = acme.businessServices;
  expect(bindingTemplates[0].accessPoint).toEqual({ useType: 'endPoint', value: 'http://acme.example/' });
  expect((await uddi.findBusiness('Acme')).businessInfos).toMatchObject([{ businessKey }]);
  expect((await uddi.findService({ findTModel: { name: 'acme:api' } })).serviceInfos).toMatchObject([{ serviceKey }]);
  expect((await uddi.findBinding({ categoryBag: [keyword('live')] })).bindingTemplates).toEqual(bindingTemplates);
  expect(await uddi.getOperationalInfo([tModelKey, serviceKey])).toMatchObject(
    [tModelKey, serviceKey].map((entityKey) => ({ entityKey, authorizedName: uddi.user })),
  );

  await uddi.deleteBinding(bindingTemplates[0].bindingKey);
  await uddi.deleteService(serviceKey);
  await uddi.deleteBusiness(businessKey);
  await uddi.deleteTModel(tModelKey);
  expect(await uddi.getRegisteredInfo('hidden')).toMatchObject({ businessInfos: [], tModelInfos: [{ tModelKey }] });
  await expect(uddi.getBusinessDetail(businessKey)).rejects.toMatchObject({ code: 'E_invalidKeyPassed' });
});

test('assertions keep their signatures, and are found from either end', async () => {
  const [fromKey, toKey] = (await uddi.saveBusiness([{ name: 'P' }, { name: 'C' }])).map((one) => one.businessKey);
  const keyedReference = { tModelKey: CANONICAL_V3.relationships, keyName: 'n', keyValue: 'parent-child' };
  const assertion = { fromKey, toKey, keyedReference, signatures: [xml.signature()] };
  await uddi.addPublisherAssertions(assertion);
  expect(await uddi.setPublisherAssertions(await uddi.getPublisherAssertions())).toEqual([assertion]);
  expect(await all(uddi.eachRelatedBusiness({ fromKey }))).toMatchObject([
    { businessKey: toKey, sharedRelationships: [{ publisherAssertions: [assertion] }] },
  ]);
  expect((await uddi.findRelatedBusinesses({ toKey: fromKey })).relatedBusinessInfos).toEqual([]);
  await uddi.deletePublisherAssertions(await uddi.getAssertionStatusReport('status:complete'));
  expect(await uddi.getPublisherAssertions()).toEqual([]);
});

describe('paging', () => {
  test('takes a listHead, or goes through every page', async () => {
    const names = ['page 1', 'page 2', 'page 3', 'page 4', 'page 5'];
    await uddi.saveTModel(names.map((name) => ({ name })));
    const query = { name: 'page%', findQualifiers: ['approximateMatch'], maxRows: 2 };
    expect(await uddi.findTModel({ ...query, listHead: 3 })).toMatchObject({
      listDescription: { includeCount: 2, actualCount: 5, listHead: 3 },
    });
    expect((await all(uddi.eachTModel(query))).map(({ name }) => name.value)).toEqual(names);
  });

  test('ends at a registry that ignores listHead', async () => {
    const infos = '<tModelInfos><tModelInfo tModelKey="uddi:a"><name>a</name></tModelInfo></tModelInfos>';
    const { url } = await webServer(() => reply('tModelList', infos, 'truncated="true"'));
    await expect(all(new UddiV3Client(url).eachTModel({ name: 'a' }))).rejects.toThrow('ignores listHead');
  });
});

test.each([
  [{ name: 'x'.repeat(255) + 'yz' }, 'is too long from "yz" on'],
  [{ name: { value: 'a', lang: 'not a tag' } }, 'the lang "not a tag" is malformed'],
  [{ description: 'Nameless' }, 'lacks a name'],
  [{ name: 'a', signatures: ['<Signature>'] }, 'Signature'],
])('a draft that v3 cannot carry is refused, and not made to fit: %#', async (draft, message) => {
  const { url, requests } = await webServer(() => '');
  await expect(new UddiV3Client({ url, authInfo: 't' }).saveBusiness(draft)).rejects.toThrow(message);
  expect(requests).toEqual([]);
});

test("a token is renewed when it has gone, and also opens protected inquiry, at jUDDI's paths too", async () => {
  const guarded = await registryForTest({ protectInquiry: 'true' });
  const { user } = await guarded.newPublisher();
  const client = new UddiV3Client({ url: `${guarded.url}/juddiv3/services/inquiry`, user, password: 'secret' });
  const revoke = async () =>
    new UddiV3Client({ url: guarded.url, authInfo: await client.getAuthToken() }).discardAuthToken();
  await revoke();
  await client.saveBusiness({ name: 'Guarded' });
  await revoke();
  expect((await client.findBusiness('Guarded')).businessInfos).toHaveLength(1);
  await expect(new UddiV3Client(guarded.url).findBusiness('Guarded')).rejects.toMatchObject({
    code: 'E_authTokenRequired',
  });
});

test.each([
  [{ publishingUrl: '/registry/uddi/publishing', securityUrl: '/registry/uddi/security' }, '/registry/uddi/security'],
  [{ publishingUrl: '/juddiv3/services/publish', url: '/elsewhere' }, '/juddiv3/services/security'],
  [{ publishingUrl: '/registry/uddi/publishing' }, '/registry/uddi/security'],
  [{ publishingUrl: '/all' }, '/all'],
  [{ url: '/uddi/v3/inquiry' }, '/uddi/v3/security'],
])('with %j the password goes to %s', async (paths, path) => {
  const { url, requests } = await webServer(() => reply('authToken', '<authInfo>t</authInfo>'));
  const urls = Object.fromEntries(Object.entries(paths).map(([option, one]) => [option, url + one]));
  await new UddiV3Client({ ...urls, user: 'u', password: 'p' }).getAuthToken();
  expect(requests).toMatchObject([{ path }]);
});
