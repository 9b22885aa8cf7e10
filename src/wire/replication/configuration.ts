import {
  OPERATOR_STATUSES,
  type CommunicationGraph,
  type Edge,
  type Operator,
  type ReplicationConfiguration,
} from '../../model/replication.js';
import { child, many, oneOrMore, optional } from '../fields.js';
import { anyText, base64, enumeration, integer } from '../scalars.js';
import { contact } from '../v2/structures.js';
import { XML_DECLARATION } from '../xml-writer.js';
import { parseXml, writeXml } from '../xml.js';
import { nodeID, operatorNodeID, repl, usn } from './vocabulary.js';

const operator = repl.struct<Operator>('operator', {
  nodeID: child(operatorNodeID),
  status: child(repl.simple('operatorStatus', enumeration(OPERATOR_STATUSES))),
  contacts: oneOrMore(contact),
  custodyName: child(repl.simple('operatorCustodyName', anyText)),
  url: child(repl.simple('soapReplicationURL', anyText)),
  certIssuerName: child(repl.simple('certIssuerName', anyText)),
  certSubjectName: child(repl.simple('certSubjectName', anyText)),
  certificates: many(repl.simple('certificate', base64)),
});

const edge = repl.struct<Edge>('edge', {
  messages: oneOrMore(repl.simple('message', anyText)),
  sender: child(repl.simple('messageSender', nodeID)),
  receiver: child(repl.simple('messageReceiver', nodeID)),
  alternates: many(repl.simple('messageReceiverAlternate', nodeID)),
});

const communicationGraph = repl.struct<CommunicationGraph>('communicationGraph', {
  nodes: oneOrMore(repl.simple('node', nodeID)),
  controlledMessages: oneOrMore(repl.simple('controlledMessage', anyText)),
  edges: many(edge),
});

export const replicationConfiguration = repl.struct<ReplicationConfiguration>('replicationConfiguration', {
  serialNumber: child(repl.simple('serialNumber', usn)),
  timeOfConfigurationUpdate: child(repl.simple('timeOfConfigurationUpdate', anyText)),
  registryContact: child(repl.wrapper('registryContact', child(contact))),
  operators: many(operator),
  graph: optional(child(communicationGraph)),
  maximumTimeToSyncRegistry: optional(child(repl.simple('maximumTimeToSyncRegistry', integer))),
  maximumTimeToGetChanges: child(repl.simple('maximumTimeToGetChanges', integer)),
});

/** As a file, laid out for people to edit. */
export function writeConfiguration(configuration: ReplicationConfiguration): string {
  return `${XML_DECLARATION}\n${writeXml(parseXml(replicationConfiguration.write(configuration)), '  ')}`;
}
