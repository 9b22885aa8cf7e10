import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { CANONICAL, TransportError, UddiClient, UddiError } from '../../src/client/index.js';
import { packageFile } from '../../src/support/package-files.js';
import { PASSWORDS } from '../support/basics.js';
import { freePort, launch } from '../support/processes.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import { UNKNOWN_KEY } from '../support/xml.js';
import { newClient, reply, webServer } from './support.js';

const registry = await registryForFile();
const publisher = { user: 'uddi_publisher', password: PASSWORDS.uddi_publisher };

describe('the client', () => {
  test('saves drafts, and finds, gets and deletes each kind of entity', async () => {
    const uddi = await newClient(registry);
    const [{ tModelKey }] = await uddi.saveTModel({ name: 'draft:api', overviewDoc: { overviewURL: 'http://a/doc' } });
    const [business] = await uddi.saveBusiness({
      name: 'Drafts <&> Co',
      description: { value: 'Brouillons', lang: 'fr' },
      contacts: [{ personName: 'Desk', emails: ['desk@drafts.example'], addresses: [{ addressLines: ['1 Road'] }] }],
    });
    const { businessKey } = business;
    const [{ serviceKey }] = await uddi.saveService({ businessKey, name: 'Drafting' });
    const [binding] = await uddi.saveBinding({
      serviceKey,
      accessPoint: 'tel:+1555',
      tModelInstanceInfos: [tModelKey],
    });

    expect(business.descriptions).toEqual([{ value: 'Brouillons', lang: 'fr' }]);
    expect(business.contacts[0]).toMatchObject({
      emails: [{ value: 'desk@drafts.example' }],
      addresses: [{ addressLines: [{ value: '1 Road' }] }],
    });
    expect(binding.accessPoint).toEqual({ URLType: 'phone', value: 'tel:+1555' });
    expect((await uddi.findBusiness('drafts <')).businessInfos).toMatchObject([{ businessKey }]);
    expect((await uddi.findService({ tModelBag: [tModelKey] })).serviceInfos).toMatchObject([{ serviceKey }]);
    expect((await uddi.findTModel('draft:')).tModelInfos).toMatchObject([{ tModelKey }]);
    expect((await uddi.findBinding({ serviceKey, tModelBag: [tModelKey] })).bindingTemplates).toEqual([binding]);
    expect(await uddi.getBindingDetail(binding.bindingKey)).toEqual([binding]);
    expect(await uddi.getServiceDetail([serviceKey])).toMatchObject([{ bindingTemplates: [binding] }]);
    expect(await uddi.getTModelDetail(tModelKey)).toMatchObject([{ overviewDoc: { overviewURL: 'http://a/doc' } }]);
    expect(await uddi.getRegisteredInfo()).toMatchObject({
      businessInfos: [{ businessKey }],
      tModelInfos: [{ tModelKey }],
    });

    const whole = await uddi.getBusinessDetail(businessKey);
    expect(await uddi.getBusinessDetailExt(businessKey)).toEqual(whole);
    expect(await uddi.saveBusiness(whole)).toEqual(whole);

    await uddi.deleteBinding(binding.bindingKey);
    expect(await uddi.getServiceDetail(serviceKey)).toMatchObject([{ bindingTemplates: [] }]);
    await uddi.deleteService(serviceKey);
    expect(await uddi.getBusinessDetail(businessKey)).toMatchObject([{ businessServices: [] }]);
    await uddi.deleteBusiness(businessKey);
    await uddi.deleteTModel(tModelKey);
    expect((await uddi.findBusiness('drafts')).businessInfos).toEqual([]);
    expect((await uddi.findTModel('draft:')).tModelInfos).toEqual([]);
  });

  test('makes, lists and withdraws assertions', async () => {
    const [parent, child] = [await newClient(registry), await newClient(registry)];
    const [{ businessKey: fromKey }] = await parent.saveBusiness({ name: 'Parent' });
    const [{ businessKey: toKey }] = await child.saveBusiness({ name: 'Child' });
    const keyedReference = { tModelKey: CANONICAL.relationships, keyName: 'owns', keyValue: 'parent-child' };
    const assertion = { fromKey, toKey, keyedReference };
    await parent.addPublisherAssertions(assertion);
    expect(await child.getAssertionStatusReport('status:toKey_incomplete')).toMatchObject([assertion]);
    expect(await child.setPublisherAssertions([assertion])).toEqual([assertion]);
    expect((await child.findRelatedBusinesses({ businessKey: fromKey })).relatedBusinessInfos).toMatchObject([
      { businessKey: toKey },
    ]);
    await parent.deletePublisherAssertions(assertion);
    expect([await parent.getPublisherAssertions(), await child.getPublisherAssertions()]).toEqual([[], [assertion]]);
  });

  test.each(['', '/', '/uddi', '/uddi/', '/uddi/inquiry'])('takes the address with "%s" behind it', async (path) => {
    expect(await new UddiClient(registry.url + path).getTModelDetail(CANONICAL.http)).toHaveLength(1);
  });

  test('loads nothing of the server', async () => {
    const hook = `export function load(url, context, next) { process._rawDebug(url); return next(url, context); }`;
    const script = `(await import('node:module')).register('data:text/javascript,${encodeURIComponent(hook)}');
      await import('uddi-registry');`;
    const { status, stderr } = await launch(process.execPath, ['--input-type=module', '-e', script], {
      cwd: packageFile('.'),
    }).finished;
    const folders = new Set([...stderr.matchAll(/\/dist\/src\/([^/\n]+)/g)].map(([, folder]) => folder));
    expect([status, [...folders].sort()]).toEqual([0, ['client', 'model', 'soap', 'support', 'wire', 'wsdl']]);
    expect(stderr).not.toMatch(/node_modules\/(express|pg|pino|knex|passport)\//);
  });
});

describe('logging in', () => {
  const tokens = async (user: string) => (await registry.sql('select from token where account = $1', [user])).length;

  test('happens once for calls side by side, again when the token has expired, and ends with a discard', async () => {
    const uddi = await newClient(registry);
    await registry.sql('delete from token where account = $1', [uddi.user]);
    const three = () => Promise.all([1, 2, 3].map(() => uddi.getRegisteredInfo()));
    await three();
    expect(await tokens(uddi.user)).toBe(1);
    const first = await uddi.getAuthToken();

    await registry.sql("update token set expires_at = now() - interval '1 second' where account = $1", [uddi.user]);
    await three();
    expect(await uddi.getAuthToken()).not.toBe(first);
    expect(await registry.sql('select from token where account = $1 and expires_at > now()', [uddi.user])).toHaveLength(
      1,
    );

    const borrower = new UddiClient({ url: registry.url, authInfo: await uddi.getAuthToken() });
    await borrower.getRegisteredInfo();
    await uddi.discardAuthToken();
    await expect(borrower.getRegisteredInfo()).rejects.toMatchObject({ code: 'E_authTokenRequired' });
  });

  test('can be left to HTTP Basic', async () => {
    const [saved] = await new UddiClient({ url: registry.url, basic: publisher }).saveTModel({ name: 'by basic' });
    expect(saved.authorizedName).toBe('uddi_publisher');
  });

  test('opens protected inquiry, but the password goes to no other origin', async () => {
    const closed = await registryForTest({ protectInquiry: 'true' });
    const find = (options) => new UddiClient(options).findTModel('uddi-org:http');
    await expect(find(closed.url)).rejects.toMatchObject({ code: 'E_authTokenRequired' });
    expect((await find({ url: closed.url, ...publisher })).tModelInfos).toHaveLength(1);
    await expect(
      find({ inquiryUrl: `${closed.url}/uddi/inquiry`, url: registry.url, ...publisher }),
    ).rejects.toMatchObject({ code: 'E_authTokenRequired' });
  });

  test('leaves no secret in a printed client', async () => {
    const uddi = new UddiClient({ url: registry.url, ...publisher });
    const token = await uddi.getAuthToken();
    expect(inspect(uddi, { depth: null }) + JSON.stringify(uddi)).not.toMatch(
      new RegExp(`${publisher.password}|${token}`),
    );
  });
});

describe('a failure', () => {
  const failureOf = (options) =>
    new UddiClient(options).getBusinessDetail(UNKNOWN_KEY).catch((error: unknown) => error);

  test('is a UddiError when the registry refuses', async () => {
    const error = await failureOf(registry.url);
    expect(error).toBeInstanceOf(UddiError);
    expect(error).toMatchObject({ code: 'E_invalidKeyPassed', errno: 10210 });
    const stranger = new UddiClient({ url: registry.url, user: 'nobody', password: 'wrong' });
    await expect(stranger.getRegisteredInfo()).rejects.toMatchObject({ code: 'E_unknownUser' });
    await expect(new UddiClient(registry.url).getRegisteredInfo()).rejects.toThrow('needs a user and a password');
  });

  test('is a TransportError, with the reason, when no usable answer comes', async () => {
    const { url } = await webServer(({ path }, response) => {
      if (path === '/missing') response.writeHead(404).end();
      return path === '/page' ? '<html/>' : undefined;
    });
    expect(await failureOf(`http://127.0.0.1:${await freePort()}`)).toBeInstanceOf(TransportError);
    expect(await failureOf({ inquiryUrl: `${url}/silent`, timeoutMs: 50 })).toMatchObject({ reason: 'timeout' });
    expect(await failureOf({ inquiryUrl: `${url}/missing` })).toMatchObject({ reason: 'status' });
    expect(await failureOf({ inquiryUrl: `${url}/page` })).toMatchObject({ reason: 'garbled' });
    expect(await failureOf(registry.httpsUrl)).toMatchObject({ reason: 'certificate' });
  });

  test('of the certificate is mended by giving the CA', async () => {
    const ca = /-----BEGIN CERTIFICATE[^]*/.exec(registry.folder.read('key') ?? '')?.[0];
    expect(await failureOf({ url: registry.httpsUrl, ca })).toMatchObject({ code: 'E_invalidKeyPassed' });
  });

  test('in the options is a TypeError that shows no password', () => {
    expect(() => new UddiClient('me:secret@host:8080')).toThrow(
      new TypeError('The registry URL "host:8080" is not an http or https URL.'),
    );
    expect(() => new UddiClient({})).toThrow(TypeError);
  });
});

describe("another vendor's registry", () => {
  test('gets each call at its own endpoint, and its keys back as it spelled them', async () => {
    const key = 'uddi:other.example:Orders';
    const tModel = `<tModel tModelKey="${key}" vendor="x"><name>Orders</name><categoryBag/><extension/></tModel>`;
    const other = await webServer(({ body }) =>
      body.includes('get_authToken') ? reply('authToken', '<authInfo>t</authInfo>') : reply('tModelDetail', tModel),
    );
    const uddi = new UddiClient({
      inquiryUrl: `${other.url}/inquire`,
      publishingUrl: `${other.url}/publish`,
      ...publisher,
    });
    await uddi.saveTModel(await uddi.getTModelDetail(key));
    expect(other.requests.map(({ path }) => path)).toEqual(['/inquire', '/publish', '/publish']);
    expect(other.requests[2].body).toContain(`<authInfo>t</authInfo><tModel tModelKey="${key}">`);
  });

  test('is asked for the rest when it truncates details', async () => {
    const other = await webServer(({ body }) => {
      const [first, ...rest] = [...body.matchAll(/<tModelKey>(.*?)</g)].map(([, key]) => key);
      return reply(
        'tModelDetail',
        `<tModel tModelKey="${first}"><name>n</name></tModel>`,
        `truncated="${rest.length > 0}"`,
      );
    });
    const tModels = await new UddiClient(other.url).getTModelDetail(['UUID:a', 'uuid:B', 'uddi:c']);
    expect(tModels.map(({ tModelKey }) => tModelKey)).toEqual(['UUID:a', 'uuid:B', 'uddi:c']);
  });
});
