/** The structures of UDDI replication, whichever version's records carry them. */
import type { Delete, Hide, NewData, SidedAssertion, Transfer } from './changes.js';
import type { Contact, EntityRef } from './entities.js';

export interface ChangeID {
  nodeID: string;
  originatingUSN: bigint;
}

/** A node's note to itself, for after a restore: a record shows an authorizedName, but not the user behind it. */
export interface Ownership {
  user: string;
  entities: EntityRef[];
}

export interface NewDataPayload extends Omit<NewData, 'owner' | 'isNew'> {
  /** The entity is as its custodian stores it, to the last detail. */
  exact?: true;
}

export type Payload =
  /** A `handover` is an entity as it stood at a lost transfer, and then that transfer, all under the transfer's ID. */
  | { type: 'null'; ownership?: Ownership; handover?: ChangeRecord[] }
  | NewDataPayload
  | Delete
  | Hide
  /** `toSignatures` are given where the two sides differ in theirs. */
  | ({ type: 'assert'; toSignatures?: string[] } & SidedAssertion)
  | ({ type: 'retract' } & SidedAssertion)
  /** Another vendor's v3 transfer brings the entity's `content` too. */
  | (Omit<Transfer, 'owner'> & { content?: NewDataPayload })
  | { type: 'acknowledgement'; changeID: ChangeID }
  /** `record` is the XML of the record as it should have been. */
  | { type: 'correction'; changeID: ChangeID; record: string };

export interface ChangeRecord {
  acknowledgementRequested: boolean;
  changeID: ChangeID;
  payload: Payload;
}

export const OPERATOR_STATUSES = ['new', 'normal', 'resigned'] as const;

export interface Operator {
  nodeID: string;
  status: (typeof OPERATOR_STATUSES)[number];
  contacts: Contact[];
  custodyName: string;
  url: string;
  certIssuerName: string;
  certSubjectName: string;
  /** X.509, in DER. */
  certificates: Buffer[];
}

export const MESSAGES = [
  'get_changeRecords',
  'notify_changeRecordsAvailable',
  'do_ping',
  'get_highWaterMarks',
] as const;
export type MessageName = (typeof MESSAGES)[number];

export interface Edge {
  messages: string[];
  sender: string;
  receiver: string;
  alternates: string[];
}

export interface CommunicationGraph {
  nodes: string[];
  controlledMessages: string[];
  edges: Edge[];
}

/** The version of UDDI in whose records and messages a whole registry replicates. */
export type Format = 'v2' | 'v3';

export interface ReplicationConfiguration {
  format: Format;
  serialNumber: bigint;
  timeOfConfigurationUpdate: string;
  registryContact: Contact;
  operators: Operator[];
  graph?: CommunicationGraph;
  /** Both in hours. */
  maximumTimeToSyncRegistry?: number;
  maximumTimeToGetChanges: number;
}

/** Node IDs are UUIDs or v3 keys, so their case does not matter. */
export function nodeKey(nodeID: string): string {
  return nodeID.toLowerCase();
}

/** For each originating node, the last USN seen. A node that is not listed has the mark 0. */
export class Marks {
  private readonly usns: Map<string, bigint>;

  constructor(vector: ChangeID[]) {
    this.usns = new Map(vector.map(({ nodeID, originatingUSN }) => [nodeKey(nodeID), originatingUSN]));
  }

  get vector(): ChangeID[] {
    return [...this.usns].map(([nodeID, originatingUSN]) => ({ nodeID, originatingUSN }));
  }

  has(nodeID: string): boolean {
    return this.usns.has(nodeKey(nodeID));
  }

  of(nodeID: string): bigint {
    return this.usns.get(nodeKey(nodeID)) ?? 0n;
  }

  covers({ nodeID, originatingUSN }: ChangeID): boolean {
    return originatingUSN <= this.of(nodeID);
  }

  set({ nodeID, originatingUSN }: ChangeID): void {
    this.usns.set(nodeKey(nodeID), originatingUSN);
  }
}

/** Why pulling from a peer fails. */
export interface PeerError {
  time: string;
  message: string;
  messageNumber?: string;
  advice: string;
}
