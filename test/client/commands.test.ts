import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/client/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { PASSWORDS } from '../support/basics.js';
import { freePort, launch, run } from '../support/processes.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { UNKNOWN_KEY } from '../support/xml.js';
import { binding, definitions, fileWith, newClient, port, portType, service, webServer } from './support.js';

const registry = await registryForFile();
const uddi = await newClient(registry);
const env = { UDDI_URL: registry.url, UDDI_USER: uddi.user, UDDI_PASSWORD: 'secret', UDDI_DATA_DIR: scratchFolder() };
const command = (...args: string[]) => run('uddi-registry', args, { env });
const cells = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.trim().split(/ {2,}/));

const [{ tModelKey }] = await uddi.saveTModel({ name: 'tools:api' });
const [tools] = await uddi.saveBusiness({
  name: 'Tools \u202eInc',
  identifierBag: [{ tModelKey: CANONICAL.duns, keyValue: '12' }],
  categoryBag: [{ tModelKey: CANONICAL.generalKeywords, keyName: 'team', keyValue: 'a=b' }],
  businessServices: [
    { name: 'Hire', bindingTemplates: [{ accessPoint: 'http://hire', tModelInstanceInfos: [tModelKey] }] },
  ],
});
const { businessKey } = tools;
const [{ serviceKey, bindingTemplates }] = tools.businessServices;
const [{ bindingKey }] = bindingTemplates;

describe('find', () => {
  const owner = [uddi.user, 'Tools \\u202eInc'];

  test.each([
    [['hi'], ['service', 'Hire', serviceKey, ...owner]],
    [
      ['--identifier', 'dnb-com:D-U-N-S=12'],
      ['business', 'Tools \\u202eInc', businessKey, uddi.user],
    ],
    [
      ['services', '--interface', 'tools:api', '--business', `{${businessKey}}`],
      ['Hire', serviceKey, businessKey, ...owner],
    ],
    [
      ['business', '--identifier', 'dnb-com:D-U-N-S=12', '--category', 'uddi-org:general_keywords=team=a=b'],
      ['Tools \\u202eInc', businessKey, '1', uddi.user],
    ],
    [
      ['tmodel', 'tools:api', '--exact'],
      ['tools:api', tModelKey, uddi.user],
    ],
    [
      ['binding', 'Hire'],
      ['http://hire', 'Hire', bindingKey, ...owner],
    ],
  ])('%j prints a table', async (args, row) => {
    expect(cells((await command('find', ...args)).stdout).slice(1)).toEqual([row]);
  });

  test('takes the name that a portType shares with its binding', async () => {
    const parts = [
      portType('Both'),
      binding('Both', undefined, 'tns:Both'),
      service(port('Main', 'http://a', 'tns:Both')),
    ];
    await uddi.publishWsdl(fileWith(definitions('urn:both', ...parts)), { business: 'Both' });
    expect(cells((await command('find', 'business', '--interface', 'Both')).stdout)[1][0]).toBe('Both');
  });

  test('prints JSON, which says when there is more', async () => {
    const { items, truncated } = JSON.parse((await command('find', 'tModels', '--max-rows', '2', '--json')).stdout);
    expect([items.length, truncated]).toEqual([2, true]);
    expect(items[0]).toMatchObject({ authorizedName: expect.any(String), operator: expect.any(String) });
  });
});

describe('get', () => {
  test('shows what an entity holds, and names tModels', async () => {
    expect(cells((await command('get', 'business', businessKey)).stdout)).toEqual(
      expect.arrayContaining([
        ['Identifier', 'dnb-com:D-U-N-S = 12'],
        ['Service', serviceKey],
        ['Access point', 'http://hire'],
        ['Implements', 'tools:api'],
      ]),
    );
  });

  test('works out the kind, and prints JSON', async () => {
    expect(JSON.parse((await command('get', bindingKey, '--json')).stdout)).toEqual(bindingTemplates[0]);
  });
});

describe('publish-wsdl', () => {
  const file = fileWith(definitions('urn:orders', portType(), binding(), service(port(), port('Todo', 'TODO'))));

  test('prints what it did and what it skipped, which only --strict counts as a failure', async () => {
    const first = await command('publish-wsdl', file, '--business', 'Acme');
    expect([first.status, cells(first.stdout).at(-1)]).toEqual([
      0,
      ['created', 'port', 'Main', expect.any(String), 'https://orders.example/soap'],
    ]);
    expect(first.stderr).toContain('Skipped the port Todo.');
    const again = await command('publish-wsdl', file, '--business', 'Acme', '--strict', '--json');
    expect([again.status, JSON.parse(again.stdout).entries.at(-1).outcome]).toEqual([1, 'unchanged']);
  });

  test("uses the data folder's address and password, and sends that password nowhere else", async () => {
    const folder = new DataFolder(scratchFolder());
    folder.write('url', `${registry.url}\n`);
    folder.write('passwords', `uddi_publisher=${PASSWORDS.uddi_publisher}\n`);
    const args = ['publish-wsdl', file, '--business', 'Local', '--dry-run', '--data-dir', folder.path];
    expect((await run('uddi-registry', args)).status).toBe(0);
    const other = await webServer(() => '');
    const { status, stderr } = await run('uddi-registry', [...args, '--url', other.url]);
    expect([status, stderr.includes('UDDI_PASSWORD'), other.requests]).toEqual([2, true, []]);
  });
});

test('a command logs in when inquiry is protected, and trusts the CA that it is given', async () => {
  const closed = await registryForTest({ protectInquiry: 'true' });
  const UDDI_CACERT = fileWith(/-----BEGIN CERTIFICATE[^]*/.exec(closed.folder.read('key') ?? '')?.[0] ?? '', 'ca.pem');
  const { stdout } = await run('uddi-registry', ['get', CANONICAL.http], {
    env: {
      ...env,
      UDDI_URL: closed.httpsUrl,
      UDDI_CACERT,
      UDDI_USER: 'uddi_publisher',
      UDDI_PASSWORD: PASSWORDS.uddi_publisher,
    },
  });
  expect(stdout).toContain('uddi-org:http');
});

test.each([
  [1, 'No entity has the key', ['get', UNKNOWN_KEY]],
  [1, 'There is no such file', ['publish-wsdl', 'missing.wsdl']],
  [2, 'unknown option', ['find', '--nope']],
  [2, '--identifier does not apply to find service', ['find', 'service', '--identifier', 'a=b']],
  [2, 'not an http or https URL', ['find', '--url', 'localhost:1']],
  [3, 'Cannot reach', ['find', '--url', `http://127.0.0.1:${await freePort()}`]],
  [3, 'Cannot reach', ['publish-wsdl', `http://127.0.0.1:${await freePort()}/a.wsdl`]],
])('the exit code is %i, with one line: %s', async (code, words, args) => {
  const { status, stdout, stderr } = await command(...args);
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([code, '', [expect.stringContaining(words)]]);
});

test('the example publishes a real SOAP service, looks it up and calls it', async () => {
  // As the README has it, another business implements the interface first.
  await command('publish-wsdl', packageFile('examples/greeter.wsdl'), '--business', 'Acme Freight');
  const example = () => launch(process.execPath, [packageFile('examples/greeter.js')], { env }).finished;
  expect(await example()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/created port[^]*says: Hello, UDDI!/),
  });
  expect(await example()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/updated port[^]*says: Hello, UDDI!/),
  });
});
