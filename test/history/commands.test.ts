import { expect, test } from 'vitest';
import { uddiadmin } from '../support/admin.js';
import { PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { registryForFile, scratchFolder } from '../support/registry.js';
import { business, keys, keysIn, service, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const publish = await registry.logIn();
const env = { UDDI_URL: registry.url, UDDI_PASSWORD: PASSWORDS.uddi_publisher, UDDI_DATA_DIR: scratchFolder() };
const command = (...args: string[]) => run('uddi-registry', args, { env });

test('history shows what a delete took, undo brings it back, --to goes further, and -purgeHistory erases it', async () => {
  const saved = keysIn(await publish('save_business', business('Shop', { services: [service('Orders')] })));
  const names = async () =>
    (await registry.inquire('get_businessDetail', keys('business', saved.business))).all('//name');
  await publish('save_service', service('Sales', { key: saved.service }));
  await publish('delete_service', keys('service', saved.service));

  const { stdout } = await command('history', saved.service.toLowerCase());
  expect(stdout).toMatch(/Version \d+: deleted .* UTC by uddi_publisher \(UDDI v2, delete_service\)/);
  expect(stdout).toContain('Name: Orders -> Sales');
  expect(await command('undo', saved.service)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/"Sales" .* is restored/),
  });
  expect(await names()).toEqual(['Shop', 'Sales']);
  const [, first] = /Version (\d+): created/.exec(stdout) ?? [];
  expect(JSON.parse((await command('undo', 'business', saved.business, '--to', first, '--json')).stdout).outcome).toBe(
    'restored',
  );
  expect(await names()).toEqual(['Shop', 'Orders']);

  expect((await uddiadmin(registry, '-purgeHistory', saved.business)).stdout).toContain('is purged');
  expect(await command('undo', saved.business)).toMatchObject({ status: 1, stderr: expect.stringContaining('purged') });
});

test.each([
  [['undo'], 2, 'Give a key'],
  [['undo', UNKNOWN_KEY, '--to', 'yesterday'], 2, '--to takes a whole number'],
  [['get', 'Acme'], 1, 'E_invalidKeyPassed: No entity has the key'],
  [['history', 'Acme'], 1, 'E_invalidKeyPassed: "Acme" is not a key'],
  [['undo', 'business', 'Acme'], 1, 'E_invalidKeyPassed: "Acme" is not a key'],
  [['history', UNKNOWN_KEY], 1, 'No entity has the key'],
  [['history', UNKNOWN_KEY, '--password', 'wrong'], 1, 'E_unknownUser'],
])('%j ends with %i, and names the cause', async (args, status, words) => {
  expect(await command(...args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(words) });
});
