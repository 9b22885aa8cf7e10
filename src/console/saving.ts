/** Saves what a form made of an entity, so that nothing else about it changes. */
import { isDeepStrictEqual } from 'node:util';
import type { Actor, Registry } from '../context/registry.js';
import { getStewardship, getSummaries } from '../inquiry/overview.js';
import { RequestKeys } from '../keys/request-keys.js';
import { refusalInV3 } from '../keys/spelling.js';
import { V3_CONVENTIONS, type Conventions } from '../model/conventions.js';
import type { EntityKind, EntityRef, EntityTypes } from '../model/entities.js';
import { keyOf, parentOf } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import { placesIn } from '../model/key-places.js';
import { toV3Key, type KeyNames } from '../model/v3-keys.js';
import { V3_ELEMENTS } from './elements.js';
import { EDITORS } from './forms/editors.js';
import { looksLikeV3Key } from './keys.js';
import { ENTITY_KINDS } from './kinds.js';
import { lacksConsent, signedAncestors, type Stake } from './signatures.js';
import { getStored, requireOwn, TAGGED, type Stored } from './stored.js';
import { attempt, type Member } from './visitor.js';

/** A keyword that v2 saved without a keyName must not stand in the way, so the form asks it of new ones. */
const CONVENTIONS: Conventions = { ...V3_CONVENTIONS, keyNameInKeywords: false };

function asEditor(actor: Actor, keyNames?: KeyNames): Actor {
  return { ...actor, registry: { ...actor.registry, conventions: CONVENTIONS, keyNames } };
}

export class Overtaken extends UddiError {
  constructor(kind: EntityKind) {
    super('E_fatalError', `The ${kind} was changed while it was being saved, so nothing was saved. Try again.`);
  }
}

/** One of the member's entities, with nothing that the registry adds on reading. */
export async function getOwn<K extends EntityKind>(member: Member, kind: K): Promise<Stored<K>> {
  const stored = await getStored(asEditor(member).registry, kind, member.key);
  requireOwn(member, stored.stewardship);
  return stored;
}

export interface Edit<K extends EntityKind> {
  kind: K;
  /** Keys that were typed may be in either spelling. */
  value: EntityTypes[K];
  /** Absent for a new entity, which may have a parent instead. */
  stored?: Stored<K>;
  parent?: EntityRef;
}

export type Saved = { ref: EntityRef; changed: boolean } | { unconfirmed: Stake };

/** What a save of this entity could void. */
export async function stakeOf(
  registry: Registry,
  { stored, parent }: Pick<Edit<EntityKind>, 'stored' | 'parent'>,
): Promise<Stake> {
  const ancestors = await signedAncestors(registry, stored ? parentOf(stored.entity) : parent);
  return { own: stored?.value.signatures !== undefined, ancestors };
}

/** Respells, in place, the v3 keys that were typed. Returns their names. */
async function readKeys({ db }: Registry, value: object): Promise<KeyNames> {
  const keys = new RequestKeys(true);
  for (const { holder, property, text } of placesIn(value).keys) {
    const kind = ENTITY_KINDS.find((one) => property === `${one}Key`);
    if (kind && looksLikeV3Key(text)) holder[property] = keys.read(kind, text);
  }
  // The children were not typed, and stay as they are.
  const children = ['businessServices', 'bindingTemplates'].filter((name) => name in value);
  await keys.settle(db, { ...value, ...Object.fromEntries(children.map((name) => [name, []])) });
  return keys.names;
}

/** An undefined property is the same as none. */
function plain(value: object): unknown {
  return JSON.parse(JSON.stringify(value));
}

/** Signatures come from what is stored, and stay as long as v3 would show the same as before. */
function keepsSignatures<K extends EntityKind>(kind: K, before: EntityTypes[K], after: EntityTypes[K]): boolean {
  return V3_ELEMENTS[kind].write(before) === V3_ELEMENTS[kind].write(after);
}

/** A hidden tModel comes back as it was saved, since its signature may cover `deleted="false"`. */
async function restored(registry: Registry, ref: EntityRef): Promise<{ deleted?: false }> {
  const [summary] = await getSummaries(registry, [ref]);
  return { deleted: summary?.savedAsVisible ? false : undefined };
}

/** A proposed key that is in use would make the save replace that entity. */
async function requireFree(view: Registry, ref: EntityRef, names: KeyNames): Promise<void> {
  if (ref.key === '' || (await attempt(() => getStewardship(view, ref))) instanceof UddiError) return;
  const message = `The key ${toV3Key(ref.key, names)} is not available: another ${ref.kind} has it.`;
  throw new UddiError('E_keyUnavailable', message, { subject: ref.key });
}

/** Holds a save back if it would void a signature, until the member's form consents to that. */
export async function saveEdit<K extends EntityKind>(member: Member, edit: Edit<K>): Promise<Saved> {
  const { registry, form } = member;
  const { kind, stored, parent } = edit;
  const value = structuredClone(edit.value);
  const names = await readKeys(registry, value);
  const ref = { kind, key: keyOf(TAGGED[kind](value)) };
  const hidden = stored?.stewardship.hidden;
  // Even a save of the same content could void the signature of what the entity is in.
  if (stored && !hidden && isDeepStrictEqual(plain(value), plain(stored.value))) return { ref, changed: false };

  const { own, ancestors } = await stakeOf(registry, edit);
  const stake = { ancestors, own: own && stored !== undefined && !keepsSignatures(kind, stored.value, value) };
  if (lacksConsent(form, stake)) return { unconfirmed: stake };
  if (stake.own) value.signatures = undefined;
  if (hidden) Object.assign(value, await restored(registry, ref));

  // A save replaces the children too, so they must still be as they were read.
  const precondition = async (view: Registry): Promise<void> => {
    if (!stored) await requireFree(view, ref, names);
    const now = [stored && (await getStored(view, kind, ref.key)), (await stakeOf(view, edit)).ancestors];
    if (JSON.stringify(now) !== JSON.stringify([stored, ancestors])) throw new Overtaken(kind);
  };
  const key = await EDITORS[kind]
    .save(asEditor(member, names), value, parent?.key ?? '', { precondition })
    .catch(async (error: unknown) => {
      throw names.size > 0 && !(error instanceof Overtaken) ? await refusalInV3(registry.db, error, names) : error;
    });
  return { ref: { kind, key: key ?? '' }, changed: true };
}
