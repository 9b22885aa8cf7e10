/** Services, tModels and businesses that have the name of another. */
import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import type { WsdlReport } from '../../src/client/index.js';
import { registryForFile } from '../support/registry.js';
import { binding, definitions, fileWith, newClient, port, portType, service } from './support.js';

const registry = await registryForFile();
let uddi: Awaited<ReturnType<typeof newClient>>;
let namespace: string;
let run: string;
beforeEach(async () => {
  uddi = await newClient(registry);
  namespace = 'http://tempuri.org/';
  run = randomUUID();
});

const urlAt = (host: string) => `http://${host}/${run}?wsdl`;
const publish = (host: string, options = {}) => {
  const parts = [
    portType(),
    binding('OrdersSoap', undefined, 'Orders'),
    binding('Unused', undefined, 'Orders'),
    service(port('Main', `http://${host}/`, 'OrdersSoap')),
  ];
  const file = fileWith(definitions(namespace, ...parts));
  return uddi.publishWsdl(file, { business: `Acme ${run}`, wsdlUrl: urlAt(host), ...options });
};
const keyOf = ({ entries }: WsdlReport, wanted: string) => entries.find(({ kind }) => kind === wanted)?.key ?? '';
const keysOf = ({ entries }: WsdlReport) => entries.map(({ key }) => key);
const changes = ({ entries }: WsdlReport) => entries.filter(({ outcome }) => outcome !== 'unchanged');
const addressOf = async (report: WsdlReport) => (await uddi.resolve(keyOf(report, 'service')))[0].url;
const urlOf = async (report: WsdlReport) =>
  (await uddi.getTModelDetail(keyOf(report, 'portType')))[0].overviewDoc?.overviewURL;

describe("in a toolkit's namespace", () => {
  test.each(['http://tempuri.org/', 'http://tempuri.org/Shop/Service1', 'http://DefaultNamespace', ''])(
    'such as "%s", a service at another address and URL is refused, with both ways on',
    async (given) => {
      namespace = given;
      const payroll = await publish('payroll');
      await expect(publish('stock')).rejects.toThrow(
        new RegExp(`${keyOf(payroll, 'service')} at "http://payroll/".*--new-service.*--replace`),
      );
      expect([await addressOf(payroll), await urlOf(payroll)]).toEqual(['http://payroll/', urlAt('payroll')]);
    },
  );

  test.each([
    ['as a new service', { newService: true }, 1],
    ['as a new service, with no URL', { newService: true, wsdlUrl: undefined }, 1],
    ['in another business', { business: 'Warehouse' }, 0],
    ['in another business, with no URL', { business: 'Warehouse', wsdlUrl: undefined }, 0],
  ])('a namesake %s has tModels of its own, and each is recognised again', async (_, options, shared) => {
    const first = 'wsdlUrl' in options ? { wsdlUrl: undefined } : {};
    const payroll = await publish('payroll', first);
    const stock = await publish('stock', options);
    expect(keysOf(stock).filter((key) => keysOf(payroll).includes(key)).length).toBe(shared);
    for (const [before, again] of [
      [payroll, await publish('payroll', first)],
      [stock, await publish('stock', options)],
      [stock, await publish('stock', { ...options, newService: false })],
    ]) {
      expect([changes(again), keysOf(again)]).toEqual([[], keysOf(before)]);
    }
  });

  test('a service that is named as the one to replace keeps every key', async () => {
    const first = await publish('old');
    const moved = await publish('new', { replace: [`{${keyOf(first, 'service')}}`] });
    expect([keysOf(moved), moved.warnings]).toEqual([keysOf(first), []]);
    expect([await addressOf(first), await urlOf(first)]).toEqual(['http://new/', urlAt('new')]);
    await expect(publish('new', { replace: [randomUUID()] })).rejects.toThrow('cannot be replaced');
  });

  test('the same URL or the same address is the same service, and a move is said', async () => {
    const first = await publish('old');
    const moved = await publish('new', { wsdlUrl: urlAt('old') });
    expect(moved.warnings).toEqual([expect.stringContaining('moves from "http://old/" to "http://new/"')]);
    expect([keysOf(moved), keysOf(await publish('new'))]).toEqual([keysOf(first), keysOf(first)]);
  });

  test('two services that came to share tModels are parted, and the other is left alone', async () => {
    const stock = await publish('stock');
    await publish('payroll', { business: 'Wages', wsdlUrl: urlAt('stock') });
    const payroll = await publish('payroll', { business: 'Wages' });
    expect([await urlOf(payroll), await urlOf(stock)]).toEqual([urlAt('payroll'), urlAt('stock')]);
    expect(changes(await publish('stock'))).toEqual([]);
  });

  test('interfaces alone from another URL are others, unless they are named', async () => {
    const alone = (host: string, replace?: string[]) =>
      uddi.publishWsdl(fileWith(definitions(namespace, portType())), { wsdlUrl: urlAt(host), replace });
    const [one, two] = [await alone('one'), await alone('two')];
    expect(two.warnings).toEqual([expect.stringContaining(`--replace ${keyOf(one, 'portType')}`)]);
    await alone('three', keysOf(two));
    expect([await urlOf(one), await urlOf(two)]).toEqual([urlAt('one'), urlAt('three')]);
  });
});

describe('in a namespace of its own', () => {
  beforeEach(() => void (namespace = `urn:${run}`));

  test('a service at another address and URL has moved, which is said', async () => {
    const [first, moved] = [await publish('old'), await publish('new')];
    expect([keysOf(moved), moved.warnings]).toEqual([keysOf(first), [expect.stringContaining('moves from')]]);
  });

  test.each([{ newService: true }, { business: 'Test lab' }])(
    'a second service (%j) shares the interface, which keeps its URL until it is named',
    async (options) => {
      const [live, staging] = [await publish('live'), await publish('staging', options)];
      const tModelKey = keyOf(live, 'portType');
      expect([await addressOf(live), await urlOf(staging)]).toEqual(['http://live/', urlAt('live')]);
      expect(staging.warnings).toContainEqual(expect.stringContaining(`--replace ${tModelKey}`));
      await publish('staging', { ...options, replace: [tModelKey] });
      expect(await urlOf(live)).toBe(urlAt('staging'));
    },
  );
});

describe('the business', () => {
  test('is recognised by a key in braces, and by its name as typed', async () => {
    const [{ businessKey }] = await uddi.saveBusiness({ name: 'Große Straße' });
    for (const business of [`{${businessKey.toLowerCase()}}`, ` uuid:${businessKey}`, '\u00a0GROSSE strasse ']) {
      expect(keyOf(await publish('a', { business }), 'business')).toBe(businessKey);
    }
    await expect(publish('a', { business: businessKey.slice(0, -1) })).rejects.toThrow('looks like a key');
  });

  test.each([
    ['Acme Frieght', 1],
    ['Acme-Fréight', 1],
    ['Acme Freight Ltd.', 1],
    ['Acme', 1],
    ['Acme Bakery', 0],
  ])('%s, beside your Acme Freight, has %i warnings', async (business, count) => {
    const [{ businessKey }] = await uddi.saveBusiness({ name: 'Acme Freight' });
    const { warnings } = await publish('a', { business, dryRun: true });
    expect(warnings.filter((warning) => warning.includes(`your "Acme Freight", ${businessKey}`))).toHaveLength(count);
  });

  test("that has another publisher's name, in any case, warns and says whose that is", async () => {
    const other = await newClient(registry);
    const [{ businessKey }] = await other.saveBusiness({ name: `ACME ${run}` });
    expect((await publish('a')).warnings).toEqual([expect.stringMatching(`${businessKey}.*belongs to ${other.user}`)]);
  });
});
