import { once } from 'node:events';
import { rmSync, statSync } from 'node:fs';
import { connect, createServer, type NetConnectOpts, type Server } from 'node:net';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { codeOf } from '../../model/errors.js';
import type { DataFolder } from '../data-folder.js';
import { StartError } from '../start-error.js';
import { FileLock } from './file-lock.js';

export function isListening(address: NetConnectOpts): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}

function socketFor(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  const name = `uddi-registry-${dev.toString()}-${ino.toString()}`;
  if (process.platform === 'linux') return `\0${name}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : join('/tmp', name);
}

/** Earlier releases know only this lock, which another network namespace cannot see. Undefined if it is taken. */
async function listenFor(folder: string): Promise<Server | undefined> {
  const path = socketFor(folder);
  if (path.startsWith('/') && !(await isListening({ path }))) rmSync(path, { force: true });
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen(path), 'listening');
    return server.unref();
  } catch (error) {
    if (codeOf(error) === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** Keeps other registries out, until the function that it returns is called or this process ends. */
export async function lockFolder(folder: DataFolder, log: Logger): Promise<() => Promise<void>> {
  const file = new FileLock(folder.pathOf('registryLock'));
  try {
    const socket = (await file.tryTake()) && (await listenFor(folder.path));
    if (!socket) {
      throw new StartError(
        `The data folder ${folder.path} is in use by another registry; stop that one, or set UDDI_DATA_DIR to another folder.`,
      );
    }
    if (file.failure !== undefined) {
      log.warn({ cause: file.failure }, 'Files in the data folder cannot be locked. Never give it to two containers.');
    }
    return async () => {
      await once(socket.close(), 'close');
      file.close();
    };
  } catch (error) {
    file.close();
    throw error;
  }
}
