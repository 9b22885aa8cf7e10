import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { registryForFile } from '../support/registry.js';
import { INSTALLED, JavaClient, runPhp, runPython } from '../support/toolkits.js';

const registry = await registryForFile();
const program = (name: string) => join(import.meta.dirname, 'toolkits', name);

/** Every toolkit's program takes the same steps, and prints the same lines. */
function goesThroughASession(session: (user: string, password: string) => Promise<string>) {
  test.each(['standard', 'lenient'])('logs in, saves, finds, gets, asserts and deletes: %s', async (compatibility) => {
    await registry.setProperties({ compatibility });
    const { user } = await registry.newPublisher();
    expect((await session(user, 'secret')).trim().split('\n')).toEqual([
      `found: ${user} Café & Cie | ${user} Fille`,
      'language: fr',
      'accessPoint: https https://orders.example/soap?a=1&b=2',
      'assertion: status:complete',
      `related: ${user} Fille`,
      'deleted: E_success',
      'left: 0',
      'fault: E_invalidKeyPassed',
    ]);
  });
}

describe.skipIf(!INSTALLED.zeep)('zeep', () => {
  goesThroughASession((...login) => runPython(program('with_zeep.py'), registry.url, ...login));
});

describe.skipIf(!INSTALLED.suds)('suds', () => {
  goesThroughASession((...login) => runPython(program('with_suds.py'), registry.url, ...login));
});

describe.skipIf(!INSTALLED.php)("PHP's SoapClient", () => {
  goesThroughASession((...login) => runPhp(program('with-soap-client.php'), registry.url, ...login));
});

describe.skipIf(!INSTALLED.jaxws)('JAX-WS', () => {
  const client = new JavaClient();
  const warnings: string[] = [];

  beforeAll(async () => {
    for (const endpoint of ['inquiry', 'publishing']) {
      warnings.push(...(await client.wsimport(`${registry.url}/uddi/${endpoint}?wsdl`)));
    }
    await client.compile(program('WithJaxWs.java'));
  });

  test('finds nothing to warn of in the WSDL', () => {
    expect(warnings).toEqual([]);
  });

  goesThroughASession((...login) => client.run('WithJaxWs', ...login));
});
