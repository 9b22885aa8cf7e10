import { expect, test } from 'vitest';
import { registryForFile } from '../support/registry.js';
import {
  ACCESS_POINT,
  assertion,
  binding,
  bindings,
  business,
  domainHolder,
  name,
  reference,
  RELATIONSHIPS,
  service,
  services,
  tag,
  tModel,
} from '../v3/support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { key } = owner;

/** The rows of the version that a call makes: action, key, holders, and whether a copy is kept. */
async function logged(call: string, content: string) {
  expect((await owner(call, content)).code).toBe('E_success');
  const rows = await registry.sql(`
    select concat_ws(' ', action, coalesce((select split_part(name, ':', 3) from key_name where key = c.key), kind),
      (select 'in ' || string_agg(split_part(name, ':', 3), ',' order by name) from key_name where key = any(holders)),
      case when before is not null then 'kept' end) as row
    from change c where version = (select max(id) from version) order by id`);
  return rows.map(({ row }) => row);
}

test('every entity that a write saves, moves or removes is logged, and only what it replaces is copied', async () => {
  const tree = services(service(key('s'), bindings(binding(key('n'), ACCESS_POINT))));
  expect(await logged('save_business', business(key('a'), name('A') + tree) + business(key('b'), name('B')))).toEqual([
    'created a',
    'created s in a',
    'created n in a,s',
    'created b',
  ]);
  expect(await logged('save_binding', binding(key('m'), ACCESS_POINT, `serviceKey="${key('s')}"`))).toEqual([
    'created m in a,s',
  ]);
  expect(
    await logged(
      'save_service',
      service(key('s'), bindings(binding(key('n'), ACCESS_POINT)), `businessKey="${key('b')}"`),
    ),
  ).toEqual(['updated s in a,b kept', 'updated n in a,b,s kept', 'deleted m in a,s kept']);
  const related = assertion(key('a'), key('b'), reference(RELATIONSHIPS, 'peer-peer', ''));
  expect(await logged('add_publisherAssertions', related)).toEqual(['created assertion in a,b kept']);
  expect(await logged('delete_publisherAssertions', related)).toEqual(['deleted assertion in a,b kept']);
  await owner('add_publisherAssertions', related);
  expect(await logged('delete_business', tag('businessKey', key('b')))).toEqual([
    'deleted b kept',
    'deleted s in b kept',
    'deleted n in b,s kept',
    'deleted assertion in a,b kept',
  ]);
  expect(await logged('save_tModel', tModel(key('t'), name('T')))).toEqual(['created t']);
  expect(await logged('delete_tModel', tag('tModelKey', key('t')))).toEqual(['hidden t kept']);
});

test('a version says who made it, and by which route', async () => {
  await owner.inV2('save_business', business('', name('Old'), 'businessKey=""'));
  await owner('save_business', business('', name('New')));
  expect(await registry.sql('select user_name, route, call from version order by id desc limit 2')).toEqual(
    ['UDDI v3', 'UDDI v2'].map((route) => ({ user_name: owner.user, route, call: 'save_business' })),
  );
});

test('a version that commits late takes its place behind all that has been read', async () => {
  const [{ closed }] = await registry.sql('select settle_changes()::text as closed');
  await registry.sql(
    "insert into version (made_at, user_name, route, call) select '2001-01-01', '', '', 'late' from generate_series(1, 3)",
  );
  await registry.sql('select settle_changes()');
  const places = await registry.sql("select distinct at::text from version where call = 'late' and at > $1", [closed]);
  expect(places).toHaveLength(3);
});
