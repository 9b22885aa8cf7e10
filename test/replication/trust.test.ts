/** Real mutual TLS, with certificates that openssl makes for the test. */
import { execFileSync, spawnSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isSameName } from '../../src/identity/peers/certificates.js';
import { setProperties, uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually, PASSWORDS } from '../support/basics.js';
import { run } from '../support/processes.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import { business, element, keys, keysIn } from '../support/xml.js';
import { configuration, enrol, idOf, repl, send, statusOf, upload } from './support.js';

const HAS_OPENSSL = spawnSync('openssl', ['version']).status === 0;
const folder = scratchFolder();
const file = (name: string) => join(folder, name);

/** Makes NAME.pem, NAME.key and NAME.p12. */
function issue(name: string, subject: string, ca?: string) {
  const openssl = (args: string, ...more: string[]) =>
    execFileSync('openssl', [...args.split(' '), ...more], { cwd: folder, stdio: 'ignore' });
  const issuer = ca
    ? ` -CA ${ca}.pem -CAkey ${ca}.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1`
    : '';
  openssl(
    `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.pem${issuer} -subj`,
    subject,
  );
  openssl(`pkcs12 -export -in ${name}.pem -inkey ${name}.key -out ${name}.p12 -passout pass:wallet-secret`);
}

const names = (name: string, ...pinned: string[]) =>
  element('certIssuerName', 'CN=Test CA, O="Example, Inc."') +
  element('certSubjectName', `CN=${name}`) +
  pinned
    .map((one) => element('certificate', new X509Certificate(readFileSync(file(`${one}.pem`))).raw.toString('base64')))
    .join('');

const serving = (name: string) => ({ tlsCert: file(`${name}.pem`), tlsKey: file(`${name}.key`) });

function pull(registry, identity: string, as: string) {
  const tls = {
    ca: readFileSync(file('ca.pem')),
    pfx: readFileSync(file(`${identity}.p12`)),
    passphrase: 'wallet-secret',
  };
  return send({ url: registry.httpsUrl }, repl('get_changeRecords', element('requestingNode', idOf(as))), {}, tls);
}

describe.skipIf(!HAS_OPENSSL)('with certificates', () => {
  if (HAS_OPENSSL) {
    for (const ca of ['ca', 'forger']) issue(ca, '/O=Example, Inc./CN=Test CA');
    for (const name of ['a', 'b', 'c']) issue(name, `/CN=${name}`, 'ca');
    issue('forged', '/CN=b', 'forger');
  }

  test('two nodes replicate over mutual TLS once their wallets are unlocked', async () => {
    const start = (name: string) =>
      registryForTest({ ...serving(name), replicationCa: file('ca.pem'), replicatorPassword: name });
    const [a, b] = [await start('a'), await start('b')];
    const xml = configuration({
      a: { url: a.httpsUrl, certificates: names('a') },
      b: { url: b.httpsUrl, certificates: names('b') },
    });
    for (const [name, node] of Object.entries({ a, b })) {
      await enrol(node, name, xml, {
        'replication.soapRequestAuthMethod': 'CLIENT-CERT',
        'replication.walletLocation': file(`${name}.p12`),
      });
    }
    const key = keysIn(await (await a.logIn())('save_business', business('One'))).business;
    const peerUrl = `${a.httpsUrl}/uddirepl/replication`;
    expect((await statusOf(b)).warnings).toEqual([expect.stringContaining('-setWalletPassword')]);
    expect((await uddiadmin(b, '-doPing', peerUrl)).stderr).toContain('it is locked');
    expect(await uddiadminOk(b, '-doPing', peerUrl, '-password', 'wallet-secret')).toBe(`${idOf('a')}\n`);
    expect((await uddiadmin(b, '-setWalletPassword', 'guess')).stderr).toContain('the password is wrong');

    const unlock = [
      `${b.url}/uddirepl/admin/wallet`,
      'ias_admin',
      PASSWORDS.ias_admin,
      '-setWalletPassword=wallet-secret',
    ];
    expect((await run('uddiadmin', unlock)).status).toBe(0);
    await eventually(async () => (await b.inquire('get_businessDetail', keys('business', key))).ok);
    expect(
      JSON.stringify([b.logged, await b.sql('select * from audit'), await b.sql('select * from property')]),
    ).not.toContain('wallet-secret');
  });

  test.each([
    ['a CA', { replicationCa: file('ca.pem') }, []],
    ["the node's own certificate in the configuration", {}, ['b']],
    ['its issuer in the configuration', {}, ['ca']],
  ])('a client certificate that verifies against %s speaks for its own node alone', async (_what, flags, pinned) => {
    const a = await registryForTest({ ...serving('a'), ...flags });
    // Node c lists the forger's certificate, which must not let it vouch for b.
    const members = {
      a,
      b: { url: a.url, certificates: names('b', ...pinned) },
      c: { url: a.url, certificates: names('nobody', 'forger') },
    };
    await enrol(a, 'a', configuration(members), { 'scheduler.status': '0' });
    expect((await pull(a, 'b', 'b')).code).toBe('E_success');
    expect((await pull(a, 'b', 'c')).reason).toContain('cannot speak as that node');
    expect((await pull(a, 'c', 'c')).status).toBe(401);
    expect((await pull(a, 'forged', 'b')).status).toBe(401);
  });

  test("a peer's server certificate is verified, against the one in the configuration if need be", async () => {
    const [a, b] = [await registryForTest(), await registryForTest(serving('b'))];
    const pinning = (serial: number, ...pinned: string[]) =>
      configuration({ a, b: { url: b.httpsUrl, certificates: names('b', ...pinned) } }, { serial });
    await enrol(b, 'b', pinning(1), { 'scheduler.status': '0' });
    await enrol(a, 'a', pinning(1, 'forged'));
    await eventually(async () => expect((await statusOf(a)).peers[0].lastError?.message).toContain('is not trusted'));
    await upload(a, pinning(2, 'b'));
    await eventually(async () => expect((await statusOf(a)).peers[0].lastSuccess).toBeDefined());
    await setProperties(a, { 'scheduler.status': '0' });
  });
});

test('no password goes to another machine over plain HTTP', async () => {
  const a = await registryForTest();
  // Not a loopback address by its name, though it leads to this machine.
  const { stderr } = await uddiadmin(a, '-doPing', `${a.url.replace('127.0.0.1', '0.0.0.0')}/uddirepl/replication`);
  expect(stderr).toContain('No password is sent');
});

test.each([
  ['CN=a.example, O=Example, C=US', true],
  ['/C=US/O=Example/CN=a.example', true],
  ['c=us,o="Example",cn=A.Example', true],
  ['CN=a.example', false],
  ['CN=a.example\\, O=Example, C=US', false],
  ['', false],
])('the configured name %j matches a certificate of C=US, O=Example, CN=a.example: %s', (configured, same) => {
  expect(isSameName(configured, 'C=US\nO=Example\nCN=a.example')).toBe(same);
});
