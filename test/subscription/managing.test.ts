import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { User } from '../console/support.js';
import { cluster, settled } from '../replication/support.js';
import { uddiadmin, uddiadminJson, uddiadminOk } from '../support/admin.js';
import { eventually } from '../support/basics.js';
import { REFERENCE_DIR } from '../support/official-schemas.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { post } from '../support/soap.js';
import {
  binding,
  bindings,
  business,
  domainHolder,
  generator,
  name,
  publisher,
  service,
  services,
  tag,
} from '../v3/support.js';
import { bindingAt, deletedIn, filter, listening, namesIn, startListener, sub, subscriber } from './support.js';

const registry = await registryForFile();
await registry.setProperties({ outboundAllowList: '127.0.0.1' });

test('publishers and administrators see the last delivery and error, and can end a subscription', async () => {
  const [owner, listener] = [await domainHolder(registry), await startListener()];
  const mine = subscriber(registry, owner);
  const watching = filter('find_business', name('&lt;b>Watched'));
  await mine.save(
    sub('subscriptionKey', owner.key('heard')) + watching + listening(await bindingAt(owner, listener.url)),
  );
  await mine.save(sub('subscriptionKey', owner.key('polled')) + watching);
  await owner('save_business', business('', name('&lt;b>Watched')));
  await eventually(() => expect(listener.heard).toHaveLength(1));
  listener.answer = () => 503;
  await owner('save_business', business('', name('&lt;b>Watched')));
  await eventually(async () =>
    expect(await registry.sql('select from subscription where last_error is not null')).toHaveLength(1),
  );

  expect(await uddiadminJson(registry, '-getSubscriptions', '-user', owner.user)).toMatchObject([
    {
      subscriptionKey: owner.key('heard'),
      deliveredAt: expect.any(String),
      lastError: expect.stringContaining('HTTP 503'),
    },
    { subscriptionKey: owner.key('polled'), call: 'find_business' },
  ]);
  const user = new User(registry.url);
  await user.logIn(owner.user, 'secret');
  const page = await user.open('/uddi/subscriptions');
  expect(page.text).toMatch(/Failing .* Last delivery \d{4}-.* Last error .*HTTP 503.* Polled/);
  expect(page.html).not.toContain('<b>');

  expect((await uddiadmin(registry, '-deleteSubscription', owner.key('heard'), owner.key('none'))).stderr).toContain(
    owner.key('none'),
  );
  await uddiadminOk(registry, '-deleteSubscription', owner.key('heard'));
  expect((await mine('get_subscriptions')).all('//subscriptionKey')).toEqual([owner.key('polled')]);
  expect((await user.submit(await user.open('/uddi/subscriptions'), {}, 'End this subscription')).text).toContain(
    'You have none',
  );
});

test('a backup holds a subscription with what it has yet to tell', async () => {
  const [source, target] = [await registryForTest(), await registryForTest()];
  const owner = await domainHolder(source);
  await owner('save_business', business(owner.key('old'), name('Kept')));
  const { key } = await subscriber(source, owner).subscribe(filter('find_business', name('Kept')));
  await owner('delete_business', tag('businessKey', owner.key('old')));
  await owner('save_business', business('', name('Kept')));
  const path = join(scratchFolder(), 'backup');
  await uddiadminOk(source, '-backup', path);
  await uddiadminOk(target, '-restore', path);
  const reply = await subscriber(target, await target.logIn(owner.user)).results(key);
  expect([namesIn(reply), deletedIn(reply)]).toEqual([['Kept'], [owner.key('old')]]);
});

test.skipIf(!REFERENCE_DIR)("juddi-client's captured requests are answered at jUDDI's path", async () => {
  const [owner, listener] = [await publisher(registry), await startListener()];
  await owner('save_tModel', generator('uddi:example.org:keygenerator'));
  const listenerBinding = binding('uddi:example.org:listener-soap', tag('accessPoint', listener.url));
  await owner(
    'save_business',
    business('', name('Sales') + services(service('', name('Signed Quotes') + bindings(listenerBinding)))),
  );
  const replay = (file: string) => {
    const captured = readFileSync(join(REFERENCE_DIR, 'samples/requests-v3', file), 'utf8');
    return post(`${registry.url}/juddiv3/services/subscription`, captured.replace(/authtoken:[^<]+/, owner.token));
  };
  expect((await replay('05-save_subscription.xml')).ok.one('//notificationInterval')).toBe('P0Y0M0DT0H0M5.000S');
  expect((await replay('11-get_subscriptionResults.xml')).ok.one('//endPoint')).toBe('2026-12-21T08:45:44.026Z');
});

test("a peer's changes are reported", async () => {
  const { a, b } = (await cluster('ab')).nodes;
  const { next } = await subscriber(b, await b.logIn()).subscribe(filter('find_business', name('From afar')));
  const owner = await publisher(a);
  const key = (await owner('save_business', business('', name('From afar')))).ok.one('//@businessKey');
  await settled(a, b);
  expect(namesIn(await next())).toEqual(['From afar']);
  await owner('delete_business', tag('businessKey', key));
  await settled(a, b);
  expect(deletedIn(await next())).toEqual([key]);
});
