import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { request } from '../support/soap.js';
import {
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';

const registry = await registryForFile();
const alice = await registry.newPublisher('alice');
const detail = (kind: string, ...wanted: string[]) => registry.inquire(`get_${kind}Detail`, keys(kind, ...wanted));
const saveBusiness = async (name: string, ...services: string[]) =>
  keysIn(await alice('save_business', business(name, { services })));

describe('a save', () => {
  test('assigns keys in upper case, and sets operator and authorizedName whatever was sent', async () => {
    const sent = business('Acme').replace('businessKey=""', 'businessKey="" operator="me" authorizedName="mallory"');
    const reply = await alice('save_business', sent);
    expect(reply.one('//businessEntity/@businessKey')).toMatch(/^[0-9A-F-]{36}$/);
    expect(reply.all('//businessEntity/@operator | //@authorizedName')).toEqual(['uddi-registry', 'alice']);
    expect(keysIn(await alice('save_tModel', tModel('t'))).tModel).toMatch(/^uuid:[0-9A-F-]{36}$/);
  });

  test('replaces the whole entity, deleting the services and bindings that it leaves out', async () => {
    const saved = await saveBusiness('Acme', service('Kept', { bindings: [binding('http://a')] }), service('Dropped'));
    (
      await alice(
        'save_business',
        business('Renamed', { key: saved.business.toLowerCase(), services: [service('Kept', { key: saved.service })] }),
      )
    ).ok.one('//name');
    expect((await detail('business', saved.business)).all('//name')).toEqual(['Renamed', 'Kept']);
    expect((await detail('service', saved.services[1])).code).toBe('E_invalidKeyPassed');
    expect((await detail('binding', saved.binding)).code).toBe('E_invalidKeyPassed');
  });

  test('of a lone service or binding keeps its place, and a new one goes last', async () => {
    const saved = await saveBusiness(
      'Acme',
      service('Z', { bindings: [binding('http://z'), binding('http://y')] }),
      service('Y'),
    );
    await alice(
      'save_service',
      service('A', { businessKey: saved.business }) + service('Y2', { key: saved.services[1] }),
    );
    await alice(
      'save_binding',
      binding('http://a', { serviceKey: saved.service }) + binding('http://z2', { key: saved.binding }),
    );
    const reply = await detail('business', saved.business);
    expect(reply.all('//businessService/name')).toEqual(['Z', 'Y2', 'A']);
    expect(reply.all('//accessPoint')).toEqual(['http://z2', 'http://y', 'http://a']);
  });

  test('fails whole when its last entity is refused', async () => {
    const reply = await alice(
      'save_business',
      business('Half saved') + business('Bad', { services: [service('s', { bindings: [binding(UNKNOWN_KEY)] })] }),
    );
    expect(reply.code).toBe('E_invalidKeyPassed');
    expect((await registry.inquire('find_business', '<name>Half saved</name>')).all('//businessInfo')).toEqual([]);
  });

  test('strips the four XML spaces, cuts long text between characters, and returns what was stored', async () => {
    const reply = await alice(
      'save_business',
      `<businessEntity businessKey=""><name>\n\t \u00a0a  b </name><description>${'😀'.repeat(300)}</description></businessEntity>`,
    );
    expect(reply.one('//name')).toBe('\u00a0a  b');
    expect(reply.one('//description')).toBe('😀'.repeat(255));
    expect(reply.text).not.toContain('xml:lang');
  });

  test('holds a URL of 4,096 characters, and refuses a longer one', async () => {
    const url = (length: number) => service('s', { bindings: [binding('http://x/'.padEnd(length, 'a'))] });
    expect(
      (await alice('save_business', business('Long', { services: [url(4096)] }))).one('//accessPoint'),
    ).toHaveLength(4096);
    expect((await alice('save_business', business('Long', { services: [url(4097)] }))).reason).toMatch(
      /4096 characters.*accessPoint/,
    );
  });

  test('takes a category that names no tModel as a keyword', async () => {
    const reply = await alice(
      'save_tModel',
      tModel('t', { more: element('categoryBag', '<keyedReference keyName="k" keyValue="v"/>') }),
    );
    expect(reply.one('//keyedReference/@tModelKey')).toBe(CANONICAL.generalKeywords);
  });

  const unknown = `uuid:${UNKNOWN_KEY}`;
  const contact = (address: string) =>
    `<businessEntity businessKey=""><name>n</name><contacts><contact><personName>p</personName>${address}</contact></contacts></businessEntity>`;

  test.each([
    [
      'a key that the publisher chose',
      'save_business',
      business('n', { key: UNKNOWN_KEY }),
      'E_invalidKeyPassed',
      UNKNOWN_KEY,
    ],
    [
      'a chosen nested key',
      'save_business',
      business('n', { services: [service('s', { key: UNKNOWN_KEY })] }),
      'E_invalidKeyPassed',
      UNKNOWN_KEY,
    ],
    ['a new service with no business', 'save_service', service('s'), 'E_invalidKeyPassed', 'businessKey'],
    ['a new binding with no service', 'save_binding', binding('http://a'), 'E_invalidKeyPassed', 'serviceKey'],
    [
      'an unknown category tModel',
      'save_business',
      business('n', { more: element('categoryBag', reference(unknown, 'v')) }),
      'E_invalidKeyPassed',
      unknown,
    ],
    [
      'an unknown identifier tModel',
      'save_tModel',
      tModel('n', { more: element('identifierBag', reference(unknown, 'v')) }),
      'E_invalidKeyPassed',
      unknown,
    ],
    [
      'an identifier with no tModel',
      'save_tModel',
      tModel('n', { more: element('identifierBag', reference('', 'v')) }),
      'E_invalidKeyPassed',
      'tModelKey',
    ],
    [
      'an unknown interface',
      'save_business',
      business('n', { services: [service('s', { bindings: [binding('http://a', { tModels: [unknown] })] })] }),
      'E_invalidKeyPassed',
      unknown,
    ],
    [
      'an unknown address tModel',
      'save_business',
      contact(`<address tModelKey="${unknown}"/>`),
      'E_invalidKeyPassed',
      unknown,
    ],
    [
      'an unkeyed line in a keyed address',
      'save_business',
      contact(`<address tModelKey="${CANONICAL.duns}"><addressLine>x</addressLine></address>`),
      'E_fatalError',
      'keyName',
    ],
    [
      'two names in one language',
      'save_business',
      '<businessEntity businessKey=""><name xml:lang="en">a</name><name xml:lang="EN">b</name></businessEntity>',
      'E_languageError',
      '"b"',
    ],
    [
      'two descriptions with no language',
      'save_tModel',
      tModel('n', { more: '<overviewDoc><description>a</description><description>b</description></overviewDoc>' }),
      'E_languageError',
      '"b"',
    ],
    [
      'a malformed language',
      'save_tModel',
      '<tModel tModelKey=""><name xml:lang="en US">a</name></tModel>',
      'E_languageError',
      'en US',
    ],
    ['an empty name', 'save_business', business(' '), 'E_fatalError', 'name'],
    [
      'an empty accessPoint',
      'save_business',
      business('n', { services: [service('s', { bindings: [binding('http://a').replace('http://a', '')] })] }),
      'E_fatalError',
      'accessPoint',
    ],
    [
      'uploadRegister',
      'save_business',
      '<uploadRegister>http://127.0.0.1:1/</uploadRegister>',
      'E_unsupported',
      'uploadRegister',
    ],
    ['nothing to save', 'save_tModel', '', 'E_fatalError', 'no tModel'],
  ])('refuses %s', async (_what, call, content, code, named) => {
    const reply = await alice(call, content);
    expect(reply.code).toBe(code);
    expect(reply.reason).toContain(named);
  });
});

describe('a move', () => {
  test.each(['source first', 'target first'])(
    'takes a service to another business in one request, %s',
    async (order) => {
      const source = await saveBusiness('Source', service('Moving', { bindings: [binding('http://a')] }));
      const target = await saveBusiness('Target');
      const moving = service('Moving', {
        key: source.service,
        businessKey: target.business,
        bindings: [binding('http://a', { key: source.binding })],
      });
      const both = [
        business('Source', { key: source.business }),
        business('Target', { key: target.business, services: [moving] }),
      ];
      expect((await alice('save_business', (order === 'source first' ? both : both.toReversed()).join(''))).code).toBe(
        'E_success',
      );
      expect((await detail('business', source.business)).all('//businessService')).toEqual([]);
      expect(keysIn(await detail('business', target.business))).toMatchObject({
        services: source.services,
        bindings: source.bindings,
      });
    },
  );

  test('goes to the last of two placings', async () => {
    const [first, second] = [await saveBusiness('First', service('S')), await saveBusiness('Second')];
    const services = [service('S', { key: first.service })];
    const reply = await alice(
      'save_business',
      business('First', { key: first.business, services }) + business('Second', { key: second.business, services }),
    );
    expect(reply.all('//businessService/@businessKey')).toEqual([second.business]);
  });

  test('takes a binding out of its old service', async () => {
    const saved = await saveBusiness('Acme', service('From', { bindings: [binding('http://a')] }), service('To'));
    await alice('save_binding', binding('http://a', { key: saved.binding, serviceKey: saved.services[1] }));
    expect((await detail('business', saved.business)).all('//businessService[.//bindingTemplate]/name')).toEqual([
      'To',
    ]);
  });
});

describe('a hostingRedirector', () => {
  test('must name a binding that does not redirect, and dangles once that is deleted', async () => {
    const saved = await saveBusiness('Host', service('s', { bindings: [binding('http://a')] }));
    const redirector = keysIn(
      await alice('save_binding', binding(saved.binding, { serviceKey: saved.service })),
    ).binding;
    expect((await alice('save_binding', binding(redirector, { serviceKey: saved.service }))).reason).toContain(
      'itself a redirector',
    );
    expect((await alice('save_binding', binding(saved.binding, { key: saved.binding }))).reason).toContain(
      'itself a redirector',
    );
    await alice('delete_binding', keys('binding', saved.binding));
    expect((await detail('binding', redirector)).one('//hostingRedirector/@bindingKey')).toBe(saved.binding);
  });
});

describe('the generated discoveryURL', () => {
  test('answers a GET with the bare business, is found, and is not doubled by saving again', async () => {
    const own =
      '<discoveryURLs><discoveryURL useType="businessEntity">http://acme.example/me</discoveryURL></discoveryURLs>';
    const saved = await alice('save_business', business('Acme').replace('<name>', `${own}<name>`));
    const url = `${registry.url}/uddi/inquiry?businessKey=${keysIn(saved).business}`;
    expect(saved.all('//discoveryURL[@useType="businessEntity"]')).toEqual(['http://acme.example/me', url]);

    const fetched = await request(url);
    validateOfficially(fetched.text);
    expect(fetched.one('/businessEntity/name')).toBe('Acme');
    expect((await alice('save_business', fetched.text.replace(/<\?.*?\?>/, ''))).all('//discoveryURL')).toEqual([
      'http://acme.example/me',
      url,
    ]);

    const find = (useType: string) =>
      registry.inquire(
        'find_business',
        `<discoveryURLs><discoveryURL useType="${useType}">${url}</discoveryURL></discoveryURLs>`,
      );
    expect((await find('')).all('//businessInfo/name')).toEqual(['Acme']);
    expect((await find('homepage')).all('//businessInfo')).toEqual([]);
  });

  test('of an unknown business is HTTP 404', async () => {
    expect((await request(`${registry.url}/uddi/inquiry?businessKey=${UNKNOWN_KEY}`)).status).toBe(404);
  });
});

describe('a delete', () => {
  test('removes a business with its services and bindings', async () => {
    const saved = await saveBusiness('Gone', service('s', { bindings: [binding('http://a')] }));
    const reply = await alice('delete_business', keys('business', saved.business));
    expect(reply.all('//result/@errno | //errInfo/@errCode')).toEqual(['0', 'E_success']);
    for (const kind of ['business', 'service', 'binding']) {
      expect((await detail(kind, saved[kind])).one('//@keyType')).toBe(`${kind}Key`);
    }
  });

  test('with a repeated or an unknown key deletes nothing', async () => {
    const saved = await saveBusiness('Stays');
    for (const second of [saved.business, UNKNOWN_KEY]) {
      expect((await alice('delete_business', keys('business', saved.business, second))).code).toBe(
        'E_invalidKeyPassed',
      );
    }
    expect((await detail('business', saved.business)).code).toBe('E_success');
  });

  test('only hides a tModel, until it is saved again', async () => {
    const key = keysIn(await alice('save_tModel', tModel('Hidden'))).tModel;
    const found = async () => [
      ...(await registry.inquire('find_tModel', '<name>Hidden</name>')).all('//@tModelKey'),
      ...(await registry.inquire('find_tModel', '<name>%</name>')).all(`//@tModelKey[.="${key}"]`),
    ];
    for (let twice = 0; twice < 2; twice++) {
      expect((await alice('delete_tModel', keys('tModel', key))).code).toBe('E_success');
    }
    expect(await found()).toEqual([]);
    expect((await detail('tModel', key)).one('//name')).toBe('Hidden');
    expect((await alice('get_registeredInfo')).all('//tModelInfo/@tModelKey')).toContain(key);

    const categories = element('categoryBag', reference(key, 'v'));
    await alice('save_business', business('Refers', { more: categories }));
    expect((await registry.inquire('find_business', categories)).all('//name')).toEqual(['Refers']);
    await alice('save_tModel', tModel('Hidden', { key }));
    expect(await found()).toEqual([key, key]);
  });
});

test('details come in the order of the keys asked for, also as businessDetailExt', async () => {
  const [a, b] = [(await saveBusiness('A')).business, (await saveBusiness('B')).business];
  expect((await detail('business', b, a, b)).all('//name')).toEqual(['B', 'A', 'B']);
  expect(
    (await registry.inquire('get_businessDetailExt', keys('business', b, a))).all(
      '//businessEntityExt/businessEntity/name',
    ),
  ).toEqual(['B', 'A']);
  expect((await detail('business', a, UNKNOWN_KEY)).code).toBe('E_invalidKeyPassed');
});

test('a new business that lists a projection twice holds it once', async () => {
  const publish = await registry.newPublisher();
  const real = keysIn(await publish('save_business', business('Real', { services: [service('Shown')] })));
  const shown = projection(real.service, real.business);
  const reply = await publish('save_business', business('Projector', { services: [shown, shown] }));
  expect(keysIn(reply).services).toEqual([real.service]);
});
