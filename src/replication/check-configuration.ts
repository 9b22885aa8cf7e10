/** The rules about a configuration that the schema cannot state. */
import { badRequest, quote } from '../model/errors.js';
import { didYouMean } from '../support/nearest.js';
import {
  MESSAGES,
  nodeKey,
  type CommunicationGraph,
  type Operator,
  type ReplicationConfiguration,
} from '../model/replication.js';
import { httpUrl } from '../model/value-types.js';
import { certificatesOf } from '../identity/peers/certificates.js';

function requireDistinct(what: string, values: string[]): void {
  const repeated = values.find((value, index) => values.indexOf(value) < index);
  if (repeated !== undefined) throw badRequest(`The ${what} ${repeated} appears twice.`);
}

function checkOperator(operator: Operator): void {
  const { nodeID, custodyName, url } = operator;
  if (custodyName === '') throw badRequest(`The operator ${nodeID} has an empty operatorCustodyName.`);
  if (httpUrl.parse(url) === undefined) {
    throw badRequest(`The soapReplicationURL of ${custodyName} is not ${httpUrl.allowed}.`);
  }
  try {
    certificatesOf(operator);
  } catch {
    throw badRequest(`A certificate of ${custodyName} is not an X.509 certificate in base64.`);
  }
}

function checkGraph({ nodes, controlledMessages, edges }: CommunicationGraph, operatorIDs: string[]): void {
  const stranger = nodes.find((nodeID) => !operatorIDs.includes(nodeKey(nodeID)));
  if (stranger) throw badRequest(`The graph's node ${stranger} has no <operator>.`);
  const ends = edges.flatMap(({ sender, receiver, alternates }) => [sender, receiver, ...alternates]);
  const unlisted = ends.find((nodeID) => !nodes.map(nodeKey).includes(nodeKey(nodeID)));
  if (unlisted) throw badRequest(`An edge names ${unlisted}, which is not a <node> of the graph.`);
  requireDistinct(
    'edge',
    edges.map(({ sender, receiver }) => nodeKey(`from ${sender} to ${receiver}`)),
  );
  for (const message of [...controlledMessages, ...edges.flatMap(({ messages }) => messages)]) {
    if (MESSAGES.some((known) => known === message)) continue;
    throw badRequest(`${quote(message)} is not a replication message.${didYouMean(message, MESSAGES)}`);
  }
}

export function checkConfiguration({ operators, graph }: ReplicationConfiguration): void {
  const operatorIDs = operators.map(({ nodeID }) => nodeKey(nodeID));
  requireDistinct('operatorNodeID', operatorIDs);
  requireDistinct(
    'operatorCustodyName',
    operators.map(({ custodyName }) => custodyName),
  );
  operators.forEach(checkOperator);
  if (graph) checkGraph(graph, operatorIDs);
}
