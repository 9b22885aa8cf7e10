import type { ChangeID } from '../../../src/model/replication.js';
import type { PeerStatus, ReplicationStatus } from '../../../src/wire/admin/replication.js';
import { printable, table } from '../../terminal.js';

function section(heading: string, facts: Record<string, string | number | undefined>): string {
  const rows = Object.entries(facts).flatMap(([label, value]) =>
    value === undefined || value === '' ? [] : [[`  ${label}`, value]],
  );
  return `${printable(heading)}\n${table(rows)}`;
}

export function describeStatus(status: ReplicationStatus): string {
  const names = new Map([status, ...status.peers].map(({ nodeID, name }) => [nodeID, name]));
  const marksIn = (marks: ChangeID[]): string =>
    marks.map(({ nodeID, originatingUSN }) => `${names.get(nodeID) ?? nodeID}=${originatingUSN.toString()}`).join(' ');
  const isSource = ({ nodeID }: PeerStatus): boolean =>
    status.edges.some(({ puller, source }) => puller === status.nodeID && source === nodeID);

  const own = section(`${status.name} (this node)`, {
    'node ID': status.nodeID,
    'node ID in v3': status.format === 'v3' ? undefined : status.v3NodeID,
    records: status.format && `UDDI ${status.format}`,
    configuration: status.serialNumber?.toString(),
    journal: `${status.journalling ? 'on' : 'off'}, last local USN ${status.lastLocalUSN.toString()}`,
    marks: marksIn(status.marks),
  });
  const peers = status.peers.map((peer) =>
    section(`${peer.name} (${peer.status})`, {
      'node ID': peer.nodeID,
      URL: peer.url,
      marks: marksIn(peer.marks),
      'records behind': peer.recordsBehind ?? 'unknown: it does not pull from this node',
      'last success': isSource(peer) ? (peer.lastSuccess ?? 'never') : 'none: this node does not pull from it',
      'last error': peer.lastError && `${peer.lastError.time} ${peer.lastError.message}`,
      'what to do': peer.lastError?.advice,
    }),
  );
  return [own, ...peers].join('\n\n');
}
