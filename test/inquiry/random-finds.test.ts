import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { registryForFile } from '../support/registry.js';
import { binding, element, keys, keysIn, projection, qualifiers, reference, tModel } from '../support/xml.js';
import * as rules from './matching-rules.js';
import type { Entry, Query } from './matching-rules.js';

const BLANK = { names: [], identifiers: [], categories: [], urls: [], tModels: [], services: [], bindings: [] };

const wrap = (name: string, members: string[]) => (members.length === 0 ? '' : element(name, ...members));
const references = (name: string, bag: Entry['categories']) =>
  wrap(
    name,
    bag.map(({ tModelKey, keyName, keyValue }) => reference(tModelKey, keyValue, keyName)),
  );
const bagsOf = (entry: Entry | Query) =>
  references('identifierBag', entry.identifiers) + references('categoryBag', entry.categories);
const namesOf = ({ names }: Entry | Query) =>
  names.map(({ value, lang }) => `<name${lang && ` xml:lang="${lang}"`}>${value}</name>`).join('');
const urlsOf = ({ urls }: Entry | Query) =>
  wrap(
    'discoveryURLs',
    urls.map(({ useType, value }) => `<discoveryURL useType="${useType}">${value}</discoveryURL>`),
  );

/** Few values, so that entities and queries meet often. */
function arbitraries(sets: string[]) {
  const few = <T>(member: fc.Arbitrary<T>, maxLength = 3) => fc.array(member, { maxLength });
  const word = (minLength: number, ...more: string[]) =>
    fc.string({
      unit: fc.constantFrom('a', 'A', 'b', 'É', 'é', '_', '\\', '%', '😀', ...more),
      minLength,
      maxLength: 2,
    });
  const keyed = (...tModelKeys: string[]) =>
    fc.record({
      tModelKey: fc.constantFrom(...tModelKeys),
      keyName: fc.constantFrom('k', 'K'),
      keyValue: fc.constantFrom('1', 'x', 'X'),
    });
  const url = (...useTypes: string[]) =>
    fc.record({ useType: fc.constantFrom(...useTypes), value: fc.constantFrom('http://a', 'http://b', 'http://a/b') });
  const [identifier, category] = [keyed(sets[0], sets[1]), keyed(sets[0], sets[1], rules.KEYWORDS)];
  const tModels = few(fc.constantFrom(...sets));
  const names = (minLength: number, maxLength = 3) =>
    fc.uniqueArray(fc.record({ value: word(1), lang: fc.constantFrom('', 'en', 'en-GB', 'fr') }), {
      minLength,
      maxLength,
      selector: ({ lang }) => lang,
    });
  const sometimes = <T>(list: fc.Arbitrary<T[]>, weight = 1) =>
    fc.oneof({ weight, arbitrary: fc.constant<T[]>([]) }, { weight: 1, arbitrary: list });
  const entry = (fields: object): fc.Arbitrary<Entry> =>
    fc.record(fields).map((given) => ({ ...BLANK, key: '', saved: 0, ...given }));
  const bags = { identifiers: few(identifier, 5), categories: few(category, 6) };
  const oneOrNone = (...choices: string[][]) => fc.constantFrom([], ...choices);

  const criteria = {
    names: sometimes(few(fc.record({ value: word(0, '%'), lang: fc.constantFrom('', '', 'EN', 'en-gb') }), 5)),
    identifiers: sometimes(few(identifier), 2),
    categories: sometimes(fc.oneof(few(category), few(category), few(category, 12))),
    tModels: sometimes(tModels),
    urls: sometimes(few(url('', 'home')), 4),
  };
  const common = {
    maxRows: fc.constantFrom(0, 0, 1, 3, 8),
    qualifiers: fc
      .tuple(
        fc.subarray(['caseSensitiveMatch', 'combineCategoryBags', 'serviceSubset']),
        oneOrNone([], [], ['exactNameMatch']),
        oneOrNone(['sortByNameAsc'], ['sortByNameDesc']),
        oneOrNone(['sortByDateAsc'], ['sortByDateDesc']),
        oneOrNone(['orLikeKeys'], ['orAllKeys'], ['andAllKeys'], ['orAllKeys', 'orLikeKeys']),
      )
      .chain((lists) => fc.shuffledSubarray(lists.flat(), { minLength: lists.flat().length })),
  };
  return {
    tModel: entry({ names: names(1, 1), ...bags }),
    business: entry({ names: names(1), urls: few(url('home', 'other')), ...bags }),
    service: entry({ names: names(0), categories: few(category, 4), bindings: few(entry({ tModels })) }),
    query: (...used: (keyof typeof criteria)[]): fc.Arbitrary<Query> =>
      fc
        .record({ ...common, ...Object.fromEntries(used.map((name) => [name, criteria[name]])) })
        .map((given) => ({ ...BLANK, ...given })),
  };
}

/** Publishes a random registry, with moves, projections, deletes and hidden tModels, and returns what it now holds. */
async function publishRandomly(seed: number) {
  const registry = await registryForFile();
  const publisher = await registry.newPublisher();
  const sets = keysIn(await publisher('save_tModel', tModel('set').repeat(3))).tModels;
  const any = arbitraries(sets);
  const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) => fc.sample(arbitrary, { seed: seed++, numRuns });
  let clock = 0;

  async function seeded(kind: string): Promise<Entry[]> {
    const reply = await registry.inquire(`find_${kind}`, `${qualifiers('sortByDateAsc')}<name>%</name>`);
    const [values, languages] = [reply.all(`//${kind}Info/name`), reply.all(`//${kind}Info/name/@xml:lang`)];
    return reply.all(`//${kind}Info/@${kind}Key`).map((key, at) => ({
      ...BLANK,
      key,
      saved: clock++,
      names: [{ value: values[at], lang: languages.at(at) ?? '' }],
    }));
  }
  const [businesses, tModels] = [await seeded('business'), await seeded('tModel')];

  for (const [at, entry] of sample(any.tModel, 30).entries()) {
    const xml = `<tModel tModelKey="">${namesOf(entry)}${bagsOf(entry)}</tModel>`;
    const key = keysIn(await publisher('save_tModel', xml)).tModel;
    if (at % 5 === 0) (await publisher('delete_tModel', keys('tModel', key))).ok.one('//result');
    else tModels.push({ ...entry, key, saved: clock++ });
  }

  const homes = new Map<Entry, Entry>();
  async function saveService(service: Entry, home: Entry) {
    const bindings = service.bindings.map(({ key, tModels }) => binding('http://x', { key, tModels }));
    const content = namesOf(service) + wrap('bindingTemplates', bindings) + bagsOf(service);
    const xml = `<businessService serviceKey="${service.key}" businessKey="${home.key}">${content}</businessService>`;
    const saved = keysIn(await publisher('save_service', xml));
    Object.assign(service, { key: saved.service, saved: clock++ });
    service.bindings = service.bindings.map((one, at) => ({ ...one, key: saved.bindings[at], saved: clock++ }));
    for (const business of [homes.get(service) ?? home, home]) {
      business.services = business.services.filter((other) => other !== service);
    }
    home.services.push(service);
    homes.set(service, home);
  }

  const services: Entry[] = [];
  for (const [at, business] of sample(any.business, 24).entries()) {
    business.services = at % 2 === 0 ? services.filter((_, index) => index % 11 === at % 11).slice(0, 2) : [];
    const projections = business.services.map((one) => projection(one.key, homes.get(one)?.key ?? ''));
    const content = urlsOf(business) + namesOf(business) + wrap('businessServices', projections) + bagsOf(business);
    const saved = keysIn(
      await publisher('save_business', `<businessEntity businessKey="">${content}</businessEntity>`),
    );
    businesses.push(Object.assign(business, { key: saved.business, saved: clock++ }));
    for (const service of sample(any.service, at % 4)) {
      await saveService(service, business);
      services.push(service);
    }
  }
  for (const [at, changed] of sample(any.service, 6).entries()) {
    const service = services[at * 5];
    const elsewhere = businesses.slice(at + 1).find((business) => business !== homes.get(service));
    await saveService(Object.assign(service, changed, { key: service.key }), elsewhere ?? businesses[1]);
  }
  return { registry, any, businesses, services, tModels };
}

describe.each([1, 2000, 3000])('on the random registry of seed %i', async (seed) => {
  const { registry, any, businesses, services, tModels } = await publishRandomly(seed);

  /** Checks that replies have the keys that the rules give, and that enough of them had any. */
  async function agree<T>(kind: string, path: string, cases: fc.Arbitrary<[Query, T]>, expected, scope = (_: T) => '') {
    let nonEmpty = 0;
    const property = fc.asyncProperty(cases, async ([query, within]) => {
      const tModelBag = kind === 'tModel' ? '' : element('tModelBag', keys('tModel', ...query.tModels));
      const content = qualifiers(...query.qualifiers) + namesOf(query) + bagsOf(query) + tModelBag + urlsOf(query);
      const reply = await registry.inquire(`find_${kind}`, content, `maxRows="${query.maxRows}" ${scope(within)}`);
      const { hits, truncated } = expected(query, within);
      expect(reply.ok.all(path)).toEqual(hits.flatMap((hit) => [hit, ...hit.services]).map(({ key }) => key));
      expect(reply.all('//@truncated').includes('true')).toBe(truncated);
      if (hits.length > 0) nonEmpty++;
    });
    const numRuns = kind === 'business' ? 160 : 60;
    await fc.assert(property, { seed, numRuns });
    expect(nonEmpty).toBeGreaterThan(numRuns / 6);
  }
  const alone = (query: fc.Arbitrary<Query>) => fc.tuple(query, fc.constant(undefined));

  test('find_business agrees with the rules, and so do its serviceInfos', () =>
    agree(
      'business',
      '//businessInfo/@businessKey | //serviceInfo/@serviceKey',
      alone(any.query('names', 'identifiers', 'categories', 'tModels', 'urls')),
      (query) => rules.findBusiness(businesses, query),
    ));

  test('find_service agrees with the rules', () =>
    agree(
      'service',
      '//@serviceKey',
      fc.tuple(any.query('names', 'categories', 'tModels'), fc.integer({ min: 0, max: 3 * businesses.length })),
      (query, at) => rules.findService(services, query, businesses.at(at)),
      (at) => `businessKey="${businesses.at(at)?.key ?? ''}"`,
    ));

  test('find_tModel agrees with the rules', () =>
    agree(
      'tModel',
      '//@tModelKey',
      alone(any.query('names', 'identifiers', 'categories').map((all) => ({ ...all, names: all.names.slice(0, 1) }))),
      (query) => rules.findTModel(tModels, query),
    ));

  test('find_binding agrees with the rules', () =>
    agree(
      'binding',
      '//@bindingKey',
      fc.tuple(any.query('tModels'), fc.nat(services.length - 1)),
      (query, at) => rules.findBinding(services[at], query),
      (at) => `serviceKey="${services[at].key}"`,
    ));
});
