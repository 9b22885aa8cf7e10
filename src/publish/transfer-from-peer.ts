/** A publisher presents another node's transfer token (UDDI v3, section 5.4.3). Custody then arrives by replication. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Actor, Registry } from '../context/registry.js';
import { replicatingIn, topologyOf } from '../context/topology.js';
import { spellInV3 } from '../keys/spelling.js';
import { notAllowed, type TransferEntities, type TransferToken } from '../model/custody.js';
import type { EntityRef } from '../model/entities.js';
import { busy, UddiError } from '../model/errors.js';
import type { Operator } from '../model/replication.js';
import { toV2Key } from '../model/v3-keys.js';
import { TransportError } from '../soap/http.js';
import { RemoteFault } from '../soap/outgoing.js';
import { announce } from '../store/database/notifications.js';
import { applyChanges } from '../store/entities/apply.js';
import { userKnownAs } from '../store/entities/custody.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { transfer_custody } from '../wire/replication/messages.js';
import { withinQuota, type Counted } from './quota.js';
import { publisherLocks } from './write.js';

const PATIENCE_MS = 5000;
const ASK_EVERY_MS = 50;

export function issuerOf({ node }: Registry, { nodeID }: TransferToken): Operator {
  const topology = replicatingIn('v3', node);
  const issuer = topology?.activePeers.find((peer) => toV2Key('business', peer.nodeID) === nodeID);
  if (issuer) return issuer;
  const reason = topology
    ? 'That is not one of the nodes of this registry.'
    : 'Without v3 replication, an administrator moves entities between nodes with uddiadmin -transferCustody.';
  throw notAllowed(`The transfer token is from another node, ${nodeID}. ${reason}`);
}

/** A peer's record is never refused for a quota, so the transfer is tried on this node's copies first, and undone. */
async function requireRoom(actor: Actor, entities: EntityRef[], counted: Counted): Promise<void> {
  const undo = new Error('The trial is over.');
  const owner = actor.account.name;
  await actor.registry.db
    .transaction(publisherLocks(actor, { assertions: true }), async (db) => {
      const take = (): Promise<void> =>
        applyChanges(
          db,
          entities.map((entity) => ({ type: 'restamp', entity, owner })),
        );
      await withinQuota(db, [[actor, counted]], take, { arriving: true });
      throw undo;
    })
    .catch((error: unknown) => {
      if (error !== undo) throw error;
    });
}

/** So that the publisher's next call finds the entities theirs. If they take longer, they still arrive. */
async function awaitCustody({ db }: Registry, issuer: Operator, entities: EntityRef[]): Promise<void> {
  await announce(db, 'pull', issuer.nodeID);
  for (const end = performance.now() + PATIENCE_MS; performance.now() < end;) {
    const stewardships = await readStewardships(db, entities);
    if (entities.every((entity) => stewardships.of(entity)?.owner)) return;
    await sleep(ASK_EVERY_MS);
  }
}

function refusalOf({ custodyName }: Operator, error: unknown): unknown {
  if (error instanceof RemoteFault) {
    const code = error.code === 'E_invalidKeyPassed' || error.code === 'E_busy' ? error.code : 'E_transferNotAllowed';
    return new UddiError(code, `The node ${custodyName} refused the transfer. ${error.message}`);
  }
  if (!(error instanceof TransportError)) return error;
  return busy(
    `The node ${custodyName}, which has custody, did not answer. Unless the entities turn up as yours, try again.`,
  );
}

export async function takeFrom(
  issuer: Operator,
  actor: Actor,
  request: TransferEntities,
  entities: EntityRef[],
  counted: Counted,
): Promise<void> {
  const { registry, account } = actor;
  const { db, node, peers } = registry;
  const { authorizedName } = account;
  // The record that brings them names the new owner by that alone.
  if ((await userKnownAs(db, authorizedName)) !== account.name) {
    throw notAllowed(
      `Another user of this node has your authorizedName, ${authorizedName}, and would get the entities.`,
    );
  }
  await requireRoom(actor, entities, counted);
  const { keys } = await spellInV3(db, { keys: entities.map(({ key }) => key) });
  const transferToken = { ...request.transferToken, nodeID: issuer.nodeID };
  const recipient = { authorizedName, nodeID: topologyOf(node).self.nodeID };
  await peers.call(issuer, transfer_custody, { transferToken, keys, recipient }).catch((error: unknown) => {
    throw refusalOf(issuer, error);
  });
  await awaitCustody(registry, issuer, entities);
}
