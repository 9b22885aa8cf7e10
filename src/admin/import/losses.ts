/** What members that overwrite would cost of the content that only UDDI v3 has. */
import { ENTITY_KINDS, type Entity, type EntityKind, type EntityRef } from '../../model/entities.js';
import { idOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { v3PartsIn } from '../../model/v3-parts.js';
import type { Queryable } from '../../store/database/database.js';
import { readEntities } from '../../store/entities/details.js';
import { readSignedHolders } from '../../store/entities/signed.js';
import { keysIn } from './candidates.js';
import type { Member } from './member.js';

export interface Loss {
  /** The kinds of part that are stored, and that the member lacks. */
  parts: string[];
  /** The signed entities that it replaces, or takes something from. */
  signed: EntityRef[];
}

async function* stored(db: Queryable, kind: EntityKind, keys: string[]): AsyncGenerator<Entity> {
  for await (const value of readEntities(db, kind, keys)) {
    if ('businessServices' in value) yield { kind: 'business', value };
    else if ('bindingTemplates' in value) yield { kind: 'service', value };
    else yield 'bindingKey' in value ? { kind: 'binding', value } : { kind: 'tModel', value };
  }
}

/** Without its children, among which a projection belongs to another business. */
function ownPartsOf({ value }: Entity): string[] {
  return v3PartsIn({ ...value, businessServices: [], bindingTemplates: [] });
}

export async function lossesOf(db: Queryable, members: Member[]): Promise<Map<Member, Loss>> {
  const refs = members.flatMap(keysIn);
  const takers = new Map(members.flatMap((member) => keysIn(member).map((ref) => [idOf(ref), member] as const)));
  const found = new Map(
    members.map((member) => [member, { parts: new Set<string>(), signed: new Map<string, EntityRef>() }]),
  );
  const lossOver = (ref: EntityRef): ReturnType<typeof found.get> => {
    const member = takers.get(idOf(ref));
    return member && found.get(member);
  };

  // Parents come first, so a child is read alone only if it comes from elsewhere.
  const seen = new Set<string>();
  for (const kind of ENTITY_KINDS) {
    const keys = refs.filter((ref) => ref.kind === kind && !seen.has(idOf(ref))).map(({ key }) => key);
    for await (const entity of stored(db, kind, keys)) {
      const loss = lossOver(refOf(entity));
      for (const one of withDescendants(entity)) {
        const ref = refOf(one);
        seen.add(idOf(ref));
        for (const part of ownPartsOf(one)) loss?.parts.add(part);
        if (one.value.signatures) loss?.signed.set(idOf(ref), ref);
      }
    }
  }
  for (const { child, holder } of await readSignedHolders(db, refs)) lossOver(child)?.signed.set(idOf(holder), holder);

  return new Map(
    [...found].map(([member, { parts, signed }]) => {
      const brought = v3PartsIn(member.content);
      return [member, { parts: [...parts].filter((part) => !brought.includes(part)), signed: [...signed.values()] }];
    }),
  );
}
