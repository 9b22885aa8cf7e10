/** What this node did, after it lost some records, to the entities that those are about. */
import { assertionId, type SidedAssertion } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import { idOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import type { Payload } from '../model/replication.js';
import { toV2Key } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readOwnRecords } from '../store/journal/gaps.js';
import { parseRecord } from '../wire/replication/records.js';
import { changedBy } from './custody.js';

const UUID = /[0-9A-F]{8}(?:-[0-9A-F]{4}){3}-[0-9A-F]{12}/g;
const V3_KEY = /(?<=[">])uddi:[^"<]+/g;

export interface LaterRecord {
  usn: bigint;
  /** All that it needs custody of. */
  touched: EntityRef[];
  /** The ids of the entities, or the sides of an assertion, that it decides. */
  decided: string[];
  /** The parent of the lone service or binding that it saves. */
  parent?: EntityRef;
  sides?: SidedAssertion;
  isTransfer: boolean;
  isDelete: boolean;
  /** Peers get it as it was written. */
  served: boolean;
}

export function sideId({ assertion }: SidedAssertion, side: 'fromSide' | 'toSide'): string {
  return `${side} ${assertionId(assertion)}`;
}

function decidedBy(payload: Payload): string[] {
  switch (payload.type) {
    case 'newData':
      return withDescendants(payload.entity).map((entity) => idOf(refOf(entity)));
    case 'delete':
      return [idOf(payload.entity)];
    case 'assert':
    case 'retract':
      return (['fromSide', 'toSide'] as const).filter((side) => payload[side]).map((side) => sideId(payload, side));
    default:
      return [];
  }
}

function payloadOf(text: string): Payload {
  try {
    return parseRecord(text).payload;
  } catch {
    // No peer has applied it either.
    return { type: 'null' };
  }
}

/** All of this node's records that mention any of the entities. It reads the whole journal, so it is for rare cases. */
export async function* readRecordsNaming(
  db: Queryable,
  nodeID: string,
  refs: EntityRef[],
): AsyncGenerator<{ usn: bigint; payload: Payload }> {
  if (refs.length === 0) return;
  const keys = new Set(refs.map(({ key }) => key));
  for await (const { usn, text } of readOwnRecords(db, nodeID, 0n)) {
    const named = (text.match(V3_KEY) ?? []).map((key) =>
      toV2Key('business', key.replaceAll('&amp;', '&').replaceAll('&apos;', "'")),
    );
    const mentioned = [...(text.toUpperCase().match(UUID) ?? []), ...named];
    if (mentioned.some((key) => keys.has(key))) yield { usn: BigInt(usn), payload: payloadOf(text) };
  }
}

/** The records behind a USN that touch any of the entities, or what was later saved into those. Without `refs`, any. */
export async function readLaterRecords(
  db: Queryable,
  nodeID: string,
  after: bigint,
  refs?: EntityRef[],
): Promise<LaterRecord[]> {
  const relevant = new Set(refs?.map(idOf));
  const found: LaterRecord[] = [];
  for await (const { usn, text, restated, served } of readOwnRecords(db, nodeID, after)) {
    const payload = payloadOf(text);
    const touched = payload.type === 'null' ? [] : changedBy(payload);
    if (!touched.some((ref) => !refs || relevant.has(idOf(ref)))) continue;
    for (const ref of touched) relevant.add(idOf(ref));
    found.push({
      usn: BigInt(usn),
      touched,
      decided: restated ? [] : payload.type === 'hide' ? [`hidden ${payload.tModelKey}`] : decidedBy(payload),
      parent: payload.type === 'newData' ? parentOf(payload.entity) : undefined,
      sides: payload.type === 'assert' || payload.type === 'retract' ? payload : undefined,
      isTransfer: payload.type === 'transfer',
      isDelete: payload.type === 'delete',
      served,
    });
  }
  return found;
}
