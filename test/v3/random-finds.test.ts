/** The SQL finds against a plain statement of the rules of section 5.1, on seeded random data. */
import { expect, test } from 'vitest';
import { seededRandom } from '../support/basics.js';
import { registryForFile } from '../support/registry.js';
import { ACCESS_POINT, bag, binding, bindings, business, domainHolder, group, implementing } from './support.js';
import { inquire, KEYWORDS, qualifiers, reference, service, services, signature, tag, tModel } from './support.js';

interface Name {
  value: string;
  lang?: string;
}
interface Reference {
  set: string;
  name: string;
  value: string;
}
interface Group {
  set: string;
  members: Reference[];
}
type Category = Reference | Group;

interface Entity {
  key: string;
  names: Name[];
  identifiers: Reference[];
  categories: Category[];
  tModels: string[];
  signed: boolean;
  children: Entity[];
  projections: Entity[];
  parent?: Entity;
}

interface Find extends Pick<Entity, 'names' | 'identifiers' | 'categories' | 'tModels'> {
  qualifiers: string[];
  parent?: Entity;
}

const registry = await registryForFile();
const owner = await domainHolder(registry);
const { below, pick } = seededRandom(Number(process.env.TEST_SEED ?? 3));
const upTo = <T>(most: number, make: () => T, least = 0) =>
  Array.from({ length: least + below(most - least + 1) }, make);

const [SETS, APIS] = [['set1', 'set2'].map(owner.key), ['api1', 'api2', 'api3'].map(owner.key)];
const LETTERS = [
  'a',
  'a',
  'A',
  'b',
  'B',
  'é',
  'e\u0301',
  'É',
  'e',
  'ẹ\u0301',
  'ß',
  'σ',
  'Σ',
  '%',
  '_',
  '\\',
  'a b',
  'ﬁ',
  '😀',
];
const word = () => upTo(2, () => pick(LETTERS), 1).join('');
const WORDS = Array.from({ length: 14 }, word);
const aName = (): Name => ({
  value: pick(WORDS) + pick(['', '', word()]),
  lang: pick([undefined, 'en', 'en-GB', 'FR']),
});
const aReference = (): Reference => ({ set: pick([...SETS, KEYWORDS]), name: pick(['k', 'K']), value: pick(WORDS) });
const aCategory = (): Category => (below(4) > 0 ? aReference() : { set: pick(SETS), members: upTo(2, aReference) });

let count = 0;
function anEntity(parent: Entity | undefined, more: Partial<Entity>): Entity {
  const common = { key: owner.key(`e${count++}`), categories: upTo(4, aCategory), signed: below(5) === 0, parent };
  return { ...common, names: [], identifiers: [], tModels: [], children: [], projections: [], ...more };
}

const ALL: Record<string, Entity[]> = { business: [], service: [], binding: [], tModel: [] };
for (let index = 0; index < 25; index++) {
  const one = anEntity(undefined, { names: upTo(2, aName, 1), identifiers: upTo(3, aReference) });
  one.projections = ALL.service.length > 0 ? upTo(1, () => pick(ALL.service)) : [];
  one.children = upTo(3, () => anEntity(one, { names: upTo(2, aName) }));
  for (const child of one.children) {
    child.children = upTo(2, () => anEntity(child, { tModels: upTo(3, () => pick(APIS)) }));
  }
  ALL.business.push(one);
  ALL.service.push(...one.children);
  ALL.binding.push(...one.children.flatMap(({ children }) => children));
  ALL.tModel.push(anEntity(undefined, { names: [aName()], identifiers: upTo(3, aReference) }));
}

const unlessEmpty = (wrap: (...members: string[]) => string, members: string[]) =>
  members.length ? wrap(...members) : '';
const referenceXml = ({ set, name, value }: Reference) => reference(set, value, name);
const namesXml = ({ names }: Find | Entity) =>
  names.map(({ value, lang }) => `<name${lang ? ` xml:lang="${lang}"` : ''}>${value}</name>`).join('');
const bagsXml = ({ identifiers, categories }: Find | Entity) =>
  unlessEmpty((...all) => tag('identifierBag', ...all), identifiers.map(referenceXml)) +
  unlessEmpty(bag, [
    ...categories.filter((one) => 'value' in one).map(referenceXml),
    ...categories.filter((one) => 'members' in one).map((one) => group(one.set, ...one.members.map(referenceXml))),
  ]);
const entityXml = (make: typeof business, one: Entity, middle = '') =>
  make(one.key, namesXml(one) + middle + bagsXml(one) + (one.signed ? signature() : ''));
const bindingXml = (one: Entity) => entityXml(binding, one, ACCESS_POINT + unlessEmpty(implementing, one.tModels));
const serviceXml = (one: Entity) => entityXml(service, one, unlessEmpty(bindings, one.children.map(bindingXml)));
const projectionXml = ({ key, parent }: Entity) => service(key, '', `businessKey="${parent?.key}"`);
const businessXml = (one: Entity) =>
  entityXml(
    business,
    one,
    unlessEmpty(services, [...one.children.map(serviceXml), ...one.projections.map(projectionXml)]),
  );

for (const [call, entities] of [
  ['save_tModel', [...SETS, ...APIS].map((key) => tModel(key, '<name>Used</name>'))],
  ['save_tModel', ALL.tModel.map((one) => entityXml(tModel, one))],
  ['save_business', ALL.business.map(businessXml)],
] as const) {
  expect((await owner(call, entities.join(''))).ok.code).toBe('E_success');
}

function textMatches({ qualifiers: given }: Find, wanted: string, stored: string) {
  const plain = (text: string) => {
    const bare = given.includes('diacriticInsensitiveMatch')
      ? text.normalize('NFD').replace(/\p{M}/gu, '')
      : text.normalize();
    return given.includes('caseInsensitiveMatch') ? bare.toLowerCase().replaceAll('ς', 'σ') : bare;
  };
  if (!given.includes('approximateMatch')) return plain(wanted) === plain(stored);
  const pattern = plain(wanted).replace(/\\([%_\\])|./gu, (character: string, escaped?: string) => {
    const literal = `\\u{${(escaped ?? character).codePointAt(0)?.toString(16)}}`;
    return { '%': '.*', _: '.' }[character] ?? literal;
  });
  return new RegExp(`^${pattern}$`, 'u').test(plain(stored));
}

function categoryMatches(find: Find, wanted: Category, stored: Category): boolean {
  if (wanted.set !== stored.set) return false;
  if ('members' in wanted) {
    return (
      'members' in stored &&
      wanted.members.every((one) => stored.members.some((its) => categoryMatches(find, one, its)))
    );
  }
  if ('members' in stored) return false;
  return (
    textMatches(find, wanted.value, stored.value) &&
    (wanted.set !== KEYWORDS || textMatches(find, wanted.name, stored.name))
  );
}

function bagMatches(find: Find, wanted: Category[], stored: Category[], byDefault: string) {
  const has = (one: Category) => stored.some((its) => categoryMatches(find, one, its));
  const way = find.qualifiers.find((one) => one.endsWith('Keys')) ?? byDefault;
  if (way === 'orLikeKeys') return wanted.every(({ set }) => wanted.some((one) => one.set === set && has(one)));
  return way === 'andAllKeys' ? wanted.every(has) : wanted.length === 0 || wanted.some(has);
}

const servicesOf = (find: Find, { children, projections }: Entity) =>
  find.qualifiers.includes('suppressProjectedServices') ? children : [...children, ...projections];
const isSigned = (one?: Entity): boolean => one !== undefined && (one.signed || isSigned(one.parent));

/** The entities at and beneath a hit, by kind. */
function levelsOf(kind: string, find: Find, one: Entity): Record<string, Entity[]> {
  const itsServices = { business: servicesOf(find, one), service: [one] }[kind] ?? [];
  return { service: itsServices, binding: itsServices.flatMap(({ children }) => children), [kind]: [one] };
}

function implementsBag({ tModels, qualifiers: given }: Find, one: Entity) {
  return tModels[given.includes('orAllKeys') ? 'some' : 'every']((key) => one.tModels.includes(key));
}

function isHit(kind: string, find: Find, one: Entity) {
  const has = (qualifier: string) => find.qualifiers.includes(qualifier);
  const levels = levelsOf(kind, find, one);
  let categorised = [one];
  if (has('combineCategoryBags')) categorised = Object.values(levels).flat();
  if (has('serviceSubset') && kind === 'business') categorised = levels.service;
  if (has('bindingSubset') && kind !== 'tModel') categorised = levels.binding;
  const isNamed = ({ value, lang = '' }: Name) =>
    one.names.some(
      (its) => textMatches(find, value, its.value) && (its.lang ?? '').toLowerCase().startsWith(lang.toLowerCase()),
    );
  return [
    find.names.length === 0 || find.names.some(isNamed),
    bagMatches(find, find.identifiers, one.identifiers, 'orAllKeys'),
    bagMatches(
      find,
      find.categories,
      categorised.flatMap(({ categories }) => categories),
      'andAllKeys',
    ),
    find.tModels.length === 0 || levels.binding.some((its) => implementsBag(find, its)),
    !find.parent || servicesOf(find, find.parent).includes(one),
    !has('signaturePresent') || isSigned(one),
  ].every(Boolean);
}

/** A businessInfo lists the services that matched, where the find looks at services alone. */
function servicesShown(find: Find, one: Entity) {
  const [ofServices, ofBindings] = ['serviceSubset', 'bindingSubset'].map((name) => find.qualifiers.includes(name));
  return servicesOf(find, one).filter((its) => {
    if (find.tModels.length > 0 && !its.children.some((child) => implementsBag(find, child))) return false;
    if (find.categories.length === 0 || !(ofServices || ofBindings)) return true;
    const stored = (ofServices ? [its] : its.children).flatMap(({ categories }) => categories);
    return find.categories.some((wanted) => stored.some((category) => categoryMatches(find, wanted, category)));
  });
}

/** Entities were saved in the order of `ALL`, which is therefore their date order. */
function sorted(kind: string, { qualifiers: given }: Find, hits: Entity[]) {
  const nameOf = ({ names }: Entity) => Buffer.from(names.at(0)?.value.normalize() ?? '');
  const dated = given.includes('sortByDateDesc') ? hits.toReversed() : hits;
  const byDateAlone =
    given.some((one) => one.startsWith('sortByDate')) && !given.some((one) => one.startsWith('sortByName'));
  if (kind === 'binding' || byDateAlone) return dated;
  return dated.toSorted((a, b) => Buffer.compare(nameOf(a), nameOf(b)) * (given.includes('sortByNameDesc') ? -1 : 1));
}

/** What someone might type to find this text. */
function sought(text: string) {
  const characters = Array.from(text.normalize());
  return pick([
    text,
    text,
    text.toUpperCase(),
    text.normalize('NFD'),
    text.normalize('NFD').replace(/\p{M}/gu, ''),
    text.replace(/[%_\\]/g, '\\$&'),
    `${characters[0]}%`,
    `%${characters.at(-1)}`,
    characters.with(0, '_').join(''),
  ]);
}

function aFind(kind: string): Find {
  const asked = (one: Reference) => ({ ...one, value: sought(one.value) });
  const sometimes = <T>(allowed: boolean, make: () => T) => (allowed && below(3) === 0 ? upTo(2, make, 1) : []);
  const groupOrOne = (one: Category) =>
    'value' in one ? asked(one) : { ...one, members: one.members.slice(below(2)).map(asked) };
  const find = {
    qualifiers: [
      ['approximateMatch', ''],
      ['caseInsensitiveMatch', ''],
      ['diacriticInsensitiveMatch', '', ''],
      ['andAllKeys', 'orAllKeys', 'orLikeKeys', '', ''],
      ['combineCategoryBags', 'serviceSubset', 'bindingSubset', '', ''],
      ['sortByNameAsc', 'sortByNameDesc', '', ''],
      ['sortByDateAsc', 'sortByDateDesc', '', ''],
      ['signaturePresent', '', '', '', ''],
      ['suppressProjectedServices', '', ''],
    ].flatMap((choices) => pick(choices) || []),
    names: sometimes(kind !== 'binding', () => {
      const { value, lang } = pick(ALL[kind].flatMap(({ names }) => names));
      return { value: sought(value), lang: pick([undefined, undefined, lang, 'EN']) };
    }).slice(0, kind === 'tModel' ? 1 : 2),
    identifiers: sometimes(kind === 'business' || kind === 'tModel', () => asked(aReference())),
    categories: sometimes(true, () => groupOrOne(pick(ALL[kind].flatMap(({ categories }) => categories)))),
    tModels: sometimes(kind !== 'tModel', () => pick(APIS)),
    parent: below(6) === 0 ? { service: pick(ALL.business), binding: pick(ALL.service) }[kind] : undefined,
  };
  return find.names.length + find.identifiers.length + find.categories.length + find.tModels.length > 0
    ? find
    : aFind(kind);
}

const HITS = {
  business: '//businessInfo/@businessKey',
  service: '//serviceInfo/@serviceKey',
  binding: '//bindingTemplate/@bindingKey',
  tModel: '//tModelInfo/@tModelKey',
};

test.each(Object.keys(HITS))('find_%s agrees with the rules', async (kind) => {
  let found = 0;
  const ours = new Set(ALL[kind].map(({ key }) => key));
  for (let round = 0; round < 200; round++) {
    const find = aFind(kind);
    const tModelBag = unlessEmpty(
      (...keys) => tag('tModelBag', ...keys),
      find.tModels.map((key) => tag('tModelKey', key)),
    );
    const bags = kind === 'binding' ? tModelBag + bagsXml(find) : bagsXml(find) + tModelBag;
    const content = qualifiers(...find.qualifiers) + namesXml(find) + bags;
    const within = find.parent ? `${kind === 'service' ? 'business' : 'service'}Key="${find.parent.key}"` : '';
    const reply = (await inquire(registry, `find_${kind}`, content, within)).ok;
    const all = reply.all(HITS[kind]);
    const hits = sorted(
      kind,
      find,
      ALL[kind].filter((one) => isHit(kind, find, one)),
    );
    expect(
      all.filter((key) => ours.has(key)),
      `${within} ${content}`,
    ).toEqual(hits.map(({ key }) => key));
    if (kind === 'business') {
      const shown = hits.flatMap((one) => servicesShown(find, one));
      expect(reply.all(HITS.service), content).toEqual(shown.map(({ key }) => key));
    }
    if (hits.length > 0) found++;
    if (all.length < 3) continue;
    const page = (await inquire(registry, `find_${kind}`, content, `${within} listHead="2" maxRows="1"`)).ok;
    expect([page.all(HITS[kind]), page.one('//actualCount')]).toEqual([[all[1]], String(all.length)]);
  }
  expect(found).toBeGreaterThan(50);
});

test('an accent that no letter is composed with is overlooked too, in the name or in the find', async () => {
  const [marked, bare] = [owner.key('marked'), owner.key('bare')];
  await owner(
    'save_business',
    business(marked, '<name>Ẹ\u0301kọ\u0300 Ltd</name>') + business(bare, '<name>Eko Ltd</name>'),
  );
  for (const name of ['Eko Ltd', 'Ẹ\u0301kọ\u0300 Ltd']) {
    const reply = await inquire(registry, 'find_business', qualifiers('diacriticInsensitiveMatch') + tag('name', name));
    expect(reply.ok.all(HITS.business)).toEqual([bare, marked]);
  }
});
