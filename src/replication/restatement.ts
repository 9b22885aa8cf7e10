/** Journals entities and assertions as they now stand, so that all nodes agree on them whichever records each has had. */
import { assertionId, type SidedAssertion } from '../model/changes.js';
import type { EntityRef, PublisherAssertion } from '../model/entities.js';
import { idOf, isTopLevel } from '../model/entity-tree.js';
import type { Payload } from '../model/replication.js';
import { assertionsOfBusinesses, ownDormantSides, type SignedSides } from '../store/entities/assertions.js';
import { businessesHolding } from '../store/entities/copies.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { asserting } from './backfill.js';
import { changedBy } from './custody.js';
import type { Journal } from './journal.js';

/** The sides of the assertions about these businesses, with this node's dormant ones. */
async function readSides(db: Queryable, keys: string[]): Promise<SignedSides[]> {
  return keys.length === 0 ? [] : [...(await assertionsOfBusinesses(db, keys)), ...(await ownDormantSides(db, keys))];
}

export class Restatement {
  private readonly entities = new Map<string, EntityRef>();
  private readonly assertions = new Map<string, PublisherAssertion>();
  private readonly deleted = new Map<string, EntityRef>();
  private readonly givenAway = new Set<string>();

  constructor(private readonly db: Queryable) {}

  /** A service or binding stands for the business that holds it at this moment. */
  async addEntities(refs: EntityRef[]): Promise<void> {
    const holders = (await businessesHolding(this.db, refs)).map((key): EntityRef => ({ kind: 'business', key }));
    for (const ref of [...refs.filter(isTopLevel), ...holders]) this.entities.set(idOf(ref), ref);
  }

  /** Nodes that skip a withdrawn record may keep a service or binding where it was before, though it is gone here. */
  async addWithdrawn(refs: EntityRef[]): Promise<void> {
    for (const ref of refs) if (!isTopLevel(ref)) this.deleted.set(idOf(ref), ref);
    await this.addEntities(refs);
  }

  /** These are in another node's custody, whether or not they are here. */
  leaveOut(refs: EntityRef[]): void {
    for (const ref of refs) this.givenAway.add(idOf(ref));
  }

  addAssertion({ assertion }: SidedAssertion): void {
    this.assertions.set(assertionId(assertion), assertion);
  }

  async add(payload: Payload): Promise<void> {
    if (payload.type === 'assert' || payload.type === 'retract') this.addAssertion(payload);
    else if (payload.type === 'newData' || payload.type === 'delete' || payload.type === 'hide') {
      if (payload.type === 'delete') await this.addDelete(payload.entity);
      await this.addEntities(changedBy(payload));
    }
  }

  /** If the business is back by the end, some nodes have seen its assertions go and others have not. */
  private async addDelete(entity: EntityRef): Promise<void> {
    if (isTopLevel(entity)) this.deleted.set(idOf(entity), entity);
    await this.addAssertionsOf(entity);
  }

  async addAssertionsOf({ kind, key }: EntityRef): Promise<void> {
    for (const sides of await readSides(this.db, kind === 'business' ? [key] : [])) this.addAssertion(sides);
  }

  /** What another node has custody of by now is that node's to tell. */
  async journal(journal: Journal): Promise<void> {
    const refs = [...this.entities.values()];
    const deleted = [...this.deleted.values()].filter((ref) => !this.givenAway.has(idOf(ref)));
    const stewardships = await readStewardships(this.db, [...refs, ...deleted]);
    const held = refs.filter((ref) => stewardships.of(ref)?.owner);
    for (const entity of deleted.filter((ref) => !stewardships.of(ref))) {
      await journal.originate({ type: 'delete', entity }, true);
    }
    await journal.recordAsStored(held);
    const keys = [...this.assertions.values()].flatMap(({ fromKey, toKey }) => [fromKey, toKey]);
    const ends = [...new Set(keys)].map((key): EntityRef => ({ kind: 'business', key }));
    const owners = await readStewardships(this.db, ends);
    for (const payload of await this.sidesOf(ends.filter((end) => owners.of(end)?.owner))) {
      await journal.originate(payload, true);
    }
  }

  /** What makes the sides of these businesses as they now are, in the assertions that were added. */
  async sidesOf(businesses: EntityRef[]): Promise<Payload[]> {
    const keys = new Set(businesses.map(({ key }) => key));
    const stored = new Map((await readSides(this.db, [...keys])).map((one) => [assertionId(one.assertion), one]));
    return [...this.assertions].flatMap(([id, assertion]): Payload[] => {
      const made = stored.get(id);
      const [from, to] = [keys.has(assertion.fromKey), keys.has(assertion.toKey)];
      const standing = made ? asserting({ ...made, fromSide: from && made.fromSide, toSide: to && made.toSide }) : [];
      const [fromSide, toSide] = [from && !made?.fromSide, to && !made?.toSide];
      return fromSide || toSide ? [...standing, { type: 'retract', assertion, fromSide, toSide }] : standing;
    });
  }
}
