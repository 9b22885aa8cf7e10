/** A change record in either version. */
import { badRequest } from '../../model/errors.js';
import type { ChangeID, ChangeRecord, Format, Operator } from '../../model/replication.js';
import { parseXml } from '../xml.js';
import { PEER_RULES } from './parts.js';
import { partsOf, type RecordXml } from './supplemented.js';
import * as v2 from './v2-records.js';
import * as v3 from './v3-elements.js';
import { readV3Record } from './v3-records.js';
import { formatOf } from './vocabulary.js';

/** A v3 record has node IDs where the model has names, so those are right only with the `operators`. */
export function readRecord(format: Format, xml: RecordXml, operators: Operator[]): ChangeRecord {
  if (formatOf(xml.record) !== format) throw badRequest(`It is not a record of UDDI ${format}.`);
  return format === 'v3' ? readV3Record(xml, operators) : v2.changeRecord.read(xml.record, PEER_RULES);
}

/** As the journal holds it. */
export function parseRecord(text: string, operators: Operator[] = []): ChangeRecord {
  const [supplement, record] = partsOf(text);
  const xml = { record: parseXml(record), supplement: supplement === undefined ? undefined : parseXml(supplement) };
  return readRecord(formatOf(xml.record), xml, operators);
}

/** What stands in for a record that is withdrawn. */
export function writeNullRecord(format: Format, changeID: ChangeID): string {
  const header = { acknowledgementRequested: false, changeID };
  return format === 'v3'
    ? v3.changeRecord.write({ ...header, null: {} })
    : v2.changeRecord.write({ ...header, payload: { type: 'null' } });
}

/** A new record's text before and after its USN, which the database fills in. */
export function aroundUsn(text: string): [string, string] {
  const end = text.indexOf('</originatingUSN>');
  return [text.slice(0, text.lastIndexOf('>', end) + 1), text.slice(end)];
}
