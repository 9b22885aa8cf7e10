/** Registries that share a data folder and little else. Namespaces and capabilities are set as a container engine sets them. */
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packageFile } from '../../src/support/package-files.js';
import { DataFolder } from '../../src/server/data-folder.js';
import { pidFileOf, readPidFile, runningDatabaseUrl } from '../../src/server/embedded/pid-file.js';
import { findPrograms } from '../../src/server/embedded/programs.js';
import { eventually, query } from '../support/basics.js';
import { freePort, launch, serveArguments, serveForTest, stoppedAfterTest, whenReady } from '../support/processes.js';
import { scratchFolder } from '../support/registry.js';
import { request } from '../support/soap.js';
import { business } from '../support/xml.js';

const CONTAINER = [
  'unshare',
  '-nipmf',
  '--mount-proc',
  '--kill-child',
  'sh',
  '-c',
  'ip link set lo up && exec "$@"',
  'sh',
];
const NO_PTRACE = ['setpriv', '--bounding-set=-sys_ptrace', '--inh-caps=-sys_ptrace'];
const works = ([program, ...args]: string[]) => spawnSync(program, [...args, 'true']).status === 0;

function serveUnder([program, ...args]: string[], dataDir: string) {
  const command = [process.execPath, packageFile('dist/cli/uddi-registry.js'), ...serveArguments({ dataDir })];
  return launch(program, [...args, ...command]);
}

/** Why a start in a container is refused. It must leave the pid file, and so the running server, alone. */
async function refusalInContainer(folder: DataFolder) {
  const before = readFileSync(pidFileOf(folder), 'utf8');
  const container = serveUnder(CONTAINER, folder.path);
  container.child.stdout.on('data', () => container.child.kill('SIGKILL'));
  const { status, stderr } = await container.finished;
  expect([status, readFileSync(pidFileOf(folder), 'utf8')]).toEqual([1, before]);
  return stderr;
}

const namesIn = async (server) => (await server.inquire('find_business', '<name>kept</name>')).all('//name');

describe.skipIf(!works(CONTAINER) || !works(NO_PTRACE))('a data folder has one PostgreSQL at a time', () => {
  test('beside a registry, its orphan, and a server that holds no lock', async () => {
    const folder = new DataFolder(scratchFolder());
    const first = await serveForTest({ dataDir: folder.path });
    expect(await refusalInContainer(folder)).toContain('in use by another registry');
    expect((await (await first.logIn())('save_business', business('Kept'))).code).toBe('E_success');

    const orphan = (await runningDatabaseUrl(folder)) ?? '';
    await first.stop('SIGKILL');
    expect(await refusalInContainer(folder)).toContain('in use by a PostgreSQL');
    const second = stoppedAfterTest(await whenReady(serveUnder(NO_PTRACE, folder.path)));
    await expect(query(orphan, 'select')).rejects.toThrow('ECONNREFUSED');
    expect(await namesIn(second)).toEqual(['Kept']);
    await second.stop();

    // As an earlier release runs it.
    const { bin, user } = findPrograms();
    const options = [`--port=${await freePort()}`, '--unix_socket_directories=', '--autovacuum_naptime=1s'];
    const unlocked = launch(join(bin, 'postgres'), ['-D', '/proc/self/cwd', '-h', '127.0.0.1', ...options], {
      cwd: folder.pathOf('database'),
      ...user,
    });
    onTestFinished(() => void unlocked.child.kill('SIGINT'));
    await eventually(() => expect(readPidFile(folder)?.ready).toBe(true));
    expect(await refusalInContainer(folder)).toContain('in use by a PostgreSQL');
    const third = stoppedAfterTest(await whenReady(serveUnder(NO_PTRACE, folder.path)));
    expect((await unlocked.finished).status).toBe(0);
    expect(await namesIn(third)).toEqual(['Kept']);
  });

  test("a copy of a running registry's folder starts, and leaves that registry alone", async () => {
    const [folder, copy] = [new DataFolder(scratchFolder()), new DataFolder(scratchFolder())];
    const original = await serveForTest({ dataDir: folder.path });
    const before = readPidFile(folder);
    cpSync(folder.path, copy.path, { recursive: true });
    expect(await runningDatabaseUrl(copy)).toBeUndefined();
    await (
      await (await serveForTest({ dataDir: copy.path })).logIn()
    )('save_business', business('Kept'));
    expect([readPidFile(folder), await namesIn(original)]).toEqual([before, []]);
  });

  test('a full disk is named, and the registry goes on once there is room', async () => {
    const dataDir = scratchFolder();
    const small = ['unshare', '-m', 'sh', '-c', 'mount -t tmpfs -o size=96m none "$0" && exec "$@"', dataDir];
    const server = stoppedAfterTest(await whenReady(serveUnder(small, dataDir)));
    const publisher = await server.logIn();
    const filler = `/proc/${server.child.pid}/root${dataDir}/filler`;
    expect(() => writeFileSync(filler, Buffer.alloc(96 * 2 ** 20))).toThrow('ENOSPC');
    const save = () => publisher('save_business', business('Kept').repeat(100));
    await eventually(async () => expect((await save()).reason).toMatch(/^E_busy: The database's disk is full/));
    rmSync(filler);
    await eventually(async () => expect((await save()).code).toBe('E_success'));
    expect((await request(`${server.url}/healthz`)).status).toBe(200);
  });
});
