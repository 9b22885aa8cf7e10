/** What is measured: each call makes a request with random keys, and knows what the answer must be. */
import { randomInt } from 'node:crypto';
import {
  businessXml,
  countryCategory,
  countryOf,
  firstWordOf,
  interfaceOf,
  INTERFACES,
  nameOf,
  SHARED_CATEGORY,
} from './data.js';
import { matches, message, type Target } from './target.js';

export interface Probe {
  body: string;
  isRight(reply: string): boolean;
}

export interface Call {
  name: string;
  url: string;
  next(): Probe;
}

const MAX_ROWS = 20;
/** Businesses that are saved under load are numbered from here, apart from those that fill the registry. */
let nextSaved = 1_000_000_000;

/** A find_business whose answer must be `count` businesses, each of which passes `fits`. */
function findBusiness(criteria: string, fits: (n: number) => boolean, count = MAX_ROWS): Probe {
  return {
    body: message('find_business', criteria, ` maxRows="${MAX_ROWS}"`),
    isRight(reply) {
      const found = matches(reply, / #(\d+)\.</g).map(Number);
      return matches(reply, /(businessInfo) /g).length === count && found.length >= count - 1 && found.every(fits);
    },
  };
}

function inCountry(target: Target, also = ''): Probe {
  const country = countryOf(randomInt(target.businessKeys.length));
  return findBusiness(`<categoryBag>${also}${countryCategory(country)}</categoryBag>`, (n) => countryOf(n) === country);
}

export function saveBusiness(target: Target, services = 2, users = 1): Call {
  return {
    name: users === 1 ? 'save_business' : `save_business by ${users} users`,
    url: target.publishingUrl,
    next() {
      const n = nextSaved++;
      return {
        body: target.saving('save_business', n % users, businessXml(n, target.interfaces, services)),
        isRight: (reply) => reply.includes(nameOf(n)) && matches(reply, /(bindingKey)="[^"]/g).length === 2 * services,
      };
    },
  };
}

export function inquiryCalls(target: Target): Call[] {
  const size = target.businessKeys.length;
  const calls: Record<string, () => Probe> = {
    get_businessDetail() {
      const n = randomInt(size);
      return {
        body: message('get_businessDetail', `<businessKey>${target.businessKeys[n] ?? ''}</businessKey>`),
        isRight: (reply) => reply.includes(nameOf(n)) && reply.includes(`https://b${n}.example/s1/1`),
      };
    },
    'find_business by name prefix'() {
      const word = firstWordOf(randomInt(size));
      return findBusiness(`<name>${word}</name>`, (n) => firstWordOf(n) === word);
    },
    'find_business by category': () => inCountry(target),
    'find_service by tModel'() {
      const wanted = randomInt(INTERFACES);
      const bag = `<tModelBag><tModelKey>${target.interfaces[wanted] ?? ''}</tModelKey></tModelBag>`;
      const offers = ([, n, service]: RegExpExecArray): boolean =>
        [0, 1].some((binding) => interfaceOf(Number(n), Number(service), binding) === wanted);
      return {
        body: message('find_service', bag, ` maxRows="${MAX_ROWS}"`),
        isRight: (reply) => [...reply.matchAll(/ service (\d+)\/(\d+)</g)].filter(offers).length === MAX_ROWS,
      };
    },
  };
  return Object.entries(calls).map(([name, next]) => ({ name, url: target.inquiryUrl, next }));
}

/** The finds that a naive registry answers by reading everything. */
export function hardFinds(target: Target): Call[] {
  const size = target.businessKeys.length;
  const byDate = '<findQualifiers><findQualifier>sortByDateDesc</findQualifier></findQualifiers>';
  const calls: Record<string, () => Probe> = {
    '`%infix%` that one name holds'() {
      const wanted = randomInt(size);
      return findBusiness(`<name>%#${wanted}.%</name>`, (n) => n === wanted, 1);
    },
    '`%infix%` that a seventh hold': () =>
      findBusiness('<name>%textile%</name>', (n) => nameOf(n).includes('Textiles')),
    'the name `%`': () => findBusiness('<name>%</name>', () => true),
    'the category that all share': () => findBusiness(`<categoryBag>${SHARED_CATEGORY}</categoryBag>`, () => true),
    'two ANDed categories': () => inCountry(target, SHARED_CATEGORY),
    '`%`, newest first': () => findBusiness(`${byDate}<name>%</name>`, (n) => n >= size - 1000),
    'the shared category, newest first': () =>
      findBusiness(`${byDate}<categoryBag>${SHARED_CATEGORY}</categoryBag>`, (n) => n >= size - 1000),
  };
  return Object.entries(calls).map(([name, next]) => ({ name, url: target.inquiryUrl, next }));
}
