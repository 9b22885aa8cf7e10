/** What the registry holds about the tModels, values and businesses that one save names. */
import type { Entity } from '../model/entities.js';
import { tryKey } from '../model/keys.js';
import type { Properties } from '../model/properties.js';
import type { Checking, ValueSet } from '../model/value-sets.js';
import type { Queryable } from '../store/database/database.js';
import type { NodeCache } from '../store/node/node-cache.js';
import { readAnswers, type Questions } from '../store/value-sets/facts.js';
import { checkingOf, isRuled } from './checking.js';
import { candidatesFor } from './codes.js';
import { isValueUse, type Use } from './uses.js';

/** Who saves, and where. */
export interface Saver {
  registry: { db: Queryable; node: NodeCache };
  account: { name: string };
}

export interface Facts {
  /** The node's, when these were read. */
  revision: string;
  properties: Properties;
  publisher: string;
  nodeBusinessKey: string;
  /** The tModels that exist or are being saved, by key. */
  sets: ReadonlyMap<string, ValueSet>;
  /** The owner of each business that exists or is being saved, by key. Null if another node has custody. */
  owners: ReadonlyMap<string, string | null>;
  checking(set: ValueSet): Checking;
  isListed(tModelKey: string, value: string): boolean;
}

export function questionsAbout(uses: Use[]): Questions {
  const tModelKeys = new Set(uses.map(({ tModelKey }) => tModelKey));
  const businessKeys = new Set<string>();
  const values = new Map<string, Questions['values'][number]>();
  for (const { tModelKey, keyValue } of uses.filter(isValueUse)) {
    if (isRuled(tModelKey)) {
      tModelKeys.add(tryKey('tModel', keyValue) ?? '');
      businessKeys.add(tryKey('business', keyValue) ?? '');
    } else if (tModelKey !== '') {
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

/** `saved` counts as stored, since an import may bring an entity along with what refers to it. */
export async function gatherFacts(
  { registry, account }: Saver,
  db: Queryable,
  uses: Use[],
  saved: Entity[],
): Promise<Facts> {
  const { node } = registry;
  const questions = questionsAbout(uses);
  const answers = await readAnswers(db, questions);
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
  const found = answers.listed.flatMap((index) => questions.values[index] ?? []);
  const listed = new Set(found.map(({ tModelKey, keyValue }) => tModelKey + keyValue));
  const { properties } = node;
  const decided = new Map<ValueSet, Checking>();
  return {
    revision: answers.revision,
    properties,
    publisher: account.name,
    nodeBusinessKey: node.businessKey,
    sets,
    owners,
    checking(set) {
      const checking = decided.get(set) ?? checkingOf(set, properties);
      decided.set(set, checking);
      return checking;
    },
    isListed: (tModelKey, value) => listed.has(tModelKey + value),
  };
}
