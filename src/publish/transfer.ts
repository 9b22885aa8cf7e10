/** One publisher hands businesses and tModels to another, by way of a token. */
import { createHash, randomBytes } from 'node:crypto';
import type { Actor, Registry } from '../context/registry.js';
import {
  notAllowed,
  type DiscardTransferToken,
  type Offer,
  type TransferEntities,
  type TransferToken,
} from '../model/custody.js';
import type { EntityRef } from '../model/entities.js';
import { badRequest, UddiError } from '../model/errors.js';
import { keyFromUuid, uuidOf } from '../model/keys.js';
import { SUCCESS, type DispositionReport, type Keys } from '../model/messages.js';
import type { Queryable } from '../store/database/database.js';
import { readKeysInUse } from '../store/entities/key-names.js';
import { nextInstant } from '../store/entities/rows.js';
import { readDescendantKeys, readStewardships } from '../store/entities/stewardship.js';
import * as tokens from '../store/entities/transfer-tokens.js';
import { requireOwnership } from './ownership.js';
import { withinQuota, type Counted } from './quota.js';
import { issuerOf, takeFrom } from './transfer-from-peer.js';
import { audited, publisherLocks } from './write.js';

const LIFETIME_SECONDS = 24 * 3600;
const TOKEN_BYTES = 32;
/** A transfer keeps both publishers, and all assertions, waiting. */
const MOST_ENTITIES = 1000;

const UNKNOWN =
  'The transfer token is not valid. It may have been used or discarded, or one of its entities deleted or given to another.';

function hashOf(opaqueToken: Buffer): Buffer {
  return createHash('sha256').update(opaqueToken).digest();
}

/** A keyBag does not say what kind each key is of. A key that is repeated counts once. */
async function entitiesOf(db: Queryable, keys: string[]): Promise<EntityRef[]> {
  const uuids = [...new Set(keys.map(uuidOf))];
  if (uuids.length > MOST_ENTITIES) {
    throw badRequest(`A transfer takes at most ${MOST_ENTITIES} businesses and tModels, not ${uuids.length}.`);
  }
  const used = await readKeysInUse(db, uuids);
  return uuids.map((uuid) => {
    const found = used.filter(({ key }) => key === uuid);
    const kind = (['business', 'tModel'] as const).find((wanted) => found.some((one) => one.kind === wanted));
    if (kind) return { kind, key: keyFromUuid(kind, uuid) };
    const message = found[0]
      ? `${uuid} is the key of a ${found[0].kind}, and only businesses and tModels are transferred.`
      : `No business or tModel has the key ${uuid}.`;
    throw new UddiError('E_invalidKeyPassed', message, { subject: uuid });
  });
}

export function getOpenOffers({ registry, account }: Actor, keys?: string[]): Promise<Offer[]> {
  return tokens.readOpenOffers(registry.db, account.name, keys);
}

/** What a token would transfer, if it is still good. */
export async function getOffer({ db }: Registry, opaqueToken: Buffer): Promise<Offer> {
  const offer = await tokens.readOffer(db, hashOf(opaqueToken));
  if (!offer) throw notAllowed(UNKNOWN);
  if (offer.expired) throw notAllowed(`The transfer token expired at ${offer.expirationTime}.`);
  return offer;
}

export function getTransferToken(actor: Actor, { keys }: Keys): Promise<TransferToken> {
  const owner = actor.account.name;
  return audited(actor, { name: 'get_transferToken', keys }, (transact) =>
    transact(publisherLocks(actor), async ({ db }) => {
      const entities = await entitiesOf(db, keys);
      const stewardships = await readStewardships(db, entities);
      for (const entity of entities) requireOwnership(actor, stewardships, entity);
      const [open] = await tokens.readOpenOffers(db, owner, keys);
      if (open) {
        const taken = entities.filter(({ key }) => open.entities.some((one) => one.key === key)).map(({ key }) => key);
        const message = `A transfer token for ${taken.join(', ')} is valid until ${open.expirationTime}. Discard it first.`;
        throw new UddiError('E_tokenAlreadyExists', message);
      }
      await tokens.deleteTransferTokens(db, owner, keys);
      const opaqueToken = randomBytes(TOKEN_BYTES);
      const expirationTime = await tokens.insertTransferToken(
        db,
        hashOf(opaqueToken),
        owner,
        entities,
        LIFETIME_SECONDS,
      );
      if (expirationTime === undefined) throw new UddiError('E_unknownUser', `The user ${owner} has been removed.`);
      return { nodeID: actor.registry.node.businessKey, expirationTime, opaqueToken };
    }),
  );
}

/** A key with no token of this publisher's, and a token that is not known, are no error. */
export function discardTransferToken(
  actor: Actor,
  { transferToken, keys }: DiscardTransferToken,
): Promise<DispositionReport> {
  return audited(actor, { name: 'discard_transferToken', keys }, (transact) =>
    transact(publisherLocks(actor), async (write) => {
      const offer = transferToken && (await tokens.readOffer(write.db, hashOf(transferToken.opaqueToken)));
      if (offer && offer.owner !== actor.account.name) {
        throw new UddiError('E_userMismatch', 'Only the publisher who got a transfer token may discard it.');
      }
      const covered = keys ?? offer?.entities.map(({ key }) => key) ?? [];
      await tokens.deleteTransferTokens(write.db, actor.account.name, covered);
      write.audit(covered);
      return SUCCESS;
    }),
  );
}

/** The counts of the recipient's that these entities bear on. */
async function countedFor(db: Queryable, entities: EntityRef[]): Promise<Counted> {
  const businesses = entities.filter(({ kind }) => kind === 'business').map(({ key }) => key);
  const tModels = businesses.length < entities.length ? [] : undefined;
  if (businesses.length === 0) return { tModels };
  const bindingsPerService = [...(await readDescendantKeys(db, entities)).values()].flat();
  return { tModels, businesses: [], assertions: [], servicesPerBusiness: businesses, bindingsPerService };
}

/** What a token of this node transfers. One that comes with other keys than it was issued for is void from then on. */
export async function offerFor(registry: Registry, opaqueToken: Buffer, keys: string[]): Promise<Offer> {
  const asked = new Set((await entitiesOf(registry.db, keys)).map(({ key }) => key));
  const offer = await getOffer(registry, opaqueToken);
  if (asked.size === offer.entities.length && offer.entities.every(({ key }) => asked.has(key))) return offer;
  // Outside any transaction, so that it outlasts the refusal.
  await tokens.deleteTransferToken(registry.db, hashOf(opaqueToken));
  throw notAllowed('The keyBag differs from the one that the transfer token was issued for. The token is now void.');
}

/** While the token is there, its issuer still owns all that it covers. */
export async function useToken(db: Queryable, opaqueToken: Buffer): Promise<void> {
  if (!(await tokens.deleteTransferToken(db, hashOf(opaqueToken)))) throw notAllowed(UNKNOWN);
}

/** Children, the owner's sides of assertions and a key generator's partition go with whoever owns the entity. */
export function transferEntities(actor: Actor, request: TransferEntities): Promise<DispositionReport> {
  const { registry, account } = actor;
  const { keys, transferToken } = request;
  return audited(actor, { name: 'transfer_entities', keys }, async (transact) => {
    if (transferToken.nodeID !== registry.node.businessKey) {
      const issuer = issuerOf(registry, transferToken);
      const entities = await entitiesOf(registry.db, keys);
      await takeFrom(issuer, actor, request, entities, await countedFor(registry.db, entities));
      return transact([], () => Promise.resolve(SUCCESS));
    }
    const { owner, entities } = await offerFor(registry, transferToken.opaqueToken, keys);
    const locks = publisherLocks(actor, { assertions: true });
    return transact([...locks, { on: 'publisher', name: owner }], async (write) => {
      await useToken(write.db, transferToken.opaqueToken);
      const stamp = { owner: account.name, authorizedName: account.authorizedName, updatedAt: nextInstant() };
      const restamp = (): Promise<void> =>
        write.apply(entities.map((entity) => ({ type: 'restamp', entity, ...stamp })));
      await withinQuota(write.db, [[actor, await countedFor(write.db, entities)]], restamp, {
        arriving: owner !== account.name,
      });
      return SUCCESS;
    });
  });
}
