/** Looking at a change record, and repairing one. */
import { keyOf, refOf } from '../../model/entity-tree.js';
import { badRequest, UddiError } from '../../model/errors.js';
import type { Actor } from '../../context/registry.js';
import { changedBy, changesFor, type Judging } from '../../replication/custody.js';
import { journalOf } from '../../replication/journal.js';
import { journallingTopologyOf } from '../../context/topology.js';
import { isJournalled, readLastLocalUsn, readRecordsFrom, writeCorrection } from '../../store/journal/journal.js';
import { readStewardships, Stewardships } from '../../store/entities/stewardship.js';
import type { Correction } from '../../wire/admin/replication.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { parseRecord } from '../../wire/replication/records.js';
import { partsOf } from '../../wire/replication/supplemented.js';
import { parseXml, writeXml } from '../../wire/xml.js';
import { administer, done } from '../administer.js';
import { CORRECTION_ROOTS, NEW_DATA_ROOTS } from './correction-files.js';
import { readFile } from './files.js';

/** Without its supplement, which a mended record would no longer fit. */
export async function getChangeRecord({ registry }: Actor, { localUSN }: { localUSN: bigint }): Promise<string> {
  const [record] = await readRecordsFrom(registry.db, localUSN, 1);
  if (record?.localUSN === localUSN) return writeXml(parseXml(partsOf(record.text)[1]), '  ');
  const last = await readLastLocalUsn(registry.db);
  const nearest = record ? `The next is ${record.localUSN.toString()}` : `The last is ${last.toString()}`;
  throw badRequest(`No change record has the local USN ${localUSN.toString()}. ${nearest}.`);
}

/** A node that joins later reads the mended record in its old place, so only what does not depend on today's data is checked. */
async function checkMended(judging: Omit<Judging, 'stewardships'>, record: string): Promise<void> {
  const { payload } = parseRecord(record, judging.topology.configuration.operators);
  await changesFor({ ...judging, stewardships: new Stewardships([]) }, payload).catch((error: unknown) => {
    throw error instanceof UddiError ? badRequest(`Peers would refuse the mended record. ${error.message}`) : error;
  });
}

/** Originates the correction, and then a record with the entity's current state, which this node applies too. */
export function correctChangeRecord(actor: Actor, files: Correction): Promise<Done> {
  return administer(actor, { name: 'correct_changeRecord' }, async (write) => {
    const { db } = write;
    const topology = journallingTopologyOf(actor.registry.node);
    const correction = readFile('correction', files.correction, CORRECTION_ROOTS[topology.format]);
    const current = readFile('new data', files.newData, NEW_DATA_ROOTS[topology.format]);
    const { changeID } = correction;
    const usn = changeID.originatingUSN.toString();
    if (topology.withID(changeID.nodeID) !== topology.self) {
      throw badRequest(`Only its originator corrects a record, and that is the node ${changeID.nodeID}.`);
    }
    if (!(await isJournalled(db, changeID))) {
      throw badRequest(`This node has originated no record with the USN ${usn}.`);
    }
    if (['transfer', 'correction'].includes(current.type)) {
      throw badRequest(`The new data may not be a ${current.type}.`);
    }

    const judging = { db, topology, origin: topology.self };
    await checkMended(judging, correction.record);
    const stewardships = await readStewardships(db, changedBy(current));
    const changes = await changesFor({ ...judging, stewardships }, current);
    if (current.type === 'newData' && stewardships.of(refOf(current.entity))?.hidden) {
      changes.push({ type: 'hide', tModelKey: keyOf(current.entity) });
    }
    await writeCorrection(db, changeID, correction.record);
    await journalOf(write)?.originate(correction);
    await write.apply(changes);
    return done(`The change record ${usn} is corrected.`);
  });
}
