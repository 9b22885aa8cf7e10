import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { request } from '../support/soap.js';
import { business, domainHolder, name, publisher, qualifiers, tag } from '../v3/support.js';
import { bindingAt, deletedIn, filter, listening, namesIn, startListener, sub, subscriber } from './support.js';

const registry = await registryForFile();
await registry.setProperties({ outboundAllowList: '127.0.0.1' });
const owner = await domainHolder(registry);
const mine = subscriber(registry, owner);
const starting = (start: string) => filter('find_business', qualifiers('approximateMatch') + name(`${start}%`));
const save = (...ids: string[]) => owner('save_business', ids.map((id) => business(owner.key(id), name(id))).join(''));
const remove = (id: string) => owner('delete_business', tag('businessKey', owner.key(id)));

async function listenFor(start: string, address: string, more = '') {
  const saved = await mine.save(starting(start) + listening(await bindingAt(owner, address)) + more);
  return saved.ok.one('//subscriptionKey');
}

test('a listener hears of later changes alone, in periods that join up, and polling does not disturb it', async () => {
  const listener = await startListener();
  await save('a0');
  const key = await listenFor('a', listener.url, sub('maxEntities', '2'));
  await save('a1', 'a2', 'a3');
  await mine.results(key);
  await eventually(() => expect(listener.heard.map(namesIn)).toEqual([['a1', 'a2'], ['a3']]));
  await remove('a0');
  await eventually(() => expect(listener.heard.flatMap(deletedIn)).toEqual([owner.key('a0')]));
  const [first, , last] = listener.heard;
  expect([last.one('//startPoint'), last.one('//subscriptionKey'), last.all('//chunkToken')]).toEqual([
    first.one('//endPoint'),
    key,
    [],
  ]);
  expect(last.headers.soapaction).toBe('"notify_subscriptionListener"');
});

test('a delivery is tried again through an outage, follows no redirect, and leaves out what came and went', async () => {
  const listener = await startListener();
  listener.answer = (path) => (path === '/elsewhere' ? 200 : 307);
  await listenFor('b', listener.url);
  await save('b1', 'b2');
  await eventually(async () =>
    expect((await request(`${registry.url}/metrics`)).text).toContain('uddi_subscriptions{state="failing"} 1'),
  );
  await remove('b1');
  const tries = listener.tries;
  await eventually(() => expect(listener.tries).toBeGreaterThan(tries + 1));
  listener.answer = () => 200;
  await eventually(() => expect(listener.heard.map((one) => [namesIn(one), deletedIn(one)])).toEqual([[['b2'], []]]));
});

test('a slow listener delays no other', async () => {
  const listener = await startListener();
  listener.answer = (path) => (path === '/slow' ? new Promise(() => undefined) : 200);
  const slow = await bindingAt(owner, `${listener.url}/slow`);
  for (let count = 0; count < 8; count++) await mine.save(starting('c') + listening(slow));
  await listenFor('c', listener.url);
  await save('c1');
  await eventually(() => expect(listener.heard.flatMap(namesIn)).toEqual(['c1']));
  // The slow ones are still on their first try, so it did not wait for their time-outs.
  expect(await registry.sql("select from subscription where last_error like '%/slow%'")).toEqual([]);
});

test('of two processes one delivers, and the other takes over', async () => {
  const listener = await startListener();
  const first = await registryForTest();
  await first.setProperties({ outboundAllowList: '127.0.0.0/8' });
  const user = await publisher(first);
  await subscriber(first, user).save(starting('d') + listening(await bindingAt(user, listener.url)));
  await user('save_business', business('', name('d1')));
  await eventually(() => expect(listener.heard).toHaveLength(1));
  await registryForTest({ databaseUrl: first.databaseUrl });
  await user('save_business', business('', name('d2')));
  await eventually(async () =>
    expect(
      await first.sql('select from subscription where told_at >= (select max(made_at) from version)'),
    ).toHaveLength(1),
  );
  listener.answer = () => 503;
  await user('save_business', business('', name('d3')));
  await first.stop();
  listener.answer = () => 200;
  await eventually(() => expect(listener.heard.flatMap(namesIn)).toEqual(['d1', 'd2', 'd3']));
});

test('an address that may not be called is refused, naming the property, at saving and at each delivery', async () => {
  const listener = await startListener();
  const closed = await registryForTest();
  const user = await publisher(closed);
  const wanted = starting('e') + listening(await bindingAt(user, listener.url));
  const refused = await subscriber(closed, user).save(wanted);
  expect([refused.code, refused.reason]).toEqual(['E_unsupported', expect.stringContaining('outboundAllowList')]);
  await closed.setProperties({ outboundAllowList: '127.0.0.1' });
  expect((await subscriber(closed, await publisher(closed)).save(wanted)).code).toBe('E_userMismatch');
  expect((await subscriber(closed, user).save(wanted)).code).toBe('E_success');
  await closed.setProperties({ outboundAllowList: '' });
  await user('save_business', business('', name('e1')));
  await eventually(async () =>
    expect((await closed.sql('select last_error from subscription'))[0].last_error).toContain('outboundAllowList'),
  );
  expect(listener.tries).toBe(0);
});

test('e-mail goes through the relay, and is refused without one', async () => {
  const refused = await mine.save(starting('f') + listening(await bindingAt(owner, 'mailto:ops@example.org')));
  expect([refused.code, refused.reason]).toEqual(['E_unsupported', expect.stringContaining('UDDI_SMTP_URL')]);

  const mails: string[][] = [];
  const relay = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onData(stream, { envelope }, done) {
      void text(stream).then((mail) => {
        mails.push([...envelope.rcptTo.map(({ address }) => address), mail.replaceAll('=\r\n', '')]);
        done();
      });
    },
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => relay.close());
  const mailing = await registryForTest({ smtpUrl: `smtp://127.0.0.1:${relay.server.address().port}` });
  const user = await publisher(mailing);
  const saveFor = async (address: string) =>
    (await subscriber(mailing, user).save(starting('f') + listening(await bindingAt(user, address)))).code;
  expect(await saveFor('mailto:a@example.org,b@example.org')).toBe('E_unsupported');
  expect(await saveFor('mailto:ops@example.org?cc=b@example.org')).toBe('E_success');
  await user('save_business', business('', name('f1')));
  await eventually(() =>
    expect(mails).toEqual([
      ['ops@example.org', expect.stringMatching(/<notify_subscriptionListener .*<name>f1<\/name>/)],
    ]),
  );
});
