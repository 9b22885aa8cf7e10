import { expect, test } from 'vitest';
import { eventually } from '../support/basics.js';
import { run, serveArguments, serveForTest } from '../support/processes.js';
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
  await untilServedBy(3);

  expect((await server.stop()).status).toBe(0);
  expect(workersIn(server.output.stderr).filter(isAlive)).toEqual([]);
});
