/** Takes in a peer's records. A record's changes, its journal row and so its mark commit together. */
import type { AuditEntry } from '../model/audit.js';
import type { Change } from '../model/changes.js';
import { keyOf } from '../model/entity-tree.js';
import { badRequest, UddiError } from '../model/errors.js';
import { nodeKey, type ChangeID, type Operator } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import { writing, type Write } from '../publish/write.js';
import type { Registry } from '../context/registry.js';
import type { Queryable } from '../store/database/database.js';
import { applyChanges } from '../store/entities/apply.js';
import { hasArrived, keepFoundRecord } from '../store/journal/gaps.js';
import { isJournalled, raiseCounter, readMarks, writeCorrection } from '../store/journal/journal.js';
import { WHOLE_REGISTRY, type Lock } from '../store/database/locks.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { readRecord } from '../wire/replication/records.js';
import { changeIdIn, textOf, type RecordXml } from '../wire/replication/supplemented.js';
import { BadRecord, DUPLICATE, OUT_OF_ORDER, OVERTAKING, UNKNOWN_ORIGIN } from './bad-record.js';
import { changedBy, changesFor } from './custody.js';
import { deletedBusinesses, followUp } from './follow-up.js';
import { handoverIn, takeHandover } from './handover.js';
import { journalOf } from './journal.js';
import { reclaim, type Received } from './reclaim.js';
import { journallingTopologyOf, topologyOf } from '../context/topology.js';

/** Local publishers cannot touch what a peer holds. The assertions lock also lets in one batch at a time. */
const BESIDE_PUBLISHERS: Lock[] = [{ on: 'registry', shared: true }, { on: 'assertions' }];

interface Arrival extends Received {
  /** It is one of this node's own, from below its mark. */
  late: boolean;
}

function idText({ nodeID, originatingUSN }: ChangeID): string {
  return `${nodeKey(nodeID)} ${originatingUSN.toString()}`;
}

/**
 * A node acknowledges a transfer before it acts on it. If this node's mark has passed over that transfer, because its
 * originator lost it, all that follows must wait until the originator has sent it again. This node's own
 * records wait likewise, since a peer can return them without the others.
 */
async function requireArrived(db: Queryable, topology: Topology, changeID: ChangeID): Promise<void> {
  const origin = topology.withID(changeID.nodeID);
  if (!origin || origin.status === 'resigned' || (await hasArrived(db, changeID))) return;
  if (await isJournalled(db, changeID)) return;
  const record = `${changeID.originatingUSN.toString()} of ${origin.custodyName}`;
  throw badRequest(`It acknowledges the record ${record}, which has yet to arrive here.`, {
    messageNumber: OVERTAKING,
  });
}

/** Leaves out the duplicates. */
async function newAmong({ db, view }: Write, topology: Topology, records: Received[]): Promise<Arrival[]> {
  const { self } = topology;
  const marks = await readMarks(db);
  const fresh = new Map<string, Arrival>();
  const corrected = new Set<string>();
  let reclaiming = false;
  for (const record of records) {
    const { nodeID } = record.changeID;
    const id = idText(record.changeID);
    const own = nodeKey(nodeID) === nodeKey(self.nodeID);
    // Reclaiming journals new records, so it lifts the mark past all the lost ones that follow.
    if (!marks.covers(record.changeID) && !(own && reclaiming)) {
      marks.set(record.changeID);
      fresh.set(id, { ...record, late: false });
    } else if (fresh.has(id) || (await isJournalled(db, record.changeID))) {
      view.log.warn({ messageNumber: DUPLICATE, changeID: id }, 'A duplicate change record was skipped.');
    } else if (own) {
      reclaiming = true;
      fresh.set(id, { ...record, late: true });
    } else {
      const reason = `It is out of order: the mark of its node is ${marks.of(nodeID).toString()} already.`;
      throw badRequest(reason, { messageNumber: OUT_OF_ORDER });
    }
    const { payload } = record;
    if (payload.type === 'correction') corrected.add(idText(payload.changeID));
    if (payload.type === 'acknowledgement' && fresh.has(id)) {
      const acknowledged = idText(payload.changeID);
      const due = own || marks.covers(payload.changeID);
      if (due && !fresh.has(acknowledged) && !corrected.has(acknowledged)) {
        await requireArrived(db, topology, payload.changeID);
      }
    }
  }
  return [...fresh.values()];
}

/**
 * Within a run, no record changes who holds anything, so that is read once for all of them. Nor does a business come
 * back in the run that deletes it.
 */
function runsOf({ self }: Topology, records: Arrival[]): Arrival[][] {
  const runs: Arrival[][] = [];
  const deleted = new Set<string>();
  let previous: Arrival | undefined;
  for (const record of records) {
    const { payload, changeID, late } = record;
    const own = nodeKey(changeID.nodeID) === nodeKey(self.nodeID);
    const parts =
      previous?.payload.type === 'transfer' ||
      [previous?.payload ?? payload, payload].some((one) => handoverIn(one).length > 0) ||
      (own && previous?.payload.type === 'null');
    const returns = payload.type === 'newData' && deleted.has(keyOf(payload.entity));
    if (previous?.changeID.nodeID !== changeID.nodeID || previous.late !== late || (!late && (parts || returns))) {
      runs.push([]);
    }
    for (const key of deletedBusinesses(record)) deleted.add(key);
    runs.at(-1)?.push(record);
    previous = record;
  }
  return runs;
}

async function applyRun(write: Write, topology: Topology, run: Received[]): Promise<void> {
  const [db, journal] = [write.db, journalOf(write)];
  const refs = run.flatMap(({ payload }) => changedBy(payload));
  const stewardships = await readStewardships(db, refs);
  const changes: Change[] = [];
  for (const { changeID, payload, text } of run) {
    const origin = topology.withID(changeID.nodeID);
    if (!origin) throw badRequest('Its node is not in the configuration.', { messageNumber: UNKNOWN_ORIGIN });
    const [judging, handover] = [{ db, topology, origin, stewardships }, handoverIn(payload)];
    // What these two do depends on the records before them.
    if (payload.type === 'correction' || handover.length > 0) await journal?.flush();
    if (handover.length > 0) await takeHandover(judging, handover);
    else changes.push(...(await changesFor(judging, payload)));
    if (origin === topology.self) await raiseCounter(db, changeID.originatingUSN);
    await journal?.relay({ nodeID: changeID.nodeID, usn: changeID.originatingUSN, text });
    if (payload.type === 'correction' && !(await keepFoundRecord(db, payload.changeID, payload.record))) {
      await writeCorrection(db, payload.changeID, payload.record);
    }
  }
  await applyChanges(db, changes);
  write.audit(refs.map(({ key }) => key));
}

/** What the audit trail says of a batch. */
export function entryOf({ custodyName, url }: Operator): Pick<AuditEntry, 'user' | 'address' | 'requestId' | 'action'> {
  return { user: custodyName, address: new URL(url).hostname, requestId: '', action: 'replicate' };
}

function commit(registry: Registry, peer: Operator, records: Received[]): Promise<void> {
  const known = topologyOf(registry.node);
  const own = records.some(({ changeID }) => known.withID(changeID.nodeID) === known.self);
  return writing(registry, [entryOf(peer)], own ? WHOLE_REGISTRY : BESIDE_PUBLISHERS, async (write) => {
    const topology = journallingTopologyOf(registry.node);
    const journal = journalOf(write);
    if (!journal) return;
    const fresh = await newAmong(write, topology, records);
    for (const run of runsOf(topology, fresh)) {
      if (run[0]?.late) await journal.despiteRecovery(() => reclaim(write, journal, topology, run));
      else await applyRun(write, topology, run);
      if (!own) await followUp(write, topology, run);
    }
    // Any sooner, and a new record would lift this node's mark past those that are coming back.
    if (own) await followUp(write, topology, fresh);
  });
}

/** If the batch fails, its records go in one by one, which keeps those before the bad one and singles that out. */
async function commitUntilBad(registry: Registry, peer: Operator, records: Received[]): Promise<void> {
  try {
    if (records.length > 0) await commit(registry, peer, records);
  } catch (error) {
    if (error instanceof UddiError && error.details.serverFault) throw error;
    const topology = journallingTopologyOf(registry.node);
    if (records.length === 1) throw new BadRecord(topology, records[0]?.changeID, error);
    for (const record of records) await commitUntilBad(registry, peer, [record]);
  }
}

/** Throws at the first bad record. */
export async function receiveRecords(registry: Registry, peer: Operator, elements: RecordXml[]): Promise<void> {
  const { format, operators } = topologyOf(registry.node).configuration;
  const records: Received[] = [];
  for (const xml of elements) {
    try {
      records.push({ ...readRecord(format, xml, operators), text: textOf(xml) });
    } catch (error) {
      const changeID = changeIdIn(xml);
      // A damaged copy of a record that is here already does no harm.
      if (changeID && (await isJournalled(registry.db, changeID))) continue;
      await commitUntilBad(registry, peer, records);
      throw new BadRecord(topologyOf(registry.node), changeID, error);
    }
  }
  return commitUntilBad(registry, peer, records);
}
