/** The four deletes. */
import type { Change } from '../model/changes.js';
import type { EntityKind, EntityRef } from '../model/entities.js';
import { badRequest, UddiError } from '../model/errors.js';
import { SUCCESS, type DispositionReport } from '../model/messages.js';
import type { Actor, Registry } from '../context/registry.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { requireOwnership } from './ownership.js';
import { audited, publisherLocks } from './write.js';

/** A tModel is only hidden, since others may refer to it. */
export function deletionOf({ node }: Registry, entity: EntityRef): Change {
  if (entity.kind === 'business' && entity.key === node.businessKey) {
    throw badRequest(`The business ${entity.key} stands for this node, and cannot be deleted.`);
  }
  return entity.kind === 'tModel' ? { type: 'hide', tModelKey: entity.key } : { type: 'delete', entity };
}

export function deleteEntities(actor: Actor, kind: EntityKind, keys: string[]): Promise<DispositionReport> {
  const refs = keys.map((key) => ({ kind, key }));
  return audited(actor, { name: `delete_${kind}`, keys }, (transact) =>
    transact(publisherLocks(actor, { assertions: kind === 'business' }), async (write) => {
      const stewardships = await readStewardships(write.db, refs);
      const seen = new Set<string>();
      for (const ref of refs) {
        if (seen.has(ref.key)) {
          throw new UddiError('E_invalidKeyPassed', `The ${kind}Key ${ref.key} is given twice.`, { keyKind: kind });
        }
        seen.add(ref.key);
        requireOwnership(actor, stewardships, ref);
      }
      await write.apply(refs.map((ref) => deletionOf(actor.registry, ref)));
      return SUCCESS;
    }),
  );
}
