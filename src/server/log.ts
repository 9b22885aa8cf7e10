import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import { codeOf, messageOf } from '../model/errors.js';

/** Only these parts of an error: others, such as a driver's copy of its settings or of a row, can hold secrets. */
function describeError(error: unknown): object | undefined {
  if (error === undefined) return undefined;
  const { stack, cause } = error instanceof Error ? error : { stack: undefined, cause: undefined };
  return { message: messageOf(error), code: codeOf(error), stack, cause: describeError(cause) };
}

/** One JSON object a line, on standard error. */
export function createLog(level: string, output: DestinationStream = destination(2)): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    {
      level,
      formatters,
      base: { pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      serializers: { err: describeError },
    },
    output,
  );
}
