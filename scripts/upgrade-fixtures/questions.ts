/** What is asked of the release, and later of the upgraded registry. None of it changes an entity. */
import { message } from '../../bench/target.js';
import { writeEnvelope } from '../../src/soap/envelope.js';
import { CANONICAL } from './canonical.js';
import type { Content } from './content.js';
import type { Release } from './release.js';
import { business, keys, reference, tag, tModel } from './xml.js';

export interface Question {
  name: string;
  path: string;
  /** Without one it is a GET. */
  body?: string;
}

type Kind = 'business' | 'service' | 'binding' | 'tModel';
export type Stored = Record<Kind, { key: string; name: string }[]>;

export async function listStored(node: Release): Promise<Stored> {
  const list = (table: string, prefix = ''): Promise<Stored[Kind]> =>
    node.sql(`
      select '${prefix}' || upper(key::text) as key, left(coalesce(
        jsonb_path_query_first(body, '$.names[*].value ? (@ != "")') #>> '{}', body #>> '{name,value}', ''), 40) as name
      from ${table} order by 1`);
  return {
    business: await list('business'),
    service: await list('service'),
    binding: await list('binding'),
    tModel: await list('tmodel', 'uuid:'),
  };
}

type Call = [call: string, about: string, content: string, attributes?: string];

const qualifiers = (...names: string[]): string =>
  tag('findQualifiers', ...names.map((name) => tag('findQualifier', name)));
const categories = (...references: string[]): string => tag('categoryBag', ...references);

function details(stored: Stored): Call[] {
  const all = (kind: Kind): string => keys(kind, ...stored[kind].map(({ key }) => key));
  const each = (kind: Kind): Call[] =>
    stored[kind].map(({ key, name }) => [`get_${kind}Detail`, name, keys(kind, key)]);
  return [
    ...each('business'),
    ...each('tModel'),
    ['get_businessDetailExt', 'all', all('business')],
    ['get_serviceDetail', 'all', all('service')],
    ['get_bindingDetail', 'all', all('binding')],
  ];
}

function finds({ tModels: { orders, regions } }: Content, stored: Stored): Call[] {
  const names = [
    '%',
    'acme &amp;',
    'äcme strasse',
    'アクメ',
    '%open%',
    'Wide   open',
    'Cafe\u0301',
    'Caf\u00e9',
    'οδυσσευς',
  ];
  const orderings = ['sortByNameDesc', 'sortByDateAsc', 'sortByDateDesc'];
  const keywords = [
    ['anvils', 'product'],
    ['two  words', 'key&#9;name'],
    ['cre\u0300me', 'menu'],
  ];
  const acme = stored.business.find(({ name }) => name.startsWith('Acme &'))?.key ?? '';
  const ordering = stored.service.find(({ name }) => name === 'Orders')?.key ?? '';
  const fingerprint = (key: string): string => tag('tModelBag', keys('tModel', key));
  const everywhere = ' businessKey=""';
  return [
    ...names.map((name): Call => ['find_business', name, tag('name', name)]),
    ...orderings.map((order): Call => ['find_business', order, qualifiers(order) + tag('name', '%')]),
    ...keywords.map(([value = '', name]): Call => [
      'find_business',
      `the keyword ${value}`,
      categories(reference(CANONICAL.generalKeywords, value, name)),
    ]),
    ['find_business', 'three rows', tag('name', '%'), ' maxRows="3"'],
    ['find_business', 'an exact name', qualifiers('exactNameMatch', 'caseSensitiveMatch') + tag('name', 'Reseller')],
    ['find_business', 'a country', categories(reference(CANONICAL.iso3166, 'FR'))],
    ['find_business', 'the operators', categories(reference(CANONICAL.operators, 'node'))],
    ['find_business', 'an identifier', tag('identifierBag', reference(CANONICAL.duns, '12-345-6789'))],
    ['find_business', 'a successor', tag('identifierBag', reference(CANONICAL.isReplacedBy, acme.toLowerCase()))],
    [
      'find_business',
      'a successor that is no key',
      tag('identifierBag', reference(CANONICAL.isReplacedBy, 'not a key')),
    ],
    ['find_business', 'an interface', fingerprint(orders)],
    ['find_business', 'an imported interface', fingerprint('uuid:01B9BBFF-A8F5-3735-9A5E-5EA5ADE7DAAF')],
    [
      'find_business',
      'a URL',
      tag('discoveryURLs', '<discoveryURL useType="">https://acme.example/ext.xml</discoveryURL>'),
    ],
    ['find_service', '%', tag('name', '%'), everywhere],
    ['find_service', 'by date', qualifiers('sortByDateDesc') + tag('name', '%'), everywhere],
    ['find_service', 'an inner run', tag('name', 'Inner   run'), everywhere],
    ['find_service', 'a region', categories(reference(regions, 'north')), everywhere],
    ['find_binding', 'an interface', fingerprint(orders), ` serviceKey="${ordering}"`],
    ['find_tModel', '%', tag('name', '%')],
    ['find_tModel', 'untidy ones', tag('name', 'untidy:')],
    ['find_tModel', 'an identifier', tag('identifierBag', reference(CANONICAL.duns, '12-345-6789'))],
    ['find_tModel', 'a type of our own', categories(reference(CANONICAL.types, 'houseStyle'))],
    ['find_tModel', 'an owningBusiness', categories(reference(CANONICAL.owningBusiness, acme))],
    ['find_tModel', 'a portType', categories(reference(CANONICAL.portTypeReference, orders))],
    ['find_tModel', 'a transport', categories(reference(CANONICAL.transportCategory, CANONICAL.http))],
  ];
}

function findsOfV2({ tModels: { regions } }: Content, stored: Stored): Call[] {
  const north = categories(reference(regions, 'north'));
  return [
    ['find_business', 'a language', '<name xml:lang="de">%</name>'],
    ['find_business', 'combined bags', qualifiers('combineCategoryBags') + north],
    ['find_business', 'a subset', qualifiers('serviceSubset') + north],
    ...stored.business.flatMap(({ key, name }): Call[] => [
      ['find_service', `of ${name}`, '', ` businessKey="${key}"`],
      ['find_relatedBusinesses', name, keys('business', key)],
    ]),
  ];
}

function asEachUser({ tokens }: Content, ...calls: string[]): Call[] {
  return Object.entries(tokens).flatMap(([user, token]) =>
    calls.map((call): Call => [call, user, tag('authInfo', token)]),
  );
}

function refusedSaves({ tokens, tModels }: Content, stored: Stored): Call[] {
  const [partner, publisher] = [tag('authInfo', tokens.partner ?? ''), tag('authInfo', tokens.uddi_publisher ?? '')];
  const named = (wanted: string): string => stored.business.find(({ name }) => name === wanted)?.key ?? '';
  return [
    ['save_business', 'beyond a quota', partner + business('', 'A second one')],
    ['save_business', "another user's", publisher + business(named('Reseller'), 'Mine now')],
    ['save_business', "another node's", publisher + business(named('Went west'), 'Mine again')],
    ['save_tModel', 'an unlisted value', publisher + tModel('', 'x', categories(reference(tModels.regions, 'west')))],
  ];
}

export function questionsFor(content: Content, stored: Stored, peerID: string): Question[] {
  const ask = (generic: 1 | 2, path: string, calls: Call[]): Question[] =>
    calls.map(([call, about, inner, attributes = '']) => ({
      name: `v${generic} ${call}: ${about}`,
      path,
      body:
        generic === 2
          ? message(call, inner, attributes)
          : writeEnvelope(`<${call} generic="1.0" xmlns="urn:uddi-org:api"${attributes}>${inner}</${call}>`),
    }));
  const inquiries = [...details(stored), ...finds(content, stored)];
  const publishing = [...asEachUser(content, 'get_registeredInfo'), ...refusedSaves(content, stored)];
  const records = `${tag('requestingNode', peerID)}${tag('responseLimitCount', '100')}`;
  const regions = `taxonomies/${content.tModels.regions}/values`;
  const resources = [
    ...stored.business.map(({ key }) => `businesses/${key}`),
    ...['businesses', 'tmodels?name=acme', `tmodels/${content.tModels.orders}`, regions, `${regions}?parent=north`],
  ];
  return [
    ...ask(2, '/uddi/inquiry', [...inquiries, ...findsOfV2(content, stored)]),
    ...ask(1, '/uddi/inquiry', inquiries),
    ...ask(2, '/uddi/publishing', asEachUser(content, 'get_publisherAssertions', 'get_assertionStatusReport')),
    ...ask(2, '/uddi/publishing', publishing),
    ...ask(1, '/uddi/publishing', publishing),
    ...resources.map((resource) => ({ name: resource, path: `/api/v1/${resource}` })),
    {
      name: 'get_changeRecords',
      path: '/uddirepl/replication',
      body: writeEnvelope(`<get_changeRecords xmlns="urn:uddi-org:repl">${records}</get_changeRecords>`),
    },
  ];
}

/** Each is an option of `uddiadmin -json`. */
export const REPORTS = [
  ['-getProperties'],
  ['-getUsers', '-all'],
  ['-getUserDetail', 'partner'],
  ['-getUserDetail', 'uddi_publisher'],
  ['-getRoleQuotaLimits'],
  ['-getTaxonomies'],
  ['-downloadReplicationConfiguration'],
  ['-getAuditLog'],
];
