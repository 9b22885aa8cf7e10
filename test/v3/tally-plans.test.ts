/** A trigger keeps the plan of its first call, which may have been made for an empty table. */
import { expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { eventually } from '../support/basics.js';
import { TestRegistry } from '../support/registry.js';
import { binding, business, service } from '../support/xml.js';

const SERVICES = 50;

test("a new service is tallied without a walk through its tModel's other services", async () => {
  const registry = await TestRegistry.start();
  try {
    await registry.sql('vacuum analyze fingerprint');
    const publisher = await registry.newPublisher();
    const bindings = [binding('http://a', { tModels: [CANONICAL.types] })];
    const services = new Array<string>(SERVICES).fill(service('s', { bindings }));
    expect((await publisher('save_business', business('b', { services }))).code).toBe('E_success');
  } finally {
    // A session reports its statistics when it ends.
    await registry.stop();
  }
  await eventually(async () =>
    expect(await registry.sql("select n_tup_ins::int from pg_stat_user_tables where relname = 'fingerprint'")).toEqual([
      { n_tup_ins: SERVICES },
    ]),
  );
  const walked = await registry.sql(
    `select indexrelname, idx_scan from pg_stat_user_indexes
    where relname = 'fingerprint' and pg_get_indexdef(indexrelid, 1, true) = 'tmodel_key' and idx_scan >= $1`,
    [SERVICES],
  );
  expect(walked).toEqual([]);
});
