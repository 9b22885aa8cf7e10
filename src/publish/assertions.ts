/** A publisher's own assertions. Each publisher makes, and withdraws, only the sides whose business they own. */
import { requireTModelKey } from '../inquiry/search.js';
import { assertionId, type Change, type SidedAssertion } from '../model/changes.js';
import type { EntityRef, KeyedReference, PublisherAssertion } from '../model/entities.js';
import { badRequest, quote, UddiError } from '../model/errors.js';
import { namesIn } from '../model/key-places.js';
import { unknownKey } from '../model/keys.js';
import { SUCCESS, type Assertions, type DispositionReport, type PublisherAssertions } from '../model/messages.js';
import { collapse } from '../model/text.js';
import type { Actor } from '../context/registry.js';
import {
  assertionsAmong,
  assertionsBetween,
  assertionsTouching,
  type StoredAssertion,
} from '../store/entities/assertions.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { roomOf } from '../support/reply-budget.js';
import { checkAssertionReferences } from '../taxonomy/references.js';
import { withinQuota } from './quota.js';
import { audited, publisherLocks, type Action, type Work } from './write.js';

export function endsOf({ fromKey, toKey }: PublisherAssertion): EntityRef[] {
  return [fromKey, toKey].map((key) => ({ kind: 'business', key }));
}

export function checkAssertion({ keyedReference }: PublisherAssertion): void {
  requireTModelKey(keyedReference);
  if (keyedReference.keyName !== undefined) return;
  throw badRequest(`The assertion ${quote(keyedReference.keyValue)} needs a keyName, which may be empty.`);
}

function actionOf(name: string, assertions: PublisherAssertion[]): Action {
  return { name, keys: assertions.flatMap(({ fromKey, toKey }) => [fromKey, toKey]) };
}

/** The assertions about the publisher's businesses, each with the sides that the publisher has made, if any. */
function seenBy({ account }: Actor, stored: StoredAssertion[]): SidedAssertion[] {
  return stored
    .filter(({ fromOwner, toOwner }) => [fromOwner, toOwner].includes(account.name))
    .map(({ assertion, fromSide, toSide, fromOwner, toOwner, fromSigned, toSigned }) => ({
      assertion: (fromOwner === account.name && fromSigned) || (toOwner === account.name && toSigned) || assertion,
      fromSide: fromSide && fromOwner === account.name,
      toSide: toSide && toOwner === account.name,
    }));
}

function hasSide({ fromSide, toSide }: SidedAssertion): boolean {
  return fromSide || toSide;
}

async function madeBy(actor: Actor, db: Queryable): Promise<SidedAssertion[]> {
  const { db: pool, room, conventions } = actor.registry;
  // A transaction must not wait for the budget of replies.
  const touching = await assertionsTouching(
    db,
    db === pool ? room : roomOf(room.limit),
    actor.account.name,
    conventions.datedAssertions,
  );
  return seenBy(actor, touching).filter(hasSide);
}

/** A client that is shown white space collapsed means the stored assertion that it has seen, not a new one. */
async function asStored(
  { registry }: Actor,
  db: Queryable,
  named: PublisherAssertion[],
): Promise<PublisherAssertion[]> {
  if (!registry.conventions.collapsedSpace) return named;
  const stored = new Map<string, KeyedReference>();
  for (const { assertion } of await assertionsBetween(db, named)) {
    const { tModelKey, keyName = '', keyValue } = assertion.keyedReference;
    const keyedReference = { tModelKey, keyName: collapse(keyName), keyValue: collapse(keyValue) };
    const shown = assertionId({ ...assertion, keyedReference });
    if (!stored.has(shown) || shown === assertionId(assertion)) stored.set(shown, assertion.keyedReference);
  }
  return named.map((one) => ({ ...one, keyedReference: stored.get(assertionId(one)) ?? one.keyedReference }));
}

async function ownSides(
  { account, registry }: Actor,
  db: Queryable,
  assertions: PublisherAssertion[],
): Promise<Change[]> {
  const stewardships = await readStewardships(db, assertions.flatMap(endsOf));
  return assertions.map((assertion) => {
    const [fromSide = false, toSide = false] = endsOf(assertion).map((end) => {
      const business = stewardships.of(end);
      if (!business) throw unknownKey(end);
      return business.owner === account.name;
    });
    if (fromSide || toSide) {
      return { type: 'assert', assertion, fromSide, toSide, keyNames: namesIn(assertion, registry.keyNames) };
    }
    const message = `Neither ${assertion.fromKey} nor ${assertion.toKey} is a business of ${account.name} on this node.`;
    throw new UddiError('E_userMismatch', message, { keyKind: 'business' });
  });
}

function asserting<T>(actor: Actor, name: string, assertions: PublisherAssertion[], work: Work<T>): Promise<T> {
  return audited(actor, actionOf(name, assertions), async (transact) => {
    assertions.forEach(checkAssertion);
    await checkAssertionReferences(actor, assertions);
    return transact(publisherLocks(actor, { assertions: true }), work);
  });
}

export async function getPublisherAssertions(
  actor: Actor,
  db: Queryable = actor.registry.db,
): Promise<PublisherAssertions> {
  const made = await madeBy(actor, db);
  return { authorizedName: actor.account.authorizedName, publisherAssertions: made.map(({ assertion }) => assertion) };
}

export function addPublisherAssertions(actor: Actor, { publisherAssertions }: Assertions): Promise<DispositionReport> {
  return asserting(actor, 'add_publisherAssertions', publisherAssertions, async (write) => {
    const changes = await ownSides(actor, write.db, await asStored(actor, write.db, publisherAssertions));
    await withinQuota(write.db, [[actor, { assertions: [] }]], () => write.apply(changes));
    return SUCCESS;
  });
}

export function setPublisherAssertions(
  actor: Actor,
  { publisherAssertions }: Assertions,
): Promise<PublisherAssertions> {
  return asserting(actor, 'set_publisherAssertions', publisherAssertions, async (write) => {
    const meant = await asStored(actor, write.db, publisherAssertions);
    const wanted = new Set(meant.map(assertionId));
    const dropped = (await madeBy(actor, write.db)).filter(({ assertion }) => !wanted.has(assertionId(assertion)));
    const changes = [
      ...dropped.map((made): Change => ({ type: 'retract', ...made })),
      ...(await ownSides(actor, write.db, meant)),
    ];
    await withinQuota(write.db, [[actor, { assertions: [] }]], () => write.apply(changes));
    return getPublisherAssertions(actor, write.db);
  });
}

export function deletePublisherAssertions(
  actor: Actor,
  { publisherAssertions }: Assertions,
): Promise<DispositionReport> {
  return audited(actor, actionOf('delete_publisherAssertions', publisherAssertions), (transact) =>
    transact(publisherLocks(actor, { assertions: true }), async (write) => {
      const meant = await asStored(actor, write.db, publisherAssertions);
      const named = seenBy(actor, await assertionsAmong(write.db, meant));
      const seen = new Map(named.map((one) => [assertionId(one.assertion), one]));
      const changes = meant.flatMap((assertion): Change[] => {
        const found = seen.get(assertionId(assertion));
        // Apache Scout deletes all that the status report lists, the other party's too, and repeats for ever on a fault.
        if (found && !hasSide(found)) return [];
        if (found && seen.delete(assertionId(assertion))) return [{ type: 'retract', ...found }];
        const { fromKey, toKey, keyedReference } = assertion;
        const values = `the keyName ${quote(keyedReference.keyName ?? '')} and the keyValue ${quote(keyedReference.keyValue)}`;
        throw new UddiError(
          'E_assertionNotFound',
          `${actor.account.name} has no assertion from ${fromKey} to ${toKey} with ${values}.`,
        );
      });
      await write.apply(changes);
      return SUCCESS;
    }),
  );
}
