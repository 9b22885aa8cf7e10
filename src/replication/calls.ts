/** The calls that peers make. */
import { badRequest } from '../model/errors.js';
import { SUCCESS, type DispositionReport } from '../model/messages.js';
import { Marks, type ChangeID, type MessageName, type Operator } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import { bind, type Call } from '../soap/calls.js';
import { readMarks, readUnseenRecords } from '../store/journal/journal.js';
import { announce } from '../store/database/notifications.js';
import { writePeerMarks } from '../store/journal/peers.js';
import * as messages from '../wire/replication/messages.js';
import { journallingTopologyOf, topologyOf } from './topology.js';

export interface PeerVisit {
  registry: Registry;
  /** The IDs of the nodes that the caller's certificate stands for. Without one, it may speak as any. */
  certified?: string[];
}

function forbidden(message: MessageName, sender: string, { self }: Topology): Error {
  return badRequest(`The communication graph does not let ${sender} send ${message} to ${self.custodyName}.`);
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

async function getChangeRecords(visit: PeerVisit, request: messages.GetChangeRecords): Promise<string[]> {
  const { db, node, room } = visit.registry;
  const { requestingNode, changesAlreadySeen = [], responseLimitCount, responseLimitVector } = request;
  const peer = requireSender(visit, journallingTopologyOf(node), 'get_changeRecords', requestingNode);
  if (responseLimitCount !== undefined && (responseLimitVector || responseLimitCount < 0)) {
    throw badRequest('Give either a responseLimitCount of 0 or more, or a responseLimitVector.');
  }
  const seen = new Marks(changesAlreadySeen);
  await writePeerMarks(db, peer.nodeID, seen);
  const most = node.properties.get('replication.maxChangeRecordsSentEachTime');
  const records = await readUnseenRecords(db, room, seen, Math.min(most, responseLimitCount ?? most));
  // Nothing follows the first record that is not wanted, since it might depend on that one.
  const limits = new Marks(responseLimitVector ?? []);
  const end = records.findIndex(
    ({ changeID: { nodeID, originatingUSN } }) => limits.has(nodeID) && originatingUSN >= limits.of(nodeID),
  );
  return records.slice(0, end < 0 ? undefined : end).map(({ text }) => text);
}

async function getOwnChangeRecords(visit: PeerVisit, request: messages.GetOwnChangeRecords): Promise<string[]> {
  const { db, node, room } = visit.registry;
  const { nodeID } = requirePeer(visit, journallingTopologyOf(node), request.requestingNode);
  const seen = new Marks([{ nodeID, originatingUSN: request.afterUSN }]);
  const most = node.properties.get('replication.maxChangeRecordsSentEachTime');
  return (await readUnseenRecords(db, room, seen, most, nodeID)).map(({ text }) => text);
}

/** The pull happens in the background, in whichever process schedules. */
async function notifyChangeRecordsAvailable(
  visit: PeerVisit,
  request: messages.Notification,
): Promise<DispositionReport> {
  const { db, node } = visit.registry;
  const peer = requireSender(visit, topologyOf(node), 'notify_changeRecordsAvailable', request.notifyingNode);
  await announce(db, 'pull', peer.nodeID);
  return SUCCESS;
}

function doPing(visit: PeerVisit): Promise<string> {
  return Promise.resolve(requireAnySender(visit, 'do_ping').self.nodeID);
}

async function getHighWaterMarks(visit: PeerVisit): Promise<ChangeID[]> {
  return requireAnySender(visit, 'get_highWaterMarks').vectorOf(await readMarks(visit.registry.db));
}

export const REPLICATION_CALLS: Call<PeerVisit>[] = [
  bind(messages.get_changeRecords, getChangeRecords),
  bind(messages.notify_changeRecordsAvailable, notifyChangeRecordsAvailable),
  bind(messages.do_ping, doPing),
  bind(messages.get_highWaterMarks, getHighWaterMarks),
  bind(messages.get_ownChangeRecords, getOwnChangeRecords),
];
