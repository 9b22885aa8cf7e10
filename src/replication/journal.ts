/** Turns one transaction's changes into this node's change records. */
import type { Recorder } from '../context/registry.js';
import { FIRST_USERS } from '../model/accounts.js';
import type { Change, NewData, Restamp } from '../model/changes.js';
import { withGeneratedUrl, withoutGeneratedUrl } from '../model/discovery-url.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { isTopLevel, refOf } from '../model/entity-tree.js';
import { badRequest, busy } from '../model/errors.js';
import type { Operator, Payload } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import { readAsSaved } from '../store/entities/custody.js';
import type { Queryable } from '../store/database/database.js';
import { businessesHolding } from '../store/entities/copies.js';
import { appendToJournal, type JournalEntry } from '../store/journal/journal.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { aroundUsn } from '../wire/replication/records.js';
import { isJournalling, topologyOf } from '../context/topology.js';
import { writeInV2 } from './v2-form.js';
import { V3Form } from './v3-form.js';

const MOST_PENDING = 500;
const MOST_PENDING_CHARACTERS = 2 ** 21;

function hidesOwner({ entity: { kind, value }, owner }: NewData): boolean {
  return (kind === 'business' || kind === 'tModel') && owner !== null && owner !== value.authorizedName;
}

/** What makes businesses and tModels as they now are. */
export async function* asStored(db: Queryable, refs: EntityRef[]): AsyncGenerator<Payload> {
  for await (const entity of readAsSaved(db, refs)) {
    yield { type: 'newData', entity };
    if (entity.kind === 'tModel' && entity.value.deleted) yield { type: 'hide', tModelKey: entity.value.tModelKey };
  }
}

/** A save shows a tModel, whatever it says. */
function asApplied(change: Exclude<Change, Restamp>): Payload {
  if (change.type !== 'newData' || change.entity.kind !== 'tModel' || !change.entity.value.deleted) return change;
  return { ...change, entity: { kind: 'tModel', value: { ...change.entity.value, deleted: undefined } } };
}

export class Journal implements Recorder {
  /** The start of the discoveryURLs that peers are given. */
  urlPrefix: string;
  /** While a restored node catches up, a new record of its own would hide the ones that it has lost. */
  recovering: boolean;
  private readonly self: Operator;
  private readonly wantsAcknowledgement: boolean;
  private pending: { entry: JournalEntry; acknowledged: boolean }[] = [];
  private pendingCharacters = 0;

  constructor(
    private readonly db: Queryable,
    node: NodeCache,
    private readonly topology: Topology = topologyOf(node),
  ) {
    this.self = topology.self;
    this.urlPrefix = node.properties.get('businessEntityURLPrefix');
    this.wantsAcknowledgement = node.properties.get('replication.changeRecordWantsAck');
    this.recovering = node.restoredAtUsn !== null;
  }

  /** The changes have been applied. */
  async record(changes: Change[]): Promise<void> {
    const owned = new Map<string, EntityRef[]>();
    const note = (user: string, entity: EntityRef): unknown =>
      owned.get(user)?.push(entity) ?? owned.set(user, [entity]);
    for (const change of changes) {
      if (change.type !== 'restamp') {
        await this.originate(asApplied(change));
        if (change.type === 'newData' && hidesOwner(change)) note(change.owner ?? '', refOf(change.entity));
      } else if (change.operator !== undefined && change.operator !== this.self.custodyName) {
        throw badRequest('While the journal is on, the operator says who has custody. Use uddiadmin -transferCustody.');
      } else if (change.authorizedName !== undefined) {
        await this.recordAsStored([change.entity], false);
        const user = (await readStewardships(this.db, [change.entity])).of(change.entity)?.owner ?? '';
        // Any other account may be younger than a backup.
        if (user !== change.authorizedName || !FIRST_USERS.includes(user)) note(user, change.entity);
      } else if (change.updatedAt !== undefined && this.topology.format === 'v3') {
        await this.recordAround(change.entity);
      }
    }
    for (const [user, entities] of owned) await this.originate({ type: 'null', ownership: { user, entities } });
  }

  /** Journals businesses and tModels as they now are. */
  async recordAsStored(refs: EntityRef[], restated = true): Promise<void> {
    for await (const payload of asStored(this.db, refs)) await this.originate(payload, restated);
  }

  private async recordAround(entity: EntityRef): Promise<void> {
    const holders = (await businessesHolding(this.db, [entity])).map((key): EntityRef => ({ kind: 'business', key }));
    await this.recordAsStored(isTopLevel(entity) ? [entity] : holders);
  }

  /** A record is `restated` if it only repeats what is stored. */
  async originate(payload: Payload, restated = false): Promise<void> {
    if (this.recovering) {
      throw busy(
        'This node was restored from a backup, and takes no changes until it has caught up with its peers. Try again shortly.',
      );
    }
    if (this.self.status === 'resigned') {
      throw badRequest(`The node ${this.self.custodyName} has resigned, and takes no changes: no peer would get them.`);
    }
    const { format } = this.topology;
    if (format === 'v3' && payload.type === 'transfer' && payload.entities.length > 1) {
      for (const entity of payload.entities) await this.originate({ ...payload, entities: [entity] }, restated);
      return;
    }
    const acknowledged =
      payload.type === 'transfer' || (this.wantsAcknowledgement && payload.type !== 'acknowledgement');
    const sent = payload.type === 'newData' ? { ...payload, entity: this.asPeersStoreIt(payload.entity) } : payload;
    const { nodeID } = this.self;
    const unnumbered = {
      acknowledgementRequested: acknowledged,
      changeID: { nodeID, originatingUSN: 1n },
      payload: sent,
    };
    const written =
      format === 'v3' ? await new V3Form(this.db, this.topology).write(unnumbered) : { record: writeInV2(unnumbered) };
    const [text, afterUsn] = aroundUsn(written.record);
    const supplement = written.supplement === undefined ? undefined : aroundUsn(written.supplement);
    await this.add({ nodeID, text, afterUsn, supplement, restated }, acknowledged);
  }

  /** For lost records that are hidden already, so that waiting gains nothing. */
  async despiteRecovery(work: () => Promise<void>): Promise<void> {
    const { recovering } = this;
    this.recovering = false;
    await work();
    await this.flush();
    this.recovering = recovering;
  }

  /** For a peer's record. */
  relay(entry: JournalEntry): Promise<void> {
    return this.add(entry, false);
  }

  /** Writes what is pending. It should come last in the transaction, since other writers wait from here on. */
  async flush(): Promise<void> {
    const written = this.pending;
    if (written.length === 0) return;
    this.pending = [];
    this.pendingCharacters = 0;
    const usns = await appendToJournal(
      this.db,
      written.map(({ entry }) => entry),
    );
    // A node acknowledges its own records too.
    for (const [index, originatingUSN] of usns.entries()) {
      const changeID = { nodeID: this.self.nodeID, originatingUSN };
      if (written[index]?.acknowledged) await this.originate({ type: 'acknowledgement', changeID });
    }
    await this.flush();
  }

  private async add(entry: JournalEntry, acknowledged: boolean): Promise<void> {
    this.pending.push({ entry, acknowledged });
    this.pendingCharacters += entry.text.length + ('afterUsn' in entry ? entry.afterUsn.length : 0);
    if (this.pending.length >= MOST_PENDING || this.pendingCharacters >= MOST_PENDING_CHARACTERS) await this.flush();
  }

  /** Only the custodian builds the discoveryURL on reading. */
  private asPeersStoreIt(entity: Entity): Entity {
    if (entity.kind !== 'business') return entity;
    return {
      kind: 'business',
      value: withGeneratedUrl(withoutGeneratedUrl(entity.value), this.urlPrefix, { generated: true }),
    };
  }
}

export function startJournal(db: Queryable, node: NodeCache): Journal | undefined {
  return isJournalling(node) ? new Journal(db, node) : undefined;
}

/** Undefined while the journal is off. */
export function journalOf({ recorders }: { recorders: Recorder[] }): Journal | undefined {
  return recorders.find((recorder) => recorder instanceof Journal);
}
