import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { WsdlError } from '../../src/client/index.js';
import { fetchingLoader, locationOf } from '../../src/wsdl/fetch.js';
import { planWsdl } from '../../src/wsdl/plan.js';
import { readWsdl } from '../../src/wsdl/read.js';
import { readUploadedWsdl } from '../../src/wsdl/uploads.js';
import { packageFile } from '../../src/support/package-files.js';
import { displayUrl } from '../../src/soap/http.js';
import { seededRandom } from '../support/basics.js';
import { scratchFolder } from '../support/registry.js';
import { binding, definitions, fileWith, imports, port, portType, service, webServer } from './support.js';

const read = (source: string, options = {}) => readWsdl(locationOf(source), fetchingLoader(), options);
const wsdl = (...parts: string[]) => definitions('urn:orders', ...parts);
const upload = (name: string, content: string | Buffer) => ({ name, bytes: Buffer.from(content) });
const SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema"/>';

describe('imports', () => {
  test('are read once each, relative to their document, and get public URLs the same way', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'my parts'));
    fileWith(SCHEMA, 'types.xsd', folder);
    fileWith(wsdl(imports('../main.wsdl'), imports('../types.xsd'), portType()), 'my parts/abstract.wsdl', folder);
    fileWith(wsdl(imports('abstract.wsdl'), binding()), 'my parts/binding.wsdl', folder);
    const main = fileWith(
      wsdl(imports('my parts\\binding.wsdl'), imports('my%20parts/abstract.wsdl'), service(port())),
      'main.wsdl',
      folder,
    );
    expect(await read(main, { wsdlUrl: 'https://a.example/v1/main.wsdl' })).toMatchObject({
      portTypes: [{ documentUrl: 'https://a.example/v1/my%20parts/abstract.wsdl' }],
      bindings: [{ documentUrl: 'https://a.example/v1/my%20parts/binding.wsdl' }],
      skipped: [],
    });
    const plan = planWsdl(await read(main));
    expect([plan.portTypes[0].documentUrl, plan.warnings.length]).toEqual([undefined, 1]);
  });

  test('on the web follow redirects and charsets, and publish no password', async () => {
    const web = await webServer(({ path }, response) => {
      if (path === '/old') response.writeHead(301, { location: '/new/main?wsdl' }).end();
      else if (path === '/new/main?wsdl') response.end(wsdl(imports('main?wsdl=1'), binding()));
      else {
        response
          .writeHead(200, { 'content-type': 'text/xml; charset=iso-8859-1' })
          .end(wsdl(portType('Café')), 'latin1');
      }
    });
    expect(await read(`${web.url.replace('//', '//me:secret@')}/old`)).toMatchObject({
      portTypes: [{ name: 'Café', documentUrl: `${web.url}/new/main?wsdl=1` }],
      bindings: [{ documentUrl: `${web.url}/old` }],
    });
  });

  test("get the URL's password at its own origin, and nowhere else", async () => {
    const other = await webServer(() => wsdl(portType('Other')));
    const web = await webServer(({ path, headers }, response) => {
      const redirects = { '/in': `${web.url}/moved`, '/out': `${other.url}/out` };
      if (headers.authorization !== `Basic ${btoa('me:a#%')}`) return response.writeHead(401).end();
      if (redirects[path]) return response.writeHead(302, { location: redirects[path] }).end();
      if (path !== '/main') return wsdl(imports(`${web.url}/main`), portType(path.slice(1)));
      return wsdl(...['near', `${web.url}/whole`, 'in', 'out', other.url].map(imports), portType());
    });
    const withPassword = `${web.url.replace('//', '//me:a%23%25@')}/main`;
    const found = await read(withPassword);
    expect(found.portTypes.map(({ name }) => name)).toEqual(['Orders', 'near', 'whole', 'moved', 'Other', 'Other']);
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
    expect([found.skipped, JSON.stringify(found).includes('me:')]).toEqual([[], false]);
    const saved = fileWith(wsdl(imports(`${web.url}/whole`)));
    expect((await read(saved, { wsdlUrl: withPassword })).portTypes[0].name).toBe('whole');
    await expect(read(`${web.url}/main`)).rejects.toThrow('It wants a login.');
  });

  test('from the web never open a local file', async () => {
    const local = pathToFileURL(fileWith(wsdl(portType('Private')))).href;
    const web = await webServer(({ path }, response) =>
      path === '/main'
        ? wsdl(imports(local), imports('/moved'), portType())
        : response.writeHead(302, { location: local }).end(),
    );
    const { portTypes, skipped } = await read(`${web.url}/main`);
    expect(portTypes).toMatchObject([{ name: 'Orders' }]);
    expect(skipped).toMatchObject([{ name: local }, { name: '/moved' }]);
  });

  test('that go on for ever are cut off', async () => {
    const web = await webServer(({ path }) => wsdl(imports(`${path}x`)));
    expect((await read(web.url)).skipped).toMatchObject([{ reason: 'At most 100 documents are read.' }]);
  });
});

describe('uploaded files', () => {
  test('are matched by name in any order, and nothing is fetched', async () => {
    const web = await webServer(() => wsdl(portType('Fetched')));
    const read = await readUploadedWsdl([
      upload('types.xsd', SCHEMA),
      upload('Abstract 100%.wsdl', wsdl(portType(), binding())),
      upload('other.wsdl', wsdl(portType('Other'))),
      upload(
        'main.wsdl',
        wsdl(imports(`${web.url}/a/abstract%20100%25.wsdl`), imports(`${web.url}/b.wsdl`), service(port())),
      ),
    ]);
    expect(planWsdl(read)).toMatchObject({
      portTypes: [{ name: 'Orders', documentUrl: `${web.url}/a/abstract%20100%25.wsdl` }],
      services: [{ name: 'OrderService' }],
      skipped: [{ name: `${web.url}/b.wsdl` }, { name: 'other.wsdl' }],
    });
    expect(web.requests).toEqual([]);
  });

  test('stand in for an import whose location ends in a query, as those of WCF and JAX-WS do', async () => {
    const read = await readUploadedWsdl([
      upload('saved-1.xml', definitions('urn:any', portType())),
      upload('Orders.svc', wsdl(imports('http://orders.example/Orders.svc?wsdl=wsdl0'), service(port()))),
    ]);
    expect(read).toMatchObject({ portTypes: [{ name: 'Orders' }], services: [{ name: 'OrderService' }], skipped: [] });
  });

  test('are told apart by their namespace where two imports share a name', async () => {
    const importing = ['v1', 'v2'].map(
      (version) => `<import namespace="urn:${version}" location="${version}/api.wsdl"/>`,
    );
    const read = await readUploadedWsdl([
      upload('main.wsdl', wsdl(...importing)),
      upload('api.wsdl', definitions('urn:v1', portType('One'))),
      upload('api (1).wsdl', definitions('urn:v2', portType('Two'))),
    ]);
    expect(read).toMatchObject({ portTypes: [{ name: 'One' }, { name: 'Two' }], skipped: [] });
  });

  test('may be UTF-16', async () => {
    const bytes = Buffer.from(`\ufeff${wsdl(portType('Café'))}`, 'utf16le');
    expect((await readUploadedWsdl([upload('a.wsdl', bytes)])).portTypes).toMatchObject([{ name: 'Café' }]);
  });
});

test.each([
  ['', 'there is no root element'],
  ['<html/>', 'It is an HTML page'],
  ['\r\n<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.01//EN"><HTML><BODY><br>', 'It is an HTML page'],
  ['<h1>Orders</h1><p>A service', 'It is an HTML page'],
  [SCHEMA, 'Its root element is <schema>'],
  ['<description xmlns="http://www.w3.org/ns/wsdl"/>', 'It is WSDL 2.0'],
  [`<!DOCTYPE a [<!ENTITY b "c">]>${wsdl()}`, 'a DOCTYPE is not allowed'],
])('the refusal of %j names the file and the cause', async (content, cause) => {
  await expect(read(fileWith(content))).rejects.toThrow(new RegExp(`^orders.wsdl cannot be read as WSDL.*${cause}`));
});

test("a service's help page is named, with the address to try", async () => {
  const web = await webServer(() => '<html><body>Operations<br></body></html>');
  await expect(read(`${web.url}/A.asmx`)).rejects.toThrow(`help page or a login form. Try ${web.url}/A.asmx?wsdl`);
});

test.each([
  ['sec#ret', '%23'],
  ['1#secret', '%23'],
  ['sec%ret', '%25'],
  ['sec/ret', '%2F'],
  ['sec?ret', '%3F'],
])('the password %s is refused unsent and unshown, with its spelling', async (password, spelling) => {
  const web = await webServer(() => wsdl(portType()));
  const url = web.url.replace('//', `//127.0.0.1:${password}@`);
  const advice = new RegExp(`^The user or password in the URL holds a ., which must be written as ${spelling}.$`);
  await expect(async () => read(url)).rejects.toThrow(advice);
  await expect(read(fileWith(wsdl(portType())), { wsdlUrl: url })).rejects.toThrow(advice);
  expect([web.requests, displayUrl(url)]).toEqual([[], web.url]);
});

test.each([
  ['orders.example:8443/soap', 'does not start with a scheme'],
  ['localhost:8080', 'does not start with a scheme'],
  ['http:/orders.example', 'does not start with a scheme'],
  ['https://{host}/soap', 'placeholder'],
  ['https://orders.example/${stage}/soap', 'placeholder'],
  ['https://orders.example/%7Btenant%7D', 'placeholder'],
  ['https://orders.example/%STAGE%/soap', 'placeholder'],
  ['http://@host@/soap', 'placeholder'],
  ['https://me:secret@orders.example/', 'holds a password'],
  ['net.tcp://orders.example:808/a', undefined],
  ['https://orders.example/caf%C3%A9%20time%20x', undefined],
  ['tel:5550100', undefined],
  ['jms:queue:orders', undefined],
])('the address %s has the warning: %s', async (address, words) => {
  const file = fileWith(wsdl(portType(), binding(), service(port('Main', address))));
  const { warnings } = planWsdl(await read(file, { wsdlUrl: 'http://a/' }));
  expect(warnings).toEqual(words ? [expect.stringContaining(words)] : []);
});

test('a damaged document gives a plan or a refusal that names a cause, never a crash', async () => {
  const { below, pick } = seededRandom(6);
  const sources = [
    readFileSync(packageFile('examples/greeter.wsdl'), 'utf8'),
    wsdl(imports('b.wsdl'), binding(), service(port())),
  ];
  const values = [
    '',
    ' ',
    ':',
    'tns:',
    'x:y:z',
    '__proto__',
    'constructor',
    '%',
    '//',
    'http://[',
    '..',
    'é😀',
    '&#0;',
    'a'.repeat(5000),
  ];
  const replaceOne = (text: string, pattern: RegExp, by: (found: string) => string) => {
    const match = pick([...text.matchAll(pattern), undefined]);
    return match ? text.slice(0, match.index) + by(match[0]) + text.slice(match.index + match[0].length) : text;
  };
  const damages = [
    (text) => replaceOne(text, /"[^"]*"/g, () => `"${pick(values)}"`),
    (text) => replaceOne(text, / [\w:]+="[^"]*"/g, () => ''),
    (text) => replaceOne(text, /<(\w+) [^]*?<\/\1>|<[^<>]*\/>/g, (found) => found.repeat(below(3))),
    (text) => replaceOne(text, /[^]/g, () => String.fromCharCode(below(256))),
  ];
  const damaged = (text: string) =>
    Array.from({ length: 1 + below(3) }).reduce<string>((sofar) => pick(damages)(sofar), text);

  const seen = { planned: 0, refused: 0 };
  for (let round = 0; round < 1500; round++) {
    const files = [upload('a.wsdl', damaged(pick(sources))), upload('b.wsdl', damaged(wsdl(portType())))];
    try {
      expect(JSON.stringify(planWsdl(await readUploadedWsdl(files)).skipped)).not.toMatch(
        /Cannot read|is not a function|Invalid URL/,
      );
      seen.planned++;
    } catch (error) {
      // The reader wraps what it catches, so a crash would show as the cause.
      if (!(error instanceof WsdlError) || (error.cause && !/^(Uddi|Wsdl)Error/.test(Object(error.cause).name))) {
        throw error;
      }
      seen.refused++;
    }
  }
  expect(Math.min(seen.planned, seen.refused)).toBeGreaterThan(200);
});
