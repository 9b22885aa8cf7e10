/** Decides which changes a peer's record makes. Custody is all that is asked: no quota, no value set. */
import { isCanonical } from '../model/canonical-tmodels.js';
import type { Change } from '../model/changes.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { isTopLevel, keyOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { badRequest, quote } from '../model/errors.js';
import { nodeKey, type Operator, type Payload } from '../model/replication.js';
import type { Topology } from '../model/topology.js';
import { lastPlacings, withKeys } from '../publish/placing.js';
import { ownerKnownAs } from '../store/custody.js';
import type { Queryable } from '../store/database.js';
import type { Stewardships } from '../store/stewardship.js';

export interface Judging {
  db: Queryable;
  topology: Topology;
  /** The node that originated the record. It is this one for a record that a restored node gets back. */
  origin: Operator;
  stewardships: Stewardships;
}

export const NO_TRANSFERABLE = 'WUR-05002';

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
      return payload.entities;
    default:
      return [];
  }
}

/** An entity that does not exist is in nobody's custody. */
function requireCustodyOf({ topology, origin, stewardships }: Judging, ref: EntityRef): void {
  const found = stewardships.of(ref);
  const custodian = found?.owner === null ? found.operator : topology.self.custodyName;
  if (!found || custodian === origin.custodyName) return;
  throw badRequest(`It changes the ${ref.kind} ${ref.key}, which is in the custody of ${custodian}.`);
}

function requireKeys(entity: Entity): void {
  const keyless = withDescendants(entity).find((one) => keyOf(one) === '');
  if (keyless) throw badRequest(`It holds a ${keyless.kind} that has no key.`);
  if (parentOf(entity)?.key === '') throw badRequest(`Its ${entity.kind} ${keyOf(entity)} names no parent.`);
}

async function localOwner({ db, stewardships }: Judging, entity: Entity, authorizedName: string): Promise<string> {
  const found = stewardships.of(refOf(entity));
  return found?.authorizedName === authorizedName && found.owner !== null
    ? found.owner
    : ownerKnownAs(db, authorizedName);
}

async function newData(judging: Judging, sent: Entity): Promise<Change[]> {
  const { topology, origin, stewardships } = judging;
  requireKeys(sent);
  const { operator = origin.custodyName, authorizedName = '' } =
    sent.kind === 'business' || sent.kind === 'tModel' ? sent.value : {};
  if (operator !== origin.custodyName) {
    throw badRequest(
      `It gives the ${sent.kind} ${keyOf(sent)} the operator ${quote(operator)}, which is not its originator.`,
    );
  }
  const own = origin === topology.self;
  const owner = own ? await localOwner(judging, sent, authorizedName) : null;
  const entity = withKeys(sent, { operator, authorizedName }, stewardships);
  // The discoveryURL that another node generated is stored like any other.
  if (!own && entity.kind === 'business' && sent.kind === 'business') {
    entity.value.discoveryURLs = sent.value.discoveryURLs;
  }
  return lastPlacings([entity]).map((placed) => ({ type: 'newData', entity: placed, owner }));
}

async function transfer(
  { db, topology, origin }: Judging,
  payload: Extract<Payload, { type: 'transfer' }>,
): Promise<Change> {
  const { oldOperator, operator, authorizedName } = payload;
  const entities = payload.entities.filter(isTopLevel);
  if (entities.length === 0) {
    throw badRequest('It transfers neither a business nor a tModel.', { messageNumber: NO_TRANSFERABLE });
  }
  if (oldOperator !== origin.custodyName) {
    throw badRequest(`It transfers from ${quote(oldOperator)}, which is not its originator.`);
  }
  const custodian = topology.named(operator);
  if (!custodian) {
    throw badRequest(`It transfers to ${quote(operator)}, which is not in the configuration.`, {
      messageNumber: 'WUR-05005',
    });
  }
  return { ...payload, entities, owner: custodian === topology.self ? await ownerKnownAs(db, authorizedName) : null };
}

export async function changesFor(judging: Judging, payload: Payload): Promise<Change[]> {
  const refs = changedBy(payload);
  // Every node seeds the canonical tModels for itself. Another vendor's records about them are only relayed.
  if (refs.some(({ key }) => isCanonical(key))) return [];
  for (const ref of refs) requireCustodyOf(judging, ref);
  switch (payload.type) {
    case 'newData':
      return newData(judging, payload.entity);
    case 'transfer':
      return [await transfer(judging, payload)];
    case 'assert':
    case 'retract':
      if (payload.assertion.keyedReference.tModelKey === '') throw badRequest('Its assertion has no tModelKey.');
      return [payload];
    case 'delete':
    case 'hide':
      return [payload];
    case 'correction':
      if (nodeKey(payload.changeID.nodeID) === nodeKey(judging.origin.nodeID)) return [];
      throw badRequest(`It corrects a record of another node, ${payload.changeID.nodeID}.`);
    default:
      return [];
  }
}
