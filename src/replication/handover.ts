/**
 * A lost transfer cannot be restated like other records: the nodes that have it would refuse anything more about the
 * entity from its old custodian. So it travels inside a changeRecordNull, with the entity as it stood, and only the
 * nodes that missed it act on that. The new custodian may be one of them.
 */
import type { Change } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { badRequest } from '../model/errors.js';
import { nodeKey, type ChangeID, type ChangeRecord, type Payload } from '../model/replication.js';
import { applyChanges } from '../store/entities/apply.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { hasArrived, readTransfersSince } from '../store/journal/gaps.js';
import { parseRecord } from '../wire/replication/records.js';
import { changedBy, changesFor, custodianOf, isForeign, type Judging, type TransferPayload } from './custody.js';
import { asStored, type Journal } from './journal.js';
import type { Restatement } from './restatement.js';

/** The records that a payload hands over, if any. */
export function handoverIn(payload: Payload): ChangeRecord[] {
  return (payload.type === 'null' ? payload.handover : undefined) ?? [];
}

/** The transfer that a payload makes, or hands over. */
export function transferIn(payload: Payload): TransferPayload | undefined {
  const last = handoverIn(payload).at(-1)?.payload ?? payload;
  return last.type === 'transfer' ? last : undefined;
}

/** One record for each entity, so that a record is little larger than its entity. */
export async function handOver(
  db: Queryable,
  journal: Journal,
  restatement: Restatement,
  changeID: ChangeID,
  transfer: TransferPayload,
): Promise<void> {
  for (const entity of transfer.entities) {
    const payloads: Payload[] = [];
    for await (const payload of asStored(db, [entity])) {
      if (payload.type === 'newData') Object.assign(payload.entity.value, { operator: transfer.oldOperator });
      payloads.push(payload);
    }
    await restatement.addAssertionsOf(entity);
    payloads.push(...(await restatement.sidesOf(entity.kind === 'business' ? [entity] : [])));
    payloads.push({ ...transfer, entities: [entity] });
    const handover = payloads.map((payload) => ({ acknowledgementRequested: false, changeID, payload }));
    await journal.originate({ type: 'null', handover }, true);
  }
}

async function hasReturned({ db, origin, topology }: Judging, since: ChangeID, entity: EntityRef): Promise<boolean> {
  let returned = false;
  for await (const text of readTransfersSince(db, since, entity.key)) {
    const transfer = transferIn(parseRecord(text, topology.configuration.operators).payload);
    returned ||= transfer?.operator === origin.custodyName && transfer.entities.map(idOf).includes(idOf(entity));
  }
  return returned;
}

/**
 * This node has the transfer, and refused what the old custodian said in ignorance of it, unless the entity had been
 * deleted or given back by then. A deleted one goes again. One that was given back will be journalled whole, but only
 * with the sides that it has, so any others go now.
 */
async function undoing(judging: Judging, records: ChangeRecord[], id: ChangeID, entity: EntityRef): Promise<Change[]> {
  if (isForeign(judging, [entity])) return [];
  if (custodianOf(judging, entity) && !(await hasReturned(judging, id, entity))) return [{ type: 'delete', entity }];
  return records.flatMap(({ payload }): Change[] =>
    (payload.type === 'assert' || payload.type === 'retract') && !isForeign(judging, changedBy(payload))
      ? [{ ...payload, type: 'retract' }]
      : [],
  );
}

/** All earlier records have been applied and journalled. */
export async function takeHandover(judging: Judging, records: ChangeRecord[]): Promise<void> {
  const { db, origin } = judging;
  const last = records.at(-1);
  const [entity] = last?.payload.type === 'transfer' ? last.payload.entities : [];
  if (!last || !entity || nodeKey(last.changeID.nodeID) !== nodeKey(origin.nodeID)) {
    throw badRequest('Its handover does not end in a transfer by its originator.');
  }
  if (await hasArrived(db, last.changeID)) {
    return applyChanges(db, await undoing(judging, records, last.changeID, entity));
  }
  for (const { payload } of records) {
    const refs = changedBy(payload);
    const now = { ...judging, stewardships: await readStewardships(db, refs) };
    if (!isForeign(now, refs)) await applyChanges(db, await changesFor(now, payload));
  }
}
