/** Gives entities to a publisher of another node, who has presented this node's transfer token there. */
import type { Registry } from '../context/registry.js';
import { refusalInV3 } from '../keys/spelling.js';
import { notAllowed, type TransferCustody } from '../model/custody.js';
import { SUCCESS, type DispositionReport } from '../model/messages.js';
import type { Operator } from '../model/replication.js';
import { parseV3Key, toV2Key } from '../model/v3-keys.js';
import { offerFor, useToken } from '../publish/transfer.js';
import { writing } from '../publish/write.js';
import type { Lock } from '../store/database/locks.js';
import { nextInstant } from '../store/entities/rows.js';
import { entryOf } from './receive.js';

async function transfer(registry: Registry, peer: Operator, request: TransferCustody): Promise<void> {
  const { node } = registry;
  const { nodeID, opaqueToken } = request.transferToken;
  const { authorizedName } = request.recipient;
  if (toV2Key('business', parseV3Key('business', nodeID)) !== node.businessKey) {
    throw notAllowed(`The transfer token is from another node, ${nodeID}.`);
  }
  const keys = request.keys.map((key) => toV2Key('business', parseV3Key(undefined, key)));
  const { owner, entities } = await offerFor(registry, opaqueToken, keys);
  if (keys.includes(node.businessKey)) {
    throw notAllowed(`The business ${node.businessKey} stands for its node, and stays there.`);
  }
  const entry = { ...entryOf(peer), action: 'transfer_custody', detail: `to ${authorizedName} at ${peer.custodyName}` };
  const locks: Lock[] = [{ on: 'registry', shared: true }, { on: 'publisher', name: owner }, { on: 'assertions' }];
  await writing(registry, [entry], locks, async (write) => {
    await useToken(write.db, opaqueToken);
    const names = { oldOperator: node.properties.get('operatorName'), operator: peer.custodyName, authorizedName };
    await write.apply([{ type: 'transfer', entities, ...names, owner: null, updatedAt: nextInstant() }]);
  });
}

export async function relinquish(
  registry: Registry,
  peer: Operator,
  request: TransferCustody,
): Promise<DispositionReport> {
  await transfer(registry, peer, request).catch(async (error: unknown) => {
    throw await refusalInV3(registry.db, error);
  });
  return SUCCESS;
}
