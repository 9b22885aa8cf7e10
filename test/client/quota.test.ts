import { expect, test } from 'vitest';
import { UddiClient } from '../../src/client/index.js';
import { run } from '../support/processes.js';
import { registryForFile, scratchFolder } from '../support/registry.js';
import { binding, definitions, fileWith, newClient, port, portType, service, webServer } from './support.js';

const registry = await registryForFile();
const uddi = await newClient(registry, ['uddipublisher', 'uddi_lowlimits_quota_group']);

test('a dry run is refused as the real one is, and neither saves anything', async () => {
  const file = fileWith(definitions('urn:quota', portType(), binding(), service(port(), port('Second'))));
  const env = { UDDI_URL: registry.url, UDDI_USER: uddi.user, UDDI_PASSWORD: 'secret', UDDI_DATA_DIR: scratchFolder() };
  for (const flags of [['--dry-run'], []]) {
    expect(await run('uddi-registry', ['publish-wsdl', file, '--business', 'Acme', ...flags], { env })).toMatchObject({
      status: 1,
      stderr: 'E_accountLimitExceeded: Your limit on bindings per service is 1, and this WSDL would make 2.\n',
    });
  }
  expect(await uddi.getRegisteredInfo()).toMatchObject({ businessInfos: [], tModelInfos: [] });
});

test('a quota is told for a token or HTTP Basic, and to nobody else', async () => {
  const basic = new UddiClient({ url: registry.url, basic: { user: uddi.user, password: 'secret' } });
  const expected = { limits: { businesses: 2 }, usage: { businesses: 0 } };
  expect([await uddi.getQuota(), await basic.getQuota()]).toMatchObject([expected, expected]);
  expect((await fetch(`${registry.url}/uddi/publishing?quota`)).status).toBe(401);
  expect(await new UddiClient({ url: registry.url, authInfo: 'unknown' }).getQuota()).toBeUndefined();
});

test.each(['<html>Use POST</html>', '{"limits":{}}'])("another vendor's answer %s is no quota", async (answer) => {
  const { url } = await webServer(() => answer);
  expect(await new UddiClient({ url, authInfo: 'token' }).getQuota()).toBeUndefined();
});
