import type { Contact } from '../../model/entities.js';
import {
  OPERATOR_STATUSES,
  type CommunicationGraph,
  type Edge,
  type Format,
  type Operator,
  type ReplicationConfiguration,
} from '../../model/replication.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { child, many, oneOrMore, optional } from '../fields.js';
import { anyText, base64, enumeration, integer } from '../scalars.js';
import * as v2 from '../v2/structures.js';
import { signatures } from '../v3/signature.js';
import * as v3 from '../v3/structures.js';
import { XML_DECLARATION } from '../xml-writer.js';
import { parseXml, writeXml } from '../xml.js';
import { credentialsIn, keyInfo, keyInfosOf, type X509Data } from './key-info.js';
import { PEER_RULES } from './parts.js';
import { formatOf, TERMS, usn, type Terms } from './vocabulary.js';

function identity(
  { repl, operatorNodeID }: Terms,
  contact: Element<Contact>,
): Fields<Pick<Operator, 'nodeID' | 'status' | 'contacts'>> {
  return {
    nodeID: child(operatorNodeID),
    status: child(repl.simple('operatorStatus', enumeration(OPERATOR_STATUSES))),
    contacts: oneOrMore(contact),
  };
}

const v2Operator = TERMS.v2.repl.struct<Operator>('operator', {
  ...identity(TERMS.v2, v2.contact),
  custodyName: child(TERMS.v2.repl.simple('operatorCustodyName', anyText)),
  url: child(TERMS.v2.repl.simple('soapReplicationURL', anyText)),
  certIssuerName: child(TERMS.v2.repl.simple('certIssuerName', anyText)),
  certSubjectName: child(TERMS.v2.repl.simple('certSubjectName', anyText)),
  certificates: many(TERMS.v2.repl.simple('certificate', base64)),
});

/** v3 has no operatorCustodyName, so a contact of this useType holds it. A node without one goes by its ID. */
const NAMING = 'operatorName';

const v3Operator = mapped(
  TERMS.v3.repl.struct<Pick<Operator, 'nodeID' | 'status' | 'contacts' | 'url'> & { keyInfos: X509Data[][] }>(
    'operator',
    {
      ...identity(TERMS.v3, v3.contact),
      url: child(TERMS.v3.repl.simple('soapReplicationURL', anyText)),
      keyInfos: many(keyInfo),
    },
  ),
  ({ contacts, keyInfos, ...rest }): Operator => ({
    ...rest,
    ...credentialsIn(keyInfos),
    contacts: contacts.filter(({ useType }) => useType !== NAMING),
    custodyName: contacts.find(({ useType }) => useType === NAMING)?.personName ?? rest.nodeID,
  }),
  (operator) => {
    const naming = {
      useType: NAMING,
      personName: operator.custodyName,
      descriptions: [],
      phones: [],
      emails: [],
      addresses: [],
    };
    return { ...operator, contacts: [naming, ...operator.contacts], keyInfos: keyInfosOf(operator) };
  },
);

function graphIn({ repl, nodeID }: Terms): Element<CommunicationGraph> {
  const edge = repl.struct<Edge>('edge', {
    messages: oneOrMore(repl.simple('message', anyText)),
    sender: child(repl.simple('messageSender', nodeID)),
    receiver: child(repl.simple('messageReceiver', nodeID)),
    alternates: many(repl.simple('messageReceiverAlternate', nodeID)),
  });
  return repl.struct<CommunicationGraph>('communicationGraph', {
    nodes: oneOrMore(repl.simple('node', nodeID)),
    controlledMessages: oneOrMore(repl.simple('controlledMessage', anyText)),
    edges: many(edge),
  });
}

/** The signatures of a v3 configuration are neither checked nor kept. */
function configurationIn(
  format: Format,
  contact: Element<Contact>,
  operator: Element<Operator>,
): Element<ReplicationConfiguration> {
  const { repl } = TERMS[format];
  return mapped(
    repl.struct<Omit<ReplicationConfiguration, 'format'> & { signatures?: string[] }>('replicationConfiguration', {
      serialNumber: child(repl.simple('serialNumber', usn)),
      timeOfConfigurationUpdate: child(repl.simple('timeOfConfigurationUpdate', anyText)),
      registryContact: child(repl.wrapper('registryContact', child(contact))),
      operators: many(operator),
      graph: optional(child(graphIn(TERMS[format]))),
      maximumTimeToSyncRegistry: optional(child(repl.simple('maximumTimeToSyncRegistry', integer))),
      maximumTimeToGetChanges: child(repl.simple('maximumTimeToGetChanges', integer)),
      ...(format === 'v3' && { signatures }),
    }),
    ({ signatures: _, ...rest }) => ({ ...rest, format }),
    (configuration) => configuration,
  );
}

export const CONFIGURATIONS: Record<Format, Element<ReplicationConfiguration>> = {
  v2: configurationIn('v2', v2.contact, v2Operator),
  v3: configurationIn('v3', v3.contact, v3Operator),
};

export function parseConfiguration(text: string): ReplicationConfiguration {
  const xml = parseXml(text);
  return CONFIGURATIONS[formatOf(xml)].read(xml, PEER_RULES);
}

/** As a file, laid out for people to edit. */
export function writeConfiguration(configuration: ReplicationConfiguration): string {
  return `${XML_DECLARATION}\n${writeXml(parseXml(CONFIGURATIONS[configuration.format].write(configuration)), '  ')}`;
}
