import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { UddiV3Client } from '../../src/client/index.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { change_owner, delete_entity, destroy_tModel } from '../../src/wire/admin/entities.js';
import { set_roleQuotaLimits } from '../../src/wire/admin/quotas.js';
import { set_password } from '../../src/wire/admin/users.js';
import { findings, hasChromium, launchChromium, logIn, openPage } from '../console/browser.js';
import { newUser } from '../console/support.js';
import { cluster, settled } from '../replication/support.js';
import { administer } from '../support/admin.js';
import { REFERENCE_DIR } from '../support/official-schemas.js';
import { registryForFile, type TestRegistry } from '../support/registry.js';
import { envelope, post, request, type Reply } from '../support/soap.js';
import * as x from './support.js';

const registry = await registryForFile();
const keyBag = (keys: string[]) => x.tag('keyBag', ...keys.map((key) => x.tag('key', key)));

async function party(at: TestRegistry = registry, groups?: string[]) {
  const send = await x.publisher(at, groups);
  const authInfo = `<authInfo xmlns="urn:uddi-org:api_v3">${send.token}</authInfo>`;
  const custody = (call: string, content: string) =>
    post(
      `${at.url}/uddi/v3/custody`,
      envelope(`<${call} xmlns="urn:uddi-org:custody_v3">${authInfo}${content}</${call}>`),
    );
  return Object.assign(send, {
    custody,
    ask: (...keys: string[]) => custody('get_transferToken', keyBag(keys)),
    offer: async (...keys: string[]) => tokenIn(await custody('get_transferToken', keyBag(keys))),
    take: (token: string, ...keys: string[]) => custody('transfer_entities', token + keyBag(keys)),
    discard: (content: string) => custody('discard_transferToken', content),
    business: async (content = '') =>
      (await send('save_business', x.business('', x.name('B') + content))).ok.one('//@businessKey'),
    tModel: async () => (await send('save_tModel', x.tModel('', x.name('T')))).ok.one('//@tModelKey'),
  });
}

const tokenIn = (reply: Reply) => x.markupOf(reply, 'transferToken');
const infoOf = async (key: string, at = registry) =>
  (await x.inquire(at, 'get_operationalInfo', x.tag('entityKey', key))).ok;
const ownerOf = async (key: string, at = registry) => (await infoOf(key, at)).one('//authorizedName');
const served = (bindings = 1) =>
  x.service('', x.name('S') + x.bindings(x.binding('', x.ACCESS_POINT).repeat(bindings)));
const related = (from: string, to: string) => x.assertion(from, to, x.reference(x.RELATIONSHIPS, 'peer-peer', 'n'));
const inV2 = (kind: 'business' | 'tModel', key: string) => ({ kind, key: toV2Key(kind, key) });

const [alice, bob, carol] = [await party(), await party(), await party()];

describe('a transfer', () => {
  test("moves a business with its children and its owner's side of assertions, once, in any order of keys", async () => {
    const [key, tModel, partner] = [
      await alice.business(x.services(served())),
      await alice.tModel(),
      await carol.business(),
    ];
    await alice('add_publisherAssertions', related(key, partner));
    const [content, before] = [await x.get(registry, 'business', key), await infoOf(key)];
    const token = await alice.offer(key, tModel);
    expect(token).toContain(before.one('//nodeID'));
    expect(await ownerOf(key)).toBe(alice.user);

    expect((await bob.take(token, tModel.toUpperCase(), key)).ok.all('/*/*/*')).toEqual([]);
    const [after, bindingKey] = [await infoOf(key), content.one('//@bindingKey')];
    for (const one of [key, tModel, bindingKey]) expect(await ownerOf(one)).toBe(bob.user);
    expect(after.one('//created')).toBe(before.one('//created'));
    expect(after.one('//modified') > before.one('//modified')).toBe(true);
    expect((await x.get(registry, 'business', key)).text).toBe(content.text);
    expect((await bob('get_publisherAssertions')).all('//fromKey')).toEqual([key]);
    expect((await alice('get_publisherAssertions')).all('//fromKey')).toEqual([]);
    expect((await alice('delete_binding', x.tag('bindingKey', bindingKey))).code).toBe('E_userMismatch');
    expect((await bob('delete_binding', x.tag('bindingKey', bindingKey))).code).toBe('E_success');
    expect((await carol.take(token, key, tModel)).code).toBe('E_transferNotAllowed');
    expect(
      await registry.sql(
        "select user_name, route, call, before->>'owner' as was from change c join version v on v.id = c.version where key = $1 and action = 'transferred'",
        [key.slice(5)],
      ),
    ).toEqual([{ user_name: bob.user, route: 'UDDI v3', call: 'transfer_entities', was: alice.user }]);
  });

  test('leaves a tModel hidden, though it was hidden after the token was issued', async () => {
    const key = await alice.tModel();
    const token = await alice.offer(key);
    await alice('delete_tModel', x.tag('tModelKey', key));
    expect((await bob.take(token, key)).code).toBe('E_success');
    expect((await bob('get_registeredInfo', '', 'infoSelection="hidden"')).all('//@tModelKey')).toEqual([key]);
  });

  test('of a key generator moves its partition, but not what is in it', async () => {
    const generator = 'uddi:handed.example:keygenerator';
    const save = async (by, part: string) =>
      (await by('save_business', x.business(`uddi:handed.example:${part}`, x.name('B')))).code;
    await alice('save_tModel', x.generator(generator));
    await save(alice, 'old');
    await bob.take(await alice.offer(generator), generator);
    expect([await save(alice, 'new'), await save(bob, 'new'), await save(bob, 'old')]).toEqual([
      'E_keyUnavailable',
      'E_success',
      'E_userMismatch',
    ]);
  });

  test('goes to one of those who race for it, and transfers in both directions do not block each other', async () => {
    const [a, b] = [await alice.business(), await bob.business()];
    const [forA, forB] = [await alice.offer(a), await bob.offer(b)];
    const replies = await Promise.all([alice.take(forB, b), bob.take(forA, a), carol.take(forA, a)]);
    const codes = replies.map(({ code }) => code);
    expect(codes.toSorted()).toEqual(['E_success', 'E_success', 'E_transferNotAllowed']);
    expect([await ownerOf(a), await ownerOf(b)]).toEqual([(codes[1] === 'E_success' ? bob : carol).user, alice.user]);
  });

  test.each(['businesses', 'servicesPerBusiness', 'bindingsPerService', 'tModels', 'assertions'])(
    "over the recipient's limit on %s is refused whole, and the token stays good",
    async (limit) => {
      const quota = { businesses: 9, servicesPerBusiness: 9, bindingsPerService: 9, tModels: 9, assertions: 9 };
      await administer(registry, set_roleQuotaLimits, { quotaGroup: { name: limit, ...quota, [limit]: 1 } });
      const [giver, small] = [await party(), await party(registry, ['uddipublisher', limit])];
      const keys = [await giver.business(x.services(served(2), served())), await giver.business()];
      await giver('add_publisherAssertions', related(keys[0], keys[1]) + related(keys[1], keys[0]));
      keys.push(await giver.tModel(), await giver.tModel());
      const token = await giver.offer(...keys);
      expect((await small.take(token, ...keys)).code).toBe('E_accountLimitExceeded');
      for (const key of keys) expect(await ownerOf(key)).toBe(giver.user);
      expect((await bob.take(token, ...keys)).code).toBe('E_success');
    },
  );

  test("reaches a peer, which takes neither the token nor the other node's entities", async () => {
    const { a, b } = (await cluster('ab')).nodes;
    const [giver, taker, stranger] = [await party(a), await party(a), await party(b)];
    const key = await giver.business();
    const token = await giver.offer(key);
    await settled(a, b);
    expect((await stranger.ask(key)).code).toBe('E_userMismatch');
    expect((await stranger.take(token, key)).reason).toMatch(/E_transferNotAllowed.*another node/);
    await taker.take(token, key);
    await settled(a, b);
    expect(await ownerOf(key, b)).toBe(taker.user);
  });
});

describe('a token', () => {
  test('is issued only for businesses and tModels of the asker, and the refusal names the key', async () => {
    const key = await alice.business(x.services(served()));
    const serviceKey = (await x.get(registry, 'business', key)).one('//@serviceKey');
    for (const [other, code] of [
      [await bob.business(), 'E_userMismatch'],
      [x.HTTP, 'E_userMismatch'],
      [serviceKey, 'E_invalidKeyPassed'],
      ['uddi:nowhere.example:x', 'E_invalidKeyPassed'],
    ]) {
      const reply = await alice.ask(key, other);
      expect([reply.code, reply.reason]).toEqual([code, expect.stringContaining(other)]);
    }
    const many = Array.from({ length: 1001 }, (_, index) => `uddi:many.example:${index}`);
    expect((await alice.ask(...many)).reason).toContain('at most 1000');
    expect((await alice.ask(key, key)).code).toBe('E_success');
  });

  test('is stored only as its hash, and neither logged nor audited', async () => {
    const key = await alice.business();
    const reply = await alice.ask(key);
    const secret = reply.one('//opaqueToken');
    const hash = createHash('sha256').update(Buffer.from(secret, 'base64')).digest();
    expect(await registry.sql('select owner from transfer_token where hash = $1', [hash])).toEqual([
      { owner: alice.user },
    ]);
    await bob.take(tokenIn(reply), key);
    expect(JSON.stringify([registry.logged, await registry.sql('select * from audit')])).not.toContain(secret);
  });

  test('is the only one for its entities until the stored time has passed, whatever time is presented', async () => {
    const [key, other] = [await alice.business(), await alice.business()];
    const token = await alice.offer(key);
    const second = await alice.ask(other, key);
    expect([second.code, second.reason]).toEqual(['E_tokenAlreadyExists', expect.stringContaining(key)]);
    await registry.sql('update transfer_token set expires_at = now() where owner = $1', [alice.user]);
    expect((await bob.take(token, key)).reason).toMatch(/E_transferNotAllowed.*expired/);
    const backdated = (await alice.offer(key)).replace(/(?<=Time>)\d{4}/, '2001');
    expect((await bob.take(backdated, key)).code).toBe('E_success');
  });

  type Case = { giver: Awaited<ReturnType<typeof party>>; token: string; key: string; gone: string; tModel: string };
  const ENDINGS: Record<string, (one: Case) => Promise<unknown>> = {
    'it is discarded': ({ giver, token }) => giver.discard(token),
    'one of its keys is discarded': ({ giver, tModel }) => giver.discard(keyBag([tModel, 'uddi:nowhere.example:x'])),
    'it is tried with too few keys': ({ token, key }) => bob.take(token, key),
    'a business is deleted in v2': ({ giver, gone }) =>
      giver.inV2('delete_business', x.tag('businessKey', gone.slice(5))),
    'an administrator deletes a business': ({ gone }) =>
      administer(registry, delete_entity, { entity: inV2('business', gone) }),
    'a tModel is destroyed': ({ tModel }) =>
      administer(registry, destroy_tModel, { tModelKey: toV2Key('tModel', tModel) }),
    'a tModel changes owner': ({ tModel }) =>
      administer(registry, change_owner, { user: carol.user, entity: inV2('tModel', tModel) }),
    "its issuer's password is changed": ({ giver }) =>
      administer(registry, set_password, { name: giver.user, password: 'other' }),
  };
  test.each(Object.keys(ENDINGS))('is void as a whole once %s', async (ending) => {
    const giver = await party();
    const [key, gone, tModel, apart] = [
      await giver.business(),
      await giver.business(),
      await giver.tModel(),
      await giver.tModel(),
    ];
    const token = await giver.offer(key, gone, tModel);
    await giver.offer(apart);
    await ENDINGS[ending]({ giver, token, key, gone, tModel });
    expect((await bob.take(token, key)).reason).toMatch(/E_transferNotAllowed.*is not valid/);
    const left = await registry.sql('select from transfer_token where owner = $1', [giver.user]);
    expect(left).toHaveLength(ending.includes('password') ? 0 : 1);
  });

  test("outlasts its owner's saves, a mistyped key, and others' attempts to discard it", async () => {
    const key = await alice.business();
    const token = await alice.offer(key);
    const replies = [
      await alice('save_business', x.business(key, x.name('Renamed'))),
      await bob.take(token, `${key}:typo`),
      await carol.discard(token),
      await carol.discard(keyBag([key])),
      await bob.take(token, key),
      await alice.discard(token),
      await alice.discard(''),
    ];
    expect(replies.map(({ code }) => code.slice(2))).toEqual([
      'success',
      'invalidKeyPassed',
      'userMismatch',
      'success',
      'success',
      'success',
      'fatalError',
    ]);
  });
});

test.skipIf(!REFERENCE_DIR)("jUDDI's client is answered at jUDDI's path", async () => {
  const sample = (file: string) => readFileSync(join(REFERENCE_DIR, 'samples/requests-v3', file), 'utf8');
  const replay = (file: string, { token }, values: Record<string, string> = {}) =>
    post(
      `${registry.url}/juddiv3/services/custody-transfer`,
      Object.entries({ authInfo: token, ...values }).reduce(
        (xml, [name, value]) => xml.replace(new RegExp(`(?<=:${name}>)[^<]+`), value),
        sample(file),
      ),
    );
  const key = /:key>([^<]+)/.exec(sample('12-get_transferToken.xml'))?.[1] ?? '';
  await alice('save_tModel', x.generator('uddi:example.org:keygenerator'));
  await alice('save_business', x.business(key, x.name('Sample')));
  const issued = (await replay('12-get_transferToken.xml', alice)).ok;
  expect((await replay('13-transfer_entities.xml', bob)).code).toBe('E_transferNotAllowed');
  const token = { nodeID: issued.one('//nodeID'), opaqueToken: issued.one('//opaqueToken') };
  expect((await replay('13-transfer_entities.xml', bob, token)).code).toBe('E_success');
  expect(await ownerOf(key)).toBe(bob.user);
});

test('the endpoint describes its three calls, and answers them only for a publisher', async () => {
  const url = `${registry.url}/uddi/v3/custody`;
  const calls = ['get_transferToken', 'transfer_entities', 'discard_transferToken'];
  expect((await request(`${url}?wsdl`)).all('//portType/operation/@name')).toEqual(calls);
  const anonymous = envelope(
    `<get_transferToken xmlns="urn:uddi-org:custody_v3">${keyBag([x.HTTP])}</get_transferToken>`,
  );
  expect((await post(url, anonymous)).code).toBe('E_authTokenRequired');
  expect((await post(`${registry.url}/uddi/v3/publishing`, anonymous)).reason).toContain('send it to /uddi/v3/custody');
});

test("the client's token survives JSON, at either path", async () => {
  const giver = new UddiV3Client({ url: registry.url, authInfo: alice.token });
  const taker = new UddiV3Client({ url: `${registry.url}/juddiv3`, authInfo: bob.token });
  const keys = [await alice.business(), await alice.tModel()];
  await giver.discardTransferToken(await giver.getTransferToken(keys));
  const discarded = await giver.getTransferToken(keys);
  await giver.discardTransferToken(keys[0]);
  await expect(taker.transferEntities(discarded, keys)).rejects.toMatchObject({ code: 'E_transferNotAllowed' });
  await taker.transferEntities(JSON.parse(JSON.stringify(await giver.getTransferToken(keys))), keys);
  expect(await ownerOf(keys[1])).toBe(bob.user);
});

test.each([
  ['business', 'businesses'],
  ['tModel', 'tmodels'],
])('the console hands a %s over by a code that is shown once', async (kind, plural) => {
  const [giver, taker] = [await newUser(registry), await newUser(registry)];
  const key =
    kind === 'business'
      ? (await giver.uddi.saveBusiness({ name: 'Gift <b>' }))[0].businessKey
      : (await giver.uddi.saveTModel({ name: 'Gift <b>' }))[0].tModelKey;
  const path = (await giver.open(`/uddi/${plural}/${key}`)).href('Hand over');
  const makeCode = async () => /<code>(.*?)</.exec((await giver.submit(await giver.open(path))).main)?.[1] ?? '';
  const enter = async (code: string) => taker.submit(await taker.open('/uddi/hand-overs'), { code }, 'name="code"');
  expect((await taker.open(path)).status).toBe(403);

  const withdrawn = await makeCode();
  expect((await giver.open(path)).html).not.toContain(withdrawn);
  const waiting = await giver.open((await giver.open('/uddi/mine')).href('Hand-overs'));
  expect(waiting.rows).toEqual(['Gift <b>']);
  expect((await giver.submit(waiting, {}, 'withdraw')).rows).toEqual([]);
  expect(await enter(withdrawn)).toMatchObject({ status: 400, text: expect.stringContaining('is not valid') });

  const preview = await enter(` ${await makeCode()}\n`);
  expect([preview.rows, (await taker.open('/uddi/mine')).rows]).toEqual([['Gift <b>'], []]);
  expect([(await taker.submit(preview)).rows, (await giver.open('/uddi/mine')).rows]).toEqual([['Gift <b>'], []]);
});

test.skipIf(!hasChromium)('each page of a hand-over is accessible, and fits a phone', async () => {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const { page, complaints } = await openPage(browser, registry.url, { viewport: { width: 360, height: 700 } });
  const found: string[] = [];
  const press = async (role: 'link' | 'button', name: string, next: string) => {
    await page.getByRole(role, { name, exact: true }).click();
    await page.getByText(next).first().waitFor();
    found.push(...(await findings(page)));
  };
  const owner = await party();
  await logIn(page, owner.user, 'secret');
  await page.goto(`/uddi/businesses/${await owner.business()}`);
  await press('link', 'Hand over', 'Until then it stays yours');
  await press('button', 'Make a code', 'not shown again');
  const code = await page.locator('main code').innerText();
  await press('link', 'Hand-overs', 'Waiting to be taken over');
  await page.getByLabel('Code').fill(code);
  await press('button', 'Continue', 'Take this over?');
  await press('button', 'Take over', 'It is yours now');
  expect([found, complaints]).toEqual([[], []]);
});
