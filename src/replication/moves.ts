/**
 * A lost transfer gave a business away with the services and bindings that it held then. Any that this node has moved
 * in or out since would be claimed by two nodes, so those moves are undone.
 */
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import type { ChangeID } from '../model/replication.js';
import type { Queryable } from '../store/database/database.js';
import { applyChanges } from '../store/entities/apply.js';
import { businessesHolding } from '../store/entities/copies.js';
import { readEntities } from '../store/entities/details.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { readRecordsNaming } from './later-records.js';
import type { Restatement } from './restatement.js';

interface History {
  ref: EntityRef;
  /** Its parent at the transfer. */
  then?: EntityRef;
  /** Its parents since, the latest first. */
  since: EntityRef[];
}

/** Where this node's records put these services and bindings. */
async function readHistories(db: Queryable, transfer: ChangeID, refs: EntityRef[]): Promise<History[]> {
  const histories = new Map(refs.map((ref): [string, History] => [idOf(ref), { ref, since: [] }]));
  for await (const { usn, payload } of readRecordsNaming(db, transfer.nodeID, refs)) {
    for (const entity of payload.type === 'newData' ? withDescendants(payload.entity) : []) {
      const [history, parent] = [histories.get(idOf(refOf(entity))), parentOf(entity)];
      if (!history || !parent) continue;
      if (usn < transfer.originatingUSN) history.then = parent;
      else history.since = [parent, ...history.since.filter(({ key }) => key !== parent.key)];
    }
  }
  return [...histories.values()];
}

async function moveInto(db: Queryable, { kind, key }: EntityRef, parent: EntityRef): Promise<void> {
  const moved: Entity[] = [];
  for await (const service of readEntities(db, 'service', kind === 'service' ? [key] : [])) {
    moved.push({ kind: 'service', value: { ...service, businessKey: parent.key } });
  }
  for await (const binding of readEntities(db, 'binding', kind === 'binding' ? [key] : [])) {
    moved.push({ kind: 'binding', value: { ...binding, serviceKey: parent.key } });
  }
  for (const entity of moved) await applyChanges(db, [{ type: 'newData', entity, owner: null }]);
}

/** Returns those of the services and bindings in `touched` that went along with the businesses. */
export async function undoMoves(
  db: Queryable,
  restatement: Restatement,
  transfer: ChangeID,
  businesses: EntityRef[],
  touched: EntityRef[],
): Promise<EntityRef[]> {
  const ofKind = (kind: string, refs: EntityRef[]): EntityRef[] => refs.filter((ref) => ref.kind === kind);
  const bindings = await readHistories(db, transfer, ofKind('binding', touched));
  const parents = bindings.flatMap(({ then }) => then ?? []);
  const services = await readHistories(db, transfer, ofKind('service', [...touched, ...parents]));
  const given = new Set(businesses.map(idOf));
  const isInside = async (ref: EntityRef): Promise<boolean> =>
    (ref.kind === 'business' ? [ref.key] : await businessesHolding(db, [ref])).some((key) =>
      given.has(idOf({ kind: 'business', key })),
    );

  const along: EntityRef[] = [];
  for (const { ref, then, since } of [...services, ...bindings]) {
    const went = then !== undefined && given.has(idOf(then));
    if (went) {
      given.add(idOf(ref));
      along.push(ref);
    }
    const homes = went ? [then] : [...since, ...(then ? [then] : [])].filter((parent) => !given.has(idOf(parent)));
    if (homes.length === 0 || went === (await isInside(ref))) continue;
    const stewardships = await readStewardships(db, [ref, ...homes]);
    if (!stewardships.of(ref)?.owner) continue;
    await restatement.addEntities([ref]);
    const home = homes.find((parent) => stewardships.of(parent)?.owner);
    await (home ? moveInto(db, ref, home) : applyChanges(db, [{ type: 'delete', entity: ref }]));
    await restatement.addEntities([ref]);
  }
  return along;
}
