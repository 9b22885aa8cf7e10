/** The uploaded configuration, and this node's place in it. */
import { badRequest, quote, type UddiError } from '../model/errors.js';
import type { Format, ReplicationConfiguration } from '../model/replication.js';
import { Topology } from '../model/topology.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { parseConfiguration } from '../wire/replication/configuration.js';

const parsed = new WeakMap<NodeCache, { text: string; configuration: ReplicationConfiguration }>();

export function configurationOf(node: NodeCache): ReplicationConfiguration | undefined {
  const text = node.replicationConfiguration;
  if (text === null) return undefined;
  if (parsed.get(node)?.text !== text) parsed.set(node, { text, configuration: parseConfiguration(text) });
  return parsed.get(node)?.configuration;
}

export function placeIn(configuration: ReplicationConfiguration, node: NodeCache): Topology | undefined {
  const self = configuration.operators.find(({ custodyName }) => custodyName === node.properties.get('operatorName'));
  return self && new Topology(configuration, self);
}

export function noConfiguration(): UddiError {
  return badRequest(
    'This node has no replication configuration. uddiadmin -uploadReplicationConfiguration gives it one.',
  );
}

export function notListed({ operators, format }: ReplicationConfiguration, node: NodeCache): UddiError {
  const names = operators.map(({ custodyName }) => quote(custodyName)).join(', ') || 'none';
  const own = quote(node.properties.get('operatorName'));
  const place = format === 'v3' ? "node's name" : 'operatorCustodyName';
  return badRequest(
    `This node is not in the replication configuration: its operatorName ${own} is no ${place} there (${names}).`,
  );
}

export function findTopology(node: NodeCache): Topology | undefined {
  const configuration = configurationOf(node);
  return configuration && placeIn(configuration, node);
}

export function topologyOf(node: NodeCache): Topology {
  const configuration = configurationOf(node);
  if (!configuration) throw noConfiguration();
  const topology = placeIn(configuration, node);
  if (!topology) throw notListed(configuration, node);
  return topology;
}

export function isJournalling(node: NodeCache): boolean {
  return node.properties.get('replication.startMaintainingUpdateJournal');
}

/** Undefined unless the journal is on, and in that format. */
export function replicatingIn(format: Format, node: NodeCache): Topology | undefined {
  const topology = isJournalling(node) ? findTopology(node) : undefined;
  return topology?.format === format ? topology : undefined;
}

/** For what cannot be done with the journal off. */
export function journallingTopologyOf(node: NodeCache): Topology {
  const topology = topologyOf(node);
  if (isJournalling(node)) return topology;
  throw badRequest(
    `The node ${topology.self.custodyName} keeps no journal: its replication.startMaintainingUpdateJournal is false.`,
  );
}
