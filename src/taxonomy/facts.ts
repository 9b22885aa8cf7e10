/** What the registry holds about the tModels, values and businesses that one save names. */
import { spellInV3 } from '../keys/spelling.js';
import type { Conventions } from '../model/conventions.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf, refOf, withDescendants } from '../model/entity-tree.js';
import { busy, isRefusal } from '../model/errors.js';
import { tryKey } from '../model/keys.js';
import type { Properties } from '../model/properties.js';
import type { KeyNames } from '../model/v3-keys.js';
import type { Checking, ValueSet } from '../model/value-sets.js';
import type { Database, Queryable } from '../store/database/database.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { readAnswers, type Answers, type Questions } from '../store/value-sets/facts.js';
import { oneFor, sharing } from '../support/batches.js';
import { checkingOf, isRuled } from './checking.js';
import { candidatesFor } from './codes.js';
import { isValueUse, type Use } from './uses.js';

/** Who saves, and where. */
export interface Saver {
  registry: { db: Database; node: NodeCache; conventions: Conventions; keyNames?: KeyNames };
  account: { name: string };
}

export interface Facts {
  /** For what is looked up or kept before the save's transaction. */
  db: Database;
  /** The node's, when these were read. */
  revision: string;
  properties: Properties;
  conventions: Conventions;
  publisher: string;
  nodeBusinessKey: string;
  /** The tModels that exist or are being saved, by key. */
  sets: ReadonlyMap<string, ValueSet>;
  /** The owner of each business that exists or is being saved, by key. Null if another node has custody. */
  owners: ReadonlyMap<string, string | null>;
  exists(ref: EntityRef): boolean;
  /** The request holds that tModel, so `sets` has it as it was submitted. */
  isBeingSaved(tModelKey: string): boolean;
  checking(set: ValueSet): Checking;
  isListed(tModelKey: string, value: string): boolean;
  /** A copy with its keys in their v3 spelling. */
  inV3<T>(message: T): Promise<T>;
}

export function questionsAbout(uses: Use[]): Questions {
  const tModelKeys = new Set(uses.map(({ tModelKey }) => tModelKey));
  const businessKeys = new Set<string>();
  const values = new Map<string, Questions['values'][number]>();
  for (const { tModelKey, keyValue } of uses.filter(isValueUse)) {
    // Whether a set's values are keys is not known until it has been read.
    tModelKeys.add(tryKey('tModel', keyValue) ?? '');
    businessKeys.add(tryKey('business', keyValue) ?? '');
    if (!isRuled(tModelKey) && tModelKey !== '') {
      for (const one of candidatesFor(tModelKey, keyValue)) {
        values.set(tModelKey + one, { tModelKey, keyValue: one });
      }
    }
  }
  return {
    tModelKeys: [...tModelKeys].filter(Boolean),
    businessKeys: [...businessKeys].filter(Boolean),
    values: [...values.values()],
  };
}

/** A save with more takes a statement of its own, so that it keeps no other waiting. */
const MOST_SHARED_USES = 100;

const sharedAnswersIn = oneFor((db: Queryable) =>
  sharing('writes', busy, (uses: Use[][]) => readAnswers(db, questionsAbout(uses.flat())), { overtaking: true }),
);

/** Shared ones answer other saves' questions too. If those fail the read, this save asks alone. */
async function answersFor(db: Queryable, uses: Use[], mayShare: boolean): Promise<Answers> {
  try {
    if (mayShare && uses.length <= MOST_SHARED_USES) return await sharedAnswersIn(db)(uses);
  } catch (error) {
    if (isRefusal(error, 'E_busy')) throw error;
  }
  return readAnswers(db, questionsAbout(uses));
}

/** `saved` counts as stored, since an import may bring an entity along with what refers to it. */
export async function gatherFacts(
  { registry, account }: Saver,
  db: Queryable,
  uses: Use[],
  saved: Entity[],
): Promise<Facts> {
  const { node } = registry;
  const answers = await answersFor(db, uses, db === registry.db);
  // A property that another process has just set holds before its announcement arrives.
  if (answers.revision !== node.revision) await node.refresh(db);

  const sets = new Map(answers.sets.map((set) => [set.tModelKey, set]));
  const owners = new Map(answers.owners);
  for (const { kind, value } of saved) {
    if (kind === 'business' && value.businessKey !== '') owners.set(value.businessKey, account.name);
    if (kind === 'tModel' && value.tModelKey !== '') {
      const { tModelKey, name, categoryBag } = value;
      sets.set(tModelKey, { tModelKey, name: name.value, categoryBag, list: sets.get(tModelKey)?.list ?? null });
    }
  }
  const listed = new Set(answers.listed.map(({ tModelKey, keyValue }) => tModelKey + keyValue));
  const { properties } = node;
  let children: Set<string> | undefined;
  const decided = new Map<ValueSet, Checking>();
  return {
    db: registry.db,
    revision: answers.revision,
    properties,
    conventions: registry.conventions,
    publisher: account.name,
    nodeBusinessKey: node.businessKey,
    sets,
    owners,
    exists(ref) {
      if (ref.kind === 'business' || ref.kind === 'tModel') return (ref.kind === 'tModel' ? sets : owners).has(ref.key);
      children ??= new Set([...answers.children, ...saved.flatMap(withDescendants).map(refOf).map(idOf)]);
      return ref.key !== '' && children.has(idOf(ref));
    },
    isBeingSaved: (key) => saved.some(({ kind, value }) => kind === 'tModel' && value.tModelKey === key),
    checking(set) {
      const checking = decided.get(set) ?? checkingOf(set, properties);
      decided.set(set, checking);
      return checking;
    },
    inV3: (message) => spellInV3(db, structuredClone(message), registry.keyNames),
    isListed: (tModelKey, value) => listed.has(tModelKey + value),
  };
}
