/** What the two files of a correction may hold. */
import type { Entity } from '../../model/entities.js';
import type { Format, Payload } from '../../model/replication.js';
import type { Element } from '../../wire/elements.js';
import * as v2Records from '../../wire/replication/v2-records.js';
import * as v3Records from '../../wire/replication/v3-elements.js';
import { correctionOf, entityIn, KeyReading, readV3Record } from '../../wire/replication/v3-records.js';
import * as v2 from '../../wire/v2/structures.js';
import * as v3 from '../../wire/v3/structures.js';
import { writeXml } from '../../wire/xml.js';
import { rootOf, type Root } from './files.js';

/** The record as it should have been: alone, inside its correction, or inside the whole record of that. */
export const CORRECTION_ROOTS: Record<Format, Root<Extract<Payload, { type: 'correction' }>>[]> = {
  v2: [
    v2Records.changeRecordCorrection,
    {
      ...v2Records.correctedRecord,
      read(xml, rules) {
        const { payload } = v2Records.changeRecord.read(xml, rules);
        return payload.type === 'correction' ? payload : v2Records.correctedRecord.read(xml, rules);
      },
    },
  ],
  v3: [
    rootOf(v3Records.changeRecordCorrection, (record) => correctionOf(record)),
    {
      ...v3Records.changeRecord,
      read(record) {
        const { payload } = readV3Record({ record }, []);
        return payload.type === 'correction' ? payload : correctionOf(writeXml(record));
      },
    },
  ],
};

const newData = (entity: Entity): Payload => ({ type: 'newData', entity });

const V2_ENTITIES = [
  rootOf(v2.businessEntity, (value) => newData({ kind: 'business', value })),
  rootOf(v2.businessService, (value) => newData({ kind: 'service', value })),
  rootOf(v2.bindingTemplate, (value) => newData({ kind: 'binding', value })),
  rootOf(v2.tModel, (value) => newData({ kind: 'tModel', value })),
];

/** The entity is dated now, and keeps its owner, whatever an operationalInfo says. */
function inV3<T>(element: Element<T>, dataOf: (value: T) => Parameters<typeof entityIn>[0]): Root<Payload> {
  return {
    ...element,
    read(xml) {
      const keys = new KeyReading();
      return { type: 'newData', entity: entityIn(dataOf(element.read(xml, keys.rules))), keyNames: keys.names };
    },
  };
}

const v3Data = inV3(v3Records.changeRecordNewData, (data) => data);

const v3Record: Root<Payload> = {
  ...v3Records.changeRecord,
  read(record, rules) {
    const { payload } = readV3Record({ record }, []);
    const data = record.children.find(({ name }) => name === v3Data.name);
    return data ? v3Data.read(data, rules) : payload;
  },
};

export const NEW_DATA_ROOTS: Record<Format, Root<Payload>[]> = {
  v2: [v2Records.changeRecordNewData, rootOf(v2Records.changeRecord, ({ payload }) => payload), ...V2_ENTITIES],
  v3: [
    v3Data,
    v3Record,
    inV3(v3.businessEntity, (business) => ({ business })),
    inV3(v3.businessService, (service) => ({ service })),
    inV3(v3.bindingTemplate, (binding) => ({ binding })),
    inV3(v3.tModel, (tModel) => ({ tModel })),
    ...V2_ENTITIES,
  ],
};
