/**
 * Three nodes take random writes, and are put back to old copies and backups. Their schedulers are off, and the seed decides who pulls what and
 * when, so a seed always does the same. `npm run soak` tries many more.
 */
import { join } from 'node:path';
import { expect, onTestFailed, onTestFinished, test } from 'vitest';
import { askAboutGaps, pull } from '../../src/replication/pull.js';
import { topologyOf } from '../../src/context/topology.js';
import type { Format } from '../../src/model/replication.js';
import { readMarks } from '../../src/store/journal/journal.js';
import { resume_publishing } from '../../src/wire/admin/replication.js';
import { administer, uddiadminOk } from '../support/admin.js';
import { seededRandom } from '../support/basics.js';
import { createDatabase, scratchFolder, TestRegistry } from '../support/registry.js';
import { expectAlike, expectAllWrites, keepEvidence } from './agreement.js';
import { Expected, FORMATS, hasUnasked, NAMES, Node, SHAPES, writeInIgnorance, writerAt } from './random-writes.js';
import { configuration, copyOfDatabase, enrol, linkTo, member, statusOf } from './support.js';

const FIRST_SEED = Number(process.env.SOAK_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.SOAK_SEEDS ?? 1) }, (_, index) => FIRST_SEED + index);
const RUNS = FORMATS.flatMap((format) => SEEDS.map((seed) => [format, seed] as const));
const LIMIT = { timeout: 300_000 };
const LOSSES = 3;
const PROPERTIES = { 'scheduler.status': '0', 'replication.maxChangeRecordsSentEachTime': '12' };

type Member = Node<TestRegistry>;

const registryOf = (node: Member) => node.process.running.registry;
const marksOf = (node: Member) => readMarks(registryOf(node).db);

/** What the scheduler of `node` would do about `other`, for at most so many replies. */
async function fetch(node: Member, other: Member, replies = Infinity) {
  const registry = registryOf(node);
  const { signal } = new AbortController();
  const pulling = { registry, signal, active: () => replies-- > 0, inTurn: <T>(work: () => Promise<T>) => work() };
  const peer = topologyOf(registry.node).peers.filter(({ custodyName }) => custodyName === other.name)[0];
  await (pullsFrom(node, other) ? pull(pulling, [peer]) : askAboutGaps(pulling, peer));
}

function pullsFrom(node: Member, other: Member) {
  const routes = topologyOf(registryOf(node).node).routes('get_changeRecords');
  return routes.some(([source]) => source.custodyName === other.name);
}

async function restart(node: Member, databaseUrl: string) {
  await node.process.stop();
  node.databaseUrl = databaseUrl;
  await node.start();
}

function unlessRefused(error: Error) {
  if (!/E_(userMismatch|invalidKeyPassed)/.test(error.message)) throw error;
}

async function run(format: Format, seed: number, careful: boolean) {
  const edges = [SHAPES.mesh, SHAPES.ring, SHAPES.mesh, SHAPES.line][seed % 4];
  const nodes: Member[] = [];
  const launch = (databaseUrl: string) => TestRegistry.start({ databaseUrl, maxRows: '1000000' });
  for (const name of NAMES) nodes.push(new Node(name, await createDatabase(), launch));
  for (const node of nodes) await node.start();
  onTestFinished(async () => {
    for (const node of nodes) await node.process.stop();
  });
  onTestFailed(() => keepEvidence(nodes));
  const [a, b, c] = await Promise.all(
    nodes.map(async (node) => member(format, node.process, (await linkTo(() => node.process.url)).url)),
  );
  for (const node of nodes) {
    await enrol(node.process, node.name, configuration({ a, b, c }, { edges }), PROPERTIES);
    await node.getReady(format);
  }

  const random = seededRandom(seed * 7919);
  const { below, pick } = random;
  const expected = new Expected();
  const writers = nodes.map((node) =>
    careful ? writerAt(node, expected, random) : () => writeInIgnorance(node, random).catch(unlessRefused),
  );
  const pairs = nodes.flatMap((node) => nodes.filter((other) => other !== node).map((other) => [node, other]));

  async function steps(count: number, open: (node: Member, other: Member) => boolean = () => true) {
    for (let step = 0; step < count; step++) {
      const [node, other] = pick(pairs);
      if (below(3) > 0) await pick(writers)();
      else if (open(node, other)) await fetch(node, other, 1 + below(3));
    }
  }

  async function settle() {
    const state = async () => (await Promise.all(nodes.map(marksOf))).map(({ vector }) => vector);
    for (let before: unknown; ;) {
      for (const [node, other] of pairs) await fetch(node, other);
      const now = JSON.stringify(await state(), (_, value: unknown) =>
        typeof value === 'bigint' ? `${value}` : value,
      );
      if (now === before) break;
      before = now;
    }
    for (const node of nodes) {
      const { peers } = await statusOf(node.process);
      expect(peers.flatMap(({ lastError }) => lastError?.message ?? [])).toEqual([]);
    }
  }

  async function copy(node: Member) {
    await node.process.stop();
    const url = await copyOfDatabase(node.databaseUrl);
    await node.start();
    return () => restart(node, url);
  }

  async function backUp(node: Member) {
    const path = join(scratchFolder(), 'backup');
    await uddiadminOk(node.process, '-backup', path);
    return async () => {
      await restart(node, await createDatabase());
      await uddiadminOk(node.process, '-restore', path);
      await fetch(node, pick(nodes.filter((other) => pullsFrom(node, other))), below(4));
      await administer(node.process, resume_publishing, {});
      node.token = (await node.process.logIn()).token;
    };
  }

  await steps(30);
  for (let loss = 0; loss < LOSSES; loss++) {
    const victim = pick(nodes);
    const goBack = await (loss === 1 ? backUp(victim) : copy(victim));
    const holder = pick(nodes.filter((node) => pullsFrom(node, victim)));
    await steps(20 + below(30), (node) => node === victim || node === holder);
    await fetch(holder, victim);
    const had = await marksOf(victim);
    await goBack();
    victim.mood = careful ? 'forgetful' : 'ignorant';
    await steps(10 + below(20), (node, other) => node !== victim || other !== holder);
    await steps(below(20));
    // Until it has all that it had, what it is asked to do may fail.
    while (victim.mood === 'forgetful') {
      await steps(3);
      const marks = await marksOf(victim);
      if (!(await hasUnasked(victim)) && had.vector.every((mark) => marks.covers(mark))) victim.mood = 'normal';
      else if (below(10) === 0) await settle();
    }
  }
  await settle();
  await (careful ? expectAllWrites(nodes, expected) : expectAlike(nodes));
}

test.each(RUNS)('nodes keep every write that any of them held (%s, seed %i)', LIMIT, (format, seed) =>
  run(format, seed, true),
);

test.each(RUNS)(
  'nodes agree, whatever one does in ignorance of its lost records (%s, seed %i)',
  LIMIT,
  (format, seed) => run(format, seed, false),
);
