import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { cluster } from '../replication/support.js';
import { eventually } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { clientOf, User } from './support.js';

const registry = await registryForFile();
const admin = await new User(registry.url).logIn('ias_admin');
const manage = (path: string) => admin.open(`/uddi/manage/${path}`);
const uddi = clientOf(registry);

describe('a property', () => {
  test('takes effect at once', async () => {
    await admin.submit(await manage('properties'), { value: 'north' }, 'id="operatorName"');
    expect((await registry.inquire('find_tModel')).one('//@operator')).toBe('north');
  });

  test('that is refused is marked, with what was typed', async () => {
    const page = await admin.submit(await manage('properties'), { value: 'many' }, 'id="db.maxConnections"');
    expect(page.form('aria-invalid').markup).toMatch(/db\.maxConnections.*value="many".*whole number/s);
  });

  test('that another changed meanwhile is overwritten only at the second try', async () => {
    const stale = await manage('properties');
    await admin.submit(stale, { value: 'fr' }, 'id="defaultLang"');
    const refused = await admin.submit(stale, { value: 'de' }, 'id="defaultLang"');
    expect(refused.text).toContain('defaultLang was changed to "fr"');
    expect((await admin.submit(refused, {}, 'id="defaultLang"')).text).toContain('defaultLang=de');
  });
});

test('a user is added, put in a new quota group, given another password and deleted', async () => {
  const quotas = await admin.submit(await manage('quotas'), { name: 'small', businesses: '2', tModels: 'x' });
  expect(quotas.marked).toEqual(['tModels']);
  expect((await admin.submit(quotas, { tModels: '0' })).text).toContain('small 2 No limit No limit 0 No limit');
  expect((await admin.submit(await manage('quotas'), { name: 'small' })).text).toContain('exists already');

  const taken = await admin.submit(await manage('users'), { user: 'ias_admin', password: 'first' });
  expect(taken.marked).toEqual(['user']);
  const list = await admin.submit(taken, { user: 'carol', password: 'first', groups: ['uddipublisher', 'other'] });
  const page = await admin.open(list.href('carol'));
  const groups = page.form().fields.getAll('groups');
  expect(groups).toEqual(['uddipublisher', 'other']);
  await admin.submit(page, { groups: [...groups, 'small'] });
  const carol = await new User(registry.url).logIn('carol', 'first');
  expect((await carol.open('/uddi/mine')).text).toContain('Businesses 0 of 2');

  await admin.submit(page, { password: 'second' }, 'New password');
  expect((await carol.open('/uddi/mine')).path).toMatch(/^\/uddi\/login/);
  await carol.logIn('carol', 'second');

  const left = await admin.submit(await admin.open(page.href('Delete user')));
  expect(left.links.map(({ text }) => text)).not.toContain('carol');
  const group = await manage('quotas?name=small');
  expect((await admin.submit(group, group.button('Delete'))).links.map(({ text }) => text)).not.toContain('small');
});

test('the last administrator cannot be deleted', async () => {
  expect((await admin.submit(await manage('users?name=ias_admin&remove=yes'))).text).toContain('last administrator');
});

test('a value set is loaded from a file, browsed and deleted', async () => {
  const categoryBag = [{ tModelKey: CANONICAL.types, keyValue: 'categorization' }];
  const [{ tModelKey }] = await uddi.saveTModel({ name: 'Regions', categoryBag });
  await uddi.saveBusiness({ name: 'Stray', categoryBag: [{ tModelKey, keyValue: 'west' }] });
  const file = { 'regions.txt': 'north|The north|north\nnw|North-west|north\n' };
  expect((await admin.upload(await manage('value-sets'), file, { tModel: 'Nowhere' })).marked).toEqual(['tModel']);
  const loaded = await admin.upload(await manage('value-sets'), file, { tModel: 'Regions' });
  expect(loaded.text).toMatch(/Loaded 2 values.*The business "Stray" uses "west"/);
  expect((await admin.open(loaded.href('Regions'))).text).toContain('The north north 0 North-west nw 0');
  await admin.submit(await manage(`value-sets?remove=${tModelKey}`));
  expect((await admin.open('/uddi/taxonomies')).text).not.toContain('Regions');
});

test('the audit trail shows what was done in the console, by filter and page', async () => {
  const dave = await registry.newPublisher('dave');
  const user = await new User(registry.url).logIn(dave.user);
  const { key } = await user.submit(await user.open('/uddi/businesses/new'), { 'names.new1.value': 'Audited' });
  expect((await manage(`audit?key=${key}`)).text).toMatch(/dave 127\.0\.0\.1 save_business Done/);
  for (let count = 0; count < 55; count++) await dave('delete_tModel', `<tModelKey>${CANONICAL.http}</tModelKey>`);
  const first = await manage('audit?user=dave');
  const second = await admin.open(first.href('Next page'));
  expect([first, second].map(({ text }) => text.match(/delete_tModel/g)?.length)).toEqual([50, 5]);
  expect((await manage('audit?since=yesterday')).text).toContain('"yesterday" is not a time');
});

test('the replication graph shows who pulls from whom, with lag and the last error', async () => {
  expect((await manage('replication')).text).toContain('This node stands alone');
  const { nodes, links } = await cluster('abc', { edges: ['a>b', 'b>a', 'c>a', 'a>c'] });
  const user = await new User(nodes.a.url).logIn('ias_admin');
  const shown = () => user.open('/uddi/manage/replication');
  await eventually(async () => expect((await shown()).text).toMatch(/b: Up to date.*c: Up to date/));
  expect((await shown()).main.match(/class="edge"[^>]*marker-start/g)).toHaveLength(2);

  links.a.cut.add('b');
  links.c.cut.add('a');
  await clientOf(nodes.a).saveTModel([{ name: 'One' }, { name: 'Two' }]);
  await eventually(async () => {
    const { text } = await shown();
    expect(text).toMatch(/b: 2 records behind.*c: Failing/);
    expect(text).toContain(`Cannot reach ${links.c.url}`);
  });
});
