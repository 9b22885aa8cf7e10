import { randomBytes } from 'node:crypto';
import { accessSync, constants, createReadStream, statSync } from 'node:fs';
import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { messageOf } from '../../../src/model/errors.js';
import type { HttpRequest } from '../../../src/soap/http.js';
import { done } from '../../../src/wire/admin/vocabulary.js';
import { BACKUP_TYPE, readBackup } from '../../../src/wire/backup.js';
import { parseXml } from '../../../src/wire/xml.js';
import { UsageError } from '../../exit.js';
import { printable } from '../../terminal.js';
import { outputOf, type AdminOption, type Output } from '../option.js';
import { send } from '../plain-http.js';
import { withProgress } from '../progress.js';
import type { Session } from '../session.js';

async function* copiedTo(file: FileHandle, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    await file.appendFile(chunk);
    yield chunk;
  }
}

/** The file gets its name only once it is known to be whole, so a failure leaves an earlier backup as it was. */
async function backUp(session: Session, path: string): Promise<Output> {
  const partial = `${path}.${randomBytes(4).toString('hex')}.partial`;
  await session.destination();
  const file = await open(partial, 'wx', 0o600);
  try {
    let count = 0;
    const { takenAt, rows } = await withProgress('Backing up', (report) =>
      send(session, 'backup', { method: 'GET' }, (response) =>
        readBackup(copiedTo(file, response), (batch, header) => report((count += batch.rows.length), header.rows)),
      ),
    );
    await file.sync();
    const { size } = await file.stat();
    await file.close();
    await rename(partial, path);
    return {
      text: printable(`Wrote ${path}: ${rows} rows in ${size} bytes.`),
      data: { file: path, takenAt, rows, bytes: size },
    };
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}

async function restore(session: Session, path: string, route: string): Promise<Output> {
  await session.destination();
  return withProgress('Restoring', async (report) => {
    const { size } = statSync(path);
    const body = createReadStream(path);
    const timer = setInterval(() => report(body.bytesRead, size), 200);
    try {
      const request: HttpRequest = { method: 'PUT', headers: { 'Content-Type': BACKUP_TYPE }, body };
      return await outputOf(
        send(session, route, request, async (response) => done.read(parseXml(await text(response)), { strict: false })),
      );
    } finally {
      clearInterval(timer);
      body.destroy();
    }
  });
}

function requireAccess(path: string, to: 'read' | 'written'): void {
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a regular file');
    if (to === 'read') accessSync(path, constants.R_OK);
    else accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new UsageError(`The file ${path} cannot be ${to} (${messageOf(error)}).`);
  }
}

export const BACKUP_OPTIONS: AdminOption[] = [
  {
    name: '-backup',
    usage: 'FILE',
    summary: 'Writes one consistent snapshot of everything, while the registry serves.',
    example: 'registry.backup',
    prepare(args) {
      const path = args.next('FILE');
      requireAccess(path, 'written');
      return (session) => backUp(session, path);
    },
  },
  {
    name: '-restore',
    usage: 'FILE',
    summary: "Brings a backup into a fresh registry, all or nothing. Afterwards the backup's passwords hold.",
    example: 'registry.backup',
    prepare(args) {
      const path = args.next('FILE');
      requireAccess(path, 'read');
      return (session) => restore(session, path, 'backup');
    },
  },
  {
    name: '-joinFromBackup',
    usage: 'FILE',
    summary:
      "Starts a new node, which has its name and configuration, from a peer's backup, and switches its journal on.",
    example: 'east.backup',
    prepare(args) {
      const path = args.next('FILE');
      requireAccess(path, 'read');
      return (session) => restore(session, path, 'backup?join');
    },
  },
];
