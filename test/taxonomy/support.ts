import { afterAll, onTestFinished } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import type { Registry } from '../../src/context/registry.js';
import { Identity } from '../../src/identity/identity.js';
import { V2_CONVENTIONS } from '../../src/model/conventions.js';
import { createLog } from '../../src/server/log.js';
import { createPeerClient } from '../../src/server/replication.js';
import { Settings } from '../../src/server/settings.js';
import { Database } from '../../src/store/database/database.js';
import { NodeCache } from '../../src/store/node/node-cache.js';
import { roomOf } from '../../src/support/reply-budget.js';
import { load_taxonomy } from '../../src/wire/admin/taxonomies.js';
import { administer } from '../support/admin.js';
import { element, reference } from '../support/xml.js';

export const categories = (tModelKey: string, ...values: string[]) =>
  element('categoryBag', ...values.map((value) => reference(tModelKey, value)));

export const identifiers = (tModelKey: string, ...values: string[]) =>
  element('identifierBag', ...values.map((value) => reference(tModelKey, value)));

export const types = (...values: string[]) => categories(CANONICAL.types, ...values);

/** What inquiry functions take, on the database of a running registry. It hears no announcements. */
export async function viewOf({ databaseUrl, folder }): Promise<Registry> {
  const db = new Database(databaseUrl);
  afterAll(() => db.close());
  db.resize({ min: 1, max: 2, statements: 50 });
  const node = new NodeCache(db, []);
  await node.refresh();
  const peers = createPeerClient(node, new Settings({}, {}), folder);
  return {
    db,
    inquiryDb: db,
    node,
    identity: new Identity(db, 60, undefined),
    peers,
    log: createLog('error'),
    maxRows: 1000,
    conventions: V2_CONVENTIONS,
    room: roomOf(2 ** 24),
  };
}

export const load = (registry, tModelKey: string, text: string) =>
  administer(registry, load_taxonomy, { tModelKey, file: Buffer.from(text) });

/** Sets properties and announces nothing, as it looks to a process whose announcement is still on its way. */
async function setSilently(registry, properties: Record<string, string>) {
  for (const entry of Object.entries(properties)) {
    await registry.sql('insert into property values ($1, $2) on conflict (name) do update set value = $2', entry);
  }
  await registry.sql('update node set revision = revision + 1');
}

/** Sets properties until the end of the test. */
export async function setForTest(registry, properties: Record<string, string>) {
  await setSilently(registry, properties);
  onTestFinished(async () => {
    await registry.sql('delete from property where name = any($1)', [Object.keys(properties)]);
    await setSilently(registry, {});
  });
}
