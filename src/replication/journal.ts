/** Turns one transaction's changes into this node's change records. */
import type { Recorder } from '../context/registry.js';
import { FIRST_USERS } from '../model/accounts.js';
import type { Change, NewData } from '../model/changes.js';
import { withGeneratedUrl, withoutGeneratedUrl } from '../model/discovery-url.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { refOf } from '../model/entity-tree.js';
import { badRequest, busy } from '../model/errors.js';
import type { Operator, Payload } from '../model/replication.js';
import { readBusinessesAsSaved } from '../store/entities/custody.js';
import type { Queryable } from '../store/database/database.js';
import { readEntities } from '../store/entities/details.js';
import { appendToJournal, type JournalEntry } from '../store/journal/journal.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { writeAroundUsn } from '../wire/replication/records.js';
import { isJournalling, topologyOf } from './topology.js';
import { requireV2Form } from './v2-form.js';

const MOST_PENDING = 500;
const MOST_PENDING_CHARACTERS = 2 ** 21;

function hidesOwner({ entity: { kind, value }, owner }: NewData): boolean {
  return (kind === 'business' || kind === 'tModel') && owner !== null && owner !== value.authorizedName;
}

/** What makes businesses and tModels as they now are. */
export async function* asStored(db: Queryable, refs: EntityRef[]): AsyncGenerator<Payload> {
  const keysOf = (kind: string): string[] => refs.filter((ref) => ref.kind === kind).map(({ key }) => key);
  const stewardships = await readStewardships(db, refs);
  for await (const value of readEntities(db, 'tModel', keysOf('tModel'))) {
    const { tModelKey } = value;
    yield { type: 'newData', entity: { kind: 'tModel', value } };
    if (stewardships.of({ kind: 'tModel', key: tModelKey })?.hidden) yield { type: 'hide', tModelKey };
  }
  for await (const value of readBusinessesAsSaved(db, keysOf('business'))) {
    yield { type: 'newData', entity: { kind: 'business', value } };
  }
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
  ) {
    this.self = topologyOf(node).self;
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
        await this.originate(change);
        if (change.type === 'newData' && hidesOwner(change)) note(change.owner ?? '', refOf(change.entity));
      } else if (change.operator !== undefined && change.operator !== this.self.custodyName) {
        throw badRequest('While the journal is on, the operator says who has custody. Use uddiadmin -transferCustody.');
      } else if (change.authorizedName !== undefined) {
        await this.recordAsStored([change.entity], false);
        const user = (await readStewardships(this.db, [change.entity])).of(change.entity)?.owner ?? '';
        // Any other account may be younger than a backup.
        if (user !== change.authorizedName || !FIRST_USERS.includes(user)) note(user, change.entity);
      }
    }
    for (const [user, entities] of owned) await this.originate({ type: 'null', ownership: { user, entities } });
  }

  /** Journals businesses and tModels as they now are. */
  async recordAsStored(refs: EntityRef[], restated = true): Promise<void> {
    for await (const payload of asStored(this.db, refs)) await this.originate(payload, restated);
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
    requireV2Form(payload);
    const acknowledged =
      payload.type === 'transfer' || (this.wantsAcknowledgement && payload.type !== 'acknowledgement');
    const sent = payload.type === 'newData' ? { ...payload, entity: this.asPeersStoreIt(payload.entity) } : payload;
    const [text, afterUsn] = writeAroundUsn(this.self.nodeID, sent, acknowledged);
    await this.add({ nodeID: this.self.nodeID, text, afterUsn, restated }, acknowledged);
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
    const first = await appendToJournal(
      this.db,
      written.map(({ entry }) => entry),
    );
    // A node acknowledges its own records too.
    for (const [index, { acknowledged }] of written.entries()) {
      const changeID = { nodeID: this.self.nodeID, originatingUSN: first + BigInt(index) };
      if (acknowledged) await this.originate({ type: 'acknowledgement', changeID });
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
    return { kind: 'business', value: withGeneratedUrl(withoutGeneratedUrl(entity.value), this.urlPrefix) };
  }
}

export function startJournal(db: Queryable, node: NodeCache): Journal | undefined {
  return isJournalling(node) ? new Journal(db, node) : undefined;
}

/** Undefined while the journal is off. */
export function journalOf({ recorders }: { recorders: Recorder[] }): Journal | undefined {
  return recorders.find((recorder) => recorder instanceof Journal);
}
