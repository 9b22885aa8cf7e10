/** A database in SQL_ASCII cannot compose accents, so its form of a name may differ from the program's. */
import { expect, inject, test } from 'vitest';
import { query, urlOfDatabase } from '../support/basics.js';
import { leftovers } from '../support/leftovers.js';
import { registryForFile } from '../support/registry.js';
import {
  ACCESS_POINT,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  HTTP,
  implementing,
  inquire,
  name,
  reference,
  service,
  services,
  tag,
  tModel,
} from './support.js';

const DATABASE = 'ascii_lists';
await query(inject('postgresUrl'), `create database ${DATABASE} template template0 encoding 'SQL_ASCII' locale 'C'`);
leftovers.databases.push(DATABASE);
const registry = await registryForFile({ databaseUrl: urlOfDatabase(inject('postgresUrl'), DATABASE) });
const owner = await domainHolder(registry);
const { key } = owner;
const DECOMPOSED = 'e\u0301cole';

test('the pages of a list show each business once', async () => {
  const category = bag(reference(key('set'), 'all'));
  const names = [DECOMPOSED, 'f', 'g', 'h'];
  expect((await owner('save_tModel', tModel(key('set'), name('Set')))).code).toBe('E_success');
  const businesses = names.map((one) => business('', name(one) + category));
  expect((await owner('save_business', businesses.join(''))).code).toBe('E_success');
  const paged: string[] = [];
  for (let head = 1; head <= names.length; head++) {
    paged.push((await inquire(registry, 'find_business', category, `listHead="${head}" maxRows="1"`)).ok.one('//name'));
  }
  expect(paged).toEqual((await inquire(registry, 'find_business', category)).ok.all('//name'));
});

test('a service is listed once after a binding is added to it', async () => {
  const bound = (attributes = '') => binding('', ACCESS_POINT + implementing(HTTP), attributes);
  const offered = services(service(key('school'), name(DECOMPOSED) + bindings(bound())));
  expect((await owner('save_business', business('', name('Home') + offered))).code).toBe('E_success');
  expect((await owner('save_binding', bound(`serviceKey="${key('school')}"`))).code).toBe('E_success');
  const found = await inquire(registry, 'find_service', tag('tModelBag', tag('tModelKey', HTTP)));
  expect(found.ok.all('//@serviceKey')).toEqual([key('school')]);
});
