/** Administration works with v2 keys, and speaks of an entity by its named key where it has one. */
import type { Actor } from '../context/registry.js';
import { namesOf } from '../keys/spelling.js';
import { UddiError } from '../model/errors.js';
import { tryAnyKey } from '../model/keys.js';
import { KEY_IN_TEXT, namesFrom, withShownKeys } from '../model/shown-keys.js';
import { flawInV3Key, isNamed, type KeyNames } from '../model/v3-keys.js';
import { bind, type Call, type Handler } from '../soap/calls.js';
import type { Queryable } from '../store/database/database.js';
import type { Done } from '../wire/admin/vocabulary.js';
import type { Operation } from '../wire/operations.js';
import type { XmlElement } from '../wire/xml.js';

/** Texts that are no keys are passed over. */
export async function namedKeysOf(db: Queryable, keys: string[]): Promise<string[]> {
  return [
    ...(
      await namesOf(
        db,
        keys.flatMap((key) => tryAnyKey(key) ?? []),
      )
    ).values(),
  ];
}

/** The registry has no name for a key that names nothing, so those of the request count too. */
function namesGivenIn(message: XmlElement): KeyNames {
  const texts = [message, ...message.children].flatMap(({ attributes }) => [...attributes.values()]);
  return namesFrom(
    texts.filter((text) => flawInV3Key(text) === undefined && isNamed(text)).map((text) => text.toLowerCase()),
  );
}

/** For a call that answers, and refuses, in sentences that hold keys. */
export function bindNaming<Request, Reply extends Done>(
  operation: Operation<Request, Reply>,
  handler: Handler<Actor, Request, Reply>,
): Call<Actor> {
  return {
    ...operation,
    answer(actor, message, ...rest) {
      const given = namesGivenIn(message);
      // What was done must be told, even if the names cannot be read.
      const namesIn = (text: string): Promise<KeyNames> =>
        namesOf(actor.registry.db, text.match(KEY_IN_TEXT) ?? [], given).catch(() => given);
      const call = bind(operation, async (_: Actor, request) => {
        const reply = await handler(actor, request).catch(async (error: unknown) => {
          if (!(error instanceof UddiError)) throw error;
          throw new UddiError(error.code, withShownKeys(error.message, await namesIn(error.message)), error.details);
        });
        const names = await namesIn([reply.summary, ...reply.warnings].join(' '));
        const warnings = reply.warnings.map((warning) => withShownKeys(warning, names));
        return { ...reply, summary: withShownKeys(reply.summary, names), warnings };
      });
      return call.answer(actor, message, ...rest);
    },
  };
}
