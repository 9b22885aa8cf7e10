import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { registryForFile } from '../support/registry.js';
import { binding, business, keys, keysIn, projection, service, tModel, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const [alice, bob] = [await registry.newPublisher('alice'), await registry.newPublisher('bob')];
const detail = (kind: string, key: string) => registry.inquire(`get_${kind}Detail`, keys(kind, key));
const publishAs = async (publisher: typeof alice, name: string) =>
  keysIn(
    await publisher(
      'save_business',
      business(name, { services: [service(`${name} service`, { bindings: [binding(`http://${name}.example`)] })] }),
    ),
  );

const hers = { ...(await publishAs(alice, 'hers')), tModel: keysIn(await alice('save_tModel', tModel('t'))).tModel };
const his = await publishAs(bob, 'his');
const everything = () =>
  Promise.all(
    [
      detail('business', hers.business),
      detail('business', his.business),
      registry.inquire('find_tModel', '<name/>'),
    ].map(async (reply) => (await reply).ok.text),
  );
const before = await everything();

describe("nobody changes another publisher's entity", () => {
  const herBinding = [binding('http://taken', { key: hers.binding })];
  const inHisBusiness = (one: string) => business('his', { key: his.business, services: [one] });

  test.each([
    ['saving the business', 'save_business', business('x', { key: hers.business })],
    ['spelling its key in lower case', 'save_business', business('x', { key: hers.business.toLowerCase() })],
    ['saving it behind a business of his own', 'save_business', business('x') + business('x', { key: hers.business })],
    ['nesting the service in his business', 'save_business', inHisBusiness(service('x', { key: hers.service }))],
    [
      'nesting the service under his businessKey',
      'save_business',
      inHisBusiness(service('x', { key: hers.service, businessKey: his.business })),
    ],
    [
      'nesting the service in a new business',
      'save_business',
      business('x', { services: [service('x', { key: hers.service })] }),
    ],
    ['nesting the binding in his business', 'save_business', inHisBusiness(service('x', { bindings: herBinding }))],
    ['saving the service', 'save_service', service('x', { key: hers.service })],
    ['moving the service', 'save_service', service('x', { key: hers.service, businessKey: his.business })],
    ['adding a service', 'save_service', service('x', { businessKey: hers.business })],
    ['moving his service in', 'save_service', service('x', { key: his.service, businessKey: hers.business })],
    ['nesting the binding in his service', 'save_service', service('x', { key: his.service, bindings: herBinding })],
    ['saving the binding', 'save_binding', herBinding[0]],
    ['moving the binding', 'save_binding', binding('http://x', { key: hers.binding, serviceKey: his.service })],
    ['adding a binding', 'save_binding', binding('http://x', { serviceKey: hers.service })],
    ['moving his binding in', 'save_binding', binding('http://x', { key: his.binding, serviceKey: hers.service })],
    ['saving the tModel', 'save_tModel', tModel('x', { key: hers.tModel })],
    ['deleting the business', 'delete_business', keys('business', his.business, hers.business)],
    ['deleting the service', 'delete_service', keys('service', his.service, hers.service)],
    ['deleting the binding', 'delete_binding', keys('binding', his.binding, hers.binding)],
    ['deleting the tModel', 'delete_tModel', keys('tModel', hers.tModel)],
  ])('by %s', async (_route, call, content) => {
    expect((await bob(call, content)).code).toBe('E_userMismatch');
    expect(await everything()).toEqual(before);
  });

  test('by giving a nested binding her serviceKey, which is overruled', async () => {
    const bindings = [binding('http://x', { serviceKey: hers.service })];
    const reply = await bob('save_business', business('x', { services: [service('x', { bindings })] }));
    expect(reply.one('//bindingTemplate/@serviceKey')).toBe(keysIn(reply).service);
    expect(await everything()).toEqual(before);
  });

  test('by filling a projection with content, which is ignored', async () => {
    const filled = service('Defaced', { key: hers.service, businessKey: hers.business, bindings: herBinding });
    const reply = await bob('save_business', business('x', { services: [filled] }));
    expect(reply.all('//businessService/name | //accessPoint')).toEqual(['hers service', 'http://hers.example']);
    expect((await bob('delete_service', keys('service', hers.service))).code).toBe('E_userMismatch');
    expect((await bob('delete_business', keys('business', keysIn(reply).business))).code).toBe('E_success');
    expect(await everything()).toEqual(before);
  });

  test('by having the same authorizedName', async () => {
    const namesake = await registry.newPublisher('namesake');
    await registry.sql("update account set authorized_name = 'alice' where name = 'namesake'");
    expect((await namesake('delete_business', keys('business', hers.business))).code).toBe('E_userMismatch');
    expect((await namesake('get_registeredInfo')).ok.all('//businessInfo')).toEqual([]);
  });

  test('by taking over a hidden tModel', async () => {
    const key = keysIn(await alice('save_tModel', tModel('hidden'))).tModel;
    await alice('delete_tModel', keys('tModel', key));
    expect((await bob('save_tModel', tModel('x', { key }))).code).toBe('E_userMismatch');
  });
});

test("an administrator's publishing calls change neither others' entities nor canonical tModels", async () => {
  const admin = await registry.logIn('ias_admin');
  expect((await admin('delete_business', keys('business', hers.business))).code).toBe('E_userMismatch');
  expect((await admin('save_tModel', tModel('x', { key: CANONICAL.types }))).code).toBe('E_userMismatch');
  expect((await admin('delete_tModel', keys('tModel', CANONICAL.types))).code).toBe('E_userMismatch');
});

test("get_registeredInfo lists the caller's own entities only", async () => {
  const carol = await registry.newPublisher();
  expect((await carol('get_registeredInfo')).all('//registeredInfo/*[not(*)]')).toHaveLength(2);
  await publishAs(carol, 'carol');
  await carol('save_tModel', tModel('carol tModel'));
  expect((await carol('get_registeredInfo')).all('//name')).toEqual(['carol', 'carol service', 'carol tModel']);
});

describe('a projection', () => {
  async function project() {
    const real = await publishAs(alice, 'real');
    const services = [service('first'), projection(real.service, real.business), service('last')];
    const shop = keysIn(await bob('save_business', business('shop', { services }))).business;
    return { real, shop };
  }
  const resave = async (key: string) =>
    bob('save_business', /<businessEntity.*<\/businessEntity>/s.exec((await detail('business', key)).text)?.[0]);

  test("shows the real service as it is now, in its place, with its owner's businessKey", async () => {
    const { real, shop } = await project();
    await alice('save_service', service('renamed', { key: real.service }));
    const reply = await detail('business', shop);
    expect(reply.all('//businessService/name')).toEqual(['first', 'renamed', 'last']);
    expect(reply.all('//businessService/@businessKey')).toEqual([shop, real.business, shop]);
    expect((await resave(shop)).text).toBe(reply.text);
  });

  test('must name the business that the service is in', async () => {
    for (const wrong of [
      projection(hers.service, his.business),
      projection(hers.service, UNKNOWN_KEY),
      projection(UNKNOWN_KEY, hers.business),
      projection('', hers.business),
    ]) {
      expect((await bob('save_business', business('x', { services: [wrong] }))).code).toBe('E_invalidProjection');
    }
  });

  test('that a save leaves out loses only the link', async () => {
    const { real, shop } = await project();
    expect((await bob('save_business', business('shop', { key: shop }))).ok.all('//businessService')).toEqual([]);
    expect((await detail('service', real.service)).one('//@businessKey')).toBe(real.business);
  });

  test('cannot stand beside the service itself', async () => {
    const [from, to] = [await publishAs(bob, 'from'), await publishAs(bob, 'to')];
    const services = [service('s', { key: from.service }), projection(from.service, from.business)];
    expect((await bob('save_business', business('to', { key: to.business, services }))).code).toBe('E_fatalError');
  });

  test('gives way to the service when that moves into the projecting business', async () => {
    const from = await publishAs(bob, 'from');
    const services = [projection(from.service, from.business)];
    const to = keysIn(await bob('save_business', business('to', { services }))).business;
    await bob('save_service', service('moved', { key: from.service, businessKey: to }));
    expect((await detail('business', to)).all('//businessService/@businessKey')).toEqual([to]);
  });

  test('follows a service that moves', async () => {
    const { real, shop } = await project();
    const other = await publishAs(alice, 'other');
    await alice('save_service', service('moved', { key: real.service, businessKey: other.business }));
    expect((await resave(shop)).all('//businessService[name="moved"]/@businessKey')).toEqual([other.business]);
  });

  test.each(['service', 'business'])('stays, broken, when the %s is deleted, and can be saved again', async (kind) => {
    const { real, shop } = await project();
    await alice(`delete_${kind}`, keys(kind, real[kind]));
    for (const reply of [await detail('business', shop), await resave(shop)]) {
      expect(reply.all('//businessService[2][not(name | */*)]/@*').sort()).toEqual(
        [real.service, real.business].sort(),
      );
    }
    const anew = business('x', { services: [projection(real.service, real.business)] });
    expect((await bob('save_business', anew)).code).toBe('E_invalidProjection');
  });

  test('can be left behind by the request that moves the service', async () => {
    const [from, to] = [await publishAs(bob, 'from'), await publishAs(bob, 'to')];
    const reply = await bob(
      'save_business',
      business('from', { key: from.business, services: [projection(from.service, to.business)] }) +
        business('to', { key: to.business, services: [service('moved', { key: from.service })] }),
    );
    expect(reply.all('//businessService[name="moved"]/@businessKey')).toEqual([to.business, to.business]);
  });
});
