import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { portOf } from '../../src/server/listeners.js';
import { eventually } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { envelope, Reply } from '../support/soap.js';
import { assertion, business, element, keysIn, reference, service, tModel } from '../support/xml.js';
import { categories, identifiers, load, setForTest, types } from './support.js';

const registry = await registryForFile();
const alice = await registry.newPublisher();
const { tModel: key } = keysIn(
  await alice('save_tModel', tModel('Licences', { more: types('categorization', 'checked') })),
);
const home = keysIn(await alice('save_business', business('Home') + business('Away')));

const report = (errno: number, code: string, reason = '') =>
  `<dispositionReport generic="2.0" operator="v" xmlns="urn:uddi-org:api_v2"><result errno="${errno}"><errInfo errCode="${code}">${reason}</errInfo></result></dispositionReport>`;
const answer = (status: number, body: string) => (response: ServerResponse) =>
  void response.writeHead(status, { 'content-type': 'text/xml' }).end(body);
const accept = answer(200, envelope(report(0, 'E_success')));
const fault = (detail: string) =>
  answer(
    500,
    envelope(
      `<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail>${detail}</detail></s:Fault>`,
    ),
  );

/** A real validation service on loopback, named for `key` until the test ends. */
async function validator(respond: (response: ServerResponse) => void, properties = {}) {
  const received: Reply[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      received.push(new Reply(200, request.headers, body));
      respond(response);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${portOf(server)}/check`;
  const list = `${key},${url.replace('//', '//user:hunter2@')}`;
  await setForTest(registry, { externalValidation: 'true', externalValidationTModelList: list, ...properties });
  return { url, received, server };
}

const save = (name: string) => alice('save_business', business(name, { more: categories(key, 'L-1') }));
const stored = async (name: string) =>
  (await registry.inquire('find_business', element('name', name))).ok.all('//businessInfo/name');

test('validate_values carries the entities being saved that use the set, and no token', async () => {
  const { received } = await validator(accept);
  const more = categories(key, 'L-1');
  const replies = [
    await alice('save_business', business('Outer', { services: [service('Inner', { more })] }) + business('Bystander')),
    await alice('save_service', service('Lone', { businessKey: home.business, more })),
    await alice('save_tModel', tModel('Spec', { more: identifiers(key, 'L-2') })),
    await alice('save_business', business('Unrelated', { more: categories(CANONICAL.iso3166, 'US') })),
  ];
  expect(replies.map(({ code }) => code)).toEqual(Array(4).fill('E_success'));
  expect(received.map((message) => message.all('//validate_values[@generic="2.0"]//name'))).toEqual([
    ['Outer', 'Inner'],
    ['Lone'],
    ['Spec'],
  ]);
  for (const message of received) {
    validateOfficially(message.text);
    expect(message.text).not.toContain(alice.token);
  }
});

test.each([
  ['E_invalidValue', 20200],
  ['E_valueNotAllowed', 20210],
])('a refusal with %s reaches the publisher with its code and text', async (code, errno) => {
  await validator(fault(report(errno, code, 'Licence &lt;L-1&gt; has lapsed')));
  const reply = await save('Refused');
  expect([reply.code, reply.one('//errInfo'), await stored('Refused')]).toEqual([
    code,
    'Licence <L-1> has lapsed. With the property compatibility=lenient, no validation service is asked.',
    [],
  ]);
});

test('under compatibility=lenient no service is asked', async () => {
  const { received } = await validator(fault(report(20200, 'E_invalidValue')), { compatibility: 'lenient' });
  expect([(await save('Unasked')).code, received]).toEqual(['E_success', []]);
});

test('a refusal is one even with the errno of success', async () => {
  await validator(answer(200, envelope(report(0, 'E_invalidValue', 'No'))));
  expect([(await save('Doubtful')).code, await stored('Doubtful')]).toEqual(['E_invalidValue', []]);
});

test('a list that is loaded while the validator thinks holds for that save', async () => {
  const waiting: ServerResponse[] = [];
  await validator((response) => waiting.push(response));
  const more = element('categoryBag', reference(key, 'L-1'), reference(CANONICAL.naics1997, '111999'));
  const saving = alice('save_business', business('Overtaken', { more }));
  await eventually(() => expect(waiting).toHaveLength(1));
  await load(registry, CANONICAL.naics1997, '11|Farms');
  waiting.forEach(accept);
  expect([(await saving).code, await stored('Overtaken')]).toEqual(['E_invalidValue', []]);
});

describe('a failure stores nothing and names the validator:', () => {
  async function expectFailure(url: string, code: string, cause: string) {
    const reply = await save('Failed');
    expect([reply.code, reply.one('//faultcode'), await stored('Failed')]).toEqual([code, 'soap:Server', []]);
    for (const part of [`Licences (${key})`, url, cause]) expect(reply.reason).toContain(part);
    expect(registry.logged.some((line) => line.includes('WUR-00200') && line.includes(url))).toBe(true);
    expect(reply.text + registry.logged.join()).not.toContain('hunter2');
  }

  test.each([
    ['no answer', () => undefined],
    ['half an answer', (response) => response.writeHead(200).write('<s:Envelope')],
  ])('%s in time', async (_, respond) => {
    const { url } = await validator(respond, { externalValidationTimeout: '200' });
    await expectFailure(url, 'E_requestTimeout', 'within 200 ms. The property externalValidationTimeout');
  });

  test('a refused connection', async () => {
    const { url, server } = await validator(accept);
    await once(server.close(), 'close');
    await expectFailure(url, 'E_fatalError', 'ECONNREFUSED');
  });

  test('a redirect, which is not followed', async () => {
    const { url, received } = await validator((response) => response.writeHead(307, { location: '/elsewhere' }).end());
    await expectFailure(url, 'E_fatalError', 'redirect');
    expect(received).toHaveLength(1);
  });

  test.each([
    ['text', answer(200, 'OK'), 'cannot be read'],
    ['an empty answer', answer(200, ''), 'cannot be read'],
    ['another message', answer(200, envelope('<fine/>')), 'not <dispositionReport>'],
    [
      'a report with no result',
      answer(200, envelope('<dispositionReport xmlns="urn:uddi-org:api_v2"/>')),
      'lacks the element <result>',
    ],
    ['an error page', answer(503, '<html>Down</html>'), 'HTTP 503'],
    ['a fault with no code', fault(''), 'answered with E_fatalError: No'],
    ["a fault about the validator's own login", fault(report(10110, 'E_authTokenExpired')), 'E_authTokenExpired'],
  ])('%s', async (_, respond, cause) => {
    await expectFailure((await validator(respond)).url, 'E_fatalError', cause);
  });
});

test('a slow validator holds no database connection', async () => {
  const waiting: ServerResponse[] = [];
  await validator((response) => waiting.push(response), {
    'db.maxConnections': '2',
    externalValidationTimeout: '60000',
  });
  const saves = Array.from({ length: 10 }, () => save('Patient'));
  await eventually(() => expect(waiting).toHaveLength(10));
  expect((await alice('save_business', business('Overtaking'))).code).toBe('E_success');
  waiting.forEach(accept);
  expect((await Promise.all(saves)).map(({ code }) => code)).toEqual(Array(10).fill('E_success'));
});

describe('the validator is not called', () => {
  test.each([
    ['with externalValidation off, so the set is refused', { externalValidation: 'false' }, 'E_unvalidatable'],
    ['below the level full', { categoryValidation: 'tmodel_existence' }, 'E_success'],
  ])('%s', async (_, properties, code) => {
    const { received } = await validator(accept, properties);
    expect([(await save('Unasked')).code, received]).toEqual([code, []]);
  });

  test('for what the registry itself refuses, an assertion, or a tModel that is not checked', async () => {
    const { received, url } = await validator(accept);
    const more = element('categoryBag', reference(key, 'L-1'), reference(CANONICAL.iso3166, 'XX'));
    expect((await alice('save_business', business('b', { more }))).code).toBe('E_invalidValue');
    const related = assertion(home.business, home.businesses[1]).replace(CANONICAL.relationships, key);
    expect((await alice('add_publisherAssertions', related)).code).toBe('E_unvalidatable');
    await setForTest(registry, { externalValidationTModelList: `${CANONICAL.duns},${url}` });
    expect((await alice('save_business', business('b', { more: identifiers(CANONICAL.duns, '1') }))).code).toBe(
      'E_success',
    );
    expect(received).toEqual([]);
  });
});
