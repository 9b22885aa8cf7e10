/** The commands in the docs, run as they stand but for their ports. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { eventually } from '../support/basics.js';
import { freePort, launch, whenReady } from '../support/processes.js';
import { scratchFolder } from '../support/registry.js';

const CAN_RUN = process.platform === 'linux' && spawnSync('curl', ['--version']).status === 0;

/** The shell blocks of a page, with a free port in place of each one named. */
async function blocksOf(page: string) {
  let text = readFileSync(packageFile(page), 'utf8');
  const ports = new Map<string, string>();
  for (const port of new Set(text.match(/\b8[04]\d\d\b/g))) ports.set(port, String(await freePort()));
  text = text.replace(/\b8[04]\d\d\b/g, (port) => ports.get(port) ?? port);
  return { ports, blocks: [...text.matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block) };
}

async function shell(block: string, options) {
  const { status, stdout, stderr } = await launch('bash', ['-e', '-c', block], options).finished;
  if (status !== 0) throw new Error(`${block} ended with ${status}: ${stderr}`);
  return stdout;
}

/** Runs a block that starts servers, in a process group that is ended with the test. */
function background(block: string, options) {
  const launched = launch('bash', ['-c', `${block}\nwait`], { ...options, detached: true });
  onTestFinished(async () => {
    if (launched.child.pid) process.kill(-launched.child.pid, 'SIGTERM');
    await launched.finished;
  });
  return launched;
}

test.skipIf(!CAN_RUN)('the README starts a registry, publishes to it and finds what it published', async () => {
  const {
    ports,
    blocks: [start, commands, soap],
  } = await blocksOf('README.md');
  const env = {
    HOME: scratchFolder(),
    XDG_DATA_HOME: '',
    npm_config_update_notifier: 'false',
    UDDI_HTTP_PORT: ports.get('8080'),
    UDDI_HTTPS_PORT: '0',
  };
  const options = { cwd: packageFile('.'), env };
  await whenReady(background(start.replace('npm ci\n', ''), options));
  expect(await shell(commands, options)).toMatch(/GreeterService.*operatorName=registry.example.com\n$/s);
  expect(await shell(soap, options)).toMatch(
    /<businessEntity businessKey="([^"]+)".*<businessInfo businessKey="\1"><name>Acme Tools</s,
  );

  const [commandExamples = ''] = (await blocksOf('docs/commands.md')).blocks;
  for (const line of commandExamples.trim().split('\n').slice(1)) {
    const printed = await shell(line.replace('uddi-registry', 'node dist/cli/uddi-registry.js'), options);
    expect(printed, line).toMatch(/Freight|Payments|Consignment|uddi-org:http/);
  }
  const [apiExamples = ''] = /^curl.*?(?=```)/ms.exec(readFileSync(packageFile('docs/json-api.md'), 'utf8')) ?? [];
  const answers = await shell(apiExamples.replaceAll('8080', ports.get('8080') ?? ''), options);
  expect(answers.match(/"items":\[\{/g)).toHaveLength(3);
});

test.skipIf(!CAN_RUN).each(['v3', 'v2, and then v3'])(
  'the replication page leads to a pair that replicates in %s',
  async (way) => {
    const {
      blocks: [start, configure, switchOn, look, switchToV3],
    } = await blocksOf('docs/replication.md');
    const [bin, cwd] = [scratchFolder(), scratchFolder()];
    for (const name of ['uddi-registry', 'uddiadmin']) {
      writeFileSync(join(bin, name), `#!/bin/sh\nexec node "${packageFile(`dist/cli/${name}.js`)}" "$@"\n`, {
        mode: 0o755,
      });
    }
    // Each block runs in a shell of its own, where a reader has one for all.
    const exported = { UDDI_REPLICATOR_PASSWORD: /export UDDI_REPLICATOR_PASSWORD=(.*)/.exec(start)?.[1] };
    const options = { cwd, env: { PATH: `${bin}:${process.env.PATH}`, ...exported } };
    const { output } = background(start, options);
    await eventually(() => expect(output.stdout.match(/is ready/g)).toHaveLength(2));
    await shell(
      (way === 'v3' ? configure : configure.replace(' -v3', '')) + switchOn + (way === 'v3' ? '' : switchToV3),
      options,
    );
    const published = await shell('uddi-registry find % --data-dir east | grep -v "UDDI registry node"', options);
    expect(published.split('\n').length).toBeGreaterThan(5);
    await eventually(async () => {
      const seen = await shell(look, options);
      for (const line of published.trim().split('\n')) expect(seen).toContain(line);
      expect(seen).toMatch(/records +UDDI v3/);
      expect(seen).toMatch(/records behind +0\n +last success +\d{4}/);
    });
  },
);

test('every link between the pages leads somewhere, and the README lists every page', () => {
  const pages = readdirSync(packageFile('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const read = (path: string) => readFileSync(packageFile(path), 'utf8');
  const anchorsOf = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = ['README.md', ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(packageFile(target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});
