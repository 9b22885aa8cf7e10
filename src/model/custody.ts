/** The messages by which one publisher hands entities to another (UDDI v3, section 5.4). */
import type { EntityRef } from './entities.js';
import { UddiError } from './errors.js';
import type { AuthInfo, DispositionReport, Exchange, Keys } from './messages.js';

export interface TransferToken {
  nodeID: string;
  /** For the holder's information. The node goes by its own record. */
  expirationTime: string;
  opaqueToken: Buffer;
}

export interface TransferEntities extends Keys {
  transferToken: TransferToken;
}

/** What the recipient's node asks of the node that issued the token. */
export interface TransferCustody extends TransferEntities {
  recipient: { authorizedName: string; nodeID: string };
}

/** It has one of the two. */
export type DiscardTransferToken = Partial<TransferEntities>;

/** Their keys are those of businesses and tModels alike. */
export interface CustodyApi {
  get_transferToken: Exchange<AuthInfo & Keys, TransferToken>;
  transfer_entities: Exchange<AuthInfo & TransferEntities, DispositionReport>;
  discard_transferToken: Exchange<AuthInfo & DiscardTransferToken, DispositionReport>;
}

/** What a token stands for. */
export interface Offer {
  owner: string;
  expirationTime: string;
  expired: boolean;
  entities: EntityRef[];
}

export function notAllowed(message: string): UddiError {
  return new UddiError('E_transferNotAllowed', message);
}
