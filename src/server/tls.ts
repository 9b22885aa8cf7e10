import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP, isIPv6, SocketAddress } from 'node:net';
import { hostname } from 'node:os';
import { createSecureContext } from 'node:tls';
import type { Logger } from 'pino';
import { messageOf } from '../model/errors.js';
import type { DataFolder } from './data-folder.js';
import { SETTINGS, type Settings } from './settings.js';
import { StartError } from './start-error.js';

const YEARS_VALID = 10;

export interface KeyPair {
  cert: Buffer | string;
  key: Buffer | string;
}

/** The content of the file that a setting names, if it is given. */
export function readSettingFile(
  settings: Settings,
  name: 'tlsCert' | 'tlsKey' | 'ldapCa' | 'replicationCa',
): Buffer | undefined {
  const path = settings.find(name);
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new StartError(`Set ${SETTINGS[name].variable} to a file that can be read (${messageOf(error)}).`);
  }
}

async function selfSigned(hosts: string[]): Promise<string> {
  const { generate } = await import('selfsigned');
  const names = new Set(['localhost', '127.0.0.1', '::1', hostname(), ...hosts]);
  const altNames = [...names].map((name) =>
    isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name },
  );
  const notAfterDate = new Date();
  notAfterDate.setFullYear(notAfterDate.getFullYear() + YEARS_VALID);
  // A subject of its own, so that one trust store can hold the certificates of several nodes.
  const subject = [{ name: 'commonName', value: `uddi-registry ${crypto.randomUUID().slice(0, 8)}` }];
  const pair = await generate(subject, {
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 86_400_000),
    notAfterDate,
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  return `${pair.private.trim()}\n${pair.cert.trim()}\n`;
}

/** Keeps the certificate's own file in step with the key's. */
function ownPair(folder: DataFolder, both: string): KeyPair {
  const cert = both.slice(both.indexOf('-----BEGIN CERTIFICATE'));
  if (folder.read('certificate') !== cert) folder.write('certificate', cert);
  return { key: both, cert };
}

export async function loadKeyPair(settings: Settings, folder: DataFolder): Promise<KeyPair> {
  const [cert, key] = [readSettingFile(settings, 'tlsCert'), readSettingFile(settings, 'tlsKey')];
  if (!cert && !key) return ownPair(folder, await folder.readOrMake('key', () => selfSigned([settings.get('host')])));
  if (!cert || !key) throw new StartError('Set both UDDI_TLS_CERT and UDDI_TLS_KEY, or neither.');
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw new StartError(`Set UDDI_TLS_CERT and UDDI_TLS_KEY to a PEM certificate and its key (${messageOf(error)}).`);
  }
  return { cert, key };
}

/**
 * A new self-signed pair, if the present one lacks the name in UDDI_HOST. Peers and clients trust the very certificate,
 * so it is not replaced for less: a wildcard address is no name, and a container's own name changes all the time.
 */
export async function renewKeyPair(settings: Settings, folder: DataFolder, log: Logger): Promise<KeyPair | undefined> {
  const host = settings.get('host').replace(/%.*/, '');
  const pem = settings.find('tlsCert') === undefined ? folder.read('certificate') : undefined;
  if (pem === undefined) return undefined;
  const certificate = new X509Certificate(pem);
  const path = folder.pathOf('certificate');
  if (['0.0.0.0', '::'].includes(host)) {
    if (certificate.checkHost(hostname()) !== undefined) return undefined;
    log.warn(
      `The certificate ${path} does not name ${hostname()}. For one that does, remove ${folder.pathOf('key')} and start again.`,
    );
    return undefined;
  }
  if ((isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host)) !== undefined) return undefined;
  const names = certificate.subjectAltName?.split(', ').map((name) => name.replace(/^[^:]*:/, '')) ?? [];
  const both = await selfSigned([
    ...names.map((name) => (isIPv6(name) ? new SocketAddress({ address: name, family: 'ipv6' }).address : name)),
    host,
  ]);
  folder.write('key', both);
  log.warn(`The certificate ${path} was made anew, to name ${host} too. Give it to those who trusted the old one.`);
  return ownPair(folder, both);
}
