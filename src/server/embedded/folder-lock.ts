import { once } from 'node:events';
import { rmSync, statSync } from 'node:fs';
import { connect, createServer, type NetConnectOpts, type Server } from 'node:net';
import { join } from 'node:path';
import { codeOf } from '../../model/errors.js';
import { StartError } from '../start-error.js';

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

/** The lock is a listening socket, because the system releases that however the process ends. */
export async function lockFolder(folder: string): Promise<Server> {
  const path = socketFor(folder);
  if (path.startsWith('/') && !(await isListening({ path }))) rmSync(path, { force: true });
  const lock = createServer((socket) => socket.destroy());
  try {
    await once(lock.listen(path), 'listening');
    return lock.unref();
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    throw new StartError(
      `The data folder ${folder} is in use by another registry; stop that one, or set UDDI_DATA_DIR to another folder.`,
    );
  }
}
