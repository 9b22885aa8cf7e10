import pg from 'pg';
import { expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { lockStatements, WHOLE_REGISTRY } from '../../src/store/database/locks.js';
import { MOST_RUNNING } from '../../src/support/batches.js';
import { inconsistencies } from '../faults/consistency.js';
import { eventually } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { business, element, keys, keysIn, reference, service, tModel, UNKNOWN_KEY } from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const blockers = await Promise.all(Array.from({ length: MOST_RUNNING }, () => registry.newPublisher()));
const keyword = (keyValue: string) =>
  element(
    'categoryBag',
    `<keyedReference tModelKey="${CANONICAL.generalKeywords}" keyName="k" keyValue="${keyValue}"/>`,
  );
const services = [service('Old')];

const waitingForLocks = () =>
  registry.sql("select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'");

/** Returns the function that lets go. */
async function holding(locks: string) {
  const holder = new pg.Client(registry.databaseUrl);
  await holder.connect();
  await holder.query(`begin; ${locks}`);
  return () => holder.end();
}

/** Sends the saves while earlier ones wait for a lock, so that they wait for the same turn. */
function together(...businesses: string[]) {
  return inOneTurn(businesses.map((xml) => [publisher, xml]));
}

async function inOneTurn(saves: [user: typeof publisher, businesses: string][]) {
  const release = await holding(lockStatements(WHOLE_REGISTRY));
  const earlier: Promise<unknown>[] = [];
  for (const blocker of blockers) {
    const { length } = earlier;
    earlier.push(blocker('save_business', business('Earlier')));
    await eventually(async () => expect(await waitingForLocks()).toHaveLength(length + 1));
  }
  const replies = saves.map(([user, xml]) => user('save_business', xml));
  // These are answered only once the registry has read what was sent before them.
  for (let round = 0; round < 8; round++) await publisher('get_publisherAssertions');
  await release();
  await Promise.all(earlier);
  return Promise.all(replies);
}

test('saves that wait together share a transaction, and each gets its own reply and audit entry', async () => {
  const old = keysIn(await publisher('save_business', business('Old', { services })));
  const replies = await together(business('A') + business('B'), business('C', { key: old.business }), business('D'));
  expect(replies.map((reply) => reply.ok.all('//name'))).toEqual([['A', 'B'], ['C'], ['D']]);
  const entries = await registry.sql('select xmin::text, request_id, keys from audit order by id desc limit 3');
  expect(new Set(entries.map(({ xmin }) => xmin)).size).toBe(1);
  expect(
    replies.map(({ headers }) => entries.find((entry) => entry.request_id === headers['x-request-id']).keys),
  ).toEqual([keysIn(replies[0]).businesses, [old.business, old.service], keysIn(replies[2]).businesses]);
  expect(await inconsistencies(registry.databaseUrl)).toEqual([]);
});

test('a refused save takes no other with it, and none is stored twice', async () => {
  const replies = await together(business('Kept 1'), business('Kept never', { key: UNKNOWN_KEY }), business('Kept 2'));
  expect(replies.map(({ code }) => code)).toEqual(['E_success', 'E_invalidKeyPassed', 'E_success']);
  expect((await registry.inquire('find_business', '<name>Kept</name>')).all('//name')).toEqual(['Kept 1', 'Kept 2']);
});

test('two saves of one business each get what they sent', async () => {
  const key = keysIn(await publisher('save_business', business('Old'))).business;
  const replies = await together(business('One', { key }), business('Two', { key }));
  expect(replies.map((reply) => reply.ok.one('//name'))).toEqual(['One', 'Two']);
  expect((await registry.inquire('get_businessDetail', keys('business', key))).one('//name')).toMatch(/One|Two/);
});

/** The owner and the author of each change in the log, and who the audit trail says made it. */
function authorsOf(keys: string[]) {
  return registry.sql(
    `select name, action, v.user_name as logged, v.xmin::text,
      (select user_name from audit where upper(key::text) = any(keys) order by id desc limit 1) as audited
    from unnest($1::uuid[]) with ordinality given (key, n), lateral (
      select name, action, version from change where key = given.key order by version desc limit 1) c
    join version v on v.id = version order by n`,
    [keys],
  );
}

test.each(['new', 'old'])(
  'publishers who share a transaction each own and answer for their %s businesses',
  async (age) => {
    const users = [await registry.newPublisher(), await registry.newPublisher()];
    const old =
      age === 'old'
        ? await Promise.all(
            users.map(async (user) => keysIn(await user('save_business', business('Old', { services })))),
          )
        : [];
    const replies = await inOneTurn(
      users.map((user, index) => [user, business(user.user, { key: old[index]?.business ?? '' })]),
    );
    expect(replies.map((reply) => reply.ok.one('//@authorizedName'))).toEqual(users.map(({ user }) => user));
    const saved = replies.map((reply) => keysIn(reply).business);
    const changes = await authorsOf([...saved, ...old.map((one) => one.service)]);
    expect(changes).toMatchObject([
      ...users.map(({ user }) => ({
        name: user,
        action: age === 'old' ? 'updated' : 'created',
        logged: user,
        audited: user,
      })),
      ...old.map((_, index) => ({ action: 'deleted', logged: users[index].user, audited: users[index].user })),
    ]);
    expect(new Set(changes.map(({ xmin }) => xmin)).size).toBe(1);
    for (const [index, user] of users.entries()) {
      expect((await user('get_registeredInfo')).all('//businessInfo/@businessKey')).toEqual([saved[index]]);
    }
    expect(await inconsistencies(registry.databaseUrl)).toEqual([]);
  },
);

test("sharing a transaction lends nobody another's rights or quota", async () => {
  const limited = await registry.newPublisher(undefined, ['uddipublisher']);
  const { business: key } = keysIn(await publisher('save_business', business('Mine')));
  const claim = element('categoryBag', reference(CANONICAL.owningBusiness, key));
  const codes = async (...saves: Parameters<typeof inOneTurn>[0]) => (await inOneTurn(saves)).map(({ code }) => code);
  expect(await codes([publisher, business('Other')], [limited, business('Stolen', { key })])).toEqual([
    'E_success',
    'E_userMismatch',
  ]);
  expect(await codes([publisher, business('More')], [limited, business('One') + business('Two')])).toEqual([
    'E_success',
    'E_accountLimitExceeded',
  ]);
  const owned = (user) => user('save_tModel', tModel('Owned', { more: claim }));
  expect((await Promise.all([publisher, limited].map(owned))).map(({ code }) => code)).toEqual([
    'E_success',
    'E_valueNotAllowed',
  ]);
});

test('a publisher whose lock is held keeps no other waiting', async () => {
  const blocked = await registry.newPublisher();
  const release = await holding(lockStatements([{ on: 'publisher', name: blocked.user }]));
  const waiting = ['Late 1', 'Late 2', 'Late 3'].map((one) => blocked('save_business', business(one)));
  await eventually(async () => expect(await waitingForLocks()).toHaveLength(1));
  expect((await publisher('save_business', business('Early'))).code).toBe('E_success');
  expect((await registry.inquire('find_business', '<name>Late</name>')).all('//name')).toEqual([]);
  await release();
  expect((await Promise.all(waiting)).map((reply) => reply.ok.one('//name'))).toEqual(['Late 1', 'Late 2', 'Late 3']);
});

test.each([
  ['transaction', 'select from business for update', (key: string) => ['save_business', business('Slow', { key })]],
  [
    'check of references',
    'lock table binding',
    (key: string) => ['save_tModel', tModel('Slow', { more: keyword(key) })],
  ],
])('a save whose %s is slow is overtaken by another publisher', async (_, locks, request) => {
  const other = await registry.newPublisher();
  const [call, content] = request(keysIn(await publisher('save_business', business('Old'))).business);
  const release = await holding(locks);
  const slow = publisher(call, content);
  await eventually(async () => expect(await waitingForLocks()).toHaveLength(1));
  const quick = (call === 'save_tModel' ? tModel : business)('Quick', { more: keyword('quick') });
  expect((await other(call, quick)).code).toBe('E_success');
  expect(await waitingForLocks()).toHaveLength(1);
  await release();
  expect((await slow).code).toBe('E_success');
});
