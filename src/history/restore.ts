/** Carries a plan out, as the saves, deletes and assertions that a publisher could have made. */
import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../context/registry.js';
import { replicatingIn } from '../context/topology.js';
import { namesOf } from '../keys/spelling.js';
import type { EntityRow } from '../model/change-log.js';
import type { NewData } from '../model/changes.js';
import type { Entity, EntityRef } from '../model/entities.js';
import { idOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { namesIn, uuidsIn } from '../model/key-places.js';
import { level } from '../model/v3-parts.js';
import { checkRedirectors } from '../publish/links.js';
import { withinQuota, type Counted } from '../publish/quota.js';
import type { Write } from '../publish/write.js';
import { NOW, readRowsBefore } from '../store/change-log/states.js';
import type { Plan } from './plan.js';
import { Forest } from './state.js';

async function newData({ registry, account }: Actor, { db }: Write, content: Entity): Promise<NewData> {
  const { properties } = registry.node;
  const entity = structuredClone(content);
  if (entity.kind === 'business' || entity.kind === 'tModel') {
    entity.value.operator = properties.get('operatorName');
    entity.value.authorizedName = account.authorizedName;
  }
  if (replicatingIn('v2', registry.node)) level(entity);
  return {
    type: 'newData',
    entity,
    owner: account.name,
    keyNames: namesIn(entity, await namesOf(db, [...uuidsIn(entity)])),
  };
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
 * A child that is saved alone goes last, and brings no projection back. For those, its parent is saved whole, which is the
 * only way that UDDI has to tell a peer of them.
 */
async function rearrange(owner: Actor, write: Write, parent: EntityRef, { placings, displaced }: Plan): Promise<void> {
  // It comes before whatever has taken its number.
  const ahead = (position: number): number => position - 0.5;
  const positions = new Map(placings.map(({ entity, position }) => [idOf(refOf(entity)), position]));
  const rows = (await readRowsBefore(write.db, owner.registry.room.limit, [parent], NOW)).flatMap(
    ({ row }) => row ?? [],
  );
  const placed = rows.map((row): EntityRow => {
    if (row.kind === 'business') {
      const own = displaced.filter(({ holderKey }) => holderKey === row.key);
      const returning = own.map(({ projection }) => ({ ...projection, position: ahead(projection.position) }));
      return { ...row, projections: [...(row.projections ?? []), ...returning] };
    }
    const position = positions.get(idOf(row));
    return position !== undefined && 'parent' in row && row.parent === parent.key
      ? { ...row, position: ahead(position) }
      : row;
  });
  const [now, wanted] = [new Forest(rows), new Forest(placed)].map((forest) => {
    const row = forest.row(parent);
    return row && forest.entity(row);
  });
  if (wanted && !isDeepStrictEqual(now, wanted)) await write.apply([await newData(owner, write, wanted)]);
}

export async function restore(owner: Actor, write: Write, plan: Plan): Promise<void> {
  const saves: NewData[] = [];
  for (const { entity } of plan.placings) saves.push(await newData(owner, write, entity));
  const sides = plan.sides.map((side) => ({ ...side, keyNames: namesIn(side.assertion, plan.keyNames) }));
  await withinQuota(write.db, [[owner, countedFor(plan)]], () => write.apply([...saves, ...plan.removal, ...sides]));

  const parents: EntityRef[] = [
    ...plan.placings.flatMap(({ entity, position }) => (position === undefined ? [] : (parentOf(entity) ?? []))),
    ...plan.displaced.map(({ holderKey }): EntityRef => ({ kind: 'business', key: holderKey })),
  ];
  for (const parent of new Map(parents.map((one) => [idOf(one), one])).values()) {
    await rearrange(owner, write, parent, plan);
  }
  if (owner.registry.node.properties.get('hostingRedirectorValidation')) {
    await checkRedirectors(
      write.db,
      saves.map(({ entity }) => entity),
    );
  }
}
