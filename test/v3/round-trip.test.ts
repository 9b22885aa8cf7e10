import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { XmlDocument } from 'libxml2-wasm';
import { describe, expect, test } from 'vitest';
import type { EntityKind } from '../../src/model/entities.js';
import { toV2Key, toV3Key } from '../../src/model/v3-keys.js';
import { import_file } from '../../src/wire/admin/import.js';
import { inconsistencies } from '../faults/consistency.js';
import { administer } from '../support/admin.js';
import { entitiesIn, v2Entities, write } from '../support/arbitrary-xml.js';
import { validateOfficially } from '../support/official-schemas.js';
import { registryForFile } from '../support/registry.js';
import { post, v2 } from '../support/soap.js';
import type { Tree } from '../support/tree.js';
import { inV1, v1 } from '../support/v1.js';
import { keysIn } from '../support/xml.js';
import { keyed, KEYS, v3Entities } from './arbitrary.js';
import { ACCESS_POINT, binding, bindings, business, domainHolder, get, inquire, name } from './support.js';
import { qualifiers, service, services, tag, tModel, v3 } from './support.js';

const KINDS = ['business', 'service', 'binding', 'tModel'] as const;
const RUNS = { seed: Number(process.env.TEST_SEED ?? 2004), numRuns: 25, endOnFailure: true };

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { key } = owner;
const { tModels } = keysIn(await owner('save_tModel', tModel(key('named'), name('a')) + tModel('', name('b'))));
const around = { tModels, business: key('b'), service: key('s'), binding: key('t') };
const hosted = service(around.service, name('s') + bindings(binding(around.binding, ACCESS_POINT)));
keysIn(await owner('save_business', business(around.business, name('host') + services(hosted))));

/** The one thing that the registry adds: a parent's key, where no signature would be voided by it. */
function withParentKeys(tree: Tree, parentKey = '', inSigned = false): Tree {
  const [own, parent] = KEYS[tree.name] ?? [];
  const signed = inSigned || tree.children.some((one) => one.name === 'Signature');
  const attributes = { ...tree.attributes };
  if (parent && !signed) attributes[parent] ||= parentKey;
  const children = tree.children.map((one) => withParentKeys(one, own ? attributes[own] : parentKey, signed));
  return { ...tree, attributes, children };
}

/** Each reply is validated against its version's schema. Returns the entity as v3 and v2 show it. */
async function readInEveryVersion(kind: EntityKind, v3Key: string) {
  const inV2 = tag(`${kind}Key`, toV2Key(kind, v3Key));
  expect(inV1(await post(`${registry.url}/uddi/inquiry`, v1(`get_${kind}Detail`, inV2))).code).toBe('E_success');
  expect((await inquire(registry, 'get_operationalInfo', tag('entityKey', v3Key))).ok.one('//@entityKey')).toBe(v3Key);
  const replies = [await get(registry, kind, v3Key), await registry.inquire(`get_${kind}Detail`, inV2)];
  return replies.flatMap(entitiesIn);
}

test.each(KINDS)('any valid v3 %s comes back exactly, and is valid in v2 and v1', async (kind) => {
  const roundTrips = async ([tree]: Tree[]) => {
    const sent = keyed(tree, () => key(randomUUID()));
    validateOfficially(v3(`save_${kind}`, write(sent)));
    const [saved] = entitiesIn(await owner(`save_${kind}`, write(sent)));
    expect(saved).toEqual(withParentKeys(sent));
    const [inV3] = await readInEveryVersion(kind, sent.attributes[`${kind}Key`]);
    expect(inV3).toEqual(saved);
    expect(entitiesIn(await owner(`save_${kind}`, write(saved)))).toEqual([saved]);
  };
  await fc.assert(fc.asyncProperty(v3Entities(around)[kind], roundTrips), RUNS);
});

const inV2 = v2Entities(
  tModels.map((one) => toV2Key('tModel', one)),
  {
    business: toV2Key('business', around.business),
    service: toV2Key('service', around.service),
    binding: toV2Key('binding', around.binding),
  },
);

test.each(KINDS)('any valid v2 %s is valid in v3 and v1, and v3 can save what it reads', async (kind) => {
  const readable = async ([sent]: Tree[]) => {
    const v3Key = toV3Key(keysIn(await owner.inV2(`save_${kind}`, write(sent)))[kind]);
    const [inV3] = await readInEveryVersion(kind, v3Key);
    expect(entitiesIn(await owner(`save_${kind}`, write(inV3)))).toEqual([inV3]);
  };
  await fc.assert(fc.asyncProperty(inV2[kind], readable), RUNS);
});

const UNTIDY = [
  '',
  ' ',
  '%',
  '%4',
  'a#b#c',
  'http://[::1',
  'http://a:b:c/',
  '//a@b@c',
  ':',
  'C:\\my docs',
  '1:2',
  '[x]',
];

/** Empties or garbles some of the text, and drops some of the elements, as another registry's export may. */
function untidied(tree: Tree, next: () => number): Tree {
  const garbled = (value: string) => {
    const choice = next() % 60;
    return UNTIDY.at(choice) ?? (choice === 59 ? `${value}é`.repeat(600).slice(0, 5000).toWellFormed() : value);
  };
  const attributes = Object.entries(tree.attributes).map(([attribute, value]) => [
    attribute,
    attribute.endsWith('Key') ? value : garbled(value),
  ]);
  const children = tree.children.filter(() => next() % 12 > 0).map((one) => untidied(one, next));
  return { ...tree, attributes: Object.fromEntries(attributes), text: tree.text && garbled(tree.text), children };
}

test.each(['business', 'tModel'] as const)(
  'any untidy %s that an import takes is valid in every version',
  async (kind) => {
    let taken = 0;
    const readable = async ([tree]: Tree[], numbers: fc.Stream<number>) => {
      const newKey = () => (kind === 'tModel' ? 'uuid:' : '') + randomUUID().toUpperCase();
      const sent = keyed(
        untidied(tree, () => numbers.next().value),
        newKey,
      );
      const file = Buffer.from(v2(`${kind}Detail`, write(sent), 'operator="old"'));
      await administer(registry, import_file, { kind, file }).catch(() => undefined);
      const v3Key = toV3Key(sent.attributes[`${kind}Key`]);
      if ((await get(registry, kind, v3Key)).code === 'E_invalidKeyPassed') return;
      taken++;
      expect(await readInEveryVersion(kind, v3Key)).toHaveLength(2);
    };
    const numbers = fc.infiniteStream(fc.noBias(fc.nat(599)));
    await fc.assert(fc.asyncProperty(inV2[kind], numbers, readable), RUNS);
    expect(taken).toBeGreaterThan(RUNS.numRuns / 4);
  },
);

test('any text that v2 takes as an address is a valid URI in v3', async () => {
  const pieces = fc.constantFrom(...Array.from('/:@[]#?%.-+ \\{|^`"1aé'), '//', 'http:', '%41', '[::1]', ':80', 'v1.');
  const addresses = fc.sample(fc.array(pieces, { minLength: 1, maxLength: 7 }), { ...RUNS, numRuns: 2000 });
  const urls = addresses.map((parts) => tag('discoveryURL', parts.join('')));
  const saved = await owner.inV2('save_business', business('', tag('discoveryURLs', ...urls) + name('URLs')));
  const shown = (await get(registry, 'business', toV3Key(keysIn(saved).business))).ok.all('//discoveryURL');
  expect(shown).toHaveLength(addresses.filter((parts) => parts.join('').trim() !== '').length);
});

test('all of it is listed validly in every version, and the search tables agree with it', async () => {
  for (const kind of ['business', 'service', 'tModel']) {
    const everything = name('%');
    const replies = [
      await inquire(registry, `find_${kind}`, qualifiers('approximateMatch') + everything),
      await registry.inquire(`find_${kind}`, everything),
    ];
    const [inV3, inV2Too] = replies.map((reply) => reply.ok.all(`/*/*/*/*/${kind}Info`).length);
    expect(inV3).toBe(inV2Too);
  }
  expect(await inconsistencies(registry.databaseUrl)).toEqual([]);
});

describe('a Signature keeps its canonical form', () => {
  const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
  const signed = (more: string) =>
    '<d:Signature Id="s"> <d:SignedInfo>\n<d:CanonicalizationMethod Algorithm="urn:c"/><d:SignatureMethod Algorithm="urn:s"/>' +
    '<d:Reference URI=""><d:DigestMethod Algorithm="urn:d"/><d:DigestValue>AAAA</d:DigestValue></d:Reference>' +
    `</d:SignedInfo><d:SignatureValue>AAAA</d:SignatureValue><d:Object>${more}</d:Object></d:Signature>`;

  function canonical(xml: string) {
    const document = XmlDocument.fromString(xml);
    const text = document.get('//d:Signature', { d: DSIG })?.canonicalizeToString({ mode: 1 });
    document.dispose();
    return text;
  }

  test.each([
    ['text between elements', 'a <x:b/> c\n<x:b>d</x:b>e'],
    ['references and CDATA', '&#13;&#9;&lt;&amp;<![CDATA[<&]]>]]&gt;<x:b c="&#10;&#9;&#13;&quot;  "/>'],
    ['a prefix that is declared outside', '<x:b x:c="1" xml:lang="en"/>'],
    ['a prefix that is declared again', '<x:b><x:b xmlns:x="urn:other"/></x:b>'],
    ['a comment, which is no part of that form', 'a<!-- b -->c'],
    ['the default namespace', '<inherited><none xmlns=""/></inherited>'],
    ['names that JavaScript knows', '<x:b constructor="1" __proto__="2"><toString xmlns=""/></x:b>'],
  ])('with %s', async (_, more) => {
    const declarations = `xmlns:d="${DSIG}" xmlns:x="urn:x"`;
    const entity = tModel('', name('Signed') + signed(more));
    const saved = await owner('save_tModel', entity, declarations);
    const read = await get(registry, 'tModel', keysIn(saved).tModel);
    expect(canonical(read.ok.text)).toBe(canonical(v3('save_tModel', entity, declarations)));
    expect(canonical(read.text)).toContain('<d:Object>');
  });
});
