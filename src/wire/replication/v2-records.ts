/** A change record of UDDI v2, and its nine payloads. */
import type { SidedAssertion } from '../../model/changes.js';
import type { Entity, EntityKind, EntityTypes } from '../../model/entities.js';
import type { ChangeRecord, Payload } from '../../model/replication.js';
import { mapped, type Element } from '../elements.js';
import { attribute, child, isElement, many, type Field } from '../fields.js';
import { anyText, boolean } from '../scalars.js';
import * as v2 from '../v2/structures.js';
import { writeXml } from '../xml.js';
import { chosen, KINDS, maybe, ownership, PEER_RULES, type PayloadOf } from './parts.js';
import { extension, TERMS } from './vocabulary.js';

const { repl } = TERMS.v2;

const innerRecord: Element<ChangeRecord> = {
  namespace: repl.namespace,
  name: 'changeRecord',
  parts: [],
  read: (xml, rules) => changeRecord.read(xml, rules),
  write: (record) => changeRecord.write(record),
};

const handover = extension.wrapper('handover', many(innerRecord));

const nullWithNote = repl.struct<Omit<PayloadOf<'null'>, 'type'>>('changeRecordNull', {
  ownership: maybe(ownership),
  handover: maybe(handover),
});

/** Its content is unconstrained. */
const changeRecordNull: Element<PayloadOf<'null'>> = {
  ...nullWithNote,
  parts: [],
  read(xml, rules) {
    const note = <T>(element: Element<T>): T | undefined => {
      const found = xml.children.find((one) => isElement(one, element, PEER_RULES));
      return found && element.read(found, rules);
    };
    return { type: 'null', ownership: note(ownership), handover: note(handover) };
  },
};

export const changeRecordNewData = mapped(
  repl.struct<Partial<EntityTypes>>(
    'changeRecordNewData',
    {
      business: maybe(v2.businessEntity),
      service: maybe(v2.businessService),
      binding: maybe(v2.bindingTemplate),
      tModel: maybe(v2.tModel),
    },
    { choice: ['businessEntity', 'businessService', 'bindingTemplate', 'tModel'] },
  ),
  ({ business, service, binding, tModel }): PayloadOf<'newData'> => ({
    type: 'newData',
    entity: chosen<Entity>([
      business && { kind: 'business', value: business },
      service && { kind: 'service', value: service },
      binding && { kind: 'binding', value: binding },
      tModel && { kind: 'tModel', value: tModel },
    ]),
  }),
  ({ entity: { kind, value } }) => ({ [kind]: value }),
);

const changeRecordDelete = mapped(
  repl.struct<Partial<Record<EntityKind, string>>>(
    'changeRecordDelete',
    {
      business: maybe(v2.businessKey),
      tModel: maybe(v2.tModelKey),
      service: maybe(v2.serviceKey),
      binding: maybe(v2.bindingKey),
    },
    { choice: KINDS.map((kind) => `${kind}Key`) },
  ),
  (keys): PayloadOf<'delete'> => {
    const kind = chosen(KINDS.filter((one) => keys[one] !== undefined));
    return { type: 'delete', entity: { kind, key: chosen([keys[kind]]) } };
  },
  ({ entity: { kind, key } }) => ({ [kind]: key }),
);

const changeRecordHide = mapped(
  repl.wrapper('changeRecordHide', child(v2.tModelKey)),
  (tModelKey): PayloadOf<'hide'> => ({ type: 'hide', tModelKey }),
  ({ tModelKey }) => tModelKey,
);

function assertionPayload<T extends 'assert' | 'retract'>(
  name: string,
  type: T,
): Element<{ type: T } & SidedAssertion> {
  const element = repl.struct<SidedAssertion>(name, {
    assertion: child(v2.publisherAssertion),
    fromSide: child(repl.simple('fromBusinessCheck', boolean)),
    toSide: child(repl.simple('toBusinessCheck', boolean)),
  });
  return { ...element, read: (xml, rules) => ({ type, ...element.read(xml, rules) }) };
}

const transferInOrder = repl.struct<
  Record<'oldOperator' | 'operator' | 'authorizedName', string> & Record<EntityKind, string[]>
>('changeRecordCustodyTransfer', {
  oldOperator: child(repl.simple('oldCustodianName', anyText)),
  operator: child(repl.simple('newCustodianName', anyText)),
  authorizedName: child(repl.simple('newAuthorizedName', v2.shortText)),
  business: many(v2.businessKey),
  tModel: many(v2.tModelKey),
  service: many(v2.serviceKey),
  binding: many(v2.bindingKey),
});

const changeRecordCustodyTransfer = mapped(
  // The four kinds of key may come in any order.
  { ...transferInOrder, read: (xml, rules) => transferInOrder.read(xml, { ...rules, strict: false }) },
  ({ oldOperator, operator, authorizedName, ...keys }): PayloadOf<'transfer'> => {
    const entities = KINDS.flatMap((kind) => keys[kind].map((key) => ({ kind, key })));
    return { type: 'transfer', oldOperator, operator, authorizedName, entities };
  },
  ({ entities, ...names }) => {
    const keys = (kind: EntityKind): string[] => entities.filter((one) => one.kind === kind).map(({ key }) => key);
    return {
      ...names,
      business: keys('business'),
      tModel: keys('tModel'),
      service: keys('service'),
      binding: keys('binding'),
    };
  },
);

const changeRecordAcknowledgement = mapped(
  repl.wrapper('changeRecordAcknowledgement', child(TERMS.v2.changeID('acknowledgedChange'))),
  (acknowledged): PayloadOf<'acknowledgement'> => ({ type: 'acknowledgement', changeID: acknowledged }),
  (payload) => payload.changeID,
);

/** A record inside a correction is checked, and then kept as its text. */
export const correctedRecord: Element<PayloadOf<'correction'>> = {
  namespace: repl.namespace,
  name: 'changeRecord',
  parts: [],
  read: (xml, rules) => ({
    type: 'correction',
    changeID: changeRecord.read(xml, rules).changeID,
    record: writeXml(xml),
  }),
  write: ({ record }) => record,
};

export const changeRecordCorrection = repl.wrapper('changeRecordCorrection', child(correctedRecord));

type Payloads = { [T in Payload['type']]?: PayloadOf<T> };

const payloads: { [T in Payload['type']]: Field<Payloads[T]> } = {
  null: maybe(changeRecordNull),
  newData: maybe(changeRecordNewData),
  delete: maybe(changeRecordDelete),
  assert: maybe(assertionPayload('changeRecordPublisherAssertion', 'assert')),
  hide: maybe(changeRecordHide),
  retract: maybe(assertionPayload('changeRecordDeleteAssertion', 'retract')),
  transfer: maybe(changeRecordCustodyTransfer),
  acknowledgement: maybe(changeRecordAcknowledgement),
  correction: maybe(changeRecordCorrection),
};

export const changeRecord: Element<ChangeRecord> = mapped(
  repl.struct<Omit<ChangeRecord, 'payload'> & Payloads>(
    'changeRecord',
    {
      acknowledgementRequested: attribute('acknowledgementRequested', boolean),
      changeID: child(TERMS.v2.changeID('changeID')),
      ...payloads,
    },
    { choice: Object.values(payloads).map(({ part }) => part.name) },
  ),
  ({ acknowledgementRequested, changeID, ...found }) => ({
    acknowledgementRequested,
    changeID,
    payload: chosen<Payload>(Object.values(found)),
  }),
  ({ payload, ...header }) => ({ ...header, [payload.type]: payload }),
);
