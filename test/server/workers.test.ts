import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../support/basics.js';
import { run, serve, serveArguments, serveForTest, stoppedAfterTest } from '../support/processes.js';
import { scratchFolder } from '../support/registry.js';
import { envelope, post, request, v2 } from '../support/soap.js';
import { business } from '../support/xml.js';

/** On a connection of its own, so that the workers take turns. */
const findAnew = (url: string) =>
  post(`${url}/uddi/inquiry`, envelope(v2('find_business', '<name>Shared</name>')), { connection: 'close' });

const workersIn = (log: string) => [...new Set(log.match(/(?<="pid":)\d+(?=.*Answered\.)/g))].map(Number);

const isAlive = (pid: number) => {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
};

test('workers share the embedded database, the ports and the metrics, and one that dies is replaced', async () => {
  const server = await serveForTest({ workers: '2', logLevel: 'debug' });
  (await (await server.logIn())('save_business', business('Shared'))).ok.one('//name');
  let finds = 0;
  const untilServedBy = (count: number) =>
    eventually(async () => {
      finds++;
      expect((await findAnew(server.url)).all('//businessInfo/name')).toEqual(['Shared']);
      expect(workersIn(server.output.stderr)).toHaveLength(count);
    });
  await untilServedBy(2);
  expect((await request(`${server.url}/metrics`)).text).toContain(
    `uddi_calls_total{endpoint="inquiry",call="find_business"} ${finds}\n`,
  );

  const clash = serveArguments({ workers: '2', dataDir: scratchFolder(), httpPort: new URL(server.url).port });
  const refused = await run('uddi-registry', clash);
  expect([refused.status, refused.stderr.match(/is in use/g)]).toEqual([1, ['is in use']]);

  const [first = NaN] = workersIn(server.output.stderr);
  process.kill(first, 'SIGKILL');
  await eventually(() => expect(server.output.stderr).toContain('will be replaced'));
  // No caller is turned away while the new one starts.
  while (workersIn(server.output.stderr).length < 3) {
    expect((await findAnew(server.url)).ok.all('//businessInfo/name')).toEqual(['Shared']);
  }

  expect((await server.stop()).status).toBe(0);
  expect(workersIn(server.output.stderr).filter(isAlive)).toEqual([]);
});

test('workers end with a first process that is killed, and Ctrl-C to the group stops the database cleanly', async () => {
  const flags = { workers: '2', dataDir: scratchFolder(), adminPassword: '' };
  const killed = stoppedAfterTest(await serve(flags));
  expect(killed.output.stdout).toContain('passwords.txt');
  (await (await killed.logIn())('save_business', business('Shared'))).ok.one('//name');
  // The workers hold its output open, so this waits for them too.
  await killed.stop('SIGKILL');

  const again = stoppedAfterTest(await serve(flags, { detached: true }));
  expect((await findAnew(again.url)).all('//businessInfo/name')).toEqual(['Shared']);
  process.kill(-(again.child.pid ?? NaN), 'SIGINT');
  const { status, stderr } = await again.finished;
  expect([status, stderr.match(/.*worker.*/i)]).toEqual([0, null]);
  expect(existsSync(join(flags.dataDir, 'postgres', 'postmaster.pid'))).toBe(false);
});
