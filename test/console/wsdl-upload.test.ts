import { expect, test } from 'vitest';
import { UddiV3Client } from '../../src/client/index.js';
import { binding, definitions, port, portType, service } from '../client/support.js';
import { registryForFile } from '../support/registry.js';
import { HTTP, signature } from '../v3/support.js';
import { newUser } from './support.js';

const registry = await registryForFile();
const tempuri = (...parts: string[]) => definitions('http://tempuri.org/', portType(), binding(), ...parts);
const upload = async (user, wsdl: string, business = 'Acme') =>
  user.upload(await user.open('/uddi/wsdl'), { 'a.wsdl': wsdl }, { business });
const publish = (user, preview) => user.upload(preview, {}, preview.button('Publish'));

test('an upload replaces a namesake only when told to, and can stand beside it', async () => {
  const alice = await newUser(registry, 'alice');
  const at = (host: string) => upload(alice, tempuri(service(port('Main', `http://${host}/`))));
  const addresses = async () => (await alice.uddi.resolve('OrderService')).map(({ url }) => url).sort();
  await publish(alice, await at('payroll'));
  const [{ serviceKey }] = await alice.uddi.resolve('OrderService');

  const refused = await at('stock');
  expect(refused.text).toContain(`already has a service "{http://tempuri.org/}OrderService": ${serviceKey}`);
  await publish(alice, await alice.upload(refused, {}, { namesake: 'new' }));
  expect(await addresses()).toEqual(['http://payroll/', 'http://stock/']);
  await publish(alice, await alice.upload(await at('wages'), {}, { replace: serviceKey }));
  expect(await addresses()).toEqual(['http://stock/', 'http://wages/']);
});

test("the preview foresees each quota's refusal", async () => {
  const bob = await newUser(registry, 'bob', ['uddipublisher', 'uddi_lowlimits_quota_group']);
  const named = (name: string) => service(port()).replace('OrderService', name);
  const preview = async (wsdl: string, business?: string) => (await upload(bob, wsdl, business)).text;
  await publish(bob, await upload(bob, tempuri(named('One'))));
  await bob.uddi.saveBusiness({ name: 'Second' });

  expect(await preview(tempuri(named('One'), named('Two'), portType('Third')))).toContain('Two Service Create');
  expect(await preview(tempuri(named('One')), 'Acne')).toMatch(/businesses is 2, .* make 3\. .*mean your "Acme"/);
  expect(await preview(tempuri(named('One'), portType('C'), portType('D')))).toMatch(/tModels is 3, .* make 4\./);
  expect(await preview(tempuri(named('One'), named('B'), named('C')))).toMatch(/per business is 2, .* make 3\./);
  expect(await preview(tempuri(named('One').replace('</service>', `${port('More')}</service>`)))).toMatch(
    /per service is 1, .* make 2\./,
  );
});

test('an upload keeps what only v3 holds, and its preview tells of a signature that it voids', async () => {
  const carol = await newUser(registry, 'carol');
  const at = (host: string) =>
    upload(carol, definitions('urn:carol', portType(), binding(), service(port('Main', `http://${host}/`))), 'Carol');
  await publish(carol, await at('old'));
  const uddi = new UddiV3Client({ url: registry.url, user: 'carol', password: 'secret' });
  const [{ businessKey }] = (await uddi.findBusiness('Carol')).businessInfos;
  const [business] = await uddi.getBusinessDetail(businessKey);
  const categoryGroups = [{ tModelKey: HTTP, keyedReferences: [] }];
  const businessServices = [{ ...business.businessServices[0], descriptions: ['one', 'two'], categoryGroups }];
  const before = await uddi.saveBusiness({ ...business, businessServices, signatures: [signature()] });

  const preview = await at('new');
  expect(preview.text).toContain('voids the signature of the business "Carol"');
  await publish(carol, preview);
  expect(JSON.stringify(await uddi.getBusinessDetail(businessKey))).toBe(
    JSON.stringify(before).replace('//old', '//new'),
  );
});
