import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { CANONICAL } from '../../src/client/index.js';
import { newClient } from '../client/support.js';
import { basicHeader, seededRandom } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const uddi = await newClient(registry);
const openApi = JSON.parse(await (await fetch(`${registry.url}/api/v1/openapi.json`)).text());

/** The document allows properties that a later release adds. Today's replies must have none. */
function validatorOf(schema) {
  const $defs = Object.entries(openApi.components.schemas).map(([name, one]) => [
    name,
    { ...Object(one), additionalProperties: false },
  ]);
  return z.fromJSONSchema(
    JSON.parse(
      JSON.stringify({ ...schema, $defs: Object.fromEntries($defs) }).replaceAll('#/components/schemas/', '#/$defs/'),
    ),
  );
}

/** Those that need a login are tested with the history. */
const open = Object.keys(openApi.paths).filter((path) => openApi.paths[path].get && !openApi.paths[path].get.security);

const operations = open.map((path) => {
  const { parameters, responses } = openApi.paths[path].get;
  const [ok, refusal] = [200, 'default'].map((status) =>
    validatorOf(responses[status].content['application/json'].schema),
  );
  return { path, pattern: new RegExp(`^${path.replace(/\{\w+\}/g, '[^/?]+')}(\\?|$)`), parameters, ok, refusal };
});

/** Every reply in this file is checked against the OpenAPI document. */
async function get(path: string) {
  const response = await fetch(`${registry.url}/api/v1${path}`);
  const body = JSON.parse(await response.text());
  const operation = operations.find(({ pattern }) => pattern.test(path));
  (response.ok ? operation?.ok : operations[0].refusal)?.parse(body);
  if (response.ok) expect(operation).toBeDefined();
  return { ...body, status: response.status };
}

async function allPages(path: string, limit: number) {
  const items: Record<string, string>[] = [];
  for (let cursor: string | undefined = ''; cursor !== undefined;) {
    const page = await get(`${path}${path.includes('?') ? '&' : '?'}limit=${limit}&cursor=${cursor}`);
    expect(page.items.length).toBeLessThanOrEqual(limit);
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return items;
}

const namesAt = async (path: string) => (await get(path)).items.map((one) => (one.name ?? one.names[0]).value);
const description = { value: 'Décrit', lang: 'fr' };
const overviewDoc = { description, overviewURL: 'http://acme.example/doc' };
const naics = (keyValue: string) => [{ tModelKey: CANONICAL.naics1997, keyName: 'industry', keyValue }];
const identifierBag = [{ tModelKey: CANONICAL.duns, keyValue: '12' }];
const [tModel] = await uddi.saveTModel({
  name: 'acme:api',
  description,
  overviewDoc,
  identifierBag,
  categoryBag: naics('5415'),
});
const { tModelKey } = tModel;
const implementing = (accessPoint: string) => ({
  accessPoint,
  tModelInstanceInfos: [{ tModelKey, description, instanceDetails: { description, overviewDoc, instanceParms: 'p' } }],
});
const line = { keyName: 'n', keyValue: 'v', value: '1 Road' };
const [acme] = await uddi.saveBusiness({
  names: ['Acme & <Sons>', { value: 'Société', lang: 'fr' }],
  description,
  identifierBag,
  categoryBag: [...naics('541511'), { tModelKey: CANONICAL.generalKeywords, keyName: 'team', keyValue: 'a=b' }],
  contacts: [
    {
      useType: 'desk',
      personName: 'Desk',
      phones: [{ useType: 'day', value: '1' }],
      emails: ['a@acme.example'],
      addresses: [{ useType: 'post', sortCode: '1', tModelKey, addressLines: [line] }],
    },
  ],
  businessServices: [
    {
      name: 'Orders',
      categoryBag: naics('5415'),
      bindingTemplates: ['http://1', 'http://2', 'http://3'].map(implementing),
    },
    { name: 'Orders archive' },
    { name: 'Returns', bindingTemplates: [{ accessPoint: 'tel:1' }, implementing('http://4')] },
  ],
});
const [orders] = acme.businessServices;
const [binding] = orders.bindingTemplates;
const [, bolt] = await uddi.saveBusiness([
  { name: 'Acme', categoryBag: naics('5415') },
  {
    name: 'Bolt',
    businessServices: [orders, { bindingTemplates: [{ hostingRedirector: { bindingKey: binding.bindingKey } }] }],
  },
  ...['Twin', 'Twin', 'Twin', 'Ŧwin 😀'].map((name) => ({ name })),
]);

describe('by key', () => {
  test.each([
    [`/businesses/${acme.businessKey.toLowerCase()}`, acme],
    [`/businesses/${bolt.businessKey}`, bolt],
    [`/services/${orders.serviceKey}`, orders],
    [`/bindings/${binding.bindingKey}`, binding],
    [`/tmodels/${encodeURIComponent(tModelKey)}`, tModel],
  ])('an entity is what the client gets over SOAP (%#)', async (path, entity) => {
    const { operationalInfo, ...reply } = await get(path);
    const withoutV3 = JSON.stringify(reply, (name, value) =>
      name === 'v3Key' || value === 'endPoint' ? undefined : value,
    );
    expect(JSON.parse(withoutV3)).toEqual({ status: 200, ...entity });
    expect(operationalInfo).toMatchObject({ authorizedName: uddi.user });
  });
});

describe('a search', () => {
  test.each([
    ['/businesses?name=acme', ['Acme', 'Acme & <Sons>']],
    ['/businesses?name=acme&exact=true', ['Acme']],
    ['/businesses?name=%25sons&name=bolt&category=', ['Acme & <Sons>', 'Bolt']],
    ['/businesses?category=ntis-gov:naics:1997=5415', ['Acme']],
    ['/businesses?category=uddi-org:general_keywords=team=a=b', ['Acme & <Sons>']],
    ['/businesses?identifier=dnb-com:D-U-N-S=12', ['Acme & <Sons>']],
    ['/businesses?interface=acme:api', ['Acme & <Sons>', 'Bolt']],
    ['/services?interface=acme:api&name=ord', ['Orders']],
    ['/tmodels?name=acme', ['acme:api']],
    [`/tmodels?category=${CANONICAL.naics1997}=5415`, ['acme:api']],
  ])('%s', async (path, names) => {
    expect(await namesAt(path)).toEqual(names);
  });

  test('takes a shared name for the standard tModel or the portType, and refuses any other', async () => {
    const categoryBag = [{ tModelKey: CANONICAL.wsdlTypes, keyValue: 'portType' }];
    const [, portType] = await uddi.saveTModel([
      { name: 'Same' },
      { name: 'Same', categoryBag },
      { name: 'uddi-org:http' },
    ]);
    expect((await get('/taxonomies/Same')).tModelKey).toBe(portType.tModelKey);
    expect((await get('/taxonomies/uddi-org:http')).tModelKey).toBe(CANONICAL.http);
    await uddi.saveTModel({ name: 'Same', categoryBag });
    expect(await get('/services?interface=Same')).toMatchObject({
      status: 400,
      error: { message: expect.stringContaining('More than one') },
    });
  });

  test('of services can keep to one business', async () => {
    expect(await namesAt(`/services?businessKey=${acme.businessKey}`)).toEqual(['Orders', 'Orders archive', 'Returns']);
  });

  test('of bindings goes by service and by interface', async () => {
    const at = async (query: string) => (await get(`/bindings?${query}`)).items.map((one) => one.accessPoint.value);
    expect(await at(`interface=${tModelKey}`)).toEqual(['http://1', 'http://2', 'http://3', 'http://4']);
    expect(await at('service=returns')).toEqual(['tel:1', 'http://4']);
    expect(await at(`serviceKey=${acme.businessServices[2].serviceKey}&interface=acme:api`)).toEqual(['http://4']);
  });
});

describe('taxonomies', () => {
  const NAICS = '/taxonomies/ntis-gov:naics:1997';

  test('are listed, and found by key or by name', async () => {
    const { status, ...taxonomy } = await get(NAICS);
    expect([status, taxonomy.tModelKey]).toEqual([200, CANONICAL.naics1997]);
    expect(await get(`/taxonomies/${CANONICAL.naics1997}`)).toMatchObject(taxonomy);
    expect((await get('/taxonomies')).items).toContainEqual(taxonomy);
  });

  test('are browsed with counts, down to what is published', async () => {
    expect((await get(`${NAICS}/values`)).items.find(({ value }) => value === '54')).toMatchObject({
      businesses: 2,
      services: 1,
      tModels: 1,
    });
    expect((await get(`${NAICS}/values?parent=54`)).items).toMatchObject([{ value: '541' }]);
    expect(await get(`${NAICS}/values/541`)).toMatchObject({ value: '541', ancestors: [{ value: '54' }] });
    expect(await namesAt(`${NAICS}/values/54/published`)).toEqual(['Acme', 'Acme & <Sons>']);
    expect(await namesAt(`${NAICS}/values/54/published?kind=service`)).toEqual(['Orders']);
    expect(await namesAt(`${NAICS}/values/54/published?kind=tmodel`)).toEqual(['acme:api']);
    expect((await get('/values?text=iceland&taxonomy=uddi-org:iso-ch:3166-1999')).items[0]).toMatchObject({
      value: 'IS',
    });
  });
});

describe('paging', () => {
  test.each([
    '/businesses',
    '/services',
    '/bindings',
    '/bindings?service=orders',
    '/tmodels',
    '/taxonomies/ntis-gov:naics:1997/values',
    '/taxonomies/ntis-gov:naics:1997/values/54/published',
  ])('through %s gives every item once, in order', async (path) => {
    const whole = await allPages(path, 1000);
    expect(whole.length).toBeGreaterThan(1);
    expect([await allPages(path, 1), await allPages(path, 2)]).toEqual([whole, whole]);
  });

  test('keeps its place when an earlier item is deleted', async () => {
    const saved = await uddi.saveBusiness(['Zed 1', 'Zed 2', 'Zed 3'].map((name) => ({ name })));
    const { nextCursor } = await get('/businesses?name=zed&limit=1');
    await uddi.deleteBusiness(saved[0].businessKey);
    expect(await namesAt(`/businesses?name=zed&cursor=${nextCursor}`)).toEqual(['Zed 2', 'Zed 3']);
  });
});

describe('a refusal', () => {
  const cursorOf = (...parts: string[]) => Buffer.from(parts.join('\0')).toString('base64url');

  test.each([
    [`/businesses/${UNKNOWN_KEY}`, 404, 'No business has the businessKey'],
    ['/tmodels/nonsense', 404, 'is not a tModelKey'],
    ['/taxonomies/ntis-gov:naics:1997/values/x/published', 404, 'is not a value of'],
    ['/nothing', 404, 'openapi.json lists'],
    ['/businesses/%ff', 400, 'percent-encoded'],
    [`/services?businessKey=${UNKNOWN_KEY}`, 400, 'No business has'],
    ['/services?interface=nothing', 400, 'No tModel has the key or name'],
    ['/businesses?nmae=Acme', 400, 'There is no parameter "nmae"'],
    ['/businesses?limit=0', 400, 'a whole number from 1 to 1000'],
    ['/businesses?limit=1&limit=2', 400, 'only once'],
    ['/businesses?name=%00', 400, 'control character'],
    ['/businesses?category=5415', 400, 'TMODEL=VALUE'],
    [
      `/businesses?cursor=${cursorOf(UNKNOWN_KEY, '2024-02-31T00:00:00+00:00', 'a')}`,
      400,
      'the nextCursor of an earlier page',
    ],
    ['/values', 400, 'text is required'],
  ])('of %s is %i, and names the cause', async (path, status, words) => {
    expect(await get(path)).toMatchObject({ status, error: { message: expect.stringContaining(words) } });
  });

  test('meets every attempt to write', async () => {
    const response = await fetch(`${registry.url}/api/v1/businesses/${acme.businessKey}`, { method: 'DELETE' });
    expect([response.status, response.headers.get('allow')]).toEqual([405, 'GET, HEAD']);
  });

  test('is the worst that odd values of the documented parameters cause, and every path answers some', async () => {
    const { below, pick } = seededRandom(3);
    const odd = [
      '%',
      "'",
      '\\',
      '-1',
      '😀',
      'a=',
      'x'.repeat(300),
      'true',
      '2',
      cursorOf('1'),
      cursorOf('a', 'b', 'c'),
      UNKNOWN_KEY,
      `uuid:${UNKNOWN_KEY}=1`,
    ];
    const keys = {
      businesses: acme.businessKey,
      services: orders.serviceKey,
      bindings: binding.bindingKey,
      tmodels: tModelKey,
    };
    for (const { path, parameters } of operations) {
      const good = { key: keys[path.split('/')[1]], taxonomy: CANONICAL.naics1997, value: '54', text: 'a' };
      for (let round = 0; round < 25; round++) {
        let url = `${path}?`;
        for (const { name, in: place, required } of parameters) {
          const value = round > 0 && below(3) === 0 ? encodeURIComponent(pick(odd)) : required ? good[name] : '';
          url = place === 'path' ? url.replace(`{${name}}`, value) : `${url}&${name}=${value}`;
        }
        expect(round === 0 ? [200] : [200, 400, 404], url).toContain((await get(url)).status);
      }
    }
  });
});

test('the API obeys the access setting of inquiry', async () => {
  const closed = await registryForTest({ protectInquiry: 'true' });
  await closed.newPublisher('outsider');
  await closed.sql("update account set groups = '{}' where name = 'outsider'");
  const ask = (path: string, headers = {}) => fetch(`${closed.url}/api/v1${path}`, { headers });
  for (const path of ['/openapi.json', ...operations.map((one) => one.path)]) {
    const response = await ask(path);
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([401, expect.stringMatching(/^Basic/)]);
  }
  expect((await ask('/tmodels', basicHeader('outsider', 'secret'))).status).toBe(403);
  expect(await (await ask('/openapi.json', basicHeader('uddi_publisher'))).json()).toMatchObject({
    security: [{ basic: [] }],
  });
  const secure = await registryForTest({ requireHttps: 'inquiry' });
  expect((await fetch(`${secure.url}/api/v1/tmodels`)).status).toBe(403);
});
