import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toV2Key } from '../../src/model/v3-keys.js';
import { portOf } from '../../src/server/listeners.js';
import { cluster, settled } from '../replication/support.js';
import { validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { envelope, Reply } from '../support/soap.js';
import * as inV2 from '../support/xml.js';
import { categories, load, setForTest } from '../taxonomy/support.js';
import * as x from './support.js';

const VALIDATION = 'uddi:uddi.org:v3_valuesetvalidation';
const CACHING = 'uddi:uddi.org:v3_valuesetcaching';
const VALIDATED_BY = 'uddi:uddi.org:categorization:validatedby';

const registry = await registryForFile();
const [owner, user] = [await x.domainHolder(registry), await x.publisher(registry)];
let count = 0;

type Respond = (response: ServerResponse, request: Reply) => void;

const answer = (body: string, status = 200): Respond => {
  return (response) => void response.writeHead(status, { 'content-type': 'text/xml' }).end(envelope(body));
};
const fault = (errno: number, code: string, reason: string) =>
  answer(
    `<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring><detail><dispositionReport xmlns="urn:uddi-org:api_v3">
      <result errno="${errno}"><errInfo errCode="${code}">${reason}</errInfo></result></dispositionReport></detail></s:Fault>`,
    500,
  );
const list = (values: string[], chunkToken?: string) =>
  answer(
    `<validValuesList xmlns="urn:uddi-org:vscache_v3">${chunkToken ? x.tag('chunkToken', chunkToken) : ''}${values
      .map((value) => x.tag('validValue', x.tag('keyValue', value)))
      .join('')}</validValuesList>`,
  );
const inChunks = (...chunks: Respond[]): Respond => {
  return (response, request) => chunks[Number(request.all('//chunkToken')[0] ?? 0)](response, request);
};

/** A set whose validatedBy binding leads to a real service on loopback. */
async function provided(offers: string[], respond: Respond, types = ['cacheable'], more = '') {
  const received: Reply[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => {
      const message = new Reply(200, request.headers, body);
      received.push(message);
      set.respond(response, message);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    for (const message of received) validateOfficially(message.text);
  });
  await setForTest(registry, { outboundAllowList: '127.0.0.1' });
  const url = `http://127.0.0.1:${portOf(server)}/`;
  const [key, bindingKey] = [owner.key(`set${++count}`), owner.key(`binding${count}`)];
  const content = `<accessPoint useType="endPoint">${url}</accessPoint>${x.implementing(...offers)}`;
  const service = x.service('', x.name('Checks') + x.bindings(x.binding(bindingKey, content)));
  (await owner('save_business', x.business('', x.name('Provider') + x.services(service)))).ok.one('//name');
  const marks = ['checked', ...types].map((type) => x.reference(x.TYPES, type));
  const tModel = x.tModel(key, x.name('Licences') + x.bag(...marks, x.reference(VALIDATED_BY, bindingKey), more));
  const set = {
    ...{ key, v2Key: toV2Key('tModel', key), bindingKey, url, received, respond, tModel },
    save: async () => (await owner('save_tModel', tModel)).ok,
    use: (value: string) => user('save_business', x.business('', x.name('User') + x.bag(x.reference(key, value)))),
    useInV2: (value: string) => user.inV2('save_business', inV2.business('U', { more: categories(set.v2Key, value) })),
    stored: async () =>
      (
        await registry.sql('select value from value_set_value where tmodel_key = $1 order by position', [
          set.v2Key.slice(5),
        ])
      ).map(({ value }) => value),
  };
  await set.save();
  return set;
}

describe('validate_values', () => {
  test('is sent in v3 for saves of either version and for assertions, and its verdict is relayed', async () => {
    const set = await provided([VALIDATION], answer(''));
    const first = (await set.use('L-1')).one('//@businessKey');
    expect((await set.useInV2('L-2')).code).toBe('E_success');
    const other = (await user('save_business', x.business('', x.name('Other')))).one('//@businessKey');
    await user('add_publisherAssertions', x.assertion(first, other, x.reference(set.key, 'L-3', 'n')));
    expect(set.received.map((one) => one.all(`//validate_values//*[@tModelKey="${set.key}"]/@keyValue`))).toEqual([
      ['L-1'],
      ['L-2'],
      ['L-3'],
    ]);
    set.respond = fault(20210, 'E_valueNotAllowed', 'Revoked');
    const reply = await set.use('L-1');
    expect([reply.code, reply.reason]).toEqual(['E_valueNotAllowed', expect.stringContaining('Revoked')]);
  });

  test('is used for a set that is not cacheable, though the binding offers both calls', async () => {
    const set = await provided([CACHING, VALIDATION], answer(''), ['uncacheable']);
    expect((await set.use('L-1')).code).toBe('E_success');
    expect(set.received[0].all('//validate_values')).toHaveLength(1);
  });
});

describe.each([VALIDATION, CACHING])('a service that implements %s', (api) => {
  test('is not called unless outboundAllowList allows it', async () => {
    const set = await provided([api], answer(''));
    await setForTest(registry, { outboundAllowList: '127.0.0.2' });
    const replies = [await set.use('a'), await set.useInV2('a')];
    expect(replies.map(({ code }) => code)).toEqual(['E_unsupported', 'E_unvalidatable']);
    for (const { reason } of replies) expect(reason).toMatch(/Licences.*127\.0\.0\.1.*outboundAllowList/);
    expect(set.received).toEqual([]);
  });

  test('makes the set unvalidatable by redirecting, and times out by silence', async () => {
    const set = await provided([api], (response) => void response.writeHead(307, { location: set.url }).end());
    expect((await set.use('a')).code).toBe('E_unvalidatable');
    expect(set.received).toHaveLength(1);
    set.respond = () => undefined;
    await setForTest(registry, { externalValidationTimeout: '50' });
    expect((await set.use('a')).code).toBe('E_requestTimeout');
  });

  test("is outranked by an administrator's list or validator", async () => {
    const set = await provided([api], answer(''));
    await setForTest(registry, { externalValidationTModelList: `${set.v2Key},${set.url}` });
    expect((await set.use('a')).reason).toContain('externalValidation is off');
    await setForTest(registry, { externalValidationTModelList: '', categoryValidationTModelKeys: set.v2Key });
    await load(registry, set.v2Key, 'value,description\nours,Ours\nalso,Also\n');
    expect([(await set.use('ours')).code, (await set.use('a')).code]).toEqual(['E_success', 'E_invalidValue']);
    expect(set.received).toEqual([]);
  });
});

test('a binding that is of no use is named, with the reason', async () => {
  const neither = await provided([x.HTTP], answer(''));
  expect((await neither.use('a')).reason).toContain(`${neither.bindingKey} implements neither`);
  const set = await provided([CACHING], list(['a']), []);
  expect((await set.use('a')).reason).toContain('not categorised as cacheable');
  await owner('delete_binding', x.tag('bindingKey', set.bindingKey));
  const reply = await set.use('a');
  expect([reply.code, reply.reason]).toEqual(['E_unsupported', expect.stringContaining('does not exist')]);
});

describe('get_allValidValues', () => {
  test('is fetched once, chunk by chunk, for saves side by side and later', async () => {
    const set = await provided([VALIDATION, CACHING], inChunks(list(['a', 'b'], '1'), list(['b', ' c  d '], '0')));
    const replies = [...(await Promise.all([set.use('a'), set.useInV2('b'), set.use('z')])), await set.use('c d')];
    expect(replies.map(({ code }) => code)).toEqual(['E_success', 'E_success', 'E_invalidValue', 'E_success']);
    expect((await set.use('A')).code).toBe('E_invalidValue');
    expect(set.received.map((one) => one.all('//get_allValidValues/*'))).toEqual([[set.key], [set.key, '1']]);
    expect(await set.stored()).toEqual(['a', 'b', 'c d']);
  });

  test('is fetched again once the tModel is saved again, and old values are not kept', async () => {
    const set = await provided([CACHING], list(['old']));
    await set.use('old');
    set.respond = list(['new']);
    expect((await set.use('new')).code).toBe('E_invalidValue');
    await set.save();
    expect([(await set.use('new')).code, (await set.use('old')).code]).toEqual(['E_success', 'E_invalidValue']);
    expect(set.received).toHaveLength(2);
  });

  test('is fetched again on a peer too, by its own allow list', async () => {
    const { url, received } = await provided([CACHING], (response, request) =>
      list([`edition ${received.length}`])(response, request),
    );
    const { a, b } = (await cluster('ab')).nodes;
    const [provider, remote] = [await x.publisher(a), await x.publisher(b)];
    const bound = x.binding('', `<accessPoint useType="endPoint">${url}</accessPoint>${x.implementing(CACHING)}`);
    const business = x.business('', x.name('P') + x.services(x.service('', x.name('S') + x.bindings(bound))));
    const bindingKey = (await provider('save_business', business)).ok.one('//@bindingKey');
    const marks = ['checked', 'cacheable'].map((type) => x.reference(x.TYPES, type));
    const content = x.name('Set') + x.bag(...marks, x.reference(VALIDATED_BY, bindingKey));
    const key = (await provider('save_tModel', x.tModel('', content))).ok.one('//@tModelKey');
    const use = async (value: string) =>
      (await remote('save_business', x.business('', x.name('U') + x.bag(x.reference(key, value))))).code;
    await settled(a, b);
    expect(await use('edition 1')).toBe('E_unsupported');
    await b.setProperties({ outboundAllowList: '127.0.0.1' });
    expect([await use('edition 1'), await use('edition 2')]).toEqual(['E_success', 'E_invalidValue']);
    await provider('save_tModel', x.tModel(key, content));
    await settled(a, b);
    expect([await use('edition 1'), await use('edition 2')]).toEqual(['E_invalidValue', 'E_success']);
  });

  const many = (from: number) => Array.from({ length: 50_001 }, (_, index) => String(from + index));
  test.each([
    ['E_noValuesAvailable', inChunks(list(['new'], '1'), fault(40200, 'E_noValuesAvailable', 'None'))],
    ['more than 255 characters', list(['new', 'x'.repeat(256)])],
    ['more than 1000 chunks', list(['new'], 'again')],
    ['more than 100000 values', inChunks(list(many(0), '1'), list(many(60_000)))],
  ])('that ends in %s stores nothing, and is tried again', async (reason, respond) => {
    const set = await provided([CACHING], list(['old']));
    await set.use('old');
    await set.save();
    set.respond = respond;
    const reply = await set.use('new');
    expect([reply.code, reply.reason]).toEqual(['E_unvalidatable', expect.stringContaining(reason)]);
    expect(await set.stored()).toEqual(['old']);
    set.respond = list(['new']);
    expect((await set.use('new')).code).toBe('E_success');
  });

  test('holds no lock while it waits, and never replaces a list that an administrator loads meanwhile', async () => {
    const set = await provided([CACHING], (response, request) => {
      void load(registry, set.v2Key, 'value,description\nours,Ours\nalso,Also\n').then(() =>
        list(['theirs'])(response, request),
      );
    });
    await set.use('theirs');
    expect(await set.stored()).toEqual(['ours', 'also']);
  });

  test("keeps nothing on the word of a copy of another's tModel", async () => {
    const [set, rogue] = [await provided([CACHING], list(['a'])), await provided([CACHING], list(['forged']))];
    await set.use('a');
    const copy = set.tModel.replace(set.bindingKey, rogue.bindingKey);
    const using = x.tModel('', x.name('Uses') + x.bag(x.reference(set.key, 'forged')));
    expect((await user('save_tModel', copy + using)).code).toBe('E_userMismatch');
    expect(await set.stored()).toEqual(['a']);
  });

  test('gives keys in v3, which hold in both versions', async () => {
    const marks = x.reference('uddi:uddi.org:categorization:entitykeyvalues', 'tModelKey');
    const set = await provided([CACHING], list([x.HTTP.toUpperCase()]), ['cacheable'], marks);
    const replies = [await set.use(x.HTTP), await set.useInV2(toV2Key('tModel', x.HTTP)), await set.use(x.TYPES)];
    expect(replies.map(({ code }) => code)).toEqual(['E_success', 'E_success', 'E_invalidValue']);
  });

  test('gives the sets that may be in a group', async () => {
    const set = await provided([CACHING], list([x.KEYWORDS]), ['cacheable', 'categorizationGroup']);
    const grouping = (member: string) =>
      user('save_business', x.business('', x.name('G') + x.bag(x.group(set.key, member))));
    expect((await grouping(x.reference(x.KEYWORDS, 'v', 'n'))).code).toBe('E_success');
    expect((await grouping(x.reference(x.TYPES, 'protocol'))).code).toBe('E_invalidValue');
  });
});
