/** A node's certificates, as a v3 configuration lists them. */
import { X509Certificate } from 'node:crypto';
import type { Operator } from '../../model/replication.js';
import { Vocabulary, type Element } from '../elements.js';
import { child, many } from '../fields.js';
import { anyText, base64 } from '../scalars.js';
import { SIGNATURE_NAMESPACE } from '../xml.js';
import { maybe } from './parts.js';

type Credentials = Pick<Operator, 'certIssuerName' | 'certSubjectName' | 'certificates'>;

export interface X509Data {
  issuer?: { name: string; serialNumber: string };
  subjectName?: string;
  certificates: Buffer[];
}

const dsig = new Vocabulary(SIGNATURE_NAMESPACE);

const x509Data = dsig.struct<X509Data>('X509Data', {
  issuer: maybe(
    dsig.struct<NonNullable<X509Data['issuer']>>('X509IssuerSerial', {
      name: child(dsig.simple('X509IssuerName', anyText)),
      serialNumber: child(dsig.simple('X509SerialNumber', anyText)),
    }),
  ),
  subjectName: maybe(dsig.simple('X509SubjectName', anyText)),
  certificates: many(dsig.simple('X509Certificate', base64)),
});

const onlyX509 = dsig.wrapper('KeyInfo', many(x509Data));

/** Its parts come in any order, and those of other kinds are passed over. */
export const keyInfo: Element<X509Data[]> = {
  ...onlyX509,
  read: (xml, rules) => onlyX509.read(xml, { ...rules, strict: false }),
};

/** The issuer and subject by which the holder is recognised as a client. Throws if it is no certificate. */
export function namesInCertificate(bytes: Buffer): Omit<Credentials, 'certificates'> {
  const { issuer, subject } = new X509Certificate(bytes);
  const oneLine = (lines: string): string => lines.split('\n').reverse().join(',');
  return { certIssuerName: oneLine(issuer), certSubjectName: oneLine(subject) };
}

function tryNames(bytes: Buffer | undefined): Omit<Credentials, 'certificates'> | undefined {
  try {
    return bytes && namesInCertificate(bytes);
  } catch {
    // The check of the whole configuration names the node whose it is.
    return undefined;
  }
}

/** A name that is not stated is that in the first certificate. */
export function credentialsIn(keyInfos: X509Data[][]): Credentials {
  const all = keyInfos.flat();
  const certificates = all.flatMap((one) => one.certificates);
  const implied = tryNames(certificates[0]);
  return {
    certificates,
    certIssuerName: all.find((one) => one.issuer)?.issuer?.name ?? implied?.certIssuerName ?? '',
    certSubjectName: all.find((one) => one.subjectName !== undefined)?.subjectName ?? implied?.certSubjectName ?? '',
  };
}

/** The schema has no issuer without a serial number. That is not compared, so that a certificate can be renewed. */
export function keyInfosOf({
  certIssuerName: name,
  certSubjectName: subjectName,
  certificates,
}: Credentials): X509Data[][] {
  if (name === '' && subjectName === '' && certificates.length === 0) return [];
  const implied = tryNames(certificates[0]);
  if (implied?.certIssuerName === name && implied.certSubjectName === subjectName) return [[{ certificates }]];
  return [[{ issuer: { name, serialNumber: '0' }, subjectName, certificates }]];
}
