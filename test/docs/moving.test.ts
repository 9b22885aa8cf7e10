/** The commands of the importing page, run as they stand but for the old registry's address. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { ownerOf } from '../moving/support.js';
import { PASSWORDS } from '../support/basics.js';
import { launch } from '../support/processes.js';
import { registryForTest, scratchFolder } from '../support/registry.js';
import { post } from '../support/soap.js';
import {
  assertion,
  bag,
  business,
  generator,
  name,
  reference,
  RELATIONSHIPS,
  richBusiness,
  tag,
  tModel,
  TYPES,
  v3,
} from '../v3/support.js';

const key = (part: string) => `uddi:example.org:${part}`;

test.skipIf(process.platform !== 'linux')(
  'the importing page leads from an old registry to a new one, and out again',
  async () => {
    const [old, fresh] = await Promise.all([registryForTest(), registryForTest()]);
    const [alice, root] = [await old.newPublisher('alice'), await old.newPublisher('root')];
    const save = async ({ token }, call: string, content: string) =>
      expect((await post(`${old.url}/uddi/v3/publishing`, v3(call, tag('authInfo', token) + content))).code).toBe(
        'E_success',
      );
    await save(
      alice,
      'save_tModel',
      generator(key('keygenerator')) +
        tModel(key('regions'), name('Regions') + bag(reference(TYPES, 'categorization'))),
    );
    await save(alice, 'save_business', richBusiness(key('sales')) + business(key('support'), name('Support')));
    await save(
      alice,
      'add_publisherAssertions',
      assertion(key('sales'), key('support'), reference(RELATIONSHIPS, 'peer-peer', 'k')),
    );
    await save(root, 'save_tModel', generator('uddi:root.example:keygenerator'));

    const [bin, cwd] = [scratchFolder(), scratchFolder()];
    writeFileSync(join(bin, 'uddiadmin'), `#!/bin/sh\nexec node "${packageFile('dist/cli/uddiadmin.js')}" "$@"\n`, {
      mode: 0o755,
    });
    writeFileSync(join(cwd, 'regions.csv'), 'north,North\nsouth,South\n');
    const env = {
      PATH: `${bin}:${process.env.PATH}`,
      UDDI_ADMIN_URL: fresh.url,
      UDDI_ADMIN_PASSWORD: PASSWORDS.ias_admin,
    };
    const page = readFileSync(packageFile('docs/importing.md'), 'utf8').replaceAll('http://old.example.com', old.url);
    for (const [, block] of page.matchAll(/```sh\n(.*?)```/gs)) {
      const { status, stdout, stderr } = await launch('bash', ['-e', '-c', block], { cwd, env }).finished;
      expect(status, block + stdout + stderr).toBe(0);
      expect(stdout.match(/: identical\.$/gm)?.length, block + stdout).toBe(
        block.match(/-import(?!.*-keepOwners -dryRun)/g)?.length,
      );
    }
    expect(await ownerOf(fresh, 'uddi:root.example:keygenerator')).toBe('alice');
  },
  240_000,
);
