/** A subscription's results, for a poll and for a listener alike. */
import type { Registry } from '../context/registry.js';
import { assertionId } from '../model/changes.js';
import { V3_CONVENTIONS } from '../model/conventions.js';
import { busy, isRefusal, UddiError } from '../model/errors.js';
import { keyFromUuid } from '../model/keys.js';
import { BOTH_MISSING, type AssertionStatusItem } from '../model/messages.js';
import {
  kindWatchedBy,
  type KeyBag,
  type Results,
  type StoredSubscription,
  type Watch,
} from '../model/subscriptions.js';
import { statusOf } from '../publish/assertion-status.js';
import { assertionsAmong } from '../store/entities/assertions.js';
import { followLog, keysChangedIn, readMatches, type Match, type Period } from '../store/subscriptions/matches.js';
import { readSubscriptions } from '../store/subscriptions/subscriptions.js';
import { roomOf } from '../support/reply-budget.js';
import { filterOf } from './filters.js';

export const MOST_ENTITIES = 1000;
/** Of one period, in all its chunks. */
export const MOST_RESULTS = 100_000;
/** A message is cut shorter to stay within this, unless its one entity is larger. */
const USUAL_BYTES = 2 ** 21;
const ATTEMPTS = 10;

export function unknownSubscription(key: string): UddiError {
  return new UddiError('E_invalidKeyPassed', `No subscription has the key ${key}, or it has expired.`, {
    subject: key,
  });
}

/** Reads the primary database, which the change log speaks of. */
export function viewForResults(registry: Registry, bytes = registry.room.limit): Registry {
  return {
    ...registry,
    inquiryDb: registry.db,
    conventions: V3_CONVENTIONS,
    maxRows: MOST_ENTITIES,
    room: roomOf(bytes),
  };
}

export interface Chunk {
  content: Results & { keyBags: KeyBag[] };
  /** How many of the keys it has dealt with. */
  taken: number;
  /** Those that it holds, and those that it reports as gone. */
  shown: string[];
  gone: string[];
}

/** The results of one subscription, up to a place in the change log. */
export class Reading {
  private constructor(
    private readonly registry: Registry,
    readonly stored: StoredSubscription,
    private readonly watch: Watch,
  ) {}

  /** Nothing in the log up to `quietUntil` concerns it. Both places are settled. */
  static async upTo(registry: Registry, first: StoredSubscription, upTo: string, quietUntil = ''): Promise<Reading> {
    const key = first.subscription.subscriptionKey;
    let stored: StoredSubscription | undefined = first;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      if (stored?.owner !== first.owner) throw unknownSubscription(key);
      const watch = await filterOf(viewForResults(registry), stored.subscription.filter, stored.owner).watch();
      const since = stored.savedAt === first.savedAt && quietUntil > stored.seenAt ? quietUntil : stored.seenAt;
      if (since >= upTo || (await followLog(registry.db, stored, watch, since, upTo))) {
        return new Reading(registry, stored, watch);
      }
      [stored] = await readSubscriptions(registry.db, [key]);
    }
    throw busy('The subscription is being read by too many at once. Try again shortly.');
  }

  get key(): string {
    return this.stored.subscription.subscriptionKey;
  }

  get chunkSize(): number {
    return this.stored.subscription.maxEntities ?? MOST_ENTITIES;
  }

  /** Whether a deletion of the period was forgotten before it had been reported. */
  lacksSome({ start = '' }: Period): true | undefined {
    return (this.stored.flushedAt ?? '') > start || undefined;
  }

  keysIn(period: Period): Promise<string[]> {
    return keysChangedIn(this.registry.db, this.key, this.watch, period);
  }

  /** As many of the first of these keys as one message takes. */
  async chunkOf(period: Period, keys: string[]): Promise<Chunk> {
    for (let taken = Math.min(keys.length, this.chunkSize); ; taken = Math.ceil(taken / 2)) {
      const matches = await readMatches(this.registry.db, this.key, period, keys.slice(0, taken));
      const [shown = [], gone = []] = [false, true].map((wanted) =>
        matches.filter((one) => one.gone === wanted).map(({ key }) => key),
      );
      if (this.watch.on === 'assertions') return { content: await this.report(matches), taken, shown, gone };
      const results = this.stored.subscription.brief || shown.length === 0 ? undefined : await this.show(shown, taken);
      // An entity that fits into no message is reported by its key.
      if (results || this.stored.subscription.brief || shown.length === 0 || taken === 1) {
        const keyBags = [...this.bagOf(results ? [] : shown, false), ...this.bagOf(gone, true)];
        return { content: { ...results, keyBags }, taken, shown, gone };
      }
    }
  }

  private async show(keys: string[], taken: number): Promise<Results | undefined> {
    const { limit } = this.registry.room;
    const view = viewForResults(this.registry, taken === 1 ? limit : Math.min(limit, USUAL_BYTES));
    try {
      return await filterOf(view, this.stored.subscription.filter, this.stored.owner).show(keys);
    } catch (error) {
      if (isRefusal(error, 'E_messageTooLarge')) return undefined;
      // What the filter names has just gone, which the next period will tell.
      if (isRefusal(error, 'E_invalidKeyPassed')) return {};
      throw error;
    }
  }

  private bagOf(keys: string[], deleted: boolean): KeyBag[] {
    const kind = kindWatchedBy(this.watch);
    return keys.length === 0 ? [] : [{ deleted, kind, keys: keys.map((key) => keyFromUuid(kind, key)) }];
  }

  private async report(matches: Match[]): Promise<Chunk['content']> {
    const { owner, subscription } = this.stored;
    const assertions = matches.flatMap(({ assertion }) => assertion ?? []);
    const stored = await assertionsAmong(this.registry.db, assertions);
    const own = stored.filter(({ fromOwner, toOwner }) => [fromOwner, toOwner].includes(owner));
    const present = new Map(own.map((one) => [assertionId(one.assertion), statusOf(one, owner)]));
    const goneOnly = subscription.filter.get_assertionStatusReport?.completionStatus === BOTH_MISSING;
    const assertionStatusItems = assertions
      .map((one): AssertionStatusItem => present.get(assertionId(one)) ?? { ...one, completionStatus: BOTH_MISSING })
      .filter(({ completionStatus }) => !goneOnly || completionStatus === BOTH_MISSING);
    return { keyBags: [], ...(assertionStatusItems.length > 0 && { assertionStatusReport: { assertionStatusItems } }) };
  }
}
