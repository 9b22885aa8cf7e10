import { badRequest } from '../../model/errors.js';
import { nodeKey, type ReplicationConfiguration } from '../../model/replication.js';
import type { Actor, Registry } from '../../context/registry.js';
import { checkConfiguration } from '../../replication/check-configuration.js';
import {
  configurationOf,
  isJournalling,
  noConfiguration,
  notListed,
  placeIn,
  topologyOf,
} from '../../replication/topology.js';
import { readMarks } from '../../store/journal/journal.js';
import { writeReplicationConfiguration } from '../../store/node/node.js';
import type { Queryable } from '../../store/database/database.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { replicationConfiguration, writeConfiguration } from '../../wire/replication/configuration.js';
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

export function uploadReplicationConfiguration(actor: Actor, { file }: { file: Buffer }): Promise<Done> {
  return administer(actor, { name: 'upload_replicationConfiguration' }, async ({ db }) => {
    const { node } = actor.registry;
    const [old, next] = [
      configurationOf(node),
      readFile('replication configuration', file, [replicationConfiguration]),
    ];
    const serialNumber = next.serialNumber.toString();
    checkConfiguration(next);
    if (old && next.serialNumber <= old.serialNumber) {
      throw badRequest(
        `The serialNumber must rise: it is ${serialNumber}, and the stored one is ${old.serialNumber.toString()}.`,
      );
    }
    if (isJournalling(node)) requireSameSelf(actor.registry, next);
    const warnings = old ? await checkOriginators(db, old, next) : [];
    await writeReplicationConfiguration(db, writeConfiguration(next));
    const self = placeIn(next, node)?.self;
    if (self) return done(`The configuration ${serialNumber} is stored. This node is ${self.nodeID}.`, ...warnings);
    const advice = `${notListed(next, node).message} Set operatorName before switching the journal on.`;
    return done(`The configuration ${serialNumber} is stored.`, advice, ...warnings);
  });
}

export function downloadReplicationConfiguration({ registry }: Actor): Promise<string> {
  const text = registry.node.replicationConfiguration;
  return text === null ? Promise.reject(noConfiguration()) : Promise.resolve(text);
}
