/** What members that overwrite would cost of the content that is here. */
import { ENTITY_KINDS, type Entity, type EntityRef } from '../../model/entities.js';
import { idOf, parentOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { v3PartsIn } from '../../model/v3-parts.js';
import type { Queryable } from '../../store/database/database.js';
import { readWhole } from '../../store/entities/details.js';
import { readSignedHolders } from '../../store/entities/signed.js';
import { keysIn } from './candidates.js';
import type { Member } from './member.js';

export interface Loss {
  /** The kinds of part that are stored, and that the member lacks. */
  parts: string[];
  /** The signed entities that it replaces, or takes something from. */
  signed: EntityRef[];
  /** The services and bindings that it lacks. Those inside a service that goes are not listed. */
  dropped: EntityRef[];
}

/** Without its children, among which a projection belongs to another business. */
function ownPartsOf({ value }: Entity): string[] {
  return v3PartsIn({ ...value, businessServices: [], bindingTemplates: [] });
}

export async function lossesOf(db: Queryable, members: Member[]): Promise<Map<Member, Loss>> {
  const refs = members.flatMap(keysIn);
  const takers = new Map(members.flatMap((member) => keysIn(member).map((ref) => [idOf(ref), member] as const)));
  const found = new Map(
    members.map((member) => [
      member,
      { parts: new Set<string>(), signed: new Map<string, EntityRef>(), dropped: new Array<EntityRef>() },
    ]),
  );
  const lossOver = (ref: EntityRef): ReturnType<typeof found.get> => {
    const member = takers.get(idOf(ref));
    return member && found.get(member);
  };

  // Parents come first, so a child is read alone only if it comes from elsewhere.
  const seen = new Set<string>();
  for (const kind of ENTITY_KINDS) {
    const keys = refs.filter((ref) => ref.kind === kind && !seen.has(idOf(ref))).map(({ key }) => key);
    for await (const entities of readWhole(db, kind, keys)) {
      for (const entity of entities) {
        const loss = lossOver(refOf(entity));
        for (const one of withDescendants(entity)) {
          const ref = refOf(one);
          seen.add(idOf(ref));
          const parent = parentOf(one);
          if (parent && !takers.has(idOf(ref)) && takers.has(idOf(parent))) loss?.dropped.push(ref);
          for (const part of ownPartsOf(one)) loss?.parts.add(part);
          if (one.value.signatures) loss?.signed.set(idOf(ref), ref);
        }
      }
    }
  }
  for (const { child, holder } of await readSignedHolders(db, refs)) lossOver(child)?.signed.set(idOf(holder), holder);

  return new Map(
    [...found].map(([member, { parts, signed, dropped }]) => {
      const brought = v3PartsIn(member.content);
      // What comes with a signature of its own is signed afterwards too.
      for (const one of member.content.kind === 'assertion' ? [] : withDescendants(member.content)) {
        if (one.value.signatures) signed.delete(idOf(refOf(one)));
      }
      return [
        member,
        { parts: [...parts].filter((part) => !brought.includes(part)), signed: [...signed.values()], dropped },
      ];
    }),
  );
}
