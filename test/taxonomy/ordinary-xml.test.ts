import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { registryForFile } from '../support/registry.js';
import { envelope, post, v2 } from '../support/soap.js';
import { business, element } from '../support/xml.js';
import { categories } from './support.js';

const registry = await registryForFile();
const alice = await registry.newPublisher();

const NAME = 'Café “Öl” & 5 €';
const saving = (name = NAME.replace('&', '&amp;')) =>
  envelope(
    v2(
      'save_business',
      element('authInfo', alice.token) + business(name, { more: categories(CANONICAL.iso3166, 'FR') }),
    ),
  );
const declared = (encoding: string, xml = saving()) => `<?xml version="1.0" encoding="${encoding}"?>\n${xml}`;
const windows = (text: string) => iconv.encode(text, 'windows-1252');
const send = (body: string | Buffer, charset?: string) =>
  post(`${registry.url}/uddi/publishing`, body, charset ? { 'content-type': `text/xml; charset=${charset}` } : {});

describe('the same business is stored from', () => {
  test.each<[string, string | Buffer, string?]>([
    ['a byte order mark', `\ufeff${declared('UTF-8')}`],
    ['two of them', `\ufeff\ufeff${saving()}`],
    ['a byte order mark that contradicts the declaration', `\ufeff${declared('ISO-8859-1')}`],
    ['UTF-16LE', iconv.encode(declared('UTF-16'), 'utf-16le', { addBOM: true }), 'utf-8'],
    ['UTF-16BE with no mark', iconv.encode(declared('UTF-16'), 'utf-16be')],
    ['UTF-8 that declares UTF-16', declared('utf-16')],
    ['UTF-8 that declares Latin-1', declared('ISO-8859-1')],
    ['UTF-8 that HTTP calls Latin-1', declared('UTF-8'), 'ISO-8859-1'],
    ['declared Windows-1252', windows(declared('windows-1252'))],
    ['Windows-1252 that declares Latin-1', windows(declared('ISO-8859-1'))],
    ['declared Windows-1252 that HTTP calls UTF-8', windows(declared('Cp1252')), '"UTF-8"'],
    ['Windows-1252 that only HTTP names', windows(saving()), 'windows-1252'],
    [
      'blank lines and comments before the declaration and the root',
      windows(`\r\n<!-- a - b -->\r\n${declared('latin1', `\n<!-- c -->\n${saving()}`)}`),
    ],
    ['CDATA', saving(`<![CDATA[${NAME}]]>`)],
    ['character references', declared('US-ASCII', saving('Caf&#233; &#x201C;&#xd6;l&#8221; &#38; 5 &#x20AC;'))],
    [
      'pretty-printed values with CRLF',
      saving().replaceAll('>', '>\r\n\t').replaceAll('<', '\r\n  <').replace('"FR"', '" FR "'),
    ],
    [
      'a key in the other case',
      saving().replace(CANONICAL.iso3166, `UUID:${CANONICAL.iso3166.slice(5).toLowerCase()}`),
    ],
  ])('%s', async (_, body, charset) => {
    const reply = (await send(body, charset)).ok;
    expect(reply.all('//name | //@tModelKey | //@keyValue')).toEqual([NAME, CANONICAL.iso3166, 'FR']);
  });
});

test.each([
  ['NESTLÉ®', 'windows-1252'],
  ['CAFFÈ® Roma', 'ISO-8859-1'],
  ['PERÚ® Travel', 'ISO-8859-1'],
  ['2×½', 'ISO-8859-1'],
  ['süß', 'ISO-8859-1'],
  ['Fuß“', 'windows-1252'],
  ['Москва', 'windows-1251'],
  ['Łódź', 'ISO-8859-2'],
  ['東京', 'Shift_JIS'],
])('%s is read as the declared %s', async (name, encoding) => {
  expect((await send(iconv.encode(declared(encoding, saving(name)), encoding))).one('//name')).toBe(name);
});

test.each(['Café', 'Wrocław', 'Škoda', 'Москва', '東京', '“So”', '🎨'])(
  '%s in UTF-8 overrules a Latin-1 label',
  async (name) => {
    expect((await send(declared('ISO-8859-1', saving(name)))).one('//name')).toBe(name);
  },
);

test.each<[string, string | Buffer, string]>([
  ['undeclared Windows-1252', windows(`\n\n${saving()}`), 'Line 3 holds bytes that are not valid UTF-8'],
  ['Windows-1252 that declares UTF-8', windows(declared('UTF-8')), 'Line 2 holds bytes that are not valid UTF-8'],
  ['Windows-1252 that declares ASCII', windows(declared('US-ASCII')), 'Line 2 holds bytes that are not valid US-ASCII'],
  ['an unknown encoding', declared('klingon'), '"klingon" is not known'],
  ['an encoding that is none', declared('base-64'), '"base-64" is not known'],
  ['a zip file', 'PK\x03\x04\x14\0', 'an archive'],
])('%s is refused with its cause', async (_, body, reason) => {
  expect((await send(body)).reason).toContain(reason);
});
