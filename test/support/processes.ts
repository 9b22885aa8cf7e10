/** The built commands, run as a user runs them. */
import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { portOf } from '../../src/server/listeners.js';
import { flagOf, SETTING_NAMES } from '../../src/server/settings.js';
import { BASE_FLAGS } from './basics.js';
import { folderWithKey, scratchFolder, Soap, type Flags } from './registry.js';

type Options = SpawnOptions & { input?: string; keepInputOpen?: boolean };

/** Starts any program, without the machine's own registry settings, or its extra certificates, which are slow to load. */
export function launch(program: string, args: string[], { input, keepInputOpen, env, ...options }: Options = {}) {
  const clean = Object.entries(process.env).filter(([name]) => !/^(UDDI_|DATABASE_URL|NODE_EXTRA_CA_CERTS)/.test(name));
  const child = spawn(program, args, { ...options, env: { ...Object.fromEntries(clean), ...env }, stdio: 'pipe' });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += String(text)));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += String(text)));
  child.stdin.on('error', () => undefined);
  if (!keepInputOpen) child.stdin.end(input);
  const finished = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, finished };
}

/** Runs `uddi-registry` or `uddiadmin` to its end. */
export function run(command: 'uddi-registry' | 'uddiadmin', args: string[], options: Options = {}) {
  return launch(process.execPath, [packageFile(`dist/cli/${command}.js`), ...args], options).finished;
}

export function serveArguments(flags: Flags) {
  const all = { ...BASE_FLAGS, ...flags };
  return ['serve', ...SETTING_NAMES.flatMap((name) => (all[name] ? [flagOf(name), all[name]] : []))];
}

/** Waits for a launched registry to say that it is ready. */
export async function whenReady({ child, output, finished }: ReturnType<typeof launch>) {
  const printed = new Promise((resolve) =>
    child.stdout.on('data', () => output.stdout.includes('Passwords') && resolve(true)),
  );
  if (!(await Promise.race([printed, finished.then(() => false)]))) {
    throw new Error(`It did not start: ${output.stderr}`);
  }
  return Object.assign(new Soap(/http:\/\/[^/]+/.exec(output.stdout)?.[0] ?? ''), {
    httpsUrl: /https:\/\/[^/]+/.exec(output.stdout)?.[0] ?? '',
    child,
    output,
    finished,
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return finished;
    },
  });
}

/** A registry in a process of its own. Without a `databaseUrl` it runs an embedded PostgreSQL. The caller stops it. */
export function serve(flags: Flags = {}, options: Options = {}) {
  const dataDir = flags.dataDir ?? (flags.databaseUrl ? folderWithKey() : scratchFolder());
  const args = serveArguments({ ...flags, dataDir });
  return whenReady(launch(process.execPath, [packageFile('dist/cli/uddi-registry.js'), ...args], options));
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const port = portOf(probe);
  await once(probe.close(), 'close');
  return port;
}

export function stoppedAfterTest(server: Awaited<ReturnType<typeof whenReady>>) {
  onTestFinished(async () => {
    await server.stop();
  });
  return server;
}

/** For the inside of one test. */
export async function serveForTest(flags: Flags = {}) {
  return stoppedAfterTest(await serve(flags));
}
