import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { createSecureContext } from 'node:tls';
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

async function selfSigned(host: string): Promise<string> {
  const { generate } = await import('selfsigned');
  const names = new Set(['localhost', '127.0.0.1', '::1', hostname(), host]);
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

export async function loadKeyPair(settings: Settings, folder: DataFolder): Promise<KeyPair> {
  const [cert, key] = [readSettingFile(settings, 'tlsCert'), readSettingFile(settings, 'tlsKey')];
  if (!cert && !key) {
    const both = await folder.readOrMake('key', () => selfSigned(settings.get('host')));
    const own = both.slice(both.indexOf('-----BEGIN CERTIFICATE'));
    if (folder.read('certificate') !== own) folder.write('certificate', own);
    return { key: both, cert: own };
  }
  if (!cert || !key) throw new StartError('Set both UDDI_TLS_CERT and UDDI_TLS_KEY, or neither.');
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw new StartError(`Set UDDI_TLS_CERT and UDDI_TLS_KEY to a PEM certificate and its key (${messageOf(error)}).`);
  }
  return { cert, key };
}
