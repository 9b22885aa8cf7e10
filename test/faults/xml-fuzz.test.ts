import { expect, test } from 'vitest';
import { UddiError } from '../../src/model/errors.js';
import { parseXml, type XmlElement } from '../../src/wire/xml.js';
import { seededRandom } from '../support/basics.js';
import { registryForTest } from '../support/registry.js';
import { envelope, post, v2 } from '../support/soap.js';
import { treeOf, type Tree } from '../support/tree.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  qualifiers,
  reference,
  service,
  tModel,
} from '../support/xml.js';

const SHARDS = [
  ...'< > </ /> & ; " \' = : ] ]]> <![CDATA[ <!-- --> -- <? ?> <! <!DOCTYPE &amp; &#0; &#10; &#x10FFFF; &#99999999999; &x;'.split(
    ' ',
  ),
  ...'<a/> <__proto__/> <constructor/> <toString/> <p:a/> <!--c--> <?p?> <![CDATA[&]]> % \\ é 😀 -1 1e99 uuid:'.split(
    ' ',
  ),
  ...[
    ' ',
    '\t',
    '\n',
    '\r',
    '\0',
    '\u00a0',
    '\u2028',
    '\uffff',
    ' xmlns=""',
    ' xmlns:p="u"',
    ' a="1"',
    ' xml:lang="x"',
    ' toString=""',
  ],
];

/** What only libxml2 refuses: faults in comments, instructions and namespace names, none of which is data. */
const HARMLESS = /hyphen within comment|ParsePI|is not a valid URI/;

function mutator(seed: number) {
  const { below, pick } = seededRandom(seed);
  function once(text: string) {
    const at = below(text.length);
    const parts = [...text.matchAll(/<(\w+)[^<>]*(\/>|>.*?<\/\1>)| \w+="[^"]*"|(?<==")[^"]*|(?<=>)[^<>]+/g)];
    const part = parts.at(below(parts.length));
    const [start, end] = below(3) === 0 || !part ? [at, at + below(4)] : [part.index, part.index + part[0].length];
    const own = text.slice(start, end);
    const other = text.slice(at, at + below(30));
    return (
      text.slice(0, start) +
      pick(['', own + own, pick(SHARDS), own + pick(SHARDS), pick(SHARDS).repeat(300), other]) +
      text.slice(end)
    );
  }
  return { pick, mutate: (text: string) => (below(3) === 0 ? once(once(text)) : once(text)) };
}

const asTree = ({ name, attributes, text, children }: XmlElement): Tree => ({
  name,
  attributes: Object.fromEntries([...attributes].map(([key, value]) => [key.replace(/^.*[}:]/s, ''), value])),
  text,
  children: children.map(asTree),
});

function attempt<T>(read: () => T) {
  try {
    return { tree: read() };
  } catch (error) {
    return { error };
  }
}

test('damaged XML is refused cleanly, or read exactly as libxml2 reads it', () => {
  const { mutate } = mutator(1);
  const sample = `<r xmlns:q="urn:q" a="1 &lt; 2"> <b c='>' q:d="">t&#233;xt<![CDATA[ <x> ]]></b><!-- c --><q:e/>\r\n<f>007</f></r>`;
  let read = 0;
  for (let run = 0; run < 6000; run++) {
    const xml = Buffer.from(mutate(sample)).toString();
    const [ours, theirs] = [attempt(() => asTree(parseXml(xml))), attempt(() => treeOf(xml))];
    if (!ours.tree) expect(ours.error, xml).toBeInstanceOf(UddiError);
    else if (theirs.tree) expect(ours.tree, xml).toEqual(theirs.tree);
    else expect.soft(String(theirs.error), JSON.stringify(xml)).toMatch(HARMLESS);
    if (ours.tree) read++;
  }
  expect(read).toBeGreaterThan(1000);
});

test.each(['true', 'false'])(
  'damaged requests never cause a server fault, with schema validation %s',
  async (strict) => {
    const registry = await registryForTest();
    await registry.setProperties({ schemaValidationUponIncomingRequests: strict });
    const publisher = await registry.newPublisher();
    const set = keysIn(await publisher('save_tModel', tModel('set'))).tModel;
    const bags = element('identifierBag', reference(set, 'i')) + element('categoryBag', reference(set, 'c', 'n'));
    const services = [service('s', { bindings: [binding('http://a', { tModels: [set] })] })];
    const saved = keysIn(await publisher('save_business', business('b', { services }).repeat(2)));
    const tModelBag = element('tModelBag', keys('tModel', set));
    const signed = (call: string, content: string) => [
      'publishing',
      v2(call, element('authInfo', publisher.token) + content),
    ];
    const requests = [
      signed('save_business', business('b', { services, more: bags })),
      signed('save_service', service('s', { key: saved.service, businessKey: saved.business })),
      signed('save_binding', binding(saved.bindings[1], { serviceKey: saved.service })),
      signed('save_tModel', tModel('t', { more: bags })),
      signed('set_publisherAssertions', assertion(saved.business, saved.businesses[1])),
      [
        'inquiry',
        v2(
          'find_business',
          `${qualifiers('orLikeKeys')}<name xml:lang="en">b%</name>${bags}${tModelBag}`,
          'maxRows="5"',
        ),
      ],
      ['inquiry', v2('find_binding', tModelBag, `serviceKey="${saved.service}" maxRows="1"`)],
      ['inquiry', v2('find_relatedBusinesses', keys('business', saved.business) + reference(set, 'v'))],
    ];
    const { pick, mutate } = mutator(strict.length);
    const outcomes = new Set<string>();
    for (let run = 0; run < 400; run++) {
      const [endpoint, message] = pick(requests);
      const body = run % 10 === 0 ? mutate(envelope(message)) : envelope(mutate(message));
      const reply = await post(`${registry.url}/uddi/${endpoint}`, body);
      expect(reply.all('//faultcode'), body).not.toContain('soap:Server');
      outcomes.add(reply.all('//@errCode').at(0) ?? 'E_success');
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['E_success', 'E_fatalError', 'E_invalidKeyPassed']));
  },
);
