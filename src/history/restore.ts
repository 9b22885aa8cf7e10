/** Carries a plan out, as the saves, deletes and assertions that a publisher could have made. */
import type { Actor } from '../context/registry.js';
import { namesOf } from '../keys/spelling.js';
import type { EntityRow } from '../model/change-log.js';
import type { NewData } from '../model/changes.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { namesIn, uuidsIn } from '../model/key-places.js';
import { level } from '../model/v3-parts.js';
import { checkRedirectors } from '../publish/links.js';
import { withinQuota } from '../publish/quota.js';
import type { Write } from '../publish/write.js';
import { NOW, readRowsBefore } from '../store/change-log/states.js';
import type { Counted } from '../store/entities/usage.js';
import type { Placing } from './plan-entities.js';
import type { Plan } from './plan.js';
import { Forest } from './state.js';

async function newData({ registry, account }: Actor, { db }: Write, content: Entity): Promise<NewData> {
  const { properties } = registry.node;
  const entity = structuredClone(content);
  if (entity.kind === 'business' || entity.kind === 'tModel') {
    entity.value.operator = properties.get('operatorName');
    entity.value.authorizedName = account.authorizedName;
  }
  if (properties.get('replication.startMaintainingUpdateJournal')) level(entity);
  return { type: 'newData', entity, owner: account.name, keyNames: namesIn(entity, await namesOf(db, [...uuidsIn(entity)])) };
}

function countedFor({ subject, placings, sides }: Plan): Counted {
  const parents = placings.flatMap(({ entity }) => withDescendants(entity)).flatMap((one) => parentOf(one) ?? []);
  const keysOf = (kind: string): string[] => [...new Set(parents.flatMap((one) => (one.kind === kind ? one.key : [])))];
  return {
    businesses: subject.kind === 'business' && !subject.exists ? [] : undefined,
    tModels: subject.kind === 'tModel' ? [] : undefined,
    assertions: sides.length > 0 ? [] : undefined,
    servicesPerBusiness: keysOf('business'),
    bindingsPerService: keysOf('service'),
  };
}

/**
 * A child that is saved alone goes last. Where it stood elsewhere, its parent is saved whole, which is the only way that
 * UDDI has to tell a peer of an order.
 */
async function reorder(owner: Actor, write: Write, parent: EntityRef, placings: Placing[]): Promise<void> {
  const positions = new Map(placings.map(({ entity, position }) => [idOf(refOf(entity)), position]));
  const rows = (await readRowsBefore(write.db, owner.registry.room.limit, [parent], NOW)).flatMap(({ row }) => row ?? []);
  const placed = rows.map((row): EntityRow => {
    const position = positions.get(idOf(row));
    // It comes before whatever has taken its number.
    return position !== undefined && 'position' in row ? { ...row, position: position - 0.5 } : row;
  });
  const [present, wanted] = [new Forest(rows), new Forest(placed)];
  const row = wanted.row(parent);
  const order = (forest: Forest): string => (row ? forest.listing(row).map(({ key }) => key) : []).join();
  if (row && order(present) !== order(wanted)) await write.apply([await newData(owner, write, wanted.entity(row))]);
}

export async function restore(owner: Actor, write: Write, plan: Plan): Promise<void> {
  const saves: NewData[] = [];
  for (const { entity } of plan.placings) saves.push(await newData(owner, write, entity));
  const sides = plan.sides.map((side) => ({ ...side, keyNames: namesIn(side.assertion, plan.keyNames) }));
  await withinQuota(owner, write.db, countedFor(plan), () => write.apply([...saves, ...plan.removal, ...sides]));

  const parents = new Map<string, EntityRef>();
  for (const { entity, position } of plan.placings) {
    const parent = parentOf(entity);
    if (parent && position !== undefined) parents.set(idOf(parent), parent);
  }
  for (const parent of parents.values()) {
    const children = plan.placings.filter(({ entity }) => parentOf(entity)?.key === parent.key);
    await reorder(owner, write, parent, children);
  }
  if (owner.registry.node.properties.get('hostingRedirectorValidation')) {
    await checkRedirectors(
      write.db,
      saves.map(({ entity }) => entity),
    );
  }
}
