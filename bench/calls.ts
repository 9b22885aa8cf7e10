/** What is measured: each call makes a request with random keys, and knows what the answer must be. */
import { randomInt } from 'node:crypto';
import {
  businessXml,
  COUNTRIES,
  countryCategory,
  countryOf,
  FIRST_SAVED,
  firstWordOf,
  interfaceOf,
  INTERFACES,
  nameOf,
  SHARED_CATEGORY,
} from './data.js';
import { IN_V2, IN_V3, qualified, type Dialect } from './dialects.js';
import { matches, type Target } from './target.js';

export interface Probe {
  body: string;
  /** If it is not that of the call. */
  url?: string;
  /** A text that the reply must hold. That is quick enough to check under load. */
  needle: string;
  isRight(reply: string): boolean;
}

export interface Call {
  name: string;
  url: string;
  next(): Probe;
}

const MAX_ROWS = 20;
const REPEATED_FINDS = 500;
const FINDS_PER_SAVE = 20;
/** A kept registry has those of earlier runs, which saved fewer than one a millisecond. */
let nextSaved = FIRST_SAVED + Date.now();
let nextFind = 0;

/** A find. Unless it is a `repeat`, it ends in white space of its own, so that no kept reply can answer it. */
function find({ message }: Dialect, call: string, criteria: string, repeat: boolean): string {
  const padding = repeat ? '' : (nextFind++).toString(2).replaceAll('0', ' ').replaceAll('1', '\t');
  return message(call, criteria + padding, ` maxRows="${MAX_ROWS}"`);
}

interface Sought {
  criteria: string;
  fits: (n: number) => boolean;
  needle?: string;
  count?: number;
}

/** A find_business whose answer must be `count` businesses, each of which `fits`. */
function findBusiness(dialect: Dialect, sought: Sought, repeat = false): Probe {
  const { criteria, fits, needle = 'businessInfo>', count = MAX_ROWS } = sought;
  return {
    body: find(dialect, 'find_business', criteria, repeat),
    needle,
    isRight(reply) {
      const found = matches(reply, / #(\d+)\.</g).map(Number);
      return matches(reply, /(businessInfo) /g).length === count && found.length >= count - 1 && found.every(fits);
    },
  };
}

function startingLike({ like }: Dialect, n: number): Sought {
  const word = firstWordOf(n);
  return { criteria: like(`${word}%`), fits: (found) => firstWordOf(found) === word, needle: `>${word} ` };
}

function inCountryOf(n: number, also = ''): Sought {
  const criteria = `<categoryBag>${also}${countryCategory(countryOf(n))}</categoryBag>`;
  return { criteria, fits: (found) => countryOf(found) === countryOf(n) };
}

function offers(wanted: number, reply: string): boolean {
  const offering = [...reply.matchAll(/ service (\d+)\/(\d+)</g)].filter(([, n, service]) =>
    [0, 1].some((binding) => interfaceOf(Number(n), Number(service), binding) === wanted),
  );
  return offering.length === MAX_ROWS;
}

function findService(target: Target, dialect: Dialect, wanted: number, repeat = false): Probe {
  const bag = `<tModelBag><tModelKey>${target.interfaces[wanted] ?? ''}</tModelKey></tModelBag>`;
  const body = find(dialect, 'find_service', bag, repeat);
  return { body, needle: ' service ', isRight: (reply) => offers(wanted, reply) };
}

/** 280 are by name, 20 by category and 200 by tModel. */
function repeatedFind(target: Target, dialect: Dialect): Probe {
  const which = randomInt(REPEATED_FINDS);
  if (which < INTERFACES) return findService(target, dialect, which, true);
  const country = which - INTERFACES;
  return findBusiness(
    dialect,
    country < COUNTRIES.length ? inCountryOf(3 * country) : startingLike(dialect, which),
    true,
  );
}

export function saveBusiness(target: Target, services = 2, users = 1, dialect = IN_V2): Call {
  return {
    name: `${dialect.name} save_business${users === 1 ? '' : ` by ${users} users`}`,
    url: target.publishingUrl,
    next() {
      const n = nextSaved++;
      return {
        body: dialect.message(
          'save_business',
          target.authInfo(n % users) + businessXml(n, target.interfaces, services),
        ),
        needle: nameOf(n),
        isRight: (reply) => reply.includes(nameOf(n)) && matches(reply, /(bindingKey)="[^"]/g).length === 2 * services,
      };
    },
  };
}

function callsOf(target: Target, { name: version }: Dialect, calls: Record<string, () => Probe>): Call[] {
  return Object.entries(calls).map(([name, next]) => ({ name: `${version} ${name}`, url: target.inquiryUrl, next }));
}

export function inquiryCalls(target: Target, dialect: Dialect): Call[] {
  const size = target.businessKeys.length;
  return callsOf(target, dialect, {
    get_businessDetail() {
      const n = randomInt(size);
      return {
        body: dialect.message('get_businessDetail', `<businessKey>${target.businessKeys[n] ?? ''}</businessKey>`),
        needle: nameOf(n),
        isRight: (reply) => reply.includes(nameOf(n)) && reply.includes(`https://b${n}.example/s1/1`),
      };
    },
    'finds that repeat': () => repeatedFind(target, dialect),
    'find_business by name prefix': () => findBusiness(dialect, startingLike(dialect, randomInt(size))),
    'find_business by category': () => findBusiness(dialect, inCountryOf(randomInt(size))),
    'find_service by tModel': () => findService(target, dialect, randomInt(INTERFACES)),
  });
}

export function findsWithSaves(target: Target, dialect: Dialect): Call {
  const saving = saveBusiness(target, 2, 1, dialect);
  const next = (): Probe =>
    randomInt(FINDS_PER_SAVE + 1) === 0 ? { ...saving.next(), url: saving.url } : repeatedFind(target, dialect);
  return { name: `${dialect.name} finds that repeat, with saves`, url: target.inquiryUrl, next };
}

/** The finds that a naive registry answers by reading everything. */
export function hardFinds(target: Target, dialect: Dialect): Call[] {
  const size = target.businessKeys.length;
  const { like } = dialect;
  const sought = (criteria: string, fits: Sought['fits'] = () => true): Probe =>
    findBusiness(dialect, { criteria, fits });
  const shared = `<categoryBag>${SHARED_CATEGORY}</categoryBag>`;
  const isNew = (n: number): boolean => n >= size - 1000;
  const byValue = (qualifier: string, value: string): Probe =>
    sought(`${qualified(qualifier)}<categoryBag>${countryCategory(value)}</categoryBag>`, (n) => countryOf(n) === 'DE');
  return callsOf(target, dialect, {
    '`%infix%` that one name holds'() {
      const wanted = randomInt(size);
      return findBusiness(dialect, { criteria: like(`%#${wanted}.%`), fits: (n) => n === wanted, count: 1 });
    },
    '`%infix%` that a seventh hold': () => sought(like('%textile%'), (n) => nameOf(n).includes('Textiles')),
    'the name `%`': () => sought(like('%')),
    'the category that all share': () => sought(shared),
    'two ANDed categories': () => findBusiness(dialect, inCountryOf(randomInt(size), SHARED_CATEGORY)),
    '`%`, newest first': () => sought(like('%', 'sortByDateDesc'), isNew),
    'the shared category, newest first': () => sought(qualified('sortByDateDesc') + shared, isNew),
    ...(dialect === IN_V3 && {
      'a category value in any case': () => byValue('caseInsensitiveMatch', 'de'),
      'a category value with a wildcard': () => byValue('approximateMatch', 'D%'),
      'services by a nested find_tModel'() {
        const wanted = randomInt(INTERFACES);
        const body = find(
          dialect,
          'find_service',
          `<find_tModel><name>bench:interface-${wanted}</name></find_tModel>`,
          false,
        );
        return { body, needle: ' service ', isRight: (reply: string) => offers(wanted, reply) };
      },
    }),
  });
}
