/** Writes this node's records in UDDI v3, each with the supplement that it needs to be read back exactly. */
import { spellInV3 } from '../keys/spelling.js';
import type { Times } from '../model/changes.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { keyOf, withDescendants } from '../model/entity-tree.js';
import { unknownKey, uuidOf } from '../model/keys.js';
import type { OperationalInfo } from '../model/messages.js';
import type { ChangeRecord, NewDataPayload, Operator, Payload } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import { toV2Key } from '../model/v3-keys.js';
import type { Queryable } from '../store/database/database.js';
import { readAsSaved } from '../store/entities/custody.js';
import { nextInstant } from '../store/entities/rows.js';
import { readOperationalInfos } from '../store/entities/times.js';
import { amendmentsFrom } from '../support/amendments.js';
import { parseRecord } from '../wire/replication/records.js';
import { partsOf } from '../wire/replication/supplemented.js';
import { changeRecord, type Stated, type StatedData, type Supplement } from '../wire/replication/v3-elements.js';

type Header = Omit<ChangeRecord, 'payload'>;
type PayloadOf<T extends Payload['type']> = Extract<Payload, { type: T }>;

export interface Written {
  supplement?: string;
  record: string;
}

function timesIn(info: OperationalInfo | undefined): Times {
  return { createdAt: info?.created, updatedAt: info?.modified, childrenChangedAt: info?.modifiedIncludingChildren };
}

/** Times are those that are stored, so the changes must have been applied. */
export class V3Form {
  constructor(
    private readonly db: Queryable,
    private readonly topology: Topology,
  ) {}

  async write({ payload, ...header }: ChangeRecord): Promise<Written> {
    switch (payload.type) {
      case 'newData':
        return this.newData(header, payload);
      case 'assert':
      case 'retract':
        return this.sides(header, payload);
      case 'transfer':
        return this.transfer(header, payload);
      case 'delete': {
        const { entity, madeAt: modified = nextInstant() } = payload;
        return this.written(header, { delete: { [entity.kind]: await this.keyInV3(entity.key), modified } });
      }
      case 'hide': {
        const [info] = await readOperationalInfos(this.db, [payload.tModelKey]);
        const tModelKey = await this.keyInV3(payload.tModelKey);
        return this.written(header, { hide: { tModelKey, modified: info?.modified ?? nextInstant() } });
      }
      case 'acknowledgement':
        return this.written(header, { acknowledgement: payload.changeID });
      case 'correction': {
        const [ofCorrected, correction] = partsOf(payload.record);
        return this.written(
          header,
          { correction },
          ofCorrected === undefined ? undefined : { amendments: [], ofCorrected },
        );
      }
      case 'null':
        return this.written(header, {
          null: { ownership: payload.ownership, handover: payload.handover && (await this.handover(payload.handover)) },
        });
    }
  }

  private written(header: Header, stated: Stated, supplement?: Supplement): Written {
    return {
      record: changeRecord.write({ ...header, ...stated }),
      supplement: supplement && this.before(header, supplement),
    };
  }

  private before({ changeID: { nodeID, originatingUSN } }: Header, supplement: Supplement): string {
    const changeID = { nodeID, originatingUSN: originatingUSN - 1n };
    return changeRecord.write({ acknowledgementRequested: false, changeID, null: { supplement } });
  }

  /** Reads the record as a peer will, and so finds all that it does not say. */
  private amended(header: Header, stated: Stated, exact: Payload): Written {
    const { record } = this.written(header, stated);
    const { payload } = parseRecord(record, this.topology.configuration.operators);
    const amendments = amendmentsFrom({ ...payload, keyNames: undefined }, exact);
    const needless = amendments.length === 0 && exact.type !== 'newData';
    return { record, supplement: needless ? undefined : this.before(header, { amendments }) };
  }

  private async keyInV3(entityKey: string): Promise<string> {
    return (await spellInV3(this.db, { entityKey })).entityKey;
  }

  private async data(entity: Entity, info: OperationalInfo | undefined, custodian: Operator): Promise<StatedData> {
    const { authorizedName } = 'authorizedName' in entity.value ? entity.value : (info ?? {});
    const nodeID = toV2Key('business', custodian.nodeID);
    const shown = { ...info, entityKey: keyOf(entity), authorizedName: authorizedName?.trim() || undefined };
    const data = await spellInV3(this.db, structuredClone({ [entity.kind]: entity.value, info: { ...shown, nodeID } }));
    return { ...data, info: { ...data.info, nodeID: custodian.nodeID } };
  }

  private async newData(header: Header, { entity, madeAt }: NewDataPayload): Promise<Written> {
    const [key = '', ...children] = withDescendants(entity).map((one) => uuidOf(keyOf(one)));
    const infos = new Map((await readOperationalInfos(this.db, [key, ...children])).map((one) => [one.entityKey, one]));
    const times = timesIn(infos.get(key));
    const childTimes =
      children.length > 0 ? Object.fromEntries(children.map((child) => [child, timesIn(infos.get(child))])) : undefined;
    const newData = await this.data(entity, infos.get(key), this.topology.self);
    return this.amended(
      header,
      { newData },
      { type: 'newData', entity, ...times, childTimes, madeAt: madeAt ?? times.updatedAt },
    );
  }

  private async sides(header: Header, payload: PayloadOf<'assert' | 'retract'>): Promise<Written> {
    const { type, fromSide, toSide } = payload;
    const { signatures, ...unsigned } = payload.assertion;
    const stated = {
      assertion: await spellInV3(this.db, structuredClone(unsigned)),
      fromSide,
      toSide,
      modified: nextInstant(),
      from: fromSide ? { signatures } : undefined,
      to: toSide ? { signatures } : undefined,
    };
    const assertion = type === 'assert' ? payload.assertion : unsigned;
    return this.amended(header, { [type]: stated }, { type, assertion, fromSide, toSide });
  }

  /** Of one entity, which is new data that names its new custodian. */
  private async transfer(header: Header, transfer: PayloadOf<'transfer'>): Promise<Written> {
    const [ref]: EntityRef[] = transfer.entities;
    const custodian = this.topology.named(transfer.operator);
    if (!ref || !custodian) throw new Error('A transfer names no entity, or no node.');
    const [info] = await readOperationalInfos(this.db, [ref.key]);
    for await (const entity of readAsSaved(this.db, [ref])) {
      return this.written(header, { newData: await this.data(entity, info, custodian) }, { amendments: [], transfer });
    }
    throw unknownKey(ref);
  }

  private async handover(records: ChangeRecord[]): Promise<string[]> {
    const texts: string[] = [];
    for (const { payload, ...header } of records) {
      const { supplement = [], record } =
        payload.type === 'transfer'
          ? this.written(header, { null: { transfer: payload } })
          : await this.write({ ...header, payload });
      texts.push(...[supplement, record].flat());
    }
    return texts;
  }
}
