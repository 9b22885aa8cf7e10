/** Recognises a peer by its TLS client certificate. */
import { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import type { Operator } from '../../model/replication.js';

const SYNONYMS: Record<string, string> = { e: 'emailaddress', email: 'emailaddress', s: 'st' };

/** Tools write a name's parts in either order, and with commas, slashes or line breaks between them. */
function partsOf(distinguishedName: string): string[] {
  const parts = distinguishedName.startsWith('/')
    ? distinguishedName.slice(1).split(/\/(?=[\w.]+=)/)
    : (distinguishedName.match(/(?:\\.|"[^"]*"|[^,;+\n])+/g) ?? []);
  return parts
    .map((part) => {
      const [, type = '', value = ''] = /^\s*([^=]*?)\s*=\s*"?(.*?)"?\s*$/s.exec(part.toLowerCase()) ?? [];
      return `${SYNONYMS[type] ?? type}=${value.replace(/\\(.)/g, '$1').replace(/\s+/g, ' ')}`;
    })
    .sort();
}

export function isSameName(configured: string, actual: string): boolean {
  return configured !== '' && partsOf(configured).join('\n') === partsOf(actual).join('\n');
}

export function certificatesOf({ certificates }: Pick<Operator, 'certificates'>): X509Certificate[] {
  return certificates.map((der) => new X509Certificate(der));
}

function isCurrent({ validFrom, validTo }: X509Certificate): boolean {
  return Date.parse(validFrom) <= Date.now() && Date.now() <= Date.parse(validTo);
}

/** An operator's own certificates vouch for that operator alone. */
function vouchesFor(operator: Operator, presented: X509Certificate): boolean {
  const issued = (by: X509Certificate): boolean => by.ca && presented.checkIssued(by) && presented.verify(by.publicKey);
  return (
    isCurrent(presented) &&
    certificatesOf(operator).some((own) => isCurrent(own) && (own.raw.equals(presented.raw) || issued(own)))
  );
}

/** The operators whose issuer and subject the socket's certificate has, if it verifies. */
export function certifiedAmong(operators: Operator[], socket: Socket): Operator[] {
  const presented = socket instanceof TLSSocket ? socket.getPeerX509Certificate() : undefined;
  if (!presented) return [];
  const chained = socket instanceof TLSSocket && socket.authorized;
  return operators.filter(
    (operator) =>
      isSameName(operator.certSubjectName, presented.subject) &&
      isSameName(operator.certIssuerName, presented.issuer) &&
      (chained || vouchesFor(operator, presented)),
  );
}
