import { messageOf, UddiError } from '../src/model/errors.js';
import { TransportError } from '../src/soap/http.js';
import { printable } from './terminal.js';

export const EXIT = { done: 0, refused: 1, usage: 2, noConnection: 3 } as const;

/** The command line is wrong, and nothing was sent. */
export class UsageError extends Error {}

export function exitCodeOf(error: unknown): number {
  if (error instanceof UsageError) return EXIT.usage;
  return error instanceof TransportError ? EXIT.noConnection : EXIT.refused;
}

/** One line for standard error. */
export function describeFailure(error: unknown): string {
  return printable(error instanceof UddiError ? `${error.code}: ${error.message}` : messageOf(error));
}
