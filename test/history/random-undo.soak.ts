/** Random histories are undone, and compared with what v3 inquiry answered at the time. */
import { expect, test } from 'vitest';
import { seededRandom } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import {
  assertion,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  group,
  inquire,
  KEYWORDS,
  name,
  reference,
  RELATIONSHIPS,
  service,
  services,
  signature,
  tag,
  tModel,
} from '../v3/support.js';
import { apiOf } from './support.js';

const registry = await registryForFile();
const SEEDS = process.env.HISTORY_SEEDS?.split(',').map(Number) ?? [1, 3];
const STEPS = 40;
const COLLECTIONS = { business: 'businesses', service: 'services', binding: 'bindings', tModel: 'tmodels' };
type Kind = keyof typeof COLLECTIONS;

async function start(seed: number) {
  const owner = await domainHolder(registry);
  const api = apiOf(registry, owner);
  const { below, pick } = seededRandom(seed * 7919);
  const kinds = new Map<string, Kind>();
  const fresh = (kind: Kind) => {
    const key = owner.key(`${kind}${kinds.size}`.toLowerCase());
    kinds.set(key, kind);
    return key;
  };
  const keysOf = (kind: Kind) => [...kinds.keys()].filter((key) => kinds.get(key) === kind);

  /** An entity whole, and a business's assertions. A projection shows only its keys, since its content is another's. */
  async function read(key: string, made?: string) {
    const kind = kinds.get(key) ?? 'business';
    const reply = await inquire(registry, `get_${kind}Detail`, tag(`${kind}Key`, key));
    if (reply.code !== 'E_success') return 'gone';
    if (kind !== 'business') return reply.text;
    const all = made ?? (await owner('get_publisherAssertions')).text;
    const own = all.match(/<publisherAssertion>.*?<\/publisherAssertion>/gs)?.filter((one) => one.includes(`>${key}<`));
    const text = reply.text.replace(/<businessService ([^>]*?)(\/>|>.*?<\/businessService>)/gs, (whole, attributes) =>
      attributes.includes('businessKey') && !attributes.includes(`businessKey="${key}"`)
        ? `<projected ${/serviceKey="[^"]*"/.exec(attributes)?.[0]}/>`
        : whole,
    );
    return [text, ...(own ?? []).sort()].join('\n');
  }

  /** Businesses hold all the services and bindings. A tModel that was never there counts as hidden. */
  async function world() {
    const made = (await owner('get_publisherAssertions')).text;
    const keys = [...keysOf('business'), ...keysOf('tModel')];
    const entries = await Promise.all(keys.map(async (key) => [key, await read(key, made)]));
    return Object.fromEntries(entries.filter(([, text]) => text !== 'gone' && !text.includes('deleted="true"')));
  }

  /** One write. Returns its call, its content, and the entity whose undo takes all of it back. */
  function nextWrite(now: Record<string, string>): string[] {
    const text = Object.values(now).join();
    const live = (kind: Kind) =>
      keysOf(kind).filter((key) => new RegExp(`(?<!projected) ${kind}Key="${key}"`).test(text));
    const used = new Set<string>();
    const someKey = (kind: Kind, newOneIn: number) => {
      const free = live(kind).filter((key) => !used.has(key));
      const key = free.length === 0 || below(newOneIn) === 0 ? fresh(kind) : pick(free);
      used.add(key);
      return key;
    };
    const some = (most: number, make: () => string) => Array.from({ length: below(most + 1) }, make);
    const word = () => pick(['red', 'green', 'blue']);
    const keyword = () => reference(KEYWORDS, word(), 'colour');
    const extras = () =>
      pick(['', bag(keyword()), bag(keyword(), group(KEYWORDS, keyword()))]) +
      pick(['', '', signature(pick(['AAAA', 'BBBB']))]);
    const listed = (wrap: typeof services, members: string[]) => (members.length > 0 ? wrap(...members) : '');
    const aBinding = (key = someKey('binding', 2), attributes = '') =>
      binding(
        key,
        `<accessPoint useType="${word()}">http://example.org/${word()}</accessPoint>${extras()}`,
        attributes,
      );
    const aService = (key = someKey('service', 2), attributes = '') =>
      service(
        key,
        name(word()) +
          listed(
            bindings,
            some(3, () => aBinding()),
          ) +
          extras(),
        attributes,
      );
    const parent = (kind: Kind) => `${kind}Key="${pick(live(kind))}"`;

    const choice = live('business').length < 2 ? 0 : below(14);
    if (choice === 3 || choice === 4) {
      const key = someKey('service', 3);
      return ['save_service', aService(key, parent('business')), key];
    }
    if ((choice === 5 || choice === 6) && live('service').length > 0) {
      const key = someKey('binding', 3);
      return ['save_binding', aBinding(key, parent('service')), key];
    }
    const doomed = pick<Kind>(['business', 'service', 'binding', 'tModel']);
    if (choice >= 7 && choice <= 9 && live(doomed).length > 0) {
      const key = pick(live(doomed));
      return [`delete_${doomed}`, tag(`${doomed}Key`, key), key];
    }
    if (choice === 10) {
      const key = below(2) === 0 && keysOf('tModel').length > 0 ? pick(keysOf('tModel')) : fresh('tModel');
      return ['save_tModel', tModel(key, name(word()) + extras()), key];
    }
    if (choice >= 11) {
      const made = text.match(/<publisherAssertion>.*?<\/publisherAssertion>/gs);
      if (choice === 11 && made) {
        const one = pick(made);
        return ['delete_publisherAssertions', one, /<toKey>(.*?)</.exec(one)?.[1] ?? ''];
      }
      const [from, to] = [pick(live('business')), pick(live('business'))];
      const member = reference(RELATIONSHIPS, pick(['peer-peer', 'parent-child']), 'related');
      return ['add_publisherAssertions', assertion(from, to, member, pick(['', signature()])), from];
    }
    const key = live('business').length < 2 ? fresh('business') : someKey('business', 4);
    const members = some(3, () => aService());
    const others = live('service').filter((one) => !used.has(one) && !(now[key] ?? '').includes(`serviceKey="${one}"`));
    if (others.length > 0 && below(2) === 0) {
      const projected = pick(others);
      const home = Object.keys(now).find((one) =>
        new RegExp(`(?<!projected) serviceKey="${projected}"`).test(now[one]),
      );
      members.splice(below(members.length + 1), 0, service(projected, '', `businessKey="${home}"`));
    }
    return ['save_business', business(key, name(word()) + name(word()) + listed(services, members) + extras()), key];
  }

  const pathOf = (key: string) => `${COLLECTIONS[kinds.get(key) ?? 'business']}/${key}`;
  return { owner, api, kinds, below, read, world, nextWrite, pathOf };
}

test.each(SEEDS)(
  'an undo takes back all that a random write did, and a second one does it again (seed %i)',
  async (seed) => {
    const { owner, api, world, nextWrite, pathOf } = await start(seed);
    let undone = 0;
    for (let [step, before] = [0, await world()]; step < STEPS; step++) {
      const [call, content, key] = nextWrite(before);
      const about = `step ${step}: ${call} ${content}`;
      expect((await owner(call, content)).code, about).toBe('E_success');
      const after = await world();
      if (JSON.stringify(after) !== JSON.stringify(before)) {
        expect(await api.undo(pathOf(key)), about).toMatchObject({ status: 200 });
        expect(await world(), about).toEqual(before);
        expect(await api.undo(pathOf(key)), about).toMatchObject({ status: 200 });
        expect(await world(), about).toEqual(after);
        undone++;
      }
      before = after;
    }
    expect(undone).toBeGreaterThan(STEPS / 2);
  },
);

test.each(SEEDS)(
  'every business and tModel goes back to each of its earlier states, in any order (seed %i)',
  async (seed) => {
    const { owner, api, kinds, below, read, world, nextWrite, pathOf } = await start(seed + 100);
    const states = new Map<number, Record<string, string>>();
    let now = await world();
    for (let step = 0; step < STEPS; step++) {
      const [call, content] = nextWrite(now);
      expect((await owner(call, content)).code, content).toBe('E_success');
      now = await world();
      states.set((await registry.sql('select max(id)::int as id from version'))[0].id, now);
    }
    const targets: [string, number][] = [];
    for (const [key, kind] of kinds) {
      if (kind !== 'business' && kind !== 'tModel') continue;
      const versions = (await api.history(pathOf(key), 'limit=100')).items.map(({ version }) => version);
      // The history has every version after which the entity read differently.
      const changed = [...states].filter(
        ([, state], at, all) => state[key] !== (at === 0 ? undefined : all[at - 1][1][key]),
      );
      expect(versions).toEqual(expect.arrayContaining(changed.map(([version]) => version)));
      for (const version of versions) targets.splice(below(targets.length + 1), 0, [key, version]);
    }
    expect(targets.length).toBeGreaterThanOrEqual(STEPS);
    for (const [key, version] of targets) {
      const { status, error, notes } = await api.undo(pathOf(key), `to=${version}`);
      expect([status, error], `${key} to ${version}`).toEqual([200, undefined]);
      const [text, ...assertions] = (states.get(version)?.[key] ?? 'gone').split('\n<publisherAssertion>');
      // One whose other business is gone now cannot return, and the undo says so.
      const ends = await Promise.all(
        assertions.map((one) => Promise.all([...one.matchAll(/<(?:from|to)Key>(.*?)</g)].map(([, end]) => read(end)))),
      );
      const possible = assertions.filter((_one, at) => !ends[at].includes('gone'));
      expect(notes.filter((note) => note.includes('cannot come back'))).toHaveLength(
        assertions.length - possible.length,
      );
      const restored = await read(key);
      expect(restored.includes('deleted="true"') ? 'gone' : restored, `${key} to ${version}`).toBe(
        [text, ...possible].join('\n<publisherAssertion>'),
      );
    }
  },
);
