/** The calls that peers make. */
import { badRequest, busy } from '../model/errors.js';
import { SUCCESS, type DispositionReport } from '../model/messages.js';
import { Marks, type ChangeID, type Format, type MessageName, type Operator } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import { bind, type Call } from '../soap/calls.js';
import { readMarks, readUnseenRecords, type JournalledRecord } from '../store/journal/journal.js';
import { announce } from '../store/database/notifications.js';
import { writePeerMarks } from '../store/journal/peers.js';
import { readTrimmedMarks } from '../store/journal/trim.js';
import {
  MESSAGES_IN,
  transfer_custody,
  type GetChangeRecords,
  type GetOwnChangeRecords,
  type Notification,
} from '../wire/replication/messages.js';
import { partsOf } from '../wire/replication/supplemented.js';
import { configurationOf, findTopology, journallingTopologyOf, topologyOf } from '../context/topology.js';
import type { TransferCustody } from '../model/custody.js';
import { toV3Key } from '../model/v3-keys.js';
import { relinquish } from './relinquish.js';
import { requireUntrimmed } from './trimmed.js';

export interface PeerVisit {
  registry: Registry;
  /** The IDs of the nodes that the caller's certificate stands for. Without one, it may speak as any. */
  certified?: string[];
}

function forbidden(message: MessageName, sender: string, { self }: Topology): Error {
  return badRequest(`The communication graph does not let ${sender} send ${message} to ${self.custodyName}.`);
}

function otherFormat({ registry }: PeerVisit, own: Format, format: Format): Error {
  const name = registry.node.properties.get('operatorName');
  return badRequest(
    `The node ${name} replicates in UDDI ${own}, and this call is in ${format}. Give every node the same configuration.`,
  );
}

function requirePeer({ certified }: PeerVisit, topology: Topology, nodeID: string): Operator {
  const sender = topology.withID(nodeID);
  if (!sender) {
    const reason = `WUR-05005: The node ${nodeID} is not in the configuration of ${topology.self.custodyName}.`;
    throw badRequest(reason, { messageNumber: 'WUR-05005' });
  }
  if (sender === topology.self) {
    throw badRequest(
      `The call reached ${sender.custodyName}, its own sender. A soapReplicationURL leads to the wrong node.`,
    );
  }
  if (certified && !certified.includes(sender.nodeID)) {
    throw badRequest(`The client certificate is not that of ${sender.custodyName}, so it cannot speak as that node.`);
  }
  if (sender.status === 'resigned') throw badRequest(`The node ${sender.custodyName} has resigned.`);
  return sender;
}

function requireSender(visit: PeerVisit, topology: Topology, message: MessageName, nodeID: string): Operator {
  const sender = requirePeer(visit, topology, nodeID);
  if (topology.controls(message) && !topology.allows(message, sender, topology.self)) {
    throw forbidden(message, sender.custodyName, topology);
  }
  return sender;
}

/** For the two messages that do not name their sender. */
function requireAnySender({ registry, certified }: PeerVisit, message: MessageName): Topology {
  const topology = topologyOf(registry.node);
  const candidates = topology.peers.filter(({ nodeID }) => certified?.includes(nodeID) ?? true);
  if (!topology.controls(message) || candidates.some((peer) => topology.allows(message, peer, topology.self))) {
    return topology;
  }
  throw forbidden(message, 'the caller', topology);
}

/** On the wire a supplement is a record like any other, so a caller may have seen it, or may stop at it. */
function asSent(topology: Topology, records: JournalledRecord[], seen: Marks): JournalledRecord[] {
  return records.flatMap((record) => {
    if (!topology.fits(record.changeID)) throw busy('This node has just gone over to v3 records.');
    const [supplement, text] = partsOf(record.text);
    const changeID = { ...record.changeID, originatingUSN: record.changeID.originatingUSN - 1n };
    const before = supplement === undefined || seen.covers(changeID) ? [] : [{ ...record, changeID, text: supplement }];
    return [...before, { ...record, text }];
  });
}

async function getChangeRecords(visit: PeerVisit, request: GetChangeRecords): Promise<string[]> {
  const { db, node, room } = visit.registry;
  const { requestingNode, changesAlreadySeen = [], responseLimitCount, responseLimitVector } = request;
  const topology = journallingTopologyOf(node);
  const peer = requireSender(visit, topology, 'get_changeRecords', requestingNode);
  if (responseLimitCount !== undefined && (responseLimitVector || responseLimitCount < 0)) {
    throw badRequest('Give either a responseLimitCount of 0 or more, or a responseLimitVector.');
  }
  const seen = new Marks(changesAlreadySeen);
  await writePeerMarks(db, peer.nodeID, seen);
  const most = node.properties.get('replication.maxChangeRecordsSentEachTime');
  const unseen = await readUnseenRecords(db, room, seen, Math.min(most, responseLimitCount ?? most));
  // After reading, since a trim may come in between.
  await requireUntrimmed(visit.registry, topology, seen);
  const records = asSent(topology, unseen, seen).slice(0, responseLimitCount);
  // Nothing follows the first record that is not wanted, since it might depend on that one.
  const limits = new Marks(responseLimitVector ?? []);
  const end = records.findIndex(
    ({ changeID: { nodeID, originatingUSN } }) => limits.has(nodeID) && originatingUSN >= limits.of(nodeID),
  );
  return records.slice(0, end < 0 ? undefined : end).map(({ text }) => text);
}

async function getOwnChangeRecords(visit: PeerVisit, request: GetOwnChangeRecords): Promise<string[]> {
  const { db, node, room } = visit.registry;
  const topology = journallingTopologyOf(node);
  const { nodeID } = requirePeer(visit, topology, request.requestingNode);
  const seen = new Marks([{ nodeID, originatingUSN: request.afterUSN }]);
  const most = node.properties.get('replication.maxChangeRecordsSentEachTime');
  const unseen = await readUnseenRecords(db, room, seen, most, nodeID);
  await requireUntrimmed(visit.registry, topology, seen, nodeID);
  return asSent(topology, unseen, seen).map(({ text }) => text);
}

/** The pull happens in the background, in whichever process schedules. */
async function notifyChangeRecordsAvailable(visit: PeerVisit, request: Notification): Promise<DispositionReport> {
  const { db, node } = visit.registry;
  const peer = requireSender(visit, topologyOf(node), 'notify_changeRecordsAvailable', request.notifyingNode);
  await announce(db, 'pull', peer.nodeID);
  return SUCCESS;
}

function doPing(visit: PeerVisit): Promise<string> {
  return Promise.resolve(requireAnySender(visit, 'do_ping').self.nodeID);
}

/** A v3 node's ID is its own from the start, and a configuration is written from the answers. */
function doPingInV3(visit: PeerVisit): Promise<string> {
  const { node } = visit.registry;
  if (configurationOf(node)?.format === 'v3' && findTopology(node)) return doPing(visit);
  return Promise.resolve(toV3Key(node.businessKey));
}

async function getHighWaterMarks(visit: PeerVisit): Promise<ChangeID[]> {
  return requireAnySender(visit, 'get_highWaterMarks').vectorOf(await readMarks(visit.registry.db));
}

/** A node that has gone over to v3 tells a peer that is about to follow where it left v2. */
async function getHighWaterMarksInV2(visit: PeerVisit): Promise<ChangeID[]> {
  const topology = requireAnySender(visit, 'get_highWaterMarks');
  if (topology.format === 'v2') return getHighWaterMarks(visit);
  const left = (await readTrimmedMarks(visit.registry.db)).vector.filter((mark) => !topology.fits(mark));
  if (left.length > 0) return left;
  throw otherFormat(visit, 'v3', 'v2');
}

async function transferCustody(visit: PeerVisit, request: TransferCustody): Promise<DispositionReport> {
  const topology = journallingTopologyOf(visit.registry.node);
  return relinquish(visit.registry, requirePeer(visit, topology, request.recipient.nodeID), request);
}

/** Records are never relayed from one format into the other. */
function inFormat(format: Format, call: Call<PeerVisit>): Call<PeerVisit> {
  return {
    ...call,
    answer(visit, ...rest) {
      const own = configurationOf(visit.registry.node)?.format ?? format;
      if (own === format) return call.answer(visit, ...rest);
      throw otherFormat(visit, own, format);
    },
  };
}

function callsIn(format: Format, ...own: Call<PeerVisit>[]): Call<PeerVisit>[] {
  const messages = MESSAGES_IN[format];
  return [
    bind(messages.get_changeRecords, getChangeRecords),
    bind(messages.notify_changeRecordsAvailable, notifyChangeRecordsAvailable),
    ...own,
    bind(messages.get_ownChangeRecords, getOwnChangeRecords),
  ].map((call) => inFormat(format, call));
}

export const REPLICATION_CALLS: Call<PeerVisit>[] = [
  ...callsIn('v2', bind(MESSAGES_IN.v2.do_ping, doPing)),
  ...callsIn('v3', bind(transfer_custody, transferCustody), bind(MESSAGES_IN.v3.get_highWaterMarks, getHighWaterMarks)),
  bind(MESSAGES_IN.v2.get_highWaterMarks, getHighWaterMarksInV2),
  bind(MESSAGES_IN.v3.do_ping, doPingInV3),
];
