import {
  nodeKey,
  type ChangeID,
  type Edge,
  type Format,
  type Marks,
  type MessageName,
  type Operator,
  type ReplicationConfiguration,
} from './replication.js';

/** A node to send to, followed by its alternates. */
export type Route = [Operator, ...Operator[]];

/** The replication configuration as one of its nodes sees it. */
export class Topology {
  constructor(
    readonly configuration: ReplicationConfiguration,
    readonly self: Operator,
  ) {}

  get format(): Format {
    return this.configuration.format;
  }

  get peers(): Operator[] {
    return this.configuration.operators.filter((operator) => operator !== this.self);
  }

  /** The peers that have not resigned. */
  get activePeers(): Operator[] {
    return this.peers.filter(({ status }) => status !== 'resigned');
  }

  /** The active peers that this node's records can reach, directly or through others. */
  get audience(): Operator[] {
    const reached = new Set([this.self]);
    for (const source of reached) {
      for (const peer of this.activePeers) if (this.allows('get_changeRecords', peer, source)) reached.add(peer);
    }
    return this.activePeers.filter((peer) => reached.has(peer));
  }

  /** The one node that takes over from one that has resigned, and that grants domains, so that no two do. */
  get heir(): Operator | undefined {
    return this.configuration.operators.find(({ status }) => status === 'normal');
  }

  withID(nodeID: string): Operator | undefined {
    return this.configuration.operators.find((operator) => nodeKey(operator.nodeID) === nodeKey(nodeID));
  }

  named(custodyName: string): Operator | undefined {
    return this.configuration.operators.find((operator) => operator.custodyName === custodyName);
  }

  controls(message: MessageName): boolean {
    return this.configuration.graph?.controlledMessages.includes(message) ?? false;
  }

  /** Where a node may send a message. A node that has resigned sends none, and gets none. */
  routes(message: MessageName, sender = this.self): Route[] {
    if (sender.status === 'resigned') return [];
    const { operators, graph } = this.configuration;
    const leaving = ({ messages, sender: id }: Edge): boolean =>
      messages.includes(message) && this.withID(id) === sender;
    const paths = this.controls(message)
      ? (graph?.edges ?? []).filter(leaving).map(({ receiver, alternates }) => [receiver, ...alternates])
      : operators.map(({ nodeID }) => [nodeID]);
    return paths.flatMap((path): Route[] => {
      const [first, ...others] = path
        .flatMap((nodeID) => this.withID(nodeID) ?? [])
        .filter((receiver) => receiver !== sender && receiver.status !== 'resigned');
      return first ? [[first, ...others]] : [];
    });
  }

  allows(message: MessageName, sender: Operator, receiver: Operator): boolean {
    return this.routes(message, sender).some((route) => route.includes(receiver));
  }

  /** Where the graph leaves notifications free, they still go only to those who can act on them. */
  get notificationRoutes(): Route[] {
    const routes = this.routes('notify_changeRecordsAvailable');
    if (this.controls('notify_changeRecordsAvailable')) return routes;
    return routes.filter(([peer]) => this.allows('get_changeRecords', peer, this.self));
  }

  /** For a moment after a switch to v3, a process can have the old configuration and read the new journal. */
  fits({ nodeID }: ChangeID): boolean {
    return nodeID.startsWith('uddi:') === (this.format === 'v3');
  }

  /** An entry for every configured node, and for any other whose records are in the journal. */
  vectorOf(marks: Marks): ChangeID[] {
    return [
      ...this.configuration.operators.map(({ nodeID }) => ({ nodeID, originatingUSN: marks.of(nodeID) })),
      ...marks.vector.filter((mark) => !this.withID(mark.nodeID) && this.fits(mark)),
    ];
  }
}
