import { UddiError } from '../model/errors.js';
import { TransportError } from '../soap/http.js';
import { RemoteFault } from '../soap/outgoing.js';
import { BadRecord, OUT_OF_ORDER, OVERTAKING, UNKNOWN_ORIGIN } from './bad-record.js';
import { trimmedUpTo } from './trimmed.js';

const ON_TRANSPORT: Record<TransportError['reason'], string> = {
  connection: 'Check that the peer is running, and that its soapReplicationURL can be reached from here.',
  certificate:
    "Add the peer's certificate to the configuration, or its CA to UDDI_REPLICATION_CA. It must name the host in the URL.",
  timeout: 'Check the peer and the network, or raise replication.soapRequestTimeout.',
  status: "Check the peer's soapReplicationURL, and that it accepts this node's credentials.",
  garbled: 'Check that the soapReplicationURL is that of a UDDI replication endpoint.',
};

const ON_RECORD: Record<string, string> = {
  [UNKNOWN_ORIGIN]: 'Upload a configuration that lists that node. One that has left stays in it as resigned.',
  [OUT_OF_ORDER]: "The peer must send each node's records in the order of their USNs. Tell its operator.",
  [OVERTAKING]:
    'This ends by itself once the node that lost the record has reached a peer that holds it. If that node is gone for good, list it as resigned.',
};

/** What an administrator can do about a failed pull. */
export function adviceOn(error: unknown): string {
  if (error instanceof TransportError) return ON_TRANSPORT[error.reason];
  if (error instanceof BadRecord) {
    return (
      ON_RECORD[error.details.messageNumber ?? ''] ??
      "Have the record's originator repair it with uddiadmin -correctChangeRecord."
    );
  }
  if (error instanceof RemoteFault && /^E_(unknownUser|authTokenRequired|userMismatch)$/.test(error.code)) {
    return "The peer refused this node's credentials. Make UDDI_REPLICATOR_PASSWORD the password of its uddi_replicator, or list this node's client certificate in its configuration.";
  }
  if (trimmedUpTo(error) !== undefined) {
    return "Restore a later backup of this node, or replace it as a lost one. A new node starts from a peer's backup, with uddiadmin -joinFromBackup.";
  }
  if (error instanceof RemoteFault) {
    return 'Check that the peer has the same configuration, and that its journal is on.';
  }
  return error instanceof UddiError ? 'Mend that on this node.' : "See this node's log.";
}
