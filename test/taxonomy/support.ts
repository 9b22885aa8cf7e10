import { afterAll } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import type { Registry } from '../../src/registry.js';
import { Identity } from '../../src/identity/identity.js';
import { createLog } from '../../src/server/log.js';
import { Database } from '../../src/store/database.js';
import { NodeCache } from '../../src/store/node-cache.js';
import { element, reference } from '../support/xml.js';

export const categories = (tModelKey: string, ...values: string[]) =>
  element('categoryBag', ...values.map((value) => reference(tModelKey, value)));

export const identifiers = (tModelKey: string, ...values: string[]) =>
  element('identifierBag', ...values.map((value) => reference(tModelKey, value)));

export const types = (...values: string[]) => categories(CANONICAL.types, ...values);

/** What inquiry functions take, on the database of a running registry. It hears no announcements. */
export async function viewOf({ databaseUrl }): Promise<Registry> {
  const db = new Database(databaseUrl);
  afterAll(() => db.close());
  db.resize({ min: 1, max: 2, statements: 50 });
  const node = new NodeCache(db, []);
  await node.refresh();
  return { db, inquiryDb: db, node, identity: new Identity(db, 60, undefined), log: createLog('error'), maxRows: 1000 };
}
