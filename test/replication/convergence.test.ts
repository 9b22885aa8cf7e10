/**
 * Three processes take random writes while they are killed, cut off, restored and put back to old copies.
 * `npm run soak` runs it for longer.
 */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFailed, onTestFinished, test } from 'vitest';
import { inconsistencies } from '../faults/consistency.js';
import { uddiadmin, uddiadminOk } from '../support/admin.js';
import { eventually, query, seededRandom } from '../support/basics.js';
import { createDatabase, scratchFolder } from '../support/registry.js';
import { keys } from '../support/xml.js';
import { Expected, NAMES, Node, writesOf } from './random-writes.js';
import { configuration, contentOf, copyOfDatabase, enrol, linkTo, markOf, settled, statusOf } from './support.js';

const SEED = Number(process.env.SOAK_SEED ?? 1);
const ROUNDS = Number(process.env.SOAK_ROUNDS ?? 4);

const SHAPES = { line: ['a>b', 'b>a', 'b>c', 'c>b'], ring: ['a>c', 'b>a', 'c>b'], mesh: new Array<string>() };

const SIDES = `
  select upper(concat_ws(' ', from_key, to_key, from_key)) as side from assertion where from_side
  union select upper(concat_ws(' ', from_key, to_key, to_key)) from assertion where to_side`;

const sidesAt = async (url: string) => (await query(url, SIDES)).map(({ side }) => String(side)).sort();
const marksOf = (node: Node) => Promise.all(NAMES.map(async (name) => BigInt(await markOf(node.process, name))));

/** Timing decides what a seed does, so a failure can only be understood from what it leaves. */
async function keepEvidence(nodes: Node[]) {
  const folder = mkdtempSync(join(tmpdir(), 'convergence-'));
  for (const { name, databaseUrl } of nodes) {
    for (const table of ['journal', 'found_record', 'usn_gap', 'peer', 'assertion', 'dormant_assertion']) {
      const rows = await query(databaseUrl, `select * from ${table} order by 1`);
      writeFileSync(join(folder, `${name}.${table}.jsonl`), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    }
  }
  console.log(`The nodes' tables are in ${folder}.`);
}

test.each(Object.entries(SHAPES))(
  `three nodes in a %s converge, and keep every write that any of them held (seed ${SEED})`,
  { timeout: 180_000 + ROUNDS * 60_000 },
  async (shape, edges) => {
    const nodes: Node[] = [];
    for (const name of NAMES) nodes.push(new Node(name, await createDatabase()));
    await Promise.all(nodes.map((node) => node.start()));
    onTestFinished(async () => {
      await Promise.all(nodes.map((node) => node.process.stop('SIGKILL')));
    });
    onTestFailed(() => keepEvidence(nodes));
    const links = await Promise.all(nodes.map((node) => linkTo(() => node.process.url)));
    const xml = configuration({ a: links[0], b: links[1], c: links[2] }, { edges });
    for (const node of nodes) {
      await enrol(node.process, node.name, xml, { 'replication.maxChangeRecordsSentEachTime': '20' });
      node.token = (await node.process.logIn()).token;
    }

    const expected = new Expected();
    let round = 0;
    let steps = 0;
    const writing = nodes.map(async (node, index) => {
      const random = seededRandom(SEED * 10 + index);
      const writes = Object.entries(writesOf(node, expected, random));
      while (round < ROUNDS) {
        await sleep(node.mood === 'normal' ? 20 : 200);
        if (node.mood === 'resting') continue;
        const own = [...expected.businesses.values()].filter((one) => one.custodian === node.name && !one.inTransit);
        const [kind, write] = own.length < 2 || node.mood === 'forgetful' ? writes[0] : random.pick(writes);
        await (node.writing = write(random.pick(own)));
        expected.counts[kind] = (expected.counts[kind] ?? 0) + 1;
        steps++;
      }
    });

    const { below, pick } = seededRandom(SEED);
    const afterSomeWrites = async () => {
      for (const end = steps + 20 + below(40); steps < end && round < ROUNDS;) await sleep(5);
    };
    const mendLinks = () => links.forEach(({ cut }) => cut.clear());

    async function kill(victim: Node) {
      if (below(2) === 0) pick(links).cut.add(pick(NAMES));
      await victim.process.stop('SIGKILL');
      await victim.start();
      await afterSomeWrites();
    }

    /** The node's latest records reach one peer alone, and it comes back without them while that peer is out of reach. */
    async function lose(victim: Node, restoring: boolean) {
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

    const [first, ...others] = await Promise.all(nodes.map((node) => contentOf(node.process)));
    for (const content of others) expect(content).toEqual(first);
    expect(Object.keys(expected.counts)).toHaveLength(14);
    for (const { databaseUrl, process } of nodes) {
      expect(await inconsistencies(databaseUrl)).toEqual([]);
      for (const { key, name, services, custodian } of expected.businesses.values()) {
        const found = (await process.inquire('get_businessDetail', keys('business', key))).ok;
        expect(found.all('//businessEntity/@operator | //businessEntity/name')).toEqual([custodian, name]);
        expect(found.all('//businessService/@serviceKey').sort()).toEqual(services.toSorted());
      }
      const isCertain = (pair: string) =>
        pair.split(' ').every((key) => expected.businesses.has(key) && !expected.reimported.has(key));
      const made = [...expected.assertions].flatMap(([pair, ends]) => [...ends].map((end) => `${pair} ${end}`));
      expect((await sidesAt(databaseUrl)).filter(isCertain)).toEqual(made.filter(isCertain).sort());
      expect(await sidesAt(databaseUrl)).toEqual(await sidesAt(nodes[0].databaseUrl));
    }
    expect(expected.deleted.filter((key) => key in first)).toEqual([]);
    for (const [key, hidden] of expected.tModels) expect(key in first).toBe(!hidden);
    console.log(`${steps} steps, ${ROUNDS} failures, ${expected.businesses.size} businesses checked.`);
  },
);
