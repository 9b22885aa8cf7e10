/** Reads a change record of UDDI v3, with its supplement, into the model. */
import type { Entity } from '../../model/entities.js';
import { isTopLevel, refOf } from '../../model/entity-tree.js';
import { badRequest, quote } from '../../model/errors.js';
import { namesIn, placesIn } from '../../model/key-places.js';
import { uuidOf } from '../../model/keys.js';
import type { ChangeID, ChangeRecord, NewDataPayload, Operator, Payload } from '../../model/replication.js';
import { CANONICAL_V3_KEYS } from '../../model/canonical-tmodels.js';
import { flawInV3Key, isNamed, parseV3Key, toV2Key } from '../../model/v3-keys.js';
import { markRepeats, unlessNone } from '../../model/v3-parts.js';
import { amend } from '../../support/amendments.js';
import type { ReadRules } from '../scalars.js';
import { parseXml } from '../xml.js';
import { chosen, KINDS, PEER_RULES } from './parts.js';
import { pairUp, SEAM, type RecordXml } from './supplemented.js';
import * as v2 from './v2-records.js';
import {
  changeRecord,
  instantIn,
  type Notes,
  type Stated,
  type StatedData,
  type StatedSides,
  type Supplement,
} from './v3-elements.js';

/** Reads v3 keys as the model has them, and keeps their names. */
export class KeyReading {
  readonly names = new Map<string, string>();
  readonly rules: ReadRules = {
    ...PEER_RULES,
    readKey: (kind, text) => toV2Key(kind, this.note(parseV3Key(kind, text))),
  };

  note(v3Key: string): string {
    const uuid = toV2Key('business', v3Key);
    if (isNamed(v3Key) && !CANONICAL_V3_KEYS.has(uuid)) this.names.set(uuid, v3Key);
    return v3Key;
  }
}

/** A node that the configuration lacks goes by its ID. */
function nameOf(operators: Operator[], businessKey: string): string {
  const found = operators.find(({ nodeID }) => toV2Key('business', nodeID) === businessKey);
  return found?.custodyName ?? `uddi:${businessKey.toLowerCase()}`;
}

export function entityIn({ business, service, binding, tModel }: Omit<StatedData, 'info'>): Entity {
  const entity = chosen<Entity>([
    business && { kind: 'business', value: business },
    service && { kind: 'service', value: service },
    binding && { kind: 'binding', value: binding },
    tModel && { kind: 'tModel', value: tModel },
  ]);
  markRepeats(entity);
  return entity;
}

function newDataIn(data: StatedData, operator: string): NewDataPayload {
  const { created, modified, modifiedIncludingChildren, authorizedName = '' } = data.info;
  const [createdAt, updatedAt, childrenChangedAt] = [created, modified, modifiedIncludingChildren].map(
    (time) => time && instantIn(time),
  );
  const entity = entityIn(data);
  if (isTopLevel(refOf(entity))) Object.assign(entity.value, { operator, authorizedName });
  return { type: 'newData', entity, createdAt, updatedAt, childrenChangedAt, madeAt: updatedAt };
}

/** New data that names another node than its originator gives that node custody. */
function dataIn(data: StatedData, { nodeID }: ChangeID, operators: Operator[]): Payload {
  const origin = toV2Key('business', nodeID);
  const oldOperator = nameOf(operators, origin);
  const content = newDataIn(data, oldOperator);
  const { nodeID: custodian = origin, authorizedName = '' } = data.info;
  const entity = refOf(content.entity);
  if (uuidOf(custodian) === origin || !isTopLevel(entity)) return content;
  const operator = nameOf(operators, custodian);
  return { type: 'transfer', entities: [entity], oldOperator, operator, authorizedName, content };
}

function assertionIn({ assertion, fromSide, toSide, from, to }: StatedSides): Payload {
  const [ofFrom = [], ofTo = []] = [from?.signatures, to?.signatures];
  return {
    type: 'assert',
    assertion: { ...assertion, signatures: unlessNone(fromSide ? ofFrom : ofTo) },
    fromSide,
    toSide,
    toSignatures: fromSide && toSide && ofFrom.join() !== ofTo.join() ? ofTo : undefined,
  };
}

function notesIn({ ownership, handover, transfer }: Notes, operators: Operator[]): Payload {
  if (transfer) return { type: 'transfer', ...transfer };
  const inner = handover && pairUp(handover.map((text) => parseXml(text)));
  return { type: 'null', ownership, handover: inner?.map((one) => readV3Record(one, operators)) };
}

export function correctionOf(record: string, supplement?: string): Payload & { type: 'correction' } {
  const xml = { record: parseXml(record), supplement: supplement === undefined ? undefined : parseXml(supplement) };
  const { changeID } = readV3Record(xml, []);
  return { type: 'correction', changeID, record: supplement === undefined ? record : supplement + SEAM + record };
}

/** Conditional data takes effect by a later record, so for now it is only acknowledged. */
function payloadIn(stated: Stated, changeID: ChangeID, operators: Operator[], supplement?: Supplement): Payload {
  const { newData, delete: gone, hide, assert, retract, acknowledgement, correction } = stated;
  if (newData) {
    return supplement?.transfer ? { type: 'transfer', ...supplement.transfer } : dataIn(newData, changeID, operators);
  }
  if (gone) {
    const kind = chosen(KINDS.filter((one) => gone[one] !== undefined));
    return { type: 'delete', entity: { kind, key: chosen([gone[kind]]) }, madeAt: gone.modified };
  }
  if (hide) return { type: 'hide', tModelKey: hide.tModelKey, updatedAt: hide.modified };
  if (assert) return assertionIn(assert);
  if (retract) {
    return { type: 'retract', assertion: retract.assertion, fromSide: retract.fromSide, toSide: retract.toSide };
  }
  if (acknowledgement) return { type: 'acknowledgement', changeID: acknowledgement };
  if (correction !== undefined) return correctionOf(correction, supplement?.ofCorrected);
  return notesIn(stated.null ?? {}, operators);
}

/** What could not be written out again would break every reply that holds it. */
function applyAmendments(record: ChangeRecord, { amendments }: Supplement): void {
  const { type } = record.payload;
  const stray = amendments.find((amendment) => !amend(record.payload, amendment));
  if (stray) throw badRequest(`Its supplement sets ${quote(stray.path.join('/'))}, which the record does not have.`);
  try {
    if (record.payload.type !== type) throw new Error('It is another kind of record.');
    v2.changeRecord.write(record);
  } catch {
    throw badRequest('Its supplement leaves it in a form that no record has.');
  }
}

export function readV3Record(xml: RecordXml, operators: Operator[]): ChangeRecord {
  const keys = new KeyReading();
  const { acknowledgementRequested, changeID, ...stated } = changeRecord.read(xml.record, keys.rules);
  const supplement = xml.supplement && changeRecord.read(xml.supplement, PEER_RULES).null?.supplement;
  const record = { acknowledgementRequested, changeID, payload: payloadIn(stated, changeID, operators, supplement) };
  const content = (record.payload.type === 'transfer' && record.payload.content) || record.payload;
  if (content.type !== 'newData' && content.type !== 'assert' && content.type !== 'retract') return record;
  if (supplement) {
    // A keyValue that is a key gets its v2 form from an amendment.
    for (const { text } of placesIn(content).values) if (!flawInV3Key(text)) keys.note(text.toLowerCase());
    applyAmendments(record, supplement);
    if (content.type === 'newData') content.exact = true;
  }
  content.keyNames = namesIn(content, keys.names);
  return record;
}
