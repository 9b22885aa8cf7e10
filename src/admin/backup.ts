import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { FIRST_USERS } from '../model/accounts.js';
import { badRequest } from '../model/errors.js';
import { audited } from '../publish/write.js';
import type { Actor } from '../context/registry.js';
import { countAdditions, countRows, readRows, Restoration } from '../store/node/backup.js';
import { WORD_INDEX } from '../store/catalogue/word-backlog.js';
import type { Queryable } from '../store/database/database.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { readBackup, writeBackup } from '../wire/backup.js';
import { done } from './administer.js';
import { upgradeContent } from './upgrade.js';

const PASSWORDS_CHANGED =
  "The users and passwords are now those of the backup. The passwords.txt in this registry's data folder no longer holds.";

/** Leaves `out` open, so that the caller ends it only once the backup is audited. */
export function backUp(actor: Actor, out: Writable): Promise<void> {
  return audited(actor, { name: 'backup' }, async (transact) => {
    await actor.registry.db.snapshot(async (view) => {
      await pipeline(writeBackup(await countRows(view), readRows(view)), createGzip(), out, { end: false });
    });
    await transact([], () => Promise.resolve());
  });
}

/** What is `kept` may be there. */
export async function requireFresh(db: Queryable, purpose: string, kept: string[] = []): Promise<void> {
  const additions = (await countAdditions(db, FIRST_USERS)).filter(({ what }) => !kept.includes(what));
  if (additions.length === 0) return;
  const held = additions.map(({ what, count }) => `${what}: ${count}`).join(', ');
  throw badRequest(`${purpose} needs a fresh registry, and this one has data of its own (${held}).`);
}

export async function restore(actor: Actor, bytes: AsyncIterable<Buffer>): Promise<Done> {
  const { takenAt } = await audited(actor, { name: 'restore' }, (transact) =>
    transact(
      [...WHOLE_REGISTRY, WORD_INDEX],
      async ({ db }) => {
        await requireFresh(db, 'A restore');
        const restoration = await Restoration.begin(db);
        const header = await readBackup(bytes, (batch) => restoration.insert(batch));
        await restoration.finish();
        await upgradeContent(db, actor.registry.log);
        return header;
      },
      { once: true },
    ),
  );
  await actor.registry.node.refresh();
  return done(`Restored the backup of ${takenAt}.`, PASSWORDS_CHANGED);
}
