import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readDocument } from '../../src/admin/import/document.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { import_file } from '../../src/wire/admin/import.js';
import { decodeXml, decodeXmlFile, readXml } from '../../src/wire/decode.js';
import { writeXml } from '../../src/wire/xml.js';
import { administer, uddiadmin } from '../support/admin.js';
import { PASSWORDS, query } from '../support/basics.js';
import { run, serve, stoppedAfterTest } from '../support/processes.js';
import { createDatabase, fileOf, registryForFile } from '../support/registry.js';
import { envelope, request, v2 } from '../support/soap.js';
import { binding, business, element, keys, reference, service, tModel } from '../support/xml.js';

const registry = await registryForFile();
const fresh = () => randomUUID().toUpperCase();
const detail = (kind: string, members: string[]) => v2(`${kind}Detail`, members.join('\n'), 'operator="old"');
const times = (count: number, make: (n: number) => string) => Array.from({ length: count }, (_, n) => make(n));
const described = (length: number) => element('description', 'x'.repeat(length));
const replacedBy = (key: string) => element('identifierBag', reference(CANONICAL.isReplacedBy, key));
/** Enough to put what is before it and after it into different pieces and batches. */
const filler = () => times(60, (n) => tModel(`F${n}`, { key: `uuid:${fresh()}`, more: described(10_000) }));

function inChunks(bytes: Buffer, size: number) {
  const starts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => n * size);
  return () => Readable.from(starts.map((start) => bytes.subarray(start, start + size)));
}

async function all<T>(items: AsyncIterable<T>) {
  const found: T[] = [];
  for await (const item of items) found.push(item);
  return found;
}

const membersOf = async (bytes: Buffer, size = 65_536) =>
  (await all(readDocument(inChunks(bytes, size), 'tModel', () => undefined))).flat().map(({ xml }) => xml);

test.each([
  ['UTF-8', 'utf8', 'é€😀\ufffd'],
  ['UTF-16', 'utf16le', 'é€😀'],
  ['UTF-16', 'utf16be', 'é€😀'],
  ['UTF-16', 'utf8', 'é€😀'],
  ['ISO-8859-1', 'windows-1252', 'é€'],
  ['ISO-8859-1', 'utf8', 'é€😀'],
  ['Shift_JIS', 'shift_jis', '日本語'],
  ['GB18030', 'gb18030', '中文😀'],
])('a file that declares %s and is in %s is decoded alike wherever it is cut', async (label, encoding, letters) => {
  const text = `<?xml version="1.0" encoding="${label}"?><a>${' '.repeat(5000)}${`${letters}a`.repeat(5000)}</a>`;
  const bytes = iconv.encode(text, encoding);
  expect(decodeXml(bytes)).toBe(text);
  for (const size of [4097, 4099, 4102]) expect((await all(decodeXmlFile(inChunks(bytes, size)))).join('')).toBe(text);
});

test('a file gives the same members, at the same lines, wherever it is cut', async () => {
  const between = fc.constantFrom('', '\n', '\r\n', '\r', '<!-- <tModel> \n -->', '<?pi </tModelDetail> ?>');
  const inside = fc.constantFrom('', '<![CDATA[</tModel>\n]]>', `<u:x a=">" b='"/>'\r\n/>`, '&lt;', described(9000));
  const parts = fc.array(fc.tuple(between, inside), { minLength: 100, maxLength: 150 });
  await fc.assert(
    fc.asyncProperty(parts, fc.integer({ min: 4096, max: 70_000 }), async (pairs, size) => {
      const members = pairs.map(([gap, more], n) => gap + tModel(`é${n}`, { more }));
      const bytes = Buffer.from(envelope(v2('tModelDetail', members.join(''), '\r\nxmlns:u="urn:u"')));
      const shown = (xml) => [xml.line, writeXml(xml)];
      const whole = readXml(bytes).children[0].children[0].children;
      expect((await membersOf(bytes, size)).map(shown)).toEqual(whole.map(shown));
    }),
    { numRuns: 20 },
  );
});

test.each([
  ['<tModel><name>a</nam></tModel>', 'line 61: <name> is closed by </nam>'],
  ['<tModel><name>a < b</name></tModel>', 'line 61: "<" must start a tag'],
  ['<!DOCTYPE a [<!ENTITY b "c">]>', 'line 61: a DOCTYPE is not allowed'],
  ['<!-- never closed', 'a comment is not closed'],
  ['<tModel><name>\xe9</name></tModel>', 'Line 61 holds bytes that are not valid UTF-8'],
  ['<businessEntity/>', 'Line 61 has <businessEntity>'],
])('%s far into a file is refused at its line', async (fault, reason) => {
  const file = Buffer.from(detail('tModel', [...filler(), fault, ...filler()]), 'latin1');
  await expect(membersOf(file)).rejects.toThrow(reason);
});

test('references and repeated keys are seen across the whole file, and -s stays all or nothing', async () => {
  const [a, b, c, d, e] = times(5, () => `uuid:${fresh()}`);
  const members = [
    tModel('A', { key: a, more: replacedBy(b) }),
    tModel('C', { key: c, more: replacedBy(d) }),
    ...filler(),
    tModel('D', { key: d, more: replacedBy(e) }),
    ...filler(),
    tModel('B', { key: b }),
    tModel('A again', { key: a }),
    tModel('E', { key: e, more: element('categoryBag', reference(CANONICAL.iso3166, 'XX-1')) }),
  ];
  const file = Buffer.from(detail('tModel', members));
  await expect(administer(registry, import_file, { kind: 'tModel', file })).rejects.toThrow('Nothing was imported');
  expect((await registry.inquire('get_tModelDetail', keys('tModel', a))).code).toBe('E_invalidKeyPassed');
  const { imported, failures } = await administer(registry, import_file, { kind: 'tModel', file, partial: true });
  expect([imported, ...failures.map(({ subject }) => /"(.*)"/.exec(subject)?.[1])]).toEqual([
    122,
    'C',
    'D',
    'A again',
    'E',
  ]);
});

test('a write that fails late takes the earlier batches back', async () => {
  await registry.sql(`alter table tmodel add check (sort_name <> 'poison')`);
  const first = `uuid:${fresh()}`;
  const members = [tModel('First', { key: first }), ...filler(), tModel('poison', { key: `uuid:${fresh()}` })];
  const { status, stderr } = await uddiadmin(registry, '-import', '-tmodels', fileOf(detail('tModel', members)));
  expect([status, stderr]).toEqual([1, expect.stringContaining('E_fatalError')]);
  expect((await registry.inquire('get_tModelDetail', keys('tModel', first))).code).toBe('E_invalidKeyPassed');
});

test('a member that is too large fails alone', async () => {
  const members = [100, 9 * 2 ** 20, 100].map((size) =>
    tModel('T', { key: `uuid:${fresh()}`, more: `\n${described(size)}` }),
  );
  const file = fileOf(detail('tModel', [...members, tModel('Bad', { key: 'twelve' })]));
  const { imported, failures } = JSON.parse(
    (await uddiadmin(registry, '-json', '-import', '-m', '-tmodels', file)).stdout,
  );
  expect([imported, ...failures.map(({ position, reason }) => `${position} ${reason}`)]).toEqual([
    2,
    '2 It is larger than 8 MB (at line 3).',
    expect.stringMatching('^4 .*line 7'),
  ]);
});

test('only an administrator may import', async () => {
  const put = (user: string) => {
    const headers = { Authorization: `Basic ${btoa(`${user}:${PASSWORDS[user] ?? 'none'}`)}` };
    return request(`${registry.url}/uddi/admin/import?kind=tModel`, { method: 'PUT', headers }, tModel('T'));
  };
  expect([(await put('nobody')).status, (await put('uddi_publisher')).status]).toEqual([401, 403]);
});

test.each([4, 40])('a file of %i MB goes through a heap of 64 MB', { timeout: 180_000 }, async (megabytes) => {
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  const databaseUrl = await createDatabase();
  const { url } = stoppedAfterTest(await serve({ databaseUrl }, { env }));
  const count = megabytes * 50;
  const members = times(count, (n) => {
    const services = [service('S', { key: fresh(), bindings: [binding('https://a.example/', { key: fresh() })] })];
    return business(`B${n}`, { key: fresh(), services, more: described(20_500) });
  });
  const args = [url, 'ias_admin', PASSWORDS.ias_admin, '-import', '-businesses', fileOf(detail('business', members))];
  expect(await run('uddiadmin', args, { env })).toMatchObject({
    stdout: `Imported ${count} of ${count} businesses.\nRead back and compared with the source: identical.\n`,
  });
  expect(await query(databaseUrl, 'select count(*)::int from binding')).toEqual([{ count }]);
});
