import { expect, test } from 'vitest';
import { seededRandom } from '../support/basics.js';
import { registryForTest } from '../support/registry.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
} from '../support/xml.js';
import { inconsistencies } from './consistency.js';

test('32 clients saving, moving and deleting the same entities meet no deadlock and leave no stray row', async () => {
  const first = await registryForTest();
  const registries = [first, await registryForTest({ databaseUrl: first.databaseUrl })];
  const owners = await Promise.all(
    [0, 1, 2].map(async () => ({
      token: (await first.newPublisher()).token,
      business: new Array<string>(),
      service: new Array<string>(),
      binding: new Array<string>(),
    })),
  );
  const sets = keysIn(await (await first.logIn())('save_tModel', tModel('set').repeat(3))).tModels;
  const homes = new Map<string, string>();
  const outcomes: string[] = [];

  async function client(seed: number) {
    const { pick, below } = seededRandom(seed * 7919);
    const [own, other] = [owners[seed % 3], owners[(seed + 1) % 3]];
    // The latest few, so that clients collide and most keys still exist.
    const recent = (list: string[]) => pick([...new Set(list.toReversed())].slice(0, 4));
    const content = () => ({ more: element('categoryBag', reference(pick(sets), `v${below(5)}`)) });
    const aBinding = (given = {}) => binding('http://a', { tModels: [pick(sets)], ...given });
    const aService = (given = {}) =>
      service(`s${below(99)}`, { bindings: [aBinding(), aBinding()], ...content(), ...given });
    const aBusiness = (given = {}) =>
      business(`b${below(99)}`, { services: [aService(), aService()], ...content(), ...given });
    const projected = () => [recent(other.service)].map((key) => projection(key, homes.get(key) ?? ''));
    const ends = () =>
      assertion(recent(own.business), recent(other.business)) + assertion(recent(other.business), recent(own.business));
    const moves = [
      () => ['save_business', aBusiness()],
      () => [
        'save_business',
        aBusiness({ key: recent(own.business), services: [aService({ key: recent(own.service) })] }),
      ],
      () => ['save_business', aBusiness({ key: recent(own.business), services: [aService(), ...projected()] })],
      () => ['save_service', aService({ key: recent(own.service), businessKey: recent(own.business) })],
      () => [
        'save_service',
        aService({ key: recent(own.service), bindings: [aBinding({ key: recent(own.binding) })] }),
      ],
      () => ['save_binding', aBinding({ key: recent(own.binding), serviceKey: recent(own.service) })],
      () => [pick(['add_publisherAssertions', 'set_publisherAssertions']), ends()],
      () =>
        [pick(['business', 'service', 'binding'])].flatMap((kind) => [`delete_${kind}`, keys(kind, recent(own[kind]))]),
    ];
    for (let step = 0; step < 25; step++) {
      const [call, xml] = (step === 0 || other.service.length === 0 ? moves[0] : pick(moves))();
      const reply = await pick(registries).publish(call, `<authInfo>${own.token}</authInfo>${xml}`);
      outcomes.push(`${call} ${reply.code}`);
      if (reply.status !== 200 || call !== 'save_business') continue;
      const saved = keysIn(reply);
      own.business.push(saved.business);
      own.service.push(saved.service);
      own.binding.push(saved.binding);
      homes.set(saved.service, saved.business);
    }
  }

  await Promise.all(Array.from({ length: 32 }, (_, seed) => client(seed)));
  expect(outcomes.filter((outcome) => !/E_(success|invalidKeyPassed|invalidProjection)$/.test(outcome))).toEqual([]);
  for (const call of ['save_business', 'save_service', 'save_binding', 'delete_business']) {
    expect(outcomes).toContain(`${call} E_success`);
  }
  expect(await inconsistencies(first.databaseUrl)).toEqual([]);

  await first.sql("update service_name set name = 'stale'");
  expect(await inconsistencies(first.databaseUrl)).not.toEqual([]);
});
