import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { basicHeader, PASSWORDS } from '../support/basics.js';
import { validateOfficially } from '../support/official-schemas.js';
import { run } from '../support/processes.js';
import { registryForFile, registryForTest, scratchFolder } from '../support/registry.js';
import { envelope, Reply, request } from '../support/soap.js';
import { clientOf, User } from './support.js';

const demo = (url: string, ...flags: string[]) =>
  run('uddi-registry', ['demo', '--url', url, '--data-dir', scratchFolder(), ...flags], {
    env: { UDDI_PASSWORD: PASSWORDS.uddi_publisher },
  });

const registry = await registryForFile();
const visitor = new User(registry.url);
const whenEmpty = await visitor.open('/');
await demo(registry.url);
const found = async (path: string) => (await visitor.open(`/uddi/${path}`)).rows;
const follow = async (path: string, ...links: string[]) => {
  let page = await visitor.open(path);
  for (const text of links) page = await visitor.open(page.href(text));
  return page;
};

test('an empty registry says what to do next, and a filled one what changed', async () => {
  expect([whenEmpty.path, whenEmpty.text]).toEqual(['/uddi/', expect.stringContaining('uddi-registry demo')]);
  expect((await visitor.open('/uddi/')).text).toMatch(/7 businesses 9 services.*Recently changed/);
});

test('the demo loads once however often it is run, and removes only what it loaded', async () => {
  const own = await registryForTest();
  const uddi = clientOf(own);
  await uddi.saveBusiness({ name: 'Larkspur Freight' });
  const counts = async () => [
    (await uddi.getRegisteredInfo()).businessInfos.length,
    (await uddi.findTModel('Shipment tracking')).tModelInfos.length,
    (await uddi.getPublisherAssertions()).length,
  ];
  for (const [flags, expected] of [
    [[], [7, 1, 6]],
    [[], [7, 1, 6]],
    [['--remove'], [1, 0, 0]],
    [[], [7, 1, 6]],
  ] as const) {
    expect(await demo(own.url, ...flags)).toMatchObject({ status: 0, stderr: '' });
    expect(await counts()).toEqual(expected);
  }
  expect((await uddi.getRegisteredInfo()).tModelInfos).toHaveLength(6);
});

test("the demo's services show operations, and one interface has a breaking change behind it", async () => {
  const [{ serviceKey }] = (await clientOf(registry).findService('Ordering')).serviceInfos;
  const { text } = await visitor.open(`/uddi/services/${serviceKey}`);
  expect(text).toMatch(/RefundInvoice .* curl 'https:\/\/b2b.quillon.example.net\/soap\/orders'/);
  expect(text).toContain('Breaking The operation FaxOrder is removed');
});

describe('a search', () => {
  test.each([
    ['businesses?name=FREIGHT', ['Larkspur Freight']],
    ['businesses?category=oregon', ['Larkspur Freight', 'Larkspur Holdings']],
    [`businesses?category=522110&taxonomy=${CANONICAL.naics2017}`, ['Tidewater Example Bank']],
    ['businesses?identifier=S-10233', ['Larkspur Cold Stores']],
    [`businesses?identifier=S-10233&system=${CANONICAL.duns}`, []],
    ['businesses?interface=Stock+level', ['Larkspur Cold Stores', 'Quillon Tool Supply']],
    ['businesses?interface=Shipment+tracking&category=US-OR&name=lark', ['Larkspur Freight']],
    [`services?interface=${CANONICAL.smtp}`, ['Wholesale orders']],
    ['services?category=488510', ['Rate quotes']],
    ['tmodels?category=wsdlSpec&name=order', ['Purchase order']],
    ['search?q=freight+coast', ['Larkspur Freight']],
  ])('for %s finds %j', async (path, names) => {
    expect(await found(path)).toEqual(names);
  });

  test('for an unknown interface says so', async () => {
    expect((await visitor.open('/uddi/services?interface=Teleport')).text).toContain('No tModel is named "Teleport".');
  });

  test('for a key goes to its entity', async () => {
    const page = await visitor.open(`/uddi/search?q=${CANONICAL.fax.toLowerCase()}`);
    expect(page.path).toBe(`/uddi/tmodels/${CANONICAL.fax}`);
  });

  test('pages through every match once, keeping its filters, and so does a category', async () => {
    const names = Array.from({ length: 45 }, (_, index) => `Paged ${String(index).padStart(2, '0')} é&_`);
    const categoryBag = [{ tModelKey: CANONICAL.iso3166, keyValue: 'SE-AB' }];
    await clientOf(registry).saveTModel(names.map((name) => ({ name, categoryBag })));
    for (const first of [
      await visitor.open('/uddi/tmodels?name=paged'),
      await follow('/uddi/taxonomies', 'Places', 'Sweden', 'See all'),
    ]) {
      const second = await visitor.open(first.href('Next page'));
      const third = await visitor.open(second.href('Next page'));
      expect([first, second, third].flatMap(({ rows }) => rows)).toEqual(names);
      expect(third.text).not.toContain('Next page');
    }
  });
});

test('a taxonomy counts what is beneath each category, and lists it', async () => {
  const root = await follow('/uddi/taxonomies', 'Industries (NAICS 2017)');
  expect(root.text).toContain('Transportation and Warehousing 48-49 5');
  const sector = await visitor.open(root.href('Transportation and Warehousing'));
  expect(sector.text).toContain('Truck Transportation 484 2');
  expect((await visitor.open(sector.href('Truck Transportation'))).rows).toEqual([
    'Larkspur Freight',
    'Consignment tracking',
  ]);
});

describe('entity pages', () => {
  test('link to each other, down to the interface and back to those who implement it', async () => {
    const binding = await follow('/uddi/businesses', 'Larkspur Freight', 'Consignment tracking', 'https://api.');
    expect(binding.text).toMatch(/^ Businesses Larkspur Freight Consignment tracking/);
    expect((await follow(binding.path, 'Shipment tracking')).rows).toEqual([
      'Consignment tracking',
      'Dispatch tracking',
    ]);
  });

  test('name categories in words, and link them and identifiers to their like', async () => {
    const { path, text } = await follow('/uddi/businesses', 'Larkspur Freight');
    expect(text).toContain('General Freight Trucking, Long-Distance, Truckload Industries (NAICS 2017) · 484121');
    expect((await follow(path, 'Oregon')).rows).toEqual(['Larkspur Freight', 'Larkspur Holdings']);
    expect((await follow(path, 'S-10232')).rows).toEqual(['Larkspur Freight']);
    expect((await follow(path, 'demo')).rows).toHaveLength(6);
  });

  test('offer the XML that get_businessDetail gives', async () => {
    const page = await follow('/uddi/businesses', 'Larkspur Freight');
    const { html, headers } = await visitor.open(page.href('XML'));
    const soap = await registry.inquire('get_businessDetail', `<businessKey>${page.key}</businessKey>`);
    const leaves = '//businessEntity//*[not(*)] | //businessEntity//@*';
    expect(headers.get('content-type')).toBe('text/xml; charset=utf-8');
    expect(new Reply(200, {}, html).all(leaves)).toEqual(soap.all(leaves));
    validateOfficially(envelope(html.replace(/^.*\n/, '')));
  });
});

describe('a SOAP endpoint', () => {
  async function samplesOf(path: string) {
    const page = await visitor.open(path);
    expect(page.text).toContain('Up and running');
    const wsdl = await request(registry.url + page.href('WSDL'));
    const calls = page.links.filter(({ href }) => href.includes('?call='));
    expect(calls.map(({ text }) => text).sort()).toEqual(wsdl.all('//portType/operation/@name').sort());
    return Promise.all(
      calls.map(async ({ text, href }) => [text, (await visitor.open(href)).form().fields.get('request') ?? '']),
    );
  }
  const send = (path: string, body: string, headers = {}) =>
    request(registry.url + path, { method: 'POST', headers }, body);

  test('of inquiry has a sample of each call that works as it stands', async () => {
    for (const [call, sample] of await samplesOf('/uddi/inquiry')) {
      validateOfficially(sample);
      expect([call, (await send('/uddi/inquiry', sample)).code]).toEqual([call, 'E_success']);
    }
  });

  test('of publishing has a valid sample of each call, and none of them destroys anything', async () => {
    const uddi = clientOf(registry);
    const before = [await uddi.findService('%'), await uddi.getPublisherAssertions()];
    for (const [call, sample] of await samplesOf('/uddi/publishing')) {
      validateOfficially(sample);
      const { code } = await send('/uddi/publishing', sample, basicHeader('uddi_publisher'));
      expect(`${call} ${code}`).toMatch(/E_(success|invalidKeyPassed|assertionNotFound)|get_authToken E_unknownUser/);
    }
    expect([await uddi.findService('%'), await uddi.getPublisherAssertions()]).toEqual(before);
  });

  test('of v3 inquiry has a sample of each call that works as it stands', async () => {
    for (const [call, sample] of await samplesOf('/uddi/v3/inquiry')) {
      validateOfficially(sample);
      const { status, text } = await send('/uddi/v3/inquiry', sample);
      const finds = /^find_(business|service|tModel)/.test(call) ? /Info / : /Body/;
      expect([call, status, text]).toEqual([call, 200, expect.stringMatching(finds)]);
    }
  });

  test.each(['/uddi/v3/publishing', '/uddi/v3/security'])(
    '%s has valid samples, and none destroys anything',
    async (path) => {
      const uddi = clientOf(registry);
      const before = [await uddi.findService('%'), await uddi.getPublisherAssertions()];
      expect((await visitor.open('/uddi/')).links.map(({ href }) => href)).toContain(path);
      for (const [call, sample] of await samplesOf(path)) {
        validateOfficially(sample);
        const { status, code } = await send(path, sample, basicHeader('uddi_publisher'));
        expect(`${call} ${status === 200 ? 'done' : code}`).toMatch(
          /done|^(?!get_|save_business|save_tModel).* E_(invalidKeyPassed|assertionNotFound)|get_authToken E_unknownUser/,
        );
      }
      expect([await uddi.findService('%'), await uddi.getPublisherAssertions()]).toEqual(before);
    },
  );

  test('/uddi/v3/custody has valid samples, which name no entity', async () => {
    const path = '/uddi/v3/custody';
    const codes: string[] = [];
    for (const [, sample] of await samplesOf(path)) {
      validateOfficially(sample);
      codes.push((await send(path, sample, basicHeader('uddi_publisher'))).code);
    }
    expect(codes).toEqual(['E_invalidKeyPassed', 'E_transferNotAllowed', 'E_success']);
  });

  test.each(['/uddi/admin', '/uddirepl/replication', '/uddi/v3/replication'])(
    'such as %s has a sample of each call too',
    async (path) => {
      for (const [call, sample] of await samplesOf(path)) {
        expect(new Reply(200, {}, sample).all(`/*/*/${call}`)).toHaveLength(1);
      }
    },
  );
});
