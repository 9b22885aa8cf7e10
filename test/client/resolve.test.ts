import { describe, expect, test } from 'vitest';
import { CANONICAL, UddiClient } from '../../src/client/index.js';
import { freePort } from '../support/processes.js';
import { registryForFile } from '../support/registry.js';
import { newClient, reply, webServer } from './support.js';

const registry = await registryForFile();
const uddi = await newClient(registry);
const inNamespace = (keyValue: string) => ({
  name: 'Quotes',
  categoryBag: [{ tModelKey: CANONICAL.xmlNamespace, keyValue }],
});
const [v1, v2] = (await uddi.saveTModel([inNamespace('urn:v1'), inNamespace('urn:v2')])).map((one) => one.tModelKey);
const at = (accessPoint: string, ...tModelInstanceInfos: string[]) => ({ accessPoint, tModelInstanceInfos });
const [acme] = await uddi.saveBusiness([
  {
    name: 'Acme',
    businessServices: [
      { name: 'Ticker', bindingTemplates: [at('http://a/1', v1), at('https://a/2', v2), at('mailto:a@a.example')] },
      { name: 'Ticker Two', bindingTemplates: [at('http://a/3')] },
    ],
  },
  { name: 'Bolt', businessServices: [{ name: 'Ticker', bindingTemplates: [at('http://b/1', v1)] }] },
]);
const [ticker] = acme.businessServices;
const urls = async (query, client: UddiClient = uddi) => (await client.resolve(query)).map(({ url }) => url).sort();

describe('resolve', () => {
  test.each([
    ['a whole name, in any case', 'ticker', ['http://a/1', 'http://b/1', 'https://a/2', 'mailto:a@a.example']],
    ['a serviceKey', acme.businessServices[1].serviceKey.toLowerCase(), ['http://a/3']],
    ['an interface by key', { interface: v1.toLowerCase() }, ['http://a/1', 'http://b/1']],
    ['an interface by name', { interface: 'Quotes' }, ['http://a/1', 'http://b/1', 'https://a/2']],
    ['an interface in a namespace', { interface: '{urn:v2}Quotes' }, ['https://a/2']],
    ['all three together', { service: 'Ticker', interface: v1, business: 'Bolt' }, ['http://b/1']],
    ["a key of another business's service", { service: ticker.serviceKey, business: 'Bolt' }, []],
    ['an unknown name', 'Tick', []],
    ['an unknown interface', { service: 'Ticker', interface: 'Nothing' }, []],
    ['an unknown business', { service: 'Ticker', business: 'Nobody' }, []],
  ])('takes %s', async (_what, query, expected) => {
    expect(await urls(query)).toEqual(expected);
  });

  test('says where each access point comes from', async () => {
    const { serviceKey, businessKey, bindingTemplates } = ticker;
    const { bindingKey } = bindingTemplates[1];
    expect(await uddi.resolve({ interface: v2 })).toEqual([
      {
        url: 'https://a/2',
        URLType: 'https',
        serviceName: 'Ticker',
        businessKey,
        serviceKey,
        bindingKey,
        tModelKeys: [v2],
      },
    ]);
  });
});

describe('a hostingRedirector', () => {
  async function redirectedTo(target, ...others) {
    const { businessKey } = acme;
    const [host] = await uddi.saveService({ businessKey, bindingTemplates: [target] });
    const hostingRedirector = { bindingKey: host.bindingTemplates[0].bindingKey };
    const bindingTemplates = [{ hostingRedirector, tModelInstanceInfos: [CANONICAL.homepage] }, ...others];
    const [{ serviceKey, bindingTemplates: saved }] = await uddi.saveService({ businessKey, bindingTemplates });
    return { serviceKey, bindingKey: saved[0].bindingKey, host };
  }
  const answer = (content: string) =>
    reply('bindingDetail', `<bindingTemplate bindingKey="k">${content}</bindingTemplate>`);

  test("is asked for the original key, without the client's credentials", async () => {
    const redirector = await webServer(() => answer('<accessPoint URLType="http">http://real</accessPoint>'));
    const { serviceKey, bindingKey } = await redirectedTo(at(redirector.url));
    const client = new UddiClient({ url: registry.url, basic: { user: uddi.user, password: 'secret' } });
    expect(await client.resolve(serviceKey)).toMatchObject([{ url: 'http://real', bindingKey }]);
    expect(redirector.requests[0].body).toContain(`<bindingKey>${bindingKey}</bindingKey>`);
    expect(redirector.requests[0].headers.authorization).toBeUndefined();
  });

  test('may name the endpoint itself, which is not contacted if it has the same interface', async () => {
    const endpoint = await webServer(() => 'not UDDI');
    expect(await urls((await redirectedTo(at(endpoint.url, CANONICAL.homepage))).serviceKey)).toEqual([endpoint.url]);
    expect(endpoint.requests).toEqual([]);
    expect(await urls((await redirectedTo(at(endpoint.url))).serviceKey)).toEqual([endpoint.url]);
  });

  test('that is down or dangling is left out, and is an error when nothing else is left', async () => {
    const down = at(`http://127.0.0.1:${await freePort()}`, CANONICAL.inquiryV2);
    expect(await urls((await redirectedTo(down, at('http://direct'))).serviceKey)).toEqual(['http://direct']);
    const { serviceKey, host } = await redirectedTo(down);
    await expect(uddi.resolve(serviceKey)).rejects.toMatchObject({ reason: 'connection' });
    await uddi.deleteService(host.serviceKey);
    await expect(uddi.resolve(serviceKey)).rejects.toMatchObject({ code: 'E_invalidKeyPassed' });
  });

  test('that goes round in a circle is an error', async () => {
    let next = '';
    const redirector = await webServer(() => answer(`<hostingRedirector bindingKey="${next}"/>`));
    const { serviceKey, host } = await redirectedTo(at(redirector.url));
    next = host.bindingTemplates[0].bindingKey;
    await expect(uddi.resolve(serviceKey)).rejects.toThrow('leads to no access point');
  });
});
