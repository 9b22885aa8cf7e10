/** Three processes in a line take random writes while they are killed and cut off. `npm run soak` runs it for longer. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { RemoteFault } from '../../src/soap/outgoing.js';
import { transfer_custody } from '../../src/wire/admin/replication.js';
import { inconsistencies } from '../faults/consistency.js';
import { administer } from '../support/admin.js';
import { query, seededRandom } from '../support/basics.js';
import { serve } from '../support/processes.js';
import { createDatabase, scratchFolder } from '../support/registry.js';
import type { Reply } from '../support/soap.js';
import { assertion, binding, business, keys, keysIn, projection, service, tModel } from '../support/xml.js';
import { configuration, contentOf, enrol, linkTo, settled } from './support.js';

const SEED = Number(process.env.SOAK_SEED ?? 1);
const ROUNDS = Number(process.env.SOAK_ROUNDS ?? 6);
const NAMES = ['a', 'b', 'c'];

interface Business {
  key: string;
  name: string;
  services: string[];
  custodian: string;
  /** Its new custodian has not heard of the transfer yet. */
  inTransit: boolean;
  /** Writers that rely on its custodian staying the same. */
  pins: number;
}

/** What every acknowledged write adds up to. */
class Expected {
  readonly businesses = new Map<string, Business>();
  readonly deleted: string[] = [];
  readonly tModels = new Map<string, boolean>();
  /** By `fromKey toKey`, the keys of the ends that have been asserted. */
  readonly assertions = new Map<string, Set<string>>();
  readonly counts: Record<string, number> = {};
}

class Node {
  process: Awaited<ReturnType<typeof serve>>;
  token = '';
  readonly dataDir = scratchFolder();

  constructor(
    readonly name: string,
    readonly databaseUrl: string,
  ) {}

  async start() {
    this.process = await serve({ databaseUrl: this.databaseUrl, dataDir: this.dataDir, maxRows: '1000000' });
  }

  /** Sends it until there is an answer. `repeated` tells that an earlier try may have taken effect. */
  async insist<T>(attempt: () => Promise<T>) {
    for (let repeated = false; ; repeated = true) {
      const reply = await attempt().catch((error: unknown) => (error instanceof RemoteFault ? error : undefined));
      if (reply) return { reply, repeated };
      await sleep(50);
    }
  }

  async publish(call: string, content = '', excuses = new Array<string>()): Promise<Reply> {
    const { reply, repeated } = await this.insist(() =>
      this.process.publish(call, `<authInfo>${this.token}</authInfo>${content}`),
    );
    if (reply instanceof Error) throw reply;
    const doneAlready = repeated && call.startsWith('delete_');
    return doneAlready || excuses.includes(reply.code) ? reply : reply.ok;
  }
}

function writesOf(node: Node, expected: Expected, { below, pick }: ReturnType<typeof seededRandom>) {
  const { businesses, assertions } = expected;
  const mine = (one?: Business) => one?.custodian === node.name;
  const own = () => [...businesses.values()].filter((one) => mine(one) && !one.inTransit);
  const name = () => `${node.name}-${below(1e9)}`;

  async function relate(call: string, [from, to]: (Business | undefined)[]) {
    if (!from || !to || [from, to].some((end) => mine(end) && end.inTransit) || ![from, to].some(mine)) return;
    for (const end of [from, to]) end.pins++;
    const { code } = await node.publish(call, assertion(from.key, to.key), [
      'E_invalidKeyPassed',
      'E_assertionNotFound',
    ]);
    const ends = assertions.get(`${from.key} ${to.key}`) ?? new Set();
    assertions.set(`${from.key} ${to.key}`, ends);
    for (const end of [from, to]) {
      if (mine(end) && call.startsWith('delete_')) ends.delete(end.key);
      else if (mine(end) && code === 'E_success') ends.add(end.key);
      end.pins--;
    }
  }
  const knownPair = () =>
    pick([...assertions.keys(), ''])
      .split(' ')
      .map((key) => businesses.get(key));

  return {
    async create() {
      const named = name();
      const saved = keysIn(
        await node.publish(
          'save_business',
          business(named, { services: [service('s', { bindings: [binding('http://x')] })] }),
        ),
      );
      businesses.set(saved.business, {
        key: saved.business,
        name: named,
        services: saved.services,
        custodian: node.name,
        inTransit: false,
        pins: 0,
      });
    },
    async replace(one: Business) {
      one.name = name();
      const services = [...one.services.slice(below(2)).map((key) => service('kept', { key })), service('new')];
      one.services = keysIn(
        await node.publish('save_business', business(one.name, { key: one.key, services })),
      ).services;
    },
    async move(one: Business) {
      const [key, to] = [
        one.services.shift(),
        pick(
          own()
            .filter((other) => other !== one)
            .concat(one),
        ),
      ];
      if (key === undefined) return;
      await node.publish('save_service', service('moved', { key, businessKey: to.key }));
      to.services.push(key);
    },
    async remove(one: Business) {
      if (below(2) === 0) return;
      businesses.delete(one.key);
      await node.publish('delete_business', keys('business', one.key));
      expected.deleted.push(one.key);
    },
    async project() {
      const other = pick([...businesses.values()]);
      const services = other.services.slice(0, 1).map((key) => projection(key, other.key));
      await node.publish('save_business', business(name(), { services }), ['E_invalidProjection']);
    },
    async model() {
      const [key, hidden] = [keysIn(await node.publish('save_tModel', tModel(name()))).tModel, below(2) === 0];
      if (hidden) await node.publish('delete_tModel', keys('tModel', key));
      expected.tModels.set(key, hidden);
    },
    propose: (one: Business) => relate('add_publisherAssertions', [one, pick([...businesses.values()])]),
    accept: () => relate('add_publisherAssertions', knownPair()),
    acceptAnother: () => relate('add_publisherAssertions', knownPair()),
    withdraw: () => relate('delete_publisherAssertions', knownPair()),
    async transfer(one: Business) {
      if (one.pins > 0) return;
      const operator = pick(NAMES.filter((other) => other !== node.name));
      Object.assign(one, { custodian: operator, inTransit: true, pins: 1 });
      const request = {
        oldOperator: node.name,
        operator,
        authorizedName: 'uddi_publisher',
        entities: [{ kind: 'business' as const, key: one.key }],
      };
      const { reply, repeated } = await node.insist(() => administer(node.process, transfer_custody, request));
      if (reply instanceof Error && !repeated) throw reply;
      one.pins--;
    },
    async receive() {
      const coming = [...businesses.values()].filter((one) => mine(one) && one.inTransit && one.pins === 0);
      const held = (await node.publish('get_registeredInfo')).all('//businessInfo/@businessKey');
      for (const one of coming) one.inTransit = !held.includes(one.key);
    },
  };
}

test(
  `three nodes in a line converge after kills and cuts, and keep every acknowledged write (seed ${SEED})`,
  { timeout: 180_000 + ROUNDS * 20_000 },
  async () => {
    const nodes: Node[] = [];
    for (const name of NAMES) nodes.push(new Node(name, await createDatabase()));
    await Promise.all(nodes.map((node) => node.start()));
    onTestFinished(async () => {
      await Promise.all(nodes.map((node) => node.process.stop('SIGKILL')));
    });
    const links = await Promise.all(nodes.map((node) => linkTo(() => node.process.url)));
    const xml = configuration({ a: links[0], b: links[1], c: links[2] }, { edges: ['a>b', 'b>a', 'b>c', 'c>b'] });
    for (const node of nodes) {
      await enrol(node.process, node.name, xml, { 'replication.maxChangeRecordsSentEachTime': '20' });
      node.token = (await node.process.logIn()).token;
    }

    const expected = new Expected();
    let round = 0;
    let steps = 0;
    const writing = nodes.map(async (node, index) => {
      const random = seededRandom(SEED * 10 + index);
      const writes = Object.entries(writesOf(node, expected, random));
      while (round < ROUNDS) {
        const own = [...expected.businesses.values()].filter((one) => one.custodian === node.name && !one.inTransit);
        const [kind, write] = own.length < 2 ? writes[0] : random.pick(writes);
        await write(random.pick(own));
        expected.counts[kind] = (expected.counts[kind] ?? 0) + 1;
        steps++;
      }
    });
    const breaking = async () => {
      const { below, pick } = seededRandom(SEED);
      const afterSomeWrites = async () => {
        for (const end = steps + 20 + below(40); steps < end && round < ROUNDS;) await sleep(5);
      };
      for (; round < ROUNDS; round++) {
        await afterSomeWrites();
        const cut = below(2) === 0 ? pick(links).cut.add(pick(NAMES)) : undefined;
        const victim = nodes[round % nodes.length];
        await victim.process.stop('SIGKILL');
        await victim.start();
        await afterSomeWrites();
        cut?.clear();
      }
    };
    await Promise.all([...writing, breaking()]).finally(() => (round = ROUNDS));
    await settled(...nodes.map((node) => node.process));

    const [first, ...others] = await Promise.all(nodes.map((node) => contentOf(node.process)));
    for (const content of others) expect(content).toEqual(first);
    expect(Object.keys(expected.counts)).toHaveLength(12);
    for (const { databaseUrl, process } of nodes) {
      expect(await inconsistencies(databaseUrl)).toEqual([]);
      for (const { key, name, services, custodian } of expected.businesses.values()) {
        const found = (await process.inquire('get_businessDetail', keys('business', key))).ok;
        expect(found.all('//businessEntity/@operator | //businessEntity/name')).toEqual([custodian, name]);
        expect(found.all('//businessService/@serviceKey').sort()).toEqual(services.toSorted());
      }
      const made = [...expected.assertions]
        .filter(([pair]) => pair.split(' ').every((key) => expected.businesses.has(key)))
        .flatMap(([pair, ends]) => [...ends].map((end) => `${pair} ${end}`));
      const sides = await query(
        databaseUrl,
        `
      select upper(concat_ws(' ', from_key, to_key, from_key)) as side from assertion where from_side
      union select upper(concat_ws(' ', from_key, to_key, to_key)) from assertion where to_side`,
      );
      expect(sides.map(({ side }) => side).sort()).toEqual(made.sort());
    }
    expect(expected.deleted.filter((key) => key in first)).toEqual([]);
    for (const [key, hidden] of expected.tModels) expect(key in first).toBe(!hidden);
    console.log(`${steps} steps, ${ROUNDS} kills, ${expected.businesses.size} businesses checked.`);
  },
);
