/** Journals entities and assertions as they now stand, so that all nodes agree on them whichever records each has had. */
import { assertionId, type SidedAssertion } from '../model/changes.js';
import type { EntityRef, PublisherAssertion } from '../model/entities.js';
import { idOf, isTopLevel } from '../model/entity-tree.js';
import type { Payload } from '../model/replication.js';
import { assertionsOfBusinesses } from '../store/entities/assertions.js';
import { businessesHolding } from '../store/entities/copies.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { changedBy } from './custody.js';
import type { Journal } from './journal.js';

export class Restatement {
  private readonly entities = new Map<string, EntityRef>();
  private readonly assertions = new Map<string, PublisherAssertion>();
  private readonly deleted = new Set<string>();

  constructor(private readonly db: Queryable) {}

  /** A service or binding stands for the business that holds it at this moment. */
  async addEntities(refs: EntityRef[]): Promise<void> {
    const holders = (await businessesHolding(this.db, refs)).map((key): EntityRef => ({ kind: 'business', key }));
    for (const ref of [...refs.filter(isTopLevel), ...holders]) this.entities.set(idOf(ref), ref);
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
    this.deleted.add(idOf(entity));
    if (entity.kind !== 'business') return;
    for (const sides of await assertionsOfBusinesses(this.db, [entity.key])) this.addAssertion(sides);
  }

  /** What another node has custody of by now is that node's to tell. */
  async journal(journal: Journal): Promise<void> {
    const refs = [...this.entities.values()];
    const stewardships = await readStewardships(this.db, refs);
    const held = refs.filter((ref) => stewardships.of(ref)?.owner);
    for (const entity of refs.filter((ref) => !stewardships.of(ref) && this.deleted.has(idOf(ref)))) {
      await journal.originate({ type: 'delete', entity }, true);
    }
    await journal.recordAsStored(held);
    for (const assertion of this.assertions.values()) await this.journalSides(journal, assertion);
  }

  private async journalSides(journal: Journal, assertion: PublisherAssertion): Promise<void> {
    const ends = [assertion.fromKey, assertion.toKey].map((key): EntityRef => ({ kind: 'business', key }));
    const stewardships = await readStewardships(this.db, ends);
    const [ownsFrom = false, ownsTo = false] = ends.map((end) => Boolean(stewardships.of(end)?.owner));
    const made = (await assertionsOfBusinesses(this.db, [assertion.fromKey])).find(
      (one) => assertionId(one.assertion) === assertionId(assertion),
    );
    for (const type of ['assert', 'retract'] as const) {
      const fromSide = ownsFrom && (made?.fromSide ?? false) === (type === 'assert');
      const toSide = ownsTo && (made?.toSide ?? false) === (type === 'assert');
      if (fromSide || toSide) await journal.originate({ type, assertion, fromSide, toSide }, true);
    }
  }
}
