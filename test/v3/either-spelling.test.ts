/** What /api/v1, the commands and uddiadmin make of v3 keys and content. */
import { describe, expect, test } from 'vitest';
import { CANONICAL_V3 } from '../../src/client/index.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { newV3Client } from '../client/support.js';
import { uddiadmin, uddiadminOk } from '../support/admin.js';
import { run } from '../support/processes.js';
import { fileOf, registryForFile, scratchFolder } from '../support/registry.js';
import { HTTP, signature } from './support.js';

const registry = await registryForFile();
const uddi = await newV3Client(registry);
const signatures = [signature()];

/** Each key holds what means something in a URL, or in TMODEL=VALUE. */
async function save(name: string, more = {}) {
  const [business, service, binding, tModel] = ['b', 's', 'n', 't'].map((kind) =>
    uddi.key(`${name}/${kind}?a=%2f&b+c`),
  );
  await uddi.saveTModel({
    tModelKey: tModel,
    name: `${name} set`,
    overviewDocs: ['http://a/', { overviewURL: { useType: 'text', value: 'http://b/' } }],
  });
  const categoryBag = [{ tModelKey: tModel, keyValue: 'x=y' }];
  await uddi.saveBusiness({
    businessKey: business,
    name,
    contacts: [{ personNames: ['Ann', { value: 'Anna', lang: 'de' }] }],
    businessServices: [
      {
        serviceKey: service,
        name: `${name} service`,
        categoryBag: [{ tModelKey: CANONICAL_V3.protocolCategory, keyValue: CANONICAL_V3.soapProtocol }],
        bindingTemplates: [
          {
            bindingKey: binding,
            accessPoint: { useType: 'wsdlDeployment', value: 'http://x/' },
            tModelInstanceInfos: [tModel],
            categoryBag,
          },
        ],
      },
    ],
    categoryBag,
    categoryGroups: [{ tModelKey: HTTP, keyedReferences: categoryBag }],
    ...more,
  });
  return { business, service, binding, tModel };
}

const keys = await save('read', { signatures });
const inV2 = { business: toV2Key('business', keys.business), tModel: toV2Key('tModel', keys.tModel) };
const protocol = `${CANONICAL_V3.protocolCategory}=${CANONICAL_V3.soapProtocol}`;

describe('/api/v1', () => {
  const get = async (path: string, query = {}) =>
    JSON.parse(await (await fetch(`${registry.url}/api/v1${path}?${new URLSearchParams(query).toString()}`)).text());

  test('gives v3 content beside the v2 keys, for a key in either spelling', async () => {
    const business = await get(`/businesses/${encodeURIComponent(keys.business.toUpperCase())}`);
    const categoryBag = [{ tModelKey: inV2.tModel, keyValue: 'x=y' }];
    expect(business).toMatchObject({
      businessKey: inV2.business,
      v3Key: keys.business,
      signed: true,
      contacts: [{ personName: 'Ann', otherPersonNames: [{ value: 'Anna', lang: 'de' }] }],
      categoryGroups: [{ keyedReferences: categoryBag }],
      operationalInfo: { created: expect.stringMatching(/Z$/), authorizedName: uddi.user },
      businessServices: [
        {
          v3Key: keys.service,
          bindingTemplates: [{ v3Key: keys.binding, accessPoint: { useType: 'wsdlDeployment' }, categoryBag }],
        },
      ],
    });
    expect(await get(`/businesses/${inV2.business}`)).toEqual(business);
    expect(await get(`/tmodels/${encodeURIComponent(keys.tModel)}`)).toMatchObject({
      overviewDoc: { overviewURL: 'http://a/' },
      otherOverviewDocs: [{ overviewURL: 'http://b/', useType: 'text' }],
    });
  });

  test('marks a hidden tModel, and spells a key that has no name as a UUID', async () => {
    const [{ tModelKey }] = await uddi.saveTModel({ name: 'hidden' });
    await uddi.deleteTModel(tModelKey);
    expect(await get(`/tmodels/${tModelKey}`)).toMatchObject({ v3Key: tModelKey, deleted: true });
  });

  test.each([
    ['/businesses', { category: `${keys.tModel}=x=y` }, keys.business],
    ['/services', { businessKey: keys.business, category: protocol }, keys.service],
    ['/bindings', { serviceKey: keys.service, interface: keys.tModel }, keys.binding],
  ])('%s takes v3 keys in its parameters', async (path, query, v3Key) => {
    expect(await get(path, query)).toMatchObject({ items: [{ v3Key }] });
  });

  test('still finds a tModel whose name looks like a v3 key', async () => {
    const [{ tModelKey }] = await uddi.saveTModel({ name: 'uddi:only.example:a-name' });
    const [{ businessKey }] = await uddi.saveBusiness({ name: 'By name', categoryBag: [{ tModelKey, keyValue: 'v' }] });
    expect(await get('/businesses', { category: 'uddi:only.example:a-name=v' })).toMatchObject({
      items: [{ v3Key: businessKey }],
    });
  });

  test('says what is wrong with a v3 key', async () => {
    expect((await get('/businesses/uddi:a.org::x')).error.message).toContain('a part is empty');
  });
});

test('the discovery address takes a v3 key', async () => {
  const response = await fetch(`${registry.url}/uddi/inquiry?businessKey=${encodeURIComponent(keys.business)}`);
  expect(await response.text()).toContain(`businessKey="${inV2.business}"`);
});

describe('uddi-registry', () => {
  const env = { UDDI_URL: registry.url, UDDI_DATA_DIR: scratchFolder() };
  const printed = async (...args: string[]) => (await run('uddi-registry', args, { env })).stdout;

  test.each([
    [
      ['get', keys.tModel],
      [keys.tModel, inV2.tModel],
    ],
    [
      ['get', inV2.business],
      [keys.business, inV2.business, keys.service, keys.binding],
    ],
    [['get', HTTP, '--json'], [`"v3Key": "${HTTP}"`]],
    [['find', 'business', '--category', `${keys.tModel}=x=y`], [keys.business]],
    [
      ['find', 'service', '--business', keys.business, '--category', protocol],
      [keys.service, keys.business],
    ],
    [['find', 'binding', keys.service, '--interface', keys.tModel, '--json'], [`"v3Key": "${keys.binding}"`]],
  ])('takes either spelling and shows the named key: %#', async (args, expected) => {
    const text = await printed(...args);
    for (const part of expected) expect(text).toContain(part);
  });
});

describe('uddiadmin', () => {
  const ok = (...args: string[]) => uddiadminOk(registry, ...args);

  test('takes and shows named keys, and leaves signed content as it is', async () => {
    const { business, tModel } = await save('kept', { signatures });
    const read = async () => [await uddi.getBusinessDetail(business), await uddi.getTModelDetail(tModel)];
    const before = await read();
    expect(await ok('-changeOwner', 'uddi_publisher', '-businessKey', toV2Key('business', business))).toContain(
      business,
    );
    expect(await ok('-setOperationalInfo', '-businessKey', business, '-newAuthorizedname', 'N')).toContain(business);
    const loaded = await ok('-loadTaxonomy', tModel, fileOf('code,description\na,A\nb,B\n', 'set.csv'));
    expect([loaded.includes(tModel), loaded.includes(business)]).toEqual([true, true]);
    expect(await ok('-getTaxonomies')).toContain(tModel);
    expect(await ok('-getAuditLog', '-key', business)).toMatch(/change_owner.*uddi:\S+kept\/b/);
    expect(await read()).toEqual(before);
    expect(await ok('-destroyTModel', tModel)).toContain(tModel);
    expect((await uddiadmin(registry, '-removeTaxonomy', uddi.key('none'))).stderr).toContain(uddi.key('none'));
  });

  test('deletes from a signed business only with -voidSignatures', async () => {
    const { business, binding } = await save('pruned', { signatures });
    const refused = await uddiadmin(registry, '-deleteEntity', '-bindingKey', binding);
    expect(refused.stderr).toContain(`signature of the business ${business}; -voidSignatures`);
    expect(await uddi.getBindingDetail(binding)).toHaveLength(1);
    const done = await uddiadmin(registry, '-deleteEntity', '-bindingKey', binding, '-voidSignatures');
    expect(done).toMatchObject({ status: 0, stderr: expect.stringContaining('is now void') });
    await ok('-deleteEntity', '-businessKey', business);
  });

  const overwrite = (businessKey: string, content: string, ...flags: string[]) => {
    const entity = `<businessEntity businessKey="${toV2Key('business', businessKey)}"><name>New</name>${content}</businessEntity>`;
    const file = fileOf(
      `<businessDetail xmlns="urn:uddi-org:api_v2" generic="2.0" operator="o">${entity}</businessDetail>`,
    );
    return uddiadmin(registry, '-import', '-overwrite', ...flags, '-businesses', file);
  };

  test('-overwrite says what v3 content it drops', async () => {
    const { status, stderr } = await overwrite((await save('dropped')).business, '');
    expect(status).toBe(0);
    for (const part of ['a keyedReferenceGroup', 'a second personName', 'a categoryBag in a bindingTemplate']) {
      expect(stderr).toContain(part);
    }
  });

  test('-overwrite replaces a signed business, or takes its service, only with -voidSignatures', async () => {
    const { business, service } = await save('signed', { signatures });
    const taking = `<businessServices><businessService serviceKey="${toV2Key('service', service)}"><name>s</name></businessService></businessServices>`;
    for (const refused of [await overwrite(business, ''), await overwrite(uddi.key('taker'), taking)]) {
      expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('-voidSignatures goes ahead') });
    }
    expect(await uddi.getBusinessDetail(business)).toMatchObject([{ signatures, businessServices: [{}] }]);
    expect(await overwrite(business, '', '-voidSignatures')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('The signature of a business is lost or void'),
    });
  });
});
