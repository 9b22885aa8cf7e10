import type { Actor } from '../context/registry.js';
import { quote, UddiError } from '../model/errors.js';
import { isUuid } from '../model/keys.js';
import type { GetSubscriptionResults, SubscriptionResultsList } from '../model/subscriptions.js';
import { settleChanges } from '../store/change-log/settle.js';
import type { Queryable } from '../store/database/database.js';
import { readChunks, writeChunks, type Chunks } from '../store/subscriptions/chunks.js';
import { countAsTold, markReported, timeOfResult } from '../store/subscriptions/matches.js';
import { ownSubscription } from './ownership.js';
import { MOST_RESULTS, Reading, unknownSubscription } from './results.js';

const LAST_CHUNK = '0';

/** Where a series of chunks stands. It has an id once it is stored. */
interface Series extends Chunks {
  id?: string;
  done: number;
}

async function begin(
  db: Queryable,
  reading: Reading,
  { coveragePeriod }: GetSubscriptionResults,
  closed: string,
): Promise<Series> {
  const { startPoint: start, endPoint = closed } = coveragePeriod;
  // What has yet to happen is not covered, so the reply's endPoint is always a safe startPoint.
  const end = [start ?? '', endPoint < closed ? endPoint : closed].sort()[1] ?? closed;
  const cut = await timeOfResult(db, reading.key, { start, end }, MOST_RESULTS);
  if (cut !== undefined) {
    const message = `The coveragePeriod has more than ${MOST_RESULTS} results. Ask for one that ends before ${cut}.`;
    throw new UddiError('E_resultSetTooLarge', message);
  }
  return { asked: JSON.stringify(coveragePeriod), endPoint: end, keys: await reading.keysIn({ start, end }), done: 0 };
}

async function resume(
  db: Queryable,
  reading: Reading,
  { coveragePeriod, chunkToken = '' }: GetSubscriptionResults,
): Promise<Series> {
  const [, id = '', done = ''] = /^(.{36})\.(\d{1,6})$/.exec(chunkToken) ?? [];
  const chunks = isUuid(id) ? await readChunks(db, reading.key, id, Number(done), reading.chunkSize + 1) : undefined;
  // The period may come as it was first asked for, or as the reply gave it.
  const asked = JSON.stringify(coveragePeriod);
  const given = chunks && JSON.stringify(Object.assign({}, JSON.parse(chunks.asked), { endPoint: chunks.endPoint }));
  if (chunks && [chunks.asked, given].includes(asked)) return { ...chunks, id, done: Number(done) };
  const message = `The chunkToken ${quote(chunkToken)} has expired, or is not of this subscription and coveragePeriod.`;
  throw new UddiError('E_invalidValue', message);
}

export async function getSubscriptionResults(
  actor: Actor,
  request: GetSubscriptionResults,
): Promise<SubscriptionResultsList> {
  const { registry } = actor;
  const { db } = registry;
  const { subscriptionKey: key, coveragePeriod, chunkToken = LAST_CHUNK } = request;
  const stored = await ownSubscription(actor, db, key);
  if (!stored) throw unknownSubscription(key);
  const { startPoint: start, endPoint } = coveragePeriod;
  if (start !== undefined && endPoint !== undefined && start > endPoint) {
    throw new UddiError('E_invalidTime', `The coveragePeriod starts at ${start}, after its end at ${endPoint}.`);
  }

  const closed = await settleChanges(db);
  const reading = await Reading.upTo(registry, stored, closed);
  const series = await (chunkToken === LAST_CHUNK ? begin(db, reading, request, closed) : resume(db, reading, request));
  const period = { start, end: series.endPoint };
  const { content, taken, shown, gone } = await reading.chunkOf(period, series.keys);
  await countAsTold(db, key, shown, 1);
  await markReported(db, key, gone);
  const next =
    taken < series.keys.length && `${series.id ?? (await writeChunks(db, key, series))}.${series.done + taken}`;
  return {
    ...content,
    someResultsUnavailable: reading.lacksSome(period),
    chunkToken: next || LAST_CHUNK,
    coveragePeriod: { startPoint: start, endPoint: period.end },
    subscription: reading.stored.subscription,
  };
}
