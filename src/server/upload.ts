import type { IncomingMessage, ServerResponse } from 'node:http';
import { liftDeadline } from './listeners.js';

/** Hands an administrator's upload to `work`. It may be long, but one that has stalled is dropped. */
export async function receiving<T>(
  request: IncomingMessage,
  response: ServerResponse,
  work: (bytes: AsyncIterable<Buffer>) => Promise<T>,
): Promise<T> {
  liftDeadline(request);
  response.on('timeout', () => request.complete || request.destroy());
  try {
    return await work(request.iterator({ destroyOnReturn: false }));
  } finally {
    request.resume();
  }
}
