/** Writes a starting configuration. In v2 it needs no registry, and in v3 it asks each node for its ID. */
import { X509Certificate } from 'node:crypto';
import { v4 } from 'uuid';
import { certificatesOf } from '../../../src/identity/peers/certificates.js';
import { isConfidential, REPLICATOR } from '../../../src/identity/peers/peer-client.js';
import type { Contact } from '../../../src/model/entities.js';
import { badRequest, messageOf, quote } from '../../../src/model/errors.js';
import type { Format, Operator, ReplicationConfiguration } from '../../../src/model/replication.js';
import { flawInV3Key } from '../../../src/model/v3-keys.js';
import { checkConfiguration } from '../../../src/replication/check-configuration.js';
import { DEFAULT_TIMEOUT_MS, displayUrl } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import { writeConfiguration } from '../../../src/wire/replication/configuration.js';
import { namesInCertificate } from '../../../src/wire/replication/key-info.js';
import { MESSAGES_IN } from '../../../src/wire/replication/messages.js';
import { printableXml } from '../../terminal.js';
import type { Arguments } from '../arguments.js';
import type { Task } from '../option.js';
import { askSecret } from '../session.js';

function pair(args: Arguments, word: string, form: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(word) ?? [];
  if (name === undefined || value === undefined) throw args.misuse(`${quote(word)} is not ${form}.`);
  return [name, value];
}

function contact(personName: string): Contact {
  return { personName, descriptions: [], phones: [], emails: [], addresses: [] };
}

const PATHS: Record<Format, string> = { v2: '/uddirepl/replication', v3: '/uddi/v3/replication' };

function operator(format: Format, [custodyName, url]: [string, string]): Operator {
  return {
    nodeID: v4(),
    status: 'normal',
    contacts: [contact(`Administrator of ${custodyName}`)],
    custodyName,
    url: url.replace(/^(\w+:\/\/[^/]+)\/?$/, `$1${PATHS[format]}`),
    certIssuerName: '',
    certSubjectName: '',
    certificates: [],
  };
}

/** A node's first certificate also gives the issuer and subject by which it is recognised as a client. */
function addCertificate(args: Arguments, operators: Operator[], [name, path]: [string, string]): void {
  const holder = operators.find(({ custodyName }) => custodyName === name);
  if (!holder) throw args.misuse(`-certificate names ${name}, which is not one of the nodes.`);
  const bytes = args.file(path);
  try {
    if (holder.certificates.length === 0) Object.assign(holder, namesInCertificate(bytes));
    holder.certificates.push(new X509Certificate(bytes).raw);
  } catch {
    throw args.misuse(`${path} holds no X.509 certificate.`);
  }
}

/** From each node's name and URL. */
export function startingConfiguration(nodes: [string, string][], format: Format = 'v2'): ReplicationConfiguration {
  return {
    format,
    serialNumber: 1n,
    timeOfConfigurationUpdate: `${new Date().toISOString().replace(/\D/g, '').slice(0, 12)}Z`,
    registryContact: contact('Registry administrator'),
    operators: nodes.map((node) => operator(format, node)),
    maximumTimeToGetChanges: 1,
  };
}

/** As a peer would ask it. */
async function askID(args: Arguments, node: Operator, password: string): Promise<string> {
  const { custodyName, url } = node;
  const otherwise = `Or give -nodeID ${custodyName}=ID, as -getReplicationStatus shows it there.`;
  if (!isConfidential(url)) {
    throw args.misuse(`No password is sent to ${displayUrl(url)} over plain HTTP. Use HTTPS. ${otherwise}`);
  }
  const ca = certificatesOf(node).map(String);
  const tls = ca.length > 0 ? { ca, allowPartialTrustChain: true } : {};
  const destination = { url, basic: { user: REPLICATOR, password }, tls, timeoutMs: DEFAULT_TIMEOUT_MS };
  return call(destination, MESSAGES_IN.v3.do_ping, {}).catch((error: unknown) => {
    const cure =
      'It must be running this release, with the certificate given, and UDDI_REPLICATOR_PASSWORD as its password.';
    throw badRequest(`${custodyName} did not tell its ID. ${messageOf(error)} ${cure} ${otherwise}`);
  });
}

async function fillInIDs(args: Arguments, operators: Operator[], given: Map<string, string>): Promise<void> {
  let password = process.env.UDDI_REPLICATOR_PASSWORD;
  for (const node of operators) {
    node.nodeID = given.get(node.custodyName) ?? '';
    if (node.nodeID !== '') continue;
    password ||= await askSecret(
      `Password of ${REPLICATOR}:`,
      'Set UDDI_REPLICATOR_PASSWORD, with which each node is asked for its ID.',
    );
    node.nodeID = await askID(args, node, password);
  }
}

function givenIDs(args: Arguments, { format, operators }: ReplicationConfiguration): Map<string, string> {
  const given = new Map(args.values('-nodeID').map((word) => pair(args, word, 'NAME=ID')));
  for (const [name, id] of given) {
    if (format === 'v2') throw args.misuse('-nodeID goes with -v3.');
    if (!operators.some(({ custodyName }) => custodyName === name)) {
      throw args.misuse(`-nodeID names ${name}, which is not one of the nodes.`);
    }
    const flaw = flawInV3Key(id);
    if (flaw) throw args.misuse(`${quote(id)} is not a node ID: ${flaw}.`);
  }
  return given;
}

function check(args: Arguments, configuration: ReplicationConfiguration): void {
  try {
    checkConfiguration(configuration);
  } catch (error) {
    throw args.misuse(messageOf(error));
  }
}

export function prepareConfiguration(args: Arguments): Task {
  const nodes = args.rest('NAME=URL').map((word) => pair(args, word, 'NAME=URL'));
  const configuration = startingConfiguration(nodes, args.has('-v3') ? 'v3' : 'v2');
  for (const word of args.values('-certificate')) {
    addCertificate(args, configuration.operators, pair(args, word, 'NAME=FILE'));
  }
  check(args, configuration);
  const given = givenIDs(args, configuration);
  return async () => {
    if (configuration.format === 'v3') await fillInIDs(args, configuration.operators, given);
    check(args, configuration);
    const xml = writeConfiguration(configuration);
    return { text: printableXml(xml), data: { xml } };
  };
}
