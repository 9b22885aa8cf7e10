/** The uploaded configuration, and this node's place in it. */
import { badRequest, quote, type UddiError } from '../model/errors.js';
import type { ReplicationConfiguration } from '../model/replication.js';
import { Topology } from '../model/topology.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { replicationConfiguration } from '../wire/replication/configuration.js';
import { parseXml } from '../wire/xml.js';

const parsed = new WeakMap<NodeCache, { text: string; configuration: ReplicationConfiguration }>();

export function configurationOf(node: NodeCache): ReplicationConfiguration | undefined {
  const text = node.replicationConfiguration;
  if (text === null) return undefined;
  if (parsed.get(node)?.text !== text) {
    const configuration = replicationConfiguration.read(parseXml(text), { strict: true, keepWhole: 'all' });
    parsed.set(node, { text, configuration });
  }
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

export function notListed({ operators }: ReplicationConfiguration, node: NodeCache): UddiError {
  const names = operators.map(({ custodyName }) => quote(custodyName)).join(', ') || 'none';
  const own = quote(node.properties.get('operatorName'));
  return badRequest(
    `This node is not in the replication configuration: its operatorName ${own} is no operatorCustodyName there (${names}).`,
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

/** For what cannot be done with the journal off. */
export function journallingTopologyOf(node: NodeCache): Topology {
  const topology = topologyOf(node);
  if (isJournalling(node)) return topology;
  throw badRequest(
    `The node ${topology.self.custodyName} keeps no journal: its replication.startMaintainingUpdateJournal is false.`,
  );
}
