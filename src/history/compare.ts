/** What differs between two states of an entity, field by field. */
import { isDeepStrictEqual } from 'node:util';
import type { Registry } from '../context/registry.js';
import type { AssertionBefore, EntityRow } from '../model/change-log.js';
import { assertionId } from '../model/changes.js';
import type { EntityRef } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import type { Comparison, Difference, FieldChange } from '../model/history.js';
import { cut } from '../model/text.js';
import type { Queryable } from '../store/database/database.js';
import { assertionName, fieldsOf, sideFields, type Field, type Words } from './fields.js';
import { nameOfRow, type State } from './state.js';
import { BARE, inWords } from './words.js';

const MOST_DIFFERENCES = 200;
const MOST_FIELDS = 2000;
const LONGEST_TEXT = 8192;

type Pair<T> = [before: T | undefined, after: T | undefined];

function paired<T>(before: T[], after: T[], id: (item: T) => string): Pair<T>[] {
  const pairs = new Map<string, Pair<T>>(after.map((item) => [id(item), [undefined, item]]));
  for (const item of before) pairs.set(id(item), [item, pairs.get(id(item))?.[1]]);
  return [...pairs.values()];
}

/** The places in `fields` of what `others` lacks, counting repeats. */
function lacking(fields: Field[], others: Field[]): number[] {
  const counts = new Map<string, number>();
  for (const id of others.map((field) => field.join('\0'))) counts.set(id, (counts.get(id) ?? 0) + 1);
  return fields.flatMap((field, index) => {
    const count = counts.get(field.join('\0')) ?? 0;
    counts.set(field.join('\0'), count - 1);
    return count > 0 ? [] : index;
  });
}

/** A value that goes and one that comes under the same label are shown as one change. */
function changesIn<T>(words: Words, pair: Pair<T>, fields: (words: Words, item: T) => Field[]): FieldChange[] {
  const [[oldKeys = [], newKeys = []], [old = [], fresh = []]] = [
    pair.map((item) => item && fields(BARE, item)),
    pair.map((item) => item && fields(words, item)),
  ];
  const changes: FieldChange[] = [];
  const open = new Map<string, FieldChange[]>();
  for (const index of lacking(oldKeys, newKeys)) {
    const [field = '', text = ''] = old[index] ?? [];
    const change = { field, before: cut(text, LONGEST_TEXT) };
    changes.push(change);
    if (!open.get(field)?.push(change)) open.set(field, [change]);
  }
  for (const index of lacking(newKeys, oldKeys)) {
    const [field = '', text = ''] = fresh[index] ?? [];
    const replaced = open.get(field)?.shift();
    if (replaced) replaced.after = cut(text, LONGEST_TEXT);
    else changes.push({ field, after: cut(text, LONGEST_TEXT) });
  }
  if (changes.length > 0) return changes;
  // Only the order can differ.
  const moved = old.filter((_field, index) => !isDeepStrictEqual(oldKeys[index], newKeys[index]));
  const listed = (all: Field[], label: string): string =>
    cut(all.flatMap(([one, text]) => (one === label ? text : [])).join('; '), LONGEST_TEXT);
  return [...new Set(moved.slice(0, MOST_DIFFERENCES).map(([label]) => label))]
    .map((label) => ({ field: `${label}, order`, before: listed(old, label), after: listed(fresh, label) }))
    .filter(({ before, after }) => before !== after);
}

function actionOf([before, after]: Pair<unknown>): Difference['action'] {
  return !before ? 'added' : after ? 'changed' : 'removed';
}

/** The children that it has in both states, in each state's order, if that differs. */
function reordering([before, after]: Pair<EntityRow>, states: [State, State]): string[][] | undefined {
  if (!before || !after) return undefined;
  const [old, fresh] = [states[0].forest.listing(before), states[1].forest.listing(after)];
  const shared = (own: typeof old, other: typeof old): string[] => {
    const keys = new Set(other.map(({ key }) => key));
    return own.map(({ key }) => key).filter((key) => keys.has(key));
  };
  const orders = [shared(old, fresh), shared(fresh, old)];
  return isDeepStrictEqual(orders[0], orders[1]) ? undefined : orders;
}

function differs(pair: Pair<EntityRow>, states: [State, State]): boolean {
  const [before, after] = pair;
  if (!before || !after || !isDeepStrictEqual(before.body, after.body)) return true;
  return !isDeepStrictEqual(fieldsOf(BARE, before), fieldsOf(BARE, after)) || reordering(pair, states) !== undefined;
}

function rowDifference(words: Words, pair: Pair<EntityRow>, states: [State, State]): Difference[] {
  const row = pair[1] ?? pair[0];
  if (!row) return [];
  const fields = changesIn(words, pair, fieldsOf);
  const [before, after] = (reordering(pair, states) ?? []).map((keys) =>
    cut(keys.map((key) => words.name(key)).join('; '), LONGEST_TEXT),
  );
  if (before !== undefined) {
    fields.push({ field: `${row.kind === 'business' ? 'Service' : 'Binding'}, order`, before, after });
  }
  if (fields.length === 0) fields.push({ field: 'Form', after: 'The same values, written another way' });
  return [{ kind: row.kind, key: row.key, name: nameOfRow(row), action: actionOf(pair), fields }];
}

function assertionDifference(words: Words, pair: Pair<AssertionBefore>): Difference[] {
  const sides = pair[1] ?? pair[0];
  if (!sides) return [];
  const fields = changesIn(words, pair, sideFields);
  return [{ kind: 'assertion', name: assertionName(words, sides), action: actionOf(pair), fields }];
}

export async function compare(
  registry: Registry,
  db: Queryable,
  ref: EntityRef,
  before: State,
  after: State,
): Promise<Comparison> {
  const erased = new Set([...before.erased, ...after.erased]);
  const known = ({ forest }: State): EntityRow[] =>
    erased.has(idOf(ref)) ? [] : forest.tree(ref).filter((row) => !erased.has(idOf(row)));
  const [old, fresh] = [known(before), known(after)];
  const rows = paired(old, fresh, idOf).filter((pair) => differs(pair, [before, after]));
  const assertions = paired(before.assertions, after.assertions, ({ assertion }) => assertionId(assertion)).filter(
    (pair) => !isDeepStrictEqual(...pair),
  );
  const all = await inWords(registry, db, [...old, ...fresh], (words) => [
    ...rows.slice(0, MOST_DIFFERENCES).flatMap((pair) => rowDifference(words, pair, [before, after])),
    ...assertions.slice(0, MOST_DIFFERENCES).flatMap((pair) => assertionDifference(words, pair)),
  ]);
  let left = MOST_FIELDS;
  const changes = all.flatMap((difference) => {
    const fields = difference.fields.slice(0, Math.max(0, left));
    left -= difference.fields.length;
    return fields.length > 0 ? { ...difference, fields } : [];
  });
  const truncated = left < 0 || Math.max(rows.length, assertions.length) > MOST_DIFFERENCES;
  return { changes, truncated, erased: erased.size > 0 || before.lacksAssertions !== after.lacksAssertions };
}
