import { XmlDocument, XsdValidator } from 'libxml2-wasm';
import { describe, expect, test } from 'vitest';
import { parseXml, writeXml } from '../../src/wire/xml.js';
import { bundleOf } from '../../src/wsdl/contract/bundle.js';
import { compareContracts } from '../../src/wsdl/contract/compare.js';
import { readContract } from '../../src/wsdl/contract/contract.js';
import { operationsOf } from '../../src/wsdl/contract/describe.js';
import { curlLine } from '../../src/wsdl/contract/sample.js';
import { billing, WITHOUT_PING, type Edit } from './support.js';

const bundle = (files: Record<string, string | Buffer>, options = {}) =>
  bundleOf(
    new URL('file:///billing.wsdl'),
    ({ pathname }) => {
      if (!(pathname.slice(1) in files)) throw new Error('There is no such file.');
      return { bytes: Buffer.from(files[pathname.slice(1)]) };
    },
    options,
  );
const contract = async (...edits: Edit[]) => readContract((await bundle(billing(...edits))).files);
const changes = async (before: Edit[], after: Edit[]) =>
  compareContracts(await contract(...before), await contract(...after)).map(
    ({ verdict, message }) => `${verdict}: ${message}`,
  );
const operations = async (...edits: Edit[]) =>
  operationsOf(
    await contract(...edits),
    { kind: 'service', namespace: 'urn:billing', name: 'BillingService' },
    { characters: 1e6, operations: 100 },
  );

const NOTE = '<xs:element name="note" type="xs:string" minOccurs="0"/>';
const DAYS = '<xs:element name="days" type="xs:int"/>';
const SUM = '<xs:element name="sum" type="m:Money"/>';
const SEK = '<xs:enumeration value="SEK"/>';
const extra = (more = '') => `<xs:element name="extra" type="xs:int" ${more}/>`;
const inMoney = (declarations: string): Edit => ['<xs:complexType name="Money">', `${declarations}$&`];

// The verdict of the edit, its words, and the verdict of taking it back.
// prettier-ignore
test.each<[string, Edit, string, string, string]>([
  ['an operation removed', WITHOUT_PING, 'breaking', 'operation Ping is removed', 'compatible'],
  ['a port removed', [/<port name.*<\/port>/g, ''], 'breaking', 'port Main is removed', 'compatible'],
  ['a reply field removed', [DAYS, ''], 'breaking', 'RefundInvoiceResponse/days in the reply of RefundInvoice is removed', 'compatible'],
  ['a required field added', [NOTE, NOTE + extra()], 'breaking', 'RefundInvoice/extra in the request of RefundInvoice is added, and required', 'breaking'],
  ['an optional field added', [NOTE, NOTE + extra('minOccurs="0"')], 'compatible', 'is added, and optional', 'breaking'],
  ['a field made required', [' minOccurs="0"', ''], 'breaking', 'note in the request of RefundInvoice is now required', 'compatible'],
  ['a reply field made optional', ['"xs:int"', '"xs:int" minOccurs="0"'], 'breaking', 'is now optional', 'compatible'],
  ['a reply field repeated', ['"xs:int"', '"xs:int" maxOccurs="unbounded"'], 'breaking', 'maxOccurs from 1 to unbounded', 'compatible'],
  ['a reply field made nillable', ['"xs:int"', '"xs:int" nillable="true"'], 'breaking', 'may now be nil', 'compatible'],
  ['a type changed in an import of an import', ['xs:decimal', 'xs:int'], 'breaking', 'sum/amount in the request of RefundInvoice changes its type from decimal to int', 'breaking'],
  ['a structure for a value', ['"m:Money"', '"xs:string"'], 'breaking', 'from a structure to string', 'breaking'],
  ['an enumeration narrowed', [SEK, ''], 'breaking', '@currency in the request of RefundInvoice loses "SEK"', 'compatible'],
  ['a length narrowed', ['"12"', '"8"'], 'breaking', 'maxLength from 12 to 8', 'compatible'],
  ['a namespace of fields changed', ['urn:money', 'urn:cash'], 'breaking', 'namespace from "urn:money" to "urn:cash"', 'breaking'],
  ['fields unqualified', [/(?<="urn:money") elementFormDefault="qualified"/g, ''], 'breaking', 'namespace from "urn:money" to ""', 'breaking'],
  ['a SOAPAction changed', ['#Ping', '#Pong'], 'breaking', 'SOAPAction of Ping in BillingSoap', 'breaking'],
  ['fields in another order', [/(<xs:element name="sum".*)\s+(<xs:element name="note".*)/g, '$2$1'], 'breaking', 'another order', 'breaking'],
  ['SOAP 1.2 for 1.1', ['<soap:', '<soap12:'], 'breaking', 'protocol of the binding', 'breaking'],
  ['a header added', [/(#Ping"\/><input>)/g, '$1<soap:header message="tns:PingResponse" part="parameters"/>'], 'breaking', 'header of the request of Ping is added, and required', 'breaking'],
  ['a wildcard added', [NOTE, `${NOTE}<xs:any/>`], 'unknown', 'changes in its wildcard', 'unknown'],
  ['a policy added', ['</binding>', '<p:Policy xmlns:p="urn:policy"/></binding>'], 'unknown', 'extension of the binding BillingSoap', 'unknown'],
  ['a port moved', ['billing.example', 'new.example'], 'unknown', 'port Main moves', 'unknown'],
  ['a schema missing', ['../money.xsd', 'lost.xsd'], 'unknown', '{urn:money}Money is not defined', 'unknown'],
  ['other documentation', ['Does a Ping', 'Pings'], 'compatible', 'other documentation', 'compatible'],
])('%s', async (_name, edit, verdict, words, back) => {
  expect(await changes([], [edit])).toEqual([expect.stringMatching(new RegExp(`^${verdict}: `))]);
  expect((await changes([], [edit]))[0]).toContain(words);
  expect(await changes([edit], [])).toEqual([expect.stringMatching(new RegExp(`^${back}: `))]);
});

test('prefixes, layout, comments and the names of types and messages do not count', async () => {
  const edits: Edit[] = [
    [/\bxs(?=[:=])/g, 'xsd'],
    ['Money', 'Cash'],
    [/(?<=message name="|message="tns:)/g, 'M'],
  ];
  expect(await changes([], [...edits, ['</message>', '\n<!-- c --></message>']])).toEqual([]);
});

test('a changed pattern or choice cannot be judged, and a change in a base or derived type is found', async () => {
  const pattern = (value: string): Edit => ['<xs:minLength', `<xs:pattern value="${value}"/>$&`];
  expect(await changes([pattern('a+')], [pattern('b+')])).toEqual([
    expect.stringMatching(/^unknown: .*pattern from a\+ to b\+/),
  ]);
  expect(await changes([], [[SUM, `<xs:choice>${SUM}${extra()}</xs:choice>`]])).toContainEqual(
    expect.stringMatching(/^unknown: .*its choice/),
  );
  const derived = (fields: string) =>
    inMoney(
      `<xs:complexType name="Fee" xmlns:m="urn:money"><xs:complexContent><xs:extension base="m:Money"><xs:sequence>${fields}</xs:sequence></xs:extension></xs:complexContent></xs:complexType>`,
    );
  expect(await changes([derived('')], [derived(extra())])).toEqual([
    expect.stringMatching(/^breaking: .*sum\/\(as Fee\)\/extra/),
  ]);
  const fee: Edit = ['type="m:Money"', 'type="m:Fee"'];
  expect(await changes([derived(''), fee], [derived(''), fee, ['xs:decimal', 'xs:int']])).toEqual([
    expect.stringMatching(/^breaking: .*sum\/amount/),
  ]);
});

test('a type that holds itself is compared and sampled, and one that is defined by itself is refused', async () => {
  const nested: Edit = [
    '"xs:decimal"/>',
    '$&<xs:element name="part" type="m:Money" minOccurs="0" xmlns:m="urn:money"/>',
  ];
  expect(await changes([nested], [nested, [SEK, '']])).toHaveLength(1);
  expect((await operations(nested))[0].input.map(({ name }) => name).join()).toBe(
    'RefundInvoice,invoice,sum,amount,part,@currency,note',
  );
  const group = inMoney(
    '<xs:group name="G" xmlns:m="urn:money"><xs:sequence><xs:group ref="m:G"/></xs:sequence></xs:group>',
  );
  await expect(operations(group, [NOTE, '<xs:group ref="m:G"/>'])).rejects.toThrow('defined by way of itself');
});

test('schemas that multiply, and long lists of changes, are bounded', async () => {
  const levels = (write: (name: string, next: string) => string) =>
    inMoney(Array.from({ length: 30 }, (_, n) => write(`L${n}`, `xmlns:m="urn:money" REF="m:L${n + 1}"`)).join(''));
  const groups = levels(
    (name, next) =>
      `<xs:group name="${name}"><xs:sequence>${`<xs:group ${next.replace('REF', 'ref')}/>`.repeat(2)}</xs:sequence></xs:group>`,
  );
  await expect(operations(groups, [NOTE, '<xs:group ref="m:L0"/>'])).rejects.toThrow('too intricate');
  const types = levels(
    (name, next) =>
      `<xs:complexType name="${name}"><xs:sequence>${`<xs:element name="a" ${next.replace('REF', 'type')}/>`.repeat(2)}</xs:sequence></xs:complexType>`,
  );
  const [{ input, notes }] = await operations(types, ['m:Money"', 'm:L0"']);
  expect([input.length, notes]).toEqual([200, expect.arrayContaining(['The sample ends after 200 fields.'])]);
  const many = await changes([], [[NOTE, extra().repeat(300)]]);
  expect([many.length, many.at(-1)]).toEqual([201, 'breaking: There are 101 more changes.']);
});

describe('a bundle', () => {
  test('changes only locations, given addresses and the declared encoding', async () => {
    const files = billing();
    const latin1 = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${files['xsd/types.xsd']}`, 'latin1');
    expect(
      await bundle({ ...files, 'xsd/types.xsd': latin1 }, { addresses: { Main: 'http://a.example/?a&b' } }),
    ).toEqual({
      warnings: [],
      files: [
        {
          name: 'main.wsdl',
          text: files['billing.wsdl']
            .replace('xsd/types', 'types')
            .replace('https://billing.example/soap', 'http://a.example/?a&amp;b'),
        },
        {
          name: 'types.xsd',
          text: `<?xml version="1.0" encoding="UTF-8"?>${files['xsd/types.xsd'].replace("'../money.xsd'", '"money.xsd"')}`,
        },
        { name: 'money.xsd', text: files['money.xsd'] },
      ],
    });
  });

  test('takes no file that is neither WSDL nor a schema, and says so', async () => {
    const { files, warnings } = await bundle({ ...billing(), 'money.xsd': '<settings>private</settings>' });
    expect([files.length, warnings]).toEqual([2, [expect.stringContaining('lacks "../money.xsd"')]]);
  });
});

describe('a change is seen', () => {
  const ENCODING = 'xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:w="http://schemas.xmlsoap.org/wsdl/"';
  const array: Edit[] = [
    ['"m:Money"', '"m:Sums"'],
    inMoney(`<xs:complexType name="Sums" ${ENCODING} xmlns:m="urn:money"><xs:complexContent><xs:restriction base="e:Array">
      <xs:attribute ref="e:arrayType" w:arrayType="m:Money[]"/></xs:restriction></xs:complexContent></xs:complexType>`),
  ];
  const group: Edit[] = [
    [SUM, '<xs:element ref="m:pay"/>'],
    inMoney(`<xs:element name="pay"/><xs:element name="card" substitutionGroup="pay"/>
      <xs:element name="cash" type="Money" substitutionGroup="card"/>`),
  ];
  const referred: Edit[] = [
    inMoney('<xs:attribute name="v"/>'),
    ['<xs:attribute name="currency"', '<xs:attribute ref="v" fixed="1"/>$&'],
  ];
  const encoded: Edit[] = [['use="literal"', 'use="encoded" encodingStyle="urn:a"']];

  // prettier-ignore
  test.each<[string, Edit[], Edit, RegExp]>([
    ['inside the items of a SOAP array', array, ['xs:decimal', 'xs:int'], /^breaking: .*sum\/\(item\)\/amount .* to int/],
    ['in the dimensions of a SOAP array', array, ['Money[]', 'Money[][]'], /^breaking: .*dimensions/],
    ['inside a member of a substitution group', group, ['xs:decimal', 'xs:int'], /^breaking: .*\(as cash\)\/amount/],
    ['in the members of a substitution group', group, [' substitutionGroup="card"', ''], /^breaking: .*loses cash/],
    ['in an element that becomes abstract', group, ['name="pay"', '$& abstract="true"'], /^breaking: .*now abstract/],
    ['in the fixed value of a reference', referred, ['fixed="1"', 'fixed="2"'], /^breaking: .*fixed value "2"/],
    ['in the encodingStyle', encoded, ['"urn:a"', '"urn:b"'], /^breaking: The encodingStyle/],
    ['in unique values', [], [SUM, SUM.replace('/>', '><xs:unique name="u"/></xs:element>')], /^unknown: .*unique/],
    ['in a header whose message is missing', [], ['<input>', '$&<soap:header message="tns:Lost" part="a"/>'], /^unknown: .*Lost/],
  ])('%s', async (_name, base, edit, words) => {
    expect(await changes(base, base)).toEqual([]);
    expect((await changes(base, [...base, edit]))[0]).toMatch(words);
  });
});

describe('a sample', () => {
  test('is valid by its schema', async () => {
    const simple = (base: string, facets = '') =>
      `<xs:element name="${base}"><xs:simpleType><xs:restriction base="xs:${base}">${facets}</xs:restriction></xs:simpleType></xs:element>`;
    const fields = [
      ...'boolean date dateTime time duration gYear base64Binary hexBinary anyURI negativeInteger unsignedByte QName'
        .split(' ')
        .map((base) => simple(base)),
      simple('int', '<xs:minExclusive value="10"/>'),
      simple('decimal', '<xs:minExclusive value="0"/><xs:maxExclusive value="1"/>'),
      simple('token', '<xs:length value="2"/>'),
      simple('string', `<xs:enumeration value="it's &lt;so&gt;"/>`),
      `<xs:choice>${extra('minOccurs="2" maxOccurs="3"')}${DAYS}</xs:choice>`,
    ];
    const edits: Edit[] = [
      [SUM, fields.join('')],
      [/<xs:import namespace="urn:money".*/g, ''],
    ];
    const [{ sample }] = await operations(...edits);
    const body = writeXml(parseXml(sample?.envelope ?? '').children[0].children[0]);
    const validator = XsdValidator.fromDoc(XmlDocument.fromString(billing(...edits)['xsd/types.xsd']));
    expect(() => validator.validate(XmlDocument.fromString(body))).not.toThrow();
    expect(sample && curlLine(sample, "http://a.example/it's")).toMatch(
      /^curl 'http:\/\/a.example\/it'\\''s' .*>it'\\''s &lt;so&gt;<.*'$/,
    );
  });

  test('follows SOAP 1.2, rpc and SOAP encoding', async () => {
    const [{ sample }] = await operations(
      ['<soap:', '<soap12:'],
      ['"document"', '"rpc"'],
      ['use="literal"', 'use="encoded" namespace="urn:rpc"'],
      ['name="parameters" element="t:RefundInvoice"', 'name="count" type="xs:int"'],
    );
    expect(sample).toMatchObject({
      contentType: 'application/soap+xml; charset=utf-8; action="urn:billing#RefundInvoice"',
    });
    expect(sample?.envelope).toMatch(
      /2003\/05\/soap-envelope" xmlns:ns1="urn:rpc"[^]*<ns1:RefundInvoice soap:encodingStyle=.*\s+<count xsi:type="xsd:int">1</,
    );
  });
});
