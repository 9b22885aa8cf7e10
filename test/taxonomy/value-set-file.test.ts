import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { UddiError } from '../../src/model/errors.js';
import { readValueSetFile } from '../../src/taxonomy/file/index.js';
import { seededRandom } from '../support/basics.js';

/** As `value|description|parent` lines, depth first, with an empty parent for a root. */
async function read(content: string | Buffer) {
  const { values } = await readValueSetFile(Buffer.from(content));
  return values.map(({ value, description, parentPosition }) =>
    [value, description, parentPosition === 0 ? '' : values[parentPosition - 1].value].join('|'),
  );
}

const EXPECTED = ['0|Tout|', '007|Café, thé; “infusions” à 5 €|0', '7|12" pipe|007', '8|Öl|0'];
const PIPES = '0|Tout|0\n007|Café, thé; “infusions” à 5 €|0\n7|12" pipe|007\n8|Öl|0\n';
const COMMAS = '0,Tout,\n007,"Café, thé; “infusions” à 5 €",0\n7,"12"" pipe",007\n8,Öl,0\n';
const SEMICOLONS = '0;Tout;\n007;"Café, thé; “infusions” à 5 €";0\n7;"12"" pipe";007\n8;Öl;0\n';
const TABS = PIPES.replaceAll('|', '\t');

describe('the same values are read from', () => {
  test.each<[string, string | Buffer]>([
    ['pipes', PIPES],
    ['commas', COMMAS],
    ['semicolons', SEMICOLONS],
    ['tabs', TABS],
    ['a byte order mark', `\ufeff${COMMAS}`],
    ['UTF-16LE with a mark', iconv.encode(TABS, 'utf-16le', { addBOM: true })],
    ['UTF-16BE with a mark', iconv.encode(TABS, 'utf-16be', { addBOM: true })],
    ['UTF-16 without one', iconv.encode(PIPES, 'utf-16le')],
    ['undeclared Windows-1252', iconv.encode(SEMICOLONS, 'windows-1252')],
    ['CRLF, with Ctrl-Z at the end', `${PIPES.replaceAll('\n', '\r\n')}\x1a`],
    ['CR, with none at the end', PIPES.trim().replaceAll('\n', '\r')],
    ['blank rows', `\n,,\n${COMMAS.replaceAll('\n', '\n \n,,\n')}`],
    ['comments', `# Drinks, as of May\n${PIPES}# end, "really\n`],
    ['padded cells', PIPES.replaceAll('|', ' | ')],
    [
      'padded quoted cells',
      '"0" , "Tout" , ""\n"007" , "Café, thé; “infusions” à 5 €" , "0"\n"7" , "12"" pipe" , "007"\n8,Öl,0',
    ],
    ["Excel's text formula", COMMAS.replaceAll('007', '="007"')],
    ["Excel's sep= line", `sep=;\r\n${SEMICOLONS}`],
    ['a trailing separator', PIPES.replaceAll('\n', '|\n')],
    ['empty columns on both sides', TABS.replace(/^.+$/gm, '\t$&\t\t')],
    ['a header', `Value,Description,Parent value\n${COMMAS}`],
    ['a header in camel case', `keyValue|keyName|parentKeyValue\n${PIPES}`],
    ['a header in another language', `Schlüssel;Bezeichnung;Übergeordnet\n${SEMICOLONS}`],
    ['a title', `Drinks, pipes; and more, too\n${PIPES}`],
    ['a title from a spreadsheet', `Our product codes,,\n${COMMAS}`],
    ['a title of one word above a blank row', `Products,,\n,,\n${COMMAS}`],
    ['titles and a header', `Products;;\nExported;2024-05-01;\n;;\nCode;Name;Parent code\n${SEMICOLONS}`],
    [
      'columns that a header puts in another order, among others',
      'Parent|Note|Title|Code\n|x|Tout|0\n0||Café, thé; “infusions” à 5 €|007\n007||12" pipe|7\n0|y|Öl|8',
    ],
    ['children before their parents', '7|12" pipe|007\n007|Café, thé; “infusions” à 5 €|0\n8|Öl|0\n0|Tout'],
    ['a description over two lines', COMMAS.replace('thé; ', 'thé;\n')],
  ])('%s', async (_, content) => expect(await read(content)).toEqual(EXPECTED));
});

test.each<[string, string, string[]]>([
  ['values alone', 'red\ngreen\n', ['red||', 'green||']],
  ['values alone, under a header', 'Code\nred\ngreen\n', ['red||', 'green||']],
  ['values alone, under a title and a blank row', 'Our colours\n\nred\ngreen', ['red||', 'green||']],
  ['a phrase among words, under a header', 'Value\nNew York\nBoston', ['New York||', 'Boston||']],
  ['values and descriptions', 'a,Apple\nb,Birch\n', ['a|Apple|', 'b|Birch|']],
  ['a state that looks like a header', 'HI\nID\nIL', ['HI||', 'ID||', 'IL||']],
  ['the same in first place', 'ID\nIL\nIN', ['ID||', 'IL||', 'IN||']],
  ['a header of joined words', 'CountryCode,CountryName\nUS,America', ['US|America|']],
  ['a header with one known name, above numbers', 'NAICS,Title\n11,Farms\n21,Mines', ['11|Farms|', '21|Mines|']],
  ['a third column that holds no values', 'Code,Name,Notes\na,Apple,ripe\nb,Birch,', ['a|Apple|', 'b|Birch|']],
  ['UTF-8 in capitals beside other UTF-8', 'AG|ARGEȘ\nBV|Brașov', ['AG|ARGEȘ|', 'BV|Brașov|']],
  ['one line', 'a|Apple, ripe, red|a', ['a|Apple, ripe, red|']],
  ['values that hold commas', '1,5|One and a half\n2,5|Two and a half', ['1,5|One and a half|', '2,5|Two and a half|']],
  ['semicolons with commas in every description', 'a;x, y, z;\nb;u, v, w;a', ['a|x, y, z|', 'b|u, v, w|a']],
  ['commas with semicolons in every description', 'a,x; y; z,\nb,u; v; w,a', ['a|x; y; z|', 'b|u; v; w|a']],
  [
    'a description that starts with a quotation',
    'a|"Best" buys|a\nb|The "rest"|a',
    ['a|"Best" buys|', 'b|The "rest"|a'],
  ],
  ['a first value that looks like a header', 'ID|Name|ID\nx|Other|ID', ['ID|Name|', 'x|Other|ID']],
  ['a first value with no description', 'All things||\nx|Other|All things', ['All things||', 'x|Other|All things']],
  ['a first root with no digit', 'misc|Other things|\n1|One|', ['misc|Other things|', '1|One|']],
  ['a value that starts with #', '#f00|Red|\n#0f0|Green|', ['#f00|Red|', '#0f0|Green|']],
  ['a value that is # alone', '*|Star|\n#|Hash|', ['*|Star|', '#|Hash|']],
  [
    'names that JavaScript objects have',
    '__proto__|p|\nconstructor|c|__proto__',
    ['__proto__|p|', 'constructor|c|__proto__'],
  ],
])('%s is read as written', async (_, content, expected) => expect(await read(content)).toEqual(expected));

test('the lines taken for a title, a header or a comment are reported', async () => {
  const { notices } = await readValueSetFile(Buffer.from(`Our codes\n\nvalue|description|parent\n${PIPES}# end`));
  expect(notices).toEqual([
    'Read as the header: line 3.',
    'Skipped as a title, a repeated header or a comment: line 1, 8.',
  ]);
});

test('a header that names the columns is not called skipped', async () => {
  const { notices } = await readValueSetFile(Buffer.from(`value|description|parent\n${PIPES}`));
  expect(notices).toEqual(['Read as the header: line 1.']);
});

test('a chain of 50,000 values is a tree like any other', async () => {
  const chain = Array.from({ length: 50_000 }, (_, index) => `${index + 1}|d|${index || ''}`);
  expect((await readValueSetFile(Buffer.from(chain.reverse().join('\n')))).values[0]).toMatchObject({
    value: '1',
    lastPosition: 50_000,
  });
});

describe('the cause and the line are named for', () => {
  const mixed = Buffer.concat([Buffer.from('a|Café|\nb|Tea|\n'), iconv.encode('c|Thé|\n', 'latin1')]);
  test.each<[string, string | Buffer, string]>([
    ['a duplicate', 'a|A|\n\nb|B|\na|C|', 'Line 4 repeats the value "a" of line 1'],
    ['a duplicate below a cell of two lines', 'a,"A\nA",\nb,B,\nb,C,', 'Line 4 repeats the value "b" of line 3'],
    ['a missing parent', 'a|A|\nb|B|x', 'Line 2 gives "b" the parent "x", which is not in the file'],
    ['a missing parent on the first line', 'a|A|x\nb|B|', 'Line 1 gives "a" the parent "x"'],
    ['a parent that lost its zeros', '007,A,\n8,B,7', 'Line 1 has "007": codes are text'],
    [
      'a cycle',
      'r|R|\nd|D|a\na|A|b\nb|B|a',
      'Line 3 is part of a cycle: "a" (line 3) is under "b" (line 4) is under "a"',
    ],
    ['an empty value', 'a|A|\n|B|a', 'Line 2 has no value'],
    ['an over-long value', `a|A|\n${'x'.repeat(256)}|B|a`, 'Line 2 has a value longer'],
    ['an unquoted separator', 'a,A,\nb,Salt, pepper,a\nc,C,a', 'Line 2 has more than 3 cells'],
    ['a footer', 'a|A|\nb|B|\nTotal: 2', 'Line 3 has no separator'],
    ['a change of separator', 'a|A|\nb|B|a\nc|C|a\nd,D,a', 'Line 4 has no separator'],
    ['a quote that is never closed', 'a|A|\nb|"B|a\nc|C|a', 'Line 2 opens a quotation mark'],
    ['such a quote far down', `${'\n'.repeat(30)}a|A|\nb|"B|a\nc|C|a`, 'Line 32 opens a quotation mark'],
    ['a quote that a later row closes', 'a,A,\nb,"B,a\nc,12",a\nd,D,a', 'Line 2 opens a quotation mark'],
    ['a rounded code', '1,A,\n1.01E+11,B,1', 'Line 2 has the value 1.01E+11, a code that a spreadsheet has rounded'],
    ['a title or a value', 'Products,,\na,A,\nb,B,', 'Line 1 holds only "Products", which could be a title or a value'],
    [
      'the same among values alone',
      'New York\nBoston',
      'Line 1 holds only "New York", which could be a title or a value',
    ],
    [
      'two columns for the value',
      'ID,Code,Name\n1,US,America',
      'Line 1 has several columns that could hold the values: "ID", "Code"',
    ],
    ['a column that may be the parent', 'Code,Name,Level\n1,A,1\n2,B,1\n11,C,2', 'Line 1 has the column "Level"'],
    ['a header or a value', 'Code;Bezeichnung\nrot;Rot', 'Line 1 could be a header or a value'],
    ['bytes that read two ways', iconv.encode('a|A|\nb|CAFFÈ®|', 'latin1'), 'Line 2 could be UTF-8 or Windows-1252'],
    ['a control character', 'a|A|\nb|B\0|', 'Line 2 holds a control character'],
    ['two encodings in one file', mixed, 'Line 3 is not UTF-8, though other text in the file is'],
    ['Windows-1251', iconv.encode('a|A|\nb|Москва|', 'windows-1251'), 'Line 2 is neither UTF-8 nor Windows-1252'],
    ['Windows-1250', iconv.encode('a|A|\nb|Wrocław|', 'windows-1250'), 'Line 2 is neither'],
    ['Shift JIS', iconv.encode('a|A|\nb|東京都|', 'shift_jis'), 'Line 2 is neither'],
    ['Mac Roman', iconv.encode('a|A|\nb|Café|', 'macintosh'), 'Line 2 is neither'],
    ['a DOS code page', iconv.encode('a|A|\nb|Café|', 'cp850'), 'Line 2 is neither'],
    [
      'UTF-16 that is cut off',
      iconv.encode('a|A|\nb|B|', 'utf-16le').subarray(0, -1),
      'Line 2 ends inside a UTF-16LE character',
    ],
    ['a workbook', 'PK\x03\x04\x14\0', 'workbook or an archive, not text. Save it as CSV'],
    ['XML', '<?xml version="1.0"?>\n<a/>', 'Line 1 starts an XML or HTML document'],
    ['no values', 'value|description|parent\n\n', 'holds no values'],
    ['nothing', '', 'holds no values'],
  ])('%s', (_, content, message) => expect(read(content)).rejects.toThrow(message));
});

describe('with seeded random input', () => {
  test('any tree comes back from any way of saving it', async () => {
    const { below, pick } = seededRandom(4);
    const words = ['tea', 'Café', 'a, b', 'c; d', '12"', '"so"', 'x|y', '5 €', 'name', '#1', 'e,f'];
    for (let round = 0; round < 2000; round++) {
      const rows: string[][] = [];
      for (let count = 1 + below(8); rows.length < count;) {
        const parent = rows.length > 0 && below(3) > 0 ? pick(rows)[0] : '';
        rows.push([`${pick(['', '00', 'A-', '1.'])}${rows.length}`, `${pick(words)} ${pick(words)}`, parent]);
      }
      const [separator, always] = [pick(['|', ',', ';', '\t']), below(2)];
      const quoted = (cell: string) =>
        always || cell.includes(separator) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;
      const headings = pick([[], [['Our list', '', '']], [['Code', 'Description', 'Parent']]]);
      const body = rows.map(([value, description, parent]) => [value, description, parent || pick(['', value])]);
      const text = [...headings, ...(below(2) ? body : body.reverse())]
        .map((row) => row.map(quoted).join(separator))
        .join(pick(['\n', '\r\n', '\n\n']));
      const bytes = iconv.encode(text, pick(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252']), {
        addBOM: below(2) === 0,
      });
      expect((await read(bytes)).sort(), text).toEqual(rows.map((row) => row.join('|')).sort());
    }
  });

  test('a damaged file is read into a sound tree or refused cleanly', async () => {
    const { below, pick } = seededRandom(7);
    const pieces = [
      '"',
      '""',
      '|',
      ',',
      ';',
      '\t',
      '\n',
      '\r',
      ' ',
      '#',
      '# ',
      '\0',
      '\xff',
      '\xc3',
      '\xff\xfe',
      'sep=',
      '0',
      '7',
      'code',
      '=',
    ];
    const outcomes = { read: 0, refused: 0 };
    for (let round = 0; round < 10_000; round++) {
      let text = Buffer.from(
        pick([PIPES, COMMAS, SEMICOLONS, TABS, `Title\nCode,Name,Parent\n${COMMAS}`, '']),
      ).toString('latin1');
      for (let edits = 1 + below(5); edits > 0; edits--) {
        const at = below(text.length + 1);
        text = text.slice(0, at) + pick(pieces) + text.slice(at + pick([0, 0, 1, 8]));
      }
      let values;
      try {
        ({ values } = await readValueSetFile(Buffer.from(text, 'latin1')));
      } catch (error) {
        expect(error instanceof UddiError && error.message, JSON.stringify(text)).toMatch(
          /^Line \d+ |^The file holds no values/,
        );
        outcomes.refused++;
        continue;
      }
      const unsound = values.filter(
        ({ value, description, position, parentPosition }) =>
          !/^\S(.*\S)?$/.test(value) || /[\0\ufffd\n]/.test(value + description) || parentPosition >= position,
      );
      expect([unsound, new Set(values.map(({ value }) => value)).size], JSON.stringify(text)).toEqual([
        [],
        values.length,
      ]);
      outcomes.read++;
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(1000);
  });
});
