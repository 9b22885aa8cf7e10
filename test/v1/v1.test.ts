import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { REFERENCE_DIR } from '../support/official-schemas.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { post } from '../support/soap.js';
import { inV1, v1 } from '../support/v1.js';
import {
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  qualifiers,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';
import { categories, identifiers } from '../taxonomy/support.js';

const registry = await registryForFile();
const alice = await registry.newPublisher('alice');

const inquire = async (call: string, content = '', attributes = '') =>
  inV1(await post(`${registry.url}/uddi/inquiry`, v1(call, content, attributes)));
const publish = async (call: string, content = '', token = alice.token, url = registry.url) =>
  inV1(await post(`${url}/uddi/publishing`, v1(call, element('authInfo', token) + content)));

test('every v1 call works, on the data that v2 sees', async () => {
  const login = await post(`${registry.url}/uddi/publishing`, v1('get_authToken', '', 'userID="alice" cred="secret"'));
  const token = inV1(login).one('//authInfo');
  const { tModel: spec } = keysIn(await publish('save_tModel', tModel('Old spec'), token));
  const { business: businessKey } = keysIn(await publish('save_business', business('Old firm'), token));
  const { service: serviceKey } = keysIn(await publish('save_service', service('Old service', { businessKey }), token));
  const saved = keysIn(await publish('save_binding', binding('http://old', { serviceKey, tModels: [spec] }), token));
  expect((await registry.inquire('get_businessDetail', keys('business', businessKey))).all('//accessPoint')).toEqual([
    'http://old',
  ]);

  const bag = element('tModelBag', keys('tModel', spec));
  const answers = [
    await inquire('find_business', bag),
    await inquire('find_service', '<name>old</name>', `businessKey="${businessKey}"`),
    await inquire('find_binding', bag, `serviceKey="${serviceKey}"`),
    await inquire('find_tModel', '<name>Old</name>'),
    await inquire('get_businessDetail', keys('business', businessKey)),
    await inquire('get_businessDetailExt', keys('business', businessKey)),
    await inquire('get_serviceDetail', keys('service', serviceKey)),
    await inquire('get_bindingDetail', keys('binding', saved.binding)),
    await inquire('get_tModelDetail', keys('tModel', spec)),
    await publish('get_registeredInfo', '', token),
  ];
  expect(answers.map((reply) => reply.ok.all('//name | //accessPoint').join())).toEqual([
    'Old firm,Old service',
    'Old service',
    'http://old',
    'Old spec',
    'Old firm,Old service,http://old',
    'Old firm,Old service,http://old',
    'Old service,http://old',
    'http://old',
    'Old spec',
    'Old firm,Old service,Old spec',
  ]);

  for (const [kind, key] of Object.entries({
    binding: saved.binding,
    service: serviceKey,
    business: businessKey,
    tModel: spec,
  })) {
    expect((await publish(`delete_${kind}`, keys(kind, key), token)).one('//result/@errno')).toBe('0');
  }
  expect((await inquire('get_businessDetail', keys('business', businessKey))).code).toBe('E_invalidKeyPassed');
  expect((await publish('discard_authToken', '', token)).code).toBe('E_success');
  expect((await publish('get_registeredInfo', '', token)).code).toMatch(/^E_authToken/);
});

describe('v2 data in a v1 reply', () => {
  test('has its first name only, a name and bindingTemplates on each service, and a keyName on each reference', async () => {
    const { business: key } = keysIn(
      await alice(
        'save_business',
        `<businessEntity businessKey=""><name xml:lang="fr">Société</name><name xml:lang="en">Company</name>
          <contacts><contact><personName>Desk</personName><address tModelKey="${CANONICAL.duns}">
            <addressLine keyName="street" keyValue="1">Rue Haute</addressLine></address></contact></contacts>
          <businessServices><businessService serviceKey=""/></businessServices>
          <identifierBag><keyedReference tModelKey="${CANONICAL.duns}" keyValue="1"/></identifierBag></businessEntity>`,
      ),
    );
    const reply = await inquire('get_businessDetail', keys('business', key));
    expect(reply.all('//name')).toEqual(['Société', '']);
    expect(reply.all('//name/@* | //address/@* | //addressLine/@*')).toEqual([]);
    expect(reply.all('//addressLine | //bindingTemplates | //keyedReference/@keyName')).toEqual(['Rue Haute', '', '']);

    const entity = /<businessEntity.*<\/businessEntity>/s.exec(reply.text)?.[0];
    expect((await publish('save_business', entity)).code).toBe('E_success');
    expect((await registry.inquire('get_businessDetail', keys('business', key))).all('//name')).toEqual(['Société']);
  });

  test('has no projections', async () => {
    const real = keysIn(await alice('save_business', business('Real', { services: [service('Lent')] })));
    const { business: key } = keysIn(
      await alice('save_business', business('Projector', { services: [projection(real.service, real.business)] })),
    );
    expect((await inquire('get_businessDetail', keys('business', key))).all('//name')).toEqual(['Projector']);
    expect((await inquire('find_business', '<name>Projector</name>')).all('//name')).toEqual(['Projector']);
    expect((await inquire('find_service', '<name>%</name>', `businessKey="${key}"`)).all('//name')).toEqual([]);
    expect((await publish('get_registeredInfo')).all('//serviceInfo[name="Lent"]/../../name')).toEqual(['Real']);
  });
});

test("a service saved inside another business moves there, and only if it is the caller's", async () => {
  const first = keysIn(await alice('save_business', business('First', { services: [service('Mobile')] })));
  const second = business('Second', {
    services: [service('Mobile', { key: first.service, businessKey: first.business })],
  });
  expect((await publish('save_business', second, (await registry.newPublisher()).token)).code).toBe('E_userMismatch');
  const { business: key } = keysIn(await publish('save_business', second));
  expect((await inquire('get_serviceDetail', keys('service', first.service))).one('//@businessKey')).toBe(key);
});

test('defaultLang goes to v1 descriptions that name no language, and never to v2 data', async () => {
  const own = await registryForTest();
  await own.setProperties({ defaultLang: 'fr' });
  const bob = await own.newPublisher();
  const sent = tModel('t', {
    more: '<description>un</description><description xml:lang="de">ein</description><overviewDoc><description>doc</description></overviewDoc>',
  });
  const languages = '//description/@xml:lang | //name/@xml:lang';
  expect((await publish('save_tModel', sent, bob.token, own.url)).all(languages)).toEqual(['fr', 'de', 'fr']);
  expect((await bob('save_tModel', sent)).all(languages)).toEqual(['de']);
});

test('what a v2 client saved can be read and saved again in v1', async () => {
  const more = '<description>Plain</description><description xml:lang="en">English</description>';
  const { tModel: key } = keysIn(await alice('save_tModel', tModel('t', { more })));
  const [read] = /<tModel .*<\/tModel>/s.exec((await inquire('get_tModelDetail', keys('tModel', key))).text) ?? [];
  expect((await publish('save_tModel', read)).all('//description')).toEqual(['Plain', 'English']);
});

describe('v1 refuses, with its own codes,', () => {
  test.each([
    ['a wrong category', categories(CANONICAL.iso3166, 'XX'), 'E_invalidCategory', '20000'],
    ['a category that is not allowed', categories(CANONICAL.operators, 'node'), 'E_categorizationNotAllowed', '20100'],
    ['a set that nothing checks', categories(CANONICAL.naics2002, '11'), 'E_invalidCategory', '20000'],
    ['an unknown tModel', categories(`uuid:${UNKNOWN_KEY}`, '1'), 'E_invalidKeyPassed', '10210'],
  ])('%s', async (_, more, code, errno) => {
    const reply = await publish('save_business', business('Wrong', { more }));
    expect([reply.code, reply.one('//result/@errno')]).toEqual([code, errno]);
  });

  test('two kinds of criterion, though an empty one does not count', async () => {
    const bag = identifiers(CANONICAL.duns, '1');
    expect((await inquire('find_business', `<name>a</name>${bag}`)).code).toBe('E_tooManyOptions');
    expect((await inquire('find_tModel', `<name>a</name>${bag}`)).code).toBe('E_tooManyOptions');
    expect((await inquire('find_business', `<name/>${bag}<categoryBag/>`)).all('//businessInfo/name')).toEqual([
      'Société',
    ]);
  });

  test('what only v2 has', async () => {
    expect((await inquire('find_business', `${qualifiers('orAllKeys')}<name>a</name>`)).code).toBe('E_unsupported');
    expect((await inquire('find_business', '<name>a</name><name>b</name>')).reason).toContain('only one <name>');
    expect((await publish('get_publisherAssertions')).code).toBe('E_unrecognizedVersion');
  });
});

describe.skipIf(!REFERENCE_DIR)('requests captured from v1 clients', () => {
  const sample = (name: string) => readFileSync(join(REFERENCE_DIR, 'samples/requests', name), 'utf8');
  const headersOf = (name: string) =>
    Object.fromEntries(
      [...sample(`${name}.headers`).matchAll(/^(Content-Type|SOAPAction|User-Agent): (.*?)\r?$/gm)].map(
        ([, key, value]) => [key, value],
      ),
    );

  test('UDDI.pm finds businesses, and gets the SOAPAction header that it wants', async () => {
    await alice('save_business', business('Abacus'));
    const name = 'perl-uddipm-find_business';
    const reply = inV1(await post(`${registry.url}/uddi/inquiry`, sample(`${name}.xml`), headersOf(name)));
    expect([reply.all('//name'), reply.headers.soapaction]).toEqual([['Abacus'], '""']);
  });

  test('UDDI::Lite logs in', async () => {
    await registry.newPublisher('soaplite');
    const name = 'perl-uddilite-get_authToken';
    const send = async (body: string) => inV1(await post(`${registry.url}/uddi/publishing`, body, headersOf(name)));
    expect((await send(sample(`${name}.xml`))).code).toBe('E_unknownUser');
    expect((await send(sample(`${name}.xml`).replace('cred="soaplite"', 'cred="secret"'))).one('//authInfo')).not.toBe(
      '',
    );
  });

  test("Virtuoso's finds are answered", async () => {
    const more = element('identifierBag', reference(CANONICAL.duns, '08-146-6849'));
    await alice('save_business', business('Numbered', { more }));
    const send = async (name: string) => inV1(await post(`${registry.url}/uddi/inquiry`, sample(name)));
    expect((await send('virtuoso-doc-find-duns.xml')).all('//name')).toEqual(['Numbered']);
    expect((await send('virtuoso-doc-find-empty-name.xml')).code).toBe('E_success');
  });

  test('a service of the former public registry is saved with all its categories', async () => {
    const { business: key } = keysIn(await alice('save_business', business('Shop')));
    const entity = sample('ubr-ibm-buy-from-ibm-save_service.xml')
      .replace(/<\/?save_service[^>]*>/g, '')
      .replace(/(service|binding)Key="[^"]*"/g, '$1Key=""')
      .replace(/businessKey="[^"]*"/, `businessKey="${key}"`);
    const reply = (await publish('save_service', entity)).ok;
    expect([reply.all('//accessPoint').length, reply.all('//keyedReference').length]).toEqual([9, 75]);
  });
});
