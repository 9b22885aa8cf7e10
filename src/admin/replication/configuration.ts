import { badRequest } from '../../model/errors.js';
import { nodeKey, type ReplicationConfiguration } from '../../model/replication.js';
import type { Actor, Registry } from '../../context/registry.js';
import { checkConfiguration } from '../../replication/check-configuration.js';
import {
  configurationOf,
  findTopology,
  isJournalling,
  noConfiguration,
  notListed,
  placeIn,
  replicatingIn,
  topologyOf,
} from '../../context/topology.js';
import { isNamed, toV2Key } from '../../model/v3-keys.js';
import type { Write } from '../../publish/write.js';
import { requireOwnID } from '../../replication/start-journal.js';
import { askStandings, type Standing } from '../../replication/switch-checks.js';
import { switchToV3 } from '../../replication/switch-to-v3.js';
import { readMarks } from '../../store/journal/journal.js';
import { writeReplicationConfiguration } from '../../store/node/node.js';
import type { Queryable } from '../../store/database/database.js';
import { insertKeyNames } from '../../store/entities/key-names.js';
import { clearJournal } from '../../store/journal/trim.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { CONFIGURATIONS, writeConfiguration } from '../../wire/replication/configuration.js';
import { administer, done } from '../administer.js';
import { readFile } from './files.js';

function requireSameSelf({ node }: Registry, next: ReplicationConfiguration): void {
  const self = placeIn(next, node)?.self;
  if (!self) throw notListed(next, node);
  const { nodeID } = topologyOf(node).self;
  if (nodeKey(self.nodeID) === nodeKey(nodeID)) return;
  throw badRequest(`The journal is on, so this node's operatorNodeID must stay ${nodeID}.`);
}

/** Custody goes by name, so a node that has originated records keeps its name, and should keep its entry. */
async function checkOriginators(
  db: Queryable,
  old: ReplicationConfiguration,
  next: ReplicationConfiguration,
): Promise<string[]> {
  const marks = await readMarks(db);
  return old.operators
    .filter(({ nodeID }) => marks.has(nodeID))
    .flatMap(({ nodeID, custodyName }) => {
      const kept = next.operators.find((operator) => nodeKey(operator.nodeID) === nodeKey(nodeID));
      if (!kept) return `${custodyName} is left out, so a new node would refuse its records. List it as resigned.`;
      if (kept.custodyName === custodyName) return [];
      throw badRequest(
        `The node ${nodeID} has originated records, so its operatorCustodyName must stay ${custodyName}.`,
      );
    });
}

/** A journal holds records of one format. Returns warnings. */
async function changeFormat(write: Write, next: ReplicationConfiguration, standings: Standing[]): Promise<string[]> {
  const { node } = write.view;
  if (!isJournalling(node)) {
    const held = (await readMarks(write.db)).vector.length > 0;
    const kept = findTopology(node)?.activePeers.find(({ custodyName }) => placeIn(next, node)?.named(custodyName));
    if (held && kept && next.format === 'v3') {
      throw badRequest(
        `Switch the journal on before going over to v3. It may hold deletes and transfers that ${kept.custodyName} has yet to get.`,
      );
    }
    await clearJournal(write.db);
    return held ? [`The journal's records are removed, since they were not in UDDI ${next.format}.`] : [];
  }
  if (next.format === 'v2') {
    throw badRequest('This node replicates in UDDI v3, and v2 records cannot carry all that it may hold.');
  }
  const topology = placeIn(next, node);
  if (!topology) throw notListed(next, node);
  await switchToV3(write, topologyOf(node), topology, standings);
  return [
    'This node now replicates in UDDI v3, with the nodes that have this configuration. Once all have, take new backups.',
  ];
}

/** An operationalInfo shows them, whether or not the nodes' businesses are here. */
export function keepNamedIDs(db: Queryable, { format, operators }: ReplicationConfiguration): Promise<void> {
  const named = operators.map(({ nodeID }) => nodeID).filter((nodeID) => format === 'v3' && isNamed(nodeID));
  return insertKeyNames(db, new Map(named.map((nodeID) => [toV2Key('business', nodeID), nodeID])));
}

export function uploadReplicationConfiguration(actor: Actor, { file }: { file: Buffer }): Promise<Done> {
  const read = (): ReplicationConfiguration =>
    readFile('replication configuration', file, Object.values(CONFIGURATIONS));
  let standings: Standing[] = [];
  const askPeers = async (): Promise<void> => {
    await actor.registry.node.refresh();
    const old = replicatingIn('v2', actor.registry.node);
    if (old && read().format === 'v3') standings = await askStandings(actor.registry, old);
  };
  const store = async (write: Write): Promise<Done> => {
    const { db } = write;
    const { node } = actor.registry;
    const [old, next] = [configurationOf(node), read()];
    const serialNumber = next.serialNumber.toString();
    checkConfiguration(next);
    const sameFormat = old?.format === next.format;
    if (sameFormat && next.serialNumber <= old.serialNumber) {
      throw badRequest(
        `The serialNumber must rise: it is ${serialNumber}, and the stored one is ${old.serialNumber.toString()}.`,
      );
    }
    const topology = placeIn(next, node);
    if (topology) requireOwnID(topology, node);
    if (sameFormat && isJournalling(node)) requireSameSelf(actor.registry, next);
    const warnings = sameFormat
      ? await checkOriginators(db, old, next)
      : old
        ? await changeFormat(write, next, standings)
        : [];
    await writeReplicationConfiguration(db, writeConfiguration(next));
    await keepNamedIDs(db, next);
    const self = topology?.self;
    if (self) return done(`The configuration ${serialNumber} is stored. This node is ${self.nodeID}.`, ...warnings);
    const advice = `${notListed(next, node).message} Set operatorName before switching the journal on.`;
    return done(`The configuration ${serialNumber} is stored.`, advice, ...warnings);
  };
  return administer(actor, { name: 'upload_replicationConfiguration' }, store, askPeers);
}

export function downloadReplicationConfiguration({ registry }: Actor): Promise<string> {
  const text = registry.node.replicationConfiguration;
  return text === null ? Promise.reject(noConfiguration()) : Promise.resolve(text);
}
