/**
 * One publisher's saves run side by side when each locks the businesses or tModels that it stays within. That can
 * only be confirmed under those locks. A save that reaches further starts again, with the publisher's whole lock.
 */
import type { Entity, EntityRef } from '../model/entities.js';
import { isTopLevel, keyOf, refOf } from '../model/entity-tree.js';
import { NO_LIMIT } from '../model/quota.js';
import type { Actor } from '../registry.js';
import type { Queryable } from '../store/database.js';
import type { Lock } from '../store/locks.js';
import { readStewardships, type Stewardships } from '../store/stewardship.js';
import { hasRoomForEveryWriter } from '../store/usage.js';
import { enforcedQuotaOf } from './quota.js';
import { publisherLocks, type Transact, type Write } from './write.js';

const MOST_LOCKS = 20;
/** A smaller limit is too close to be worth asking about. */
const ROOMY_LIMIT = 1000;

class ReachesFurther extends Error {}

export interface Locked {
  stewardships: Stewardships;
  /** No other write of this publisher is running. If some may be, the totals of the quota cannot be exceeded. */
  alone: boolean;
}

/** The limit on the publisher's total that the save counts towards, if it can raise that total at all. */
function totalLimitOn(actor: Actor, submitted: Entity[]): number {
  const quota = enforcedQuotaOf(actor);
  // Saving a hidden tModel brings it back.
  if (submitted[0]?.kind === 'tModel') return quota.tModels;
  return submitted.some((entity) => isTopLevel(refOf(entity)) && keyOf(entity) === '') ? quota.businesses : NO_LIMIT;
}

function mayFitTotal(limit: number, submitted: Entity[]): boolean {
  return limit === NO_LIMIT || (limit >= ROOMY_LIMIT && submitted.length === 1 && submitted[0]?.kind === 'business');
}

async function fitsTotal(actor: Actor, db: Queryable, submitted: Entity[]): Promise<boolean> {
  const limit = totalLimitOn(actor, submitted);
  return mayFitTotal(limit, submitted) && (limit === NO_LIMIT || hasRoomForEveryWriter(db, actor.account.name, limit));
}

/** `touched` is every existing entity that the save would change. */
export async function underSaveLocks<T>(
  actor: Actor,
  transact: Transact,
  { submitted, touched }: { submitted: Entity[]; touched: EntityRef[] },
  work: (write: Write, locked: Locked) => Promise<T>,
): Promise<T> {
  const named = new Set(touched.filter(isTopLevel).map(({ key }) => key));
  const confined = named.size <= MOST_LOCKS && (named.size > 0 || touched.length === 0);
  if (confined && mayFitTotal(totalLimitOn(actor, submitted), submitted)) {
    const locks = [...named].map((name): Lock => ({ on: 'entity', name }));
    try {
      return await transact([...publisherLocks(actor, { shared: true }), ...locks], async (write) => {
        const stewardships = await readStewardships(write.db, touched);
        const within = touched.every((ref) => named.has(stewardships.of(ref)?.businessKey ?? ref.key));
        if (!within || !(await fitsTotal(actor, write.db, submitted))) throw new ReachesFurther();
        return work(write, { stewardships, alone: false });
      });
    } catch (error) {
      if (!(error instanceof ReachesFurther)) throw error;
    }
  }
  return transact(publisherLocks(actor), async (write) =>
    work(write, { stewardships: await readStewardships(write.db, touched), alone: true }),
  );
}
