import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { registryForFile, registryForTest } from '../support/registry.js';
import {
  binding,
  business,
  element,
  keys,
  keysIn,
  qualifiers,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';

const registry = await registryForFile();
const publisher = await registry.newPublisher();
const [T1, T2] = keysIn(await publisher('save_tModel', tModel('one') + tModel('two'))).tModels;
const name = (value: string) => element('name', value);
const found = async (...content: string[]) =>
  (await registry.inquire('find_business', content.join(''))).ok.all('//businessInfo/name[1]');
const publish = async (...businesses: string[]) => keysIn(await publisher('save_business', businesses.join('')));

describe('a name', async () => {
  const plain = ['Acme', 'acme Tools', 'The Acme', '50% off', '50 cents', 'a_c', 'a\\c', "O'Neil; --", 'Ärzte', 'ΟΔΟΣ'];
  await publish(
    ...[...plain, 'Straße'].map((one) => business(one)),
    '<businessEntity businessKey=""><name xml:lang="en-GB">Lorry</name><name xml:lang="fr">Camion</name></businessEntity>',
  );

  test.each([
    ['is a prefix, in any case', name('ACME'), ['Acme', 'acme Tools']],
    ['has % as its wildcard', name('%acme'), ['Acme', 'acme Tools', 'The Acme']],
    ['is still a prefix after a wildcard', name('a%to'), ['acme Tools']],
    ['takes _ literally', name('a_'), ['a_c']],
    ['takes \\ literally', name('a\\'), ['a\\c']],
    ['takes SQL literally', name("O'Neil; -"), ["O'Neil; --"]],
    ['is stripped', name('\n the '), ['The Acme']],
    ['ignores case beyond ASCII', name('äRZ') + name('οδος') + name('STRASS'), ['Ärzte', 'Straße', 'ΟΔΟΣ']],
    ['must be whole under exactNameMatch, in any case', qualifiers('exactNameMatch') + name('acme'), ['Acme']],
    ['has no wildcard under exactNameMatch', qualifiers('exactNameMatch') + name('50%') + name('50% off'), ['50% off']],
    ['keeps its case under caseSensitiveMatch', qualifiers('caseSensitiveMatch') + name('acme'), ['acme Tools']],
    [
      'matches any name, but sorts by the first',
      name('Camion') + name('Cz') + name('50 c') + name('Str'),
      ['50 cents', 'Lorry', 'Straße'],
    ],
    ['takes its language as a prefix, in any case', '<name xml:lang="EN">Lorry</name>', ['Lorry']],
    ['needs text and language in one stored name', '<name xml:lang="fr">Lorry</name>', []],
  ])('%s', async (_rule, content, expected) => {
    expect(await found(content)).toEqual(expected);
  });
});

describe('the order', async () => {
  const saved = await publish(...['sort b', 'sort A', 'sort é', 'sort B', 'sort f'].map((one) => business(one)));
  await publish(business('sort A', { key: saved.businesses[1] }));

  test.each([
    [[], 'AbBéf'],
    [['sortByNameDesc'], 'fébBA'],
    [['sortByDateAsc'], 'béBfA'],
    [['sortByDateDesc'], 'AfBéb'],
    [['sortByDateDesc', 'sortByNameAsc'], 'ABbéf'],
  ])('under %j is %s', async (given, expected) => {
    expect((await found(qualifiers(...given), name('sort '))).join('').replaceAll('sort ', '')).toBe(expected);
  });

  test.each([
    ['4', 4, 'true'],
    ['5', 5, 'false'],
    ['0', 5, 'false'],
    ['-1', 5, 'false'],
    ['2147483647', 5, 'false'],
  ])('with maxRows="%s" has %i rows, and truncated is %s', async (maxRows, rows, truncated) => {
    const reply = await registry.inquire('find_business', name('sort '), `maxRows="${maxRows}"`);
    expect([reply.all('//businessInfo').length, reply.one('//@truncated')]).toEqual([rows, truncated]);
  });
});

test("the server's cap cuts a list whatever maxRows says", async () => {
  const capped = await registryForTest({ maxRows: '3' });
  for (const maxRows of ['', 'maxRows="0"', 'maxRows="-1"', 'maxRows="50"']) {
    const reply = await capped.inquire('find_tModel', name('%'), maxRows);
    expect([reply.all('//tModelInfo').length, reply.one('//@truncated')]).toEqual([3, 'true']);
  }
});

describe('a bag', async () => {
  const [a, b, c] = [reference(T1, 'a'), reference(T1, 'b'), reference(T2, 'c')];
  const categories = (...members: string[]) => element('categoryBag', ...members);
  const identifiers = (...members: string[]) => element('identifierBag', ...members);
  const both = (...members: string[]) => ({ more: identifiers(...members) + categories(...members) });
  const implementing = (...bags: string[][]) => ({ bindings: bags.map((tModels) => binding('http://x', { tModels })) });
  const saved = await publish(
    business('Shop', {
      more: categories(reference(T2, 'own'), reference(CANONICAL.generalKeywords, 'red', 'colour')),
      services: [
        service('together', { ...implementing([T1, T2]), more: categories(reference(T2, 's1')) }),
        service('apart', { ...implementing([T1], [T2]), more: categories(reference(T2, 's2')) }),
        service('plain'),
      ],
    }),
    business('abc', both(a, b, c)),
    business('ac', both(a, c)),
    business('b', both(b)),
  );

  test.each([
    ['of categories is AND', categories(a, b, c), ['abc']],
    ['of categories is OR under orAllKeys', qualifiers('orAllKeys') + categories(a, b, c), ['abc', 'ac', 'b']],
    ['is OR within a tModel under orLikeKeys', qualifiers('orLikeKeys') + categories(a, b, c), ['abc', 'ac']],
    ['of identifiers is OR', identifiers(a, b, c), ['abc', 'ac', 'b']],
    ['of identifiers is AND under andAllKeys', qualifiers('andAllKeys') + identifiers(a, b, c), ['abc']],
    ['is ANDed with other criteria', name('a') + identifiers(b), ['abc']],
    ['ignores keyName', categories(reference(T2, 'own', 'anything')), ['Shop']],
    ['takes keyValue exactly', qualifiers('orAllKeys') + categories(reference(T2, 'OWN'), reference(T2, 'o%')), []],
    ['of identifiers does not find categories', identifiers(reference(T2, 'own')), []],
    ['takes no tModelKey as a keyword', categories('<keyedReference keyName="colour" keyValue="red"/>'), ['Shop']],
    ['counts the keyName of a keyword', categories('<keyedReference keyValue="red"/>'), []],
    ["leaves out services' categories", categories(reference(T2, 's1')), []],
    [
      'takes them in under combineCategoryBags',
      qualifiers('combineCategoryBags') + categories(reference(T2, 's1'), reference(T2, 'own')),
      ['Shop'],
    ],
    ["leaves out the business's under serviceSubset", qualifiers('serviceSubset') + categories(a), []],
    [
      'that is empty is no filter',
      `<findQualifiers/>${name('Shop')}<identifierBag/><categoryBag/><tModelBag/>`,
      ['Shop'],
    ],
    ['that is empty is no criterion', '<categoryBag/>', []],
  ])('%s', async (_rule, content, expected) => {
    expect(await found(content)).toEqual(expected);
  });

  const bothKeys = element('tModelBag', keys('tModel', T1, T2));

  test.each([
    ['all of them by default', name('Shop'), ['together', 'apart', 'plain']],
    ['those with the whole tModelBag on one binding', bothKeys, ['together']],
    ['those with any of it under orAllKeys', qualifiers('orAllKeys') + bothKeys, ['together', 'apart']],
    [
      'those that matched under serviceSubset',
      qualifiers('serviceSubset') + categories(reference(T2, 's2')),
      ['apart'],
    ],
  ])("leaves of a business's services %s", async (_rule, content, expected) => {
    expect((await registry.inquire('find_business', content)).all('//serviceInfo/name')).toEqual(expected);
  });

  test('is not needed beside a businessKey or a serviceKey', async () => {
    const services = await registry.inquire('find_service', '', `businessKey="${saved.business}"`);
    expect(services.all('//name')).toEqual(['apart', 'plain', 'together']);
    const bindings = await registry.inquire('find_binding', '<tModelBag/>', `serviceKey="${saved.services[1]}"`);
    expect(bindings.all('//@bindingKey')).toEqual(saved.bindings.slice(1));
  });
});

test.each(['business', 'service', 'tModel'])('find_%s with no criteria gives an empty list', async (kind) => {
  expect((await registry.inquire(`find_${kind}`)).all(`//${kind}Infos[not(*)]`)).toHaveLength(1);
});

test('a qualifier that does not apply to the call is ignored', async () => {
  const reply = await registry.inquire('find_tModel', qualifiers('serviceSubset', 'combineCategoryBags') + name('one'));
  expect(reply.all('//name')).toEqual(['one']);
});

describe('a find is refused', () => {
  const unknown = `uuid:${UNKNOWN_KEY}`;
  const categories = (...members: string[]) => element('categoryBag', ...members);

  test.each([
    ['six names', name('a').repeat(6), 'E_tooManyOptions', '10030'],
    ['201 categories', categories(reference(T1, 'a').repeat(201)), 'E_tooManyOptions', '10030'],
    ['a name of 256 characters', name('a'.repeat(256)), 'E_nameTooLong', '10020'],
    ['an unknown qualifier', qualifiers('soundex') + name('a'), 'E_unsupported', '10050'],
    ['both name orders', qualifiers('sortByNameAsc', 'sortByNameDesc'), 'E_unsupported', '10050'],
    ['both date orders', qualifiers('sortByDateAsc', 'sortByDateDesc'), 'E_unsupported', '10050'],
    ['andAllKeys with orAllKeys', qualifiers('andAllKeys', 'orAllKeys'), 'E_unsupported', '10050'],
    ['andAllKeys with orLikeKeys', qualifiers('andAllKeys', 'orLikeKeys'), 'E_unsupported', '10050'],
    ['an unknown category tModel', categories(reference(unknown, 'a')), 'E_invalidKeyPassed', '10210'],
    [
      'an unknown tModel beside one that matches',
      element('identifierBag', reference(T1, 'a'), reference(unknown, 'a')),
      'E_invalidKeyPassed',
      '10210',
    ],
    ['an identifier with no tModel', element('identifierBag', reference('', 'a')), 'E_invalidKeyPassed', '10210'],
    ['an unknown key in a tModelBag', element('tModelBag', keys('tModel', unknown)), 'E_invalidKeyPassed', '10210'],
  ])('for %s', async (_what, content, code, errno) => {
    expect((await registry.inquire('find_business', content)).all('//@errno | //@errCode')).toEqual([errno, code]);
  });

  test('for an unknown parent key', async () => {
    const services = await registry.inquire('find_service', name('a'), `businessKey="${UNKNOWN_KEY}"`);
    expect(services.all('//@keyType | //@errCode')).toEqual(['businessKey', 'E_invalidKeyPassed']);
    const bindings = await registry.inquire('find_binding', '<tModelBag/>', `serviceKey="${UNKNOWN_KEY}"`);
    expect(bindings.all('//@keyType | //@errCode')).toEqual(['serviceKey', 'E_invalidKeyPassed']);
  });
});

test.each([[[]], [['orAllKeys']], [['combineCategoryBags']], [['serviceSubset']]])(
  'a find at every limit is answered under %j',
  async (given) => {
    const values = Array.from({ length: 200 }, (_, at) => `v${at}`);
    const members = values.map((value) => reference(T1, value)).join('');
    const tModels = keysIn(await publisher('save_tModel', tModel('many').repeat(200))).tModels;
    const [title, bag] = [`full ${given.join()}.`, element('categoryBag', members)];
    const services = [service('s', { more: bag, bindings: [binding('http://x', { tModels })] })];
    await publish(business(title, { services, more: element('identifierBag', members) + bag }));
    const names = name('😀'.repeat(255)).repeat(4) + name(title);
    const bags = element('identifierBag', members) + bag + element('tModelBag', keys('tModel', ...tModels));
    expect(await found(qualifiers(...given), names, bags)).toEqual([title]);
  },
);

test('a get takes 10,000 keys, but repeating one cannot make the reply huge', async () => {
  const get = (kind: string, key: string, count: number) =>
    registry.inquire(`get_${kind}Detail`, keys(kind, key).repeat(count));
  expect((await get('tModel', T1, 10_000)).all('//tModel')).toHaveLength(10_000);
  expect((await get('tModel', T1, 10_001)).code).toBe('E_tooManyOptions');
  const large = await publish(business('Large', { services: Array(200).fill(service('s'.repeat(255))) }));
  expect((await get('business', large.business, 1000)).text.slice(0, 400)).toContain('truncated="true"');
});
