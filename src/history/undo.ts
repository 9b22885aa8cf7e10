/** An undo is an ordinary write: owned, validated, counted, audited and journalled, in one transaction. */
import { isDeepStrictEqual } from 'node:util';
import type { Actor } from '../context/registry.js';
import { UNDO } from '../model/change-log.js';
import { isRefusal } from '../model/errors.js';
import type { Undone } from '../model/history.js';
import { audited, publisherLocks } from '../publish/write.js';
import { NOW, planForHolders } from '../store/change-log/states.js';
import { readVersions } from '../store/change-log/versions.js';
import type { Lock } from '../store/database/locks.js';
import { checkAssertionReferences, checkEntityReferences } from '../taxonomy/references.js';
import { planUndo, type UndoRequest } from './plan.js';
import { restore } from './restore.js';
import { mention, readingLog } from './subject.js';
import { denied } from './target.js';

export function undo(actor: Actor, request: UndoRequest): Promise<Undone> {
  const { kind, key, to } = request;
  const action = { name: UNDO, keys: [key], detail: to === undefined ? '' : `to version ${to}` };
  return audited(actor, action, async (transact) => {
    // A check may call another service, so the plan is made and checked first, and made again under the locks.
    const plan = await readingLog(actor, (db) => planUndo(actor, db, request));
    const { subject, name, outcome, notes, placings, sides, keyNames, claimants } = plan;
    const owner: Actor = { ...actor, account: plan.owner, registry: { ...actor.registry, keyNames } };
    const refuse = (error: unknown): never => {
      // These would seem to say that the request's own key is wrong.
      if (!isRefusal(error, 'E_invalidKeyPassed', 'E_invalidValue')) throw error;
      throw denied(`That version of the ${mention(subject)} is no longer valid. ${error.code}: ${error.message}`);
    };
    const entities = placings.map(({ entity }) => entity);
    const assertions = sides.flatMap(({ type, assertion }) => (type === 'assert' ? assertion : []));
    const confirmations = [
      await checkEntityReferences(owner, entities).catch(refuse),
      await checkAssertionReferences(owner, assertions).catch(refuse),
    ];
    const locks: Lock[] = [
      ...publisherLocks(owner, { assertions: true }),
      ...claimants.map((claimant): Lock => ({ on: 'publisher', name: claimant })),
      { on: 'keys' },
    ];
    return transact(locks, async (write) => {
      const { db } = write;
      await planForHolders(db);
      if (!isDeepStrictEqual(await planUndo(actor, db, request, plan.before), plan)) {
        throw denied(`The ${mention(subject)} changed while the undo was being checked. Look at its history again.`);
      }
      if (outcome === 'unchanged') return { kind, key, name, outcome, notes };
      for (const confirm of confirmations) await confirm(db).catch(refuse);
      await restore(owner, write, plan).catch(refuse);
      const [made] = await readVersions(db, subject, { from: plan.latest + 1, to: NOW }, 1);
      return { kind, key, name, outcome, version: made?.version, notes };
    });
  });
}
