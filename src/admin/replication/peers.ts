/** Calls that an administrator has this node make, and the wallet that they may need. */
import { existsSync } from 'node:fs';
import { badRequest, messageOf, quote } from '../../model/errors.js';
import type { ChangeID, Format, MessageName, Operator } from '../../model/replication.js';
import { httpUrl } from '../../model/value-types.js';
import type { Actor } from '../../context/registry.js';
import { configurationOf, findTopology } from '../../context/topology.js';
import { displayUrl, TransportError } from '../../soap/http.js';
import { RemoteFault } from '../../soap/outgoing.js';
import type { PeerAddress } from '../../wire/admin/replication.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import type { Operation } from '../../wire/operations.js';
import { MESSAGES_IN } from '../../wire/replication/messages.js';
import { done } from '../administer.js';

async function ask<Reply>(
  { registry: { node, peers } }: Actor,
  { url, walletPassword }: PeerAddress,
  message: MessageName,
  operation: Operation<object, Reply>,
): Promise<Reply> {
  if (httpUrl.parse(url) === undefined) throw badRequest(`${quote(displayUrl(url))} is not ${httpUrl.allowed}.`);
  const topology = findTopology(node);
  const listedBy = (part: 'href' | 'origin'): Operator | undefined =>
    configurationOf(node)?.operators.find((operator) => new URL(operator.url)[part] === new URL(url)[part]);
  const peer = listedBy('href');
  if (peer && topology?.controls(message) && !topology.allows(message, topology.self, peer)) {
    throw badRequest(`The communication graph does not let this node send ${message} to ${peer.custodyName}.`);
  }
  return peers
    .call(peer ?? { url, certificates: listedBy('origin')?.certificates ?? [] }, operation, {}, { walletPassword })
    .catch((error: unknown) => {
      if (error instanceof RemoteFault) throw badRequest(`${displayUrl(url)} answered ${error.code}: ${error.message}`);
      throw error instanceof TransportError ? badRequest(messageOf(error)) : error;
    });
}

function formatAt({ registry }: Actor): Format {
  return configurationOf(registry.node)?.format ?? 'v2';
}

export function pingPeer(actor: Actor, address: PeerAddress): Promise<string> {
  return ask(actor, address, 'do_ping', MESSAGES_IN[formatAt(actor)].do_ping);
}

export function getPeerMarks(actor: Actor, address: PeerAddress): Promise<ChangeID[]> {
  return ask(actor, address, 'get_highWaterMarks', MESSAGES_IN[formatAt(actor)].get_highWaterMarks);
}

export function setWalletPassword({ registry }: Actor, { walletPassword }: { walletPassword: string }): Promise<Done> {
  const { wallet } = registry.peers;
  const present = existsSync(wallet.path);
  if (present) wallet.open(walletPassword);
  wallet.password = walletPassword;
  const warnings = present ? [] : [`There is no wallet at ${wallet.path} yet, so the password could not be checked.`];
  return Promise.resolve(done('The wallet password is set, until this process stops.', ...warnings));
}
