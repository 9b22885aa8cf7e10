/**
 * Which entities an undo saves. What has been moved into the entity since goes back to where it was, and what has been
 * moved out of it returns, so that undoing a move loses nothing.
 */
import { isDeepStrictEqual } from 'node:util';
import type { Registry } from '../context/registry.js';
import type { EntityRow, RowsBefore } from '../model/change-log.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { UddiError } from '../model/errors.js';
import { uuidOf } from '../model/keys.js';
import { NOW, readRowsBefore, type EarlierRow } from '../store/change-log/states.js';
import { readLastNames } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import { readKeysInUse } from '../store/entities/key-names.js';
import { readStewardships, type Stewardships } from '../store/entities/stewardship.js';
import { Forest, nameOfRow, parentOfRow, positionOf } from './state.js';
import { mention, type Subject } from './subject.js';
import { denied } from './target.js';

export interface Placing {
  entity: Entity;
  /** Its former place among its parent's children, if it is not in that parent now. */
  position?: number;
}

/** A projection that its service replaced, by moving into that business. */
export interface Displaced {
  holderKey: string;
  projection: NonNullable<RowsBefore['business']['projections']>[number];
}

export interface EntityPlan {
  /** The subject's row as it was. Undefined if it did not exist. */
  row?: EntityRow;
  /** The subject comes last, unless it is as it was. */
  placings: Placing[];
  displaced: Displaced[];
  notes: string[];
}

interface Gathered {
  earlier: Map<string, EarlierRow>;
  /** All that is now in what will be replaced. */
  present: Forest;
  /** What came into that from elsewhere. */
  guests: EntityRow[];
}

function named(row: EntityRow): string {
  return mention({ ...row, name: nameOfRow(row) });
}

/** Replacing one entity displaces others, whose return may displace more. */
async function gather({ room }: Registry, db: Queryable, subject: Subject, version: number): Promise<Gathered> {
  const earlier = new Map<string, EarlierRow>();
  const present = new Map<string, EntityRow>();
  const wanted = new Set([idOf(subject)]);
  const displaced: EntityRow[] = [];
  for (let refs: EntityRef[] = [subject]; refs.length > 0;) {
    const rows = await readRowsBefore(db, room.limit, refs, version);
    if (rows.some(({ erased }) => erased)) {
      throw denied(
        `That version of the ${mention(subject)} cannot be restored: it has been purged, or a part of it has.`,
      );
    }
    for (const row of rows) earlier.set(idOf(row), row);
    const forest = Forest.of(rows);
    const replaced = [...refs, ...refs.flatMap((ref) => forest.tree(ref))];
    for (const ref of replaced) wanted.add(idOf(ref));
    const now = (await readRowsBefore(db, room.limit, replaced, NOW)).flatMap(({ row }) => row ?? []);
    const others = now.filter((row) => !wanted.has(idOf(row)) && !present.has(idOf(row)));
    for (const row of now) present.set(idOf(row), row);
    const before = others.length > 0 ? await readRowsBefore(db, room.limit, others, version) : [];
    const existed = new Set(before.filter(({ row, erased, reused }) => (row ?? erased) && !reused).map(idOf));
    const moved = others.filter((row) => existed.has(idOf(row)));
    displaced.push(...moved);
    refs = moved;
  }
  const guests = displaced.flatMap((ref) => earlier.get(idOf(ref))?.row ?? []);
  return {
    earlier,
    present: new Forest([...present.values()]),
    // One whose parent is replaced too returns inside that.
    guests: guests.filter((row) => !wanted.has(idOf(parentOfRow(row) ?? row))),
  };
}

function taken(row: EntityRow, reason: string): UddiError {
  const message = `The ${named(row)} cannot come back: its key has been taken since, ${reason}.`;
  return new UddiError('E_keyUnavailable', message, { keyKind: row.kind, subject: row.key });
}

async function checkKeys(
  db: Queryable,
  { earlier, present }: Gathered,
  subject: Subject,
  rows: EntityRow[],
  stewardships: Stewardships,
): Promise<void> {
  const inUse = await readKeysInUse(
    db,
    rows.filter((row) => !stewardships.of(row)).map(({ key }) => key),
  );
  const kinds = new Map(inUse.map(({ key, kind }) => [key, kind]));
  const inside = new Set(present.tree(subject).map(idOf));
  for (const row of rows) {
    const [now, kind] = [stewardships.of(row), kinds.get(uuidOf(row.key))];
    if (kind) throw taken(row, `by a ${kind}`);
    if (!now || inside.has(idOf(row))) continue;
    if (earlier.get(idOf(row))?.reused) throw taken(row, `by another ${row.kind}`);
    if (now.owner === subject.owner) continue;
    const holder =
      now.owner === null ? `is in the custody of the node ${now.operator}` : 'belongs to another publisher';
    throw new UddiError('E_userMismatch', `The ${named(row)} cannot come back: it ${holder} now.`, {
      keyKind: row.kind,
      subject: row.key,
    });
  }
}

async function displacedBy(
  { room }: Registry,
  db: Queryable,
  leaving: EntityRow[],
  version: number,
): Promise<Displaced[]> {
  const holders = new Map(leaving.flatMap((row) => (row.kind === 'service' ? [[row.key, row.parent]] : [])));
  const refs = [...new Set(holders.values())].map((key): EntityRef => ({ kind: 'business', key }));
  const rows = refs.length > 0 ? await readRowsBefore(db, room.limit, refs, version) : [];
  return rows.flatMap(({ key, row }) =>
    (row?.kind === 'business' ? (row.projections ?? []) : [])
      .filter(({ serviceKey }) => holders.get(serviceKey) === key)
      .map((projection) => ({ holderKey: key, projection })),
  );
}

/** The projections that return to a business, although their services have been deleted. */
async function projectionNotes(db: Queryable, { present }: Gathered, rows: EntityRow[]): Promise<string[]> {
  const projected = (row?: EntityRow): string[] =>
    row?.kind === 'business' ? (row.projections ?? []).map(({ serviceKey }) => serviceKey) : [];
  const returning = rows.flatMap((row) => {
    const kept = new Set(projected(present.row(row)));
    return projected(row).filter((key) => !kept.has(key));
  });
  const names = new Map(
    (await readLastNames(db, returning)).filter(({ kind }) => kind === 'service').map((one) => [one.key, one]),
  );
  return returning
    .filter((key) => !names.get(key)?.exists)
    .map((key) => mention(names.get(key) ?? { kind: 'service', key }))
    .map((service) => `The projection of the ${service} is broken: that service has been deleted.`);
}

export async function planEntities(
  registry: Registry,
  db: Queryable,
  subject: Subject,
  version: number,
): Promise<EntityPlan> {
  const gathered = await gather(registry, db, subject, version);
  const { present, guests } = gathered;
  const forest = Forest.of([...gathered.earlier.values()]);
  const row = forest.row(subject);
  const roots = row ? [...guests, row] : guests;
  const parents = roots.flatMap((root) => parentOfRow(root) ?? []);
  const stewardships = await readStewardships(db, [...parents, ...roots.flatMap((root) => forest.tree(root))]);
  const names = await readLastNames(
    db,
    parents.map(({ key }) => key),
  );
  const parentNames = new Map(names.map((one) => [idOf(one), mention(one)]));

  const notes: string[] = [];
  const placed = roots.filter((root) => {
    const parent = parentOfRow(root);
    if (!parent) return true;
    const [found, place] = [stewardships.of(parent), parentNames.get(idOf(parent)) ?? mention(parent)];
    if (found?.owner === subject.owner) {
      if (root !== row) notes.push(`The ${named(root)} goes back to the ${place}.`);
      return true;
    }
    const obstacle = `the ${place}, which it was in, ${found ? 'has another owner now' : 'has been deleted'}`;
    if (root === row) {
      throw denied(`The ${named(root)} cannot be restored: ${obstacle}.${found ? '' : ' Undo that first.'}`);
    }
    notes.push(`The ${named(root)} is deleted: ${obstacle}.`);
    return false;
  });
  const rows = placed.flatMap((root) => forest.tree(root));
  await checkKeys(db, gathered, subject, rows, stewardships);
  const inside = new Set(present.tree(subject).map(idOf));
  const returning = new Set(rows.filter((one) => stewardships.of(one) && !inside.has(idOf(one))).map(idOf));
  for (const one of rows) {
    if (returning.has(idOf(one)) && !returning.has(idOf(parentOfRow(one) ?? one)) && !placed.includes(one)) {
      notes.push(`The ${named(one)} is taken from where it has been moved to.`);
    }
  }
  notes.push(...(await projectionNotes(db, gathered, rows)));

  const placings = placed.flatMap((root): Placing[] => {
    const [entity, now] = [forest.entity(root), present.row(root)];
    if (now && isDeepStrictEqual(present.entity(now), entity)) return [];
    const moves = parentOfRow(root) && parentOfRow(root)?.key !== (now && parentOfRow(now)?.key);
    return [{ entity, position: moves ? positionOf(root) : undefined }];
  });
  const leaving = rows.flatMap((one) => {
    const now = present.row(one);
    return now?.kind === 'service' && now.parent !== subject.key && now.parent !== parentOfRow(one)?.key ? now : [];
  });
  return { row, placings, displaced: await displacedBy(registry, db, leaving, version), notes };
}
