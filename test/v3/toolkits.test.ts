import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { REFERENCE_DIR } from '../support/official-schemas.js';
import { registryForFile, scratchFolder } from '../support/registry.js';
import { post, type Reply } from '../support/soap.js';
import { INSTALLED, JavaClient, runPython } from '../support/toolkits.js';
import { keysIn } from '../support/xml.js';
import { name, publisher, signature, tModel } from './support.js';

const registry = await registryForFile();
const CAPTURES = join(REFERENCE_DIR, 'samples/requests-v3');
const program = (file: string) => join(import.meta.dirname, 'toolkits', file);
const linesOf = (output: string) => output.trim().split('\n');

/** The official WSDL has no service, and its XML-DSig schema names a DTD that is not beside it. */
function officialWsdl() {
  const folder = scratchFolder();
  cpSync(join(REFERENCE_DIR, 'schemas'), folder, { recursive: true });
  const dsig = join(folder, 'www.w3.org/TR/xmldsig-core/xmldsig-core-schema.xsd');
  writeFileSync(dsig, readFileSync(dsig, 'utf8').replace(/<!DOCTYPE.*?\]>/s, ''));
  const ports = Object.entries({ inquiry: 'Inquiry', publishing: 'Publication', security: 'Security' }).map(
    ([path, api]) =>
      `<port name="${path}" binding="b:UDDI_${api}_SoapBinding"><soap:address location="${registry.url}/uddi/v3/${path}"/></port>`,
  );
  const wsdl = `<definitions targetNamespace="urn:official" xmlns="http://schemas.xmlsoap.org/wsdl/"
      xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:b="urn:uddi-org:api_v3_binding">
    <import namespace="urn:uddi-org:api_v3_binding" location="uddi_api_v3_binding.wsdl"/>
    <service name="Registry">${ports.join('')}</service></definitions>`;
  writeFileSync(join(folder, 'service.wsdl'), wsdl);
  return join(folder, 'service.wsdl');
}

describe.skipIf(!REFERENCE_DIR)("juddi-client's captured requests", () => {
  const replies: Record<string, Reply> = {};

  beforeAll(async () => {
    await registry.newPublisher('alice');
    let token = '';
    for (const file of readdirSync(CAPTURES)
      .filter((one) => /^(0[^5]|10)-.*xml$/.test(one))
      .sort()) {
      const path = file.includes('auth') ? 'security' : file.includes('save') ? 'publish' : 'inquiry';
      const body = readFileSync(join(CAPTURES, file), 'utf8').replace(/authtoken:[\w-]+/, token);
      const reply = await post(`${registry.url}/juddiv3/services/${path}`, body);
      token ||= reply.ok.one('//authInfo');
      replies[file.slice(0, 2)] = reply.ok;
    }
  });

  test("are answered on jUDDI's paths", () => {
    const keys = (reply: Reply, path: string) => reply.all(path).map((key) => key.replace('uddi:example.org:', ''));
    expect(Object.keys(replies)).toHaveLength(9);
    expect(keys(replies['04'], '//businessEntity/@businessKey')).toEqual(['sales']);
    expect(keys(replies['08'], '//businessInfo/@businessKey')).toEqual(['signed', 'sales']);
    expect(keys(replies['09'], '//@serviceKey')).toEqual(['billing', 'orders', 'quotes']);
    expect(keys(replies['10'], '//@entityKey')).toEqual(['sales', 'orders']);
  });

  describe.skipIf(!INSTALLED.jaxws)('and stubs of the official WSDL', () => {
    const client = new JavaClient();

    beforeAll(async () => {
      await client.wsimport(officialWsdl());
      await client.compile(...['Signing', 'VerifyCaptured', 'WithOfficialStubs'].map((one) => program(`${one}.java`)));
    });

    test('the three captured signatures still verify', async () => {
      const keys = ['orders-interface', 'signed', 'quotes'].map((key) => `uddi:example.org:${key}`);
      const output = await client.run('VerifyCaptured', join(CAPTURES, 'signer-cert.pem'), ...keys);
      expect(linesOf(output)).toEqual(['verifies', 'verifies', 'verifies']);
    });

    test('every call works, and what the JDK signed verifies until it is changed', async () => {
      const output = await client.run('WithOfficialStubs', (await registry.newPublisher()).user, 'secret');
      expect(linesOf(output.replaceAll('uddi:stubs.example:', ''))).toEqual([
        'save_tModel: keygenerator | api',
        'save_business: parent | child',
        'save_service: billing | spare',
        'save_binding: rest',
        'get_tModelDetail: verifies',
        'get_businessDetail: verifies',
        'get_serviceDetail: verifies | void',
        'get_bindingDetail: verifies',
        'find_business: parent',
        'actualCount: 2',
        'find_tModel: api',
        'find_service: orders | quotes',
        'find_binding: spare-soap | rest',
        'get_operationalInfo: a child is newer',
        'set_publisherAssertions: identity',
        'get_publisherAssertions: parent-child',
        'get_assertionStatusReport: child',
        'find_relatedBusinesses: child',
        'get_registeredInfo: api',
        'left: 1',
        'fault: E_authTokenRequired',
      ]);
    });
  });
});

describe("the registry's own WSDL documents", () => {
  test.skipIf(!INSTALLED.jaxws)('serve wsimport, with no warning', async () => {
    const client = new JavaClient();
    for (const endpoint of ['inquiry', 'publishing', 'security', 'custody', 'subscription']) {
      expect(await client.wsimport(`${registry.url}/uddi/v3/${endpoint}?wsdl`)).toEqual([]);
    }
    await client.compile(program('WithOwnWsdl.java'));
    const { user } = await registry.newPublisher();
    expect(linesOf(await client.run('WithOwnWsdl', user, 'secret'))).toEqual([`found: ${user} Café`]);
  });

  test.skipIf(!INSTALLED.zeep)('serve zeep', async () => {
    const [send, heir] = [await publisher(registry), await publisher(registry)];
    const signed = keysIn(await send('save_tModel', tModel('', name('Signed') + signature()))).tModel;
    const output = await runPython(program('with_zeep.py'), registry.url, send.user, heir.user, 'secret', signed);
    expect(linesOf(output)).toEqual([
      `found: ${send.user} Café`,
      'signatures: 1',
      `changed: ${send.user} Café`,
      `owner: ${heir.user}`,
      'deleted: 1',
      'left: 0',
    ]);
  });
});
