/**
 * Three processes take writes at once while one is killed. `npm run soak` goes on to cut them off, restore them and put
 * them back to old copies, in every shape. Timing decides what that finds, so schedules.test.ts has the repeatable form.
 */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFailed, onTestFinished, test } from 'vitest';
import { uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually, seededRandom } from '../support/basics.js';
import { serve } from '../support/processes.js';
import { createDatabase, scratchFolder } from '../support/registry.js';
import { expectAllWrites, keepEvidence } from './agreement.js';
import { Expected, FORMATS, NAMES, Node, SHAPES, writerAt } from './random-writes.js';
import { configuration, copyOfDatabase, enrol, linkTo, markOf, member, settled, statusOf } from './support.js';

const SEED = Number(process.env.SOAK_SEED ?? 1);
const ROUNDS = Number(process.env.SOAK_ROUNDS ?? 1);

type Served = Node<Awaited<ReturnType<typeof serve>>>;

const marksOf = (node: Node) => Promise.all(NAMES.map(async (name) => BigInt(await markOf(node.process, name))));

const RUNS = FORMATS.flatMap((format) =>
  Object.entries(ROUNDS > 1 ? SHAPES : { mesh: SHAPES.mesh }).map(([shape, edges]) => [shape, format, edges] as const),
);

test.each(RUNS)(
  `three nodes in a %s converge in %s, and keep every write that any of them held (seed ${SEED})`,
  { timeout: 180_000 + ROUNDS * 60_000 },
  async (shape, format, edges) => {
    const nodes: Served[] = [];
    for (const name of NAMES) {
      const flags = { dataDir: scratchFolder(), maxRows: '1000000' };
      nodes.push(new Node(name, await createDatabase(), (databaseUrl) => serve({ ...flags, databaseUrl })));
    }
    await Promise.all(nodes.map((node) => node.start()));
    onTestFinished(async () => {
      await Promise.all(nodes.map((node) => node.process.stop('SIGKILL')));
    });
    onTestFailed(() => keepEvidence(nodes));
    const links = await Promise.all(nodes.map((node) => linkTo(() => node.process.url)));
    const [a, b, c] = await Promise.all(nodes.map((node, index) => member(format, node.process, links[index].url)));
    const xml = configuration({ a, b, c }, { edges });
    for (const node of nodes) {
      await enrol(node.process, node.name, xml, { 'replication.maxChangeRecordsSentEachTime': '20' });
      await node.getReady(format);
    }

    const expected = new Expected();
    let round = 0;
    let steps = 0;
    const writing = nodes.map(async (node, index) => {
      const write = writerAt(node, expected, seededRandom(SEED * 10 + index));
      while (round < ROUNDS) {
        await sleep(node.mood === 'normal' ? 20 : 200);
        if (node.mood === 'resting') continue;
        await (node.writing = write());
        steps++;
      }
    });

    const { below, pick } = seededRandom(SEED);
    const afterSomeWrites = async () => {
      for (const end = steps + 20 + below(40); steps < end && round < ROUNDS;) await sleep(5);
    };
    const mendLinks = () => links.forEach(({ cut }) => cut.clear());

    async function kill(victim: Served) {
      if (below(2) === 0) pick(links).cut.add(pick(NAMES));
      await victim.process.stop('SIGKILL');
      await victim.start();
      await afterSomeWrites();
    }

    /** The node's latest records reach one peer alone, and it comes back without them while that peer is out of reach. */
    async function lose(victim: Served, restoring: boolean) {
      const backup = join(scratchFolder(), 'backup');
      if (restoring) await uddiadminOk(victim.process, '-backup', backup);
      else await victim.process.stop('SIGKILL');
      const copy = await (restoring ? createDatabase() : copyOfDatabase(victim.databaseUrl));
      if (!restoring) await victim.start();

      const pullers = nodes.filter(
        (node) => node !== victim && (shape === 'mesh' || edges.includes(`${node.name}>${victim.name}`)),
      );
      const holder = pick(pullers);
      const behind = nodes.filter((node) => node !== victim && node !== holder)[0];
      for (const link of links) link.cut.add(behind.name);
      await afterSomeWrites();
      victim.mood = 'resting';
      await victim.writing;
      const had = await marksOf(victim);
      await eventually(async () =>
        expect(BigInt(await markOf(holder.process, victim.name))).toBeGreaterThanOrEqual(had[nodes.indexOf(victim)]),
      );
      await victim.process.stop('SIGKILL');

      mendLinks();
      links[nodes.indexOf(holder)].cut.add('*');
      victim.databaseUrl = copy;
      await victim.start();
      if (restoring) {
        await uddiadminOk(victim.process, '-restore', backup);
        await uddiadmin(victim.process, '-resumePublishing');
        victim.token = (await victim.process.logIn()).token;
      }
      victim.mood = 'forgetful';
      const { created } = victim;
      await eventually(() => expect(victim.created).toBeGreaterThan(created));
      mendLinks();
      await eventually(async () => {
        expect((await marksOf(victim)).filter((mark, index) => mark < had[index])).toEqual([]);
        expect(await statusOf(victim.process)).toMatchObject({ warnings: [] });
      }, 120_000);
      victim.mood = 'normal';
    }

    const breaking = async () => {
      for (; round < ROUNDS; round++) {
        await afterSomeWrites();
        const victim = pick(nodes);
        await (round % 2 === 0 ? kill(victim) : lose(victim, round % 4 === 3));
        mendLinks();
      }
    };
    await Promise.all([...writing, breaking()]).finally(() => (round = ROUNDS));
    await settled(...nodes.map((node) => node.process));
    await expectAllWrites(nodes, expected);
    console.log(`${steps} steps, ${ROUNDS} failures, ${expected.businesses.size} businesses checked.`);
  },
);
