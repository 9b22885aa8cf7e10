/** Nodes joined by links that a test can watch and cut, and a peer that says what a test tells it to. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import type { Format } from '../../src/model/replication.js';
import { portOf } from '../../src/server/listeners.js';
import { get_replicationStatus, upload_replicationConfiguration } from '../../src/wire/admin/replication.js';
import { administer, setProperties } from '../support/admin.js';
import { basicHeader, eventually, query } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { copyOf, registryForTest, type Flags } from '../support/registry.js';
import { envelope, post, Reply, request } from '../support/soap.js';
import { element } from '../support/xml.js';
import { get, inquire } from '../v3/support.js';

export const PATH = '/uddirepl/replication';
export const JOURNAL = 'replication.startMaintainingUpdateJournal';

/** Nodes are named a, b, c and d. */
export const idOf = (name: string) => `${name.repeat(8)}-0000-4000-8000-000000000000`;

/** In v3 a node has an ID of its own, which is noted here when a configuration lists it. */
const V3_NAMES = new Map<string, string>();
const nameOf = (nodeID: string) => V3_NAMES.get(nodeID) ?? nodeID.slice(0, 1);

export const replV3 = (name: string, ...content: string[]) =>
  `<${name} xmlns="urn:uddi-org:repl_v3">${content.join('')}</${name}>`;
export const inV3 = (xml: string) => xml.replace(/^<\w+/, '$& xmlns="urn:uddi-org:api_v3"');

export const repl = (name: string, ...content: string[]) =>
  `<${name} xmlns="urn:uddi-org:repl">${content.join('')}</${name}>`;
export const inV2 = (xml: string) => xml.replace(/^<\w+/, '$& xmlns="urn:uddi-org:api_v2"');
export const changeID = (name: string, usn) => element('nodeID', idOf(name)) + element('originatingUSN', String(usn));

export const vector = (name: string, marks: Record<string, unknown>) =>
  element(name, ...Object.entries(marks).map(([node, usn]) => element('highWaterMark', changeID(node, usn))));

export const record = (origin: string, usn, payload: string, ack = 'false') =>
  `<changeRecord acknowledgementRequested="${ack}">${element('changeID', changeID(origin, usn))}${payload}</changeRecord>`;

export const newData = (entity: string) => element('changeRecordNewData', inV2(entity));

export interface Member {
  url: string;
  status?: string;
  certificates?: string;
  /** Members that have one make a v3 configuration. */
  nodeID?: string;
}

/** An edge is written `puller>source`, and any further names are alternates. */
export function configuration(
  members: Record<string, Member>,
  { serial = 1, edges = new Array<string>(), controlled = ['get_changeRecords'] } = {},
) {
  const v3 = Object.values(members).some(({ nodeID }) => nodeID);
  const id = (name: string) => (v3 ? (members[name].nodeID ?? '') : idOf(name));
  for (const name of v3 ? Object.keys(members) : []) V3_NAMES.set(id(name), name);
  const contact = (v3 ? inV3 : inV2)(element('contact', element('personName', 'Registry desk')));
  const named = (name: string) =>
    v3
      ? inV3(`<contact useType="operatorName">${element('personName', name)}</contact>`)
      : element('operatorCustodyName', name);
  const operators = Object.entries(members).map(([name, { url, status = 'normal', certificates }]) =>
    element(
      'operator',
      element('operatorNodeID', id(name)) + element('operatorStatus', status) + contact,
      named(name) + element('soapReplicationURL', url + PATH),
      certificates ?? (v3 ? '' : '<certIssuerName/><certSubjectName/>'),
    ),
  );
  const graph = element(
    'communicationGraph',
    ...Object.keys(members).map((name) => element('node', id(name))),
    ...controlled.map((message) => element('controlledMessage', message)),
    ...edges.map((edge) => {
      const [sender, receiver, ...alternates] = edge.split('>').map(id);
      return element(
        'edge',
        ...controlled.map((message) => element('message', message)),
        element('messageSender', sender) + element('messageReceiver', receiver),
        ...alternates.map((one) => element('messageReceiverAlternate', one)),
      );
    }),
  );
  const xml = (v3 ? replV3 : repl)(
    'replicationConfiguration',
    element('serialNumber', String(serial)) + element('timeOfConfigurationUpdate', '202601010000Z'),
    element('registryContact', contact),
    ...operators,
    edges.length > 0 ? graph : '',
    element('maximumTimeToGetChanges', '1'),
  );
  validateOfficially(xml);
  return xml;
}

export const upload = (registry, xml: string) =>
  administer(registry, upload_replicationConfiguration, { file: Buffer.from(xml) });
export const statusOf = (registry) => administer(registry, get_replicationStatus, {});

/** A registry as a configuration in that format lists it. */
export async function member(format: Format, registry, url: string = registry.url): Promise<Member> {
  return format === 'v2' ? { url } : { url, nodeID: (await statusOf(registry)).v3NodeID };
}

export async function enrol(registry, name: string, xml: string, properties = {}) {
  await setProperties(registry, { operatorName: name, 'replication.taskExecutionPeriod': '1000', ...properties });
  await upload(registry, xml);
  await setProperties(registry, { [JOURNAL]: 'true' });
}

/** A server for one test. What `answer` throws, such as a schema violation, fails the test. */
export async function listen(answer: (body: string, headers) => Promise<Reply | undefined>) {
  const errors: unknown[] = [];
  const server = createServer((incoming, response) => {
    void text(incoming)
      .catch(() => undefined)
      .then((body) => (body ? answer(body, incoming.headers) : undefined))
      .catch((error: unknown) => void errors.push(error))
      .then((reply) =>
        reply ? response.writeHead(reply.status, { 'content-type': 'text/xml' }).end(reply.text) : response.destroy(),
      );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
    expect(errors).toEqual([]);
  });
  return `http://127.0.0.1:${portOf(server)}`;
}

/** Stands before a node, and validates all that passes. Requests from the nodes in `cut` are dropped, and with `*` all are. */
export async function linkTo(target: () => string) {
  const cut = new Set<string>();
  const seen: string[] = [];
  const url = await listen(async (body, { authorization }) => {
    validateOfficially(body);
    const sender = nameOf(/<(?:requesting|notifying)Node[^>]*>([^<]*)/.exec(body)?.[1] ?? '');
    if (cut.has(sender) || cut.has('*')) return undefined;
    if (sender) seen.push(`${sender} ${/<soap:Body><(\w+)/.exec(body)?.[1]}`);
    const headers = authorization ? { authorization } : {};
    const reply = await request(target() + PATH, { method: 'POST', headers }, body).catch(() => undefined);
    if (reply?.text.startsWith('<')) validateOfficially(reply.text);
    return cut.has(sender) ? undefined : reply;
  });
  return { url, cut, seen };
}

interface ClusterOptions {
  edges?: string[];
  properties?: object;
  format?: Format;
}

/** Real registries, each behind a link, with their journals on. */
export async function cluster(
  names: string,
  { edges = new Array<string>(), properties = {}, format = 'v2' }: ClusterOptions = {},
) {
  const members: Record<string, Member> = {};
  const nodes: Record<string, Awaited<ReturnType<typeof registryForTest>>> = {};
  const links: Record<string, Awaited<ReturnType<typeof linkTo>>> = {};
  for (const name of names) {
    nodes[name] = await registryForTest();
    links[name] = await linkTo(() => nodes[name].url);
    members[name] = await member(format, nodes[name], links[name].url);
  }
  for (const name of names) await enrol(nodes[name], name, configuration(members, { edges }), properties);
  return { nodes, links, members };
}

/** As an administrator's copy of a data folder would hold it. Its registry must have stopped. */
export const copyOfDatabase = (url: string) => eventually(() => copyOf(url));

/** Another vendor's node. It answers get_changeRecords with those of `records` that the caller has not seen. */
export async function scriptedPeer() {
  const peer = {
    url: '',
    records: new Array<string>(),
    requests: new Array<Reply>(),
    ignoresMarks: false,
    silent: false,
  };
  peer.url = await listen((body, headers) => {
    validateOfficially(body);
    const asked = new Reply(200, headers, body);
    peer.requests.push(asked);
    if (peer.silent) return new Promise(() => undefined);
    const unseen = peer.records.filter((xml) => {
      const [, id, usn] = /nodeID>([^<]*)<.*?USN>(\d+)/s.exec(xml) ?? [];
      return peer.ignoresMarks || BigInt(usn) > BigInt(asked.all(`//*[nodeID="${id}"]/originatingUSN`).at(0) ?? 0);
    });
    return Promise.resolve(new Reply(200, {}, envelope(repl('changeRecords', ...unseen))));
  });
  return peer;
}

/** The real node a, the scripted peer b, and a node c that only b hears from. */
export async function besidePeer(properties = {}, flags: Flags = {}) {
  const [a, peer] = [await registryForTest(flags), await scriptedPeer()];
  const members = { a, b: peer, c: peer };
  await enrol(a, 'a', configuration(members, { edges: ['a>b', 'b>a'] }), properties);
  return { a, peer, members };
}

export function send({ url }, message: string, headers = basicHeader('uddi_replicator'), options = {}) {
  return post(url + PATH, envelope(message), headers, options);
}

export function getRecords(registry, content = '', from = 'b') {
  return send(registry, repl('get_changeRecords', element('requestingNode', idOf(from)), content));
}

export function notify(registry, from = 'b') {
  return send(
    registry,
    repl('notify_changeRecordsAvailable', element('notifyingNode', idOf(from)), '<changesAvailable/>'),
  );
}

/** In whichever format it answers. */
async function marksAt(registry) {
  const reply = await send(registry, replV3('get_highWaterMarks'));
  return (reply.status === 200 ? reply : await send(registry, repl('get_highWaterMarks'))).ok;
}

export async function markOf(registry, name: string) {
  const marks = await marksAt(registry);
  return marks.all('//originatingUSN')[marks.all('//nodeID').map(nameOf).indexOf(name)];
}

/** The names of a reply's payloads, without their common start. */
export function payloadsIn(reply: Reply) {
  return [...reply.ok.text.matchAll(/<\/changeID><changeRecord(\w+)/g)].map(([, name]) => name);
}

/** Waits until the nodes have the same marks twice running, since a record can call forth another. */
export async function settled(...registries) {
  let previous = '';
  await eventually(async () => {
    const vectors = await Promise.all(
      registries.map(async (one) => (await marksAt(one)).all('//originatingUSN').join()),
    );
    const steady = vectors.every((marks) => marks === previous);
    previous = vectors[0];
    if (!steady) throw new Error(`The marks differ: ${vectors.join(' | ')}`);
  }, 100_000);
}

/** All that a node shows of its data, in a form that is the same on nodes that agree. */
export async function contentOf(registry) {
  const content = (reply: Reply) => reply.ok.text.replace(/(generic="2.0") operator="\w+"/, '$1');
  const everything = '<name>%</name>';
  const businessKeys = (await registry.inquire('find_business', everything)).ok
    .all('//businessInfo/@businessKey')
    .sort();
  const tModelKeys = (await registry.inquire('find_tModel', everything)).ok.all('//@tModelKey').sort();
  const found: Record<string, unknown> = {};
  for (const key of businessKeys) {
    const related = (await registry.inquire('find_relatedBusinesses', element('businessKey', key))).ok;
    found[key] = [
      content(await registry.inquire('get_businessDetail', element('businessKey', key))),
      related.all('//relatedBusinessInfo/businessKey | //@direction | //@keyValue').sort(),
    ];
  }
  for (let done = 0; done < tModelKeys.length; done += 100) {
    const asked = tModelKeys.slice(done, done + 100);
    const { text } = (
      await registry.inquire('get_tModelDetail', asked.map((key) => element('tModelKey', key)).join(''))
    ).ok;
    const tModels = text.match(/<tModel .*?<\/tModel>/gs) ?? [];
    expect(tModels).toHaveLength(asked.length);
    asked.forEach((key, index) => (found[key] = tModels[index]));
  }
  return found;
}

/** The same as v3 shows it, with the operationalInfo of every entity. */
export async function v3ContentOf(registry) {
  const everything = '<findQualifiers><findQualifier>approximateMatch</findQualifier></findQualifiers><name>%</name>';
  const businessKeys = (await inquire(registry, 'find_business', everything)).ok.all('//businessInfo/@businessKey');
  const shown = (await inquire(registry, 'find_tModel', everything)).ok.all('//@tModelKey');
  const hidden = await query(
    registry.databaseUrl,
    'select key, name from tmodel left join key_name using (key) where hidden',
  );
  const tModelKeys = [...shown, ...hidden.map(({ key, name }) => name ?? `uddi:${key}`)];
  const found: Record<string, unknown> = {};
  const keys = [...businessKeys, ...tModelKeys];
  for (const key of businessKeys) {
    const detail = (await get(registry, 'business', key)).ok;
    const own = `//businessService[not(@businessKey != "${key}")]`;
    keys.push(...detail.all(`${own}/@serviceKey | ${own}//bindingTemplate/@bindingKey`));
    const related = (await inquire(registry, 'find_relatedBusinesses', element('businessKey', key))).ok;
    found[key] = [
      detail.text,
      related.all('//businessKey | //@direction | //@keyValue | //*[local-name()="SignatureValue"]').sort(),
    ];
  }
  const entries = (reply: Reply, name: string) =>
    [...reply.ok.text.matchAll(new RegExp(`<${name} \\w+="([^"]*)".*?</${name}>`, 'gs'))].map(([xml, key]) => [
      `${name} ${key}`,
      xml,
    ]);
  for (let done = 0; done < keys.length; done += 100) {
    const asked = keys.slice(done, done + 100).map((key) => element('entityKey', key));
    const infos = entries(await inquire(registry, 'get_operationalInfo', asked.join('')), 'operationalInfo');
    expect(infos).toHaveLength(asked.length);
    Object.assign(found, Object.fromEntries(infos));
  }
  for (let done = 0; done < tModelKeys.length; done += 100) {
    Object.assign(
      found,
      Object.fromEntries(entries(await get(registry, 'tModel', ...tModelKeys.slice(done, done + 100)), 'tModel')),
    );
  }
  return found;
}

/** Waits until the nodes have each other's records, and compares all that they show. */
export async function expectSame(...registries) {
  await settled(...registries);
  const dated = (await statusOf(registries[0])).format === 'v3';
  const [first, ...others] = await Promise.all(
    registries.map(async (one) => [await contentOf(one), dated && (await v3ContentOf(one))]),
  );
  for (const content of others) expect(content).toEqual(first);
}
