/** An import keeps what grows with its file on disk, in files that have no name and so outlive no process. */
import { hash, randomUUID } from 'node:crypto';
import { readSync, writeSync } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf, messageOf, UddiError } from '../../model/errors.js';

const CHUNK = 64 * 1024;

function explained<T>(work: Promise<T>): Promise<T> {
  return work.catch(unusable);
}

function unusable(cause: unknown): never {
  const fault = codeOf(cause) === 'ENOSPC' ? 'is full' : `cannot be used (${messageOf(cause)})`;
  const message = `The registry's temporary folder, ${tmpdir()}, ${fault}. Nothing was imported. TMPDIR names another.`;
  throw new UddiError('E_fatalError', message, { serverFault: true, cause });
}

export class ScratchFile {
  size = 0;

  private constructor(private readonly handle: FileHandle) {}

  static async open(): Promise<ScratchFile> {
    const path = join(tmpdir(), `uddi-import-${randomUUID()}`);
    const handle = await explained(open(path, 'wx+', 0o600));
    await rm(path);
    return new ScratchFile(handle);
  }

  async append(bytes: Buffer): Promise<void> {
    await explained(this.handle.appendFile(bytes));
    this.size += bytes.length;
  }

  async read(offset: number, length: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  }

  async *chunks(start: number, end: number): AsyncGenerator<Buffer> {
    for (let offset = start; offset < end; offset += CHUNK) {
      yield await this.read(offset, Math.min(CHUNK, end - offset));
    }
  }

  /** For a few bytes, a call costs far less than a turn of the thread pool. What was never written reads as zeros. */
  peek(bytes: Buffer, offset: number): void {
    readSync(this.handle.fd, bytes.fill(0), 0, bytes.length, offset);
  }

  poke(bytes: Buffer, offset: number): void {
    try {
      writeSync(this.handle.fd, bytes, 0, bytes.length, offset);
    } catch (error) {
      unusable(error);
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}

const DIGEST = 16;
const SLOT = DIGEST + 4;

/** A hash table in a file, from texts to numbers above 0. */
export class ScratchIndex {
  private readonly slots: number;
  private readonly slot = Buffer.alloc(SLOT);

  constructor(
    private readonly file: ScratchFile,
    mostEntries: number,
  ) {
    this.slots = mostEntries * 2 + 1;
  }

  get(text: string): number | undefined {
    return this.find(text).value;
  }

  /** Sets the value, unless there is one that `holds`. That one is returned. */
  claim(text: string, value: number, holds: (earlier: number) => boolean): number | undefined {
    const { digest, offset, value: earlier } = this.find(text);
    if (earlier !== undefined && holds(earlier)) return earlier;
    digest.copy(this.slot);
    this.slot.writeUInt32BE(value, DIGEST);
    this.file.poke(this.slot, offset);
    return undefined;
  }

  private find(text: string): { digest: Buffer; offset: number; value?: number } {
    const digest = hash('sha256', text, 'buffer').subarray(0, DIGEST);
    for (let at = digest.readUIntBE(0, 6); ; at++) {
      const offset = (at % this.slots) * SLOT;
      this.file.peek(this.slot, offset);
      const value = this.slot.readUInt32BE(DIGEST);
      if (value === 0) return { digest, offset };
      if (digest.compare(this.slot, 0, DIGEST) === 0) return { digest, offset, value };
    }
  }
}
