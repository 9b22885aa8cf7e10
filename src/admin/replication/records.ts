/** Looking at a change record, and repairing one. */
import type { Entity } from '../../model/entities.js';
import { badRequest } from '../../model/errors.js';
import type { Payload } from '../../model/replication.js';
import type { Actor } from '../../registry.js';
import { changedBy, changesFor } from '../../replication/custody.js';
import { journallingTopologyOf } from '../../replication/topology.js';
import { isJournalled, readLastLocalUsn, readRecordsFrom, writeCorrection } from '../../store/journal.js';
import { readStewardships } from '../../store/stewardship.js';
import type { Correction } from '../../wire/admin/replication.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import {
  changeRecord,
  changeRecordCorrection,
  changeRecordNewData,
  correctedRecord,
} from '../../wire/replication/records.js';
import * as v2 from '../../wire/v2/structures.js';
import { writeXml } from '../../wire/xml-writer.js';
import { parseXml } from '../../wire/xml.js';
import { administer, done } from '../administer.js';
import { readFile, rootOf, type Root } from './files.js';

export async function getChangeRecord({ registry }: Actor, { localUSN }: { localUSN: bigint }): Promise<string> {
  const [record] = await readRecordsFrom(registry.db, localUSN, 1);
  if (record?.localUSN === localUSN) return writeXml(parseXml(record.text), '  ');
  const last = await readLastLocalUsn(registry.db);
  const nearest = record ? `The next is ${record.localUSN.toString()}` : `The last is ${last.toString()}`;
  throw badRequest(`No change record has the local USN ${localUSN.toString()}. ${nearest}.`);
}

/** The record as it should have been: alone, inside its correction, or inside the whole record of that. */
const CORRECTION_ROOTS: Root<Extract<Payload, { type: 'correction' }>>[] = [
  changeRecordCorrection,
  {
    ...correctedRecord,
    read(xml, rules) {
      const { payload } = changeRecord.read(xml, rules);
      return payload.type === 'correction' ? payload : correctedRecord.read(xml, rules);
    },
  },
];

const newData = (entity: Entity): Payload => ({ type: 'newData', entity });

const NEW_DATA_ROOTS: Root<Payload>[] = [
  changeRecordNewData,
  rootOf(changeRecord, ({ payload }) => payload),
  rootOf(v2.businessEntity, (value) => newData({ kind: 'business', value })),
  rootOf(v2.businessService, (value) => newData({ kind: 'service', value })),
  rootOf(v2.bindingTemplate, (value) => newData({ kind: 'binding', value })),
  rootOf(v2.tModel, (value) => newData({ kind: 'tModel', value })),
];

/** Originates the correction, and then a record with the entity's current state, which this node applies too. */
export function correctChangeRecord(actor: Actor, files: Correction): Promise<Done> {
  return administer(actor, { name: 'correct_changeRecord' }, async (write) => {
    const { db, journal } = write;
    const topology = journallingTopologyOf(actor.registry.node);
    const correction = readFile('correction', files.correction, CORRECTION_ROOTS);
    const current = readFile('new data', files.newData, NEW_DATA_ROOTS);
    const { changeID } = correction;
    const usn = changeID.originatingUSN.toString();
    if (topology.withID(changeID.nodeID) !== topology.self) {
      throw badRequest(`Only its originator corrects a record, and that is the node ${changeID.nodeID}.`);
    }
    if (!(await isJournalled(db, changeID)))
      throw badRequest(`This node has originated no record with the USN ${usn}.`);
    if (['transfer', 'correction'].includes(current.type))
      throw badRequest(`The new data may not be a ${current.type}.`);

    const stewardships = await readStewardships(db, changedBy(current));
    const changes = await changesFor({ db, topology, origin: topology.self, stewardships }, current);
    await writeCorrection(db, changeID, correction.record);
    await journal?.originate(correction);
    await write.apply(changes);
    return done(`The change record ${usn} is corrected.`);
  });
}
