/** The search for words, from a word that one entry holds to words that all do. */
import { randomInt } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { exchange } from '../src/soap/http.js';
import { saveBusiness } from './calls.js';
import { firstWordOf, nameOf } from './data.js';
import { median, millisecondsOf, report } from './measure.js';
import { matches, post, type Target } from './target.js';

const LIMIT = 20;
const REQUESTS = 51;

/** The words, how many hits they must give, and what each hit must hold. */
type Question = [words: string, count: number, holds: string];

function ask({ inquiryUrl }: Target, words: string): Promise<string> {
  const url = new URL(`/api/v1/search?limit=${LIMIT}&q=${encodeURIComponent(words)}`, inquiryUrl).href;
  return exchange({ url, timeoutMs: 0 }, { method: 'GET' }, text);
}

/** The index would otherwise be filled in the background of whatever is measured next. */
export async function awaitIndex(target: Target): Promise<void> {
  while ((await ask(target, 'anything')).includes('"incomplete":true'));
}

async function timeOf(target: Target, [words, count, holds]: Question): Promise<number> {
  let reply = '';
  const time = await millisecondsOf(async () => (reply = await ask(target, words)));
  const hits = reply.split('{"kind":').slice(1);
  if (hits.length === count && hits.every((hit) => hit.includes(holds))) return time;
  throw new Error(`The search for ${words} got a wrong answer: ${reply.slice(0, 2000)}`);
}

export async function measureSearch(target: Target): Promise<void> {
  const questions: Record<string, (n: number) => Question | Promise<Question>> = {
    'an identifier': (n) => [String(100_000_000 + n), 1, nameOf(n)],
    'a whole name, in another order': (n) => [nameOf(n).split(' ').reverse().join(' '), 1, nameOf(n)],
    'a word that one in 400 hold': (n) => [firstWordOf(n), LIMIT, firstWordOf(n)],
    'the start of a word that a seventh of businesses hold': () => ['texti', LIMIT, 'Textiles'],
    "a word in every service's name": () => ['service', LIMIT, ' service '],
    'two words in every description': () => ['number business', LIMIT, 'Business number'],
    'a host': (n) => [`b${n}.example`, 2, `b${n}.example`],
    'two common words that none holds together': () => ['number example', 0, ''],
    async 'a business that was just saved'() {
      const reply = await post(target.publishingUrl, saveBusiness(target).next().body);
      const n = matches(reply, /Business number (\d+)/g).join();
      return [`number ${n}`, 1, `#${n}.`];
    },
  };
  const size = target.businessKeys.length;
  const rows: (string | number)[][] = [];
  for (const [name, question] of Object.entries(questions)) {
    const times: number[] = [];
    // A lower number is the start of higher ones.
    while (times.length < REQUESTS) times.push(await timeOf(target, await question(randomInt(size / 2, size))));
    rows.push([name, median(times), Math.max(...times)]);
  }
  report(['Search for', 'Median ms', 'Slowest ms'], rows);
}
