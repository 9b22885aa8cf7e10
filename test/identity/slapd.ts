/** A real OpenLDAP of the test's own, on loopback. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { DataFolder } from '../../src/server/data-folder.js';
import { isListening } from '../../src/server/embedded/folder-lock.js';
import { Settings } from '../../src/server/settings.js';
import { loadKeyPair } from '../../src/server/tls.js';
import { eventually } from '../support/basics.js';
import { freePort, launch } from '../support/processes.js';
import { scratchFolder } from '../support/registry.js';

export const HAS_SLAPD = ['/usr/sbin/slapd', '/etc/ldap/schema/core.schema'].every((path) => existsSync(path));
export const BASE = 'dc=example,dc=org';
export const READER = { ldapBindDn: `cn=reader,${BASE}`, ldapBindPassword: 'reader-secret' };

/** By default only the reader may search. A bind with a name and no password succeeds, as on many directories. */
const configuration = (folder: DataFolder, rules: string) => `
${['core', 'cosine', 'nis', 'inetorgperson'].map((name) => `include /etc/ldap/schema/${name}.schema`).join('\n')}
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload retcode
allow bind_anon_dn
TLSCertificateFile ${folder.pathOf('certificate')}
TLSCertificateKeyFile ${folder.pathOf('key')}
database mdb
suffix "${BASE}"
directory ${join(folder.path, 'entries')}
rootdn "${READER.ldapBindDn}"
rootpw ${READER.ldapBindPassword}
${rules}
`;

/** An entry below the base, as LDIF. */
export function entry(name: string, attributes: Record<string, string | string[]>) {
  const pairs = Object.entries({ dn: [name, BASE].filter(Boolean).join(), ...attributes });
  const lines = pairs.flatMap(([key, values]) =>
    [values].flat().map((value) => `${key}:: ${Buffer.from(value).toString('base64')}\n`),
  );
  return `${lines.join('')}\n`;
}

export async function startSlapd(entries: string[], rules = 'access to * by anonymous auth') {
  const folder = new DataFolder(scratchFolder());
  await loadKeyPair(new Settings({}), folder);
  const file = join(folder.path, 'slapd.conf');
  writeFileSync(file, configuration(folder, rules));
  mkdirSync(join(folder.path, 'entries'));
  const root = entry('', { objectClass: ['dcObject', 'organization'], dc: 'example', o: 'Example' });
  execFileSync('/usr/sbin/slapadd', ['-f', file], { input: root + entries.join(''), stdio: 'pipe' });

  const ports = [await freePort(), await freePort()];
  const [url, secureUrl] = [`ldap://127.0.0.1:${ports[0]}`, `ldaps://127.0.0.1:${ports[1]}`];
  const { child, output, finished } = launch('/usr/sbin/slapd', [
    '-f',
    file,
    '-h',
    `${url} ${secureUrl}`,
    '-d',
    'stats',
  ]);
  await eventually(async () =>
    expect(await isListening({ host: '127.0.0.1', port: ports[1] }), output.stderr).toBe(true),
  );
  const stop = () => child.kill() && finished;
  return { url, secureUrl, ca: folder.pathOf('certificate'), log: () => output.stderr, stop };
}
