/** A v3 record and its supplement are two records on the wire, with consecutive USNs, and one everywhere else. */
import { nodeKey, type ChangeID } from '../../model/replication.js';
import { child } from '../fields.js';
import { writeXml, type XmlElement } from '../xml.js';
import { supplement } from './v3-elements.js';
import { formatOf, TERMS } from './vocabulary.js';

/** Parts the two in the journal. No XML holds this character. */
export const SEAM = '\f';

export interface RecordXml {
  record: XmlElement;
  /** The changeRecordNull that holds it. */
  supplement?: XmlElement;
}

/** Just the change ID, of a record that may be wrong in any other way. */
export function changeIdIn({ record }: RecordXml): ChangeID | undefined {
  const terms = TERMS[formatOf(record)];
  try {
    return terms.repl.wrapper('changeRecord', child(terms.changeID('changeID'))).read(record, { strict: false });
  } catch {
    return undefined;
  }
}

function isSupplement({ children }: XmlElement): boolean {
  const [note] = children.find(({ name }) => name === 'changeRecordNull')?.children ?? [];
  return note?.namespace === supplement.namespace && note.name === supplement.name;
}

function follows(record: XmlElement, earlier: XmlElement): boolean {
  const [id, before] = [changeIdIn({ record }), changeIdIn({ record: earlier })];
  return (
    !!id &&
    !!before &&
    nodeKey(id.nodeID) === nodeKey(before.nodeID) &&
    id.originatingUSN === before.originatingUSN + 1n
  );
}

/**
 * A supplement whose record is not next is left out, so that it comes again with that record. Only when a list holds
 * nothing else is it taken for the changeRecordNull that it is.
 */
export function pairUp(records: XmlElement[]): RecordXml[] {
  return records.flatMap((record, index): RecordXml[] => {
    if (isSupplement(record)) return records.length === 1 ? [{ record }] : [];
    const before = records[index - 1];
    return [before && isSupplement(before) && follows(record, before) ? { record, supplement: before } : { record }];
  });
}

export function textOf({ supplement: first, record }: RecordXml): string {
  return (first ? writeXml(first) + SEAM : '') + writeXml(record);
}

/** The supplement, if there is one, and the record. */
export function partsOf(text: string): [string | undefined, string] {
  const seam = text.indexOf(SEAM);
  return seam < 0 ? [undefined, text] : [text.slice(0, seam), text.slice(seam + 1)];
}
