/** Decides which changes a peer's record makes. Custody is all that is asked: no quota, no value set. */
import { RequestKeys } from '../keys/request-keys.js';
import { isCanonical } from '../model/canonical-tmodels.js';
import type { Change } from '../model/changes.js';
import { withoutGeneratedUrl } from '../model/discovery-url.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { isTopLevel, keyOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { badRequest, quote } from '../model/errors.js';
import { nodeKey, type NewDataPayload, type Operator, type Ownership, type Payload } from '../model/replication.js';
import { cut } from '../model/text.js';
import type { Topology } from '../model/topology.js';
import type { KeyNames } from '../model/v3-keys.js';
import { unlessNone } from '../model/v3-parts.js';
import { lastPlacings, withKeys } from '../publish/placing.js';
import { userKnownAs } from '../store/entities/custody.js';
import type { Queryable } from '../store/database/database.js';
import type { Stewardships } from '../store/entities/stewardship.js';

export interface Judging {
  db: Queryable;
  topology: Topology;
  /** The node that originated the record. It is this one for a record that a restored node gets back. */
  origin: Operator;
  stewardships: Stewardships;
}

export const NO_TRANSFERABLE = 'WUR-05002';

export type TransferPayload = Extract<Payload, { type: 'transfer' }>;

/** An assertion is stored by its values, so they have a limit. */
const LONGEST_VALUE = 255;

/** The entities that a payload changes, and so the ones that its originator must hold. */
export function changedBy(payload: Payload): EntityRef[] {
  switch (payload.type) {
    case 'newData':
      return [...withDescendants(payload.entity).map(refOf), parentOf(payload.entity) ?? []]
        .flat()
        .filter(({ key }) => key !== '');
    case 'delete':
      return [payload.entity];
    case 'hide':
      return [{ kind: 'tModel', key: payload.tModelKey }];
    case 'assert':
    case 'retract': {
      const { fromKey, toKey } = payload.assertion;
      const keys = [...(payload.fromSide ? [fromKey] : []), ...(payload.toSide ? [toKey] : [])];
      return keys.map((key) => ({ kind: 'business', key }));
    }
    case 'transfer':
      return payload.content ? changedBy(payload.content) : payload.entities;
    case 'null':
      return payload.handover?.flatMap((inner) => changedBy(inner.payload)) ?? payload.ownership?.entities ?? [];
    default:
      return [];
  }
}

/** Undefined for an entity that does not exist. */
export function custodianOf({ topology, stewardships }: Judging, ref: EntityRef): string | undefined {
  const found = stewardships.of(ref);
  return found && (found.owner === null ? found.operator : topology.self.custodyName);
}

function requireCustodyOf(judging: Judging, ref: EntityRef, name: string): void {
  const custodian = custodianOf(judging, ref) ?? name;
  if (custodian !== name) {
    throw badRequest(`It changes the ${ref.kind} ${ref.key}, which is in the custody of ${custodian}.`);
  }
}

/** Whether any of them is in the custody of another node than the record's. */
export function isForeign(judging: Judging, refs: EntityRef[]): boolean {
  const { custodyName } = judging.origin;
  return refs.some((ref) => (custodianOf(judging, ref) ?? custodyName) !== custodyName);
}

function requireKeys(entity: Entity): void {
  const keyless = withDescendants(entity).find((one) => keyOf(one) === '');
  if (keyless) throw badRequest(`It holds a ${keyless.kind} that has no key.`);
  if (parentOf(entity)?.key === '') throw badRequest(`Its ${entity.kind} ${keyOf(entity)} names no parent.`);
}

/** Without an account of that name, it is the name itself, for a user yet to be added. */
async function ownerKnownAs(db: Queryable, authorizedName: string): Promise<string> {
  return (await userKnownAs(db, authorizedName)) ?? authorizedName;
}

/** A new authorizedName means a new owner only if it is another user's. Where that misleads, a note of ownership follows. */
async function localOwner({ db, stewardships }: Judging, entity: Entity, authorizedName: string): Promise<string> {
  const found = stewardships.of(refOf(entity));
  if (!found?.owner) return ownerKnownAs(db, authorizedName);
  return found.authorizedName === authorizedName
    ? found.owner
    : ((await userKnownAs(db, authorizedName)) ?? found.owner);
}

/** Another vendor's v3 record has v3 keys as the values of sets whose values are keys. This translates them in place. */
async function settleKeyValues(db: Queryable, { entity, keyNames = new Map() }: NewDataPayload): Promise<KeyNames> {
  const keys = new RequestKeys(true);
  await keys.settle(db, entity);
  return new Map([...keyNames, ...keys.names]);
}

async function newData(judging: Judging, payload: NewDataPayload): Promise<Change[]> {
  const { db, topology, origin, stewardships } = judging;
  const { entity: sent, exact, ...rest } = payload;
  const inV3 = topology.format === 'v3';
  const keyNames = inV3 && !exact ? await settleKeyValues(db, payload) : payload.keyNames;
  requireKeys(sent);
  const own = origin === topology.self;
  // An administrator's file for a correction need not repeat the authorizedName.
  const kept = own ? stewardships.of(refOf(sent))?.authorizedName : undefined;
  const { operator = origin.custodyName, authorizedName = kept ?? '' } =
    sent.kind === 'business' || sent.kind === 'tModel' ? sent.value : {};
  if (operator !== origin.custodyName) {
    throw badRequest(
      `It gives the ${sent.kind} ${keyOf(sent)} the operator ${quote(operator)}, which is not its originator.`,
    );
  }
  const owner = own ? await localOwner(judging, sent, authorizedName) : null;
  let entity = exact ? sent : withKeys(sent, { operator, authorizedName }, stewardships);
  // The discoveryURL that another node generated is stored like any other.
  if (entity.kind === 'business' && sent.kind === 'business') {
    const { discoveryURLs } = own ? withoutGeneratedUrl(sent.value) : sent.value;
    entity = { kind: 'business', value: { ...entity.value, discoveryURLs } };
  }
  const changes = lastPlacings([entity]).map((placed): Change => ({ ...rest, entity: placed, owner, keyNames }));
  const hidden = entity.kind === 'tModel' && entity.value.deleted;
  return hidden ? [...changes, { type: 'hide', tModelKey: keyOf(entity), updatedAt: rest.updatedAt }] : changes;
}

async function transfer(judging: Judging, { content, ...payload }: TransferPayload): Promise<Change[]> {
  const { db, topology, origin } = judging;
  const { oldOperator, operator, authorizedName } = payload;
  const entities = payload.entities.filter(isTopLevel);
  if (entities.length === 0) {
    throw badRequest('It transfers neither a business nor a tModel.', { messageNumber: NO_TRANSFERABLE });
  }
  const takenOver = operator === origin.custodyName && topology.named(oldOperator)?.status === 'resigned';
  if (oldOperator !== origin.custodyName && !takenOver) {
    throw badRequest(
      `It transfers from ${quote(oldOperator)}, which is not its originator. If that node is gone, upload the configuration that lists it as resigned.`,
    );
  }
  for (const ref of payload.entities) requireCustodyOf(judging, ref, oldOperator);
  const custodian = topology.named(operator);
  if (!custodian) {
    throw badRequest(`It transfers to ${quote(operator)}, which is not in the configuration.`, {
      messageNumber: 'WUR-05005',
    });
  }
  const owner = custodian === topology.self ? await ownerKnownAs(db, authorizedName) : null;
  if (!content) return [{ ...payload, entities, owner }];
  for (const ref of changedBy(content)) requireCustodyOf(judging, ref, oldOperator);
  return [...(await newData(judging, content)), { ...payload, entities, owner }];
}

function sides({
  toSignatures,
  ...payload
}: Extract<Payload, { type: 'assert' | 'retract' }> & { toSignatures?: string[] }): Change[] {
  const { tModelKey, keyName, keyValue } = payload.assertion.keyedReference;
  if (tModelKey === '') throw badRequest('Its assertion has no tModelKey.');
  const keyedReference = {
    tModelKey,
    keyName: keyName && cut(keyName, LONGEST_VALUE),
    keyValue: cut(keyValue, LONGEST_VALUE),
  };
  const assertion = { ...payload.assertion, keyedReference };
  if (!toSignatures) return [{ ...payload, assertion }];
  return [
    { ...payload, assertion, toSide: false },
    { ...payload, assertion: { ...assertion, signatures: unlessNone(toSignatures) }, fromSide: false },
  ];
}

function ownership({ topology, origin, stewardships }: Judging, note: Ownership | undefined): Change[] {
  if (!note || origin !== topology.self) return [];
  const held = note.entities.filter((entity) => stewardships.of(entity)?.owner !== null);
  return held.map((entity) => ({ type: 'restamp', entity, owner: note.user }));
}

export async function changesFor(judging: Judging, payload: Payload): Promise<Change[]> {
  const { origin } = judging;
  const refs = changedBy(payload);
  // Every node seeds the canonical tModels for itself. Another vendor's records about them are only relayed.
  if (refs.some(({ key }) => isCanonical(key))) return [];
  if (payload.type === 'null') return ownership(judging, payload.ownership);
  // A lost node's last records can arrive after its entities were taken over.
  if (origin.status === 'resigned' && isForeign(judging, refs)) return [];
  if (payload.type === 'transfer') return transfer(judging, payload);
  for (const ref of refs) requireCustodyOf(judging, ref, origin.custodyName);
  switch (payload.type) {
    case 'newData':
      return newData(judging, payload);
    case 'assert':
    case 'retract':
      return sides(payload);
    case 'delete':
    case 'hide':
      return [payload];
    case 'correction':
      if (nodeKey(payload.changeID.nodeID) === nodeKey(origin.nodeID)) return [];
      throw badRequest(`It corrects a record of another node, ${payload.changeID.nodeID}.`);
    case 'acknowledgement':
      return [];
  }
}
