/** All that an undo would do, or why it is refused. Planning writes nothing. */
import type { Actor } from '../context/registry.js';
import { namesOf } from '../keys/spelling.js';
import { isAdministrator, type Account } from '../model/accounts.js';
import type { Change } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import { keyOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import type { Undone } from '../model/history.js';
import { uuidsIn } from '../model/key-places.js';
import { generatorOf, isNamed, toV2Key, toV3Key, type KeyNames } from '../model/v3-keys.js';
import { deletionOf } from '../publish/delete.js';
import { keysGrantedElsewhere } from '../publish/granting-node.js';
import { requireCustody } from '../publish/ownership.js';
import { readAccount } from '../store/accounts/accounts.js';
import { readVersions } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { readSummaries } from '../store/entities/summaries.js';
import { roomOf } from '../support/reply-budget.js';
import { planAssertions, type SideChange } from './plan-assertions.js';
import { contractNotes, refuseIfWsdlIsNewer } from './plan-contract.js';
import { planEntities, type Displaced, type Placing } from './plan-entities.js';
import { nameOfRow } from './state.js';
import { mention, subjectOf, type Subject } from './subject.js';
import { afterVersion, beforeLastChange, BEGINNING, denied } from './target.js';

export interface UndoRequest extends EntityRef {
  /** The version to go back to. Without one, the last change is taken back. */
  to?: number;
  /** The undo is refused unless this is the entity's newest version. */
  latest?: number;
}

export interface Plan extends Pick<Undone, 'name' | 'outcome' | 'notes'> {
  subject: Subject;
  /** It restores what there was just before this version. */
  before: number;
  latest: number;
  /** Whose entities they will be, and whose quota counts. An administrator acts for them. */
  owner: Account;
  placings: Placing[];
  displaced: Displaced[];
  /** Deletes or hides the subject. */
  removal: Change[];
  sides: SideChange[];
  keyNames: KeyNames;
  /** Those who could give a returning key to something else meanwhile. */
  claimants: string[];
}

async function ownerOf({ account }: Actor, db: Queryable, subject: Subject): Promise<Account> {
  if (subject.exists) requireCustody(await readStewardships(db, [subject]), subject);
  else if (subject.owner === null) {
    const message = `The ${mention(subject)} cannot be restored here: another node had custody of it, or its history has been purged.`;
    throw new UddiError('E_operatorMismatch', message);
  } else if (subject.kind === 'tModel' && !isAdministrator(account)) {
    throw denied(`An administrator destroyed the ${mention(subject)}, and only an administrator can bring it back.`);
  }
  if (subject.owner === account.name) return account;
  const found = await readAccount(db, subject.owner ?? '');
  if (found) return { name: found.name, authorizedName: found.authorizedName, groups: found.groups };
  throw denied(`The ${mention(subject)} belongs to ${subject.owner ?? ''}, who has no account. Add that user first.`);
}

async function claimantsOf(db: Queryable, placings: Placing[], names: KeyNames): Promise<string[]> {
  const keys = placings.flatMap(({ entity }) => withDescendants(entity)).map((one) => toV3Key(keyOf(one), names));
  const generators = [...new Set(keys.filter(isNamed).flatMap((key) => generatorOf(key) ?? []))].map(
    (name): EntityRef => ({ kind: 'tModel', key: toV2Key('tModel', name) }),
  );
  const stewardships = await readStewardships(db, generators);
  return generators.flatMap((ref) => stewardships.of(ref)?.owner ?? []);
}

/** The node that has the generator could give a returning key to something else at the same moment. */
async function requireKeysHere(
  { registry }: Actor,
  db: Queryable,
  placings: Placing[],
  names: KeyNames,
): Promise<void> {
  const refs = placings.flatMap(({ entity }) => withDescendants(entity)).map(refOf);
  const [refusal] = (await keysGrantedElsewhere(db, registry.node, refs, names)).values();
  if (refusal) throw refusal;
}

/** A signature covers all that its entity holds. */
async function signatureNotes(
  { registry }: Actor,
  db: Queryable,
  subject: Subject,
  placings: Placing[],
): Promise<string[]> {
  const above = async (refs: EntityRef[]): Promise<EntityRef[]> => {
    const stewardships = await readStewardships(db, refs);
    return refs.flatMap((ref): EntityRef[] => {
      const key = stewardships.of(ref)?.parentKey;
      return key ? [{ kind: ref.kind === 'binding' ? 'service' : 'business', key }] : [];
    });
  };
  const parents = [...placings.flatMap(({ entity }) => parentOf(entity) ?? []), ...(await above([subject]))];
  const holders = await readSummaries(db, roomOf(registry.room.limit), [...parents, ...(await above(parents))]);
  return holders
    .filter(({ signed, key }) => signed && key !== subject.key)
    .map(
      (holder) =>
        `This changes the signed ${mention({ ...holder, name: holder.names[0]?.value })}. Its signature holds only if that is then as it was signed.`,
    )
    .sort();
}

/** `known` spares looking for the earlier state a second time. */
export async function planUndo(actor: Actor, db: Queryable, request: UndoRequest, known?: number): Promise<Plan> {
  const { registry } = actor;
  const subject = await subjectOf(actor, db, request);
  const ref = { kind: subject.kind, key: subject.key };
  const latest = (await readVersions(db, subject, subject.span, 1))[0]?.version ?? BEGINNING;
  if (request.latest !== undefined && request.latest !== latest) {
    throw denied(`The ${mention(subject)} has changed since version ${request.latest}. Look at its history again.`);
  }
  const owner = await ownerOf(actor, db, subject);
  const before =
    known ??
    (await (request.to === undefined
      ? beforeLastChange(registry, db, subject)
      : afterVersion(db, subject, request.to)));
  if (request.to === undefined) await refuseIfWsdlIsNewer(registry, db, subject, before);

  const { row, placings, displaced, notes } = await planEntities(registry, db, subject, before);
  if (!row && request.to === BEGINNING) throw denied(`The ${mention(subject)} did not exist before its first version.`);
  const assertions = row?.kind === 'business' ? await planAssertions(registry, db, subject, before) : undefined;
  const sides = assertions?.sides ?? [];
  notes.push(...(assertions?.notes ?? []));

  const isHidden = (await readStewardships(db, [ref])).of(ref)?.hidden ?? false;
  const goes = !row || (row.kind === 'tModel' && row.hidden);
  // Only a save shows a hidden tModel again.
  if (row?.kind === 'tModel' && !goes && isHidden && placings.length === 0) {
    placings.push({ entity: { kind: 'tModel', value: row.body } });
  }
  const remains = placings.some(({ entity }) => entity.kind === 'tModel') || (subject.exists && !isHidden);
  const removal = goes && remains ? [deletionOf(registry, ref)] : [];
  const idle = placings.length + removal.length + sides.length === 0;
  if (idle && request.to === undefined) {
    throw denied([`The last change to the ${mention(subject)} cannot be undone.`, ...notes].join(' '));
  }

  if (request.to !== undefined && !goes) notes.push(...(await contractNotes(db, subject)));
  if (!idle) notes.push(...(await signatureNotes(actor, db, subject, placings)));

  const keyNames = await namesOf(db, [...uuidsIn([placings, sides])]);
  await requireKeysHere(actor, db, placings, keyNames);
  return {
    subject,
    name: row ? nameOfRow(row) : subject.name,
    outcome: idle ? 'unchanged' : !goes ? 'restored' : ref.kind === 'tModel' ? 'hidden' : 'deleted',
    notes,
    before,
    latest,
    owner,
    placings,
    displaced,
    removal,
    sides,
    keyNames,
    claimants: await claimantsOf(db, placings, keyNames),
  };
}
