import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { badRequest, busy, quote, UddiError } from '../model/errors.js';
import { describeSize } from '../model/text.js';

function tooLarge(limit: number): UddiError {
  return new UddiError('E_messageTooLarge', `The message is larger than the limit of ${describeSize(limit)}.`);
}

/** The bytes that requests in progress may hold between them. Small requests are never turned away. */
export class BodyBudget {
  private static readonly SMALL = 16 * 1024;
  private held = 0;

  constructor(private readonly bytes: number) {}

  /** Returns a way to charge one request's bytes, and a way to give them back. */
  open(): { charge: (bytes: number) => void; close: () => void } {
    let own = 0;
    return {
      charge: (bytes) => {
        own += bytes;
        this.held += bytes;
        if (this.held > this.bytes && own > BodyBudget.SMALL && own < this.held) {
          throw busy('Too many large requests are in progress. Try again shortly.');
        }
      },
      close: () => (this.held -= own),
    };
  }
}

function collect(message: Readable, limit: number, charge: (bytes: number) => void, ifBroken: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const onData = (chunk: Buffer): void => {
      try {
        size += chunk.length;
        if (size > limit) throw tooLarge(limit);
        charge(chunk.length);
        chunks.push(chunk);
      } catch (error) {
        chunks.length = 0;
        message.off('data', onData);
        reject(error instanceof Error ? error : new Error(String(error)));
      }
    };
    const broken = (): void => reject(badRequest(ifBroken));
    if (message.destroyed) broken();
    message.on('data', onData).on('error', broken);
    message.on('end', () => resolve(Buffer.concat(chunks.splice(0))));
  });
}

/** Reads a request or a reply. The limit holds both before and after decompression. */
export async function readBody(
  message: IncomingMessage,
  limit: number,
  charge: (bytes: number) => void = () => undefined,
): Promise<Buffer> {
  if (Number(message.headers['content-length']) > limit) throw tooLarge(limit);
  const encoding = message.headers['content-encoding']?.toLowerCase() ?? 'identity';
  const compressed = ['gzip', 'x-gzip', 'deflate'].includes(encoding);
  if (!compressed && encoding !== 'identity') {
    throw new UddiError('E_unsupported', `The Content-Encoding ${quote(encoding)} is not supported; use gzip or none.`);
  }
  const bytes = await collect(message, limit, charge, 'The connection closed before the message was complete.');
  if (!compressed) return bytes;
  // Charged as it expands, or many small requests could each grow to the limit at once.
  const expanding = createUnzip().end(bytes);
  try {
    return await collect(expanding, limit, charge, `The message is not valid ${encoding} data.`);
  } finally {
    expanding.destroy();
  }
}
