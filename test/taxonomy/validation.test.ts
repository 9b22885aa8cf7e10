import { describe, expect, test } from 'vitest';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { checkEntityReferences } from '../../src/taxonomy/references.js';
import { registryForFile } from '../support/registry.js';
import {
  assertion,
  binding,
  business,
  element,
  keys,
  keysIn,
  projection,
  reference,
  service,
  tModel,
  UNKNOWN_KEY,
} from '../support/xml.js';
import { categories, identifiers, load, setForTest, types, viewOf } from './support.js';

const { iso3166, naics1997, naics2017, unspsc, isReplacedBy, owningBusiness, operators } = CANONICAL;
const UNKNOWN = `uuid:${UNKNOWN_KEY}`;
const registry = await registryForFile();
const view = await viewOf(registry);
const [alice, bob] = [await registry.newPublisher(), await registry.newPublisher()];
const own = keysIn(
  await alice('save_business', business('Own', { services: [service('Own service')] }) + business('Sister')),
);
const foreign = keysIn(await bob('save_business', business('Foreign')));

const onBusiness = (more: string, key = '') => alice('save_business', business('b', { key, more }));
const onTModel = (more: string, key = '') => alice('save_tModel', tModel('t', { key, more }));
const newTModel = async (more = '') => keysIn(await onTModel(more)).tModel;
const codesOf = async (...replies) => (await Promise.all(replies)).map(({ code }) => code);

describe('the shipped sets', () => {
  test.each([
    ['ISO 3166', iso3166, ['World', 'US', 'US-NH', 'FR-75C', 'YU', 'CS', 'AN'], ['XX', 'us', 'US-ZZ', 'USA', '']],
    ['NAICS 2017', naics2017, ['11', '31-33', '32', '519130', '511210'], ['513', '511999', '31-32']],
    [
      'NAICS 1997',
      naics1997,
      ['31-33', '44', '48-49', '513', '51321', '421110'],
      ['519130', '10', '5112100', '511a', '5'],
    ],
    ['UNSPSC', unspsc, ['10101501', '10.10.15.01.00', '43.00.00.00'], ['1010150', '10.10.1501', '00000000', 'cats']],
    ['uddi-org:types', CANONICAL.types, ['wsdlSpec', 'postalAddress', 'unchecked'], ['wsdlspec', 'portType']],
  ])('%s takes its codes and no others', async (_, key, right, wrong) => {
    expect((await onBusiness(categories(key, ...right))).ok.all('//@keyValue')).toEqual(right);
    for (const value of wrong) {
      expect([value, (await onBusiness(categories(key, value))).code]).toEqual([value, 'E_invalidValue']);
    }
  });

  test('a refusal names the set and the value', async () => {
    expect((await onBusiness(categories(iso3166, 'US', 'XX'))).reason).toContain(
      `"XX" is not a valid value of uddi-org:iso-ch:3166-1999 (${iso3166})`,
    );
  });

  test('the head of uddi-org:types is not a value to use', async () => {
    expect((await onTModel(types('tModel'))).code).toBe('E_valueNotAllowed');
  });

  test('keywords and unchecked sets take any value', async () => {
    const bag = element(
      'categoryBag',
      reference('', 'x'),
      reference(CANONICAL.generalKeywords, 'y', 'k'),
      reference(CANONICAL.unspsc31, 'z'),
    );
    expect((await onBusiness(identifiers(CANONICAL.duns, 'any') + bag)).code).toBe('E_success');
  });
});

describe('the sets that have a rule', () => {
  test("owningBusiness goes on a tModel, and names one of the publisher's businesses", async () => {
    const by = (key: string) => categories(owningBusiness, key);
    expect(
      await codesOf(
        onTModel(by(own.business.toLowerCase())),
        onTModel(by(foreign.business)),
        onTModel(by(UNKNOWN_KEY)),
        onTModel(by('me')),
        onBusiness(by(own.business)),
      ),
    ).toEqual(['E_success', 'E_valueNotAllowed', 'E_invalidValue', 'E_invalidValue', 'E_valueNotAllowed']);
  });

  test('isReplacedBy is an identifier that names another entity of the same kind, whoever owns it', async () => {
    const by = (key: string) => identifiers(isReplacedBy, key);
    const [, sister] = own.businesses;
    expect(await codesOf(onBusiness(by(foreign.business)), onTModel(by(CANONICAL.http.toUpperCase())))).toEqual([
      'E_success',
      'E_success',
    ]);
    expect(
      await codesOf(
        onBusiness(by(CANONICAL.http)),
        onTModel(by(own.business)),
        onBusiness(by(UNKNOWN_KEY)),
        onBusiness(by(sister), sister),
      ),
    ).toEqual(Array(4).fill('E_invalidValue'));
    expect((await onBusiness(categories(isReplacedBy, foreign.business))).code).toBe('E_valueNotAllowed');
  });

  test("operators is for the node's own business, unless operatorCategory is off", async () => {
    const bag = categories(operators, 'node');
    const admin = await registry.logIn('ias_admin');
    const saveAs = (key: string) => admin('save_business', business('Node', { key, more: bag }));
    expect(await codesOf(saveAs(view.node.businessKey), saveAs(''), onTModel(bag))).toEqual([
      'E_success',
      'E_valueNotAllowed',
      'E_valueNotAllowed',
    ]);
    await setForTest(registry, { 'categoryValidation.operatorCategory': 'false' });
    expect((await onBusiness(bag)).code).toBe('E_success');
  });

  test("the WSDL note's sets name a portType, a protocol and a transport", async () => {
    const portType = await newTModel(categories(CANONICAL.wsdlTypes, 'portType'));
    for (const [set, right, wrong] of [
      [CANONICAL.portTypeReference, portType, CANONICAL.http],
      [CANONICAL.protocolCategory, CANONICAL.soapProtocol, portType],
      [CANONICAL.transportCategory, CANONICAL.http, CANONICAL.httpProtocol],
    ]) {
      const saves = [right.toLowerCase(), wrong, UNKNOWN].map((value) => onTModel(categories(set, value)));
      expect(await codesOf(...saves)).toEqual(['E_success', 'E_invalidValue', 'E_invalidValue']);
    }
  });
});

describe('each level', () => {
  const nested = (more: string) => alice('save_business', business('b', { services: [service('s', { more })] }));
  const lone = (more: string) => alice('save_service', service('s', { businessKey: own.business, more }));
  const asserted = (call: string) => (key: string, value: string) =>
    alice(call, assertion(own.business, foreign.business, value).replace(CANONICAL.relationships, key));
  const withBag = (bag, save) => (key: string, value: string) => save(bag(key, value));
  const ROUTES = {
    categoryValidation: [onBusiness, nested, lone, onTModel].map((save) => withBag(categories, save)),
    identifierValidation: [onBusiness, onTModel].map((save) => withBag(identifiers, save)),
    assertionKeyedRefValidation: ['add_publisherAssertions', 'set_publisherAssertions'].map(asserted),
  };
  const LEVELS = {
    full: ['E_success', 'E_invalidValue', 'E_unvalidatable', 'E_invalidKeyPassed'],
    tmodel_existence: ['E_success', 'E_success', 'E_success', 'E_invalidKeyPassed'],
    none: ['E_success', 'E_success', 'E_success', 'E_success'],
  };

  test.each(Object.keys(ROUTES).flatMap((property) => Object.keys(LEVELS).map((level) => [property, level])))(
    'of %s holds at %s on every route, at once, and leaves the others alone',
    async (property, level) => {
      await setForTest(registry, { [property]: level });
      for (const [name, routes] of Object.entries(ROUTES)) {
        for (const save of routes) {
          const codes = await codesOf(
            save(iso3166, 'US'),
            save(iso3166, 'XX'),
            save(CANONICAL.naics2002, '11'),
            save(UNKNOWN, 'x'),
          );
          expect([name, codes]).toEqual([name, LEVELS[name === property ? level : 'full']]);
        }
      }
    },
  );

  test('of the address and tModelInstanceInfo checks holds, for nested entities too', async () => {
    const contacts = `<contacts><contact><personName>p</personName><address tModelKey="${UNKNOWN}"/></contact></contacts>`;
    const bound = (serviceKey = '') => binding('http://a', { serviceKey, tModels: [UNKNOWN] });
    const saves = () =>
      codesOf(
        alice('save_business', business('b').replace('</name>', `</name>${contacts}`)),
        alice('save_business', business('b', { services: [service('s', { bindings: [bound()] })] })),
        alice('save_binding', bound(own.service)),
      );
    expect(await saves()).toEqual(Array(3).fill('E_invalidKeyPassed'));
    await setForTest(registry, { addressTModelKeyValidation: 'false' });
    expect(await saves()).toEqual(['E_success', 'E_invalidKeyPassed', 'E_invalidKeyPassed']);
    await setForTest(registry, { tModelInstanceInfoKeyValidation: 'false' });
    expect(await saves()).toEqual(Array(3).fill('E_success'));
  });
});

test('a hostingRedirector must name a binding that does not redirect, unless hostingRedirectorValidation is off', async () => {
  const nested = (target: string) =>
    alice('save_business', business('b', { services: [service('s', { bindings: [binding(target)] })] }));
  const lone = (target: string) => alice('save_binding', binding(target, { serviceKey: own.service }));
  const redirecting = keysIn(await nested(keysIn(await lone('http://real')).binding)).binding;
  const saves = () => codesOf(nested(UNKNOWN_KEY), lone(UNKNOWN_KEY), nested(redirecting), lone(redirecting));
  expect(await saves()).toEqual(Array(4).fill('E_invalidKeyPassed'));
  await setForTest(registry, { hostingRedirectorValidation: 'false' });
  expect(await saves()).toEqual(Array(4).fill('E_success'));
});

test('a set that cannot be checked says why, even once its tModel is hidden', async () => {
  const [marked, checked, named] = [
    await newTModel(types('unvalidatable')),
    await newTModel(types('checked')),
    await newTModel(),
  ];
  await alice('delete_tModel', keys('tModel', marked));
  await setForTest(registry, { categoryValidationTModelKeys: named });
  const reasonFor = async (key: string) => (await onBusiness(categories(key, 'a'))).reason;
  expect(await reasonFor(marked)).toMatch(/^E_unvalidatable.*categorised as unvalidatable/);
  expect(await reasonFor(checked)).toMatch(/^E_unvalidatable.*in neither categoryValidationTModelKeys nor/);
  expect(await reasonFor(named)).toMatch(/^E_unvalidatable.*no values are loaded/);
});

test('loaded values are not checked until the key is in categoryValidationTModelKeys', async () => {
  const key = await newTModel();
  await load(registry, key, 'a|A|');
  expect((await onBusiness(categories(key, 'b'))).code).toBe('E_success');
  await setForTest(registry, { categoryValidationTModelKeys: key });
  expect((await onBusiness(categories(key, 'b'))).code).toBe('E_invalidValue');
});

test('what a projection carries is not read, so it is not checked', async () => {
  const projected = projection(own.service, own.business).replace(
    '/>',
    `>${categories(iso3166, 'XX')}</businessService>`,
  );
  expect((await bob('save_business', business('b', { services: [projected] }))).code).toBe('E_success');
});

test('all the checks of a save take one statement, and may rely on what arrives with it', async () => {
  await view.node.refresh();
  let statements = 0;
  const db = Object.assign(Object.create(view.db), { query: (statement) => (statements++, view.db.query(statement)) });
  const actor: Parameters<typeof checkEntityReferences>[0] = {
    registry: { ...view, db },
    account: { name: alice.user, authorizedName: alice.user, groups: [] },
    caller: { requestId: '', address: '', https: false, confidential: true },
  };
  const entity = (tModelKey: string, ...bag: string[][]) => ({
    kind: 'tModel' as const,
    value: {
      tModelKey,
      name: { value: 't' },
      descriptions: [],
      identifierBag: [],
      categoryBag: bag.map(([key, keyValue]) => ({ tModelKey: key, keyValue })),
    },
  });
  await checkEntityReferences(actor, [
    entity(
      '',
      [iso3166, 'US'],
      [naics1997, '51121'],
      [owningBusiness, own.business],
      [CANONICAL.portTypeReference, UNKNOWN],
      [UNKNOWN, 'x'],
    ),
    entity(UNKNOWN, [CANONICAL.wsdlTypes, 'portType']),
  ]);
  expect(statements).toBe(1);
});
