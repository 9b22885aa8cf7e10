/** What the journal costs, how fast a new node catches up, and how soon a peer sees a change. */
import { setTimeout as sleep } from 'node:timers/promises';
import { startingConfiguration } from '../cli/admin/options/replication-configuration.js';
import type { Defer } from '../src/server/open-database.js';
import { get_replicationStatus, upload_replicationConfiguration } from '../src/wire/admin/replication.js';
import { writeConfiguration } from '../src/wire/replication/configuration.js';
import { saveBusiness } from './calls.js';
import { median, millisecondsOf, rateOf, report } from './measure.js';
import { OwnRegistry } from './servers.js';
import { matches, message, post, type Target } from './target.js';

const DELAYS_MEASURED = 51;

async function startJournal(registry: OwnRegistry, name: string, file: Buffer): Promise<void> {
  await registry.setProperty('operatorName', name);
  await registry.administer(upload_replicationConfiguration, { file });
  await registry.setProperty('replication.startMaintainingUpdateJournal', 'true');
}

async function lastUsnOf(registry: OwnRegistry): Promise<number> {
  return Number((await registry.administer(get_replicationStatus, {})).lastLocalUSN);
}

/** From a save's reply until the peer answers for the new business. */
async function delayTo(peer: OwnRegistry, target: Target): Promise<number> {
  const reply = await post(target.publishingUrl, saveBusiness(target).next().body);
  const [key = ''] = matches(reply, /businessKey="([^"]+)"/g);
  const asking = message('get_businessDetail', `<businessKey>${key}</businessKey>`);
  return millisecondsOf(async () => {
    while (!(await post(`${peer.url}/uddi/inquiry`, asking).catch(() => false))) await sleep(2);
  });
}

export async function measureReplication(
  source: OwnRegistry,
  target: Target,
  seconds: number,
  defer: Defer,
): Promise<void> {
  const peer = new OwnRegistry(defer);
  await peer.start();
  const file = Buffer.from(
    writeConfiguration(
      startingConfiguration([
        ['source', source.url],
        ['peer', peer.url],
      ]),
    ),
  );
  const without = await rateOf(saveBusiness(target), seconds);
  const backfill = await millisecondsOf(() => startJournal(source, 'source', file));
  const journalled = await rateOf(saveBusiness(target), seconds);

  const records = await lastUsnOf(source);
  const memory: number[] = [];
  const catchUp = await millisecondsOf(async () => {
    await startJournal(peer, 'peer', file);
    // The peer's own business is a record too.
    for (; (await lastUsnOf(peer)) <= records; memory.push(peer.memory('VmRSS'))) await sleep(500);
  });
  const delays: number[] = [];
  while (delays.length < DELAYS_MEASURED) delays.push(await sleep(100).then(() => delayTo(peer, target)));

  const quarters = [1, 2, 3, 4].map((quarter) =>
    Math.round(memory[Math.ceil((memory.length * quarter) / 4) - 1] ?? NaN),
  );
  report(
    ['Replication', 'Measured'],
    [
      ['Saves a second with the journal off', without],
      ['Saves a second with the journal on', journalled],
      ['Share kept', journalled / without],
      ['Seconds to switch the journal on', backfill / 1000],
      [`Records a second, as a new node catches up on ${records.toLocaleString('en')}`, (records / catchUp) * 1000],
      ['Its resident MB after each quarter of that', quarters.join(', ')],
      [
        'Peak resident MB of the source, and of the new node',
        `${Math.round(source.memory())}, ${Math.round(peer.memory())}`,
      ],
      ['Median ms from a save until the peer shows it', median(delays)],
    ],
  );
  await peer.stop();
}
