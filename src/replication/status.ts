import { messageOf } from '../model/errors.js';
import type { Operator } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Registry } from '../context/registry.js';
import { displayUrl } from '../soap/http.js';
import type { Queryable } from '../store/database/database.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { countUnseenRecords, readLastLocalUsn, readMarks } from '../store/journal/journal.js';
import { readPeer } from '../store/journal/peers.js';
import type { PeerStatus, PullEdge, ReplicationStatus } from '../wire/admin/replication.js';
import { isUnasked } from './pull.js';
import { findTopology, isJournalling, journallingTopologyOf } from '../context/topology.js';
import { toV3Key } from '../model/v3-keys.js';

function warningsOf({ node, peers }: Registry): string[] {
  try {
    const { self } = journallingTopologyOf(node);
    return [
      self.status === 'resigned' && 'This node has resigned, so it neither pulls nor notifies.',
      node.properties.get('scheduler.status') === '0' &&
        'scheduler.status is 0, so this node neither pulls nor notifies.',
      node.restoredAtUsn !== null &&
        'This node was restored, and takes no changes until it has pulled from every peer. If one is gone for good, use uddiadmin -resumePublishing.',
      peers.wallet.obstacle,
    ].filter((warning) => typeof warning === 'string');
  } catch (error) {
    return [messageOf(error)];
  }
}

export async function unaskedWarnings(db: Queryable, node: NodeCache, topology: Topology): Promise<string[]> {
  const names: string[] = [];
  for (const peer of isJournalling(node) ? topology.audience : []) {
    if (await isUnasked(db, topology, peer)) names.push(peer.custodyName);
  }
  if (names.length === 0) return [];
  return [
    `Not yet asked whether they hold records of this node from before its last start or restore: ${names.join(', ')}. That matters only if the database is an old copy.`,
  ];
}

async function statusOf({ db }: Registry, topology: Topology, peer: Operator): Promise<PeerStatus> {
  const { nodeID, custodyName, url, status } = peer;
  const { marks, lastSuccess, lastError } = await readPeer(db, nodeID);
  const pullsFromHere = topology.allows('get_changeRecords', peer, topology.self);
  return {
    nodeID,
    name: custodyName,
    url: displayUrl(url),
    status,
    recordsBehind: pullsFromHere ? await countUnseenRecords(db, marks, nodeID) : undefined,
    lastSuccess,
    lastError: topology.allows('get_changeRecords', topology.self, peer) ? lastError : undefined,
    marks: pullsFromHere ? topology.vectorOf(marks) : [],
  };
}

function edgesOf(topology: Topology): PullEdge[] {
  return topology.configuration.operators.flatMap((puller) =>
    topology
      .routes('get_changeRecords', puller)
      .flatMap((route) =>
        route.map(({ nodeID }, index) => ({ puller: puller.nodeID, source: nodeID, alternate: index > 0 })),
      ),
  );
}

export async function readReplicationStatus(registry: Registry): Promise<ReplicationStatus> {
  const { db, node } = registry;
  const topology = findTopology(node);
  const peers: PeerStatus[] = [];
  if (topology) for (const peer of topology.peers) peers.push(await statusOf(registry, topology, peer));
  return {
    name: node.properties.get('operatorName'),
    nodeID: topology?.self.nodeID,
    serialNumber: topology?.configuration.serialNumber,
    format: topology?.format,
    v3NodeID: toV3Key(node.businessKey),
    journalling: isJournalling(node),
    lastLocalUSN: await readLastLocalUsn(db),
    marks: topology?.vectorOf(await readMarks(db)) ?? [],
    peers,
    edges: topology ? edgesOf(topology) : [],
    warnings: [...warningsOf(registry), ...(topology ? await unaskedWarnings(db, node, topology) : [])],
  };
}
