import type { EntityRef } from '../../model/entities.js';
import {
  OPERATOR_STATUSES,
  type ChangeID,
  type Format,
  type Operator,
  type PeerError,
} from '../../model/replication.js';
import { attribute, child, many, optional } from '../fields.js';
import { usn } from '../replication/vocabulary.js';
import { anyText, base64, boolean, enumeration, integer, verbatim } from '../scalars.js';
import { admin, done, entityRef, operation, warnings } from './vocabulary.js';

export interface PeerAddress {
  url: string;
  walletPassword?: string;
}

export interface Correction {
  correction: Buffer;
  newData: Buffer;
}

export interface TransferCustody {
  oldOperator: string;
  operator: string;
  authorizedName: string;
  entities: EntityRef[];
}

export interface TakeOverCustody {
  oldOperator: string;
  user: string;
}

export interface PeerStatus {
  nodeID: string;
  name: string;
  url: string;
  status: Operator['status'];
  /** The records of this node's journal that the peer lacks. Undefined for a peer that does not pull from here. */
  recordsBehind?: number;
  /** Of pulling from the peer. */
  lastSuccess?: string;
  lastError?: PeerError;
  /** As it last presented them. */
  marks: ChangeID[];
}

/** Data flows from the source to the puller. Both are node IDs. */
export interface PullEdge {
  puller: string;
  source: string;
  alternate: boolean;
}

export interface ReplicationStatus {
  name: string;
  /** Undefined until the node finds itself in a configuration. */
  nodeID?: string;
  /** What a v3 configuration must call this node. */
  v3NodeID?: string;
  serialNumber?: bigint;
  format?: Format;
  journalling: boolean;
  lastLocalUSN: bigint;
  marks: ChangeID[];
  peers: PeerStatus[];
  edges: PullEdge[];
  warnings: string[];
}

const nodeID = attribute('nodeID', anyText);
const marks = many(admin.struct<ChangeID>('mark', { nodeID, originatingUSN: attribute('usn', usn) }));
const xmlDocument = admin.simple('xmlDocument', verbatim);
const walletPassword = child(admin.simple('walletPassword', verbatim));
const peerAddress = { url: attribute('url', anyText), walletPassword: optional(walletPassword) };

const peerError = admin.struct<PeerError>('lastError', {
  time: attribute('time', anyText),
  messageNumber: optional(attribute('messageNumber', anyText)),
  message: attribute('message', anyText),
  advice: attribute('advice', anyText),
});

const peer = admin.struct<PeerStatus>('peer', {
  nodeID,
  name: attribute('name', anyText),
  url: attribute('url', anyText),
  status: attribute('status', enumeration(OPERATOR_STATUSES)),
  recordsBehind: optional(attribute('recordsBehind', integer)),
  lastSuccess: optional(attribute('lastSuccess', anyText)),
  lastError: optional(child(peerError)),
  marks,
});

const pullEdge = admin.struct<PullEdge>('pullEdge', {
  puller: attribute('puller', anyText),
  source: attribute('source', anyText),
  alternate: attribute('alternate', boolean),
});

const replicationStatus = admin.struct<ReplicationStatus>('replicationStatus', {
  name: attribute('name', anyText),
  nodeID: optional(nodeID),
  serialNumber: optional(attribute('serialNumber', usn)),
  format: optional(attribute('format', enumeration(['v2', 'v3']))),
  v3NodeID: optional(attribute('v3NodeID', anyText)),
  journalling: attribute('journalling', boolean),
  lastLocalUSN: attribute('lastLocalUSN', usn),
  marks,
  peers: many(peer),
  edges: many(pullEdge),
  warnings,
});

export const upload_replicationConfiguration = operation<{ file: Buffer }>('upload_replicationConfiguration', done, {
  file: child(admin.simple('configurationFile', base64)),
});

export const download_replicationConfiguration = operation('download_replicationConfiguration', xmlDocument, {});

export const ping_peer = operation<PeerAddress, string>('ping_peer', admin.simple('peerNodeID', anyText), peerAddress);

export const get_peerMarks = operation<PeerAddress, ChangeID[]>(
  'get_peerMarks',
  admin.wrapper('peerMarks', marks),
  peerAddress,
);

export const get_changeRecord = operation<{ localUSN: bigint }, string>('get_changeRecord', xmlDocument, {
  localUSN: attribute('localUSN', usn),
});

export const correct_changeRecord = operation<Correction>('correct_changeRecord', done, {
  correction: child(admin.simple('correctionFile', base64)),
  newData: child(admin.simple('newDataFile', base64)),
});

export const transfer_custody = operation<TransferCustody>('transfer_custody', done, {
  oldOperator: attribute('oldOperator', anyText),
  operator: attribute('newOperator', anyText),
  authorizedName: attribute('newAuthorizedName', anyText),
  entities: many(entityRef),
});

export const take_overCustody = operation<TakeOverCustody>('take_overCustody', done, {
  oldOperator: attribute('oldOperator', anyText),
  user: attribute('user', anyText),
});

export const set_walletPassword = operation<{ walletPassword: string }>('set_walletPassword', done, { walletPassword });

export const get_replicationStatus = operation('get_replicationStatus', replicationStatus, {});

export const resume_publishing = operation('resume_publishing', done, {});

export const trim_journal = operation('trim_journal', done, {});
