import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { basicHeader, PASSWORDS } from '../support/basics.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { request } from '../support/soap.js';
import { newUser, User } from './support.js';

const registry = await registryForFile();
const alice = await newUser(registry, 'alice');
const admin = await new User(registry.url).logIn('ias_admin');
const visitor = new User(registry.url);

describe('a form', () => {
  test('is refused without its CSRF token, with that of another session, or from another site', async () => {
    const page = await alice.open('/uddi/businesses/new');
    const named = { 'names.new1.value': 'Forged' };
    const others = (await admin.open('/uddi/businesses/new')).form().fields.get('csrf') ?? '';
    for (const csrf of ['', 'wrong', others]) expect((await alice.submit(page, { ...named, csrf })).status).toBe(403);
    expect((await alice.submit(page, named, '', { 'sec-fetch-site': 'cross-site' })).status).toBe(403);
    expect((await alice.uddi.findBusiness('Forged')).businessInfos).toEqual([]);
    expect((await alice.submit(page, named)).text).toContain('Saved.');
  });

  test('needs the token on every page that changes something', async () => {
    const key = (await admin.open('/uddi/mine')).href('UDDI registry node');
    const paths = ['login', 'logout', 'relationships', 'wsdl', 'tmodels/new'].map((path) => `/uddi/${path}`);
    const managing = ['properties', 'users', 'quotas', 'value-sets'].map((path) => `/uddi/manage/${path}`);
    for (const path of [...paths, ...managing, `${key}/edit`, `${key}/delete`]) {
      const page = await admin.open(path, { method: 'POST', body: new URLSearchParams({ name: 'x' }) });
      expect([path, page.status, page.text]).toEqual([path, 403, expect.stringContaining('another site')]);
    }
  });

  test('for logging in is refused when it was fetched by someone else', async () => {
    const page = await new User(registry.url).open('/uddi/login');
    expect((await visitor.submit(page, { user: 'alice', password: 'secret' })).status).toBe(403);
  });
});

describe('a session', () => {
  test('is in an HttpOnly, SameSite cookie, and its token is on no page', async () => {
    expect(alice.setCookies).toHaveLength(2);
    for (const line of alice.setCookies) expect(line).toMatch(/; HttpOnly; SameSite=Lax$/);
    for (const path of ['/uddi/mine', '/uddi/publishing']) {
      const { html } = await alice.open(path);
      for (const secret of alice.cookies.values()) expect(html).not.toContain(secret);
    }
  });

  test('has a Secure cookie over HTTPS', async () => {
    const { headers } = await request(`${registry.httpsUrl}/uddi/login`, { rejectUnauthorized: false });
    expect(headers['set-cookie']?.[0]).toMatch(/^__Host-.*; Secure/);
  });

  test('ends for good at logout, even for a copy of the cookie', async () => {
    const [user, copy] = [await new User(registry.url).logIn('alice'), new User(registry.url)];
    for (const [name, value] of user.cookies) copy.cookies.set(name, value);
    expect((await copy.open('/uddi/mine')).path).toBe('/uddi/mine');
    const body = (await user.open('/uddi/businesses/new')).form().fields;
    expect((await user.open('/uddi/logout', { method: 'POST', body })).text).toContain('You have logged out.');
    expect((await copy.open('/uddi/mine')).path).toBe('/uddi/login?next=%2Fuddi%2Fmine');
  });

  test('that ends while a form is open loses nothing of it', async () => {
    const user = await newUser(registry, 'slow');
    const form = await user.open('/uddi/businesses/new');
    await registry.sql("update token set expires_at = now() where account = 'slow'");
    const login = await user.submit(form, { 'names.new1.value': 'Worth the wait' });
    expect(login.text).toContain('Your session has ended');
    const resumed = await user.submit(await user.submit(login, { user: 'slow', password: 'secret' }));
    expect(resumed.text).toMatch(/Saved\..*Worth the wait/);
  });

  test('starts only with the right password, which is not sent back', async () => {
    const page = await visitor.submit(await visitor.open('/uddi/login'), { user: 'nobody', password: 'hunter2' });
    expect([page.status, page.form().fields.get('user')]).toEqual([403, 'nobody']);
    expect(page.html).not.toContain('hunter2');
  });

  test.each([
    ['/uddi/tmodels?name=a', '/uddi/tmodels?name=a'],
    ['https://example.com/uddi/', '/uddi/mine'],
    ['//example.com/uddi/', '/uddi/mine'],
    ['/uddi/..//example.com', '/uddi/mine'],
  ])('that was to lead to %s leads to %s', async (next, path) => {
    const user = new User(registry.url);
    expect((await user.submit(await user.open('/uddi/login'), { user: 'alice', password: 'secret', next })).path).toBe(
      path,
    );
  });
});

describe('published text', () => {
  test('stays text on every page, and only http, https and mailto addresses become links', async () => {
    const text = `"'><img src=x onerror=alert(1)></textarea></title>`;
    const script = 'javascript:alert(1)';
    const described = { name: text, description: `${text}\n` + text };
    const bags = { categoryBag: [{ tModelKey: CANONICAL.generalKeywords, keyName: text, keyValue: text }] };
    const [{ tModelKey }] = await alice.uddi.saveTModel({
      ...described,
      ...bags,
      overviewDoc: { overviewURL: script },
    });
    const bindingTemplates = [script, 'data:text/html,x', 'https://ok.example.com/a'].map((accessPoint) => ({
      accessPoint,
      tModelInstanceInfos: [
        { tModelKey, instanceDetails: { instanceParms: text, overviewDoc: { overviewURL: script } } },
      ],
    }));
    const [business, other] = await alice.uddi.saveBusiness([
      {
        ...described,
        ...bags,
        discoveryURLs: [{ useType: text, value: script }],
        identifierBag: [{ tModelKey, keyName: text, keyValue: text }],
        contacts: [{ personName: text, emails: [script, 'desk@example.com'], addresses: [{ addressLines: [text] }] }],
        businessServices: [{ ...described, ...bags, bindingTemplates }],
      },
      described,
    ]);
    const keyedReference = { tModelKey: CANONICAL.relationships, keyName: text, keyValue: 'peer-peer' };
    await alice.uddi.addPublisherAssertions({
      fromKey: business.businessKey,
      toKey: other.businessKey,
      keyedReference,
    });
    const [service] = business.businessServices;
    const entities = [
      `businesses/${business.businessKey}`,
      `services/${service.serviceKey}`,
      `tmodels/${tModelKey}`,
      ...service.bindingTemplates.map(({ bindingKey }) => `bindings/${bindingKey}`),
    ].flatMap((path) => [path, `${path}/edit`, `${path}/delete`]);
    const query = encodeURIComponent(text);
    const lists = ['', 'mine', 'relationships', 'wsdl', `search?q=${query}`, `businesses?name=${query}`, 'services'];
    const outside = new Set<string>();
    for (const path of [...entities, ...lists]) {
      const page = await alice.open(`/uddi/${path}`);
      expect([path, page.status]).toEqual([path, 200]);
      expect(page.main).not.toContain('<img');
      if (!/bindings.*(edit|delete)/.test(path)) expect(page.html).toContain('&lt;img src=x');
      for (const { href } of page.links) if (!href.startsWith('/') && !href.startsWith(registry.url)) outside.add(href);
    }
    expect([...outside].filter((href) => !href.includes('businessKey=')).sort()).toEqual([
      'https://ok.example.com/a',
      'mailto:desk@example.com',
    ]);
  });

  test('could run no script anyway, under the content security policy', async () => {
    for (const path of ['/uddi/', '/uddi/inquiry', '/uddi/no-such-page']) {
      const policy = (await visitor.open(path)).headers.get('content-security-policy');
      expect(policy).toMatch(/^default-src 'none';script-src 'self';style-src 'self';.*frame-ancestors 'none'$/);
    }
  });
});

describe('access', () => {
  test("to another's entity shows no controls, and its forms are refused", async () => {
    const [{ businessKey }] = await alice.uddi.saveBusiness({ name: 'Hers' });
    const path = `/uddi/businesses/${businessKey}`;
    const bob = await newUser(registry);
    expect((await alice.open(path)).text).toContain('Edit Hand over Delete');
    for (const user of [bob, visitor]) {
      expect((await user.open(path)).text).not.toMatch(/Edit|Hand over|Delete|Add a service/);
    }
    const body = (await bob.open('/uddi/businesses/new')).form().fields;
    body.set('names.new1.value', 'His');
    for (const form of [`${path}/edit`, `${path}/delete`, `/uddi/services/new?parent=${businessKey}`]) {
      expect((await bob.open(form)).status).toBe(403);
      expect((await bob.open(form, { method: 'POST', body })).status).toBe(403);
    }
    expect(await alice.uddi.getBusinessDetail(businessKey)).toMatchObject([
      { names: [{ value: 'Hers' }], businessServices: [] },
    ]);
  });

  test("to an entity in another node's custody shows no controls", async () => {
    const [{ businessKey }] = await alice.uddi.saveBusiness({ name: 'Moved' });
    await registry.sql("update business set owner = null, operator = 'elsewhere' where key = $1", [businessKey]);
    expect((await alice.open(`/uddi/businesses/${businessKey}`)).text).not.toMatch(/Edit|Delete/);
    expect((await alice.open(`/uddi/businesses/${businessKey}/edit`)).text).toContain('in the custody of elsewhere');
  });

  test.each(['properties', 'users', 'quotas', 'value-sets', 'audit', 'replication'])(
    'to the page of %s takes the group uddiadmin',
    async (name) => {
      const path = `/uddi/manage/${name}`;
      expect((await visitor.open(path)).path).toMatch(/^\/uddi\/login/);
      expect((await alice.open(path)).status).toBe(403);
      expect((await admin.open(path)).status).toBe(200);
    },
  );

  test('to an administrator’s form is refused to a publisher with a valid token', async () => {
    const body = (await alice.open('/uddi/businesses/new')).form().fields;
    body.set('groups', 'uddiadmin');
    const page = await alice.open('/uddi/manage/users?name=alice', { method: 'POST', body });
    expect(page.text).toContain('not in the group uddiadmin');
  });

  test('under protected inquiry takes a reader, who still cannot publish', async () => {
    const closed = await registryForTest({ protectInquiry: 'true' });
    const stranger = new User(closed.url);
    const tModel = `tmodels/${CANONICAL.http}`;
    for (const path of ['', 'businesses', 'search?q=uddi', 'suggestions', 'taxonomies', tModel, `${tModel}/xml`]) {
      expect((await stranger.open(`/uddi/${path}`)).path).toMatch(/^\/uddi\/login/);
    }
    expect((await stranger.open('/uddi/inquiry')).status).toBe(401);
    expect((await stranger.open('/uddi/inquiry', { headers: basicHeader('uddi_publisher') })).status).toBe(200);
    expect(await new User(closed.url).logIn('uddi_replicator').catch(String)).toContain('not in the group uddiguest');

    await closed.newPublisher('guest');
    await closed.sql("update account set groups = '{uddiguest}' where name = 'guest'");
    const guest = await new User(closed.url).logIn('guest');
    expect((await guest.open(`/uddi/${tModel}`)).text).toContain('uddi-org:http');
    expect((await guest.open('/uddi/inquiry')).status).toBe(200);
    expect((await guest.open('/uddi/businesses/new')).status).toBe(403);
  });

  test('obeys each scope that requires HTTPS', async () => {
    const strict = await registryForTest({ requireHttps: 'admin' });
    const user = await new User(strict.url).logIn('ias_admin', PASSWORDS.ias_admin);
    expect((await user.open('/uddi/mine')).status).toBe(200);
    for (const path of ['/uddi/manage/users', '/uddi/admin']) {
      expect((await user.open(path)).text).toContain('HTTPS only');
    }
    const stricter = new User((await registryForTest({ requireHttps: 'publishing' })).url);
    expect((await stricter.open('/uddi/')).status).toBe(200);
    expect((await stricter.open('/uddi/login')).text).toContain('HTTPS only');
  });
});

test.each([
  ['businesses/nonsense', 404],
  ['businesses/00000000-0000-4000-8000-000000000000', 404],
  ['businesses?after=nonsense', 400],
  ['businesses?name=%00&category=%00&identifier=%00', 200],
  [`businesses?name=${'x'.repeat(300)}&category=${'x'.repeat(300)}`, 200],
  ['services?taxonomy=nonsense&category=1', 400],
  ['services?taxonomy=+&category=1', 200],
  ['services?business=nonsense', 400],
  ['services/new', 404],
  ['search?q=%00', 400],
  [`taxonomies/${CANONICAL.iso3166}?value=Atlantis`, 400],
  [`taxonomies/${CANONICAL.iso3166}?value=US&kind=business&after=%00`, 400],
  ['mine?business=1e99', 200],
])('a wrong address such as %s is answered with a page and %i', async (path, status) => {
  const page = await alice.open(`/uddi/${path}`);
  expect([page.status, page.headers.get('content-type')]).toEqual([status, 'text/html; charset=utf-8']);
});
