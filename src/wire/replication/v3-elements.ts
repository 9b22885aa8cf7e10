/** A change record of UDDI v3 as XML has it. `v3-records.ts` makes the model of that. */
import type { Sides, Transfer } from '../../model/changes.js';
import type { EntityKind, EntityTypes, PublisherAssertion, Signed } from '../../model/entities.js';
import { badRequest, quote } from '../../model/errors.js';
import type { OperationalInfo } from '../../model/messages.js';
import type { ChangeID, Ownership } from '../../model/replication.js';
import { strip } from '../../model/text.js';
import { tryDateTime } from '../../model/xsd-time.js';
import type { Amendment } from '../../support/amendments.js';
import type { Element, Fields } from '../elements.js';
import { attribute, child, isElement, many, optional, text } from '../fields.js';
import { anyText, boolean, verbatim, type Scalar } from '../scalars.js';
import { keyElement } from '../v3/parts.js';
import { operationalInfo } from '../v3/replies.js';
import { signatures } from '../v3/signature.js';
import * as v3 from '../v3/structures.js';
import { asText, entityRefs, KINDS, maybe, ownership } from './parts.js';
import { extension, TERMS } from './vocabulary.js';

const { repl } = TERMS.v3;

/**
 * What the record that follows it cannot say. The schema leaves a record no room for more, and a node's entities hold
 * more than v3 shows: what v2 clients saved, and the times of services and bindings.
 */
export interface Supplement {
  /** To the model that the record yields. */
  amendments: Amendment[];
  /** The record that a corrected one is to be preceded by. */
  ofCorrected?: string;
  transfer?: TransferNote;
}

export type TransferNote = Omit<Transfer, 'type' | 'owner'>;

export interface Notes {
  ownership?: Ownership;
  handover?: string[];
  /** Within a handover, where the entity may be gone. */
  transfer?: TransferNote;
  supplement?: Supplement;
}

export type StatedData = Partial<EntityTypes> & { info: OperationalInfo };

export interface StatedSides extends Sides {
  assertion: PublisherAssertion;
  modified: string;
  from?: Signed;
  to?: Signed;
}

/** It has exactly one of these. */
export interface Stated {
  null?: Notes;
  newData?: StatedData;
  delete?: Partial<Record<EntityKind, string>> & { modified: string };
  assert?: StatedSides;
  hide?: { tModelKey: string; modified: string };
  retract?: StatedSides;
  acknowledgement?: ChangeID;
  correction?: string;
  conditional?: StatedData;
  conditionFailed?: ChangeID;
}

export function instantIn(source: string): string {
  const instant = tryDateTime(strip(source));
  if (instant === undefined) throw badRequest(`${quote(source)} is not a time.`);
  return instant;
}

const time: Scalar<string> = { xsd: 'dateTime', parse: instantIn, format: String };

const path: Scalar<string[]> = {
  xsd: 'string',
  parse: (steps) => steps.split('/'),
  format: (steps) => steps.join('/'),
};

/** No text stands for no value. */
const json: Scalar<unknown> = {
  xsd: 'string',
  parse(source): unknown {
    try {
      return source === '' ? undefined : JSON.parse(source);
    } catch {
      throw badRequest(`${quote(source)} is not JSON.`);
    }
  },
  format: (value) => (value === undefined ? '' : JSON.stringify(value)),
};

const transfer = maybe(
  extension.struct<TransferNote>('changeRecordCustodyTransfer', {
    oldOperator: attribute('oldCustodianName', anyText),
    operator: attribute('newCustodianName', anyText),
    authorizedName: attribute('newAuthorizedName', anyText),
    updatedAt: optional(attribute('modified', time)),
    entities: entityRefs,
  }),
);

export const supplement = extension.struct<Supplement>('supplement', {
  amendments: many(
    extension.struct<Amendment>('set', { path: attribute('path', path), value: { ...text(json), needed: false } }),
  ),
  ofCorrected: maybe(extension.simple('ofCorrected', verbatim)),
  transfer,
});

const innerRecord = asText({ namespace: repl.namespace, name: 'changeRecord', parts: [] });

const notes = repl.struct<Notes>('changeRecordNull', {
  ownership: maybe(ownership),
  handover: maybe(extension.wrapper('handover', many(innerRecord))),
  transfer,
  supplement: maybe(supplement),
});

/** Its content is unconstrained. */
const changeRecordNull: Element<Notes> = {
  ...notes,
  parts: [],
  read(xml, rules) {
    const children = xml.children.filter((one) =>
      notes.parts.some((part) => part.place === 'child' && isElement(one, part.element, rules)),
    );
    return notes.read({ ...xml, children, text: '', attributes: new Map() }, rules);
  },
};

export const changeRecordNewData = repl.struct<StatedData>(
  'changeRecordNewData',
  {
    business: maybe(v3.businessEntity),
    service: maybe(v3.businessService),
    binding: maybe(v3.bindingTemplate),
    tModel: maybe(v3.tModel),
    info: child(operationalInfo),
  },
  { choice: ['businessEntity', 'businessService', 'bindingTemplate', 'tModel'] },
);

const modified = child(repl.simple('modified', time));

const changeRecordDelete = repl.struct<NonNullable<Stated['delete']>>(
  'changeRecordDelete',
  {
    business: maybe(keyElement('business')),
    tModel: maybe(keyElement('tModel')),
    service: maybe(keyElement('service')),
    binding: maybe(keyElement('binding')),
    modified,
  },
  { choice: KINDS.map((kind) => `${kind}Key`) },
);

const sides: Fields<StatedSides> = {
  assertion: child(v3.publisherAssertion),
  fromSide: child(repl.simple('fromBusinessCheck', boolean)),
  toSide: child(repl.simple('toBusinessCheck', boolean)),
  modified,
};

const changeRecordPublisherAssertion = repl.struct<StatedSides>('changeRecordPublisherAssertion', {
  ...sides,
  from: maybe(repl.struct<Signed>('fromSignatures', { signatures })),
  to: maybe(repl.struct<Signed>('toSignatures', { signatures })),
});

export const changeRecordCorrection = repl.wrapper('changeRecordCorrection', child(innerRecord));

const payloads = {
  null: maybe(changeRecordNull),
  newData: maybe(changeRecordNewData),
  delete: maybe(changeRecordDelete),
  assert: maybe(changeRecordPublisherAssertion),
  hide: maybe(
    repl.struct<NonNullable<Stated['hide']>>('changeRecordHide', { tModelKey: child(keyElement('tModel')), modified }),
  ),
  retract: maybe(repl.struct<StatedSides>('changeRecordDeleteAssertion', sides)),
  acknowledgement: maybe(repl.wrapper('changeRecordAcknowledgement', child(TERMS.v3.changeID('acknowledgedChange')))),
  correction: maybe(changeRecordCorrection),
  conditional: maybe(repl.wrapper('changeRecordNewDataConditional', child(changeRecordNewData))),
  conditionFailed: maybe(repl.wrapper('changeRecordConditionFailed', child(TERMS.v3.changeID('failedChangeID')))),
};

export const changeRecord = repl.struct<Stated & { acknowledgementRequested: boolean; changeID: ChangeID }>(
  'changeRecord',
  {
    acknowledgementRequested: attribute('acknowledgementRequested', boolean),
    changeID: child(TERMS.v3.changeID('changeID')),
    ...payloads,
  },
  { choice: Object.values(payloads).map(({ part }) => part.name) },
);
