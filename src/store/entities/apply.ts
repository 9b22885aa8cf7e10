/** The one function that changes registry data. It asks no questions: what may change was decided before. */
import type { Change, NewData, Restamp, Transfer } from '../../model/changes.js';
import type { EntityRef } from '../../model/entities.js';
import { idOf, isTopLevel, keyOf, parentOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { uuidOf } from '../../model/keys.js';
import { addSides, letSidesLieDormant, removeSides } from './assertions.js';
import { holdersOf, refreshCopies } from './copies.js';
import type { Queryable } from '../database/database.js';
import { correctExactStarts } from './exact-starts.js';
import { insertKeyNames } from './key-names.js';
import { deletes, putBinding, putBusinesses, putService, putTModels } from './put.js';
import { identifier, sql, together } from '../database/sql.js';
import { nextInstant } from './rows.js';
import { RANKED_TABLES, tableOf, uuids, uuidsOfKind } from './tables.js';
import { CREATED, markChildrenChanged } from './times.js';
import { voidTransferTokens, type Holding } from './transfer-tokens.js';

/** Bounds the size of one statement. */
const ENTITIES_PER_BATCH = 1000;

/** A write's transaction, which shows each step to its recorders before it is applied. */
export interface Watched extends Queryable {
  foresee?: (step: Change[]) => Promise<void>;
}

export async function applyChanges(db: Watched, changes: Change[]): Promise<void> {
  let batch: NewData[] = [];
  const batched = new Set<string>();
  /** The businesses whose copies are out of date, each with the time of the last change in it. */
  const stale = new Map<string, string>();
  /** The services of which a binding has changed. */
  const changed = new Map<string, string>();
  const saved = new Set(changes.flatMap((change) => (change.type === 'newData' ? keyOf(change.entity) : [])));

  async function noteHolders(about: Change[]): Promise<void> {
    const children = about.map(childrenIn);
    const holders = new Map((await holdersOf(db, children.flat())).map((holder) => [holder.key, holder]));
    for (const [index, change] of about.entries()) {
      for (const { business, service } of children[index]?.flatMap(({ key }) => holders.get(key) ?? []) ?? []) {
        stale.set(business, timeOf(change));
        if (service) changed.set(service, timeOf(change));
      }
    }
  }

  function noteReplaced({ entity }: NewData): void {
    stale.delete(keyOf(entity));
    if (changed.size > 0) for (const one of withDescendants(entity)) changed.delete(keyOf(one));
  }

  async function flush(): Promise<void> {
    if (batch.length === 0) return;
    await db.foresee?.(batch);
    await noteHolders(batch);
    await (batch[0]?.entity.kind === 'business' ? putBusinesses : putTModels)(db, batch);
    batch.forEach(noteReplaced);
    batch = [];
    batched.clear();
  }

  for (const change of changes) {
    // A run of businesses, or of tModels, that share no key can be stored together.
    if (change.type === 'newData' && (change.entity.kind === 'business' || change.entity.kind === 'tModel')) {
      const ids = withDescendants(change.entity).map((entity) => idOf(refOf(entity)));
      const fits = batch[0]?.entity.kind === change.entity.kind && batched.size < ENTITIES_PER_BATCH;
      if (!fits || ids.some((id) => batched.has(id))) await flush();
      batch.push(change);
      for (const id of ids) batched.add(id);
    } else {
      await flush();
      await db.foresee?.([change]);
      await noteHolders([change]);
      if (change.type === 'newData') {
        noteReplaced(change);
        (change.entity.kind === 'service' ? stale : changed).set(parentOf(change.entity)?.key ?? '', timeOf(change));
      }
      // What arrives hidden keeps the date that it came with.
      if (change.type === 'hide') {
        await hide(db, change.tModelKey, change.updatedAt ?? (saved.has(change.tModelKey) ? undefined : nextInstant()));
      } else await applyOne(db, change);
    }
  }
  await flush();
  await correctExactStarts(
    db,
    changes.flatMap((change) => (change.type === 'newData' ? withDescendants(change.entity) : [])),
  );
  await voidTransferTokens(db, changes.flatMap(holdingsAfter).filter(isTopLevel));
  await refreshCopies(db, [...stale.keys()]);
  await markChildrenChanged(db, new Map([...stale, ...changed]));
  await insertKeyNames(
    db,
    new Map(changes.flatMap((change) => [...(('keyNames' in change && change.keyNames) || [])])),
  );
}

function timeOf(change: Change): string {
  return ('madeAt' in change && change.madeAt) || nextInstant();
}

/** The entities that a change may take from their owner. A hidden tModel is still its owner's to give. */
function holdingsAfter(change: Change): Holding[] {
  switch (change.type) {
    case 'newData':
      return change.isNew ? [] : [{ ...refOf(change.entity), owner: change.owner }];
    case 'delete':
      return [{ ...change.entity, owner: null }];
    case 'transfer':
      return change.entities.map((entity) => ({ ...entity, owner: change.owner }));
    case 'restamp':
      return change.owner === undefined ? [] : [{ ...change.entity, owner: change.owner }];
    default:
      return [];
  }
}

/** The services and bindings that a change may alter or take from their business. */
function childrenIn(change: Change): EntityRef[] {
  if (change.type === 'delete') return [change.entity];
  if (change.type !== 'newData' || change.isNew) return [];
  return [...withDescendants(change.entity).map(refOf), parentOf(change.entity) ?? []].flat();
}

async function applyOne(db: Queryable, change: Exclude<Change, { type: 'hide' }>): Promise<void> {
  switch (change.type) {
    case 'newData':
      if (change.entity.kind === 'service') await putService(db, change.entity.value, change);
      if (change.entity.kind === 'binding') await putBinding(db, change.entity.value, change);
      return;
    case 'delete':
      if (change.entity.kind === 'business') await letSidesLieDormant(db, change.entity.key);
      await db.query(sql`delete from ${tableOf(change.entity.kind)} where key = ${uuidOf(change.entity.key)}`);
      return;
    case 'assert':
      return addSides(db, change);
    case 'retract':
      return removeSides(db, change);
    case 'transfer':
      return transfer(db, change);
    case 'restamp':
      return restamp(db, change);
  }
}

async function hide(db: Queryable, tModelKey: string, time: string | undefined): Promise<void> {
  const keys = uuids([tModelKey]);
  const hiding = sql`hidden = true, created_at = ${CREATED}, updated_at = coalesce(${time}, updated_at)`;
  await db.query(
    together([
      sql`update tmodel set ${hiding} where key = any(${keys}) and not hidden`,
      ...deletes(RANKED_TABLES.tModel, keys),
    ]),
  );
}

async function transfer(
  db: Queryable,
  { entities, operator, authorizedName, owner, updatedAt }: Transfer,
): Promise<void> {
  const updates = (['business', 'tModel'] as const).map(
    (kind) => sql`
      update ${tableOf(kind)} set operator = ${operator}, authorized_name = ${authorizedName}, owner = ${owner}
      where key = any(${uuidsOfKind(entities, kind)})`,
  );
  await db.query(together(updates));
  for (const entity of entities) await restamp(db, { type: 'restamp', entity, updatedAt });
}

async function restamp(db: Queryable, { entity, owner, operator, authorizedName, updatedAt }: Restamp): Promise<void> {
  const key = uuidOf(entity.key);
  if ((owner ?? operator ?? authorizedName) !== undefined) {
    await db.query(sql`
      update ${tableOf(entity.kind)} set owner = coalesce(${owner}, owner), operator = coalesce(${operator}, operator),
        authorized_name = coalesce(${authorizedName}, authorized_name)
      where key = ${key}`);
  }
  if (updatedAt !== undefined) {
    const dating = sql`updated_at = ${updatedAt} where key = ${key}`;
    await db.query(
      together([
        sql`update ${tableOf(entity.kind)} set created_at = least(${CREATED}, ${updatedAt}), ${dating}`,
        ...RANKED_TABLES[entity.kind].map((table) => sql`update ${identifier(table)} set ${dating}`),
      ]),
    );
  }
}
