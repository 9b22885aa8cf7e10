/** Writes a starting configuration. It needs no registry. */
import { X509Certificate } from 'node:crypto';
import { v4 } from 'uuid';
import type { Contact } from '../../../src/model/entities.js';
import { messageOf, quote } from '../../../src/model/errors.js';
import type { Operator, ReplicationConfiguration } from '../../../src/model/replication.js';
import { checkConfiguration } from '../../../src/replication/check-configuration.js';
import { writeConfiguration } from '../../../src/wire/replication/configuration.js';
import { printableXml } from '../../terminal.js';
import type { Arguments } from '../arguments.js';
import type { AdminOption } from '../option.js';

function pair(args: Arguments, word: string, form: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(word) ?? [];
  if (name === undefined || value === undefined) throw args.misuse(`${quote(word)} is not ${form}.`);
  return [name, value];
}

function contact(personName: string): Contact {
  return { personName, descriptions: [], phones: [], emails: [], addresses: [] };
}

function operator([custodyName, url]: [string, string]): Operator {
  return {
    nodeID: v4(),
    status: 'normal',
    contacts: [contact(`Administrator of ${custodyName}`)],
    custodyName,
    url: url.replace(/^(\w+:\/\/[^/]+)\/?$/, '$1/uddirepl/replication'),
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
    const { raw, issuer, subject } = new X509Certificate(bytes);
    const oneLine = (lines: string): string => lines.split('\n').reverse().join(',');
    holder.certificates.push(raw);
    holder.certIssuerName ||= oneLine(issuer);
    holder.certSubjectName ||= oneLine(subject);
  } catch {
    throw args.misuse(`${path} holds no X.509 certificate.`);
  }
}

/** From each node's name and URL. */
export function startingConfiguration(nodes: [string, string][]): ReplicationConfiguration {
  return {
    serialNumber: 1n,
    timeOfConfigurationUpdate: `${new Date().toISOString().replace(/\D/g, '').slice(0, 12)}Z`,
    registryContact: contact('Registry administrator'),
    operators: nodes.map(operator),
    maximumTimeToGetChanges: 1,
  };
}

export const CREATE_CONFIGURATION: AdminOption = {
  name: '-createReplicationConfiguration',
  usage: 'NAME=URL... [-certificate NAME=FILE]...',
  summary: 'Prints a configuration in which every node pulls from every other. NAME is its operatorName.',
  example: 'east=https://east.example.com:8443 west=https://west.example.com:8443 > replication.xml',
  flags: ['-certificate'],
  prepare(args) {
    const configuration = startingConfiguration(args.rest('NAME=URL').map((word) => pair(args, word, 'NAME=URL')));
    for (const word of args.values('-certificate')) {
      addCertificate(args, configuration.operators, pair(args, word, 'NAME=FILE'));
    }
    try {
      checkConfiguration(configuration);
    } catch (error) {
      throw args.misuse(messageOf(error));
    }
    const xml = writeConfiguration(configuration);
    return () => Promise.resolve({ text: printableXml(xml), data: { xml } });
  },
};
