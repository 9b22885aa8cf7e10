import { beforeAll, describe, expect, test } from 'vitest';
import { registryForFile, registryForTest } from '../support/registry.js';
import {
  ACCESS_POINT,
  assertion,
  bag,
  binding,
  bindings,
  business,
  domainHolder,
  group,
  HTTP,
  implementing,
  inquire,
  KEYWORDS,
  name,
  qualifiers,
  reference,
  RELATIONSHIPS,
  service,
  services,
  signature,
  tag,
  tModel,
} from './support.js';

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { key } = owner;
const SET = key('set');
const value = (text: string) => reference(SET, text);

async function found(kind: string, criteria: string, given: string[] = [], attributes = '') {
  const reply = (await inquire(registry, `find_${kind}`, qualifiers(...given) + criteria, attributes)).ok;
  return reply.all(kind === 'binding' ? '//bindingTemplate/description' : `//${kind}Info/name[1]`);
}

const NAMES = ['n Cafe', 'n Café', 'n STRASSE', 'n Straße', 'n a%b', 'n a\\b', 'n a_b', 'n axb', 'n cafe', 'n Émile'];

beforeAll(async () => {
  await owner('save_tModel', ['set', 'geo', 'api1', 'api2'].map((one) => tModel(key(one), name(`t ${one}`))).join(''));
  const named = NAMES.toReversed().map((text) => business('', name(text) + bag(value(text))));
  (await owner('save_business', named.join(''))).ok.one('//name');
});

describe.each([
  ['a name', (text: string) => name(text)],
  ['a keyValue', (text: string) => bag(value(text))],
])('%s', (_what, criterion) => {
  test.each([
    ['n Caf', [], []],
    ['n Cafe', [], ['n Cafe']],
    ['  n \n Cafe\u0301 ', [], ['n Café']],
    ['n a%b', [], ['n a%b']],
    ['n Caf', ['approximateMatch'], []],
    ['n Caf%', ['approximateMatch'], ['n Cafe', 'n Café']],
    ['%af_', ['approximateMatch'], ['n Cafe', 'n Café', 'n cafe']],
    ['n a_b', ['approximateMatch'], ['n a%b', 'n a\\b', 'n a_b', 'n axb']],
    ['n a\\_b', ['approximateMatch'], ['n a_b']],
    ['n a\\%b', ['approximateMatch'], ['n a%b']],
    ['n a\\\\b', ['approximateMatch'], ['n a\\b']],
    ['N CAFE', ['caseInsensitiveMatch'], ['n Cafe', 'n cafe']],
    ['N A\\B', ['caseInsensitiveMatch'], ['n a\\b']],
    ['n stra_e', ['approximateMatch', 'caseInsensitiveMatch'], ['n Straße']],
    ['n Cafè', ['diacriticInsensitiveMatch'], ['n Cafe', 'n Café']],
    [
      'n emi%',
      ['diacriticsInsensitiveMatch', 'CASEINSENSITIVEMATCH', 'uddi:uddi.org:findQualifier:approximateMatch'],
      ['n Émile'],
    ],
  ])('%j under %j matches %j', async (text, given, expected) => {
    expect(await found('business', criterion(text), given)).toEqual(expected);
  });
});

test('text that v2 saved is matched in normal form', async () => {
  const v2Key = (await registry.inquire('find_tModel', name('t set'))).one('//@tModelKey');
  const untidy = 'v2  Zoe\u0308';
  await owner.inV2('save_business', business('', name(untidy) + bag(reference(v2Key, untidy)), 'businessKey=""'));
  for (const criterion of [name('v2 Zoë'), bag(value('v2 Zoë'))]) {
    expect(await found('business', criterion)).toHaveLength(1);
  }
  expect(await found('business', bag(value('v2 Zo_')), ['approximateMatch'])).toHaveLength(1);
});

test('names sort by code point, unless case is to be overlooked', async () => {
  const all = (...more: string[]) => found('business', name('n %'), ['approximateMatch', ...more]);
  expect(await all()).toEqual(NAMES);
  expect(await all('sortByNameDesc', 'binarySort')).toEqual(NAMES.toReversed());
  expect(await all('sortByDateAsc')).toEqual(NAMES.toReversed());
  expect((await all('caseInsensitiveSort')).slice(0, 4)).toEqual(NAMES.slice(4, 8));
});

test.each([
  ['', [10, 10, 1], NAMES],
  ['maxRows="3"', [3, 10, 1], NAMES.slice(0, 3)],
  ['maxRows="3" listHead="0"', [3, 10, 1], NAMES.slice(0, 3)],
  ['maxRows="3" listHead="9"', [2, 10, 9], NAMES.slice(8)],
  ['listHead="11"', [0, 10, 11], []],
])('a list is described, and never truncated: %s', async (attributes, description, names) => {
  const reply = await inquire(registry, 'find_business', qualifiers('approximateMatch') + name('n %'), attributes);
  expect(reply.ok.all('//listDescription/*').map(Number)).toEqual(description);
  expect([reply.all('//name'), reply.all('//@truncated')]).toEqual([names, []]);
});

test('pages fit together, also where names repeat or differ only far from their start', async () => {
  const long = `p ${'é'.repeat(20)}`;
  const names = ['p A', 'p B', 'p B', 'p B', 'p a', `${long}A`, `${long}B`, `${long}a`, `${long}b`, 'p ü'];
  const twice = bag(value('paged'), value('paged'));
  const saved = [7, 2, 9, 0, 5, 3, 8, 1, 6, 4].map((n) => business('', name(names[n]) + name('p too') + twice));
  (await owner('save_business', saved.join(''))).ok.one('//name');
  for (const criteria of [name('p %'), bag(value('paged')), name('p %') + bag(value('paged'))]) {
    for (const order of ['sortByNameAsc', 'sortByNameDesc', 'caseInsensitiveSort', 'sortByDateDesc']) {
      const ask = async (attributes: string) =>
        (await inquire(registry, 'find_business', qualifiers('approximateMatch', order) + criteria, attributes)).ok;
      const whole = await ask('');
      if (order === 'sortByNameAsc') expect(whole.all('//businessInfo/name[1]')).toEqual(names);
      for (let skipped = 0; skipped <= names.length + 1; skipped++) {
        const page = await ask(`maxRows="2" listHead="${skipped + 1}"`);
        expect([page.one('//actualCount'), page.all('//@businessKey')]).toEqual([
          '10',
          whole.all('//@businessKey').slice(skipped, skipped + 2),
        ]);
      }
    }
  }
});

test.each([
  [['andAllKeys', 'orLikeKeys'], 'E_invalidCombination'],
  [['orAllKeys', 'orLikeKeys'], 'E_invalidCombination'],
  [['serviceSubset', 'bindingSubset'], 'E_invalidCombination'],
  [['exactMatch', 'caseInsensitiveMatch'], 'E_invalidCombination'],
  [['binarySort', 'UTS-10'], 'E_invalidCombination'],
  [['UTS-10'], 'E_unsupported'],
  [['exactNameMatch'], 'E_unsupported'],
  [['exactMatch', 'caseSensitiveMatch', 'uddi:uddi.org:sortorder:binarysort', 'caseInsensitiveSort'], 'E_success'],
])('the qualifiers %j give %s', async (given, code) => {
  expect((await inquire(registry, 'find_business', qualifiers(...given) + name('x'))).code).toBe(code);
});

test('a find with no criteria finds nothing, and when lenient everything', async () => {
  const own = await registryForTest();
  expect((await inquire(own, 'find_business')).ok.all('//businessInfo')).toHaveLength(0);
  await own.setProperties({ compatibility: 'lenient' });
  expect((await inquire(own, 'find_business')).ok.all('//businessInfo')).toHaveLength(1);
  expect((await own.inquire('find_business')).ok.all('//businessInfo')).toHaveLength(0);
});

test('a keyName counts in a keyword alone', async () => {
  await owner(
    'save_business',
    business('', name('Worded') + bag(reference(KEYWORDS, 'red', 'Colour'), reference(SET, 'w', 'A'))),
  );
  expect(await found('business', bag(reference(KEYWORDS, 'red', 'colour')))).toEqual([]);
  expect(
    await found('business', bag(reference(KEYWORDS, 'red', 'col%')), ['approximateMatch', 'caseInsensitiveMatch']),
  ).toEqual(['Worded']);
  expect(await found('business', bag(reference(SET, 'w', 'B')))).toEqual(['Worded']);
});

test('a group must be a subset of one stored group, and its members are not loose', async () => {
  const at = (...values: string[]) => group(key('geo'), ...values.map(value));
  await owner('save_business', business('', name('Grouped') + bag(at('north', 'east'), at('south', 'west'))));
  for (const wanted of [at(), at('east'), at('east', 'north'), at('east') + at('west')]) {
    expect(await found('business', bag(wanted))).toEqual(['Grouped']);
  }
  for (const wanted of [at('north', 'west'), value('north'), group(SET, value('north')), at('NORTH')]) {
    expect(await found('business', bag(wanted))).toEqual([]);
  }
  expect(await found('business', bag(at('NOR%')), ['approximateMatch', 'caseInsensitiveMatch'])).toEqual(['Grouped']);
  expect(await found('business', bag(value('n Cafe'), at('east')), ['orAllKeys'])).toEqual(['Grouped', 'n Cafe']);
});

describe('among services and bindings', () => {
  const described = (text: string, apis: string[], more = '') =>
    binding('', tag('description', text) + ACCESS_POINT + implementing(...apis.map(key)) + more);
  const nested = (text: string) => tag('find_tModel', qualifiers('approximateMatch'), name(text));

  beforeAll(async () => {
    const first = service(
      key('s1'),
      name('S1') + bindings(described('b1', ['api1', 'api2'], bag(value('of binding')))),
    );
    const second = service(
      key('s2'),
      name('S2') + bindings(described('b2', ['api1'])) + bag(value('of service')) + signature(),
    );
    await owner(
      'save_business',
      business(key('host'), name('Host') + services(first, second) + bag(value('of business'))),
    );
    await owner(
      'save_business',
      business(key('guest'), name('Guest') + services(service(key('s2'), '', `businessKey="${key('host')}"`))),
    );
  });

  test('the qualifiers say whose categories count', async () => {
    const all = bag(value('of business'), value('of service'), value('of binding'));
    expect(await found('business', all)).toEqual([]);
    expect(await found('business', all, ['combineCategoryBags'])).toEqual(['Host']);
    expect(await found('business', bag(value('of binding')), ['serviceSubset'])).toEqual([]);
    const subset = await inquire(registry, 'find_business', qualifiers('bindingSubset') + bag(value('of binding')));
    expect(subset.all('//name')).toEqual(['Host', 'S1']);
    expect(await found('service', bag(value('of binding')))).toEqual([]);
    expect(await found('service', bag(value('of %')), ['approximateMatch', 'combineCategoryBags'])).toEqual([
      'S1',
      'S2',
    ]);
    expect(await found('service', bag(value('of %')), ['approximateMatch', 'bindingSubset'])).toEqual(['S1']);
  });

  test('find_binding needs no serviceKey, and lists the oldest first', async () => {
    expect(await found('binding', bag(value('of binding')))).toEqual(['b1']);
    const api = tag('tModelBag', tag('tModelKey', key('api1')));
    expect(await found('binding', api)).toEqual(['b1', 'b2']);
    expect(await found('binding', api, ['sortByDateDesc'], 'maxRows="1"')).toEqual(['b2']);
    expect(await found('binding', api, [], `serviceKey="${key('s2')}"`)).toEqual(['b2']);
  });

  test('projections count unless they are suppressed', async () => {
    expect(await found('business', bag(value('of service')), ['serviceSubset'])).toEqual(['Guest', 'Host']);
    expect(await found('business', bag(value('of service')), ['serviceSubset', 'suppressProjectedServices'])).toEqual([
      'Host',
    ]);
    expect(await found('service', '', [], `businessKey="${key('guest')}"`)).toEqual(['S2']);
    expect(await found('service', '', ['suppressProjectedServices'], `businessKey="${key('guest')}"`)).toEqual([]);
    expect(await found('service', name('S2'))).toEqual(['S2']);
  });

  test("signaturePresent counts an ancestor's signature, never a child's", async () => {
    expect(await found('service', name('S_'), ['approximateMatch', 'signaturePresent'])).toEqual(['S2']);
    expect(await found('binding', nested('t api1'), ['signaturePresent'])).toEqual(['b2']);
    expect(await found('business', name('Host'), ['signaturePresent'])).toEqual([]);
  });

  test('a nested find_tModel extends the tModelBag, under qualifiers of its own', async () => {
    expect(await found('service', nested('t api%'))).toEqual(['S1']);
    expect(await found('service', nested('t api%'), ['orAllKeys'])).toEqual(['S1', 'S2']);
    expect(await found('service', name('S%') + nested('t api1'))).toEqual([]);
    expect(await found('service', name('S1') + nested('no such'))).toEqual([]);
    expect(await found('service', tag('tModelBag', tag('tModelKey', HTTP)) + nested('t api1'))).toEqual([]);
  });

  test('a nested find_tModel may not find too much', async () => {
    await owner('save_tModel', tModel('', name('many')).repeat(201));
    expect((await inquire(registry, 'find_service', nested('many'))).code).toBe('E_resultSetTooLarge');
  });

  test("a child's change counts in date order", async () => {
    const byDate = () => found('business', name('Host') + name('Guest'), ['sortByDateDesc']);
    expect(await byDate()).toEqual(['Guest', 'Host']);
    await owner('save_binding', binding('', ACCESS_POINT, `serviceKey="${key('s1')}"`));
    expect(await byDate()).toEqual(['Host', 'Guest']);
  });
});

describe('related businesses', () => {
  const [parent, peer] = [reference(RELATIONSHIPS, 'parent-child', 'Owns'), reference(RELATIONSHIPS, 'peer-peer', '')];
  const related = (role: string, more = '') => tag(role, key('mid')) + more;

  beforeAll(async () => {
    await owner('save_business', ['top', 'mid', 'low'].map((one) => business(key(one), name(one))).join(''));
    const made = [
      assertion(key('top'), key('mid'), parent),
      assertion(key('mid'), key('low'), parent),
      assertion(key('mid'), key('low'), peer, signature()),
    ];
    expect((await owner('add_publisherAssertions', made.join(''))).ok.all('//*[local-name()="Body"]/*')).toEqual([]);
  });

  test.each([
    ['businessKey', ['low', 'top']],
    ['fromKey', ['low']],
    ['toKey', ['top']],
  ])('are found by %s', async (role, names) => {
    expect((await inquire(registry, 'find_relatedBusinesses', related(role))).ok.all('//name')).toEqual(names);
  });

  test('are picked by a keyedReference, and show all their relationships and the signed assertions', async () => {
    const reply = (await inquire(registry, 'find_relatedBusinesses', related('businessKey', peer))).ok;
    expect(reply.all('//name')).toEqual(['low']);
    expect(reply.all('//sharedRelationships/keyedReference/@keyValue')).toEqual(['parent-child', 'peer-peer']);
    expect(reply.all('//publisherAssertion/keyedReference/@*')).toEqual([RELATIONSHIPS, '', 'peer-peer']);
    const named = (keyName: string) => related('businessKey', reference(RELATIONSHIPS, 'parent-child', keyName));
    expect((await inquire(registry, 'find_relatedBusinesses', named(''))).all('//name')).toHaveLength(2);
    expect((await inquire(registry, 'find_relatedBusinesses', named('Other'))).all('//name')).toHaveLength(0);
  });

  test('narrow a find_business', async () => {
    const inner = tag('find_relatedBusinesses', related('businessKey'));
    expect(await found('business', inner)).toEqual(['low', 'top']);
    expect(await found('business', name('top') + name('mid') + inner)).toEqual(['top']);
  });
});
