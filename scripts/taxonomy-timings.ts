/** Measures loading, checking and browsing on a registry of its own. Run it with `npx tsx scripts/taxonomy-timings.ts`. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadTaxonomy } from '../src/admin/taxonomies.js';
import { Indexer } from '../src/catalogue/search/indexer.js';
import { Identity } from '../src/identity/identity.js';
import { browseTaxonomy, publishedUnder, searchValues } from '../src/inquiry/taxonomies.js';
import { CANONICAL } from '../src/model/canonical-tmodels.js';
import { V2_CONVENTIONS } from '../src/model/conventions.js';
import type { Entity } from '../src/model/entities.js';
import { newKey } from '../src/model/keys.js';
import type { Actor, Registry } from '../src/context/registry.js';
import { DataFolder } from '../src/server/data-folder.js';
import { createLog } from '../src/server/log.js';
import { openDatabase, type Defer } from '../src/server/open-database.js';
import { createPeerClient } from '../src/server/replication.js';
import { Settings } from '../src/server/settings.js';
import { withDeferred } from '../src/server/start.js';
import { applyChanges } from '../src/store/entities/apply.js';
import { roomOf } from '../src/support/reply-budget.js';
import { NodeCache } from '../src/store/node/node-cache.js';
import { sql } from '../src/store/database/sql.js';
import { checkEntityReferences } from '../src/taxonomy/references.js';
import { loadShippedValueSets, shippedList } from '../src/taxonomy/shipped.js';

const BUSINESSES = 100_000;
const VALUES = 100_000;
const BATCH = 1000;
const { iso3166, naics2017, unspsc } = CANONICAL;

async function time(what: string, runs: number, work: () => Promise<unknown>): Promise<void> {
  const times: number[] = [];
  while (times.length < runs) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  console.log(`${what}: ${times.sort((a, b) => a - b)[Math.floor(runs / 2)]?.toFixed(1) ?? ''} ms (median of ${runs})`);
}

async function openRegistry(defer: Defer): Promise<Registry> {
  const dataDir = mkdtempSync(join(tmpdir(), 'uddi-timings-'));
  defer(() => rmSync(dataDir, { recursive: true, force: true }));
  const log = createLog('error');
  const [settings, folder] = [new Settings({ dataDir }, {}), new DataFolder(dataDir)];
  const db = await openDatabase(settings, folder, log, defer);
  db.resize({ min: 1, max: 4, statements: 50 });
  const node = new NodeCache(db, []);
  await node.refresh();
  const peers = createPeerClient(node, settings, folder);
  return {
    db,
    inquiryDb: db,
    node,
    identity: new Identity(db, 60, undefined),
    peers,
    log,
    maxRows: 1000,
    conventions: V2_CONVENTIONS,
    wordIndex: new Indexer(db, log),
    recorders: [],
    room: roomOf(2 ** 24),
  };
}

/** Makes businesses that have a category from each set, spread evenly over the set's values. */
async function businessMaker(): Promise<(index: number) => Entity> {
  const lists = await Promise.all([iso3166, naics2017].map(async (key) => ({ key, list: await shippedList(key) })));
  return (index) => ({
    kind: 'business',
    value: {
      businessKey: newKey('business'),
      names: [{ value: `Business ${(index * 7919) % BUSINESSES}` }],
      categoryBag: lists.map(({ key, list }) => ({
        tModelKey: key,
        keyValue: list?.values[index % list.values.length]?.value ?? '',
      })),
      descriptions: [],
      discoveryURLs: [],
      contacts: [],
      businessServices: [],
      identifierBag: [],
    },
  });
}

async function measure(registry: Registry): Promise<void> {
  const { db } = registry;
  const actor: Actor = {
    registry,
    account: { name: 'timings', authorizedName: 'timings', groups: [] },
    caller: { requestId: '', address: '', https: false, confidential: true },
  };
  await time('Load the shipped sets', 3, () => db.transaction([], loadShippedValueSets));
  const code = (index: number): number => 10_000_000 + index;
  const lines = Array.from(
    { length: VALUES },
    (_, index) => `${code(index)}|Product number ${index}, assorted|${code(Math.floor(index / 20))}`,
  );
  const file = Buffer.from(lines.join('\n'));
  await time(`Load ${VALUES} values`, 3, () => loadTaxonomy(actor, { tModelKey: unspsc, file }));

  const business = await businessMaker();
  for (let start = 0; start < BUSINESSES; start += BATCH) {
    const entities = Array.from({ length: BATCH }, (_, index) => business(start + index));
    await db.transaction([], (writer) =>
      applyChanges(
        writer,
        entities.map((entity) => ({ type: 'newData', entity, owner: 'timings' })),
      ),
    );
  }
  await db.query(sql`vacuum analyze`);

  await time('Check the references of a save', 1001, () => checkEntityReferences(actor, [business(1)]));
  await time('Count beneath every NAICS sector', 9, () => browseTaxonomy(registry, naics2017));
  await time('Count beneath every country', 9, () =>
    browseTaxonomy(registry, iso3166, { parent: 'World', maxRows: 300 }),
  );
  await time('Count beneath every US state', 9, () => browseTaxonomy(registry, iso3166, { parent: 'US' }));
  await time('First 25 businesses beneath World', 9, () =>
    publishedUnder(registry, iso3166, 'World', 'business', { maxRows: 25 }),
  );
  await time('First 25 businesses in US-NH', 9, () =>
    publishedUnder(registry, iso3166, 'US-NH', 'business', { maxRows: 25 }),
  );
  await time('Search ISO 3166', 9, () => searchValues(registry, 'new', { tModelKey: iso3166 }));
  await time(`Search ${VALUES} values`, 9, () => searchValues(registry, 'number 99', { tModelKey: unspsc }));
}

const running = await withDeferred(async (defer) => ({ registry: await openRegistry(defer) }));
await measure(running.registry).finally(() => running.stop());
