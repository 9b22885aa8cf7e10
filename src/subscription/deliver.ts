/** Tells one listener of all that has changed since it was last told. */
import type { Registry } from '../context/registry.js';
import { spellInV3 } from '../keys/spelling.js';
import { mayPublish } from '../model/accounts.js';
import { codeOf, UddiError } from '../model/errors.js';
import { TransportError } from '../soap/http.js';
import { RemoteFault } from '../soap/outgoing.js';
import { readAccount } from '../store/accounts/accounts.js';
import { countAsTold, markReported, timeOfResult } from '../store/subscriptions/matches.js';
import { markDelivered, markFailing, readSubscriptions } from '../store/subscriptions/subscriptions.js';
import { listenerAt } from './listener.js';
import { MOST_RESULTS, Reading, type Chunk } from './results.js';

export interface Delivery {
  key: string;
  /** As the notifier knows it, which found nothing of concern to it in the log up to `quietUntil`. */
  savedAt: string;
  quietUntil: string;
  /** A settled place in the log. */
  upTo: string;
  signal: AbortSignal;
  /** Runs work on the database when there is room for it. */
  inTurn<T>(work: () => Promise<T>): Promise<T>;
  /** The same, for a series of messages to one address. */
  inLine<T>(address: string, work: () => Promise<T>): Promise<T>;
  /** False once another process may be delivering. */
  isLeading(): boolean;
}

/** After a time-out or a broken connection, the listener may have it. */
function surelyNotTaken(error: unknown): boolean {
  if (error instanceof RemoteFault) return true;
  return (
    error instanceof TransportError &&
    (['status', 'certificate'].includes(error.reason) || codeOf(error.cause) === 'ECONNREFUSED')
  );
}

/** Resolves to whether it sent anything, and whether more is waiting. Throws if the listener was not told of all. */
export async function deliver(registry: Registry, delivery: Delivery): Promise<{ sent: boolean; more: boolean }> {
  const { db } = registry;
  const { key, upTo } = delivery;
  const due = await delivery.inTurn(async () => {
    const [stored] = await readSubscriptions(db, [key]);
    if (stored?.subscription.bindingKey === undefined) return undefined;
    const reading = await Reading.upTo(
      registry,
      stored,
      upTo,
      stored.savedAt === delivery.savedAt ? delivery.quietUntil : '',
    );
    const whole = { start: reading.stored.toldAt, end: upTo };
    if ((await timeOfResult(db, key, whole, 0)) === undefined) {
      if (stored.lastError !== undefined) await markFailing(db, key, null);
      return undefined;
    }
    const account = await readAccount(db, stored.owner);
    if (!account || !mayPublish(account)) {
      throw new UddiError('E_unknownUser', `The user ${stored.owner} may no longer publish.`);
    }
    const period = { ...whole, end: (await timeOfResult(db, key, whole, MOST_RESULTS)) ?? upTo };
    return { reading, period, bindingKey: stored.subscription.bindingKey };
  });
  if (!due) return { sent: false, more: false };

  const { reading, period } = due;
  const listener = await listenerAt(registry, due.bindingKey, reading.stored.owner);
  return delivery.inLine(listener.address, async () => {
    const keys = await delivery.inTurn(() => reading.keysIn(period));
    let sent = false;
    for (let done = 0; done < keys.length;) {
      const { list, taken, shown, gone } = await delivery.inTurn(async () => {
        const chunk = await reading.chunkOf(period, keys.slice(done, done + reading.chunkSize));
        await countAsTold(db, key, chunk.shown, 1);
        const coveragePeriod = { startPoint: period.start, endPoint: period.end };
        const subscription = structuredClone(reading.stored.subscription);
        const whole = {
          ...chunk.content,
          coveragePeriod,
          subscription,
          someResultsUnavailable: reading.lacksSome(period),
        };
        return { ...chunk, list: isEmpty(chunk.content) ? undefined : await spellInV3(db, whole) };
      });
      done += taken;
      if (!list) continue;
      if (!delivery.isLeading()) return { sent, more: true };
      await listener.notify(list, delivery.signal).catch(async (error: unknown) => {
        if (surelyNotTaken(error)) await countAsTold(db, key, shown, -1);
        throw error;
      });
      sent = true;
      await markReported(db, key, gone);
    }
    if (sent) await markDelivered(db, key, period.end);
    return { sent, more: period.end !== upTo };
  });
}

function isEmpty({ keyBags, ...results }: Chunk['content']): boolean {
  const lists = Object.values(results).flatMap((result): unknown[] => Object.values(result));
  return keyBags.length === 0 && !lists.some((list) => Array.isArray(list) && list.length > 0);
}
