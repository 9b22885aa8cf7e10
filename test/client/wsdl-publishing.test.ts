import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { CANONICAL, type WsdlReport } from '../../src/client/index.js';
import { registryForFile } from '../support/registry.js';
import { binding, definitions, fileWith, imports, newClient, port, portType, service } from './support.js';

const registry = await registryForFile();
let uddi: Awaited<ReturnType<typeof newClient>>;
let namespace: string;
beforeEach(async () => {
  uddi = await newClient(registry);
  namespace = `urn:${randomUUID()}`;
});

const wsdlUrl = 'https://orders.example/orders.wsdl';
const publish = (parts: string[], options = {}, client = uddi) =>
  client.publishWsdl(fileWith(definitions(namespace, ...parts)), { business: 'Acme', wsdlUrl, ...options });
const orders = (...ports: string[]) => [portType(), binding(), service(...ports)];
const outcomes = ({ entries }: WsdlReport) => entries.map(({ outcome, kind, name }) => `${outcome} ${kind} ${name}`);
const changes = (report: WsdlReport) => outcomes(report).filter((line) => !line.startsWith('unchanged'));
const keyOf = ({ entries }: WsdlReport, wanted: string) => entries.find(({ name }) => name === wanted)?.key ?? '';
const serviceOf = async (report: WsdlReport) => (await uddi.getServiceDetail(keyOf(report, 'OrderService')))[0];
const tModelOf = async (report: WsdlReport, name: string) => (await uddi.getTModelDetail(keyOf(report, name)))[0];
const categories = ({ categoryBag }) =>
  Object.fromEntries(
    categoryBag.map(({ tModelKey, keyValue }) => [
      Object.keys(CANONICAL).find((name) => CANONICAL[name] === tModelKey),
      keyValue,
    ]),
  );

describe('the mapping', () => {
  test('makes tModels of the portType and binding, a businessService, and a bindingTemplate of the port', async () => {
    const documented = portType('Orders', '<documentation>\n  Takes\n  orders.</documentation>');
    const report = await publish([documented, binding(), service(port())]);
    const [abstract, concrete, published] = [
      await tModelOf(report, 'Orders'),
      await tModelOf(report, 'OrdersSoap'),
      await serviceOf(report),
    ];

    expect(outcomes(report)).toEqual([
      'created business Acme',
      'created portType Orders',
      'created binding OrdersSoap',
      'created service OrderService',
      'created port Main',
    ]);
    expect(abstract).toMatchObject({
      descriptions: [{ value: 'Takes orders.' }],
      overviewDoc: { overviewURL: wsdlUrl },
    });
    expect(categories(abstract)).toEqual({ wsdlTypes: 'portType', xmlNamespace: namespace });
    expect(categories(concrete)).toEqual({
      wsdlTypes: 'binding',
      xmlNamespace: namespace,
      portTypeReference: abstract.tModelKey,
      types: 'wsdlSpec',
      protocolCategory: CANONICAL.soapProtocol,
      transportCategory: CANONICAL.http,
    });
    expect(categories(published)).toEqual({
      wsdlTypes: 'service',
      xmlNamespace: namespace,
      xmlLocalName: 'OrderService',
    });
    expect(published.bindingTemplates).toMatchObject([
      {
        bindingKey: keyOf(report, 'Main'),
        accessPoint: { URLType: 'https', value: 'https://orders.example/soap' },
        tModelInstanceInfos: [
          { tModelKey: concrete.tModelKey, instanceDetails: { instanceParms: 'Main' } },
          { tModelKey: abstract.tModelKey },
        ],
      },
    ]);
  });

  test('knows SOAP 1.2, HTTP, mail and transports of its own', async () => {
    const jms = 'http://www.w3.org/2010/soapjms/';
    const parts = [
      portType(),
      binding('Twelve', '<soap12:binding transport="http://www.w3.org/2003/05/soap/bindings/HTTP/"/>'),
      binding('Get', '<http:binding verb="GET"/>'),
      binding('Mail', '<soap:binding transport="http://schemas.xmlsoap.org/soap/smtp"/>'),
      binding('Queue', `<soap:binding transport="${jms}"/>`),
      service(port('m', 'mailto:orders@acme.example', 'tns:Mail'), port('q', 'jms:queue:orders', 'tns:Queue')),
    ];
    const report = await publish(parts);
    const how = async (name: string) => {
      const { protocolCategory, transportCategory, generalKeywords } = categories(await tModelOf(report, name));
      return [protocolCategory, transportCategory, generalKeywords];
    };
    expect(await how('Twelve')).toEqual([CANONICAL.soapProtocol, CANONICAL.http, '1.2']);
    expect(await how('Get')).toEqual([CANONICAL.httpProtocol, undefined, undefined]);
    expect(await how('Mail')).toEqual([CANONICAL.soapProtocol, CANONICAL.smtp, undefined]);
    expect(await how('Queue')).toEqual([CANONICAL.soapProtocol, keyOf(report, jms), undefined]);
    expect(categories(await tModelOf(report, jms))).toEqual({ types: 'transport' });
    const [mail, queue] = (await serviceOf(report)).bindingTemplates;
    expect([mail.accessPoint?.URLType, mail.tModelInstanceInfos.length]).toEqual(['mailto', 2]);
    expect([queue.accessPoint?.URLType, queue.tModelInstanceInfos[2].tModelKey]).toEqual(['other', keyOf(report, jms)]);
    expect(changes(await publish(parts))).toEqual([]);
  });

  test('leaves out the namespace when there is none, and does not take a namesake that has one', async () => {
    await publish(orders(port()));
    namespace = '';
    const parts = [
      portType(),
      binding('OrdersSoap', undefined, 'Orders'),
      service(port('Main', 'http://a', 'OrdersSoap')),
    ];
    const report = await publish(parts);
    expect(changes(report)).toEqual([
      'created portType Orders',
      'created binding OrdersSoap',
      'created service OrderService',
      'created port Main',
    ]);
    expect(categories(await tModelOf(report, 'Orders'))).toEqual({ wsdlTypes: 'portType' });
    expect(changes(await publish(parts))).toEqual([]);
  });

  test('of interfaces alone needs no business, and makes none', async () => {
    expect(outcomes(await publish([portType()], { business: undefined }))).toEqual(['created portType Orders']);
    expect(changes(await publish([portType(), binding()]))).toEqual(['created binding OrdersSoap']);
    expect((await uddi.getRegisteredInfo()).businessInfos).toEqual([]);
  });

  test('reports the ports that it cannot map, and publishes the rest', async () => {
    const report = await publish([
      binding('Bean', '<ejb:binding xmlns:ejb="urn:ejb"/>'),
      ...orders(
        port(),
        port(),
        port('Todo', 'REPLACE_WITH_ACTUAL_URL'),
        port('Ejb', 'iiop://a', 'tns:Bean'),
        port('Typo', 'http://a', 'nope:OrdersSoap'),
        '<port name="Bare" binding="tns:OrdersSoap"/>',
      ),
    ]);
    expect(report.skipped.map(({ name, reason }) => `${name}: ${reason}`)).toEqual([
      'Bean: It is not a SOAP 1.1, SOAP 1.2 or HTTP binding.',
      'Main: An earlier port has the same name.',
      'Todo: Its address, "REPLACE_WITH_ACTUAL_URL", is not an absolute URI.',
      `Ejb: Its binding, "{${namespace}}Bean", is missing or was left out.`,
      'Typo: Its binding, "nope:OrdersSoap", is missing or was left out.',
      'Bare: It has no address.',
    ]);
    expect((await serviceOf(report)).bindingTemplates).toHaveLength(1);
  });

  test("takes an address in place of a port's own, and refuses one for no port", async () => {
    const report = await publish(orders(port('Main', 'TODO')), { addresses: { Main: 'http://staging' } });
    expect((await serviceOf(report)).bindingTemplates[0].accessPoint?.value).toBe('http://staging');
    await expect(publish(orders(port()), { addresses: { main: 'http://a' } })).rejects.toThrow('Its ports are: Main.');
  });
});

describe('publishing again', () => {
  test('saves nothing when nothing changed', async () => {
    const first = await publish(orders(port()));
    const saves = () => registry.sql('select count(*) from audit where action like $1', ['save%']);
    const before = await saves();
    const again = await publish(orders(port()), { business: 'ACME', wsdlUrl: undefined });
    expect(again.entries).toEqual(first.entries.map((entry) => ({ ...entry, outcome: 'unchanged' })));
    expect(await saves()).toEqual(before);
  });

  test('moves, adds and removes ports, and keeps keys', async () => {
    const first = await publish(orders(port(), port('Old', 'http://old')));
    const second = await publish(orders(port('New', 'http://new'), port('Main', 'http://moved')));
    expect(changes(second)).toEqual([
      'updated service OrderService',
      'updated port Main',
      'removed port Old',
      'created port New',
    ]);
    expect((await serviceOf(first)).bindingTemplates).toMatchObject([
      { bindingKey: keyOf(first, 'Main'), accessPoint: { URLType: 'http', value: 'http://moved' } },
      { bindingKey: keyOf(second, 'New') },
    ]);
  });

  test('drops the interfaces that a port no longer has', async () => {
    await publish(orders(port()));
    const report = await publish([
      portType('Orders2'),
      binding('OrdersSoap', undefined, 'tns:Orders2'),
      service(port()),
    ]);
    expect(categories(await tModelOf(report, 'OrdersSoap')).portTypeReference).toBe(keyOf(report, 'Orders2'));
    const [{ tModelInstanceInfos }] = (await serviceOf(report)).bindingTemplates;
    expect(tModelInstanceInfos.map(({ tModelKey }) => tModelKey)).toEqual([
      keyOf(report, 'OrdersSoap'),
      keyOf(report, 'Orders2'),
    ]);
  });

  test('keeps what the publisher added, and a port that cannot be mapped this time', async () => {
    const report = await publish(orders(port(), port('Second', 'http://second')));
    const keyword = { tModelKey: CANONICAL.generalKeywords, keyName: 'team', keyValue: 'sales' };
    const [published, abstract] = [await serviceOf(report), await tModelOf(report, 'Orders')];
    const [main] = published.bindingTemplates;
    main.tModelInstanceInfos.push({ tModelKey: CANONICAL.homepage, descriptions: [] });
    await uddi.saveTModel({ ...abstract, description: 'Mine', categoryBag: [keyword, ...abstract.categoryBag] });
    const [edited] = await uddi.saveService({
      ...published,
      name: 'Order desk',
      categoryBag: [keyword, ...published.categoryBag],
      bindingTemplates: [
        ...published.bindingTemplates,
        { accessPoint: 'tel:1' },
        { ...main, bindingKey: '', accessPoint: 'http://mirror' },
      ],
    });

    await publish(orders(port('Main', 'https://moved'), port('Second', '')), { wsdlUrl: 'http://moved/wsdl' });
    edited.bindingTemplates[0].accessPoint = { URLType: 'https', value: 'https://moved' };
    expect(await serviceOf(report)).toEqual(edited);
    expect(await tModelOf(report, 'Orders')).toMatchObject({
      descriptions: [{ value: 'Mine' }],
      overviewDoc: { overviewURL: 'http://moved/wsdl' },
      categoryBag: [keyword, ...abstract.categoryBag],
    });
  });

  test('brings a hidden tModel back', async () => {
    const key = keyOf(await publish([portType()]), 'Orders');
    await uddi.deleteTModel(key);
    expect((await publish([portType()])).entries).toMatchObject([{ key, outcome: 'updated' }]);
    expect(changes(await publish([portType()]))).toEqual([]);
  });

  test('after a refusal that could not be foreseen finds all as it was', async () => {
    uddi = Object.assign(await newClient(registry, ['uddipublisher']), { getQuota: () => Promise.resolve(undefined) });
    const many = Array.from({ length: 30 }, (_, index) => port(`P${index}`));
    const name = `Orders-${randomUUID()}`;
    const refusal = { code: 'E_accountLimitExceeded' };
    await expect(publish([portType(name), ...orders(...many)])).rejects.toMatchObject(refusal);
    expect([(await uddi.getRegisteredInfo()).businessInfos, (await uddi.findTModel(name)).tModelInfos]).toEqual([
      [],
      [],
    ]);

    const first = await publish(orders(port()));
    const before = [await serviceOf(first), await tModelOf(first, 'Orders')];
    const second = service(...many).replace('OrderService', 'Second');
    const parts = [portType(name), ...orders(port('Main', 'http://moved')), second];
    await expect(publish(parts, { wsdlUrl: 'http://moved/wsdl' })).rejects.toMatchObject(refusal);
    expect([await serviceOf(first), await tModelOf(first, 'Orders')]).toEqual(before);
    expect((await uddi.findTModel(name)).tModelInfos).toEqual([]);
  });

  test('as a dry run tells the same, and saves nothing', async () => {
    for (const parts of [
      orders(port()),
      [portType('Two'), binding('OrdersSoap', undefined, 'tns:Two'), service(port(), port('More'))],
    ]) {
      const preview = await publish(parts, { dryRun: true });
      expect(changes(preview)).not.toEqual([]);
      expect(outcomes(await publish(parts))).toEqual(outcomes(preview));
    }
  });
});

describe('other publishers', () => {
  test('share an interface, so that it leads to all who implement it', async () => {
    await publish(orders(port()));
    const theirs = await publish(orders(port('Main', 'http://rival')), {}, await newClient(registry));
    expect(outcomes(theirs).slice(0, 3)).toEqual([
      'created business Acme',
      'reused portType Orders',
      'reused binding OrdersSoap',
    ]);
    expect(await uddi.resolve({ interface: keyOf(theirs, 'Orders') })).toHaveLength(2);
  });

  test('share no namesake from tempuri.org', async () => {
    namespace = 'http://tempuri.org/';
    await publish([portType()]);
    const theirs = await publish([portType()], { wsdlUrl: 'http://rival/wsdl' }, await newClient(registry));
    expect(outcomes(theirs)).toEqual(['created portType Orders']);
  });
});

test('a business that is missing, ambiguous or not ours is refused before anything is saved', async () => {
  const [, { businessKey }] = await uddi.saveBusiness([{ name: 'Acme' }, { name: 'acme' }]);
  await expect(publish(orders(port()), { business: ' ' })).rejects.toThrow('name the business');
  await expect(publish(orders(port()))).rejects.toThrow('You own 2 businesses named "Acme"');
  await expect(publish(orders(port()), { business: randomUUID() })).rejects.toThrow('You own no business');
  await expect(publish([imports('gone.wsdl'), service(port())])).rejects.toThrow(
    'The import "gone.wsdl" was left out.',
  );
  expect((await uddi.getRegisteredInfo()).tModelInfos).toEqual([]);
  expect((await serviceOf(await publish(orders(port()), { business: businessKey.toLowerCase() }))).businessKey).toBe(
    businessKey,
  );
});

const samples = join(process.env.UDDI_REFERENCE_DIR ?? 'no reference folder', 'samples/wsdl');

test.skipIf(!existsSync(samples)).each([
  ['asmx-four-ports.wsdl', 4],
  ['cics-rpc-literal.wsdl', 1],
  ['split/TestService.wsdl', 1],
])("another toolkit's %s is published whole, and only once", async (file, ports) => {
  const report = await uddi.publishWsdl(join(samples, file), { business: 'Samples' });
  expect(report.skipped).toEqual([]);
  expect(await uddi.resolve({ business: keyOf(report, 'Samples') })).toHaveLength(ports);
  expect(changes(await uddi.publishWsdl(join(samples, file), { business: 'Samples' }))).toEqual([]);
});
