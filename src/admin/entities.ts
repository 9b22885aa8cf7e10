/** An administrator changes any entity in this node's custody, whoever owns it. */
import { mayPublish } from '../model/accounts.js';
import type { EntityRef } from '../model/entities.js';
import { idOf, isTopLevel } from '../model/entity-tree.js';
import { badRequest, quote } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import { deletionOf } from '../publish/delete.js';
import { requireCustody } from '../publish/ownership.js';
import type { Work } from '../publish/write.js';
import type { Actor } from '../context/registry.js';
import { readOwned } from '../store/entities/owners.js';
import { readStewardships } from '../store/entities/stewardship.js';
import type { ChangeOwner, ChangeOwners, DeleteEntity, SetOperationalInfo } from '../wire/admin/entities.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, checkName, done } from './administer.js';
import { requireUnsigned, signedAround } from './signatures.js';
import { requireAccount } from './users.js';

function changeEntity(actor: Actor, name: string, entity: EntityRef, detail: string, work: Work<Done>): Promise<Done> {
  return administer(actor, { name, keys: [entity.key], detail }, async (write) => {
    requireCustody(await readStewardships(write.db, [entity]), entity);
    return work(write);
  });
}

function requireTopLevel(entity: EntityRef, what: string): void {
  if (!isTopLevel(entity)) throw badRequest(`A ${entity.kind} has no ${what} of its own; change that of its business.`);
}

const OWNED_PER_STEP = 1000;

/** All of them, or none. */
export function changeOwners(actor: Actor, { user, from, entities: named }: ChangeOwners): Promise<Done> {
  const detail = `${from === undefined ? '' : `from ${from} `}to ${user}`;
  return administer(actor, { name: 'change_owner', keys: named.map(({ key }) => key), detail }, async (write) => {
    const stewardships = await readStewardships(write.db, named);
    for (const entity of named) {
      requireCustody(stewardships, entity);
      requireTopLevel(entity, 'owner');
    }
    const account = await requireAccount(write.db, user);
    const owned = from === undefined ? [] : await readOwned(write.db, from);
    if (from !== undefined && owned.length === 0) {
      throw badRequest(`${quote(from)} owns nothing here. uddiadmin -getUsers lists those who do.`);
    }
    const entities = [...new Map([...named, ...owned].map((entity) => [idOf(entity), entity])).values()];
    const [first, second] = entities;
    if (!first) throw badRequest('Name an entity, or the user whose entities are meant.');
    for (let at = 0; at < entities.length; at += OWNED_PER_STEP) {
      const some = entities.slice(at, at + OWNED_PER_STEP);
      await write.apply(
        some.map((entity) => ({ type: 'restamp', entity, owner: user, authorizedName: account.authorizedName })),
      );
    }
    const businesses = entities.filter(({ kind }) => kind === 'business').length;
    const summary = second
      ? `${entities.length} entities now belong to ${user} (businesses: ${businesses}, tModels: ${entities.length - businesses}).`
      : `The ${first.kind} ${first.key} now belongs to ${user}.`;
    return done(summary, ...(mayPublish(account) ? [] : [`${user} is in no group that may publish.`]));
  });
}

export function changeOwner(actor: Actor, { user, entity }: ChangeOwner): Promise<Done> {
  return changeOwners(actor, { user, entities: [entity] });
}

export function deleteEntity(actor: Actor, { entity, voidSignatures }: DeleteEntity): Promise<Done> {
  return changeEntity(actor, 'delete_entity', entity, '', async (write) => {
    const signed = await signedAround(write.db, entity);
    if (!voidSignatures) requireUnsigned(signed);
    await write.apply([deletionOf(actor.registry, entity)]);
    const warnings = signed.map(({ kind, key }) => `The signature of the ${kind} ${key} is now void.`);
    return done(`The ${entity.kind} ${entity.key} is ${entity.kind === 'tModel' ? 'hidden' : 'deleted'}.`, ...warnings);
  });
}

export function destroyTModel(actor: Actor, request: { tModelKey: string }): Promise<Done> {
  const tModelKey = parseGivenKey('tModel', request.tModelKey);
  const entity: EntityRef = { kind: 'tModel', key: tModelKey };
  return changeEntity(actor, 'destroy_tModel', entity, '', async (write) => {
    await write.apply([{ type: 'delete', entity }]);
    return done(`The tModel ${tModelKey} is removed for good.`);
  });
}

export function setOperationalInfo(actor: Actor, { entity, ...info }: SetOperationalInfo): Promise<Done> {
  const { operator, authorizedName, updatedAt } = info;
  return changeEntity(actor, 'set_operationalInfo', entity, JSON.stringify(info), async (write) => {
    if ((operator ?? authorizedName ?? updatedAt) === undefined) {
      throw badRequest('Give a new operator, a new authorizedName or a new time.');
    }
    for (const [what, name] of Object.entries({ operator, authorizedName })) {
      if (name === undefined) continue;
      requireTopLevel(entity, what);
      checkName(what, name);
    }
    await write.apply([{ type: 'restamp', entity, ...info }]);
    return done(`The operational information of the ${entity.kind} ${entity.key} is set.`);
  });
}
