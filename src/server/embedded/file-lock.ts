import { closeSync, constants, openSync } from 'node:fs';
import { codeOf, messageOf } from '../../model/errors.js';

/**
 * The system's lock on a file. Every container that shares the file sees it, and it ends with the last process that
 * has the descriptor. The file is never removed, or two processes could each lock a file of that name.
 */
export class FileLock {
  readonly descriptor: number;
  /** Why this system cannot lock the file, if it cannot. Taking it then succeeds, and keeps nobody out. */
  failure: string | undefined;

  constructor(path: string) {
    this.descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
  }

  /** False while another holds it. */
  async tryTake(): Promise<boolean> {
    try {
      // Native code, which a registry with a database of its own never needs.
      const { tryLock } = await import('fs-native-extensions');
      return tryLock(this.descriptor);
    } catch (error) {
      if (['EACCES', 'EBUSY'].includes(codeOf(error) ?? '')) return false;
      this.failure = messageOf(error);
      return true;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
