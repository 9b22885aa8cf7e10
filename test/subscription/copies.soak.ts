/** Random writes by every route, with kills. What subscribers were told must add up to a fresh find. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { import_file } from '../../src/wire/admin/import.js';
import { delete_entity } from '../../src/wire/admin/entities.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { User } from '../console/support.js';
import { administer, setProperties } from '../support/admin.js';
import { eventually, PASSWORDS, seededRandom } from '../support/basics.js';
import { freePort, serve } from '../support/processes.js';
import { createDatabase, scratchFolder } from '../support/registry.js';
import { envelope, post, type Reply } from '../support/soap.js';
import {
  ACCESS_POINT,
  assertion,
  bag,
  binding,
  bindings,
  business,
  generator,
  implementing,
  inquire,
  name,
  qualifiers,
  reference,
  RELATIONSHIPS,
  service,
  services,
  tag,
  tModel,
  v3,
} from '../v3/support.js';
import { bindingAt, deletedIn, filter, listening, period, startListener, sub, subscriber } from './support.js';

const SEED = Number(process.env.SOAK_SEED ?? 7);
const ROUNDS = Number(process.env.SOAK_ROUNDS ?? 3);
const WRITES_PER_ROUND = 70;

const key = (part: string) => `uddi:copies.example:${part}`;
const starting = (text: string, ...more: string[]) => qualifiers('approximateMatch', ...more) + name(`${text}%`);
const red = bag(reference(key('colours'), 'red'));
const nested = tag('find_tModel', starting('A'));

const FILTERS = [
  ['find_business', starting('A')],
  ['find_business', red],
  ['find_business', qualifiers('combineCategoryBags') + red],
  ['find_business', tag('tModelBag', tag('tModelKey', key('t0')))],
  ['find_business', tag('find_relatedBusinesses', tag('fromKey', key('hub')))],
  ['find_service', starting('a', 'caseInsensitiveMatch')],
  ['find_service', qualifiers('orAllKeys') + nested],
  ['find_service', '', `businessKey="${key('hub')}"`],
  ['find_binding', red],
  ['find_binding', tag('tModelBag', tag('tModelKey', key('t1')))],
  ['find_tModel', starting('A')],
  ['find_relatedBusinesses', tag('businessKey', key('hub'))],
];

const LISTED = {
  find_business: ['businessInfo', '@businessKey', 'name[1]'],
  find_service: ['serviceInfo', '@serviceKey', 'name[1]'],
  find_binding: ['bindingTemplate', '@bindingKey', 'accessPoint'],
  find_tModel: ['tModelInfo', '@tModelKey', 'name'],
  find_relatedBusinesses: ['relatedBusinessInfo', 'businessKey', 'name[1]'],
};

function addTo(copy: Map<string, string>, call: string, reply: Reply) {
  const [element, id, label] = LISTED[call];
  const labels = reply.all(`//${element}/${label}`);
  reply.all(`//${element}/${id}`).forEach((found, index) => copy.set(found, labels[index]));
  for (const gone of deletedIn(reply)) copy.delete(gone);
  return copy;
}

test(`each subscriber's copy equals a fresh find (seed ${SEED})`, { timeout: ROUNDS * 120_000 }, async () => {
  const { below, pick } = seededRandom(SEED);
  const flags = { databaseUrl: await createDatabase(), dataDir: scratchFolder(), httpPort: String(await freePort()) };
  let server = await serve(flags);
  onTestFinished(async () => {
    await server.stop();
  });
  const listener = await startListener();
  await setProperties(server, { outboundAllowList: '127.0.0.1' });
  const inV2 = await server.logIn();
  const authInfo = tag('authInfo', inV2.token);
  const inV3 = (call: string, content: string) =>
    post(`${server.url}/uddi/v3/publishing`, v3(call, authInfo + content));
  const browser = new User(server.url);
  await browser.logIn('uddi_publisher', PASSWORDS.uddi_publisher);

  let serial = 0;
  const label = () => name(`${pick(['A', 'A', 'a', 'B'])} ${serial++}`);
  const any = (prefix: string, count: number) => key(`${prefix}${below(count)}`);
  const aBusiness = () => pick([key('hub'), any('b', 4), any('b', 4)]);
  const maybeRed = () => pick([red, '']);
  const aBinding = (id: string, parent = '') =>
    binding(id, tag('accessPoint', `http://host/${serial++}`) + implementing(any('t', 3)) + maybeRed(), parent);
  const aService = (parent = '') =>
    service(any('s', 6), label() + bindings(aBinding(any('n', 8))) + maybeRed(), parent);
  const projection = async () => {
    const reply = await inquire(server, 'get_serviceDetail', tag('serviceKey', any('s', 6)));
    return reply.status === 200
      ? service(reply.one('//@serviceKey'), '', `businessKey="${reply.one('//@businessKey')}"`)
      : aService();
  };
  const related = () => assertion(key('hub'), any('b', 4), reference(RELATIONSHIPS, 'peer-peer', ''));
  const writes = [
    () => inV3('save_business', business(aBusiness(), label() + services(aService()) + maybeRed())),
    () => inV3('save_business', business(any('b', 4), label() + maybeRed())),
    async () => inV3('save_business', business(aBusiness(), label() + services(await projection()))),
    () => inV3('save_service', aService(`businessKey="${aBusiness()}"`)),
    () => inV3('save_service', aService(`businessKey="${aBusiness()}"`)),
    () => inV3('save_binding', aBinding(any('n', 8), `serviceKey="${any('s', 6)}"`)),
    () => inV3('save_tModel', tModel(any('t', 3), label())),
    () => inV3('delete_tModel', tag('tModelKey', any('t', 3))),
    () => inV3('delete_binding', tag('bindingKey', any('n', 8))),
    () => inV3('add_publisherAssertions', related()),
    () => inV3('add_publisherAssertions', related()),
    () => inV3('delete_publisherAssertions', related()),
    () => inV2('save_service', service(toV2Key('service', any('s', 6)), label())),
    () => inV2('delete_service', tag('serviceKey', toV2Key('service', any('s', 6)))),
    () => {
      const saved = business(toV2Key('business', any('b', 4)), label());
      return post(
        `${server.url}/uddi/publishing`,
        envelope(`<save_business generic="1.0" xmlns="urn:uddi-org:api">${authInfo}${saved}</save_business>`),
      );
    },
    async () => browser.submit(await browser.open(`/uddi/services/${toV2Key('service', any('s', 6))}/delete`)),
    () => administer(server, delete_entity, { entity: { kind: 'business', key: toV2Key('business', any('b', 4)) } }),
    () => {
      const file = `<businessEntity xmlns="urn:uddi-org:api_v2" businessKey="${crypto.randomUUID()}">${label()}</businessEntity>`;
      return administer(server, import_file, {
        file: Buffer.from(file),
        overwrite: false,
        partial: false,
        noValidation: false,
      });
    },
  ];

  const sets = ['colours', 't0', 't1', 't2'].map((id) => tModel(key(id), name(id)));
  await inV3('save_tModel', generator(key('keygenerator')) + sets.join(''));
  expect(
    (
      await inV3(
        'save_business',
        business(key('hub'), name('Hub') + services(service('', name('Z') + bindings(binding('', ACCESS_POINT))))),
      )
    ).code,
  ).toBe('E_success');
  const [mine, bindingKey] = [subscriber(server, inV2), await bindingAt(inV3, listener.url)];
  const fresh = async ([call, content, attributes]: string[]) =>
    addTo(new Map(), call, (await inquire(server, call, content, attributes)).ok);
  const subscribers = [];
  for (const asked of FILTERS) {
    const [call, content, attributes] = asked;
    const subscribe = async (more = '') =>
      (await mine.save(filter(call, content, attributes) + more + sub('maxEntities', '2'))).ok.one('//subscriptionKey');
    subscribers.push({
      asked,
      first: await fresh(asked),
      heardAs: await subscribe(listening(bindingKey)),
      polledAs: await subscribe(),
      copy: new Map(),
      since: '',
    });
  }

  /** A poll that is cut off is made again from its start. */
  async function poll(one) {
    for (let token = ''; token !== '0';) {
      const reply = (await mine.results(one.polledAs, period(one.since), token)).ok;
      addTo(one.copy, one.asked[0], reply);
      token = reply.one('//chunkToken');
      if (token === '0') one.since = reply.one('//endPoint');
    }
  }

  const succeeded = new Set();
  let told = 0;
  for (let round = 0; round < ROUNDS; round++) {
    let [left, killAt] = [WRITES_PER_ROUND, below(WRITES_PER_ROUND)];
    listener.answer = () => (below(8) === 0 ? 503 : 200);
    const writer = async () => {
      while (left-- > 0) {
        if (left < killAt) {
          killAt = -Infinity;
          await server.stop('SIGKILL');
          server = await serve(flags);
        }
        // Many are refused, since what they name is gone.
        const write = pick(writes);
        const outcome = await write().catch(() =>
          eventually(() => inquire(server, 'find_tModel')).then(() => ({ status: 500 })),
        );
        if (!('status' in outcome) || outcome.status === 200) succeeded.add(write);
        await sleep(below(60));
      }
    };
    const poller = async () => {
      while (left > 0) await poll(pick(subscribers)).catch(() => sleep(100));
    };
    await Promise.all([writer(), writer(), poller()]);
    listener.answer = () => 200;

    for (const one of subscribers) {
      const expected = await fresh(one.asked);
      await poll(one);
      expect(one.copy, `polled: ${one.asked.join(' ')}`).toEqual(expected);
      await eventually(() => {
        const heard = listener.heard.filter(({ text }) => text.includes(one.heardAs));
        const copy = heard.reduce((sum, reply) => addTo(sum, one.asked[0], reply), new Map(one.first));
        expect(copy, `heard: ${one.asked.join(' ')}`).toEqual(expected);
      });
      told += expected.size;
    }
  }
  // A way of writing may be refused by chance, but most must have worked.
  expect(succeeded.size).toBeGreaterThan(writes.length - 4);
  expect(told).toBeGreaterThan(ROUNDS * FILTERS.length);
  expect(listener.heard.flatMap(deletedIn).length).toBeGreaterThan(0);
});
