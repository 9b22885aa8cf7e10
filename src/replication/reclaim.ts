/**
 * Takes back records of this node that turn up after it has journalled later ones. Marks have passed them, so they
 * cannot travel again. What they did is applied, as far as nothing later has superseded it, and is journalled anew.
 */
import type { Change } from '../model/changes.js';
import type { BusinessService, Entity, EntityRef } from '../model/entities.js';
import { idOf, isProjection, isTopLevel, parentOf, refOf } from '../model/entity-tree.js';
import type { ChangeID, ChangeRecord, Payload } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import type { Write } from '../publish/write.js';
import { applyChanges } from '../store/entities/apply.js';
import type { Queryable } from '../store/database/database.js';
import { readEntities } from '../store/entities/details.js';
import { hasArrived, keepFoundRecord } from '../store/journal/gaps.js';
import { writeCorrection } from '../store/journal/journal.js';
import { readDescendantKeys, readStewardships, type Stewardships } from '../store/entities/stewardship.js';
import { writeNullRecord } from '../wire/replication/records.js';
import { changedBy, changesFor } from './custody.js';
import { handOver, handoverIn, transferIn } from './handover.js';
import type { Journal } from './journal.js';
import { readLaterRecords, readRecordsNaming, sideId, type LaterRecord } from './later-records.js';
import { undoMoves } from './moves.js';
import { Restatement } from './restatement.js';

export interface Received extends ChangeRecord {
  text: string;
}

type PayloadOf<T extends Payload['type']> = Extract<Payload, { type: T }>;

/** With all that they hold now. A key of a child is given as both kinds, of which one names nothing. */
async function withChildren(db: Queryable, refs: EntityRef[]): Promise<EntityRef[]> {
  const keys = [...(await readDescendantKeys(db, refs)).values()].flat();
  return [...refs, ...keys.flatMap((key) => (['service', 'binding'] as const).map((kind) => ({ kind, key })))];
}

/** With the services and businesses that hold them now. */
async function withAncestors(db: Queryable, refs: EntityRef[]): Promise<EntityRef[]> {
  const stewardships = await readStewardships(db, refs);
  const parents = refs.flatMap((ref): EntityRef[] => {
    const key = stewardships.of(ref)?.parentKey;
    return key ? [{ kind: ref.kind === 'binding' ? 'service' : 'business', key }] : [];
  });
  return parents.length === 0 ? refs : [...refs, ...(await withAncestors(db, parents))];
}

async function readChildren(db: Queryable, refs: EntityRef[]): Promise<Entity[]> {
  const keysOf = (kind: string): string[] => [
    ...new Set(refs.filter((ref) => ref.kind === kind).map(({ key }) => key)),
  ];
  const children: Entity[] = [];
  for await (const value of readEntities(db, 'service', keysOf('service'))) children.push({ kind: 'service', value });
  for await (const value of readEntities(db, 'binding', keysOf('binding'))) children.push({ kind: 'binding', value });
  return children;
}

/** One found record, beside the later ones. */
class Reclaiming {
  private readonly db: Queryable;
  private readonly decided: Set<string>;

  constructor(
    private readonly write: Write,
    private readonly journal: Journal,
    private readonly topology: Topology,
    private readonly restatement: Restatement,
    private readonly stewardships: Stewardships,
    private readonly later: LaterRecord[],
  ) {
    this.db = write.db;
    this.decided = new Set(later.flatMap(({ decided }) => decided));
  }

  async take({ changeID, payload }: ChangeRecord): Promise<void> {
    switch (payload.type) {
      case 'newData':
        return this.takeEntity(payload, refOf(payload.entity));
      case 'delete':
        return this.takeEntity(payload, payload.entity);
      case 'hide':
        return this.takeEntity(payload, { kind: 'tModel', key: payload.tModelKey });
      case 'assert':
      case 'retract':
        return this.takeSides(payload);
      case 'transfer':
        return this.takeTransfer(changeID, payload);
      case 'correction':
        return this.correct(payload);
      case 'null':
        if (changedBy(payload).some((ref) => this.decided.has(idOf(ref)))) return;
        return this.apply(payload);
      case 'acknowledgement':
        return;
    }
  }

  private isGivenAway(ref: EntityRef): boolean {
    return this.stewardships.of(ref)?.owner === null;
  }

  private async apply(payload: Payload): Promise<void> {
    const { db, topology, stewardships } = this;
    await applyChanges(db, await changesFor({ db, topology, origin: topology.self, stewardships }, payload));
  }

  private async correct(correction: PayloadOf<'correction'>): Promise<void> {
    const { changeID, record } = correction;
    if (!(await keepFoundRecord(this.db, changeID, record))) await writeCorrection(this.db, changeID, record);
    await this.journal.originate(correction, true);
  }

  /** A node that has the found record would refuse this later one, and its stream would stop. */
  private async withdraw(later: LaterRecord): Promise<void> {
    if (!later.served) return;
    later.served = false;
    const changeID = { nodeID: this.topology.self.nodeID, originatingUSN: later.usn };
    const record = writeNullRecord(this.topology.format, changeID);
    await this.correct({ type: 'correction', changeID, record });
    if (later.sides) this.restatement.addAssertion(later.sides);
    else await this.restatement.addWithdrawn(later.touched);
  }

  /** The later records that pass a test against these entities, all that they hold, and what was saved into that. */
  private async laterAbout(refs: EntityRef[], named: (later: LaterRecord) => EntityRef[]): Promise<LaterRecord[]> {
    const inside = new Set((await withChildren(this.db, refs)).map(idOf));
    const parents = new Set<string>();
    return this.later.filter((later) => {
      const orphaned = later.parent !== undefined && parents.has(idOf(later.parent));
      if (!orphaned && !named(later).some((ref) => inside.has(idOf(ref)))) return false;
      for (const ref of later.touched) if (ref.kind === 'business' && !later.parent) parents.add(idOf(ref));
      for (const ref of later.touched) if (ref.kind === 'service') inside.add(idOf(ref));
      return true;
    });
  }

  private async takeSides(payload: PayloadOf<'assert' | 'retract'>): Promise<void> {
    const stands = (side: 'fromSide' | 'toSide', key: string): boolean =>
      payload[side] &&
      !this.decided.has(sideId(payload, side)) &&
      Boolean(this.stewardships.of({ kind: 'business', key })?.owner);
    const { fromKey, toKey } = payload.assertion;
    await this.apply({ ...payload, fromSide: stands('fromSide', fromKey), toSide: stands('toSide', toKey) });
    this.restatement.addAssertion(payload);
  }

  /** A transfer always stands, since the new custodian may have acted on it. */
  private async takeTransfer(changeID: ChangeID, payload: PayloadOf<'transfer'>): Promise<void> {
    const entities = payload.entities.filter((ref) => !this.isGivenAway(ref));
    if (entities.length === 0) return;
    const touched = this.later.flatMap((later) => later.touched);
    const along = await undoMoves(this.db, this.restatement, changeID, entities, touched);
    this.restatement.leaveOut([...entities, ...along]);
    const overruled = await this.laterAbout([...entities, ...along], (later) =>
      later.isTransfer ? [] : later.touched,
    );
    const lost = overruled
      .filter(({ decided, served }) => served && decided.length > 0)
      .map(({ usn }) => usn.toString());
    if (lost.length > 0) {
      this.write.view.log.error(
        { usns: lost, keys: entities.map(({ key }) => key) },
        `These had been transferred to ${payload.operator}, so the later changes to them here do not stand.`,
      );
    }
    for (const later of overruled) await this.withdraw(later);
    // An overruled delete took assertions along, which the nodes that skip it keep.
    const deleted = overruled.flatMap((later) => (later.isDelete ? later.touched.filter(isTopLevel) : []));
    for await (const past of readRecordsNaming(this.db, changeID.nodeID, deleted)) {
      if (past.payload.type === 'assert') this.restatement.addAssertion(past.payload);
    }
    await handOver(this.db, this.journal, this.restatement, changeID, { ...payload, entities });
    await this.apply({ ...payload, entities });
  }

  private withoutGivenAway(entity: Entity): Entity {
    const trimmed = (service: BusinessService): BusinessService => ({
      ...service,
      bindingTemplates: service.bindingTemplates.filter(
        ({ bindingKey: key }) => !this.isGivenAway({ kind: 'binding', key }),
      ),
    });
    const { kind, value } = entity;
    if (kind !== 'business') return kind === 'service' ? { kind, value: trimmed(value) } : entity;
    const businessServices = value.businessServices
      .filter(
        (service) => isProjection(service, value) || !this.isGivenAway({ kind: 'service', key: service.serviceKey }),
      )
      .map(trimmed);
    return { kind, value: { ...value, businessServices } };
  }

  private async takeEntity(payload: PayloadOf<'newData' | 'delete' | 'hide'>, subject: EntityRef): Promise<void> {
    const { db, decided, restatement } = this;
    const refs = changedBy(payload);
    const parent = payload.type === 'newData' ? parentOf(payload.entity) : undefined;
    await restatement.add(payload);
    const replaced = refs.filter((ref) => !parent || idOf(ref) !== idOf(parent));
    for (const later of await this.laterAbout(replaced, ({ parent }) => (parent ? [parent] : []))) {
      await this.withdraw(later);
    }
    // Its new custodian has the last word.
    if (this.isGivenAway(parent ?? subject) || this.isGivenAway(subject)) return;

    const above = await withAncestors(db, [parent ?? subject]);
    if ([subject, ...above].some((ref) => decided.has(idOf(ref))) || (parent && !this.stewardships.of(parent))) return;
    // Services and bindings that were saved or deleted later stay as they are, and so does what they need.
    const kept = (await withChildren(db, replaced)).filter((ref) => decided.has(idOf(ref)));
    const children = await readChildren(db, kept);
    if (payload.type === 'delete' && children.length > 0) return;
    const holders = await readChildren(
      db,
      children.flatMap((child) => parentOf(child) ?? []),
    );
    await this.apply(
      payload.type === 'newData' ? { ...payload, entity: this.withoutGivenAway(payload.entity) } : payload,
    );
    const present = await readStewardships(db, holders.map(refOf));
    const remaining = new Set(children.map((child) => idOf(refOf(child))));
    await applyChanges(db, [
      ...kept.filter((ref) => !remaining.has(idOf(ref))).map((entity): Change => ({ type: 'delete', entity })),
      ...[...holders.filter((holder) => !present.of(refOf(holder))), ...children].map((entity): Change => ({
        type: 'newData',
        entity,
        owner: null,
      })),
      ...(decided.has(`hidden ${subject.key}`) ? [{ type: 'hide' as const, tModelKey: subject.key }] : []),
    ]);
  }
}

/** The records are in the order of their USNs. */
export async function reclaim(write: Write, journal: Journal, topology: Topology, records: Received[]): Promise<void> {
  const { db } = write;
  let found = 0;
  const refs = records.flatMap(({ payload }) => changedBy(payload));
  // What a transfer took along may be anywhere by now.
  const transfers = records.some(({ payload }) => transferIn(payload));
  const related = transfers ? undefined : await withAncestors(db, await withChildren(db, refs));
  await journal.flush();
  const later = await readLaterRecords(db, topology.self.nodeID, records[0]?.changeID.originatingUSN ?? 0n, related);
  const restatement = new Restatement(db);
  for (const record of records) {
    const { acknowledgementRequested, changeID, payload, text } = record;
    if (!(await keepFoundRecord(db, changeID, text))) continue;
    found++;
    const behind = later.filter(({ usn }) => usn > changeID.originatingUSN);
    // After a second loss, a handover stands in for its transfer.
    const handover = handoverIn(payload);
    if (handover[0] && (await hasArrived(db, handover[0].changeID))) continue;
    for (const part of handover.length > 0 ? handover : [record]) {
      const stewardships = await readStewardships(db, changedBy(part.payload));
      await new Reclaiming(write, journal, topology, restatement, stewardships, behind).take(part);
    }
    // A node that missed it waits at its acknowledgements.
    if (acknowledgementRequested) await journal.originate({ type: 'correction', changeID, record: text }, true);
  }
  if (found === 0) return;
  await restatement.journal(journal);
  write.audit(refs.map(({ key }) => key));
  write.view.log.warn({ records: found }, 'Lost change records of this node turned up, and were journalled anew.');
}
