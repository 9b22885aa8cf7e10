import { isTopLevel } from '../../model/entity-tree.js';
import { badRequest, quote } from '../../model/errors.js';
import { requireCustody } from '../../publish/ownership.js';
import type { Actor } from '../../context/registry.js';
import { backfill } from '../../replication/backfill.js';
import { NO_TRANSFERABLE } from '../../replication/custody.js';
import { journalOf } from '../../replication/journal.js';
import { finishRecovery } from '../../replication/recovery.js';
import { unaskedWarnings } from '../../replication/status.js';
import { requireNoSwitch } from '../../replication/switch-checks.js';
import { journallingTopologyOf } from '../../context/topology.js';
import { nextInstant } from '../../store/entities/rows.js';
import { readStewardships } from '../../store/entities/stewardship.js';
import type { TransferCustody } from '../../wire/admin/replication.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { administer, checkName, done } from '../administer.js';

export function transferCustody(actor: Actor, request: TransferCustody): Promise<Done> {
  const { oldOperator, operator, authorizedName, entities } = request;
  const keys = entities.map(({ key }) => key);
  const action = { name: 'transfer_custody', keys, detail: `to ${authorizedName} at ${operator}` };
  return administer(actor, action, async (write) => {
    const { node } = actor.registry;
    if (entities.length === 0 || !entities.every(isTopLevel)) {
      const message = `${NO_TRANSFERABLE}: A custody transfer names businesses or tModels, and nothing else.`;
      throw badRequest(message, { messageNumber: NO_TRANSFERABLE });
    }
    const topology = journallingTopologyOf(node);
    if (oldOperator !== topology.self.custodyName) {
      throw badRequest(
        `The old custodian makes a transfer, and this node is ${topology.self.custodyName}, not ${quote(oldOperator)}.`,
      );
    }
    const takers = topology.activePeers.map(({ custodyName }) => custodyName);
    if (!takers.includes(operator)) {
      throw badRequest(
        `${quote(operator)} is not one of the nodes that can take custody (${takers.join(', ') || 'none'}).`,
      );
    }
    checkName('authorizedName', authorizedName);
    if (keys.includes(node.businessKey)) {
      throw badRequest(`The business ${node.businessKey} stands for this node, and stays here.`);
    }
    const stewardships = await readStewardships(write.db, entities);
    for (const entity of entities) requireCustody(stewardships, entity);
    await requireNoSwitch(write.db, topology);
    const warnings = await unaskedWarnings(write.db, node, topology);
    await write.apply([{ type: 'transfer', ...request, owner: null, updatedAt: nextInstant() }]);
    return done(`Custody of ${keys.join(', ')} passes to ${authorizedName} at ${operator}.`, ...warnings);
  });
}

/** For a restored node with a peer that will not come back soon. */
export function resumePublishing(actor: Actor): Promise<Done> {
  return administer(actor, { name: 'resume_publishing' }, async (write) => {
    if (actor.registry.node.restoredAtUsn === null) throw badRequest('This node is not waiting for its peers.');
    await finishRecovery(write);
    const journal = journalOf(write);
    if (journal) await backfill(write.db, journal);
    const warning = 'A record of this node that only an unreachable peer has comes back when that peer does.';
    return done('This node takes changes again, and has journalled all that it holds anew.', warning);
  });
}
