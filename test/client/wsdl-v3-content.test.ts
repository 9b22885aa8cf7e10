import { expect, test } from 'vitest';
import { CANONICAL_V3, UddiClient } from '../../src/client/index.js';
import { destroy_tModel } from '../../src/wire/admin/entities.js';
import { administer } from '../support/admin.js';
import { run } from '../support/processes.js';
import { registryForFile, scratchFolder } from '../support/registry.js';
import { HTTP, KEYWORDS, signature } from '../v3/support.js';
import { binding, definitions, fileWith, newV3Client, port, portType, service, webServer } from './support.js';

const registry = await registryForFile();
const keyword = { tModelKey: KEYWORDS, keyName: 'k', keyValue: 'v' };
const categoryGroups = [{ tModelKey: HTTP, keyedReferences: [keyword] }];
const [OLD, NEW] = ['https://old.example/', 'https://new.example/'];

/** Publishes a WSDL, and makes the same entities anew under named keys, as a v3 toolkit would. */
async function published() {
  const uddi = await newV3Client(registry);
  const wsdl = (address: string) =>
    fileWith(definitions(`urn:${uddi.user}`, portType(), binding(), service(port('Main', address))));
  const business = uddi.key('business');
  await uddi.saveBusiness({ businessKey: business, name: uddi.user });
  const publish = (address: string, options = {}) =>
    uddi.inV2.publishWsdl(wsdl(address), { business, wsdlUrl: `${address}wsdl`, ...options });
  const { entries } = await publish(OLD);
  const [portTypeKey, bindingKey, serviceKey] = ['portType', 'binding', 'service'].map(
    (kind) =>
      `uddi:${entries
        .find((one) => one.kind === kind)
        ?.key.slice(-36)
        .toLowerCase()}`,
  );
  const made = [await uddi.getTModelDetail([portTypeKey, bindingKey]), await uddi.getServiceDetail(serviceKey)];
  const [tModels, [offered]] = JSON.parse(
    JSON.stringify(made)
      .replaceAll(portTypeKey, uddi.key('porttype'))
      .replaceAll(bindingKey, uddi.key('binding'))
      .replaceAll(serviceKey, uddi.key('service')),
  );
  await uddi.deleteService(serviceKey);
  for (const tModelKey of [bindingKey, portTypeKey]) await administer(registry, destroy_tModel, { tModelKey });
  for (const tModel of tModels) await uddi.saveTModel(tModel);
  offered.bindingTemplates[0].bindingKey = '';
  await uddi.saveService(offered);
  const read = async () => ({
    business: (await uddi.getBusinessDetail(business))[0],
    tModel: (await uddi.getTModelDetail(uddi.key('binding')))[0],
    service: (await uddi.getServiceDetail(uddi.key('service')))[0],
  });
  return { uddi, wsdl, publish, read };
}

test('an update keeps all that only v3 holds, and names the named keys', async () => {
  const { uddi, publish, read } = await published();
  const { tModel, service } = await read();
  tModel.overviewDocs.push({ descriptions: [], overviewURL: { useType: 'text', value: 'http://more/' } });
  await uddi.saveTModel({ ...tModel, categoryGroups });
  const [template] = service.bindingTemplates;
  Object.assign(template, { categoryBag: [keyword], accessPoint: { useType: 'primary', value: OLD } });
  template.tModelInstanceInfos[1].instanceDetails = {
    descriptions: [],
    overviewDocs: [],
    instanceParms: 'p'.repeat(999),
  };
  template.tModelInstanceInfos.push({ tModelKey: CANONICAL_V3.http, descriptions: [] });
  await uddi.saveService({ ...service, descriptions: ['one', 'two'], categoryGroups });
  const before = await read();

  expect(new Set((await publish(OLD)).entries.map(({ outcome }) => outcome))).toEqual(new Set(['unchanged']));
  const { entries } = await publish(NEW, { replace: [uddi.key('service').toUpperCase(), uddi.key('binding')] });
  expect(JSON.stringify(await read())).toBe(JSON.stringify(before).replaceAll(OLD, NEW));
  expect(entries.map(({ v3Key }) => v3Key)).toEqual([
    ...['business', 'porttype', 'binding', 'service'].map(uddi.key),
    undefined,
  ]);
});

test.each(['business', 'tModel', 'service', 'binding'])(
  'a signed %s is changed only when that is allowed',
  async (kind) => {
    const { uddi, publish, read } = await published();
    const { business, tModel, service } = await read();
    const signatures = [signature()];
    if (kind === 'business') await uddi.saveBusiness({ ...business, signatures });
    if (kind === 'tModel') await uddi.saveTModel({ ...tModel, signatures });
    if (kind === 'service') await uddi.saveService({ ...service, businessKey: '', signatures });
    if (kind === 'binding') await uddi.saveBinding({ ...service.bindingTemplates[0], signatures });
    const before = await read();

    expect((await publish(OLD)).warnings).toEqual([]);
    await expect(publish(NEW)).rejects.toThrow(
      new RegExp(`void the signature of the ${kind} [^,]*\\. Nothing.*--void-signatures`),
    );
    expect(await read()).toEqual(before);
    expect((await publish(NEW, { voidSignatures: true })).warnings).toContainEqual(
      expect.stringContaining(`voids the signature of the ${kind}`),
    );
    expect((await read()).service.bindingTemplates).toMatchObject([{ accessPoint: { value: NEW }, signatures: [] }]);
  },
);

test('the command takes --void-signatures, and prints named keys', async () => {
  const { uddi, wsdl, read } = await published();
  await uddi.saveService({ ...(await read()).service, signatures: [signature()] });
  const env = { UDDI_URL: registry.url, UDDI_USER: uddi.user, UDDI_PASSWORD: 'secret', UDDI_DATA_DIR: scratchFolder() };
  const command = (...flags: string[]) =>
    run('uddi-registry', ['publish-wsdl', wsdl(NEW), '--business', uddi.key('business'), ...flags], { env });
  expect(await command()).toMatchObject({ status: 1, stderr: expect.stringContaining('--void-signatures') });
  expect(await command('--void-signatures')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(uddi.key('service')),
  });
});

/** This registry, behind a server that answers all but UDDI v2 with a status. */
async function onlyV2(status: number) {
  const { user } = await registry.newPublisher();
  const web = await webServer(({ path, body }, response) => {
    if (!body.includes('urn:uddi-org:api_v2')) return void response.writeHead(status).end();
    void fetch(registry.url + path, { method: 'POST', body }).then(async (answer) =>
      response.writeHead(answer.status).end(await answer.text()),
    );
  });
  const client = new UddiClient({ url: web.url, user, password: 'secret' });
  const publish = (address: string) =>
    client.publishWsdl(fileWith(definitions(`urn:${user}`, portType(), binding(), service(port('Main', address)))), {
      business: user,
    });
  return { web, publish };
}

test("another vendor's registry is spoken to in v2 alone", async () => {
  const { web, publish } = await onlyV2(500);
  await publish(OLD);
  expect((await publish(NEW)).entries.at(-1)).toMatchObject({ outcome: 'updated', accessPoint: NEW });
  expect(web.requests.filter(({ body }) => body.includes('api_v3'))).toEqual([]);
});

test("a gateway's trouble is not taken to mean that there is no v3 content", async () => {
  const { publish } = await onlyV2(503);
  await publish(OLD);
  await expect(publish(NEW)).rejects.toMatchObject({ reason: 'status', status: 503 });
});
