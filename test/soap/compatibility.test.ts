import { describe, expect, onTestFinished, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { changeRecordNewData } from '../../src/wire/replication/v2-records.js';
import { PEER_RULES } from '../../src/wire/replication/parts.js';
import { parseXml } from '../../src/wire/xml.js';
import { besidePeer, getRecords, markOf, vector } from '../replication/support.js';
import { registryForFile } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import { assertion, binding, business, element, keys, keysIn, service, tModel, UNKNOWN_KEY } from '../support/xml.js';
import { categories, identifiers, types } from '../taxonomy/support.js';

const registry = await registryForFile();
const [alice, bob] = [await registry.newPublisher(), await registry.newPublisher()];
const own = keysIn(await alice('save_business', business('Own', { services: [service('s')] })));
const foreign = keysIn(await bob('save_business', business('Foreign')));

async function beLenient() {
  await registry.setProperties({ compatibility: 'lenient' });
  onTestFinished(() => registry.setProperties({ compatibility: 'standard' }));
}

const VERSIONS = [
  ['v2', 'generic="2.0" xmlns="urn:uddi-org:api_v2"'],
  ['v1', 'generic="1.0" xmlns="urn:uddi-org:api"'],
];

describe.each(VERSIONS)('in %s', (version, stamp) => {
  const message = (call: string, content: string, attributes = '') =>
    envelope(`<${call} ${stamp} ${attributes}>${content}</${call}>`);
  const inquire = async (...args: Parameters<typeof message>) =>
    (await post(`${registry.url}/uddi/inquiry`, message(...args))).ok;
  const publish = (call: string, content: string) =>
    post(`${registry.url}/uddi/publishing`, message(call, element('authInfo', alice.token) + content));
  const bindingAt = (accessPoint: string) =>
    `<bindingTemplate serviceKey="${own.service}">${accessPoint}</bindingTemplate>`;

  test('a missing key, useType, tModelBag or tModelInstanceDetails is an empty one', async () => {
    const bindings = element('bindingTemplates', element('bindingTemplate', element('accessPoint', 'http://a')));
    const services = element('businessServices', element('businessService', '<name>s</name>', bindings));
    const urls = element('discoveryURLs', element('discoveryURL', `http://home/${version}`));
    const saved = keysIn(await publish('save_business', element('businessEntity', urls, '<name>b</name>', services)));
    expect((await inquire('find_binding', '', `serviceKey="${saved.service}"`)).all('//@bindingKey')).toEqual([
      saved.binding,
    ]);
    expect((await inquire('find_business', urls)).all('//businessInfo/@businessKey')).toEqual([saved.business]);
    expect((await inquire('find_service', '<name>s</name>')).all('//@serviceKey')).toContain(saved.service);
    expect(keysIn(await publish('save_tModel', '<tModel><name>t</name></tModel>')).tModel).toMatch(/^uuid:/);
  });

  test('a missing or empty URLType follows the address, a given one is kept, and a wrong one is refused', async () => {
    const expected = {
      'http://a': 'http',
      '\n HTTPS://a': 'https',
      'ftp://a': 'ftp',
      'mailto:a@b': 'mailto',
      'tel:+1': 'phone',
      'fax:+1': 'fax',
      'jms:queue': 'other',
      'a.example/http:': 'other',
    };
    for (const attribute of ['', 'URLType=""', 'URLType="other"']) {
      const sent = Object.keys(expected).map((url) => bindingAt(`<accessPoint ${attribute}>${url}</accessPoint>`));
      expect((await publish('save_binding', sent.join(''))).ok.all('//@URLType')).toEqual(
        Object.values(expected).map((type) => (attribute.includes('other') ? 'other' : type)),
      );
    }
    const wrong = await publish('save_binding', bindingAt('<accessPoint URLType="jms">jms:queue</accessPoint>'));
    expect(wrong.reason).toContain('"jms" is not one of');
  });

  test('lang is taken for xml:lang, unless both are there', async () => {
    const save = (attributes: string) =>
      publish('save_tModel', tModel('t', { more: `<description ${attributes}>d</description>` }));
    expect((await save('lang="fr"')).ok.all('//@xml:lang')).toEqual(['fr']);
    expect((await save('lang="fr" xml:lang="de"')).reason).toContain('no attribute lang');
  });

  test('businessServices and bindingTemplates are written when empty, and contacts is not', async () => {
    const sent = `<businessEntity><name>bare</name></businessEntity>${business('b', { services: [service('s')] })}`;
    const reply = await publish('save_business', sent);
    const counts = ['businessServices', 'bindingTemplates', 'contacts'].map((name) => reply.all(`//${name}`).length);
    expect(counts).toEqual([2, 1, 0]);
  });

  test('under compatibility=lenient every reply has contacts, and may be saved again', async () => {
    await beLenient();
    // Not `post`, which holds a reply to the schema.
    const send = async (endpoint: string, call: string, content: string) =>
      (await request(`${registry.url}/uddi/${endpoint}`, { method: 'POST' }, message(call, content))).ok;
    const save = (content: string) => send('publishing', 'save_business', element('authInfo', alice.token) + content);
    const contacts = element('contacts', element('contact', element('personName', 'Pat')));
    const saved = await save(business('a') + business('b').replace('</name>', `</name>${contacts}`));
    const asked = keys('business', ...keysIn(saved).businesses);
    for (const reply of [
      saved,
      await send('inquiry', 'get_businessDetail', asked),
      await send('inquiry', 'get_businessDetailExt', asked),
      await save(/<businessEntity .*<\/businessEntity>/.exec(saved.text)?.[0] ?? ''),
    ]) {
      expect(reply.all('//businessServices/preceding-sibling::*[1][self::contacts]')).toEqual(['', 'Pat']);
    }
    const discovered = await request(`${registry.url}/uddi/inquiry?businessKey=${own.business}`);
    expect(discovered.all('/businessEntity/name | //contacts')).toEqual(['Own']);
  });
});

test.each([
  ['bindingKey', / bindingKey=""/],
  ['URLType', / URLType="http"/],
  ['tModelInstanceDetails', /<tModelInstanceDetails>.*<\/tModelInstanceDetails>/],
])("a peer's record still needs its %s, since it is passed on as it came", (part, pattern) => {
  const inner = binding('http://a').replace(pattern, '').replace(' ', ' xmlns="urn:uddi-org:api_v2" ');
  const record = parseXml(`<changeRecordNewData xmlns="urn:uddi-org:repl">${inner}</changeRecordNewData>`);
  expect(() => changeRecordNewData.read(record, PEER_RULES)).toThrow(new RegExp(`lacks.*${part}`));
});

test('under compatibility=lenient a change record has no empty contacts', async () => {
  const { a } = await besidePeer();
  await a.setProperties({ compatibility: 'lenient' });
  const seen = vector('changesAlreadySeen', { a: await markOf(a, 'a') });
  const save = v2('save_business', element('authInfo', (await a.logIn()).token) + business('Bare'));
  expect((await request(`${a.url}/uddi/publishing`, { method: 'POST' }, envelope(save))).all('//contacts')).toEqual([
    '',
  ]);
  expect((await getRecords(a, seen)).ok.all('//name | //contacts')).toEqual(['Bare']);
});

describe('a fault names each property that cures it:', () => {
  const onTModel = (more: string) => alice('save_tModel', tModel('t', { more }));
  const related = assertion(own.business, foreign.business, 'RelatedTo').replace(
    CANONICAL.relationships,
    CANONICAL.types,
  );
  const withoutGeneric = envelope('<find_tModel xmlns="urn:uddi-org:api_v2"><name>x</name></find_tModel>');
  const LENIENT = 'compatibility=lenient';
  const CATEGORIES = 'categoryValidation=tmodel_existence';
  const UNCHECKED = 'schemaValidationUponIncomingRequests=false';

  test.each([
    ['a value that is in no list', () => onTModel(types('wsdl')), [LENIENT, CATEGORIES]],
    ['a set that cannot be checked', () => onTModel(categories(CANONICAL.naics2002, '11')), [LENIENT, CATEGORIES]],
    [
      'an identifier that breaks a rule',
      () => onTModel(identifiers(CANONICAL.isReplacedBy, UNKNOWN_KEY)),
      [LENIENT, 'identifierValidation=tmodel_existence'],
    ],
    [
      "Scout's association type",
      () => alice('add_publisherAssertions', related),
      [LENIENT, 'assertionKeyedRefValidation=tmodel_existence'],
    ],
    [
      "another publisher's business",
      () => onTModel(categories(CANONICAL.owningBusiness, foreign.business)),
      [CATEGORIES],
    ],
    [
      "the operator's category",
      () => onTModel(categories(CANONICAL.operators, 'node')),
      ['categoryValidation.operatorCategory=false'],
    ],
    [
      'a redirector to nowhere',
      () => alice('save_binding', binding(UNKNOWN_KEY, { serviceKey: own.service })),
      ['hostingRedirectorValidation=false'],
    ],
    ['an unknown element', () => onTModel('<logo/>'), [UNCHECKED]],
    ['a misplaced element', () => onTModel(`${types('wsdlSpec')}<description>late</description>`), [UNCHECKED]],
    ['a missing generic', () => post(`${registry.url}/uddi/inquiry`, withoutGeneric), [UNCHECKED]],
    ['no name, which nothing cures', () => alice('save_business', '<businessEntity><logo/></businessEntity>'), []],
  ])('%s', async (_what, send, cures) => {
    expect((await send()).reason.match(/[\w.]+=\w+/g) ?? []).toEqual(cures);
    for (const cure of cures) {
      const [name, value] = cure.split('=');
      await registry.setProperties({ [name]: value });
      const { code } = await send();
      await registry.sql('delete from property where name = $1', [name]);
      await registry.setProperties({});
      expect([cure, code]).toEqual([cure, 'E_success']);
    }
  });

  test('and lenient excuses neither an unknown tModel nor a claim to what belongs to another', async () => {
    await beLenient();
    expect((await onTModel(categories(`uuid:${UNKNOWN_KEY}`, 'x'))).code).toBe('E_invalidKeyPassed');
    expect((await onTModel(categories(CANONICAL.operators, 'node'))).code).toBe('E_valueNotAllowed');
    expect((await onTModel(categories(CANONICAL.owningBusiness, foreign.business))).code).toBe('E_valueNotAllowed');
  });
});
