import { expect, test } from 'vitest';
import { binding, definitions, port, portType, service } from '../client/support.js';
import { registryForFile } from '../support/registry.js';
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
