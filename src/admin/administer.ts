/** What every administration call goes through. The caller has checked that the actor is an administrator. */
import { badRequest, quote } from '../model/errors.js';
import { audited, type Action, type Work } from '../publish/write.js';
import type { Actor } from '../context/registry.js';
import type { Handler } from '../soap/calls.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import type { Done } from '../wire/admin/vocabulary.js';

/**
 * Makes a change while no other write runs. This process sees it at once, and the others when they are told.
 * `askFirst` is for a check that calls another service.
 */
export async function administer<T>(
  actor: Actor,
  action: Action,
  work: Work<T>,
  askFirst?: () => Promise<void>,
): Promise<T> {
  const result = await audited(actor, action, async (transact) => {
    await askFirst?.();
    return transact(WHOLE_REGISTRY, work);
  });
  await actor.registry.node.refresh();
  return result;
}

/** A call that changes no data, and is audited all the same. */
export function observed<Request, Reply>(
  name: string,
  handler: Handler<Actor, Request, Reply>,
): Handler<Actor, Request, Reply> {
  return (actor, request) =>
    audited(actor, { name }, async (transact) => {
      // The transaction below would catch up too late for the handler.
      await actor.registry.node.refresh();
      const reply = await handler(actor, request);
      return transact([], () => Promise.resolve(reply));
    });
}

export function done(summary: string, ...warnings: string[]): Done {
  return { summary, warnings };
}

/** For names that end up in entities, logs and terminals. */
export function checkName(what: string, name: string): void {
  if (/^\P{C}{1,255}$/u.test(name) && name === name.trim()) return;
  throw badRequest(`The ${what} must be one line of 1 to 255 characters, not ${quote(name)}.`, { subject: name });
}
