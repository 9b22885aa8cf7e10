/** Random writes at the nodes of a registry, and what they should add up to. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import type { EntityRef } from '../../src/model/entities.js';
import type { Format } from '../../src/model/replication.js';
import { toV2Key } from '../../src/model/v3-keys.js';
import { RemoteFault } from '../../src/soap/outgoing.js';
import { change_owner, set_operationalInfo } from '../../src/wire/admin/entities.js';
import { import_file } from '../../src/wire/admin/import.js';
import { transfer_custody } from '../../src/wire/admin/replication.js';
import { administer } from '../support/admin.js';
import { query, type seededRandom } from '../support/basics.js';
import type { Soap } from '../support/registry.js';
import { post, type Reply } from '../support/soap.js';
import { assertion, binding, business, element, keys, keysIn, projection, service, tModel } from '../support/xml.js';
import * as v3 from '../v3/support.js';
import { inV2, statusOf } from './support.js';

export const NAMES = ['a', 'b', 'c'];
export const FORMATS = (['v2', 'v3'] as const).filter((format) => format === (process.env.SOAK_FORMAT ?? format));
export const SHAPES = { line: ['a>b', 'b>a', 'b>c', 'c>b'], ring: ['a>c', 'b>a', 'c>b'], mesh: new Array<string>() };

interface Business {
  key: string;
  /** Its named key, if it has one. */
  v3Key?: string;
  name: string;
  services: string[];
  custodian: string;
  /** Its new custodian has not heard of the transfer yet. */
  inTransit: boolean;
  /** Writers that rely on its custodian staying the same. */
  pins: number;
}

/** What every acknowledged write adds up to. */
export class Expected {
  readonly businesses = new Map<string, Business>();
  readonly deleted: string[] = [];
  readonly tModels = new Map<string, boolean>();
  /** By `fromKey toKey`, the keys of the ends that have been asserted. */
  readonly assertions = new Map<string, Set<string>>();
  readonly reimported = new Set<string>();
}

export class Node<Process extends Soap = Soap> {
  process: Process;
  token = '';
  /** While it lacks what it had, it only creates, unless it is `ignorant`. While it is `resting`, not even that. */
  mood: 'normal' | 'resting' | 'forgetful' | 'ignorant' = 'normal';
  writing: Promise<unknown> = Promise.resolve();
  created = 0;
  format: Format = 'v2';
  /** In v3, the start of the keys that its publisher may choose. */
  partition = '';

  constructor(
    readonly name: string,
    public databaseUrl: string,
    private readonly launch: (databaseUrl: string) => Promise<Process>,
  ) {}

  async start() {
    this.process = await this.launch(this.databaseUrl);
  }

  /** Sends it until there is an answer. `repeated` tells that an earlier try may have taken effect. */
  async insist<T extends object>(attempt: () => Promise<T>) {
    for (let repeated = false; ; repeated = true) {
      const reply = await attempt().catch((error: unknown) => (error instanceof RemoteFault ? error : undefined));
      if (reply && Reflect.get(reply, 'code') !== 'E_busy') return { reply, repeated };
      await sleep(50);
    }
  }

  /** After it is enrolled. */
  async getReady(format: Format) {
    this.format = format;
    this.token = (await this.process.logIn()).token;
    if (format === 'v2') return;
    const saved = await this.publish('save_tModel', v3.generator(''), [], 'v3');
    this.partition = saved.one('//tModel/@tModelKey').replace(/keygenerator$/, '');
  }

  async publish(call: string, content = '', excuses = new Array<string>(), version: Format = 'v2'): Promise<Reply> {
    const body = `<authInfo>${this.token}</authInfo>${content}`;
    const { reply, repeated } = await this.insist(() =>
      version === 'v2'
        ? this.process.publish(call, body)
        : post(`${this.process.url}/uddi/v3/publishing`, v3.v3(call, body)),
    );
    if (reply instanceof Error) throw reply;
    const doneAlready = repeated && call.startsWith('delete_');
    return doneAlready || excuses.includes(reply.code) ? reply : reply.ok;
  }
}

export async function hasUnasked(node: Node) {
  return (await statusOf(node.process)).warnings.some((warning) => warning.startsWith('Not yet asked'));
}

function signedAssertion(from: Business, to: Business, signer: string) {
  const [fromKey, toKey] = [from, to].map(({ key, v3Key }) => v3Key ?? `uddi:${key}`);
  const [, keyName, keyValue] = /keyName="([^"]*)" keyValue="([^"]*)"/.exec(assertion('', '')) ?? [];
  const signature = v3.signature(Buffer.from(signer).toString('base64'));
  return v3.assertion(fromKey, toKey, v3.reference(v3.RELATIONSHIPS, keyValue, keyName), signature);
}

function writesOf(node: Node, expected: Expected, { below, pick }: ReturnType<typeof seededRandom>) {
  const { businesses, assertions } = expected;
  const mine = (one?: Business) => one?.custodian === node.name;
  const own = () => [...businesses.values()].filter((one) => mine(one) && !one.inTransit);
  const name = () => `${node.name}-${below(1e9)}`;

  async function relate(call: string, [from, to]: (Business | undefined)[], signed = false) {
    if (!from || !to || [from, to].some((end) => mine(end) && end.inTransit) || ![from, to].some(mine)) return;
    for (const end of [from, to]) end.pins++;
    const excuses = ['E_invalidKeyPassed', 'E_assertionNotFound'];
    const { code } = await (signed
      ? node.publish(call, signedAssertion(from, to, name()), excuses, 'v3')
      : node.publish(call, assertion(from.key, to.key), excuses));
    const ends = assertions.get(`${from.key} ${to.key}`) ?? new Set();
    assertions.set(`${from.key} ${to.key}`, ends);
    for (const end of [from, to]) {
      if (mine(end) && call.startsWith('delete_')) ends.delete(end.key);
      else if (mine(end) && code === 'E_success') ends.add(end.key);
      end.pins--;
    }
  }
  async function imported(entity: string) {
    const request = { kind: 'business' as const, overwrite: true, file: Buffer.from(inV2(entity)) };
    const { reply } = await node.insist(() => administer(node.process, import_file, request));
    expect(reply).toMatchObject({ imported: 1 });
  }
  const knownPair = () =>
    pick([...assertions.keys(), ''])
      .split(' ')
      .map((key) => businesses.get(key));

  const onlyInV3 = {
    async createRich() {
      const [named, v3Key] = [name(), `${node.partition}${name()}`];
      const xml = v3.richBusiness(v3Key).replace(/<name>First.*?Premier<\/name>/, v3.name(named));
      await node.publish('save_business', xml, [], 'v3');
      const [key, serviceKey] = [v3Key, `${v3Key}-s`].map((one) => toV2Key('business', one));
      businesses.set(key, {
        key,
        v3Key,
        name: named,
        services: [serviceKey],
        custodian: node.name,
        inTransit: false,
        pins: 0,
      });
    },
    async modelRich() {
      const [key, hidden] = [`${node.partition}${name()}`, below(2) === 0];
      const derived = v3.reference('uddi:uddi.org:categorization:derivedfrom', `${node.partition}keygenerator`);
      await node.publish('save_tModel', v3.tModel(key, v3.name(name()) + v3.bag(derived) + v3.signature()), [], 'v3');
      if (hidden) await node.publish('delete_tModel', v3.tag('tModelKey', key), [], 'v3');
      expected.tModels.set(toV2Key('tModel', key), hidden);
    },
    sign: () => relate('add_publisherAssertions', knownPair(), true),
    async redate(one: Business) {
      const key = one.services.at(0);
      const entity: EntityRef = key ? { kind: 'service', key } : { kind: 'business', key: one.key };
      const updatedAt = new Date(below(2e9) * 1000).toISOString();
      const { reply } = await node.insist(() => administer(node.process, set_operationalInfo, { entity, updatedAt }));
      if (reply instanceof Error) throw reply;
    },
  };

  const inEither = {
    async create() {
      const named = name();
      const saved = keysIn(
        await node.publish(
          'save_business',
          business(named, { services: [service('s', { bindings: [binding('http://x')] })] }),
        ),
      );
      node.created++;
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
    async rebind(one: Business) {
      const bindings = `select upper(n.key::text) as key from binding n join service s on s.key = service_key
        where business_key = $1 order by s.position, n.position`;
      const key = (await query(node.databaseUrl, bindings, [one.key])).at(0)?.key;
      const serviceKey = pick(own()).services.at(-1);
      if (serviceKey) await node.publish('save_binding', binding('http://y', { key, serviceKey }));
    },
    async removeService(one: Business) {
      const key = one.services.pop();
      if (key) await node.publish('delete_service', keys('service', key));
    },
    async remove(one: Business) {
      if (below(2) === 0) return;
      businesses.delete(one.key);
      await node.publish('delete_business', keys('business', one.key));
      expected.deleted.push(one.key);
    },
    async importUntidy() {
      const [key, other] = [randomUUID().toUpperCase(), pick([...businesses.values()])];
      const twice = other.services
        .slice(0, 1)
        .flatMap((one) => [projection(one, other.key), projection(one, other.key)]);
      const texts =
        `<description xml:lang="en_US">${'Long. '.repeat(100)}</description>` +
        element(
          'contacts',
          element('contact', element('personName', 'P'.repeat(300)), element('phone', '1'.repeat(80))),
        );
      await imported(business(name(), { key, services: twice }).replace('</name>', `</name>${texts}`));
    },
    /** Its sides of assertions go, and the other party's go or stay, as the race turns out. */
    async deleteAndImport(one: Business) {
      if (one.pins > 0) return;
      const entity = { kind: 'business' as const, key: one.key };
      expected.reimported.add(one.key);
      await node.publish('delete_business', keys('business', one.key));
      one.services = [];
      await imported(business(one.name, { key: one.key }));
      await node.insist(() => administer(node.process, change_owner, { user: 'uddi_publisher', entity }));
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
      if (node.mood === 'ignorant' && (await hasUnasked(node))) return;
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
  return node.format === 'v3' ? { ...inEither, ...onlyInV3 } : inEither;
}

/** Makes one write, and returns its kind. */
export function writerAt(node: Node, expected: Expected, random: ReturnType<typeof seededRandom>) {
  const writes = Object.entries(writesOf(node, expected, random));
  return async () => {
    const own = [...expected.businesses.values()].filter((one) => one.custodian === node.name && !one.inTransit);
    const [kind, write] = own.length < 2 || node.mood === 'forgetful' ? writes[0] : random.pick(writes);
    await write(random.pick(own));
    return kind;
  };
}

/** Writes to whatever the node believes that it holds. As the manual advises, it transfers nothing while a peer is unasked. */
export async function writeInIgnorance(node: Node, random: ReturnType<typeof seededRandom>) {
  const believed = new Expected();
  const businesses = await query(
    node.databaseUrl,
    `select upper(key::text) as key, (select name from key_name where key = b.key), operator, array(
       select upper(key::text) from service where business_key = b.key order by position) as services
     from business b where body->'names'->0->>'value' ~ '^[abc]-' order by sort_name, key`,
  );
  for (const { key, name, operator, services } of businesses) {
    believed.businesses.set(key, {
      key,
      v3Key: name ?? undefined,
      name: `${node.name}-again`,
      services,
      custodian: operator,
      inTransit: false,
      pins: 0,
    });
  }
  const pairs = "select upper(from_key || ' ' || to_key) as pair from assertion order by position";
  for (const { pair } of await query(node.databaseUrl, pairs)) believed.assertions.set(pair, new Set());
  await writerAt(node, believed, random)();
}
